package design

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"camber/internal/checkpoint"
	"camber/internal/result"
	"camber/opt"
	"camber/opt/fidelity"
)

// errorOfMean sums the points' errors and their bars, which must be known.
func (o *Optimizer) errorOfMean() (signed, bar float64) {
	for _, p := range o.flows.Points {
		signed += p.Errors.Estimates[0].Error
		bar += p.Errors.Estimates[0].Bar()
	}
	return signed, bar
}

// statedError returns the error of the case's objective at the present design and its error bar, or nil if those are not known.
func (o *Optimizer) statedError() (signed, bar *float64) {
	if !o.flows.KnowsErrors() {
		return nil, nil
	}
	_, slope := o.objective.stated(o.sqp.Result().Objective)
	meanError, meanBar := o.errorOfMean()
	return new(slope * meanError), new(math.Abs(slope) * meanBar)
}

// record adds the present design to the history, in place of an earlier record of it, and announces what is new.
func (o *Optimizer) record() {
	now, log := o.sqp.Result(), o.flows.Log
	step := result.DesignStep{Iteration: now.Iterations, Evaluations: now.Evaluations, DOF: o.flows.DOF(), Seconds: log.Seconds()}
	step.Objective, _ = o.objective.stated(now.Objective)
	step.ObjectiveError, step.ErrorBar = o.statedError()
	worst, violation := o.problem.worstViolation(now.Constraints)
	step.Violation = violation
	isNews := true
	if last := len(o.History) - 1; last >= 0 && o.History[last].Iteration == step.Iteration && o.History[last].DOF == step.DOF {
		isNews, o.History = o.History[last].ErrorBar == nil && step.ErrorBar != nil, o.History[:last]
	}
	o.History = append(o.History, step)
	o.addRecord(step.Objective)
	log.Place = fmt.Sprintf("iteration %d: ", step.Iteration+1)
	if !isNews {
		return
	}
	constraints := "constraints met"
	if !now.Feasible {
		constraints = fmt.Sprintf("%s is off by %.2g", worst, violation)
	}
	value := result.WithError(o.table.Objective, step.Objective, o.lastBar())
	if step.ErrorBar == nil {
		value = strings.Replace(value, "+- ", "+- about ", 1)
	}
	log.Iteration(step, fmt.Sprintf("iteration %d: %s %s, %s, %d dof", step.Iteration, o.table.Objective, value, constraints, step.DOF))
}

// lastBar returns the newest error bar on the present meshes, or nil. It may be that of a few designs ago.
func (o *Optimizer) lastBar() *float64 {
	for _, step := range slices.Backward(o.History) {
		if step.ErrorBar != nil && step.DOF == o.flows.DOF() {
			return step.ErrorBar
		}
	}
	return nil
}

// Describe returns the present design for the result, and why the optimizer stopped there, given its last reason.
func (o *Optimizer) Describe(reason opt.Reason) (*result.Design, string) {
	now, space := o.sqp.Result(), o.problem.Space
	d := &result.Design{
		Output: o.table.Objective, Maximize: o.table.Maximize, InitialObjective: o.History[0].Objective, Objective: o.flows.Weighted(o.table.Objective),
		Iterations: now.Iterations, Evaluations: now.Evaluations, Variables: slices.Clone(o.flows.X), OffDesign: o.offDesign,
	}
	d.ObjectiveError, d.ObjectiveErrorBar = o.statedError()
	if o.earlier != nil { // that is no optimum, so it has no multipliers
		clear(now.Multipliers)
	} else if isFinite(now.Optimality) {
		d.Optimality = &now.Optimality
	}
	for i, x := range d.Variables {
		if slack := 1e-6 * space.TypicalStep[i]; x <= space.Lower[i]+slack {
			d.AtLower = append(d.AtLower, i+1)
		} else if x >= space.Upper[i]-slack {
			d.AtUpper = append(d.AtUpper, i+1)
		}
	}
	_, slope := o.objective.stated(now.Objective)
	d.Constraints = o.problem.describeConstraints(now.Multipliers, slope)
	if o.hadNothingToGain {
		return d, nothingToGain
	} else if o.earlier != nil {
		return d, keptEarlier
	}
	return d, reason.String()
}

// Store puts the optimizer into a checkpoint's state.
func (o *Optimizer) Store(state *checkpoint.State) (err error) {
	if o.Started() {
		for _, c := range o.problem.constraints {
			state.Bounds = append(state.Bounds, c.bound)
		}
		state.Designs, state.Records = slices.Clone(o.History), slices.Clone(o.records)
		state.Optimizer, err = o.sqp.MarshalBinary()
	}
	return err
}

// Restore returns to a stored optimizer, once the flows are restored. A run that had used up its iterations goes on if it now has more.
func (o *Optimizer) Restore(state checkpoint.State, place *fidelity.State) (err error) {
	o.History, o.records, o.earlier, o.sqp = slices.Clone(state.Designs), slices.Clone(state.Records), nil, nil
	if state.Optimizer == nil {
		return nil
	}
	o.sqp, err = o.newSQP()
	if err != nil {
		return err
	}
	if err := o.sqp.UnmarshalBinary(state.Optimizer); err != nil {
		return err
	}
	saved := o.sqp.Result()
	// Only the first release saved no optimality. Its optimizer worked on the whole objective, and must go on with that.
	if math.IsNaN(saved.Optimality) {
		o.objective = wholeObjective(o.flows, o.table)
	}
	o.problem.objective, o.problem.evaluations = o.objective, saved.Evaluations
	for i, bound := range state.Bounds {
		o.problem.constraints[i].bound = bound
	}
	if limit := o.table.Iterations; place.Reason == opt.IterationLimit && (limit == 0 || limit > saved.Iterations) {
		place.Task, place.Reason = fidelity.Stepping, opt.Running
	}
	return nil
}
