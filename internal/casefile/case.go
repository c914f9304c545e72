// Package casefile reads a case from a TOML file and command-line overrides,
// checks it, and fills in its defaults. The keys are described in
// docs/case-file.md.
//
// The file and the overrides are first flattened into entries that remember
// where they were written. One table of keys then reads, checks and prints them.
package casefile

import (
	"cmp"
	"fmt"

	"camber/internal/model"
	"camber/mesh/read"
)

// Case is a valid case with its defaults applied. Keywords are in lower case.
type Case struct {
	// AsReleased reads the geometry as the first release did, for its checkpoints: a Plot3D grid's cells stay apart, and a winglet's sections upright.
	AsReleased bool

	// Path and Source are the case file's name and text; empty without one.
	Path, Source string
	Overrides    []string

	Geometry Geometry
	// Sections make a half wing, root first: none, or at least two with y increasing.
	Sections []Section
	// Tip closes a wing of Sections: Sharp or Round. Empty stands for Sharp.
	Tip string
	// Bodies are airfoils in their places. With any, there is no Geometry.Airfoil.
	Bodies []Body
	Mesh   Mesh
	// Boundaries lists the entries of [boundary].
	Boundaries []Boundary
	Reference  Reference
	// Points has at least one entry, with [flow] merged into each.
	Points []Point
	Solver Solver
	Adapt  Adapt
	Design Design

	// Origins maps each key that was given to where it was given. See Where.
	Origins map[string]string
}

// Where says where a key was given, as "file:line" or "--set KEY=VALUE". A
// point's keys are named as in "point.1.mach", also if they came from [flow].
// For a key left at its default, it names the case as a whole.
func (c *Case) Where(key string) string {
	return cmp.Or(c.Origins[key], c.Path, "command line")
}

// Geometry is the [geometry] table.
type Geometry struct {
	// Plate is the flat plate, in place of an airfoil. Blunt keeps an airfoil's open trailing edge.
	Plate, Blunt bool
	// InPlace leaves a file's coordinates as they are.
	InPlace bool
	// Airfoil is ready for shape.Load: a name, or a path that opens from the
	// working directory.
	// It is empty for a wing, whose sections each have theirs.
	Airfoil string
	// Wing is the path of a saved wing. With it there are no Sections.
	Wing string
}

// Section is one [[wing.section]]. X, Y and Z place its leading edge.
type Section struct {
	Airfoil string // a name or a path, ready for shape.Load
	X, Y, Z float64
	Chord   float64
	Twist   float64 // in degrees, nose up
}

// Body is one [[body]]. X and Y place its leading edge.
type Body struct {
	Name, Airfoil string
	X, Y, Chord   float64
	Angle         float64 // in degrees, nose up
	Variables     int     // negative to use design.variables
	InPlace       bool    // keeps the file's coordinates as they are
}

// IsWing reports whether the case is in three dimensions.
func (c *Case) IsWing() bool {
	return c.Geometry.Wing != "" || len(c.Sections) > 0 || c.Mesh.Given != nil && c.Mesh.Given.Dim == 3
}

// Mesh is the [mesh] table.
type Mesh struct {
	File string
	// Given is the mesh in File, with the kinds of its boundaries set.
	Given       *read.Mesh
	Elements    int     // 0 for the generator's default
	Subdivide   int     // the straight pieces along each edge that the mesh command also writes; 0 for none
	Farfield    float64 // in chords, or root chords; 0 for a wing's default
	Generator   string  // empty for a wing
	Deformation string  // InverseDistance or Elasticity
	Up          string  // the upward axis of a 3D mesh file: "y", "z", or empty to infer it
	// Slip names the walls of Given that have no friction.
	Slip []string
	// Join is how many of a structured grid's cells make an element's edge; 0 for the solver's degree.
	Join int
	// CGNS says that the results are written in that format too.
	CGNS bool
}

// Reference is the [reference] table.
type Reference struct {
	// For a wing, Area and Chord are 0 where they are left to its planform, as
	// Point is without HasPoint.
	Area, Chord float64
	Point       [3]float64
	HasPoint    bool
	// Walls names the walls whose forces make the totals; nil for the bodies.
	Walls []string
	// Pressures is the path of those that were measured.
	Pressures string
}

// These bound a point's Mach number, and its angle of attack in degrees.
const LeastMach, MostMach, MostAlpha = 0.001, 10.0, 90.0

// Point is one operating point.
type Point struct {
	Model string
	Mach  float64
	// Reynolds is on the reference chord. Inviscid flow ignores it.
	Reynolds float64
	// Temperature is the free stream's, in kelvin, or 0 for 300.
	Temperature float64
	Alpha       float64 // in degrees; 0 if Trim is set
	// Trim says that the solver must find the alpha that gives the lift CL.
	Trim   bool
	CL     float64
	Weight float64
	// Constraints hold at this point alone. None is of a size.
	Constraints []Constraint
}

// Solver is the [solver] table.
type Solver struct {
	// Preconditioner is Schwarz or Schur, and Coarse is Aggregates or None. Empty is for the solver's choice.
	Preconditioner, Coarse string
	Order                  int
	Flux                   string // Roe, RoeTurkel or LaxFriedrichs
	Basis                  string // TotalDegree, Tensor, Collocated, or empty for the solver's choice
	Fill                   int    // the ILU level, or AutomaticFill
	Overlap                int
	Iterations             int // 0 for the solver's default
}

// AutomaticFill leaves the ILU level to the solver.
const AutomaticFill = -1

