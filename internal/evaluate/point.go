package evaluate

import (
	"slices"
	"time"

	"camber/internal/casefile"
	"camber/internal/dispatch"
	"camber/internal/flow"
	"camber/internal/hexforest"
	"camber/internal/multimesh"
	"camber/internal/parts"
	"camber/internal/result"
	"camber/mesh"
)

// Grid is the discretization of one point.
type Grid struct {
	// Mesh fits the present design. It is deformed from Reference, which has the same elements.
	Mesh, Reference *mesh.Mesh
	Orders          []int            // nil while all elements have the case's degree
	Forest          multimesh.Forest // empty unless Reference is the union of its trees
	// Split is nil unless Reference is the mesh of its leaves. The body knows only the roots.
	Split *hexforest.Forest
}

// SplitGrid returns the grid of a forest's leaves, given the nodes of its roots at the present design.
func SplitGrid(forest *hexforest.Forest, rootNodes []mesh.Point, orders []int) Grid {
	g := Grid{Reference: forest.Mesh(), Orders: orders, Split: forest}
	g.Mesh = g.Reference
	if !slices.Equal(rootNodes, forest.Roots.Nodes) {
		g.Mesh = withNodes(g.Reference, forest.Nodes(rootNodes))
	}
	return g
}

func withNodes(m *mesh.Mesh, nodes []mesh.Point) *mesh.Mesh {
	moved := *m
	moved.Nodes = nodes
	return &moved
}

// roots returns the reference mesh that the body knows.
func (g Grid) roots() *mesh.Mesh {
	if g.Split == nil {
		return g.Reference
	}
	return g.Split.Roots
}

// FittedRoots returns the mesh at the present design, without any splitting. It is conforming.
func (g Grid) FittedRoots() *mesh.Mesh {
	switch {
	case g.Split == nil:
		return g.Mesh
	case g.Mesh == g.Reference:
		return g.Split.Roots
	}
	return withNodes(g.Split.Roots, g.Mesh.Nodes[:len(g.Split.Roots.Nodes)])
}

// follow fits the mesh to moved roots.
func (g *Grid) follow(fittedRoots *mesh.Mesh) {
	switch {
	case g.Split == nil:
		g.Mesh = fittedRoots
	case fittedRoots == g.Split.Roots:
		g.Mesh = g.Reference
	default:
		g.Mesh = withNodes(g.Reference, g.Split.Nodes(fittedRoots.Nodes))
	}
}

// movedNodes returns the mesh's nodes, or nil if they are the reference's.
func (g Grid) movedNodes() []mesh.Point {
	if g.Mesh == g.Reference {
		return nil
	}
	return g.Mesh.Nodes
}

// Degrees returns the degree of each element.
func (g Grid) Degrees(s flow.Settings) []int {
	if g.Orders != nil {
		return g.Orders
	}
	return slices.Repeat([]int{s.Order}, len(g.Mesh.Elements))
}

// CountDegrees returns how many elements have each degree, or nil if all have the case's.
func (g Grid) CountDegrees() (counts []int) {
	if g.Orders != nil {
		counts = make([]int, slices.Max(g.Orders)+1)
	}
	for _, order := range g.Orders {
		counts[order]++
	}
	return counts
}

// DOF counts the basis functions.
func (g Grid) DOF(s flow.Settings) (dof int) {
	for e, order := range g.Degrees(s) {
		dof += s.Family.Count(g.Mesh.Elements[e].Shape, order)
	}
	return dof
}

// Point is rank 0's record of an operating point.
type Point struct {
	casefile.Point
	Index int
	Grid
	// Flow is that of the last solve. Accepted is the one last saved, on acceptedMesh: it starts each warm solve, and checkpoints hold it.
	Flow
	Accepted     Flow
	acceptedMesh *mesh.Mesh
	Solved       bool

	// VortexLift is the lift of the far field's vortex, and damping counts the steps of added viscosity. See flow.Condition.
	VortexLift float64
	damping    int
	// FirstSteps are the Newton steps of the first solve. Newton and Linear count the iterations of all solves.
	FirstSteps     []result.NewtonStep
	Newton, Linear int

	Solution parts.Solution // as last saved
	Errors   flow.Errors    // empty unless estimated on this mesh and design
	History  []result.AdaptStep
	// Sensitivity is nil until it is found for the output files. It is as dispatch.Job.Paint.
	Sensitivity []mesh.Point
}

// Flow sums up a solve. Angle is that of attack, in radians.
type Flow struct {
	Forces              flow.Forces
	Angle, ResidualDrop float64
}

// absorb takes in the reply to a job. The run's clock counts from started.
func (p *Point) absorb(job dispatch.Job, reply dispatch.Reply, started time.Time) {
	p.Angle = reply.Alpha
	if job.Load != nil {
		p.Sensitivity = nil
	}
	if job.Solve {
		p.Solved, p.Forces, p.ResidualDrop, p.damping = true, reply.Forces, reply.Outcome.ResidualDrop, reply.Outcome.Damping
		p.Newton += reply.Outcome.Iterations
		p.Linear += reply.Outcome.LinearIterations
		for i := 0; i < len(reply.Steps) && len(p.FirstSteps) == i; i++ {
			step := reply.Steps[i]
			p.FirstSteps = append(p.FirstSteps, result.NewtonStep{
				Iteration: i + 1, Order: step.Order, Residual: step.Residual, CFL: step.CFL, LinearIterations: step.LinearIterations,
				CL: step.Forces[flow.Lift], CD: step.Forces[flow.Drag], Seconds: step.At.Sub(started).Seconds(),
			})
		}
	}
	if job.Save && reply.Failure == "" {
		p.Accepted, p.acceptedMesh, p.Solution = p.Flow, p.Mesh, reply.Solution
	}
	if len(job.Estimates) > 0 || job.Load != nil {
		p.Errors = reply.Errors
	}
}
