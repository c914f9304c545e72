package evaluate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"camber/internal/body"
	"camber/internal/checkpoint"
	"camber/internal/dispatch"
	"camber/internal/flow"
	"camber/internal/hexforest"
	"camber/internal/progress"
	"camber/internal/remedy"
	"camber/internal/result"
)

// WarmIterations is how many Newton steps a warm start gets, before a shorter design step or another mesh is the quicker way.
const WarmIterations = 40

// Interruption ends a run at a signal or a time limit. It is no remedy.Failure: nothing tries to recover from it.
type Interruption struct{ Cause error }

func (i Interruption) Unwrap() error { return i.Cause }

func (i Interruption) Error() string {
	cause := i.Cause.Error()
	if errors.Is(i.Cause, context.DeadlineExceeded) {
		cause = "the time limit"
	}
	return fmt.Sprintf("stopped by %s; go on with --resume", cause)
}

// Do gives every point a job and takes in the replies. The first solve that did not converge comes back as a remedy.Failure.
func (e *Evaluator) Do(jobFor func(*Point) dispatch.Job) (replies []dispatch.Reply, err error) {
	jobs, work := make([]dispatch.Job, len(e.Points)), ""
	for i, p := range e.Points {
		jobs[i] = e.withPartial(p, jobFor(p))
		work = cmp.Or(work, workOf(jobs[i]))
	}
	if work != "" && e.journal.HasState() && e.ranks.StopIsDue(e.longest*3/2) {
		return nil, e.interrupt(nil)
	}
	e.Log.Divide(func() map[string]time.Duration {
		e.Log.Working(work)
		e.ranks.Drop(e.journal.Forgotten()...)
		replies, err = e.ranks.Do(jobs, e.Settings, observer{e})
		return timesOf(replies)
	})
	for i, reply := range replies {
		err = cmp.Or(err, e.receive(e.Points[i], jobs[i], reply))
	}
	e.journal.Unsaved = e.journal.Unsaved || work != ""
	if work != "" && slices.ContainsFunc(replies, func(reply dispatch.Reply) bool { return reply.Halted && reply.Failure != "" }) {
		return replies, cmp.Or(remedy.UnlessFailure(err), e.interrupt(replies))
	}
	return replies, err
}

// DoAll gives every point the same job.
func (e *Evaluator) DoAll(job dispatch.Job) ([]dispatch.Reply, error) {
	return e.Do(func(*Point) dispatch.Job { return job })
}

// ColdStart loads every point's mesh and does a job from the free stream.
func (e *Evaluator) ColdStart(job dispatch.Job) error {
	_, err := e.Do(func(p *Point) dispatch.Job {
		job := e.AtDesign(p, job)
		job.Load, job.Nodes = e.load(p), e.movedNodes(p)
		return job
	})
	return err
}

func (e *Evaluator) receive(p *Point, job dispatch.Job, reply dispatch.Reply) error {
	if reply.Outcome.Damping > p.damping {
		e.Log.Noticef("at Mach %g the flow did not settle, so artificial viscosity was added, at a wing's tip vortex or in the mesh's slivers", p.Mach)
	}
	for _, used := range reply.Remedies {
		e.Log.Recorder().Record(used.Name, errors.New(used.Cause))
	}
	p.absorb(job, reply, e.Log.Started())
	if reply.Failure != "" {
		return remedy.Failf("Mach %g: %s", p.Mach, reply.Failure)
	}
	e.longest = max(e.longest, reply.Times.Load, reply.Times.Estimates)
	if job.Save {
		e.acceptedX = e.X
		e.journal.Hold(p.Index, p.Solution.ID)
	}
	return nil
}

