// Package dispatch lets rank 0 drive the flows of several operating points. The
// points run side by side on groups of ranks that are sized by their cost.
package dispatch

import (
	"cmp"
	"fmt"
	"time"

	"camber/internal/flow"
	"camber/internal/parts"
	"camber/internal/sampled"
	"camber/parallel"
)

// instruction is what rank 0 tells every rank. Meshes and states go to the groups' leaders alone.
// It has jobs, or else one of the fields before those.
type instruction struct {
	Dismissed, Usage bool
	// NewCommand lifts an earlier halt. TimeLeft is then the command's, or 0 without a deadline.
	NewCommand bool
	TimeLeft   time.Duration
	Storage    *storage
	Deposit    *deposit
	Inspection *inspection
	// Volume is the point whose field is to be written.
	Volume *int

	Settings flow.Settings
	Schedule *schedule // nil if unchanged
	Jobs     []Job
	// Dropped lists the solutions that are no longer needed.
	Dropped []parts.ID
}

// Observer follows the solves of rank 0's own group as they run.
type Observer interface {
	NewtonStep(point int, step flow.Step)
	// Partial is given a long solve once in each [PartialEvery], to checkpoint it. An error halts the solve.
	Partial(point int, partial flow.Partial) error
}

// PartialEvery is how often an Observer is given a solve that is under way.
const PartialEvery = time.Minute

// Dispatcher is one rank's part in the work. Only rank 0 calls its methods.
type Dispatcher struct {
	// Simulated says that Now is a virtual clock.
	Simulated bool

	world, group *parallel.Comm
	schedule     schedule
	// groups holds this rank's group in each division of the ranks so far, since MPI has room for only so many.
	groups map[string]*parallel.Comm
	flows  map[int]*flow.Flow
	keeper
	// dropped goes out with the next jobs.
	dropped []parts.ID
	// inspector is of the recipe last inspected, which only rank 0 remembers.
	inspector *sampled.Inspector
	inspected *sampled.Recipe
	// steps are the Newton steps of the present solve.
	steps    []flow.Step
	observer Observer // nil on other ranks
	failure  error    // the observer's

	stop     *Stop
	deadline time.Time // zero for none
	halted   bool
	// lastAsked is when a stop was last considered, and lastPartial when the observer last got a partial solve.
	lastAsked, lastPartial time.Time
}

// Run calls lead on rank 0, while the other ranks serve its jobs. It is collective.
// An error means that the ranks are out of step, and all must be ended.
func Run(world *parallel.Comm, stop *Stop, lead func(*Dispatcher) error) error {
	d := &Dispatcher{world: world, stop: stop, groups: map[string]*parallel.Comm{}, keeper: keeper{kept: map[parts.ID][]parts.Element{}}}
	if world.Rank() == 0 {
		if err := lead(d); err != nil {
			return err
		}
		parallel.Broadcast(world, instruction{Dismissed: true})
		return nil
	}
	for {
		switch next := parallel.Broadcast(world, instruction{}); {
		case next.Dismissed:
			return nil
		case next.Usage:
			d.gatherUsage()
		case next.NewCommand:
			d.reset(next.TimeLeft)
		case next.Storage != nil:
			d.useStorage(*next.Storage)
		case next.Deposit != nil:
			d.takeDeposit(*next.Deposit)
		case next.Inspection != nil:
			d.inspect(*next.Inspection)
		case next.Volume != nil:
			d.writeVolume(*next.Volume, nil) // only rank 0 can fail
		default:
			if _, err := d.carryOut(next, nil); err != nil {
				return err
			}
		}
	}
}

// Ranks returns the number of ranks.
func (d *Dispatcher) Ranks() int { return d.world.Size() }

// Now returns the time on rank 0's clock.
func (d *Dispatcher) Now() time.Time { return d.world.Now() }

// Do carries out one job for each point. The settings apply to the meshes that the jobs load.
func (d *Dispatcher) Do(jobs []Job, settings flow.Settings, observer Observer) ([]Reply, error) {
	d.observer = observer
	next := instruction{Settings: settings, Dropped: d.dropped}
	d.dropped = nil
	var costs []float64
	for _, job := range jobs {
		if job.Load != nil {
			costs = append(costs, float64(len(job.Load.Domain.Mesh.Elements)))
			job.Load = &Load{Condition: job.Load.Condition, CFL: job.Load.CFL, Solution: job.Load.Solution}
			job.Load.Solution.Blocks, job.Load.Solution.Records = nil, nil
		}
		job.Nodes = job.Nodes[:min(1, len(job.Nodes))] // one node tells the other ranks that the mesh moves
		job.Paint = job.Paint[:min(1, len(job.Paint))]
		next.Jobs = append(next.Jobs, job)
	}
	if len(costs) == len(jobs) {
		next.Schedule = new(plan(costs, d.world.Size()))
	}
	replies, err := d.carryOut(parallel.Broadcast(d.world, next), jobs)
	return replies, cmp.Or(err, d.failure)
}

// carryOut runs this rank's share of an instruction. Rank 0 passes the whole jobs, and gets the replies.
func (d *Dispatcher) carryOut(given instruction, whole []Job) ([]Reply, error) {
	rank := d.world.Rank()
	for _, id := range given.Dropped {
		delete(d.kept, id)
	}
	if given.Schedule != nil {
		d.follow(*given.Schedule)
	}
	for point := range given.Jobs {
		switch leader := d.schedule.leader(point); {
		case rank == 0 && leader == 0:
			given.Jobs[point] = whole[point]
		case rank == 0:
			parallel.Send(d.world, leader, whole[point])
		case rank == leader:
			given.Jobs[point] = parallel.Receive[Job](d.world, 0)
		}
	}
	d.world.Flush() // or the other groups would start only when rank 0 next communicates
	replies := make([]Reply, len(given.Jobs))
	if err := d.loadAll(replies, given); err != nil {
		return nil, err
	}
	for point, job := range given.Jobs {
		if d.isOwn(point) {
			if err := d.work(&replies[point], point, job); err != nil {
				return nil, err
			}
		}
	}
	for point := range replies {
		switch leader := d.schedule.leader(point); {
		case rank == 0 && leader != 0:
			replies[point] = parallel.Receive[Reply](d.world, leader)
		case rank != 0 && rank == leader:
			parallel.Send(d.world, 0, replies[point])
		}
	}
	return replies, nil
}

// follow forms the groups of a new schedule, which have no flows.
func (d *Dispatcher) follow(s schedule) {
	division := fmt.Sprint(s.OfRank)
	if d.groups[division] == nil {
		d.groups[division] = d.world.Split(s.OfRank[d.world.Rank()])
	}
	d.schedule, d.group, d.flows = s, d.groups[division], map[int]*flow.Flow{}
}

// isOwn reports whether a point is of this rank's group.
func (d *Dispatcher) isOwn(point int) bool {
	return d.schedule.OfPoint[point] == d.schedule.OfRank[d.world.Rank()]
}
