package result

import (
	"io"

	"camber/mesh/element"
)

// Run is everything that a run leaves behind. Any part may be empty.
type Run struct {
	Result Result
	// Title names the run in the report; Case is the case as it ran, in TOML.
	Title, Case string
	// Redesigned says that the shape is not the case's own, and is to be written.
	Redesigned bool
	// AdjointOf is the output whose adjoint the fields have, if any.
	AdjointOf string
	// ReferenceArea is a wing's reference area, for both halves. It is 0 for a shape without tips, which has no span efficiency.
	ReferenceArea float64
	// TunnelCells counts the last cells of each flow's Wall, which are not on the reference's walls. The report leaves them out.
	TunnelCells int
	// Taps holds the pressures that were measured at the first operating point, if the case names any.
	Taps []Taps
	// Final is the shape and flow that Result describes. Initial is where an
	// optimization started, and is empty otherwise.
	Initial, Final Snapshot
	// InitialSections and Sections are those that an optimization changed, before and after.
	InitialSections, Sections []Section
	// Volumes writes the field of each final flow in space, which only the ranks hold. An entry may be nil.
	Volumes []func(io.Writer) error
	// Newton lists the Newton steps of each operating point.
	Newton [][]NewtonStep
	// Design starts with the initial shape, as iteration 0.
	Design []DesignStep
}

// Snapshot is one shape with the flows around it.
type Snapshot struct {
	// Outlines holds a closed polyline for each body.
	Outlines [][]element.Point
	// Wing is nil for airfoils.
	Wing *WingShape
	// Flows has an entry for each operating point.
	Flows []Flow
}

// WingShape samples the two surfaces of a half wing, by [span][chord]: root to
// tip, and leading to trailing edge.
type WingShape struct {
	Upper, Lower [][]element.Point
	// Cap is how far a round tip reaches beyond the last section.
	Cap float64
}

// Flow is the solution at one operating point.
type Flow struct {
	Viscous bool
	// HasSensitivity says that the samples and the Wall have that of the run's AdjointOf.
	HasSensitivity bool
	Surfaces       []Surface
	// Field is nil in space. It may have no arrays, and then shows a mesh alone. The report draws
	// the arrays named "mach" and "adjoint".
	Field *Field
	// Wall is a wing's surface, as quadrilaterals in space, with the arrays "cp"
	// and "mach" or with none. Viscous flow adds "friction" and "cf".
	Wall *Field
}

// Surface samples the flow along one wall.
type Surface struct {
	Boundary string
	// Samples are in order along an airfoil, and in no useful order on a wing.
	Samples []Sample
}

// Sample is the flow at one point of a wall.
type Sample struct {
	X, Y, Z, Cp, Mach float64
	// Origin is the place on the undeformed shape.
	Origin element.Point
	// Cf is positive where the friction points downstream. YPlus is the first element's height in wall units.
	Cf, YPlus float64
	// Sensitivity is an output's change for each unit of area, and of distance that the wall moves into the fluid.
	Sensitivity float64
}

// NewtonStep is one step of a flow solve. Seconds count from the start of the run.
type NewtonStep struct {
	Iteration, Order int
	// Residual is relative to the free stream's.
	Residual, CFL    float64
	LinearIterations int
	CL, CD, Seconds  float64
}

// DesignStep is one accepted design. Seconds count from the start of the run.
type DesignStep struct {
	Iteration, Evaluations int
	Objective              float64
	// ObjectiveError and its ErrorBar are nil where there is no estimate.
	ObjectiveError, ErrorBar *float64
	// Violation is the largest violation of any constraint.
	Violation float64
	DOF       int
	Seconds   float64
}
