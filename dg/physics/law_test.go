package physics

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestALawHasTheDerivativesOfTheGeneratedKernels(t *testing.T) {
	rng, gas := rand.New(rand.NewPCG(5, 6)), Gas{Dim: 2, Mach: 0.5, Reynolds: 10}
	want, got := gas.Equations(), Law{Dim: 2, Count: 4, Flux: convective, Face: roe, Diffusion: func(flux, inner, gradient, normal []float64) {
		diffusive(flux, inner, gradient, normal, gas.kernels().viscosity, gas.kernels().sutherland)
	}}.Equations()
	states := func() []float64 { return slices.Concat(randomState(rng, 2), randomState(rng, 2), randomState(rng, 2)) }
	for i, pair := range [][2]Flux{{got.Volume, want.Volume}, {got.Face, want.Face}, {got.Diffusion, want.Diffusion}, {got.FaceDiffusion, want.FaceDiffusion}} {
		inner, outer, normals, weights := states(), slices.Concat(states(), states()), random(rng, 12), random(rng, 24)
		var results [2][6][]float64
		for side, flux := range pair {
			r := &results[side]
			for k := range r {
				r[k] = make([]float64, 200)
			}
			flux.Value(r[0], inner, outer, normals)
			flux.Jacobian(r[1], r[2], inner, outer, normals)
			flux.Pullback(r[3], r[4], r[5], weights, inner, outer, normals)
		}
		for k := range results[0] {
			if optional := k == 4 && i < 2; !optional && !floats.EqualApprox(results[0][k], results[1][k], 1e-8) {
				t.Errorf("flux %d, result %d: got %.5g, want %.5g", i, k, results[0][k][:12], results[1][k][:12])
			}
		}
	}
}
