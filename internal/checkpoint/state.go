// Package checkpoint keeps a run's state in its output folder, so that it can go
// on later with any number of ranks. The file is described in docs/files.md.
//
// The exported types here are those in use, and may change freely. The file holds the
// types of stored_*.go, in Go's gob encoding, which matches their fields by name.
// So within a format a stored field is never renamed, removed or given another
// meaning. To store a new field, add it to the stored type and to that type's link
// method. It is zero in earlier checkpoints.
package checkpoint

import (
	"camber/internal/casefile"
	"camber/internal/flow"
	"camber/internal/hexforest"
	"camber/internal/multimesh"
	"camber/internal/parts"
	"camber/internal/result"
	"camber/mesh"
	"camber/opt/fidelity"
)

// Checkpoint is the last settled state of a run, with the work done since.
type Checkpoint struct {
	Command string
	Case    casefile.Identity
	// Initial is where an optimization started, for its report.
	Initial result.Snapshot
	// State has no points until the first flows are solved.
	State State
	Recent
}

// Recent is the work since the state, which the run takes up as it comes to it again.
type Recent struct {
	Trials   []Trial
	Partials []Partial
}

// State is a run between two of its tasks.
type State struct {
	Progress fidelity.State
	// X is the design, and Sampled the size that was last asked of the mesh generator.
	X       []float64
	Sampled int
	Meshes  []*mesh.Mesh
	Points  []Point
	// A generated wing has no Meshes. Its mesh was made for the design Origin, and has Roots elements before any is split.
	Origin []float64
	Roots  int

	// Optimizer is empty before the first design. Bounds has one for each of its constraints.
	Optimizer []byte
	Bounds    []float64
	Designs   []result.DesignStep
	Records   []Record

	// PolarPoints holds the finished points of a polar. PolarLoaded indexes the one whose flow is in Points.
	PolarPoints []PolarPoint
	PolarLoaded int

	Notices  []string
	Seconds  float64
	Phases   map[string]float64
	Remedies map[string]int
}

// Record is a feasible design that was better than all before it.
type Record struct {
	Iteration int
	Objective float64
	X         []float64
}

// PolarPoint is a finished point of a polar.
type PolarPoint struct {
	Point    result.Point
	Surfaces []result.Surface
}

// Point is an operating point with its solved flow.
type Point struct {
	// Mesh indexes the reference mesh. Nodes, unless empty, are its nodes at the design.
	Mesh  int
	Nodes []mesh.Point
	// Leaves, unless empty, split that mesh's elements. The degrees and the solution are then theirs.
	Leaves   []hexforest.Leaf
	Orders   []int
	Forest   multimesh.Forest
	Solution parts.Solution
	Errors   flow.Errors

	Forces                          flow.Forces
	Alpha, VortexLift, ResidualDrop float64
	Damping, Newton, Linear         int
	Steps                           []result.NewtonStep
	History                         []result.AdaptStep
}

// Trial is a design that the optimizer has tried.
type Trial struct {
	X, Constraints []float64
	Objective      float64
	// Failure is empty unless the design could not be evaluated.
	Failure string
}

// Partial is a solve under way at a point, on the mesh with a hash.
type Partial struct {
	flow.Partial
	Point int
	Mesh  uint32
}

// Solutions lists those of the state and of the recent work.
func (c Checkpoint) Solutions() (solutions []parts.Solution) {
	for _, p := range c.State.Points {
		solutions = append(solutions, p.Solution)
	}
	for _, p := range c.Partials {
		solutions = append(solutions, p.Solution)
	}
	return solutions
}
