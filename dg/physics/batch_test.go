package physics

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"camber/dg/internal/pointwise"
	"camber/internal/lanes"
)

// randomBatch returns arguments with a physical state in every lane.
func randomBatch(rng *rand.Rand, s pointwise.Shape, dim, points int) pointwise.Arguments {
	rows := func(n int) []float64 { return random(rng, lanes.Width*points*n) }
	a := pointwise.Arguments{
		Points: points, Scale: 0.5, Inner: rows(s.Inner), Outer: rows(s.Outer), Normal: rows(s.Normal), Flux: rows(s.Flux), DInner: rows(s.Inner), DOuter: rows(s.Outer),
	}
	for at := range points * lanes.Width {
		state := append(randomState(rng, dim), rng.NormFloat64()*math.Pow(0.1, 4*rng.Float64()))[:s.Inner]
		lanes.Insert(a.Inner[at/lanes.Width*lanes.Width*s.Inner:], state, at%lanes.Width)
	}
	for i := 0; !s.Gradient && i < len(a.Outer); i++ {
		a.Outer[i] = a.Inner[i] * (1 + 0.002*a.Outer[i])
	}
	return a
}

// runnable returns the forms of a formula's kernels that this processor can run, by name.
func runnable(f *pointwise.Formula) map[string]pointwise.Kernels {
	forms := map[string]pointwise.Kernels{"portable": f.Portable}
	if lanes.HasAVX2 && f.AVX2.Value != nil {
		forms["AVX2"] = f.AVX2
	}
	if lanes.HasAVX512 && f.AVX512.Value != nil {
		forms["AVX-512"] = f.AVX512
	}
	return forms
}

// results runs a kernel on a copy of the arguments, and returns all that it may write.
func results(kernel func(*pointwise.Arguments), a pointwise.Arguments) []float64 {
	a.Flux, a.DInner, a.DOuter = slices.Clone(a.Flux), slices.Clone(a.DInner), slices.Clone(a.DOuter)
	kernel(&a)
	return slices.Concat(a.Flux, a.DInner, a.DOuter)
}

// The functions for points are checked against the formulas and their differences. Each form for batches must agree with them.
func TestBatchesMatchThePoints(t *testing.T) {
	for name, f := range formulas {
		rng := rand.New(rand.NewPCG(3, 4))
		for trial := range 36 {
			k := kernels{dim: 1 + trial%3, count: 3 + trial%3 + trial%2, viscosity: 0.01, soundShare: testShare, sutherland: 0.4}
			flux := f.flux(k)
			if flux.Value == nil {
				continue
			}
			shape := flux.Batched.Formula.Shape
			a, byPoints := randomBatch(rng, shape, k.dim, 1+trial%4), pointwise.New(shape, flux.Value, flux.Jacobian, nil)
			for form, kernels := range runnable(flux.Batched.Formula) {
				batched := pointwise.Flux{Shape: shape, Kernels: kernels, Parameters: pointwise.Parameters{Viscosity: k.viscosity, SoundShare: k.soundShare, Sutherland: k.sutherland}}
				for role, pair := range map[string][2]func(*pointwise.Arguments){
					"value": {batched.Value, byPoints.Value}, "tangent": {batched.Tangent, byPoints.Tangent}, "cotangent": {batched.Cotangent, byPoints.Cotangent},
				} {
					got, want := results(pair[0], a), results(pair[1], a)
					if gap := floats.Distance(got, want, 2); !(gap <= 1e-12*floats.Norm(want, 2)) {
						t.Errorf("%s, %+v: the %s %s is off by %g", name, k, form, role, gap)
					}
				}
			}
		}
	}
}

func TestAReplacedFunctionIsUsedInBatches(t *testing.T) {
	flux := Gas{Dim: 2, Mach: 0.5}.Equations().Face
	shape, plain := flux.Batched.Formula.Shape, flux.Value
	a := randomBatch(rand.New(rand.NewPCG(5, 6)), shape, 2, 1)
	before := pointwise.New(shape, flux.Value, flux.Jacobian, flux.Batched)
	flux.Value = func(value, inner, outer, normal []float64) {
		plain(value, inner, outer, normal)
		floats.Scale(2, value)
	}
	after := pointwise.New(shape, flux.Value, flux.Jacobian, flux.Batched)
	if got, want := results(after.Value, a)[0], 2*results(before.Value, a)[0]; math.Abs(got-want) > 1e-12 {
		t.Errorf("the doubled flux is %g, want %g", got, want)
	}
}

func BenchmarkBatches(b *testing.B) {
	const points = 27
	for name, flux := range map[string]Flux{
		"convection": kernels{3, 5, 0, 1, 0.4}.convection(), "roe": kernels{3, 5, 0, 1, 0.4}.roe(),
		"diffusion": kernels{3, 6, 0.01, 1, 0.4}.diffusion(), "turbulence": kernels{3, 6, 0.01, 1, 0.4}.turbulence(),
	} {
		batched := pointwise.New(flux.Batched.Formula.Shape, flux.Value, flux.Jacobian, flux.Batched)
		a := randomBatch(rand.New(rand.NewPCG(1, 2)), batched.Shape, 3, points)
		for role, kernel := range map[string]func(*pointwise.Arguments){"value": batched.Value, "tangent": batched.Tangent, "cotangent": batched.Cotangent} {
			b.Run(name+"/"+role, func(b *testing.B) {
				for b.Loop() {
					kernel(&a)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*points*lanes.Width), "ns/point")
			})
		}
	}
}
