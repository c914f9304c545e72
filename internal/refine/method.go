// Package refine adapts the meshes to their error estimates. A [Method] turns one point's estimates into its
// next grid. An [Adapter] shares the cost among the points, and solves on the new grids.
package refine

import (
	"camber/adapt"
	"camber/internal/evaluate"
	"camber/internal/parts"
)

// Method is one way to adapt.
type Method interface {
	// Next returns a point's next grid, of about a cost in elements, from the errors estimated on its present grid.
	// The grid has no mesh if the method would change nothing.
	Next(p *evaluate.Point, cost float64) (evaluate.Grid, error)
	// Transfer carries a point's solution to a grid from Next.
	Transfer(to evaluate.Grid, from *evaluate.Point) (parts.Solution, error)
	Traits() Traits
}

// Traits are what the loops of adaptation must know of a method.
type Traits struct {
	// Remeshes says that the elements change, so that another mesh of like cost may cure a failed solve.
	Remeshes bool
	// OnlyRefines says that the cost falls nowhere, so that a second adaptation at one cost would change nothing.
	OnlyRefines bool
	// Cycles is how often a mesh is adapted at one cost.
	Cycles int
	// Stride is the largest factor by which one adaptation may raise the cost, and Growth the same on the way to a tolerance.
	Stride, Growth float64
	// Rate, if not 0, is the power of the cost by which the error falls, in place of [adapt.Rate].
	Rate float64
	// Persistence is as in fidelity.Settings. A coarse mesh that is not tailored to one design has a high one.
	Persistence float64
	// MostDOF bounds a point's grid.
	MostDOF int
}

// ofTriangles gives the methods that remesh their Transfer.
type ofTriangles struct{}

func (ofTriangles) Transfer(to evaluate.Grid, from *evaluate.Point) (parts.Solution, error) {
	moved, err := adapt.Transfer(to.Mesh, from.Mesh, from.Solution.Solution)
	return parts.Solution{Solution: moved}, err
}

// A mesh needs several cycles to find the flow's features, so toward a tolerance it grows slowly, between these factors.
const leastGrowth, mostGrowth = 1.12, 1.3

// mostTriangleDOF keeps a mesh of triangles to about 10 GB at degree 2.
const mostTriangleDOF = 300_000
