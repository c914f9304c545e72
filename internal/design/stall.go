package design

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"camber/internal/casefile"
	"camber/internal/evaluate"
	"camber/internal/progress"
	"camber/internal/remedy"
)

// A rigged body has its most lift where it stalls, and steady flows end. The optimizer comes there by continuation, on an attached
// flow that outlasts the stall of a flow from the free stream. So it stops once stallFailures trial flows fail in one iteration.
// Its way from the start is then halved, up to mostHalvings times, until a flow from the free stream does not stall.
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
	x, share := slices.Clone(o.sqp.Result().X), 1/float64(int(1)<<o.halvings)
	if o.halvings > 0 {
		floats.Scale(share, x)
		floats.AddScaled(x, 1-share, o.flows.Start)
	}
	return x
}

// RetreatFromStall solves a rigged design from the free stream, on a mesh of some elements, and steps back while that is
// clearly worse than the start. It returns a remedy.Failure if the run is to end short of the optimizer's design.
func (o *Optimizer) RetreatFromStall(elements int) error {
	if o.table.Rigging == nil || o.sqp.Result().Iterations == 0 {
		return nil
	}
	defer o.flows.Log.Enter(progress.Solving)()
	main := o.mainPoint()
	least, conditions, confirmed := o.leastDifference(main), []casefile.Point{main.Point}, false
	err := o.flows.Aside(func(aside *evaluate.Evaluator) error {
		first, err := o.examine(aside, o.flows.Start, main.Index, conditions, elements)
		for ; err == nil; o.halvings++ {
			o.flows.Log.Linef("solving from the free stream, at 1/%d of the way from the first design to the last", 1<<o.halvings)
			var last shapeFacts
			last, err = o.examine(aside, o.lastDesign(), main.Index, conditions, elements)
			confirmed = err == nil && o.loss(first.objectives[0], last.objectives[0]) <= least
			if confirmed || o.halvings == mostHalvings {
				break
			}
		}
		return err
	})
	switch {
	case err != nil || o.halvings == 0:
		return err
	case confirmed:
		return remedy.Failf("the flow stalls near the optimizer's last design, so the result is 1/%d of the way to that, where a flow from the free stream does not stall", 1<<o.halvings)
	}
	return remedy.Failf("a flow from the free stream stalls even at 1/%d of the way to the optimizer's last design, which is the result", 1<<o.halvings)
}
