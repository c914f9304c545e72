// Package flow solves one operating point on one mesh, across the ranks of a
// communicator: start-up, trimming, forces and their gradients.
//
// Rank 0 of the communicator, the leader, holds the whole mesh. Every function
// is collective, and fails on every rank or on none.
package flow

import (
	"math"

	"camber/dg"
	"camber/dg/physics"
	"camber/mesh"
	"camber/parallel"
	"camber/partition"
	"camber/precond"
)

// Condition is an operating point. Angles are in radians.
type Condition struct {
	Mach, Alpha float64
	// With Trim, alpha is found that gives Lift.
	Trim bool
	Lift float64
	// VortexLift, if not zero, adds the point vortex of that lift coefficient to a subsonic far field in 2D.
	VortexLift float64
}

// Reference holds what makes forces into coefficients.
type Reference struct {
	Area, Chord float64
	Point       mesh.Point
}

// Settings choose the discretization and its solver.
type Settings struct {
	Order          int
	Riemann        physics.Riemann
	Preconditioner precond.Settings
	// Iterations limits the Newton steps at each order; 0 for the default.
	Iterations int
	Reference  Reference
	// Monitor, if not nil, is called on every rank after each Newton step.
	Monitor func(Step)
}

// Flow is an operating point with its mesh and state.
type Flow struct {
	comm      *parallel.Comm
	settings  Settings
	condition Condition // with the present alpha
	euler     physics.Euler

	block *partition.Block
	// nodesOf and elementsOf list, on the leader, each rank's nodes and owned elements.
	nodesOf, elementsOf     [][]int32
	nodeCount, elementCount int
	walls                   []int

	stream []float64 // the free stream at the present alpha
	// level is nil until there is a state.
	level    *level
	saved    savedState
	adjoints *adjoints
}

type savedState struct {
	state []float64
	alpha float64
}

// New partitions the leader's mesh. Other ranks pass nil.
func New(comm *parallel.Comm, whole *mesh.Mesh, c Condition, s Settings) (*Flow, error) {
	block, err := partition.Distribute(comm, whole)
	if err != nil {
		return nil, err
	}
	f := &Flow{
		comm: comm, settings: s, condition: c, block: block,
		euler:   physics.Euler{Dim: block.Mesh.Dim, Mach: c.Mach, Riemann: s.Riemann},
		nodesOf: parallel.Gather(comm, block.Nodes), elementsOf: parallel.Gather(comm, block.Elements[:block.Owned]),
		stream: make([]float64, block.Mesh.Dim+2),
	}
	if comm.Rank() == 0 {
		f.nodeCount, f.elementCount = len(whole.Nodes), len(whole.Elements)
	}
	for b, boundary := range block.Mesh.Boundaries {
		if boundary.Kind == mesh.Wall {
			f.walls = append(f.walls, b)
		}
	}
	f.SetAlpha(c.Alpha)
	return f, nil
}

// Alpha returns the present angle of attack.
func (f *Flow) Alpha() float64 { return f.condition.Alpha }

// SetAlpha changes the angle of attack. A trimmed point starts from it.
func (f *Flow) SetAlpha(alpha float64) {
	f.condition.Alpha = alpha
	drag, _ := f.windAxes()
	f.euler.FreeStream(f.stream, drag)
}

// windAxes returns the directions of drag and lift. The last axis of the mesh points up.
func (f *Flow) windAxes() (drag, lift mesh.Point) {
	sin, cos := math.Sincos(f.condition.Alpha)
	up := f.euler.Dim - 1
	drag[0], drag[up], lift[0], lift[up] = cos, sin, -sin, cos
	return drag, lift
}

// Move moves the mesh to the leader's nodes, and keeps the state.
func (f *Flow) Move(nodes []mesh.Point) {
	copy(f.block.Mesh.Nodes, parallel.Scatter(f.comm, func(rank int) []mesh.Point { return pick(nodes, f.nodesOf[rank]) }))
	if f.level != nil {
		f.level.UpdateGeometry()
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

func (f *Flow) discretization(order int, euler physics.Euler) dg.Settings {
	s := dg.Settings{Equations: euler.Equations(), Order: order}
	for _, boundary := range f.block.Mesh.Boundaries {
		condition := dg.Condition{Flux: f.euler.Wall()}
		if boundary.Kind == mesh.Farfield {
			condition = dg.Condition{Flux: f.euler.Farfield(), Outer: f.farfield()}
		}
		s.Conditions = append(s.Conditions, condition)
	}
	return s
}
