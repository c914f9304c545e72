package flow

import (
	"cmp"
	"fmt"
	"time"

	"camber/internal/knob"
	"camber/newtonkrylov"
)

// Residuals are relative to the free stream's.
var (
	fullTolerance = 1e-11
	// acceptable counts as converged where round-off stops Newton's method short of the tolerance.
	acceptable = 1e-10
	// startUpTolerance is enough at an order that only starts the next.
	startUpTolerance = knob.F("STARTTOL", 1e-4)

	coldCFL   = knob.F("CFL0", 1)
	raisedCFL = knob.F("CFL1", 10)
	warmCFL   = knob.F("CFLW", 1e3)
	skip      = knob.F("SKIP", 0)
)

// RoundOff is a tolerance that leaves only round-off to end a solve.
const RoundOff = 1e-15

// Step reports on one Newton step. Its residual is relative to the free stream's.
type Step struct {
	newtonkrylov.Step
	Order  int
	Forces Forces
	At     time.Time
}

// Outcome reports on a solve, over all its orders.
type Outcome struct {
	Iterations, LinearIterations int
	// ResidualDrop is the final residual over the free stream's.
	ResidualDrop float64
	// Failure is empty if the solve converged, and otherwise says why not.
	Failure string
}

// Solve converges the flow: from its state if it has one, and otherwise from
// the free stream, going up in order. A tolerance of 0 asks for full convergence.
// Iterations, if positive, replaces the default limit on Newton steps.
func (f *Flow) Solve(tolerance float64, iterations int) (Outcome, error) {
	var outcome Outcome
	if f.level != nil {
		f.converge(&outcome, warmCFL, tolerance, iterations)
		return outcome, nil
	}
	cfl := coldCFL
	for order := range f.settings.Order + 1 {
		if skip > 0 && order == int(skip) && order < f.settings.Order {
			continue
		}
		next, err := f.newLevel(order)
		if err != nil {
			return outcome, err
		}
		if f.level != nil {
			copy(next.state(), next.Convert(f.level.Discretization, f.level.state()))
			next.MakePhysical(next.state())
		}
		f.level = next
		f.converge(&outcome, cfl, tolerance, iterations)
		cfl = raisedCFL
	}
	return outcome, nil
}

func (f *Flow) converge(outcome *Outcome, cfl, tolerance float64, iterations int) {
	l := f.level
	scale := l.freeStreamResidual()
	settings := newtonkrylov.Settings{Tolerance: cmp.Or(tolerance, fullTolerance) * scale, Acceptable: acceptable * scale, CFL: cfl, Iterations: cmp.Or(f.settings.Iterations, iterations)}
	if l.order < f.settings.Order {
		settings.Tolerance = startUpTolerance * scale
		settings.Iterations = int(knob.F("STARTIT", 60))
	}
	settings.Monitor = func(step newtonkrylov.Step) bool {
		if Debug { r := make([]float64, len(l.state())); l.Residual(r, l.state()); l.worst(r) } //DBG
		if f.settings.Monitor != nil {
			step.Residual /= scale
			f.settings.Monitor(Step{Step: step, Order: l.order, Forces: f.Forces(), At: time.Now()})
		}
		if step.Iteration%int(knob.F("REORDER", 1000)) == 0 {
			l.Reorder()
		}
		return true
	}
	if l.newton == nil {
		l.newton = newtonkrylov.NewSolver(f.comm, len(l.unknowns))
	}
	l.Reorder()
	result := l.newton.Solve(l.current(), l.system, settings)
	if l.trim != nil {
		_, alpha := l.trim.Split(l.unknowns)
		f.SetAlpha(alpha)
	}
	outcome.Iterations += result.Iterations
	outcome.LinearIterations += result.LinearIterations
	outcome.ResidualDrop, outcome.Failure = result.Residual/scale, ""
	if result.Reason != newtonkrylov.Converged {
		outcome.Failure = fmt.Sprintf("%v, at a residual of %.1e of the free stream's", result.Reason, outcome.ResidualDrop)
	}
}
