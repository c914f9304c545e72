package evaluate

import (
	"io"
	"slices"

	"camber/internal/body"
	"camber/mesh"
)

// A body.Sampled has the same meshes of corners at every design, and the ranks move its elements by control points.
// The functions here hide that difference.

// sampled returns the body if it is one, and otherwise nil.
func (e *Evaluator) sampled() body.Sampled {
	wing, _ := e.Body.(body.Sampled)
	return wing
}

// origin is the design for which a sampled body's mesh was made.
type origin struct {
	x       []float64
	control []mesh.Point
}

// markOrigin notes that a mesh was made for the present design.
func (e *Evaluator) markOrigin() {
	if wing := e.sampled(); wing != nil {
		e.origin = origin{e.X, wing.Control()}
	}
}

// designNodes returns what moves a point's mesh on the ranks to the present design.
func (e *Evaluator) designNodes(p *Point) []mesh.Point {
	if wing := e.sampled(); wing != nil {
		return wing.Control()
	}
	return p.Mesh.Nodes
}

// movedNodes is like designNodes, but nil if the reference mesh is at the present design.
func (e *Evaluator) movedNodes(p *Point) []mesh.Point {
	if wing := e.sampled(); wing != nil && !slices.Equal(wing.Control(), e.origin.control) {
		return wing.Control()
	}
	return p.movedNodes()
}

// Curved returns a point's whole mesh at the present design, without any splitting. A sampled body's is made for the purpose.
func (e *Evaluator) Curved(p *Point) *mesh.Mesh {
	wing := e.sampled()
	if wing == nil {
		return p.FittedRoots()
	}
	whole := wing.Recipe().Whole()
	if !slices.Equal(wing.Control(), wing.Recipe().Grid.Points) {
		whole.Apply(whole.Mesh.Nodes, wing.Control())
	}
	return whole.Mesh
}

// MinJacobian returns the least ratio of Jacobians in the mesh that Curved would.
func (e *Evaluator) MinJacobian(p *Point) float64 {
	if wing := e.sampled(); wing != nil {
		return wing.MinJacobian()
	}
	ratio, _ := p.FittedRoots().MinJacobian()
	return ratio
}

// WriteVolume writes a point's flow as a VTK file, which the ranks sample.
func (e *Evaluator) WriteVolume(p *Point, w io.Writer) error { return e.ranks.WriteVolume(p.Index, w) }
