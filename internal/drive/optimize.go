package drive

import (
	"cmp"
	"slices"

	"camber/internal/design"
	"camber/internal/progress"
	"camber/internal/record"
	"camber/internal/remedy"
	"camber/internal/result"
	"camber/opt"
	"camber/opt/fidelity"
)

// freshSteps keeps the small gains at the end of one mesh level from ending the next.
const freshSteps = 2

// optimize improves the design, and then converges and judges the last one, also after a failure.
func (r *run) optimize() error {
	r.log.Enter(progress.Optimizing)
	improve := r.optimizeOnFixedMeshes
	if r.plan.Adapts {
		improve = r.optimizeAdaptively
	}
	cause := improve()
	if !r.optimizer.Started() || remedy.UnlessFailure(cause) != nil {
		return cause
	}
	cause = cmp.Or(r.optimizer.RetreatFromStall(r.plan.Method, r.plan.FirstElements), cause)
	if remedy.UnlessFailure(cause) != nil {
		return cause
	}
	if cause == nil && r.place.Reason.Converged() {
		cause = r.examine()
	}
	if remedy.UnlessFailure(cause) != nil {
		return cause
	}
	err := r.optimizer.Finish()
	if cause == nil && err == nil {
		err = r.findSensitivity()
	}
	switch reason := r.place.Reason; {
	case cause != nil || err != nil:
		return cmp.Or(remedy.UnlessFailure(err), cause, err)
	case reason == opt.Infeasible:
		return r.optimizer.Conflict()
	case reason == opt.NoProgress:
		return remedy.Failf("the optimizer stopped: %v: the line search found no better design, though the gradient says that there is one", reason)
	case !reason.Converged():
		return remedy.Failf("the optimizer stopped: %v", reason)
	}
	return nil
}

// examine compares the optimum with the first shape, and leaves one that has two flows for an earlier design.
func (r *run) examine() error {
	o, elements := r.optimizer, r.plan.CoarseElements(len(r.flows.Points[0].FittedRoots().Elements))
	if err := o.Compare(elements); err != nil {
		return err
	}
	if r.plan.Adapts {
		tolerance := 0.0
		if levels := r.Case.Adapt; len(levels.Tolerances) > 0 {
			tolerance = o.Tolerance(slices.Min(levels.Tolerances), levels.Automatic)
		}
		kept, err := o.KeepOneFlow(r.plan.Method, r.plan.FirstElements, tolerance)
		if kept && remedy.UnlessFailure(err) == nil {
			err = cmp.Or(o.Compare(elements), err)
		}
		if err != nil {
			return err
		}
	}
	o.NoteFragility()
	return nil
}

// findSensitivity adds the objective's to the output files. An adjoint that fails does not cost the design.
func (r *run) findSensitivity() error {
	if r.folder == nil {
		return nil
	}
	err := r.flows.FindSensitivity(r.Case.Design.Objective)
	if remedy.IsFailure(err) {
		r.log.Noticef("the final design has no surface sensitivity: %v", err)
	}
	return remedy.UnlessFailure(err)
}

// optimizeOnFixedMeshes runs the optimizer to its end on each of the plan's meshes in turn.
func (r *run) optimizeOnFixedMeshes() error {
	levels, place, o := r.plan.MeshLevels, &r.place, r.optimizer
	if r.flows.Points == nil {
		if err := r.flows.SolveAtStart(levels[0], design.FlowTolerance); err != nil {
			return err
		}
	}
	return r.repeat(func() (err error) {
		switch {
		case !o.Started():
			if levels[0] != levels[len(levels)-1] { // the gain is judged by the errors of the first mesh and the last
				err = remedy.UnlessFailure(o.EstimateOnce())
			}
			if err == nil {
				err = o.Start(r.initialSnapshot)
			}
		case place.Reason == opt.Running:
			leastGain := o.FixedMeshGain()
			if place.Level > 0 && place.Steps < freshSteps {
				leastGain = 0
			}
			place.Reason, err = o.Step(leastGain)
			place.Steps++
		case place.Level+1 < len(levels):
			place.Level, place.Steps = place.Level+1, 0
			if place.Reason != opt.IterationLimit {
				place.Reason = opt.Running
			}
			err = o.Regenerate(levels[place.Level])
		default:
			place.Task = fidelity.Finished
		}
		return err
	})
}

func (r *run) initialSnapshot() (result.Snapshot, error) {
	snapshot, _, err := record.Snapshot(r.flows)
	return snapshot, err
}
