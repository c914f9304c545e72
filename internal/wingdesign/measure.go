package wingdesign

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"camber/internal/bend"
	"camber/mesh"
)

// Measure is a geometric quantity at one design.
type Measure struct {
	Name  string
	Value float64
	// Gradient adds the derivatives by the variables to dst. They are taken at the
	// design that was measured, even after a later Move.
	Gradient func(dst []float64)

	// A guard's Value is a margin. The quantity that it guards is Limit + Unit * Value.
	Limit, Unit float64
	// Body names the one that was measured, if there are several. Fixed says that it has no variables.
	Body  string
	Fixed bool
}

// measure returns the Measure of a quantity of the present wall. The function derive
// adds the quantity's derivatives by the control points.
func (d *Design) measure(name string, value float64, derive func(byPoints []mesh.Point)) Measure {
	s := d.present
	return Measure{Name: name, Value: value, Gradient: func(dst []float64) {
		byPoints := make([]mesh.Point, len(s.points))
		derive(byPoints)
		d.pullbackWall(dst, byPoints, s)
	}}
}

// extreme returns the first candidate that lies farthest in a direction, in space.
func (d *Design) extreme(candidates []stencil, direction mesh.Point) (best stencil, reach float64) {
	reach = math.Inf(-1)
	for _, c := range candidates {
		if value := dot(d.placed(c.at(d.present.points)), direction); value > reach {
			best, reach = c, value
		}
	}
	return best, reach
}

var outboard, up, down = mesh.Point{0, 1, 0}, mesh.Point{0, 0, 1}, mesh.Point{0, 0, -1}

// Span returns the distance from tip to tip, or between the outermost parts of the winglets.
func (d *Design) Span() Measure {
	candidates := d.outlinePoints().tip
	if d.winglet != nil {
		candidates = d.wingletPlaces(0, thickest, 1)
	}
	outermost, _ := d.extreme(candidates, outboard)
	return d.spanTo("span", outermost)
}

func (d *Design) spanTo(name string, place stencil) Measure {
	span := d.reach(name, place, mesh.Point{0, 2, 0})
	span.Value -= 2 * d.planform.sections[0].pivot[1]
	return span
}

// Cap returns how far a round tip reaches beyond the last section. It is 0 for a sharp one, and for a winglet's.
func (d *Design) Cap() float64 {
	if !d.isRound() || d.winglet != nil {
		return 0
	}
	_, y := d.extreme(d.outlinePoints().tip, outboard)
	return y - d.quarterChord(d.present.points, d.fullRows-1)[1]
}

// Height returns the extent in z of the leading and trailing edges.
func (d *Design) Height() Measure {
	top, _ := d.extreme(d.outlinePoints().edges, up)
	bottom, _ := d.extreme(d.outlinePoints().edges, down)
	above, below := d.reach("height", top, up), d.reach("height", bottom, down)
	return Measure{Name: "height", Value: above.Value + below.Value, Gradient: func(dst []float64) {
		above.Gradient(dst)
		below.Gradient(dst)
	}}
}

// Heights returns a smooth form of a bound on Height. Each control point on the leading and trailing edges, and each
// of some points along a winglet's, gives two measures, ±2 (z - z0), where z0 is the middle of the edges' starting
// extent. If all are at most H, the edges lie in a box of height H.
func (d *Design) Heights() (heights []Measure) {
	var places []stencil
	for r := range d.rows[upper] {
		front, back := d.edges(r)
		// The closure's middle rows lie between their neighbours.
		if r < d.fullRows || r == len(d.rows[upper])-1 {
			places = append(places, stencil{{front, 1}}, stencil{{back, 1}})
		}
	}
	var first bend.Pose
	if d.winglet != nil {
		places, first = append(places, d.wingletPlaces(0, 1)...), d.winglet.Pose()
	}
	low, high := math.Inf(1), math.Inf(-1)
	for _, place := range places {
		z := d.Bend().Map(place.at(d.grid.Points), first)[2]
		low, high = min(low, z), max(high, z)
	}
	for _, place := range places {
		for _, factor := range []float64{2, -2} {
			height := d.reach(fmt.Sprintf("height %d", len(heights)+1), place, mesh.Point{0, 0, factor})
			height.Value -= factor * (low + high) / 2
			heights = append(heights, height)
		}
	}
	return heights
}

// Area returns half the wetted area of the whole wing.
func (d *Design) Area() Measure {
	area, points := 0.0, d.present.points
	for _, q := range d.quadrature() {
		area += q.weight * norm(cross(q.tangents[0].at(points), q.tangents[1].at(points)))
	}
	return d.measure("area", area, func(by []mesh.Point) {
		for _, q := range d.quadrature() {
			a, b := q.tangents[0].at(points), q.tangents[1].at(points)
			if normal := cross(a, b); norm(normal) > 0 {
				q.tangents[0].addTranspose(by, q.weight/norm(normal), cross(b, normal))
				q.tangents[1].addTranspose(by, q.weight/norm(normal), cross(normal, a))
			}
		}
	})
}

// Volume returns the volume of both halves. By the divergence theorem it is the flux of
// (0, 0, z) through the wall, since that field has no flux through the symmetry plane.
func (d *Design) Volume() Measure {
	volume, points, level := 0.0, d.present.points, d.planform.sections[0].pivot[2]
	for _, q := range d.quadrature() {
		volume += 2 * q.weight * (q.place.at(points)[2] - level) * cross(q.tangents[0].at(points), q.tangents[1].at(points))[2]
	}
	return d.measure("volume", volume, func(by []mesh.Point) {
		for _, q := range d.quadrature() {
			z, a, b := q.place.at(points)[2]-level, q.tangents[0].at(points), q.tangents[1].at(points)
			q.place.addTranspose(by, 2*q.weight*cross(a, b)[2], up)
			q.tangents[0].addTranspose(by, 2*q.weight*z, cross(b, up))
			q.tangents[1].addTranspose(by, 2*q.weight*z, cross(up, a))
		}
	})
}

// Planform returns the area of both halves of a wing that [New] accepts, seen from above, its mean aerodynamic chord and the quarter point of that. A round tip adds nothing.
func (w *Wing) Planform() (area, chord float64, point mesh.Point) {
	d, _ := NewBent(&w.Grid, w.Bend, Freedom{})
	rows, _ := d.Surface(2, 2000) // each from the leading to the trailing edge
	for j, outer := range rows[1:] {
		inner, last := rows[j], len(outer)-1
		length := (floats.Distance(inner[0][:], inner[last][:], 2) + floats.Distance(outer[0][:], outer[last][:], 2)) / 2
		strip := 2 * length * max(outer[0][1]-inner[0][1], 0)
		area, chord = area+strip, chord+strip*length
		for _, row := range [][]mesh.Point{inner, outer} {
			floats.AddScaled(point[:], strip*0.375, row[0][:])
			floats.AddScaled(point[:], strip*0.125, row[last][:])
		}
	}
	floats.Scale(1/area, point[:])
	return area, chord / area, point
}
