package physics

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func randomState(rng *rand.Rand, dim int) []float64 {
	state := make([]float64, dim+2)
	state[0] = 0.5 + rng.Float64()
	for d := range dim {
		state[1+d] = rng.NormFloat64()
	}
	state[dim+1] = 1 + rng.Float64() + 0.5*dot(state[1:dim+1], state[1:])/state[0]
	return state
}

func random(rng *rand.Rand, n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = rng.NormFloat64()
	}
	return values
}

type formula struct {
	inviscid func(flux, inner, outer, normal []float64)
	viscous  func(flux, inner, gradient, normal []float64, viscosity, sutherland float64)
	flux     func(kernels) Flux
}

const testShare = 0.2

// slowed gives a formula its share of the speed of sound.
func slowed(f func(flux, inner, outer, normal []float64, soundShare float64)) Formula {
	return func(flux, inner, outer, normal []float64) { f(flux, inner, outer, normal, testShare) }
}

// The dissipation must not jump as the Mach number passes the one where the flux changes.
func TestRoeTurkelWithTheTrueSpeedOfSoundIsRoe(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	for range 100 {
		inner, outer, normal, got, want := randomState(rng, 3), randomState(rng, 3), random(rng, 3), make([]float64, 5), make([]float64, 5)
		roeTurkel(got, inner, outer, normal, Gas{Mach: 0.99999 * slowMach, Riemann: RoeTurkel}.soundShare())
		roe(want, inner, outer, normal)
		if !floats.EqualApprox(got, want, 1e-12) {
			t.Fatalf("the flux is %v, and Roe's is %v", got, want)
		}
	}
}

var formulas = map[string]formula{
	"volume": {convective, nil, kernels.convection}, "roe": {roe, nil, kernels.roe}, "lax": {laxFriedrichs, nil, kernels.laxFriedrichs},
	"roe-turkel": {slowed(roeTurkel), nil, kernels.roeTurkel},
	"wall":       {slowed(slipWall), nil, kernels.slipWall}, "inflow": {inflow, nil, kernels.inflow}, "outflow": {outflow, nil, kernels.outflow},
	"diffusion": {nil, diffusive, kernels.diffusion}, "face diffusion": {nil, diffusive, kernels.faceDiffusion},
	"no slip": {nil, noSlip, kernels.noSlip}, "mirror": {nil, mirror, kernels.mirror}, "source": {nil, turbulence, kernels.turbulence},
}

// The generated kernels must agree with the formulas as the Go compiler reads them.
func TestGeneratedKernelsMatchTheFormulas(t *testing.T) {
	for name, f := range formulas {
		t.Run(name, func(t *testing.T) {
			rng := rand.New(rand.NewPCG(1, 2)) // each its own: a map's order is not repeatable
			for trial := range 240 {
				k := kernels{dim: 1 + trial%3, count: 3 + trial%3 + trial%2, viscosity: 0.01, soundShare: testShare, sutherland: 0.4}
				if f.flux(k).Value != nil {
					checkKernels(t, rng, name, f, k)
				}
			}
		})
	}
}

