package evaluate

import (
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"slices"

	"camber/internal/casefile"
	"camber/internal/checkpoint"
	"camber/internal/dispatch"
	"camber/internal/flow"
	"camber/internal/hexforest"
	"camber/internal/parts"
	"camber/mesh"
)

// sameForces is far above the round-off of another processor or rank count.
const sameForces = 1e-7

// Misfit says how a checkpoint's meshes or flows differ from those that the case now gives.
type Misfit struct{ error }

// Store puts the accepted design and flows into a checkpoint's state.
func (e *Evaluator) Store(state *checkpoint.State) {
	state.X, state.Sampled = e.acceptedX, e.generated
	if e.sampled() != nil {
		state.Origin, state.Roots = e.origin.x, len(e.Points[0].roots().Elements)
	}
	for _, p := range e.Points {
		if e.sampled() == nil && !slices.Contains(state.Meshes, p.roots()) {
			state.Meshes = append(state.Meshes, p.roots())
		}
		accepted := Grid{Mesh: p.acceptedMesh, Reference: p.Reference, Split: p.Split}
		var leaves []hexforest.Leaf
		if p.Split != nil {
			leaves = p.Split.Leaves
		}
		state.Points = append(state.Points, checkpoint.Point{
			Mesh: max(slices.Index(state.Meshes, p.roots()), 0), Nodes: Grid{Mesh: accepted.FittedRoots(), Reference: p.roots()}.movedNodes(), Leaves: leaves,
			Orders: p.Orders, Forest: p.Forest, Solution: p.Solution, Errors: p.Errors,
			Forces: p.Accepted.Forces, Alpha: p.Accepted.Angle, ResidualDrop: p.Accepted.ResidualDrop, VortexLift: p.VortexLift,
			Damping: p.damping, Newton: p.Newton, Linear: p.Linear, Steps: p.FirstSteps, History: p.History,
		})
	}
}

// Restore returns to a stored design and flows, and loads them on the ranks.
func (e *Evaluator) Restore(state checkpoint.State) error {
	if len(state.X) != len(e.X) || len(state.Points) != len(e.Conditions) {
		return errors.New("the checkpoint does not fit the case's variables and points")
	}
	e.Points, e.generated = nil, state.Sampled
	if e.sampled() != nil {
		var err error
		state, err = e.resample(state)
		if err != nil {
			return err
		}
	}
	if err := e.Place(state.X); err != nil {
		return err
	}
	var fitted []*mesh.Mesh
	for i, saved := range state.Points {
		grid := Grid{Mesh: state.Meshes[saved.Mesh], Reference: state.Meshes[saved.Mesh], Orders: saved.Orders, Forest: saved.Forest}
		if saved.Forest.Quartered { // mortars are not stored
			grid.Reference.Mortars = saved.Forest.Mortars()
		}
		if saved.Nodes != nil {
			grid.Mesh = withNodes(grid.Reference, saved.Nodes)
		}
		fitted = append(fitted, grid.Mesh)
		if saved.Leaves != nil {
			forest, err := hexforest.New(grid.Reference, saved.Leaves)
			if err != nil {
				return err
			}
			grid = SplitGrid(forest, grid.Mesh.Nodes, saved.Orders)
		}
		e.Points = append(e.Points, &Point{
			Point: e.Conditions[i], Index: i, Grid: grid, Flow: Flow{saved.Forces, saved.Alpha, saved.ResidualDrop}, Solved: true, Solution: saved.Solution,
			VortexLift: saved.VortexLift, damping: saved.Damping, Newton: saved.Newton, Linear: saved.Linear, FirstSteps: saved.Steps, History: saved.History,
		})
	}
	if e.sampled() == nil {
		if err := e.Body.Resume(e.generated, fitted); err != nil {
			return Misfit{err}
		}
	}
	_, err := e.Do(func(p *Point) dispatch.Job {
		job := dispatch.Job{Load: e.load(p), Nodes: e.movedNodes(p), Save: true}
		job.Load.Solution = p.Solution
		return job
	})
	for i, p := range e.Points {
		p.Errors = state.Points[i].Errors
	}
	e.journal.Unsaved = false
	return err
}

