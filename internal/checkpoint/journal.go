package checkpoint

import (
	"maps"
	"slices"

	"camber/internal/parts"
	"camber/internal/result"
)

// Journal holds a run's last settled state and the work done since, and keeps the checkpoint up to date with both.
// The zero Journal writes no file.
type Journal struct {
	// State has no points until the first flows are saved.
	State State
	// Unsaved says that the flows have changed since State.
	Unsaved bool

	writer *Writer
	recent Recent
	// replay holds the recent work of the run that is being resumed, until this run comes to it.
	replay Recent

	// held is each point's last saved solution, and known lists all that the ranks may still keep.
	held  map[int]parts.ID
	known []parts.ID
	// written lists the solutions that the newest checkpoint names.
	written []parts.ID
}

// Attach makes the journal write checkpoints, and go on from one, which is empty for a fresh run.
func (j *Journal) Attach(writer *Writer, saved Checkpoint) {
	*j = Journal{State: saved.State, writer: writer, replay: saved.Recent, known: idsOf(saved), written: idsOf(saved)}
	writer.SetInitial(saved.Initial)
	writer.SetState(saved.State)
}

// HasState reports whether there are flows to go back to.
func (j *Journal) HasState() bool { return j.State.Points != nil }

// SetInitial stores where an optimization started.
func (j *Journal) SetInitial(initial result.Snapshot) {
	if j.writer != nil {
		j.writer.SetInitial(initial)
	}
}

// Save makes a state the settled one, and drops the work that led to it.
func (j *Journal) Save(state State) error {
	j.State, j.Unsaved, j.recent, j.replay = state, false, Recent{}, Recent{}
	if j.writer != nil {
		j.writer.SetState(state)
	}
	return j.Write()
}

// Write replaces the checkpoint.
func (j *Journal) Write() error {
	if j.writer == nil {
		return nil
	}
	if err := j.writer.Write(j.recent); err != nil {
		return err
	}
	previous := j.written
	j.written = idsOf(Checkpoint{State: j.State, Recent: j.recent})
	return j.writer.removePartsBut(slices.Concat(j.needed(), previous))
}

func idsOf(c Checkpoint) (ids []parts.ID) {
	for _, s := range c.Solutions() {
		ids = append(ids, s.ID)
	}
	return ids
}

// needed lists the solutions that the run may still go back to.
func (j *Journal) needed() []parts.ID {
	partials := slices.Concat(j.recent.Partials, j.replay.Partials)
	return slices.AppendSeq(idsOf(Checkpoint{State: j.State, Recent: Recent{Partials: partials}}), maps.Values(j.held))
}

// Hold notes a point's newly saved solution.
func (j *Journal) Hold(point int, id parts.ID) {
	if j.held == nil {
		j.held = map[int]parts.ID{}
	}
	j.held[point], j.known = id, append(j.known, id)
}

// Forgotten returns, once each, the solutions that are no longer needed.
func (j *Journal) Forgotten() []parts.ID {
	needed, known := j.needed(), j.known
	j.known = needed
	return slices.DeleteFunc(known, func(id parts.ID) bool { return slices.Contains(needed, id) })
}

// Close returns all the solutions that the ranks may still keep.
func (j *Journal) Close() []parts.ID { return j.known }

// AddTrial checkpoints a design that was solved. The resumed run's later trials are then of another path.
func (j *Journal) AddTrial(trial Trial) error {
	if j.writer != nil {
		j.recent.Trials = append(j.recent.Trials, trial)
	}
	j.DropTrials()
	return j.Write()
}

// DropTrials forgets the trials that are still to be replayed.
func (j *Journal) DropTrials() { j.replay.Trials = nil }

// ReplayTrial returns the resumed run's next trial, if that was of the design x.
func (j *Journal) ReplayTrial(x []float64) (trial Trial, found bool) {
	if len(j.replay.Trials) == 0 || !slices.Equal(j.replay.Trials[0].X, x) {
		return trial, false
	}
	trial, j.replay.Trials = j.replay.Trials[0], j.replay.Trials[1:]
	j.recent.Trials = append(j.recent.Trials, trial)
	return trial, true
}

// AddPartial checkpoints a solve that is under way, in place of any earlier one at its point.
func (j *Journal) AddPartial(partial Partial) error {
	j.recent.Partials = slices.DeleteFunc(j.recent.Partials, func(old Partial) bool { return old.Point == partial.Point })
	j.recent.Partials, j.known = append(j.recent.Partials, partial), append(j.known, partial.Solution.ID)
	return j.Write()
}

// ReplayPartial returns, once, the solve that the resumed run left at a point, if that was on the mesh with a hash.
func (j *Journal) ReplayPartial(point int, hash func(of parts.Solution) uint32) (partial Partial, found bool) {
	at := slices.IndexFunc(j.replay.Partials, func(old Partial) bool { return old.Point == point && old.Mesh == hash(old.Solution) })
	if at < 0 {
		return partial, false
	}
	partial = j.replay.Partials[at]
	j.replay.Partials = slices.Delete(j.replay.Partials, at, at+1)
	return partial, true
}
