package dispatch

import (
	"time"

	"camber/adapt"
	"camber/internal/flow"
)

// loadAll gives the points their new meshes and their starting solutions. The groups make their flows side by side.
// A kept solution may lie on any ranks, so all take part in fetching it.
func (d *Dispatcher) loadAll(replies []Reply, given instruction) (err error) {
	for point, job := range given.Jobs {
		if job.Load == nil || !d.isOwn(point) {
			continue
		}
		since := d.Now()
		d.flows[point] = nil // its memory can serve the new one
		d.flows[point], err = flow.New(d.group, job.Load.Domain, job.Load.Condition, d.monitored(point, given.Settings))
		if err != nil {
			return err
		}
		replies[point].Times.Load = d.lap(&since)
	}
	starts := make([]adapt.Solution, len(given.Jobs))
	for point, job := range given.Jobs {
		if job.Load != nil && job.Load.Solution.ID != 0 {
			starts[point] = d.fetch(job.Load.Solution, d.flows[point])
		}
	}
	for point, job := range given.Jobs {
		if job.Load == nil || job.Load.Solution.Count == 0 || !d.isOwn(point) {
			continue
		}
		since, f := d.Now(), d.flows[point]
		if job.Load.Solution.ID == 0 {
			starts[point] = f.Share(job.Load.Solution.Solution)
		}
		if err := f.Start(starts[point], job.Load.CFL); err != nil {
			return err
		}
		replies[point].Times.Load += d.lap(&since)
	}
	return nil
}

// monitored returns settings that report a point's Newton steps, and that halt its solves when a stop is due.
func (d *Dispatcher) monitored(point int, settings flow.Settings) flow.Settings {
	settings.Monitor = func(step flow.Step) {
		d.steps = append(d.steps, step)
		if d.observer != nil {
			d.observer.NewtonStep(point, step)
		}
		if due := d.observer != nil && d.Now().Sub(d.lastPartial) > PartialEvery; !d.group.All(!due) {
			if partial := d.partialOf(d.flows[point]); due { // which is collective
				d.failure = d.observer.Partial(point, partial)
			}
			d.lastPartial = d.Now()
		}
	}
	settings.Halt = func() bool {
		// The next step may take longer than the last.
		step := time.Since(d.lastAsked)
		d.lastAsked = time.Now()
		d.halted = d.halted || !d.group.All(!d.StopIsDue(2*step))
		return d.halted
	}
	return settings
}
