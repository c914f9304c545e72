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
	"camber/internal/sampled"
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
	// wrap is nil unless the grid is a skin.
	wrap  *wrap.Settings
	ranks Inspector

	recipe *sampled.Recipe
	// corners gives the recipe's mesh of corners at any design, and mesh is that at the design for which it was made.
	corners sampled.Map
	mesh    *mesh.Mesh
	// leastJacobian is the worst element that a design may leave.
	leastJacobian float64
}

// Inspector judges a recipe's curved elements, which are too many for one rank.
type Inspector interface {
	Inspect(*sampled.Recipe, sampled.Inspection) sampled.Verdict
}

// New returns a wing whose meshes have a number of elements by default. A skin needs settings to wrap it by.
func New(made *wingdesign.Wing, wrap *wrap.Settings, freedom wingdesign.Freedom, elements int, ranks Inspector, remedies remedy.Recorder) (*Body, error) {
	grid := &made.Grid
	design, err := wingdesign.NewBent(grid, made.Bend, freedom)
	if err != nil {
		return nil, err
	}
	return &Body{grid: grid, design: design, x: make([]float64, len(design.Variables())), control: design.Control(), elements: elements, remedies: remedies, wrap: wrap, ranks: ranks}, nil
}

func (w *Body) Recipe() *sampled.Recipe { return w.recipe }
func (w *Body) Corners() *mesh.Mesh     { return w.mesh }
func (w *Body) Control() []mesh.Point   { return w.control }

func (w *Body) MinJacobian() float64 {
	return w.ranks.Inspect(w.recipe, sampled.Inspection{Control: w.control}).Ratio
}

func (w *Body) Variables() []shape.Variable { return w.design.Variables() }

func (w *Body) Stiffness() [][]float64 { return w.design.Stiffness() }

func (w *Body) Generate(elements int, _ float64) (reference, fitted *mesh.Mesh, err error) {
	err = w.sampleValid(elements, w.remedies)
	return w.mesh, w.mesh, err
}

// Resume samples the volumes again, since a checkpoint holds no mesh of them.
func (w *Body) Resume(elements int, _ []*mesh.Mesh) error {
	if w.sampleValid(elements, nil) != nil {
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
	w.recipe = &sampled.Recipe{Grid: w.grid, Wrap: w.wrap, Bend: w.design.Bend(), Elements: elements}
	w.corners = w.recipe.Corners()
	w.mesh = w.corners.At(w.control)
	worst := w.ranks.Inspect(w.recipe, sampled.Inspection{Control: w.control})
	if !(worst.Ratio > 0) {
		return remedy.Failf("element %d is not valid; give more mesh.elements", worst.Element)
	}
	w.leastJacobian = min(body.LeastJacobian, worst.Ratio/10)
	return nil
}

// Damping steadies the vortex off the tip's sharp edge. Where few elements span its core, the flow along it can turn back.
// A wrapped mesh has fine cells around that core.
func (w *Body) Damping(*mesh.Mesh, bool) body.Damping {
	if w.wrap != nil {
		return body.Damping{}
	}
	// The viscosity fades out over reach, in tip chords from the edge.
	const reach = 0.2
	rows, _ := w.design.Surface(3, 2)
	front, chord := rows[len(rows)-1][0], rows[len(rows)-1][2]
	floats.Sub(chord[:], front[:])
	present := w.corners.At(w.control)
	length, shares := floats.Norm(chord[:], 2), make([]float64, len(present.Elements))
	for i, e := range present.Elements {
		var offset mesh.Point
		for corner := range 8 {
			floats.AddScaled(offset[:], 1.0/8, present.Nodes[e.Corner(corner)][:])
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

func (w *Body) Move(references []*mesh.Mesh, x []float64) ([]*mesh.Mesh, error) {
	if slices.Equal(x, w.x) {
		return references, nil
	}
	control, err := w.design.Move(x)
	if err != nil {
		return nil, remedy.Failure{Cause: err}
	}
	if len(references) > 0 {
		if worst := w.ranks.Inspect(w.recipe, sampled.Inspection{Control: control, Least: w.leastJacobian}); worst.Ratio == 0 {
			_, back := w.design.Move(w.x)
			return nil, cmp.Or(back, body.Spoilt(int(worst.Element)))
		}
	}
	w.x, w.control = slices.Clone(x), control
	return references, nil
}

func (w *Body) Pullback(dst []float64, terms []body.NodeGradient) error {
	byControl := make([]mesh.Point, len(w.control))
	for _, term := range terms {
		for n, by := range term.ByNodes {
			for k := range by {
				byControl[n][k] += term.Weight * by[k]
			}
		}
	}
	if err := w.design.Pullback(dst, byControl); err != nil {
		return remedy.Failure{Cause: err}
	}
	return nil
}

func (w *Body) Sensitivity(byControl []mesh.Point) ([]float64, error) {
	return w.design.Sensitivity(byControl)
}

// thicknessSteps samples the whole chord about as closely as its control points.
const thicknessSteps = 32

func (w *Body) Measures(size body.Size) []body.Measure {
	switch stations := size.Stations(thicknessSteps); {
	case size.Name == casefile.NoseRadius:
		return w.design.NoseRadii(stations)
	case size.Name == casefile.EdgeAngle:
		return w.design.EdgeAngles(stations)
	case stations != nil:
		return w.design.ThicknessesAt(stations)
	case size.Name == casefile.Thickness:
		return w.design.Thicknesses()
	case size.Name == casefile.Height && size.Relation == casefile.AtMost:
		return w.design.Heights()
	case size.Name == casefile.Span && size.Relation == casefile.AtMost:
		return w.design.Spans()
	}
	whole := map[string]func() body.Measure{
		casefile.Span: w.design.Span, casefile.Height: w.design.Height, casefile.Area: w.design.Area, casefile.Volume: w.design.Volume,
	}
	return []body.Measure{whole[size.Name]()}
}

// Sections returns the root's, one near the middle, and the tip's.
func (w *Body) Sections() (sections []result.Section) {
	all := w.design.Sections(casefile.ChordRange{To: 1}.Fractions(100))
	for i, name := range []string{"the root", "the middle of the half span", "the tip"} {
		own := all[i*(len(all)-1)/2]
		sections = append(sections, result.Section{Name: name, Upper: own[0], Lower: own[1]})
	}
	return sections
}

func (w *Body) Guards() []body.Measure { return w.design.Guards() }

// Chart is left to the ranks, which name a place by where it lies at the grid's own control points.
func (w *Body) Chart(*mesh.Mesh) []mesh.Point { return nil }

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
		if w.wrap != nil {
			farfield = w.wrap.Farfield
		}
		files["optimized.wing"] = func(out io.Writer) error { return w.design.Save(out, farfield) }
	}
	return files
}
