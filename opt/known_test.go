package opt

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func forEachKnown(t *testing.T, test func(t *testing.T, k known, random *rand.Rand) Result) {
	evaluations := 0
	for _, k := range hockSchittkowski {
		t.Run(fmt.Sprint("HS", k.number), func(t *testing.T) {
			evaluations += test(t, k, rand.New(rand.NewPCG(uint64(k.number), 1))).Evaluations
		})
	}
	t.Logf("%d evaluations for %d problems", evaluations, len(hockSchittkowski))
}

func (k known) checkMinimum(t *testing.T, r Result) {
	t.Helper()
	if r.Reason != Optimal || !(math.Abs(r.Objective-k.minimum) <= 1e-7*(1+math.Abs(k.minimum))) {
		t.Errorf("%v at %.10g after %d iterations, want %.10g", r.Reason, r.Objective, r.Iterations, k.minimum)
	}
}

func TestHockSchittkowski(t *testing.T) {
	forEachKnown(t, func(t *testing.T, k known, _ *rand.Rand) Result {
		r := (&probe{t: t, formula: k.formula, space: k.space()}).minimize(Settings{})
		k.checkMinimum(t, r)
		checkKKT(t, k.formula, k.space(), r)
		return r
	})
}

// At its lower bounds, this problem's gradients are 13 decades above those at
// its optimum.
func TestStartOnACliff(t *testing.T) {
	k := hockSchittkowski[slices.IndexFunc(hockSchittkowski, func(k known) bool { return k.number == 64 })]
	for _, k.start = range []list{{0, 2, 1}, {1, 4, 0}, {0, 2, 0}, {3, 0, 0.5}, {0, 0, 0}} {
		k.checkMinimum(t, (&probe{t: t, formula: k.formula, space: k.space()}).minimize(Settings{}))
	}
}

func TestBadlyScaledProblems(t *testing.T) {
	forEachKnown(t, func(t *testing.T, k known, random *rand.Rand) Result {
		space, _ := k.space().completed()
		units := func(n int) list {
			u := make(list, n)
			for i := range u {
				u[i] = math.Pow(10, 20*random.Float64()-10)
			}
			return u
		}
		in, out := units(len(k.start)), units(1+space.Equalities+space.Inequalities)
		for j, u := range in {
			space.Start[j], space.TypicalStep[j] = u*space.Start[j], u*space.TypicalStep[j]
			space.Lower[j], space.Upper[j] = u*space.Lower[j], u*space.Upper[j]
		}
		scaled := func(x vector) vector {
			y := make(vector, len(x))
			for j := range x {
				y[j] = x[j] / complex(in[j], 0)
			}
			values := k.formula(y)
			for i := range values {
				values[i] *= complex(out[i], 0)
			}
			return values
		}
		r := (&probe{t: t, formula: scaled, space: space}).minimize(Settings{})
		r.Objective /= out[0]
		for j, u := range in {
			r.X[j] /= u
			r.BoundMultipliers[j] *= u / out[0]
		}
		for i := range r.Multipliers {
			r.Multipliers[i] *= out[i+1] / out[0]
		}
		k.checkMinimum(t, r)
		checkKKT(t, k.formula, k.space(), r)
		return r
	})
}

func TestRandomFailures(t *testing.T) {
	forEachKnown(t, func(t *testing.T, k known, random *rand.Rand) Result {
		p := &probe{t: t, formula: k.formula, space: k.space()}
		failures := 0
		fault := func(list) error {
			if p.accepted != nil && random.Float64() < 0.15 {
				failures++
				return fmt.Errorf("no convergence: %w", ErrEvaluation)
			}
			return nil
		}
		p.valueFault, p.gradientFault = fault, fault
		r := p.minimize(Settings{})
		k.checkMinimum(t, r)
		if r.Failures != failures {
			t.Errorf("%d failures counted of %d", r.Failures, failures)
		}
		return r
	})
}

func TestEarlyStopsAreFeasible(t *testing.T) {
	forEachKnown(t, func(t *testing.T, k known, _ *rand.Rand) Result {
		tolerance := 1e-4 * (1 + math.Abs(k.minimum))
		r := (&probe{t: t, formula: k.formula, space: k.space()}).minimize(Settings{ObjectiveTolerance: tolerance})
		if !r.Reason.Converged() || !r.Feasible || r.PredictedImprovement > tolerance {
			t.Errorf("with a tolerance: %+v", r)
		}
		limited := (&probe{t: t, formula: k.formula, space: k.space()}).minimize(Settings{MaxIterations: 5})
		if limited.Reason != Optimal && (limited.Reason != IterationLimit || limited.Iterations != 5) || !limited.Feasible {
			t.Errorf("with a limit: %+v", limited)
		}
		return r
	})
}
