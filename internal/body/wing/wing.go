// Package wing is a generated half wing: B-spline volumes that fill the space around it, or a skin that package wrap meshes.
package wing

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"gonum.org/v1/gonum/floats"

	"camber/internal/body"
	"camber/internal/casefile"
	"camber/internal/flow"
	"camber/internal/remedy"
	"camber/internal/result"
	"camber/internal/wingdesign"
	"camber/internal/wrap"
	"camber/mesh"
	"camber/mesh/bspline"
	"camber/shape"
)

// On a mesh of more than undampedElements, the tip vortex is sharp enough to need
// weak damping from the start. On one of more than weaklyDampedElements it gets the full damping.
const undampedElements, weaklyDampedElements = 25_000, 60_000

// A mesh of at least validElements must be valid, and a coarser one is refined until it is.
const validElements = 6000

// Body is a body.Body. All operating points share one sampling of its volumes.
type Body struct {
	grid    *bspline.Grid
	design  *wingdesign.Design
	x       []float64
	control []mesh.Point // at x
	// elements is the default size of a mesh.
	elements int
	remedies remedy.Recorder
	// wrapper is nil unless the grid is a skin.
	wrapper *wrap.Wrapper

	sampling sampling
	// undeformed is the sampling's mesh at the grid's own control points, and mesh the same at x.
	undeformed, mesh *mesh.Mesh
	// leastJacobian is the worst element that a design may leave.
	leastJacobian float64
}

// sampling is a linear map from control points to the nodes of a mesh.
type sampling interface {
	Apply(nodes, points []mesh.Point)
	ApplyTranspose(byPoints, byNodes []mesh.Point)
	Straight(pieces int, points []mesh.Point) *mesh.Mesh
}

// New returns the wing in a grid, whose meshes have a number of elements by default. A skin needs its wrapper.
func New(grid *bspline.Grid, wrapper *wrap.Wrapper, freedom wingdesign.Freedom, elements int, remedies remedy.Recorder) (*Body, error) {
	design, err := wingdesign.New(grid, freedom)
	if err != nil {
		return nil, err
	}
	return &Body{grid: grid, design: design, x: make([]float64, len(design.Variables())), control: grid.Points, elements: elements, remedies: remedies, wrapper: wrapper}, nil
}

func (w *Body) Variables() []shape.Variable { return w.design.Variables() }

func (w *Body) Stiffness() [][]float64 { return w.design.Stiffness() }

func (w *Body) Generate(elements int, _ float64) (reference, fitted *mesh.Mesh, err error) {
	err = w.sampleValid(elements, w.remedies)
	return w.mesh, w.mesh, err
}

// Resume samples the volumes again, since a checkpoint holds only the nodes.
func (w *Body) Resume(elements int, fitted []*mesh.Mesh) error {
	if w.sampleValid(elements, nil) != nil || len(w.mesh.Nodes) != len(fitted[0].Nodes) {
		return errors.New("its mesh does not fit the wing")
	}
	return nil
}

// sampleValid doubles the elements while they are too few to follow a highly cambered section.
func (w *Body) sampleValid(elements int, remedies remedy.Recorder) error {
	elements = cmp.Or(elements, w.elements)
	var steps []remedy.Step
	for finer := 2 * elements; finer < 2*validElements; finer *= 2 {
		steps = append(steps, remedy.Step{Name: remedy.FinerSampling, Try: func() error { return w.sample(finer) }})
	}
	return remedies.Rescue(w.sample(elements), steps...)
}

func (w *Body) sample(elements int) error {
	if w.wrapper != nil {
		wrapped := w.wrapper.Sample(elements)
		w.sampling, w.undeformed = wrapped, wrapped.Mesh
	} else {
		volumes := w.grid.Sample(elements)
		w.sampling, w.undeformed = volumes, volumes.Mesh
	}
	w.mesh = w.undeformed
	if !slices.Equal(w.control, w.grid.Points) {
		w.mesh = w.meshAt(w.control)
	}
	ratio, worst := w.mesh.MinJacobian()
	if !(ratio > 0) {
		return remedy.Failf("element %d is not valid; give more mesh.elements", worst)
	}
	w.leastJacobian = min(body.LeastJacobian, ratio/10)
	return nil
}

