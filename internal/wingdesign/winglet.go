package wingdesign

import (
	"fmt"
	"math"
	"slices"

	"camber/internal/bend"
	"camber/mesh"
	"camber/shape"
)

// winglet ties a bend to the design. The wing's control points are those of the unrolled wing, and the bend's pose follows from them.
type winglet struct {
	*bend.Bend
	// middle is the middle of the chord at the first turn, which the bend moves with. Cant is the angle that the design adds there.
	middle stencil
	cant   linearForm
}

// cantStep is a typical change of the cant, in degrees.
const cantStep = 15

func (d *Design) addWinglet(b *bend.Bend) {
	w := &winglet{Bend: b}
	miss := math.Inf(1)
	for _, s := range d.stations(32 * d.fullRows) {
		nose := d.stencil(upper, s.panel, 0, s.v)
		if own := math.Abs(nose.at(d.grid.Points)[1] - b.Y); own < miss {
			miss, w.middle = own, slices.Concat(nose, d.stencil(upper, s.panel, 1, s.v))
		}
	}
	for i := range w.middle {
		w.middle[i].weight /= 2
	}
	if first, degree := b.Turns[0], math.Pi/180; d.freedom.Cant {
		w.cant = linearForm{len(d.variables), []float64{degree}}
		d.variables = append(d.variables, shape.Variable{Lower: min(-first.Room-first.Angle, 0) / degree, Upper: max(first.Room-first.Angle, 0) / degree, Step: cantStep})
	}
	d.winglet = w
}

// poseOf returns the bend's pose at a state.
func (d *Design) poseOf(s *state) bend.Pose {
	w := d.winglet
	shift := minus(w.middle.at(s.points), w.middle.at(d.grid.Points))
	return bend.Pose{w.cant.at(s.x), w.Y + shift[1], w.Z + shift[2]}
}

// pullbackPose adds a derivative by the pose to those by the variables and by the wall's control points.
func (w *winglet) pullbackPose(gradient []float64, byPoints []mesh.Point, byPose bend.Pose) {
	w.cant.addGradient(gradient, byPose[0])
	w.middle.addTranspose(byPoints, 1, mesh.Point{0, byPose[1], byPose[2]})
}

// Bend returns that of the starting design, or nil if the wing has no winglet.
func (d *Design) Bend() *bend.Bend {
	if d.winglet == nil {
		return nil
	}
	return d.winglet.Bend
}

// Control returns the present control points. If the wing has a winglet, the bend's pose follows as one more.
func (d *Design) Control() []mesh.Point {
	if d.winglet == nil {
		return slices.Clone(d.present.points)
	}
	return append(slices.Clone(d.present.points), d.poseOf(d.present))
}

// placed returns where a point of the present unrolled wing is in space.
func (d *Design) placed(p mesh.Point) mesh.Point {
	if d.winglet == nil {
		return p
	}
	return d.winglet.Map(p, d.poseOf(d.present))
}

// reach measures how far a point of the wall lies along a vector, in space.
func (d *Design) reach(name string, place stencil, along mesh.Point) Measure {
	s := d.present
	return Measure{Name: name, Value: dot(d.placed(place.at(s.points)), along), Gradient: func(dst []float64) {
		byPoints, byPlace := make([]mesh.Point, len(s.points)), along
		if d.winglet != nil {
			var byPose bend.Pose
			byPlace, byPose = d.winglet.Pullback(place.at(s.points), d.poseOf(s), along)
			d.winglet.pullbackPose(dst, byPoints, byPose)
		}
		place.addTranspose(byPoints, 1, byPlace)
		d.pullbackWall(dst, byPoints, s)
	}}
}

// wingletPlaces returns points of the wall at some parameters along the chord, from the start of the first turn to the tip.
func (d *Design) wingletPlaces(us ...float64) (places []stencil) {
	const count = 12
	start := d.winglet.Y - d.winglet.Turns[0].Half
	outer := slices.DeleteFunc(d.stations(32*d.fullRows), func(s station) bool { return d.stencil(upper, s.panel, 0, s.v).at(d.grid.Points)[1] < start })
	for i := range count {
		s := outer[i*(len(outer)-1)/(count-1)]
		for _, u := range us {
			places = append(places, d.stencil(upper, s.panel, u, s.v))
			if u > 0 && u < 1 {
				places = append(places, d.stencil(lower, s.panel, u, s.v))
			}
		}
	}
	return places
}

// thickest is about the parameter at which a section is.
const thickest = 0.55

// Spans returns a smooth form of a bound on Span. Any part of a winglet may be the outermost, so each of some points on it is measured.
func (d *Design) Spans() (spans []Measure) {
	if d.winglet == nil {
		return []Measure{d.Span()}
	}
	for i, place := range d.wingletPlaces(0, thickest, 1) {
		spans = append(spans, d.spanTo(fmt.Sprint("span ", i+1), place))
	}
	return spans
}
