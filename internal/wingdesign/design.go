package wingdesign

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"camber/internal/bend"
	"camber/mesh"
	"camber/mesh/bspline"
	"camber/mesh/deform"
	"camber/shape"
)

// Design maps design variables to the control points of a wing's grid, and holds the
// present design. It is not safe for concurrent use.
type Design struct {
	*net
	grid      *bspline.Grid
	freedom   Freedom
	variables []shape.Variable
	modes     []mode
	planform  *planform
	winglet   *winglet // nil without one
	present   *state

	// These are built at their first use.
	mover   *deform.Increments
	moverAt *state // where the mover last went
	rule    []wallPoint
	cuts    []cut
	outline *outline
}

// state is the wing for one design vector. It does not change.
type state struct {
	x []float64
	// displaced holds the points after the surface variables alone.
	displaced []mesh.Point
	points    []mesh.Point
}

// New returns the design around a grid from generate.Wing, package loft or Load, which it keeps
// and does not change. With a zero Freedom it only measures and samples.
func New(g *bspline.Grid, f Freedom) (*Design, error) { return NewBent(g, nil, f) }

// NewBent is like New, for the grid of an unrolled wing and its bend, which may be nil.
func NewBent(g *bspline.Grid, b *bend.Bend, f Freedom) (*Design, error) {
	if err := f.check(); err != nil {
		return nil, err
	}
	n, err := newNet(g)
	if err != nil {
		return nil, err
	}
	d := &Design{net: n, grid: g, freedom: f}
	d.modes, d.variables, err = surfaceModes(n, g.Points, f)
	if err != nil {
		return nil, err
	}
	d.planform, d.variables, err = newPlanform(n, g.Points, f, d.variables)
	if err != nil {
		return nil, err
	}
	if b != nil {
		d.addWinglet(b)
	}
	d.present = d.wallFor(make([]float64, len(d.variables)))
	return d, nil
}

// IsSkin reports whether the grid has the wall alone, and so no volume to move.
func (d *Design) IsSkin() bool { return len(d.grid.Volumes) == 2*d.panels() }

// Variables describes each entry of a design vector. A vector of zeros gives the starting grid.
func (d *Design) Variables() []shape.Variable { return slices.Clone(d.variables) }

// wallFor returns a state in which only the wall has moved.
func (d *Design) wallFor(x []float64) *state {
	s := &state{x: slices.Clone(x), displaced: slices.Clone(d.grid.Points)}
	for k, m := range d.modes {
		for i := 0; i < len(m.stencil) && x[k] != 0; i++ {
			t := m.stencil[i]
			s.displaced[t.node][m.axis] += x[k] * t.weight
		}
	}
	s.points = slices.Clone(s.displaced)
	d.planform.apply(s.points, x)
	return s
}

// Move makes x the present design, and returns its [Design.Control]. After an
// error, such as an inverted control cell, the present design is as it was.
func (d *Design) Move(x []float64) ([]mesh.Point, error) {
	if len(x) != len(d.variables) {
		return nil, fmt.Errorf("%d values for %d design variables", len(x), len(d.variables))
	}
	for k, value := range x {
		if math.IsNaN(value) || math.IsInf(value, 0) {
			return nil, fmt.Errorf("design variable %d is %v", k+1, value)
		}
	}
	if !slices.Equal(x, d.present.x) {
		next := d.wallFor(x)
		if !d.IsSkin() && slices.ContainsFunc(x, func(value float64) bool { return value != 0 }) {
			if err := d.moveVolume(next.points, next); err != nil {
				return nil, err
			}
		}
		d.present = next
	}
	return d.Control(), nil
}

// planformIncrements is the number of elastic increments when planform variables move the mesh.
// Fewer leave no margin when the span grows by two thirds and the tip turns up as steeply as the guards allow.
const planformIncrements = 3

