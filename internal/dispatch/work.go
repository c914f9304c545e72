package dispatch

import (
	"errors"
	"slices"
	"time"

	"camber/internal/flow"
)

// work does one point's job on this rank's group.
func (d *Dispatcher) work(reply *Reply, point int, job Job) (err error) {
	times, since := &reply.Times, d.Now()
	d.lastAsked, d.lastPartial = time.Now(), since
	defer func() { reply.Halted = d.halted }()
	f := d.flows[point]
	defer func() { reply.Remedies = f.TakeRemedies() }()
	if job.DropSolvers {
		f.DropSolvers()
	}
	if job.Restore {
		f.Restore()
	}
	if len(job.Nodes) > 0 {
		f.Move(job.Nodes)
		times.Move = d.lap(&since)
	}
	if job.SetAlpha {
		f.SetAlpha(job.Alpha)
	}
	if job.Mach > 0 && job.Mach != f.Mach() {
		f.SetMach(job.Mach)
	}
	if job.Solve {
		d.steps = nil
		reply.Outcome, err = f.Solve(job.Tolerance, job.Iterations)
		if err != nil {
			return err
		}
		reply.Steps, reply.Forces, reply.Failure = d.steps, f.Forces(), reply.Outcome.Failure
		times.Solve = d.lap(&since)
		if d.halted {
			reply.Partial = d.partialOf(f)
		}
	}
	reply.Alpha = f.Alpha()
	if job.Forces {
		reply.Forces = f.Forces()
	}
	if job.Wall {
		reply.Wall = f.Wall(job.Paint)
	}
	if job.Picture || job.Volume {
		reply.Picture = f.Picture(job.Volume)
	}
	times.Output = d.lap(&since)
	if reply.Failure != "" {
		return nil
	}
	if err := d.solveAdjoints(reply, f, job); err != nil {
		reply.Failure = err.Error()
	} else if job.Save {
		since = d.Now()
		f.Save()
		reply.Solution = d.solutionOf(f)
		times.Output += d.lap(&since)
	}
	return nil
}

func (d *Dispatcher) partialOf(f *flow.Flow) flow.Partial {
	partial := f.Partial()
	partial.Solution = d.solutionOf(f)
	return partial
}

// solveAdjoints finds the gradients and error estimates that a job asks for.
func (d *Dispatcher) solveAdjoints(reply *Reply, f *flow.Flow, job Job) (err error) {
	since, split := d.Now(), len(job.Gradients)
	if split+len(job.Estimates) == 0 {
		return nil
	}
	combinations, finite := f.Weights(slices.Concat(job.Gradients, job.Estimates))
	if !finite {
		return errors.New("an output's formula has no finite value or derivative at these forces")
	}
	if split > 0 {
		reply.Gradients, err = f.Gradients(combinations[:split], job.AdjointTolerance, job.ByMach)
		reply.Times.Gradients = d.lap(&since)
	}
	if len(job.Estimates) > 0 && err == nil {
		reply.Errors, err = f.Estimate(combinations[split:], job.Driving)
		reply.Times.Estimates = d.lap(&since)
	}
	return err
}

func (d *Dispatcher) lap(since *time.Time) time.Duration {
	start := *since
	*since = d.Now()
	return since.Sub(start)
}
