package newtonkrylov_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"camber/internal/testsystem"
	"camber/linalg"
	"camber/newtonkrylov"
	"camber/parallel"
)

// arctangent is atan(u) = target in each unknown. Plain Newton steps diverge
// from |u| > 1.4, and beyond pi/2 the target cannot be met.
type arctangent struct {
	comm   *parallel.Comm
	target float64
}

type diagonal []float64

func (d diagonal) Apply(dst, src []float64)          { floats.MulTo(dst, d, src) }
func (d diagonal) ApplyTranspose(dst, src []float64) { d.Apply(dst, src) }

func (a arctangent) Residual(dst, state []float64) {
	for i, u := range state {
		dst[i] = math.Atan(u) - a.target
	}
}

func (a arctangent) Linearize(state []float64, cfl float64, _ newtonkrylov.Effort) (matrix, preconditioner linalg.Transposable, err error) {
	slopes := make(diagonal, len(state))
	for i, u := range state {
		slopes[i] = 1/(1+u*u) + 1/cfl
	}
	return slopes, diagonal(slices.Repeat([]float64{1}, len(state))), nil
}

func (a arctangent) AddInertia(residual, step []float64, cfl float64) {
	floats.AddScaled(residual, 1/cfl, step)
}

func (a arctangent) Limit(_, step []float64) float64 {
	fraction := min(1, 2/a.comm.Max(floats.Norm(step, math.Inf(1))))
	floats.Scale(fraction, step)
	return fraction
}

func (arctangent) Relax(_, _ []float64) bool { return false }

func TestReasonsForStopping(t *testing.T) {
	testsystem.OnRanks(t, func(t *testing.T, comm *parallel.Comm) error {
		for _, c := range []struct {
			start, target float64
			settings      newtonkrylov.Settings
			want          newtonkrylov.Reason
		}{
			{9, 0.5, newtonkrylov.Settings{Tolerance: 1e-13}, newtonkrylov.Converged},
			{9, 0.5, newtonkrylov.Settings{Tolerance: 1e-13, CFL: 1e9}, newtonkrylov.Converged},
			{9, 0.5, newtonkrylov.Settings{Tolerance: 1e-99, Acceptable: 1e-12}, newtonkrylov.Converged},
			{9, 2, newtonkrylov.Settings{Tolerance: 1e-13, Iterations: 20}, newtonkrylov.IterationLimit},
			{math.NaN(), 0.5, newtonkrylov.Settings{Tolerance: 1e-13}, newtonkrylov.NotPhysical},
		} {
			state := []float64{c.start, -float64(comm.Rank()), 3}
			result := newtonkrylov.NewSolver(comm, len(state)).Solve(state, arctangent{comm, c.target}, c.settings)
			if result.Reason != c.want || c.want == newtonkrylov.Converged && math.Abs(state[0]-math.Tan(c.target)) > 1e-11 {
				t.Errorf("%+v: got %+v at %v", c, result, state)
			}
		}
		return nil
	})
}

func ExampleSolver() {
	comm, state := parallel.Self(), []float64{10}
	result := newtonkrylov.NewSolver(comm, 1).Solve(state, arctangent{comm, math.Pi / 4}, newtonkrylov.Settings{Tolerance: 1e-12})
	fmt.Printf("%v at %.6f\n", result.Reason, state[0])
	// Output: converged at 1.000000
}