// resample makes a sampled body's mesh again, for the design that it was made for, and returns the state with that mesh.
func (e *Evaluator) resample(state checkpoint.State) (checkpoint.State, error) {
	// Before format 3 the curved mesh was stored in place of its design. That only scales the residual and the artificial
	// viscosity, so a mesh that has moved is taken to be of the design 0, as the first one is.
	if state.Meshes != nil {
		state.Origin, state.Roots = state.X, len(state.Meshes[0].Elements)
		if state.Points[0].Nodes != nil {
			state.Origin = make([]float64, len(state.X))
		}
	}
	if err := e.Place(state.Origin); err != nil {
		return state, err
	}
	e.markOrigin()
	if err := e.Body.Resume(e.generated, nil); err != nil {
		return state, Misfit{err}
	}
	state.Meshes, state.Points = []*mesh.Mesh{e.sampled().Corners()}, slices.Clone(state.Points)
	if len(state.Meshes[0].Elements) != state.Roots {
		return state, Misfit{errors.New("its mesh does not fit the wing")}
	}
	for i := range state.Points {
		state.Points[i].Mesh, state.Points[i].Nodes = 0, nil
	}
	return state, nil
}

// CheckForces returns a Misfit if the restored flows no longer give their stored forces, as after a version that passed over a mesh's offset.
func (e *Evaluator) CheckForces() error {
	replies, err := e.DoAll(dispatch.Job{Forces: true})
	for i, reply := range replies {
		for entry, name := range []string{flow.Drag: casefile.CD, flow.Lift: casefile.CL, flow.Moment: casefile.CM} {
			stored, now := e.Points[i].Forces[entry], reply.Forces[entry]
			if math.Abs(now-stored) > sameForces*max(1, math.Abs(stored)) {
				return Misfit{fmt.Errorf("its flow had %s %.6g, and now has %.6g", name, stored, now)}
			}
		}
	}
	return err
}

// hash tells one point's grid from another, by its degrees and a sample of its nodes. It is for a partial solve with some solution.
func (e *Evaluator) hash(p *Point, of parts.Solution) uint32 {
	hash, nodes := crc32.NewIEEE(), p.Mesh.Nodes
	if wing := e.sampled(); wing != nil && of.ID == 0 { // which is from before format 3
		nodes = e.Curved(p).Nodes
	} else if wing != nil {
		nodes = wing.Control()
		fmt.Fprint(hash, len(p.Mesh.Elements), e.X)
	}
	fmt.Fprint(hash, len(nodes), p.Orders)
	for n := 0; n < len(nodes); n += 1 + len(nodes)/1000 {
		fmt.Fprint(hash, nodes[n])
	}
	return hash.Sum32()
}

// withPartial makes a point's job go on with the solve that the resumed run left on the same grid, if there is one.
func (e *Evaluator) withPartial(p *Point, job dispatch.Job) dispatch.Job {
	if !job.Solve {
		return job
	}
	if partial, found := e.journal.ReplayPartial(p.Index, func(of parts.Solution) uint32 { return e.hash(p, of) }); found {
		if job.Load == nil {
			job.Load, job.Nodes, job.Restore = e.load(p), e.movedNodes(p), false
		}
		job.Load.Solution, job.Load.CFL = partial.Solution, partial.CFL
		job.Load.Condition.Alpha, job.Load.Condition.Damping = partial.Alpha, partial.Damping
	}
	return job
}

// interrupt checkpoints the solves that a stop has cut short.
func (e *Evaluator) interrupt(replies []dispatch.Reply) (err error) {
	for i, reply := range replies {
		if reply.Partial.CFL > 0 && err == nil {
			err = observer{e}.Partial(i, reply.Partial)
		}
	}
	if err != nil {
		return err
	}
	return Interruption{e.ranks.StopCause()}
}
