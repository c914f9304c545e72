package drive

import (
	"cmp"
	"errors"
	"slices"

	"camber/internal/casefile"
	"camber/internal/design"
	"camber/internal/dispatch"
	"camber/internal/evaluate"
	"camber/internal/flow"
	"camber/internal/progress"
	"camber/internal/record"
	"camber/internal/remedy"
	"camber/internal/result"
	"camber/internal/setup"
	"camber/opt/fidelity"
)

// Outside lets an optimizer outside Camber drive a case's design. Each solve starts from the last that converged.
// Its methods return a remedy.Failure or an evaluate.Interruption with the ranks in step.
type Outside struct {
	// Problem is usual, or the precise form of that.
	*design.Problem
	usual *design.Problem
	run   *run
	// solved is the design whose flows are on the ranks, or nil. Accepted is the setting of the flows last saved.
	solved   []float64
	accepted Setting
}

// Setting is what a design is solved at: the operating points, and whether to converge fully.
type Setting struct {
	Points  []casefile.Point
	Precise bool
}

func (s Setting) equals(other Setting) bool {
	return s.Precise == other.Precise && slices.EqualFunc(s.Points, other.Points, func(a, b casefile.Point) bool { return a.Mach == b.Mach && a.Alpha == b.Alpha })
}

// NewOutside solves at the case's first design, on adapted meshes if the case has an [adapt] table.
func NewOutside(ranks *dispatch.Dispatcher, c *casefile.Case, tell func(progress.Event)) (*Outside, error) {
	r, err := open(ranks, Request{Command: setup.Optimize, Case: c, Progress: tell})
	if err != nil {
		return nil, InputError{err}
	}
	if r.plan.Adapts {
		err = r.adapt()
	} else {
		err = r.flows.SolveAtStart(r.plan.MeshLevels[len(r.plan.MeshLevels)-1], design.FlowTolerance)
	}
	if err != nil {
		return nil, err
	}
	o := &Outside{usual: design.NewProblem(r.flows, r.journal, c.Design), run: r}
	o.use(o.FirstSetting())
	return o, o.accept(o.FirstSetting())
}

// FirstSetting returns the case's.
func (o *Outside) FirstSetting() Setting { return Setting{Points: slices.Clone(o.run.Case.Points)} }

func (o *Outside) use(s Setting) {
	o.Problem, o.run.flows.Conditions = o.usual, s.Points
	if s.Precise {
		o.Problem = o.usual.Precise()
	}
	for i, p := range o.run.flows.Points {
		p.Point = s.Points[i]
	}
}

// accept makes the present flows the start of later solves.
func (o *Outside) accept(s Setting) error {
	if _, err := o.run.flows.DoAll(dispatch.Job{Save: true}); err != nil {
		return err
	}
	o.solved, o.accepted, o.run.journal.Unsaved = slices.Clone(o.run.flows.X), s, true
	return o.run.Checkpoint()
}

// Reload puts the accepted flows on the ranks again, after those did other work.
func (o *Outside) Reload() error {
	o.solved = nil
	o.use(o.accepted)
	err := o.run.flows.Restore(o.run.journal.State)
	if err == nil {
		o.solved = slices.Clone(o.run.flows.X)
	}
	return err
}

// Solve converges the flows at a design, unless they are there already.
func (o *Outside) Solve(x []float64, s Setting) error {
	if o.solved != nil && slices.Equal(x, o.solved) && s.equals(o.accepted) {
		return nil
	}
	if o.run.flows.Settings.Reference.UpperHalf && slices.ContainsFunc(s.Points, func(p casefile.Point) bool { return p.Alpha != 0 }) {
		return InputError{errors.New("alpha must stay 0, since design.symmetric at that angle solves only half of the flow")}
	}
	o.solved = nil
	o.use(s)
	if _, err := o.Evaluate(nil, x); err != nil {
		return err
	}
	return o.accept(s)
}

// Outputs binds some formulas in the forces.
func (o *Outside) Outputs(texts []string) (outputs []flow.Output, err error) {
	for _, text := range texts {
		output, err := o.run.plan.Bind(text)
		if err != nil {
			return nil, InputError{err}
		}
		outputs = append(outputs, output)
	}
	return outputs, nil
}

// Value returns an output at a solved point.
func (o *Outside) Value(output flow.Output, point int) float64 {
	return output.Value(o.run.flows.Points[point].Forces)
}

// Write writes the solved design and its flows into a folder, as a solve would, with the files of its shape.
func (o *Outside) Write(folder string) (Outcome, error) {
	r := *o.run
	opened, err := record.Open(folder, r.plan)
	if err != nil {
		return Outcome{}, InputError{err}
	}
	defer opened.Close()
	if err := opened.SetAside(r.log); err != nil {
		return Outcome{}, InputError{err}
	}
	r.Command, r.Folder, r.folder, r.redesigned = setup.Solve, opened.Path, opened, true
	outcome, err := r.finish(nil)
	if err != nil {
		return outcome, err
	}
	return outcome, o.Reload()
}

// Adapt makes new meshes for the solved design, as the adapt command does. After an error the old ones return.
func (o *Outside) Adapt() error {
	r := o.run
	r.flows.Adapts, r.place, o.solved = true, fidelity.State{}, nil
	for _, p := range r.flows.Points {
		p.History = nil
	}
	err := r.flows.Estimate(r.outputAdapter().Goals)
	if err == nil {
		err = r.adaptUnsaved()
	}
	if err == nil {
		return o.accept(o.accepted)
	} else if remedy.IsFailure(err) || errors.As(err, new(evaluate.Interruption)) {
		return cmp.Or(o.Reload(), err)
	}
	return err
}

// Points describes the solved flows.
func (o *Outside) Points() (points []result.Point) {
	for _, p := range o.run.flows.Points {
		points = append(points, record.Point(o.run.flows, p, nil))
	}
	return points
}
