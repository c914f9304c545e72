// Package body says what a run needs of a shape: its variables, its sizes, its meshes with their
// movement and its adjoint, and its files. The packages under it are the kinds of shape.
package body

import (
	"io"

	"camber/internal/flow"
	"camber/internal/remedy"
	"camber/internal/result"
	"camber/internal/sampled"
	"camber/internal/wingdesign"
	"camber/mesh"
	"camber/mesh/remesh"
	"camber/shape"
)

// Body is a shape at its present design. A mesh is made for one design, and is then the
// reference from which the meshes of later designs are deformed.
type Body interface {
	Variables() []shape.Variable
	// Generate returns a new reference mesh, and that mesh fitted to the present design. 0 elements are for the default.
	// wallSpacing is the first element's height that a boundary layer needs, or 0.
	Generate(elements int, wallSpacing float64) (reference, fitted *mesh.Mesh, err error)
	// Resume takes up a checkpoint's meshes, which were last generated with a number of elements.
	// An error says how they do not fit the present design.
	Resume(elements int, fitted []*mesh.Mesh) error
	// Move makes x the present design, and fits each reference mesh to it.
	// A design that crosses itself or spoils a mesh is a remedy.Failure, and changes nothing.
	Move(references []*mesh.Mesh, x []float64) ([]*mesh.Mesh, error)
	// Pullback adds to dst the derivatives, by the variables, of a sum of functions of fitted meshes' nodes.
	Pullback(dst []float64, terms []NodeGradient) error
	// Damping returns the artificial viscosity that may steady the flow on a mesh.
	Damping(reference *mesh.Mesh, inviscid bool) Damping

	// Measures returns the parts of a size that a bound must hold for, such as each station's thickness.
	Measures(Size) []Measure
	// Guards returns the measures that must not be negative for the shape to make sense.
	Guards() []Measure

	// Target reads a file of target pressure. Chart gives a fitted mesh's nodes in the same coordinates.
	Target(path string) ([]flow.TargetPoint, error)
	Chart(fitted *mesh.Mesh) []mesh.Point

	Describe() *result.Geometry
	// Outline returns a snapshot with the shape alone.
	Outline() result.Snapshot
	// Files returns the writers of the shape's files, by name.
	Files(title string, optimized bool) map[string]func(io.Writer) error
}

// Planar is a body in the plane that can be meshed anew with triangles.
type Planar interface {
	// Curves returns the boundaries at the present design.
	Curves() []remesh.Curve
	// Fit moves any reference mesh onto the present design.
	Fit(reference *mesh.Mesh) (*mesh.Mesh, error)
}

// Sampled is a body whose meshes sample a map of the whole space. They have only the elements' corners, and never move:
// the ranks make the curved elements from a recipe, and move them by control points. Pullback takes derivatives by those.
type Sampled interface {
	// Recipe returns that of the last mesh, and Corners that mesh itself.
	Recipe() *sampled.Recipe
	Corners() *mesh.Mesh
	// Control returns the control points of the present design.
	Control() []mesh.Point
	// MinJacobian is as for a mesh.Mesh, of the curved elements at the present design.
	MinJacobian() float64
	// Sensitivity turns derivatives by the control points into the density of package sensitivity, at each of them.
	Sensitivity(byControl []mesh.Point) ([]float64, error)
}

// Stiff is a body that can guess which changes of its shape the flow is most sensitive to.
type Stiff interface {
	// Stiffness is as in opt.Space.
	Stiffness() [][]float64
}

// Sectioned is a body whose design changes airfoils.
type Sectioned interface {
	// Sections returns those that the design can change, or a few that stand for them, at the present design.
	Sections() []result.Section
}

// Measure is a number that describes the present design, with its gradient.
type Measure = wingdesign.Measure

// NodeGradient is a weight times a function's derivative by the nodes of the mesh that is fitted from a reference.
type NodeGradient struct {
	Reference *mesh.Mesh
	Weight    float64
	ByNodes   []mesh.Point
}

// LeastJacobian is the worst element that a design may leave, as min det J / max det J.
const LeastJacobian = 0.02

// CheckMoved returns a remedy.Failure if an element is worse than leastJacobian.
func CheckMoved(m *mesh.Mesh, leastJacobian float64) error {
	if element, spoilt := m.Spoilt(leastJacobian); spoilt {
		return Spoilt(element)
	}
	return nil
}

// Spoilt returns the remedy.Failure of a design that leaves an element too poor.
func Spoilt(element int) error { return remedy.Failf("the deformation spoils element %d", element) }

// SpatialTarget reads the target pressure of a body whose chart is its undeformed mesh.
func SpatialTarget(path string) (target []flow.TargetPoint, err error) {
	samples, err := result.ReadTarget(path, 3)
	for _, sample := range samples {
		target = append(target, flow.TargetPoint{Chart: sample.At, Cp: sample.Cp})
	}
	return target, err
}
