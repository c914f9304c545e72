package wingdesign

import (
	"slices"

	"camber/mesh"
	"camber/mesh/element"
)

// stencil is a weighted sum of control points.
type stencil []term

type term struct {
	node   int32
	weight float64
}

func (s stencil) at(points []mesh.Point) (sum mesh.Point) {
	for _, t := range s {
		addScaled(&sum, t.weight, points[t.node])
	}
	return sum
}

// addTranspose is the transpose of at: it adds scale times by to each control point's entry, with its weight.
func (s stencil) addTranspose(byPoints []mesh.Point, scale float64, by mesh.Point) {
	for _, t := range s {
		addScaled(&byPoints[t.node], scale*t.weight, by)
	}
}

// stencils returns a point of the wall, and its tangents along the chord and the
// span. The parameter u runs along the chord, and v across the panel.
func (d *Design) stencils(side, panel int, u, v float64) (place stencil, tangents [2]stencil) {
	d.grid.Weights(2*panel+side, mesh.Point{u, v, 0}, func(node int32, value float64, gradient mesh.Point) {
		if value != 0 {
			place = append(place, term{node, value})
		}
		for axis := range tangents {
			if gradient[axis] != 0 {
				tangents[axis] = append(tangents[axis], term{node, gradient[axis]})
			}
		}
	})
	return place, tangents
}

func (d *Design) stencil(side, panel int, u, v float64) stencil {
	place, _ := d.stencils(side, panel, u, v)
	return place
}

// wallPoint is a quadrature point. The cross product of its tangents points out
// of the wing.
type wallPoint struct {
	place    stencil
	tangents [2]stencil
	weight   float64
}

// quadrature returns a Gauss rule on each knot span of the wall.
func (d *Design) quadrature() []wallPoint {
	if d.rule != nil {
		return d.rule
	}
	for volume := range 2 * d.panels() {
		axes := &d.grid.Volumes[volume].Axes
		us, uWeights := compositeRule(axes[0].Knots[0])
		vs, vWeights := compositeRule(axes[1].Knots[0])
		for j, v := range vs {
			for i, u := range us {
				p := wallPoint{weight: uWeights[i] * vWeights[j]}
				p.place, p.tangents = d.stencils(volume%2, volume/2, u, v)
				if volume%2 == lower {
					slices.Reverse(p.tangents[:])
				}
				d.rule = append(d.rule, p)
			}
		}
	}
	return d.rule
}

func compositeRule(knots []float64) (points, weights []float64) {
	rule := element.Line.Quadrature(9)
	for k := 1; k < len(knots); k++ {
		if width := knots[k] - knots[k-1]; width > 0 {
			for q, p := range rule.Points {
				points, weights = append(points, knots[k-1]+width*p[0]), append(weights, width*rule.Weights[q])
			}
		}
	}
	return points, weights
}

// station is a place along the span.
type station struct {
	panel int
	v     float64
}

// stations returns count places from the root to the tip, or more if that is too
// few to include the ends of every panel.
func (n *net) stations(count int) []station {
	stations, spare := []station{{}}, max(0, count-1-n.panels())
	rows := n.firstRows[n.panels()]
	for panel := range n.panels() {
		intervals := 1 + spare*n.firstRows[panel+1]/rows - spare*n.firstRows[panel]/rows
		for _, v := range evenSites(intervals + 1)[1:] {
			stations = append(stations, station{panel, v})
		}
	}
	return stations
}

// Surface returns points on the present wall, by span and then by chord, from the
// root to the tip and from the leading to the trailing edge. The two surfaces
// have equal points on their edges and at the tip. There are at least 3 along the
// chord, and the rows include the ends of every panel.
func (d *Design) Surface(chordwise, spanwise int) (upperPoints, lowerPoints [][]mesh.Point) {
	stations, us := d.stations(spanwise), evenSites(max(3, chordwise))
	root := d.planform.sections[0].pivot[1]
	for j, s := range stations {
		top, bottom := make([]mesh.Point, len(us)), make([]mesh.Point, len(us))
		for i, u := range us {
			top[i] = d.grid.At(2*s.panel+upper, mesh.Point{u, s.v, 0}, d.present.points)
			bottom[i] = top[i]
			if i > 0 && i < len(us)-1 && j < len(stations)-1 {
				bottom[i] = d.grid.At(2*s.panel+lower, mesh.Point{u, s.v, 0}, d.present.points)
			}
			top[i], bottom[i] = d.placed(top[i]), d.placed(bottom[i])
			if j == 0 {
				top[i][1], bottom[i][1] = root, root
			}
		}
		upperPoints, lowerPoints = append(upperPoints, top), append(lowerPoints, bottom)
	}
	return upperPoints, lowerPoints
}

// outline holds closely spaced points on the curves where the surfaces meet.
type outline struct{ edges, tip []stencil }

func (d *Design) outlinePoints() *outline {
	if d.outline != nil {
		return d.outline
	}
	const perControlPoint = 16
	d.outline = &outline{}
	for _, s := range d.stations(perControlPoint * d.fullRows) {
		d.outline.edges = append(d.outline.edges, d.stencil(upper, s.panel, 0, s.v), d.stencil(upper, s.panel, 1, s.v))
	}
	for _, u := range evenSites(perControlPoint * d.width()) {
		d.outline.tip = append(d.outline.tip, d.stencil(upper, d.panels()-1, u, 1))
	}
	return d.outline
}
