// Package drive carries out the commands on rank 0. Each is a loop over the parts that package setup has planned.
package drive

import (
	"errors"
	"fmt"

	"camber/internal/casefile"
	"camber/internal/checkpoint"
	"camber/internal/design"
	"camber/internal/difference"
	"camber/internal/dispatch"
	"camber/internal/evaluate"
	"camber/internal/progress"
	"camber/internal/record"
	"camber/internal/remedy"
	"camber/internal/result"
	"camber/internal/setup"
	"camber/opt/fidelity"
)

// Request is a command with its case.
type Request struct {
	Command setup.Command
	Case    *casefile.Case
	// Folder gets the results and checkpoints, unless it is empty. Resume goes on from its checkpoint.
	Folder string
	Resume bool
	// Check adds central differences to the gradients.
	Check bool
	// Sweep is what a polar varies.
	Sweep    Sweep
	Progress func(progress.Event)
}

// InputError is a fault in what the user gave.
type InputError struct{ error }

// Outcome is what a run leaves, whether or not it converged. Shortfall is nil if it did.
type Outcome struct {
	Result    result.Result
	Summary   string
	Shortfall error
}

// run holds the parts that a command's loop drives.
type run struct {
	Request
	plan    *setup.Plan
	ranks   *dispatch.Dispatcher
	log     *progress.Log
	folder  *record.Folder // nil without one
	journal *checkpoint.Journal
	flows   *evaluate.Evaluator
	// place is the command's place in its loops.
	place fidelity.State
	// redesigned says that an optimizer outside Camber has chosen the design.
	redesigned bool

	// Each of these is empty but for its own command.
	gradients map[string]result.Gradient
	optimizer *design.Optimizer
	polar     polar
}

// Run carries out a request. After any error but an [InputError] the ranks may be out of step.
func Run(ranks *dispatch.Dispatcher, request Request) (Outcome, error) {
	r, err := open(ranks, request)
	if r.folder != nil {
		defer r.folder.Close()
	}
	defer func() { ranks.Drop(r.journal.Close()...) }()
	if err != nil {
		return Outcome{}, InputError{err}
	}
	if err := r.resume(); err != nil {
		return Outcome{}, err
	}
	err = map[setup.Command]func() error{
		setup.Mesh: r.mesh, setup.Solve: r.solve, setup.Adapt: r.adapt, setup.Gradient: r.gradient, setup.Optimize: r.optimize, setup.Polar: r.sweep,
	}[r.Command]()
	switch {
	case errors.As(err, new(evaluate.Interruption)):
		if err := r.returnToAccepted(); err != nil {
			return Outcome{}, err
		}
	case err != nil && !remedy.IsFailure(err) && !errors.As(err, new(difference.Failure)):
		return Outcome{}, err
	}
	return r.finish(err)
}

// open plans the command, checks that its flows will fit, and takes the output folder.
func open(ranks *dispatch.Dispatcher, request Request) (r *run, err error) {
	r = &run{Request: request, ranks: ranks, log: progress.New(request.Progress, ranks.Now), journal: new(checkpoint.Journal)}
	if ranks.Simulated {
		r.log.Noticef("all times are simulated: they are those of a virtual clock, with a core for each rank")
	}
	r.readAsSaved()
	r.plan, err = setup.New(r.Case, r.Command, ranks, r.log)
	if err != nil {
		return r, err
	}
	r.flows = evaluate.New(r.plan.Setup, ranks, r.log, r.journal)
	r.flows.ShowNewton = r.Command == setup.Solve || r.Command == setup.Gradient
	if r.Command != setup.Mesh {
		if err := r.flows.CheckMemory(float64(r.plan.StartingElements), r.plan.Adapts || r.Command == setup.Polar); err != nil {
			return r, fmt.Errorf("%s: %v", r.Case.Where("mesh.elements"), err)
		}
	}
	if r.Command == setup.Optimize {
		r.optimizer = design.NewOptimizer(r.flows, r.journal, r.Case.Design)
	}
	if r.Folder == "" {
		return r, nil
	}
	r.folder, err = record.Open(r.Folder, r.plan)
	if err != nil {
		return r, err
	}
	r.Folder = r.folder.Path
	if err := ranks.StoreIn(r.Folder); err != nil {
		return r, err
	}
	return r, r.openJournal()
}

// finish describes the present design and flows, and writes them. shortfall is nil if the command converged.
func (r *run) finish(shortfall error) (Outcome, error) {
	r.log.Enter(progress.Writing)
	out, verdict := result.Run{AdjointOf: r.Case.Adapt.Outputs[0], Redesigned: r.redesigned}, ""
	res := &out.Result
	res.Command, res.Ranks, res.Converged, res.Gradient = string(r.Command), r.ranks.Ranks(), shortfall == nil, r.gradients
	switch r.Command {
	case setup.Gradient:
		out.AdjointOf = r.gradientOutputs()[0]
	case setup.Optimize:
		out.AdjointOf, out.Initial, out.Design, verdict = r.Case.Design.Objective, r.optimizer.Initial, r.optimizer.History, r.optimizer.Verdict
		out.InitialSections, out.Sections = r.optimizer.InitialSections, r.optimizer.Sections
		if r.optimizer.Started() {
			res.Design, res.Reason = r.optimizer.Describe(r.place.Reason)
			out.Redesigned = true
		}
	case setup.Polar:
		res.Sweep, res.Points = r.Sweep.Key, r.polar.results()
	}
	if shortfall != nil {
		res.Reason = shortfall.Error()
	}
	err := record.Describe(&out, r.plan, r.flows)
	if err != nil {
		return Outcome{}, err
	}
	if r.Command == setup.Polar {
		out.Final.Flows = r.polar.flows(out.Final.Flows[0])
		out.Volumes = r.polar.volumes(out.Volumes)
	}
	for _, rank := range r.ranks.Usage() {
		res.Usage = append(res.Usage, result.Usage{Megabytes: float64(rank.PeakBytes) / (1 << 20), Messages: int(rank.Messages), Bytes: int(rank.Bytes)})
	}
	r.log.Enter(progress.Writing)
	res.Seconds, res.Phases, res.Notices, res.Remedies = r.log.Seconds(), r.log.Phases, r.log.Notices, r.log.Remedies
	if r.folder != nil {
		err = r.folder.Write(&out, r.flows)
	}
	if r.folder != nil && r.Case.Mesh.CGNS {
		err = errors.Join(err, r.folder.WriteCGNS(&out, r.flows, r.Case.Mesh.Slip))
	}
	return Outcome{*res, record.Summary(*res, r.plan, verdict, r.Folder), shortfall}, err
}
