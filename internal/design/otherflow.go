package design

import (
	"cmp"
	"fmt"
	"slices"
	"sort"

	"camber/internal/casefile"
	"camber/internal/checkpoint"
	"camber/internal/evaluate"
	"camber/internal/flow"
	"camber/internal/progress"
	"camber/internal/refine"
	"camber/internal/remedy"
	"camber/internal/result"
)

// An optimizer follows one branch of flows by continuation. A flow from the free stream is on another if its drag is
// higher by otherFlowGap, and on the comparison's coarse mesh by otherFlowShare too.
const otherFlowGap, otherFlowShare = 20 * usualError, 0.5

const keptEarlier = "the optimum has two flows, so an earlier design is kept"

// addRecord notes the present design if it is feasible, and better than all before it.
func (o *Optimizer) addRecord(objective float64) {
	now := o.sqp.Result()
	o.records = slices.DeleteFunc(o.records, func(r checkpoint.Record) bool { return r.Iteration == now.Iterations })
	if now.Feasible && (len(o.records) == 0 || o.loss(&o.records[len(o.records)-1].Objective, &objective) < 0) {
		o.records = append(o.records, checkpoint.Record{Iteration: now.Iterations, Objective: objective, X: now.X})
	}
}

// otherFlow returns a warning if the comparison from the free stream has not found the optimizer's flow, and otherwise nothing.
func (o *Optimizer) otherFlow() string {
	if len(o.offDesign) == 0 || o.offDesign[0].Final == nil || o.table.Objective != casefile.CD {
		return ""
	}
	own, fresh := o.mainPoint().Accepted.Forces[flow.Drag], *o.offDesign[0].Final
	if fresh-own <= max(otherFlowShare*own, otherFlowGap) {
		return ""
	}
	return fmt.Sprintf("from the free stream, on a coarse mesh, the optimum's cd is %s and not %s; it may have two flows, so confirm it by camber adapt",
		result.WithError(casefile.CD, fresh, nil), result.WithError(casefile.CD, own, nil))
}

// KeepOneFlow follows [Optimizer.Compare] in an adaptive run. If the optimum has two flows, it searches the records for one whose drag
// a fresh adaptation confirms, and adapts the flows there to a tolerance. It reports whether it did. A wing's search would take too long.
func (o *Optimizer) KeepOneFlow(method refine.Method, elements int, tolerance float64) (kept bool, err error) {
	if o.otherFlow() == "" || o.flows.CostShape.Dim() == 3 {
		return false, nil
	}
	defer o.flows.Log.Enter(progress.Solving)()
	var confirmed int
	err = o.flows.Aside(func(aside *evaluate.Evaluator) (fatal error) {
		confirmed = sort.Search(len(o.records), func(i int) (differs bool) {
			if fatal != nil {
				return true
			}
			o.flows.Log.Linef("analysing afresh the design of iteration %d", o.records[i].Iteration)
			fresh, bar, err := o.analyse(aside, method, o.records[i].X, elements, otherFlowGap/2)
			fatal = remedy.UnlessFailure(err)
			return err != nil || o.loss(&o.records[i].Objective, &fresh)-bar > otherFlowGap
		})
		return fatal
	})
	// The last record that is confirmed lies at the edge of the second flow, so the one before it is kept.
	if err != nil || confirmed == len(o.records) || confirmed < 3 {
		return false, err
	}
	o.earlier = &o.records[confirmed-2]
	o.flows.Log.Noticef("the optimizer reached %s, but a flow from the free stream does not; so the result is the design of iteration %d, before the flow has two forms",
		result.WithError(casefile.CD, o.flows.Weighted(casefile.CD), nil), o.earlier.Iteration)
	return true, o.adaptAt(o.earlier.X, method, elements, tolerance)
}

// adaptAt starts the optimizer's own flows afresh at a design. A tolerance of 0 stands for the error that they had.
func (o *Optimizer) adaptAt(x []float64, method refine.Method, elements int, tolerance float64) error {
	adapter, start := refine.Adapter{Flows: o.flows, Method: method, Goals: o.Goals}, o.flows.Start
	before, _ := adapter.Totals()
	tolerance = cmp.Or(tolerance, before)
	o.flows.Points, o.flows.Start = nil, x
	err := adapter.Begin(elements)
	o.flows.Start = start
	for made := 1; err == nil; made++ {
		if bar, _ := adapter.Totals(); made >= leastFreshMeshes && bar <= tolerance {
			break
		}
		err = adapter.GrowToward(tolerance)
	}
	return err
}
