package generate

import (
	"cmp"
	"errors"
	"math"

	"camber/internal/loft"
	"camber/internal/remedy"
	"camber/mesh"
	"camber/mesh/bspline"
	"camber/shape"
)

// WingSettings shape the volumes around a wing. A zero value stands for the default.
type WingSettings struct {
	// Farfield is in root chords: by default 25 times the larger of the semispan and the root chord.
	Farfield float64
	// Chordwise counts the control points along each surface, 17 by default, and
	// Spanwise the rows of them before the tip closes, 7 by default.
	Chordwise, Spanwise int
	// Denser, if not nil, gives cells to add along the span, for each unit of y.
	Denser interface{ Density(y float64) float64 }
	// Rescued, if not nil, is told each time that invalid volumes are made again
	// with a thinner layer. It gets the remedy's name and the failure.
	Rescued interface {
		Record(name string, cause error)
	}
}

// The boundaries of a wing's grid.
const (
	interior = iota - 1
	wingWall
	wingFarfield
	wingSymmetry
)

// The directions of a wing's grid. Each panel has its own along the span, from alongSpan on.
const (
	alongChord = iota
	upward
	downward
	outward
	alongSpan
)

// Wing returns B-spline volumes around a half wing, with the boundaries "wing",
// "farfield" and "symmetry". The tip closes in a sharp edge, inside the wing's span.
//
// A thin layer covers each surface. Where the two meet, along the leading edge,
// the tip and the trailing edge, a diamond fills the gap between them, so that
// three elements share every sharp edge. Straight rays lead on to the far field.
//
// The layers' volumes come first, upper then lower, for each panel from the root
// to the tip's closure. Their axes run aft, outboard and off the wall.
func Wing(w shape.Wing, s WingSettings) (*bspline.Grid, error) {
	radius, err := loft.Farfield(w, s.Farfield)
	if err != nil {
		return nil, err
	}
	s.Chordwise, s.Spanwise = cmp.Or(s.Chordwise, 17), cmp.Or(s.Spanwise, 7)
	if s.Chordwise < 4 || s.Chordwise > 100 || s.Spanwise < 2 || s.Spanwise > 100 {
		return nil, errors.New("a wing has 4 to 100 control points along the chord, and 2 to 100 along the span")
	}
	grid, err := fitVolumes(w, s, radius, 1)
	thinner := func(scale float64) remedy.Step {
		return remedy.Step{Name: remedy.ThinnerLayer, Try: func() (err error) {
			grid, err = fitVolumes(w, s, radius, scale)
			return err
		}}
	}
	err = remedy.To(s.Rescued).Rescue(err, thinner(0.6), thinner(0.3))
	if failure := (remedy.Failure{}); errors.As(err, &failure) {
		return nil, failure.Cause // the wing itself is at fault, so no caller should try again
	}
	return grid, err
}

// fitVolumes makes the volumes out to a far field of the given radius. Scale multiplies the
// layer's thickness and the fan of rays at the tip. Invalid volumes are a [remedy.Failure].
func fitVolumes(w shape.Wing, s WingSettings, radius, scale float64) (*bspline.Grid, error) {
	r := &rays{loft.New(w, false), radius, scale * tipFan, scale * layerThickness}
	g := &bspline.Grid{Boundaries: []mesh.Boundary{{Name: "wing", Kind: mesh.Wall}, {Name: "farfield", Kind: mesh.Farfield}, {Name: "symmetry", Kind: mesh.Symmetry}}}
	var nets []bspline.Net
	g.Directions, nets = r.directions(s)
	if err := g.Fit(r.blocks(), nets); err != nil {
		return nil, err
	}
	// Rounding in the fit leaves the root's points just off the symmetry plane.
	rootY := w[0].LeadingEdge[1]
	for i := range g.Points {
		if math.Abs(g.Points[i][1]-rootY) < 1e-10*radius {
			g.Points[i][1] = rootY
		}
	}
	if least, _ := g.Sample(0).Mesh.MinJacobian(); !(least > leastWingJacobian) {
		return nil, remedy.Failf("no valid mesh was found (least Jacobian ratio %.2g): the sweep, taper or dihedral changes too abruptly", least)
	}
	return g, nil
}

func (r *rays) blocks() (blocks []bspline.Block) {
	last := len(r.Stations) - 2
	// add appends a block of the inner layers. If it has a wall, that is at the low end of its last axis.
	add := func(directions [3]int, sides [6]int, at func(p mesh.Point) site) {
		blocks = append(blocks, bspline.Block{Directions: directions, Sides: sides, At: func(p mesh.Point) mesh.Point { return r.at(at(p), 0) }})
	}
	rootOf := func(panel int) int {
		if panel == 0 {
			return wingSymmetry
		}
		return interior
	}
	y := func(panel int, v float64) float64 { return (1-v)*r.Stations[panel] + v*r.Stations[panel+1] }
	for panel := range last + 1 {
		sides := [6]int{interior, interior, rootOf(panel), interior, wingWall, interior}
		add([3]int{alongChord, alongSpan + panel, upward}, sides, func(p mesh.Point) site { return site{t: p[0], y: y(panel, p[1]), up: p[2]} })
		add([3]int{alongChord, alongSpan + panel, downward}, sides, func(p mesh.Point) site { return site{t: p[0], y: y(panel, p[1]), down: p[2], below: true} })
	}
	// extrude appends the block that rays make of a face of the inner layers.
	extrude := func(directions [2]int, sides [4]int, at func(u, v float64) site) {
		blocks = append(blocks, bspline.Block{
			Directions: [3]int{directions[0], directions[1], outward}, Sides: [6]int{sides[0], sides[1], sides[2], sides[3], interior, wingFarfield},
			At: func(p mesh.Point) mesh.Point { return r.at(at(p[0], p[1]), p[2]) },
		})
	}
	rim := func(direction, start int, at func(u float64) site) {
		off := func(u, up, down float64) site { return site{t: at(u).t, y: at(u).y, up: up, down: down} }
		add([3]int{direction, upward, downward}, [6]int{start, interior, interior, interior, interior, interior}, func(p mesh.Point) site { return off(p[0], p[1], p[2]) })
		extrude([2]int{direction, downward}, [4]int{start, interior, interior, interior}, func(u, v float64) site { return off(u, 1, v) })
		extrude([2]int{direction, upward}, [4]int{start, interior, interior, interior}, func(u, v float64) site { return off(u, v, 1) })
	}
	for panel := range last + 1 {
		directions, sides := [2]int{alongChord, alongSpan + panel}, [4]int{interior, interior, rootOf(panel), interior}
		extrude(directions, sides, func(u, v float64) site { return site{t: u, y: y(panel, v), up: 1} })
		extrude(directions, sides, func(u, v float64) site { return site{t: u, y: y(panel, v), down: 1, below: true} })
		rim(alongSpan+panel, rootOf(panel), func(u float64) site { return site{t: 0, y: y(panel, u)} })
		rim(alongSpan+panel, rootOf(panel), func(u float64) site { return site{t: 1, y: y(panel, u)} })
	}
	rim(alongChord, interior, func(u float64) site { return site{t: u, y: y(last, 1)} })
	return blocks
}
