package physics

import (
	"fmt"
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

// The generated kernels must agree with the formulas as the Go compiler reads them.
func TestGeneratedKernelsMatchTheFormulas(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for name, c := range map[string]struct {
		formula func(flux, inner, outer, normal []float64)
		table   [4]Flux
	}{"volume": {convective, eulerVolume}, "roe": {roe, eulerRoe}, "lax": {laxFriedrichs, eulerLaxFriedrichs}, "wall": {slipWall, eulerWall}} {
		for trial := range 60 {
			dim := 1 + trial%3
			count, zeros := dim+2, func() []float64 { return make([]float64, 75) }
			inner, outer, normals, weights := randomState(rng, dim), randomState(rng, dim), zeros(), zeros()
			copy(normals, randomState(rng, dim)[1:dim+1])
			copy(weights, randomState(rng, dim))
			formula := func() []float64 {
				flux := make([]float64, count)
				c.formula(flux, inner, outer, normals[:dim])
				return flux
			}
			slope := func(input *float64) []float64 {
				*input += 1e-6
				flux := formula()
				*input -= 2e-6
				floats.Sub(flux, formula())
				*input += 1e-6
				floats.Scale(0.5e6, flux)
				return flux
			}
			check := func(what string, got, want []float64, tolerance float64) {
				if !floats.EqualApprox(got[:len(want)], want, tolerance) {
					t.Fatalf("%s in %dD: %s is %v, want %v", name, dim, what, got[:len(want)], want)
				}
			}
			flux, byInner, byOuter, pulledInner, pulledNormal := zeros(), zeros(), zeros(), zeros(), zeros()
			c.table[dim].Value(flux, inner, outer, normals)
			c.table[dim].Jacobian(byInner, byOuter, inner, outer, normals)
			c.table[dim].Pullback(pulledInner, pulledNormal, weights, inner, outer, normals)
			check("the value", flux, formula(), 1e-13)
			for b := range count {
				check("the inner Jacobian", byInner[b*count:], slope(&inner[b]), 1e-7)
				check("the outer Jacobian", byOuter[b*count:], slope(&outer[b]), 1e-7)
				check("the pullback to the state", pulledInner[b:], []float64{dot(slope(&inner[b]), weights)}, 1e-7)
			}
			for d := range dim {
				check("the pullback to the normal", pulledNormal[d:], []float64{dot(slope(&normals[d]), weights)}, 1e-7)
			}
		}
	}
}

func TestFaceFluxesAreConsistentAndConservative(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, formula := range []func(flux, inner, outer, normal []float64){roe, laxFriedrichs} {
		for range 50 {
			a, b, normal := randomState(rng, 3), randomState(rng, 3), randomState(rng, 3)[:3]
			got, want := make([]float64, 5), make([]float64, 5)
			formula(got, a, a, normal)
			if convective(want, a, nil, normal); !floats.EqualApprox(got, want, 1e-13) {
				t.Fatalf("between equal states the flux is %v, want %v", got, want)
			}
			formula(got, a, b, normal)
			floats.Scale(-1, normal)
			formula(want, b, a, normal)
			if floats.Scale(-1, want); !floats.EqualApprox(got, want, 1e-13) {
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
	if convective(want, inner, nil, normal); !floats.EqualApprox(got, want, 1e-5) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func ExampleEuler() {
	euler, state := Euler{Dim: 2, Mach: 0.8}, make([]float64, 4)
	euler.FreeStream(state, [3]float64{1})
	fmt.Printf("Mach %.3f\n", euler.LocalMach(state))
	// Output: Mach 0.800
}
