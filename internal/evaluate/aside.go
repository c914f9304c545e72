package evaluate

import (
	"cmp"
	"slices"

	"camber/internal/casefile"
	"camber/internal/checkpoint"
	"camber/internal/dispatch"
	"camber/internal/flow"
	"camber/internal/progress"
	"camber/internal/remedy"
)

// Aside lends the body and the ranks to other work, which gets an evaluator without meshes, checkpoints or a log.
// It then returns to the accepted design and flows.
func (e *Evaluator) Aside(work func(*Evaluator) error) error {
	var state checkpoint.State
	e.Store(&state)
	aside, unsaved := New(e.Setup, e.ranks, progress.New(func(progress.Event) {}, e.ranks.Now), new(checkpoint.Journal)), e.journal.Unsaved
	err := work(aside)
	e.ranks.Drop(aside.journal.Close()...)
	if remedy.UnlessFailure(err) != nil { // the ranks may be out of step, and an interrupted run restores its checkpoint
		return err
	}
	err = cmp.Or(e.Restore(state), err)
	e.journal.Unsaved = unsaved
	return err
}

// nearbyTolerance converges a flow far enough to compare its forces with another's.
const nearbyTolerance = 1e-6

// SolveEach meshes the present design, and solves some conditions in place of one of the case's points. All start from the flow of the first.
// It visits those that converge, and returns a remedy.Failure only if the first does not.
func (e *Evaluator) SolveEach(point int, conditions []casefile.Point, elements int, visit func(index int, forces flow.Forces)) error {
	if len(conditions) == 0 {
		return nil
	}
	whole, wholeX, count := e.Conditions, e.X, e.ShapeVariables()
	defer func() { e.Conditions, e.X = whole, wholeX }()
	e.Conditions = conditions[:1]
	if len(e.X) > count { // the angles of attack are variables
		e.X = append(slices.Clone(e.X[:count]), e.X[count+point])
	}
	if err := e.Generate(elements); err != nil {
		return remedy.Failure{Cause: err}
	}
	if err := e.ColdStart(dispatch.Job{Solve: true, Tolerance: nearbyTolerance, Save: true}); err != nil {
		return err
	}
	p := e.Points[0]
	visit(0, p.Forces)
	for i := 1; i < len(conditions); i++ {
		e.Conditions, p.Point, p.Flow = conditions[i:][:1], conditions[i], p.Accepted
		job := e.AtDesign(p, dispatch.Job{Load: e.load(p), Solve: true, Tolerance: nearbyTolerance, Iterations: WarmIterations})
		job.Load.Solution, job.Nodes = p.Solution, e.movedNodes(p)
		if _, err := e.DoAll(job); err == nil {
			visit(i, p.Forces)
		} else if !remedy.IsFailure(err) {
			return err
		}
	}
	return nil
}
