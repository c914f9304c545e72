package design

import (
	"fmt"
	"math"
	"slices"

	"camber/internal/dispatch"
	"camber/internal/evaluate"
	"camber/internal/flow"
	"camber/internal/remedy"
	"camber/internal/result"
)

const (
	nothingToGain = "there is nothing to gain"
	allError      = "this drag is all discretization error, and " + nothingToGain
)

// memoryMargin covers what the estimate of memory leaves out, since a process that runs out of memory loses its optimum.
const memoryMargin = 1.5

// Finish converges the last design fully, gives it an error bar or says why it has none, and judges its gain.
func (o *Optimizer) Finish() error {
	if err := o.flows.SolveAt(o.lastDesign(), dispatch.Job{}); err != nil {
		return err
	}
	switch err := o.EstimateOnce(); {
	case remedy.IsFailure(err):
		o.flows.Log.Noticef("the final design has no error bar: %v", err)
	case err != nil:
		return err
	case o.halvings == 0 && o.earlier == nil:
		o.record()
	}
	return o.judgeGain()
}

// EstimateOnce finds the errors of the present flows, unless they are known. A remedy.Failure need not cost the design.
func (o *Optimizer) EstimateOnce() error {
	flows := o.flows
	if flows.KnowsErrors() {
		return nil
	}
	needed, available := flows.Memory(flows.ElementsFor(flows.DOF())/float64(len(flows.Points)), true)
	if memoryMargin*needed > available {
		return remedy.Failf("its estimate needs up to %.1f GB of memory, and there are %.1f GB", memoryMargin*needed/1e9, available/1e9)
	}
	return flows.Estimate(o.Goals)
}

// onlyErrorIsLeft reports whether the objective is a drag that is all
// discretization error. Its gradient then leads only to shapes that suit the mesh.
func (o *Optimizer) onlyErrorIsLeft() (bool, error) {
	if !o.lowersInviscidDrag() {
		return false, nil
	}
	if o.flows.Points[0].Mesh.Dim == 2 && o.startedSubsonic() {
		// By d'Alembert, the exact drag is zero for as long as there is no shock.
		peaks, err := o.flows.PeakMach()
		if err != nil || o.areSubsonic(peaks) {
			return err == nil, err
		}
	}
	return o.startsWithinError()
}

// lowersInviscidDrag reports whether the objective rises with the total drag of inviscid flows, and depends on nothing else.
func (o *Optimizer) lowersInviscidDrag() bool {
	for _, p := range o.flows.Points {
		others := o.objective.slopes(p)
		byDrag := others[flow.Drag]
		others[flow.Drag] = 0
		if p.Weight > 0 && (p.Reynolds > 0 || byDrag <= 0 || others != flow.Forces{}) {
			return false
		}
	}
	return len(o.flows.Settings.Reference.Walls) == 0 // the drag of some walls may be the thrust of the rest
}

// startsWithinError reports whether the design is still the start, is feasible, and has a drag that
// its error could explain. The drag must also be under a count: a coarse mesh's error may hide a real shock.
func (o *Optimizer) startsWithinError() (bool, error) {
	now, drag := o.sqp.Result(), o.objective.gainFrom(o.flows.Points, 1, 0)
	if now.Iterations > 0 || !now.Feasible || drag > usualError*o.objective.sensitivity(o.flows.Points) {
		return false, nil
	}
	if err := o.EstimateOnce(); err != nil {
		return false, remedy.UnlessFailure(err)
	}
	signed, bar := o.errorOfMean()
	return drag-o.objective.sign*signed <= bar, nil
}

func (o *Optimizer) startedSubsonic() bool {
	peaks := make([]float64, len(o.Initial.Flows))
	for i, f := range o.Initial.Flows {
		for _, surface := range f.Surfaces {
			for _, sample := range surface.Samples {
				peaks[i] = max(peaks[i], sample.Mach)
			}
		}
	}
	return len(peaks) > 0 && o.areSubsonic(peaks)
}

// areSubsonic judges the points that have weight by their walls' peak Mach numbers: a flow without shocks is fastest there.
func (o *Optimizer) areSubsonic(peaks []float64) bool {
	return !slices.ContainsFunc(o.flows.Points, func(p *evaluate.Point) bool { return p.Weight > 0 && !(max(p.Mach, peaks[p.Index]) < 1) })
}

// judgeGain gives a notice, which the summary repeats, if the gain may be none.
func (o *Optimizer) judgeGain() (err error) {
	o.hadNothingToGain, err = o.onlyErrorIsLeft()
	if err != nil {
		return err
	}
	output, moved := o.table.Objective, o.sqp.Result().Iterations > 0
	change, bar := math.Abs(o.flows.Weighted(output)-o.History[0].Objective), o.errorOfGain()
	switch {
	case o.hadNothingToGain && !moved:
		o.Verdict = allError + ", so the shape is left as it was"
	case o.hadNothingToGain:
		o.Verdict = allError + " among shapes without a shock, so the first that meets the constraints is kept"
	case bar > 0 && change <= bar && moved:
		o.Verdict = fmt.Sprintf("the gain is within the discretization error, and may not be real: %s changed by %s; check both shapes on finer meshes",
			output, result.WithError(output, change, &bar))
	default:
		return nil
	}
	o.flows.Log.Noticef("%s", o.Verdict)
	return nil
}

// errorOfGain returns the final error bar, or 0 if there is none. A start on other meshes adds its own.
func (o *Optimizer) errorOfGain() float64 {
	_, bar := o.statedError()
	if bar == nil {
		return 0
	}
	if first := o.History[0]; first.ErrorBar != nil && first.DOF != o.flows.DOF() {
		return *bar + *first.ErrorBar
	}
	return *bar
}
