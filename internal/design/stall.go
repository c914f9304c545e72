package design

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"camber/internal/evaluate"
	"camber/internal/flow"
	"camber/internal/progress"
	"camber/internal/refine"
	"camber/internal/remedy"
	"camber/internal/result"
)

// A rigged body has its most lift where it stalls, and steady flows end. The optimizer comes there by continuation, on an attached
// flow that outlasts the stall of a flow from the free stream. So it stops once stallFailures trial flows fail in one iteration.
// Its way from the start is then halved, up to mostHalvings times, until a fresh analysis, less its error bar, is not clearly worse than expected there.
const stallFailures, mostHalvings = 2, 4

// checkStall takes the count of the failures before an iteration.
func (o *Optimizer) checkStall(failures int) error {
	if now := o.sqp.Result(); o.table.Rigging != nil && now.Iterations > 0 && now.Failures-failures >= stallFailures {
		o.halvings = 1
		return remedy.Failf("the flow stalls close beyond the last design")
	}
	return nil
}

// lastDesign returns the one that the run is to end with.
func (o *Optimizer) lastDesign() []float64 {
	if o.earlier != nil {
		return o.earlier.X
	}
	x, share := slices.Clone(o.sqp.Result().X), 1/float64(int(1)<<o.halvings)
	if o.halvings > 0 {
		floats.Scale(share, x)
		floats.AddScaled(x, 1-share, o.flows.Start)
	}
	return x
}

// A fresh analysis takes at least leastFreshMeshes, since a coarse mesh can stall by its own error. It goes on toward
// its tolerance only while each mesh leaves less than freshGain of the bar: close to a stall, the bar does not fall.
const leastFreshMeshes, freshGain = 3, 0.7

// RetreatFromStall analyses a rigged design afresh, from a mesh of some elements, and steps back until that agrees with the optimizer.
// It returns a remedy.Failure if the run is to end short of the optimizer's design.
func (o *Optimizer) RetreatFromStall(method refine.Method, elements int) error {
	if o.table.Rigging == nil || o.sqp.Result().Iterations == 0 {
		return nil
	}
	defer o.flows.Log.Enter(progress.Solving)()
	first := o.History[0].Objective
	gain, least := o.History[len(o.History)-1].Objective-first, o.leastDifference(o.mainPoint())
	return o.flows.Aside(func(aside *evaluate.Evaluator) (err error) {
		if !o.flows.Adapts { // the optimizer's own values then hold its mesh's error
			o.flows.Log.Linef("analysing the first design afresh")
			first, _, err = o.analyse(aside, method, o.flows.Start, elements, least/2)
			if remedy.IsFailure(err) {
				o.flows.Log.Noticef("the result is not checked for stall, since a fresh analysis of the first design failed: %v", err)
				return nil
			} else if err != nil {
				return err
			}
		}
		return stepBack(&o.halvings, func() (bool, error) {
			o.flows.Log.Linef("analysing afresh the design at 1/%d of the way from the first to the last", 1<<o.halvings)
			fresh, bar, err := o.analyse(aside, method, o.lastDesign(), elements, least/2)
			if o.flows.Conditions[0].Reynolds == 0 { // inviscid flow does not stall, so only a loss beyond the bar counts
				bar = -bar
			}
			return err == nil && o.loss(new(first+gain/float64(int(1)<<o.halvings)), &fresh)+bar <= least, err
		})
	})
}

// stepBack adds to halvings until a fresh analysis agrees. One that ends in a remedy.Failure does not agree.
func stepBack(halvings *int, agrees func() (bool, error)) error {
	for ; ; *halvings++ {
		agreed, err := agrees()
		switch {
		case remedy.UnlessFailure(err) != nil:
			return err
		case agreed && *halvings == 0:
			return nil
		case agreed:
			return remedy.Failf("the flow stalls near the optimizer's last design, so the result is 1/%d of the way to that, where a fresh analysis agrees", 1<<*halvings)
		case *halvings == mostHalvings:
			return remedy.Failf("a fresh analysis disagrees even at 1/%d of the way to the optimizer's last design, which is the result", 1<<*halvings)
		}
	}
}

// analyse adapts the flows of a design from the free stream toward a tolerance, and returns the objective with its error bar.
// A flow that is hard to find counts as a failure: the design is then too close to its stall.
func (o *Optimizer) analyse(flows *evaluate.Evaluator, method refine.Method, x []float64, elements int, tolerance float64) (objective, bar float64, err error) {
	adapter := refine.Adapter{Flows: flows, Method: method, Impatient: true, Goals: func(p *evaluate.Point) []flow.Output {
		return []flow.Output{flow.Output{}.Plus(p.Weight, flows.Outputs[o.table.Objective])}
	}}
	bar, err = adaptAfresh(adapter, x, elements, tolerance, func(bar, before float64) bool { return bar > tolerance && bar < freshGain*before })
	if err != nil {
		return 0, 0, err
	}
	objective = flows.Weighted(o.table.Objective)
	o.flows.Log.Detailf("  afresh, %d dof: %s %s", flows.DOF(), o.table.Objective, result.WithError(o.table.Objective, objective, &bar))
	return objective, bar, nil
}

// adaptAfresh starts an adapter's flows from the free stream at a design, and returns their last error bar.
// After leastFreshMeshes it asks goesOn, with the bars of the last two meshes.
func adaptAfresh(adapter refine.Adapter, x []float64, elements int, tolerance float64, goesOn func(bar, before float64) bool) (bar float64, err error) {
	flows, start := adapter.Flows, adapter.Flows.Start
	flows.Points, flows.Start = nil, x
	defer func() { flows.Start = start }()
	err = adapter.Begin(elements)
	for made := 1; err == nil; made++ {
		before := bar
		bar, _ = adapter.Totals()
		if made >= leastFreshMeshes && !goesOn(bar, before) {
			return bar, nil
		}
		if err = refine.GiveUp(made, tolerance); err == nil {
			err = adapter.GrowToward(tolerance)
		}
	}
	return 0, err
}