func checkKernels(t *testing.T, rng *rand.Rand, name string, f formula, k kernels) {
	state := func() []float64 {
		return append(randomState(rng, k.dim), rng.NormFloat64()*math.Pow(0.1, 1+3*rng.Float64()))[:k.count]
	}
	zeros := func() []float64 { return make([]float64, 400) }
	inner, outer, normals, weights := state(), state(), zeros(), zeros()
	normal := normals[:copy(normals, random(rng, k.dim))]
	copy(weights, random(rng, k.count))
	switch {
	case name == "source":
		outer, normal, normals[0] = random(rng, k.dim*k.count), normals[:1], 0.1+rng.Float64()
	case f.viscous != nil:
		outer = random(rng, k.dim*k.count)
	case name == "inflow": // it holds near its outer state only
		floats.AddScaledTo(inner, outer, 0.01, inner)
		floats.ScaleTo(normal, -1, inner[1:1+k.dim])
	}
	value := func() []float64 {
		flux := make([]float64, k.count)
		if f.viscous != nil {
			f.viscous(flux, inner, outer, normal, k.viscosity, k.sutherland)
		} else {
			f.inviscid(flux, inner, outer, normal)
		}
		return flux
	}
	slope := func(input *float64) []float64 {
		was, step, sum := *input, 1e-4*max(math.Abs(*input), 1e-2), make([]float64, k.count)
		for _, term := range [][2]float64{{1, 8}, {-1, -8}, {2, -1}, {-2, 1}} {
			*input = was + term[0]*step
			floats.AddScaled(sum, term[1]/(12*step), value())
		}
		*input = was
		return sum
	}
	check := func(what string, got, want []float64, tolerance float64) {
		if !floats.EqualApprox(got[:len(want)], want, tolerance) {
			t.Fatalf("%+v: %s is %v, want %v", k, what, got[:len(want)], want)
		}
	}
	flux, byInner, byOuter, pulledInner, pulledOuter, pulledNormal := zeros(), zeros(), zeros(), zeros(), zeros(), zeros()
	f.flux(k).Value(flux, inner, outer, normals)
	f.flux(k).Jacobian(byInner, byOuter, inner, outer, normals)
	f.flux(k).Pullback(pulledInner, pulledOuter, pulledNormal, weights, inner, outer, normals)
	check("the value", flux, value(), 1e-13)
	for b := range inner {
		check("the inner Jacobian", byInner[b*k.count:], slope(&inner[b]), 1e-7)
		check("the pullback to the state", pulledInner[b:], []float64{dot(slope(&inner[b]), weights)}, 1e-7)
	}
	for b := range outer {
		check("the outer Jacobian", byOuter[b*k.count:], slope(&outer[b]), 1e-7)
		if f.viscous != nil {
			check("the pullback to the gradient", pulledOuter[b:], []float64{dot(slope(&outer[b]), weights)}, 1e-7)
		}
	}
	for d := range normal {
		check("the pullback to the normal", pulledNormal[d:], []float64{dot(slope(&normal[d]), weights)}, 1e-7)
	}
}

// In the log layer, production, destruction and diffusion balance by the choice of cw1.
func TestTurbulenceBalancesInTheLogLayer(t *testing.T) {
	const viscosity, friction, height = 1e-10, 0.01, 0.1
	slope := kappa * friction / (viscosity * turbulentScale)
	state, gradient := []float64{1, 0, 0, 1 / (gamma * (gamma - 1)), slope * height}, make([]float64, 10)
	gradient[5+1], gradient[5+4] = friction/(kappa*height), slope
	source, flux := make([]float64, 5), make([]float64, 5)
	turbulence(source, state, gradient, []float64{height}, viscosity, 0.4)
	diffusive(flux, state, gradient, []float64{0, 1}, viscosity, 0.4)
	// The diffusive flux grows in proportion to the height.
	if math.Abs(source[4]/(flux[4]/height)-1) > 1e-4 || math.Abs(flux[1]/(friction*friction)+1) > 1e-4 {
		t.Errorf("the source is %g, diffusion takes %g, and the stress is %g", source[4], flux[4]/height, flux[1])
	}
}

func TestFaceFluxesAreConsistentAndConservative(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, formula := range []func(flux, inner, outer, normal []float64){roe, laxFriedrichs} {
		for range 50 {
			a, b, normal := randomState(rng, 3), randomState(rng, 3), randomState(rng, 3)[:3]
			got, want := make([]float64, 5), make([]float64, 5)
			formula(got, a, a, normal)
			convective(want, a, nil, normal)
			if !floats.EqualApprox(got, want, 1e-13) {
				t.Fatalf("between equal states the flux is %v, want %v", got, want)
			}
			formula(got, a, b, normal)
			floats.Scale(-1, normal)
			formula(want, b, a, normal)
			floats.Scale(-1, want)
			if !floats.EqualApprox(got, want, 1e-13) {
				t.Fatalf("%v leaves and %v arrives", got, want)
			}
		}
	}
}

// Far above the speed of sound all waves go one way, up to the entropy fix.
func TestRoeIsUpwind(t *testing.T) {
	inner, normal := []float64{1, 9, 1, 43}, []float64{1, 0.2}
	outer := slices.Clone(inner)
	floats.Add(outer, []float64{0.1, 0.7, -0.2, 3})
	got, want := make([]float64, 4), make([]float64, 4)
	roe(got, inner, outer, normal)
	convective(want, inner, nil, normal)
	if !floats.EqualApprox(got, want, 1e-5) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func ExampleGas() {
	gas, state := Gas{Dim: 2, Mach: 0.8}, make([]float64, 4)
	gas.FreeStream(state, [3]float64{1})
	fmt.Printf("Mach %.3f\n", gas.LocalMach(state))
	// Output: Mach 0.800
}
