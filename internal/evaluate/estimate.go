package evaluate

import (
	"maps"
	"math"
	"slices"

	"camber/internal/dispatch"
	"camber/internal/flow"
	"camber/internal/parts"
	"camber/internal/result"
)

// estimateTolerance converges a flow far enough for its error estimate.
const estimateTolerance = 1e-6

// Goals returns the outputs whose errors drive a point's mesh, times the point's weight.
type Goals func(*Point) []flow.Output

// estimateJob estimates the errors of the goals, and after them those of the outputs that are reported.
func (e *Evaluator) estimateJob(goals []flow.Output) dispatch.Job {
	job := dispatch.Job{Estimates: goals, Driving: len(goals)}
	for _, output := range e.Estimated {
		job.Estimates = append(job.Estimates, e.Outputs[output])
	}
	return job
}

// Estimate finds the errors of the present flows.
func (e *Evaluator) Estimate(goals Goals) error {
	_, err := e.Do(func(p *Point) dispatch.Job { return e.estimateJob(goals(p)) })
	e.RecordEstimates()
	return err
}

// SolveJob solves a flow, saves it and estimates its errors.
func (e *Evaluator) SolveJob(goals []flow.Output) dispatch.Job {
	job := e.estimateJob(goals)
	job.Solve, job.Tolerance, job.Save = true, estimateTolerance, true
	return job
}

// NewGridJob is a SolveJob on a point's new grid, from a solution on that grid, or from the free stream if that is empty.
// The far field gets the vortex of the target lift, or else of the lift on the grid before.
// Without a vortex, even a far field of free air would add 6e-6 cl^2 to the drag.
func (e *Evaluator) NewGridJob(p *Point, goals []flow.Output, start parts.Solution) dispatch.Job {
	if e.Adapts && e.Settings.FreeAir {
		p.VortexLift = p.Forces[flow.Lift]
		if p.Trim {
			p.VortexLift = p.CL
		}
	}
	job := e.SolveJob(goals)
	job.Load = e.load(p)
	job.Load.Domain.Mesh, job.Load.Solution = p.Mesh, start
	if wing := e.sampled(); wing != nil {
		job.Load.Domain.Control = wing.Control()
	}
	return job
}

// KnowsErrors reports whether every point has estimates of the present design and mesh.
func (e *Evaluator) KnowsErrors() bool {
	return !slices.ContainsFunc(e.Points, func(p *Point) bool { return len(p.Errors.Estimates) == 0 })
}

// GoalError returns the largest error bar among a point's goals, or NaN if those are not known.
func (e *Evaluator) GoalError(p *Point) (worst float64) {
	if len(p.Errors.Estimates) == 0 {
		return math.NaN()
	}
	for _, estimate := range p.Errors.Estimates[:len(p.Errors.Estimates)-len(e.Estimated)] {
		worst = max(worst, estimate.Bar())
	}
	return worst
}

// Estimates returns the reported outputs of a point, their errors and their error bars, or nil if those are not known.
func (e *Evaluator) Estimates(p *Point) (values, errs, bars map[string]float64) {
	estimates := p.Errors.Estimates
	if len(estimates) == 0 {
		return nil, nil, nil
	}
	values, errs, bars = map[string]float64{}, map[string]float64{}, map[string]float64{}
	for i, output := range e.Estimated {
		estimate := estimates[len(estimates)-len(e.Estimated)+i]
		values[output], errs[output], bars[output] = e.Outputs[output].Value(p.Forces), estimate.Error, estimate.Bar()
	}
	return values, errs, bars
}

// RecordEstimates adds the points' new estimates to their histories of adaptation, once each.
func (e *Evaluator) RecordEstimates() {
	for _, p := range e.Points {
		step := result.AdaptStep{Elements: len(p.Mesh.Elements), DOF: p.DOF(e.Settings), Orders: p.CountDegrees(), Seconds: e.Log.Seconds()}
		step.Outputs, step.Error, step.ErrorBar = e.Estimates(p)
		if step.Error == nil || len(p.History) > 0 && maps.Equal(p.History[len(p.History)-1].Error, step.Error) {
			continue
		}
		if e.Adapts {
			p.History = append(p.History, step)
		}
		output := e.Estimated[0]
		e.Log.Linef("Mach %g, %d dof: %s %s", p.Mach, step.DOF, output, result.WithError(output, step.Outputs[output], new(step.ErrorBar[output])))
	}
}