// moveVolume sets dst to the control points that follow the wall of s.
func (d *Design) moveVolume(dst []mesh.Point, s *state) (err error) {
	if d.mover == nil {
		increments := 1
		if len(d.variables) > len(d.modes) {
			increments = planformIncrements
		}
		d.mover, err = deform.Incremental(d.grid.ControlMesh(), increments)
		if err != nil {
			return err
		}
	}
	if err = d.mover.Move(dst, pick(s.points, d.mover.WallNodes())); err == nil {
		d.moverAt = s
	}
	return err
}

func pick(points []mesh.Point, nodes []int32) []mesh.Point {
	picked := make([]mesh.Point, len(nodes))
	for i, node := range nodes {
		picked[i] = points[node]
	}
	return picked
}

// Pullback adds dJ/dx at the present design to gradient, where byPoints is the
// derivative of J by every control point. It solves the mesh adjoint.
func (d *Design) Pullback(gradient []float64, byPoints []mesh.Point) error {
	if len(gradient) < len(d.variables) || len(byPoints) != len(d.Control()) {
		return fmt.Errorf("%d and %d derivatives for %d design variables and %d control points",
			len(gradient), len(byPoints), len(d.variables), len(d.grid.Points))
	}
	if len(d.variables) == 0 {
		return nil
	}
	byWall, err := d.pullbackVolume(byPoints)
	if err != nil {
		return err
	}
	for _, byPose := range byPoints[len(byWall):] {
		d.winglet.pullbackPose(gradient, byWall, byPose)
	}
	d.pullbackWall(gradient, byWall, d.present)
	return nil
}

// pullbackVolume returns the derivatives by the wall's control points, if the others follow those.
func (d *Design) pullbackVolume(byPoints []mesh.Point) ([]mesh.Point, error) {
	byPoints = byPoints[:len(d.grid.Points)]
	if d.IsSkin() {
		return slices.Clone(byPoints), nil
	}
	total := make([]mesh.Point, len(byPoints))
	if d.moverAt != d.present {
		if err := d.moveVolume(total, d.present); err != nil {
			return nil, err
		}
	}
	byWall := make([]mesh.Point, len(d.mover.WallNodes()))
	if err := d.mover.Pullback(byWall, byPoints); err != nil {
		return nil, err
	}
	for i, node := range d.mover.WallNodes() {
		total[node] = byWall[i]
	}
	return total, nil
}

// pullbackWall adds dJ/dx to gradient, where byPoints is the derivative of J by the wall's control
// points. It reads only the wall's entries of byPoints, and overwrites them.
func (d *Design) pullbackWall(gradient []float64, byPoints []mesh.Point, s *state) {
	d.planform.pullback(gradient, byPoints, s.displaced, s.x)
	d.pullbackModes(gradient, byPoints)
}

// pullbackModes adds the surface variables' part of dJ/dx to gradient, where byDisplaced is
// the derivative of J by state.displaced.
func (d *Design) pullbackModes(gradient []float64, byDisplaced []mesh.Point) {
	for k, m := range d.modes {
		for _, t := range m.stencil {
			gradient[k] += t.weight * byDisplaced[t.node][m.axis]
		}
	}
}

// Morph returns the control points of the grid from, moved until its wall is that
// of the grid to. Both must have the same panels and counts of control points.
func Morph(from, to *bspline.Grid, increments int) ([]mesh.Point, error) {
	source, err := newNet(from)
	if err != nil {
		return nil, err
	}
	target, err := newNet(to)
	if err != nil {
		return nil, err
	}
	if source.width() != target.width() || !slices.Equal(source.firstRows, target.firstRows) {
		return nil, errors.New("the two wings differ in their panels or their numbers of control points")
	}
	points := slices.Clone(from.Points)
	for side, rows := range source.rows {
		for r, row := range rows {
			for i, node := range row {
				points[node] = to.Points[target.rows[side][r][i]]
			}
		}
	}
	if front, _ := source.edges(0); points[front][1] != from.Points[front][1] {
		return nil, errors.New("the two wings have different symmetry planes")
	}
	mover, err := deform.Incremental(from.ControlMesh(), increments)
	if err != nil {
		return nil, err
	}
	if err := mover.Move(points, pick(points, mover.WallNodes())); err != nil {
		return nil, err
	}
	return points, nil
}
