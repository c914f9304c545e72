package newtonkrylov

import (
	"math"

	"camber/internal/knob"
)

var (
	kReuse  = knob.F("REUSE", 4)
	kEtaMin = knob.F("ETAMIN", 1e-4)
)

// linearPolicy decides how accurately to solve for each step, and when a new
// preconditioner is worth its cost.
type linearPolicy struct {
	forcing float64 // the next solve's relative tolerance
	// reuse says that the last preconditioner is still good.
	reuse bool
	// freshRate is the iterations for a factor of ten that it took when new.
	freshRate float64
}

// observe tightens the tolerance while steps achieve what their linear model
// promised, given the factor by which the last one changed the residual.
func (p *linearPolicy) observe(ratio float64) {
	if ratio < 2*p.forcing {
		p.forcing = max(p.forcing/10, kEtaMin)
	} else {
		p.forcing = min(kEta, ratio/10)
	}
	p.reuse = p.reuse && ratio < knob.F("RRATIO", 0.3)
}

// solveLinear sets the step to the inverse of the linearization times the
// residual. No more than the given reduction is needed for convergence.
func (s *Solver) solveLinear(state []float64, system System, cfl, needed float64) (iterations int, solved bool) {
	p := &s.linear
	goal := Goal{Tolerance: p.forcing}
	if needed > p.forcing/10 { // finish now, and no further than needed
		goal.Tolerance = min(needed/2, 0.1)
	}
	for {
		refactor := !p.reuse
		matrix, preconditioner, err := system.Linearize(state, cfl, refactor)
		if err != nil {
			return iterations, false
		}
		expected := -p.freshRate * math.Log10(goal.Tolerance)
		if goal.Iterations = int(kMaxLin); !refactor {
			goal.Iterations = min(goal.Iterations, int(2*expected+3*kReuse))
		}
		result := s.krylov.Solve(s.step, matrix, preconditioner, s.residual, goal)
		iterations += result.Iterations
		if refactor {
			p.freshRate = float64(result.Iterations) / max(-math.Log10(result.Residual), 0.1)
			p.reuse = result.Converged && cfl >= 1e4 && kReuse > 0
			return iterations, result.Residual < 0.9
		}
		p.reuse = result.Converged && float64(result.Iterations) < 1.3*expected+kReuse
		if result.Converged || result.Residual < 0.1 {
			return iterations, true
		}
	}
}
