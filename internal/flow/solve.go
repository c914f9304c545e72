package flow

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"time"

	"camber/internal/remedy"
	"camber/newtonkrylov"
)

// Residuals are relative to the free stream's.
const (
	fullTolerance = 1e-11
	// acceptable counts as converged where round-off stops Newton's method short of the tolerance.
	acceptable = 1e-10
	// RoundOff is a tolerance that leaves only round-off to end a solve.
	RoundOff = 1e-15
)

// warmCFL is the first CFL number of a start from a nearby solution.
const warmCFL = 1e3

// In space, a start whose residual is above farResidual is treated like one from a lower degree. A long first step from
// there can turn the flow back around a sharp tip, and Newton's method seldom undoes that.
const farResidual = 1e-2

// In space, a start whose residual is below nearResidual goes on from a solve that was nearly done, and takes plain Newton steps.
const nearResidual = 1e-5

// While the first step of warm starts lowers the residual by more than goodGain, their first CFL number is
// multiplied by warmCFLStep, up to mostWarmCFLFactor in all. Below poorGain it is divided by the same step.
const (
	goodGain, poorGain             = 4, 1.5
	warmCFLStep, mostWarmCFLFactor = 30, 1e3
)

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
	// Damping is [Condition.Damping] after the solve.
	Damping int
	// halted says that [Settings.Halt] ended the solve.
	halted bool
}

// rescuable returns the failure of the last Newton solve, or nil if that converged or was halted.
func (o *Outcome) rescuable() error {
	if o.Failure == "" || o.halted {
		return nil
	}
	return remedy.Failure{Cause: errors.New(o.Failure)}
}

// Solve converges the flow: from its state if it has one, and otherwise from
// the free stream, going up in order. A tolerance of 0 asks for full convergence.
// Iterations, if positive, replaces the default limit on Newton steps.
// A solve that does not converge is no error: the outcome says why it stopped.
func (f *Flow) Solve(tolerance float64, iterations int) (Outcome, error) {
	var outcome Outcome
	settings := newtonkrylov.Settings{Tolerance: cmp.Or(tolerance, fullTolerance), Iterations: cmp.Or(f.settings.Iterations, iterations), CFL: f.resumedCFL}
	f.resumedCFL = 0
	if f.level != nil && f.level.order == f.settings.Order {
		f.solveWarm(&outcome, settings)
		return outcome, nil
	}
	err := f.startUp(&outcome, settings)
	return outcome, err
}

// solveWarm converges from the present state. Settings.CFL is 0 unless a partial solve is resumed.
func (f *Flow) solveWarm(outcome *Outcome, settings newtonkrylov.Settings) {
	factor, scale := max(f.warmCFLFactor, 1), f.level.freeStreamResidual()
	if settings.CFL == 0 && f.dim == 3 {
		switch residual := f.level.residualNorm(f.level.state()) / scale; {
		case residual > farResidual:
			settings.CFL = raisedCFL
			f.runNewton(outcome, settings, scale)
			return
		case residual < nearResidual:
			settings.CFL = warmCFL * mostWarmCFLFactor
		}
	}
	settings.CFL = cmp.Or(settings.CFL, warmCFL*factor)
	result := f.runNewton(outcome, settings, scale)
	switch {
	case result.FirstGain > goodGain:
		f.warmCFLFactor = min(factor*warmCFLStep, mostWarmCFLFactor)
	case result.FirstGain < poorGain && result.Iterations > 0:
		f.warmCFLFactor /= warmCFLStep
	}
}

// runNewton runs Newton's method on the present level, and adds the result to the outcome.
// The tolerance is relative to scale, which is the free stream's residual.
func (f *Flow) runNewton(outcome *Outcome, settings newtonkrylov.Settings, scale float64) newtonkrylov.Result {
	l := f.level
	settings.Tolerance, settings.Acceptable = settings.Tolerance*scale, acceptable*scale
	settings.Halt, settings.Remedy = f.settings.Halt, f.recordRemedy
	if f.settings.Monitor != nil {
		settings.Monitor = func(step newtonkrylov.Step) {
			f.lastCFL = step.CFL
			step.Residual /= scale
			f.settings.Monitor(Step{Step: step, Order: l.order, Forces: f.Forces(), At: f.comm.Now()})
		}
	}
	f.lastCFL = settings.CFL
	l.Reorder()
	result := l.newtonSolver().Solve(l.currentUnknowns(), l.system, settings)
	if l.trim != nil {
		_, alpha := l.trim.Split(l.unknowns)
		f.SetAlpha(alpha)
	}
	outcome.Iterations += result.Iterations
	outcome.LinearIterations += result.LinearIterations
	outcome.ResidualDrop, outcome.Damping = result.Residual/scale, f.condition.Damping
	outcome.Failure, outcome.halted = f.explain(result.Reason, outcome.ResidualDrop), result.Reason == newtonkrylov.Halted
	return result
}

// explain tells a user why Newton's method stopped. It returns nothing if the method converged.
func (f *Flow) explain(reason newtonkrylov.Reason, residualDrop float64) string {
	if reason == newtonkrylov.Converged {
		return ""
	}
	if f.level.trim != nil && math.Abs(f.Alpha()) > 0.99*maxTrimmedAlpha {
		return fmt.Sprintf("no angle of attack within 30 degrees gives cl = %g", f.condition.Lift)
	}
	stopped := fmt.Sprintf("%v, at a residual of %.1e of the free stream's", reason, residualDrop)
	if f.model.Viscous {
		return "no steady solution was found, and the flow may be unsteady: " + stopped
	}
	return stopped
}
