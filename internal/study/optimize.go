package study

import (
	"errors"
	"math"
	"slices"

	"camber/internal/crew"
	"camber/internal/result"
	"camber/opt"
)

// On a fixed mesh, an improvement below either of these is not pursued: it is
// far less than the discretization error.
const (
	relativeImprovement = 5e-4
	absoluteImprovement = 1e-6
)

// forceFeasibility replaces the optimizer's own tolerance, which is below the
// flow solver's noise, where a coefficient is constrained. It is relative to a
// constraint's change over a typical step.
const forceFeasibility = 1e-5

// optimizer runs the SQP on a problem and keeps its record.
type optimizer struct {
	*problem
	sqp *opt.SQP
}

func (s *study) optimize() error {
	if s.Case.Adapt.Present {
		return s.optimizeAdaptively()
	}
	if err := s.meshOnly(); err != nil {
		return err
	}
	if err := s.start(crew.Job{Solve: true, Tolerance: designTolerance, Save: true}); err != nil {
		return err
	}
	o, err := newOptimizer(s)
	if err != nil {
		return err
	}
	reason := opt.Running
	for o.record(); reason == opt.Running && err == nil; o.record() {
		o.sqp.SetObjectiveTolerance(max(absoluteImprovement, relativeImprovement*math.Abs(o.sqp.Result().Objective)))
		reason, err = o.sqp.Step()
	}
	return o.finish(reason, err)
}

// newOptimizer starts from the present shape and flows.
func newOptimizer(s *study) (o *optimizer, err error) {
	if s.run.Initial, err = s.snapshot(); err != nil {
		return nil, err
	}
	o = &optimizer{problem: newProblem(s)}
	settings := opt.Settings{MaxIterations: s.Case.Design.Iterations}
	if slices.ContainsFunc(o.constraints, func(c constraint) bool { return c.measure == nil }) {
		settings.FeasibilityTolerance, o.tolerance = forceFeasibility, designTolerance/100
	}
	if o.sqp, err = opt.NewSQP(o.problem, o.space, settings); err != nil {
		return nil, err
	}
	return o, o.sqp.Refresh()
}

// estimate returns the objective's error at the present design and its error bar, or nil if those are not known.
func (o *optimizer) estimate() (signed, bar *float64) {
	signed, bar = new(0.0), new(0.0)
	for _, p := range o.points {
		if len(p.errors.Estimates) == 0 {
			return nil, nil
		}
		*signed, *bar = *signed+p.errors.Estimates[0].Error, *bar+p.errors.Estimates[0].Bar()
	}
	return signed, bar
}

// record adds the present design to the history, in place of an earlier record of it.
func (o *optimizer) record() {
	now := o.sqp.Result()
	step := result.DesignStep{
		Iteration: now.Iterations, Evaluations: now.Evaluations, Objective: o.sign * now.Objective,
		Violation: o.violation(now.Constraints), DOF: o.dof(), Seconds: o.seconds(),
	}
	step.ObjectiveError, step.ErrorBar = o.estimate()
	history := o.run.Design
	if last := len(history) - 1; last >= 0 && history[last].Iteration == step.Iteration && history[last].DOF == step.DOF {
		history = history[:last]
	} else {
		o.logf("design %3d  %s %.8f  violation %.1e  dof %d", step.Iteration, o.Case.Design.Objective, step.Objective, step.Violation, step.DOF)
	}
	o.run.Design = append(history, step)
}

// settle returns the flows to the optimizer's own design, which need not be the last one tried.
func (o *optimizer) settle(job crew.Job) error {
	job.Solve = true
	_, err := o.moveTo(o.sqp.Result().X, job)
	return err
}

// finish converges the final design fully and describes it, however the optimization ended.
func (o *optimizer) finish(reason opt.Reason, cause error) error {
	if cause != nil && !errors.As(cause, new(shortfall)) {
		return cause
	}
	if err := o.settle(crew.Job{}); cause == nil {
		cause = err
	}
	now, goal := o.sqp.Result(), o.Case.Design
	design := &result.Design{
		Output: goal.Objective, Maximize: goal.Maximize, InitialObjective: o.run.Design[0].Objective,
		Objective:  o.weighted(goal.Objective),
		Iterations: now.Iterations, Evaluations: now.Evaluations, Variables: slices.Clone(o.x),
	}
	design.ObjectiveError, design.ObjectiveErrorBar = o.estimate()
	for i, multiplier := range now.Multipliers {
		c := o.constraints[i]
		active := i < o.space.Equalities || multiplier > 0
		if active || !c.guard {
			design.Constraints = append(design.Constraints, result.Constraint{
				Text: c.text, Value: c.value(o.airfoil), Bound: c.bound, Active: active, Multiplier: multiplier,
			})
		}
	}
	o.run.Result.Design, o.run.Result.Reason = design, reason.String()
	if cause == nil && !reason.Converged() {
		return stopShort("the optimizer stopped: %v", reason)
	}
	return cause
}
