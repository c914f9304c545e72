package flow

import (
	"cmp"
	"fmt"
	"time"

	"camber/newtonkrylov"
)

// Residuals are relative to the free stream's.
const (
	fullTolerance = 1e-11
	// acceptable counts as converged where round-off stops Newton's method short of the tolerance.
	acceptable = 1e-10
	// RoundOff is a tolerance that leaves only round-off to end a solve.
	RoundOff = 1e-15

	// An order that only starts the next needs no more than this, and need not get there.
	startUpTolerance  = 1e-4
	startUpIterations = 60
)

// The first CFL number from the free stream, from a lower order, and from a nearby solution.
const coldCFL, raisedCFL, warmCFL = 1, 10, 1e3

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
	final := newtonkrylov.Settings{Tolerance: cmp.Or(tolerance, fullTolerance), Iterations: cmp.Or(f.settings.Iterations, iterations), CFL: warmCFL}
	if f.level != nil {
		f.converge(&outcome, final)
		return outcome, nil
	}
	for order := range f.settings.Order + 1 {
		next, err := f.newLevel(order)
		if err != nil {
			return outcome, err
		}
		settings := final
		if order < f.settings.Order {
			settings.Tolerance, settings.Iterations = startUpTolerance, min(cmp.Or(final.Iterations, startUpIterations), startUpIterations)
		}
		if settings.CFL = coldCFL; order > 0 {
			settings.CFL = raisedCFL
			copy(next.state(), next.Convert(f.level.Discretization, f.level.state()))
			next.MakePhysical(next.state())
		}
		f.level = next
		f.converge(&outcome, settings)
	}
	return outcome, nil
}

// converge runs Newton's method on the present level, to a relative tolerance.
func (f *Flow) converge(outcome *Outcome, settings newtonkrylov.Settings) {
	l := f.level
	scale := l.freeStreamResidual()
	settings.Tolerance, settings.Acceptable = settings.Tolerance*scale, acceptable*scale
	if f.settings.Monitor != nil {
		settings.Monitor = func(step newtonkrylov.Step) {
			step.Residual /= scale
			f.settings.Monitor(Step{Step: step, Order: l.order, Forces: f.Forces(), At: time.Now()})
		}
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