// Adapt is the [adapt] table. It holds the defaults also if it is not Present.
type Adapt struct {
	Present bool
	Method  string // MOESS, Hessian, Multimesh, Order or HP
	Outputs []string
	// Exactly one of Tolerances, which decrease, and DOF, which increase, is empty.
	Tolerances []float64
	DOF        []int
	// Listed says that the tolerances were given as a list, so that the program
	// is not to choose levels of its own.
	Listed bool
	// Automatic says that no tolerance was given.
	Automatic bool
	// ObjectiveOnly leaves the errors of lift and the other constraints out of what drives the meshes.
	ObjectiveOnly bool
	// Sampling is Projection or Solves, Split is Bisect or Quarter, and Trees is ByOutput or Coefficients. Empty stands for the first of each.
	Sampling, Split, Trees string
	// Every is how many design iterations a mesh serves, or 0 for the method's own number.
	Every int
}

// Design is the [design] table. It holds the defaults also if it is not Present.
type Design struct {
	Adjoint   string // Continuous, or else Discrete or empty
	Present   bool
	Shape     string // HicksHenne, CST or NACA4; BSpline for a wing
	Variables int    // of the surface; may be 0 if there are others
	// Positions are the chord fractions of an airfoil's bumps or of its camber. Surface says where the bumps are: Both, Upper or Lower.
	Positions []float64
	Surface   string
	// A wing's surface variables move along Directions, each "x", "y" or "z".
	// Planform lists its further variables: Twist, Height and Chord at each of
	// Stations; Span, Scale, Sweep, Dihedral and Cant.
	Directions, Planform []string
	Stations             int
	// Symmetric keeps the two surfaces mirror images.
	Symmetric bool
	// Rigging lists the bodies that move as a whole, each as "flap" or as "flap.x", "flap.y" or "flap.angle".
	Rigging []string
	// OffDesign compares the first shape and the last at conditions near the design's.
	OffDesign bool
	// Levels is the most fixed meshes that a wing is optimized on, or 0 for as many as pay.
	Levels int
	// Alpha makes each point's angle of attack a variable, after the shape's.
	Alpha bool
	// Start holds first values of the variables, and Lower and Upper their bounds. The counts are not checked.
	Start, Lower, Upper []float64
	// Target is the path of the pressure that Misfit is measured from.
	Target      string
	Objective   string // an output, or Misfit
	Maximize    bool
	Constraints []Constraint
	Iterations  int // 0 for the optimizer's default
	// Gradients lists the outputs that the gradient command differentiates; nil for all.
	Gradients []string
}

// The keywords of a case.
const (
	Unstructured    = "unstructured"
	InverseDistance = "inverse-distance"
	Elasticity      = "elasticity"
	RadialBasis     = "radial-basis"
	Schwarz         = "schwarz"
	Aggregates      = "aggregates"
	None            = "none"
	Schur           = "schur"
	Laminar         = model.Laminar
	RANS            = model.RANS
	Euler           = model.Euler
	Roe             = "roe"
	RoeTurkel       = "roe-turkel"
	LaxFriedrichs   = "lax-friedrichs"
	MOESS           = "moess"
	Hessian         = "hessian"
	HicksHenne      = "hicks-henne"
	CST             = "cst"
	CD              = "cd"
	CL              = "cl"
	CM              = "cm"
	Area            = "area"
	Thickness       = "thickness"
	TotalDegree     = "total-degree"
	Tensor          = "tensor"
	Collocated      = "collocated"
	Discrete        = "discrete"
	Continuous      = "continuous"
	Projection      = "projection"
	Solves          = "solves"
	Bisect          = "bisect"
	Quarter         = "quarter"
	ByOutput        = "outputs"
	Coefficients    = "coefficients"
	Order           = "order"
	HP              = "hp"
	BSpline         = "bspline"
	Misfit          = "misfit"
	Span            = "span"
	Height          = "height"
	Volume          = "volume"
	Twist           = "twist"
	Chord           = "chord"
	Scale           = "scale"
	Sweep           = "sweep"
	Dihedral        = "dihedral"
	Cant            = "cant"
	RootBending     = "root_bending"
	CpMin           = "cp_min"
	NoseRadius      = "nose_radius"
	EdgeAngle       = "edge_angle"
	Gap             = "gap"
	Hyperbolic      = "hyperbolic"
	Multimesh       = "multimesh"
	NACA4           = "naca4"
	Both            = "both"
	Upper           = "upper"
	Lower           = "lower"
	Sharp           = "sharp"
	Round           = "round"
)

// setDefaults must be called after the keys that IsWing depends on are read.
func (c *Case) setDefaults() {
	c.Solver = Solver{Order: 2, Flux: Roe, Fill: AutomaticFill, Overlap: 1}
	c.Adapt.Outputs, c.Adapt.Tolerances, c.Design.Objective = []string{CD}, []float64{1e-4}, CD
	c.Adapt.Automatic, c.Design.OffDesign = true, true
	for i := range c.Points {
		c.Points[i] = Point{Model: Euler, Weight: 1 / float64(len(c.Points))}
	}
	for i := range c.Sections {
		c.Sections[i].Chord = 1
	}
	for i := range c.Bodies {
		c.Bodies[i] = Body{Name: fmt.Sprint("body", i+1), Chord: 1, Variables: -1}
	}
	d := &c.Design
	if c.IsWing() {
		c.Mesh.Deformation, c.Adapt.Method = Elasticity, HP
		d.Shape, d.Variables, d.Directions, d.Stations = BSpline, 100, []string{"z"}, 6
		return
	}
	c.Mesh.Farfield, c.Mesh.Generator, c.Mesh.Deformation = 10000, Unstructured, InverseDistance
	c.Reference = Reference{Area: 1, Chord: 1, Point: [3]float64{0.25, 0, 0}, HasPoint: true}
	c.Adapt.Method, d.Shape, d.Variables, d.Surface = MOESS, HicksHenne, 16, Both
}