// Damping steadies the vortex off the tip's sharp edge. Where few elements span its core, the flow along it can turn back.
// A wrapped mesh has fine cells around that core.
func (w *Body) Damping(*mesh.Mesh, bool) body.Damping {
	if w.wrapper != nil {
		return body.Damping{}
	}
	// The viscosity fades out over reach, in tip chords from the edge.
	const reach = 0.2
	rows, _ := w.design.Surface(3, 2)
	front, chord := rows[len(rows)-1][0], rows[len(rows)-1][2]
	floats.Sub(chord[:], front[:])
	length, shares := floats.Norm(chord[:], 2), make([]float64, len(w.mesh.Elements))
	for i, e := range w.mesh.Elements {
		var offset mesh.Point
		for corner := range 8 {
			floats.AddScaled(offset[:], 1.0/8, w.mesh.Nodes[e.Corner(corner)][:])
		}
		floats.Sub(offset[:], front[:])
		floats.AddScaled(offset[:], -min(max(floats.Dot(offset[:], chord[:])/(length*length), 0), 1), chord[:])
		shares[i] = max(0, 1-floats.Norm(offset[:], 2)/(reach*length))
	}
	const notice = "the wing's mesh has over %d elements, so %s was added at its tip vortex"
	switch {
	case len(shares) > weaklyDampedElements:
		return body.Damping{Shares: shares, AtStart: body.FullyDamped, Notice: fmt.Sprintf(notice, weaklyDampedElements, "artificial viscosity")}
	case len(shares) > undampedElements:
		return body.Damping{Shares: shares, AtStart: body.WeaklyDamped, Notice: fmt.Sprintf(notice, undampedElements, "a weak artificial viscosity")}
	}
	return body.Damping{Shares: shares}
}

func (w *Body) meshAt(control []mesh.Point) *mesh.Mesh {
	moved := *w.undeformed
	moved.Nodes = make([]mesh.Point, len(moved.Nodes))
	w.sampling.Apply(moved.Nodes, control)
	return &moved
}

func (w *Body) Straight(pieces int) *mesh.Mesh { return w.sampling.Straight(pieces, w.control) }

func (w *Body) Move(references []*mesh.Mesh, x []float64) ([]*mesh.Mesh, error) {
	if !slices.Equal(x, w.x) {
		control, err := w.design.Move(x)
		if err != nil {
			return nil, remedy.Failure{Cause: err}
		}
		if len(references) > 0 {
			moved := w.meshAt(control)
			if err := body.CheckMoved(moved, w.leastJacobian); err != nil {
				_, back := w.design.Move(w.x)
				return nil, cmp.Or(back, err)
			}
			w.mesh = moved
		}
		w.x, w.control = slices.Clone(x), slices.Clone(control)
	}
	return slices.Repeat([]*mesh.Mesh{w.mesh}, len(references)), nil
}

func (w *Body) Pullback(dst []float64, terms []body.NodeGradient) error {
	byNodes, byControl := make([]mesh.Point, len(w.mesh.Nodes)), make([]mesh.Point, len(w.control))
	for _, term := range terms {
		for n, by := range term.ByNodes {
			for k := range by {
				byNodes[n][k] += term.Weight * by[k]
			}
		}
	}
	w.sampling.ApplyTranspose(byControl, byNodes)
	if err := w.design.Pullback(dst, byControl); err != nil {
		return remedy.Failure{Cause: err}
	}
	return nil
}

// thicknessSteps samples the whole chord about as closely as its control points.
const thicknessSteps = 32

func (w *Body) Measures(size body.Size) []body.Measure {
	switch {
	case size.Along != casefile.ChordRange{}:
		return w.design.ThicknessesAt(size.Along.Fractions(thicknessSteps))
	case size.Name == casefile.Thickness:
		return w.design.Thicknesses()
	case size.Name == casefile.Height && size.AtMost:
		return w.design.Heights()
	}
	whole := map[string]func() body.Measure{
		casefile.Span: w.design.Span, casefile.Height: w.design.Height, casefile.Area: w.design.Area, casefile.Volume: w.design.Volume,
	}
	return []body.Measure{whole[size.Name]()}
}

func (w *Body) Guards() []body.Measure { return w.design.Guards() }

// Chart names a place by where it lies on the undeformed wing.
func (w *Body) Chart(*mesh.Mesh) []mesh.Point { return w.undeformed.Nodes }

func (w *Body) Target(path string) ([]flow.TargetPoint, error) { return body.SpatialTarget(path) }

func (w *Body) Describe() *result.Geometry {
	d := w.design
	g := &result.Geometry{Area: d.Area().Value, Span: d.Span().Value, Height: d.Height().Value, Volume: d.Volume().Value}
	for _, row := range d.Thicknesses() {
		g.Thickness = max(g.Thickness, row.Value)
	}
	return g
}

func (w *Body) surface() (upper, lower [][]mesh.Point) { return w.design.Surface(81, 61) }

func (w *Body) Outline() result.Snapshot {
	upper, lower := w.surface()
	return result.Snapshot{Wing: &result.WingShape{Upper: upper, Lower: lower, Cap: w.design.Cap()}}
}

func (w *Body) Files(_ string, optimized bool) map[string]func(io.Writer) error {
	upper, lower := w.surface()
	files := map[string]func(io.Writer) error{
		"wing.stl": func(out io.Writer) error { return wingdesign.WriteSTL(out, upper, lower) },
		"wing.xyz": func(out io.Writer) error { return wingdesign.WritePlot3D(out, upper, lower) },
	}
	if optimized {
		farfield := 0.0
		if w.wrapper != nil {
			farfield = w.wrapper.Farfield
		}
		files["optimized.wing"] = func(out io.Writer) error { return w.design.Save(out, farfield) }
	}
	return files
}