// load returns what the ranks need of a point, on its reference mesh.
func (e *Evaluator) load(p *Point) *dispatch.Load {
	damping := e.Body.Damping(p.roots(), p.Reynolds == 0)
	if damping.AtStart != body.Undamped {
		e.Log.Noticef("%s", damping.Notice)
	}
	if damping.AtStart == body.FullyDamped {
		p.damping = max(p.damping, 1)
	}
	domain := flow.Domain{Mesh: p.Reference, Orders: p.Orders, Target: e.Target, Damping: damping.Shares}
	if e.Target != nil || p.Mesh.Dim == 3 {
		domain.Chart = e.Body.Chart(p.FittedRoots())
	}
	if wing := e.sampled(); wing != nil {
		domain.Recipe, domain.Control = wing.Recipe(), e.origin.control
	}
	if p.Split != nil {
		domain.Leaves = p.Split.Leaves
		domain.Damping = hexforest.ByLeaf(p.Split, damping.Shares)
		domain.LeastDamping = dampingOfThinLeaves(p.Split, domain.Damping)
	}
	if damping.AtStart == body.WeaklyDamped {
		domain.LeastDamping = domain.Damping
	}
	if p.Split != nil && domain.Chart != nil {
		domain.Chart = p.Split.Nodes(domain.Chart)
	}
	if p.Forest.Roots != nil && e.Nested {
		domain.Ancestors = p.Forest.Ancestors()
	}
	return &dispatch.Load{Domain: domain, Condition: flow.Condition{
		Model: p.Model, Mach: p.Mach, Reynolds: p.Reynolds, Temperature: p.Temperature,
		Alpha: p.Angle, Trim: p.Trim, Lift: p.CL, Damping: p.damping, VortexLift: p.VortexLift,
	}}
}

// dampingOfThinLeaves keeps the shares of the leaves that were halved often. In inviscid flow those resolve
// the layer of spurious entropy from a sharp tip, which then separates. The estimate includes this viscosity.
func dampingOfThinLeaves(forest *hexforest.Forest, shares []float64) (kept []float64) {
	const undamped, fullyDamped = 2, 5 // halvings
	for i, share := range shares {
		level := forest.Leaves[i].Level
		kept = append(kept, share*min(max((float64(level[0]+level[1]+level[2])-undamped)/(fullyDamped-undamped), 0), 1))
	}
	return kept
}

// workOf names a job's solves for the status line. It is empty if the job solves nothing.
func workOf(job dispatch.Job) string {
	switch {
	case job.Solve && job.Estimates != nil:
		return "flow and error estimate"
	case job.Solve:
		return "flow"
	case job.Estimates != nil:
		return "error estimate"
	case job.Gradients != nil:
		return "adjoint"
	}
	return ""
}

func timesOf(replies []dispatch.Reply) map[string]time.Duration {
	spent := map[string]time.Duration{}
	for _, reply := range replies {
		spent[progress.Loading] += reply.Times.Load
		spent[progress.Moving] += reply.Times.Move
		spent[progress.Solving] += reply.Times.Solve
		spent[progress.Adjoints] += reply.Times.Gradients
		spent[progress.Estimating] += reply.Times.Estimates
		spent[progress.Writing] += reply.Times.Output
	}
	return spent
}

// A batch log gets a Newton step whenever it has had no line for longestSilence.
const longestSilence = 30 * time.Second

// observer follows the solves of rank 0's own group.
type observer struct{ *Evaluator }

func (o observer) NewtonStep(point int, step flow.Step) {
	p, drag := o.Points[point], step.Forces[flow.Drag]
	o.Log.Reached(fmt.Sprintf("step %d  residual %.1e  cd %.2f counts", step.Iteration, step.Residual, drag/result.Count))
	if o.ShowNewton && !p.Solved || o.Log.Silence() > longestSilence {
		o.Log.Detailf("M %g  degree %d  step %2d  residual %.1e  cl %.6f  cd %.7f  CFL %.0e  %d Krylov",
			p.Mach, step.Order, step.Iteration, step.Residual, step.Forces[flow.Lift], drag, step.CFL, step.LinearIterations)
	}
}

func (o observer) Partial(point int, partial flow.Partial) error {
	return o.journal.AddPartial(checkpoint.Partial{Partial: partial, Point: point, Mesh: o.hash(o.Points[point], partial.Solution)})
}
