package flow

import (
	"cmp"
	"slices"

	"camber/dg/physics"
	"camber/internal/model"
	"camber/internal/remedy"
	"camber/newtonkrylov"
)

// A degree that only starts the next one is solved to startUpTolerance, relative to the free
// stream's residual. After startUpIterations Newton steps the start-up goes on regardless.
const startUpTolerance, startUpIterations = 1e-4, 60

// The first CFL number from the free stream, and from the solution of a lower degree.
const coldCFL, raisedCFL = 1, 10

// dampingSteps holds the artificial viscosity's switch for each value of [Condition.Damping],
// on an element whose [Domain.Damping] is 1.
var dampingSteps = [...]float64{0, 0.03, 0.1}

// leastDampingSwitch is the same for [Domain.LeastDamping]. It adds about 0.1 count to a wing's drag.
const leastDampingSwitch = 0.006

const (
	// While more damping is at hand, a solve is given only trialIterations Newton steps.
	trialIterations = 18
	// A trial that ends below slowResidual is slow, not unsteady. It goes on while each further trial gains a factor of ten.
	slowResidual = 1e-5
)

// startUp solves at each degree in turn, up to the settings' (order sequencing). It starts from the free stream,
// or from a resumed state of a lower degree with the CFL number of final. Only the last degree is solved as final says.
func (f *Flow) startUp(outcome *Outcome, final newtonkrylov.Settings) error {
	rough := newtonkrylov.Settings{Tolerance: startUpTolerance, Iterations: atMost(final.Iterations, startUpIterations), CFL: final.CFL}
	first := 0
	if f.level != nil {
		first = f.level.order + 1
		f.runNewton(outcome, rough, f.level.freeStreamResidual())
	}
	for order := first; order <= f.settings.Order && !outcome.halted; order++ {
		settings := rough
		if order == f.settings.Order {
			settings = final
		}
		var err error
		if order == 0 {
			err = f.solveFromFreeStream(outcome, rough, settings)
		} else {
			err = f.raiseOrder(outcome, order, settings)
		}
		// The next degree may converge where this one did not.
		if err := remedy.UnlessFailure(err); err != nil {
			return err
		}
	}
	return nil
}

// atMost lowers a limit on iterations, of which 0 is none.
func atMost(limit, most int) int { return min(cmp.Or(limit, most), most) }

// solveFromFreeStream solves at degree 0. Roe's flux can empty a cell in the first violent steps, and the
// Lax-Friedrichs flux cannot. So the remedy for a failure is to start again from a rough solution with that flux.
func (f *Flow) solveFromFreeStream(outcome *Outcome, rough, settings newtonkrylov.Settings) error {
	alpha := f.Alpha()
	restart := remedy.Step{Name: remedy.DiffusiveFlux, Try: func() error {
		f.level = nil
		f.SetAlpha(alpha)
		if err := remedy.UnlessFailure(f.solveNewLevel(outcome, 0, f.gasWith(physics.LaxFriedrichs), rough)); err != nil {
			return err
		}
		return f.solveNewLevel(outcome, 0, f.gas, settings)
	}}
	return f.rescue(f.solveNewLevel(outcome, 0, f.gas, settings), restart)
}

// raiseOrder solves at a degree, from the present state of the degree below. If the domain has
// damping, the remedy for a failure is to start again from that state with the next of dampingSteps.
func (f *Flow) raiseOrder(outcome *Outcome, order int, settings newtonkrylov.Settings) error {
	f.DropSolvers()
	below, alpha := f.level, f.Alpha()
	mostDamping := len(dampingSteps) - 1
	if f.comm.All(f.damping == nil) {
		mostDamping = f.condition.Damping
	}
	attempt := func() error {
		if f.condition.Damping < mostDamping {
			return f.tryNewLevel(outcome, order, settings)
		}
		return f.solveNewLevel(outcome, order, f.gas, settings)
	}
	damp := remedy.Step{Name: remedy.MoreDamping, Try: func() error {
		f.condition.Damping++
		f.level = below
		f.SetAlpha(alpha)
		return attempt()
	}}
	steps := slices.Repeat([]remedy.Step{damp}, mostDamping-f.condition.Damping)
	return f.rescue(attempt(), steps...)
}

// tryNewLevel is like solveNewLevel, but gives up early unless the residual keeps falling.
func (f *Flow) tryNewLevel(outcome *Outcome, order int, settings newtonkrylov.Settings) error {
	settings.Iterations = atMost(settings.Iterations, trialIterations)
	err := f.solveNewLevel(outcome, order, f.gas, settings)
	for goal := slowResidual; remedy.IsFailure(err) && outcome.ResidualDrop < goal; {
		goal = outcome.ResidualDrop / 10
		settings.CFL = f.lastCFL
		f.runNewton(outcome, settings, f.level.freeStreamResidual())
		err = outcome.rescuable()
	}
	return err
}

// solveNewLevel replaces the level by one of a degree, and solves there: from the old level's state,
// or from the free stream if there was none. It returns a remedy.Failure if Newton's method fails.
func (f *Flow) solveNewLevel(outcome *Outcome, order int, gas model.Gas, settings newtonkrylov.Settings) error {
	next, err := f.newLevel(order, gas)
	if err != nil {
		return err
	}
	settings.CFL = coldCFL
	if f.level != nil {
		settings.CFL = raisedCFL
		copy(next.state(), next.Convert(f.level.Discretization, f.level.state()))
		next.MakePhysical(next.state())
	}
	f.level = next
	f.runNewton(outcome, settings, f.level.freeStreamResidual())
	return outcome.rescuable()
}
