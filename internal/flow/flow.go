// Package flow solves one operating point on one mesh, across the ranks of a
// communicator: start-up, trimming, forces and their gradients.
//
// Rank 0 of the communicator, the leader, holds the whole mesh, or of a generated wing only its
// corners. Every function is collective, and fails on every rank or on none.
//
// The work has three paths, each of which starts in a file of its own:
//
//   - [Flow.Solve] (solve.go) runs Newton's method on a level, which is the problem at one polynomial
//     degree (level.go). A cold start goes up through the degrees, with remedies at hand (startup.go).
//     For a given lift, the angle of attack is one more unknown (trim.go).
//   - [Flow.Gradients] (gradient.go) solves one adjoint for each combination of the forces
//     (forces.go), and pulls it back to the mesh's nodes.
//   - [Flow.Estimate] (estimate.go) solves adjoints at one degree more (finespace.go), weights the residual
//     there with them, and adds the errors of shocks and wakes, which that residual misses (wake.go).
package flow

import (
	"runtime/debug"
	"slices"

	"camber/internal/model"
	"camber/mesh"
	"camber/parallel"
)

// Flow is an operating point with its mesh and state.
type Flow struct {
	comm      *parallel.Comm
	settings  Settings
	condition Condition // with the present alpha, Mach number and damping
	model     model.Model
	gas       model.Gas // the model at the present Mach number
	stream    []float64 // the free stream's state at the present alpha

	subdomain
	// distance is nil unless the model needs the wall distance.
	distance *distance
	// walls lists the boundaries that are walls, and roles holds every boundary's role.
	walls []int
	roles []role

	// level holds the state. It is nil until there is one.
	level *level
	saved savedState
	// last holds the forces as last found. The least Cp is linearized about those.
	last Forces
	// adjoints is nil until the first gradient.
	adjoints *adjoints
	// outputAdjoint is the adjoint of the first output of the last gradient or estimate, by owned element. It is nil if there was none.
	outputAdjoint [][]float64

	// warmCFLFactor multiplies the first CFL number of a warm start, if it is above 1.
	warmCFLFactor float64
	// lastCFL is the CFL number of the last Newton step. Unless resumedCFL is 0, the next solve starts with it.
	lastCFL, resumedCFL float64
	// remedies lists those used since TakeRemedies was last called.
	remedies []Remedy
}

type savedState struct {
	state []float64
	alpha float64
}

// New partitions the leader's mesh. Other ranks pass an empty domain.
func New(comm *parallel.Comm, whole Domain, c Condition, s Settings) (*Flow, error) {
	own, err := distribute(comm, whole, s, c.Damping > 0)
	if err != nil {
		return nil, err
	}
	if len(whole.Orders) > 0 {
		s.Order = slices.Max(whole.Orders)
	}
	s.Order = parallel.Broadcast(comm, s.Order)
	f := &Flow{comm: comm, settings: s, condition: c, model: model.Named(c.Model), subdomain: own}
	f.gas = f.gasWith(s.Riemann)
	f.stream = make([]float64, f.gas.Count())
	f.SetAlpha(c.Alpha)
	if f.model.NeedsWallDistance {
		f.distance = newDistance(comm, withoutSlip(f.block.Mesh, s.Slip))
	}
	for b, boundary := range f.block.Mesh.Boundaries {
		if boundary.Kind == mesh.Wall {
			f.walls = append(f.walls, b)
		}
		f.roles = append(f.roles, s.roleOf(boundary))
	}
	return f, nil
}

// Move moves the mesh to the leader's nodes, or control points if it has a recipe. It keeps the state.
func (f *Flow) Move(points []mesh.Point) {
	var nodes []mesh.Point
	nodes, f.control = f.ownNodes(points)
	copy(f.block.Mesh.Nodes, nodes)
	if f.distance != nil {
		f.distance.move(f.block.Mesh.Nodes)
	}
	if f.level != nil {
		f.level.UpdateGeometry()
	}
}

// ownNodes returns this rank's nodes, given the leader's points as for Move. With a recipe it returns those points too.
func (f *Flow) ownNodes(points []mesh.Point) (nodes, control []mesh.Point) {
	if f.curved == nil {
		return parallel.Scatter(f.comm, func(rank int) []mesh.Point { return pick(points, f.nodesOf[rank]) }), nil
	}
	control = parallel.Broadcast(f.comm, points)
	return f.curved.Nodes(control), control
}

// The memory of solvers for more than returnedLength unknowns is worth a collection of its own.
const returnedLength = 2e5

// DropSolvers frees the memory of the preconditioner and the Krylov spaces. The flow can then be sampled, and no longer solved.
// Much memory goes back to the system at once, since the collector would keep a tenth of the heap, in pieces too small for the next degree's arrays.
func (f *Flow) DropSolvers() {
	f.level, f.adjoints = f.level.withoutSolvers(), nil
	if len(f.level.unknowns) > returnedLength {
		debug.FreeOSMemory()
	}
}

// Save remembers the state and alpha.
func (f *Flow) Save() {
	f.saved = savedState{append(f.saved.state[:0], f.level.state()...), f.condition.Alpha}
}

// Restore returns to the state and alpha last saved, if any.
func (f *Flow) Restore() {
	if f.saved.state != nil {
		copy(f.level.state(), f.saved.state)
		f.SetAlpha(f.saved.alpha)
	}
}
