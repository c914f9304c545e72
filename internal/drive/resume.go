package drive

import (
	"errors"
	"fmt"
	"maps"

	"camber/internal/checkpoint"
	"camber/internal/evaluate"
	"camber/internal/progress"
	"camber/internal/setup"
	"camber/opt/fidelity"
)

// readAsSaved makes a resumed run read its geometry as the version that wrote its checkpoint did.
func (r *run) readAsSaved() {
	if r.Resume && r.Case.DiffersFromRelease() {
		saved, _, _ := checkpoint.Read(r.Folder) // openJournal reports any fault
		r.Case.AsReleased = saved != nil && saved.Case.IsAsReleased()
	}
}

// openJournal reads the checkpoint of a resumed run, or else clears the folder.
func (r *run) openJournal() (err error) {
	var saved *checkpoint.Checkpoint
	var damages []string
	if r.Resume {
		saved, damages, err = checkpoint.Read(r.Folder)
		if err != nil {
			return err
		}
	}
	if saved != nil {
		r.plan.KeepDefaults(saved.Case)
		r.flows.Settings.Riemann = r.plan.Settings.Riemann
	}
	command := string(r.Command) + r.Sweep.describe()
	writer := checkpoint.NewWriter(r.Folder, command, r.Case.Identity())
	if saved == nil {
		if r.Resume {
			r.log.Noticef("there is no checkpoint to resume from, so the run starts afresh")
		}
		r.journal.Attach(writer, checkpoint.Checkpoint{})
		return r.folder.SetAside(r.log)
	}
	if saved.Command != command {
		return r.refuseCheckpoint("is of another case: its command was " + saved.Command)
	} else if change := r.Case.Change(saved.Case); change != "" {
		return r.refuseCheckpoint("is of another case: " + change)
	}
	r.journal.Attach(writer, *saved)
	for _, s := range saved.Solutions() {
		if err := r.ranks.Deposit(s, r.Folder); err != nil {
			return err
		}
	}
	if r.optimizer != nil {
		r.optimizer.Initial = saved.Initial
	}
	if state := saved.State; r.journal.HasState() {
		r.log.Extend(state.Seconds)
		r.log.Notices = state.Notices
		maps.Copy(r.log.Phases, state.Phases)
		maps.Copy(r.log.Remedies, state.Remedies)
	}
	for _, damage := range damages {
		r.log.Noticef("%s", damage)
	}
	r.log.Linef("resuming from the checkpoint in %s, whose results will be replaced", r.Folder)
	return nil
}

func (r *run) refuseCheckpoint(cause string) error {
	return InputError{fmt.Errorf("the checkpoint in %s %s. Without --resume, the run starts afresh and keeps the earlier results", r.Folder, cause)}
}

// resume loads the checkpoint's state, if there is one. It refuses flows that are of another problem, though of the same case.
func (r *run) resume() error {
	if !r.journal.HasState() {
		return nil
	}
	err := r.restore()
	if err == nil {
		err = r.flows.CheckForces()
	}
	if errors.As(err, new(evaluate.Misfit)) {
		return r.refuseCheckpoint(fmt.Sprint("is from a version that read this case's files otherwise: ", err))
	} else if err != nil {
		return fmt.Errorf("resuming: %v", err)
	}
	return nil
}

// Checkpoint saves the accepted flows between two tasks, if any work was done.
func (r *run) Checkpoint() error {
	if !r.journal.Unsaved {
		return nil
	}
	defer r.log.Enter(progress.Writing)()
	state := checkpoint.State{
		Progress: r.place, PolarPoints: r.polar.points, PolarLoaded: r.polar.loaded,
		Notices: r.log.Notices, Seconds: r.log.Seconds(), Phases: r.log.Phases, Remedies: r.log.Remedies,
	}
	r.flows.Store(&state)
	if r.optimizer != nil {
		if err := r.optimizer.Store(&state); err != nil {
			return err
		}
	}
	return r.journal.Save(state)
}

// restore returns to the last checkpoint.
func (r *run) restore() error {
	state := r.journal.State
	r.place, r.polar, r.gradients = state.Progress, polar{state.PolarPoints, state.PolarLoaded}, nil
	if r.Command == setup.Polar {
		r.flows.Conditions[0] = r.Sweep.at(r.Case.Points[0], r.polar.loaded)
	}
	if err := r.flows.Restore(state); err != nil || r.optimizer == nil {
		return err
	}
	return r.optimizer.Restore(state, &r.place)
}

// returnToAccepted goes back, after a stop, to the last accepted flows and design, so that the results are theirs.
func (r *run) returnToAccepted() error {
	if !r.journal.HasState() {
		return r.journal.Write()
	}
	return r.restore()
}

// repeat does a command's tasks until it has finished, with a checkpoint before each and at the end.
func (r *run) repeat(task func() error) error {
	for {
		if err := r.Checkpoint(); err != nil || r.place.Task == fidelity.Finished {
			return err
		}
		if err := task(); err != nil {
			return err
		}
	}
}
