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

// keepsOneFlow reports whether a run searches for an earlier design. A wing's search would take too long.
func (o *Optimizer) keepsOneFlow() bool {
	return o.flows.Adapts && o.table.Objective == casefile.CD && o.flows.CostShape.Dim() == 2
}

// addRecord notes the present design if it is feasible, and better than all before it.
func (o *Optimizer) addRecord(objective float64) {
	if !o.keepsOneFlow() {
		return
	}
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
// a fresh adaptation confirms, and adapts the flows there to a tolerance. It reports whether it did.
func (o *Optimizer) KeepOneFlow(method refine.Method, elements int, tolerance float64) (kept bool, err error) {
	if !o.keepsOneFlow() || o.otherFlow() == "" {
		return false, nil
	}
	defer o.flows.Log.Enter(progress.Solving)()
	err = o.flows.Aside(func(aside *evaluate.Evaluator) (err error) {
		o.earlier, err = recordToKeep(o.records, func(r checkpoint.Record) (bool, error) {
			o.flows.Log.Linef("analysing afresh the design of iteration %d", r.Iteration)
			fresh, bar, err := o.analyse(aside, method, r.X, elements, otherFlowGap/2)
			return err == nil && o.loss(&r.Objective, &fresh)-bar <= otherFlowGap, err
		})
		return err
	})
	if err != nil || o.earlier == nil {
		return false, err
	}
	o.flows.Log.Noticef("the optimizer reached %s, but a flow from the free stream does not; so the result is the design of iteration %d, before the flow has two forms",
		result.WithError(casefile.CD, o.flows.Weighted(casefile.CD), nil), o.earlier.Iteration)
	return true, o.adaptAt(o.earlier.X, method, elements, tolerance)
}

// recordToKeep bisects for the last record that a fresh analysis confirms. That one lies at the edge of the second flow, so it returns
// the one before. It returns nil if all are confirmed, or if only the first design would be left. A remedy.Failure does not confirm.
func recordToKeep(records []checkpoint.Record, confirms func(checkpoint.Record) (bool, error)) (kept *checkpoint.Record, fatal error) {
	confirmed := sort.Search(len(records), func(i int) bool {
		if fatal != nil {
			return true
		}
		agreed, err := confirms(records[i])
		fatal = remedy.UnlessFailure(err)
		return !agreed
	})
	if fatal != nil || confirmed == len(records) || confirmed < 3 {
		return nil, fatal
	}
	return &records[confirmed-2], nil
}

// adaptAt starts the optimizer's own flows afresh at a design. A tolerance of 0 stands for the error that they had.
func (o *Optimizer) adaptAt(x []float64, method refine.Method, elements int, tolerance float64) error {
	adapter := refine.Adapter{Flows: o.flows, Method: method, Goals: o.Goals}
	before, _ := adapter.Totals()
	tolerance = cmp.Or(tolerance, before)
	_, err := adaptAfresh(adapter, x, elements, tolerance, func(bar, _ float64) bool { return !(bar <= tolerance) })
	return err
}
