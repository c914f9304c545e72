package flow

import (
	"camber/dg/physics"
	"camber/internal/hexforest"
	"camber/internal/sampled"
	"camber/mesh"
	"camber/mesh/element"
	"camber/precond"
)

// Condition is an operating point. Angles are in radians.
type Condition struct {
	// Model names the flow model, for [model.Named].
	Model       string
	Mach, Alpha float64
	// Reynolds is on the reference chord. An inviscid model ignores it.
	Reynolds float64
	// Temperature is the free stream's, in kelvin, or 0 for 300.
	Temperature float64
	// With Trim, the solve finds the angle of attack that gives the coefficient Lift, starting from Alpha.
	Trim bool
	Lift float64
	// VortexLift, if not zero, adds the point vortex of that lift coefficient to a subsonic far field in 2D.
	VortexLift float64
	// Damping counts the steps by which [Domain.Damping] has been turned up. At 0 it is off.
	Damping int
}

// Reference holds what makes forces into coefficients.
type Reference struct {
	Area, Chord float64
	Point       mesh.Point
	// Walls names the walls whose forces make the totals, or is nil for all.
	Walls []string
	// Root is where a half wing's plane of symmetry cuts the axis of its span. Outboard is 1 or -1, toward the tip, and 0 for other bodies.
	Root, Outboard float64
	// UpperHalf says that a plane mesh is that of a symmetric flow, which has no lift and no moment.
	UpperHalf bool
}

// Axes says how the stream lies in the mesh. At zero angles it runs along x.
type Axes struct {
	// Up is the axis that points up, or 0 for the mesh's last.
	Up int
	// AlphaOffset is added to every angle of attack. Sideslip turns the stream toward the remaining axis. Both are in radians.
	AlphaOffset, Sideslip float64
}

// Domain is a mesh with what varies over it.
type Domain struct {
	Mesh *mesh.Mesh
	// Recipe, if not nil, makes the curved elements from the control points Control. Mesh then has only their corners.
	// The chart is that of the recipe's own control points.
	Recipe  *sampled.Recipe
	Control []mesh.Point
	// Leaves, if not nil, says which part of which root each element is.
	Leaves []hexforest.Leaf
	// Orders, if not nil, gives each element's degree in place of the settings'.
	Orders []int
	// Chart, if not nil, gives each wall node coordinates that no design changes.
	// By default they are the node's place in Mesh.
	Chart []mesh.Point
	// Target, if not nil, samples the pressure that [Misfit] is measured from, in the coordinates of Chart.
	Target []TargetPoint
	// Damping, if not nil, gives each element's share of an artificial viscosity
	// that may steady the flow. That viscosity is raised step by step while a cold start fails.
	Damping []float64
	// LeastDamping, if not nil, gives the shares of a far weaker viscosity, which is on while that one is off.
	LeastDamping []float64
	// Ancestors, if not nil, gives each element's cell on ever coarser meshes, for geometric multigrid.
	Ancestors [][]int32
}

// Settings choose the discretization and its solver.
type Settings struct {
	// ContinuousAdjoint takes gradients from the adjoint's own differential equation. It is for the forces of a plane inviscid flow.
	ContinuousAdjoint bool
	// LocalSolves samples the errors of refined triangles by solving on them. All must be of one degree.
	LocalSolves bool
	// Order is the polynomial degree, unless the domain gives each element's.
	Order          int
	Family         element.Family
	Riemann        physics.Riemann
	Preconditioner precond.Settings
	// Iterations limits the Newton steps at each order; 0 for the default.
	Iterations int
	Reference  Reference
	Axes       Axes
	// Tracked names the walls that have coefficients of their own in [Forces], at most [MostWalls].
	Tracked []string
	// LeastCp asks for the entries of that name in [Forces], which are otherwise 0.
	LeastCp bool
	// Slip names the walls without friction.
	Slip []string
	// Planform and Aspect are the lifting area in the mesh and the aspect ratio,
	// 0 for an airfoil of unit chord. They only estimate the lift's slope.
	Planform, Aspect float64
	// FreeAir says that a plane mesh's far field stands for an unbounded flow, so that its distance is an error to estimate.
	FreeAir bool
	// Uncoupled leaves the error of a trimmed lift out of the estimates that drive adaptation.
	Uncoupled bool
	// Balanced gives each output that drives adaptation an equal share of the indicators, whatever its size.
	Balanced bool
	// Monitor, if not nil, is called on every rank after each Newton step.
	Monitor func(Step)
	// Halt, if not nil, is asked now and then whether to give up a solve. It is collective, and once true stays so.
	Halt func() bool
}
