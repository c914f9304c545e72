package airfoil

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"camber/internal/body"
	"camber/mesh"
	"camber/mesh/remesh"
	"camber/shape"
)

// Section is one airfoil in its place, with its design.
type Section struct {
	Name   string
	Base   shape.Airfoil
	Design shape.Design
	// Rigging lists the motions that are variables too, after those of the design.
	Rigging []Motion
	// Origin is the leading edge at the start. Angle, in radians, turns the nose up about it.
	Origin       mesh.Point
	Chord, Angle float64
	// Source is the index of the input file, in which the section was turned by GivenAngle, or else stood InPlace.
	Source     int
	GivenAngle float64
	InPlace    bool

	// present is the shape at the variables x, which start at the index first among those of all sections.
	present shape.Airfoil
	x       []float64
	first   int
}

// IsBlunt reports whether the section's trailing edge has a base.
func (s *Section) IsBlunt() bool { return s.Base.At(-1) != s.Base.At(1) }

// own returns the section's part of all variables.
func (s *Section) own(all []float64) []float64 { return all[s.first:][:len(s.x)] }

// turn rotates a vector, nose up by an angle, and scales it by the chord.
func (s *Section) turn(v mesh.Point, angle float64) mesh.Point {
	sin, cos := math.Sincos(angle)
	return mesh.Point{s.Chord * (cos*v[0] + sin*v[1]), s.Chord * (cos*v[1] - sin*v[0])}
}

// Place returns where a point of the unit-chord airfoil lies.
func (s *Section) Place(p mesh.Point) mesh.Point {
	origin, angle := s.pose()
	p = s.turn(p, angle)
	return mesh.Point{origin[0] + p[0], origin[1] + p[1]}
}

// surfaceShare is the part of a wall's parameter that a blunt airfoil's surfaces take. Its base has the rest.
const surfaceShare = 0.99

// wall returns the curve of an airfoil in the section's place.
func (s *Section) wall(a shape.Airfoil) remesh.Curve {
	wall := remesh.Curve{Name: s.Name, Kind: mesh.Wall, At: func(t float64) mesh.Point { return s.Place(a.At(t)) }, Corners: shape.Corners(a)}
	if a.At(-1) == a.At(1) {
		return wall
	}
	surface, upper, lower := wall.At, wall.At(-1), wall.At(1)
	floats.Scale(surfaceShare, wall.Corners)
	wall.Corners = slices.Concat([]float64{-surfaceShare}, wall.Corners, []float64{surfaceShare})
	wall.At = func(t float64) mesh.Point {
		if math.Abs(t) <= surfaceShare {
			return surface(t / surfaceShare)
		}
		fromMiddle := math.Copysign((1-math.Abs(t))/(1-surfaceShare), t)
		return mesh.Point{(upper[0] + lower[0] + fromMiddle*(lower[0]-upper[0])) / 2, (upper[1] + lower[1] + fromMiddle*(lower[1]-upper[1])) / 2}
	}
	return wall
}

// pullback turns derivatives by the wall's points, at some parameters, into derivatives by the variables, and adds those to dst.
func (s *Section) pullback(dst, parameters []float64, byPoints []mesh.Point) {
	_, angle := s.pose()
	wall, own := s.wall(s.present), s.own(dst)
	for i, t := range parameters {
		if s.Rigging != nil {
			s.pullbackRigging(own, wall.At(t), byPoints[i])
		}
		byPoints[i] = s.turn(byPoints[i], -angle)
		if s.IsBlunt() { // no variable of the design moves the base
			parameters[i] /= surfaceShare
		}
	}
	s.Design.Pullback(s.ofShape(own), s.ofShape(s.x), parameters, byPoints)
}

// measure returns a factor times a quantity of the present shape.
func (s Section) measure(factor float64, q shape.Quantity) body.Measure {
	return body.Measure{Value: factor * q.Value, Gradient: func(dst []float64) {
		q.Gradient(s.ofShape(s.own(dst)), s.Design, s.ofShape(s.x))
		floats.Scale(factor, s.own(dst))
	}}
}

// sampleParameters returns those of a fine polygon with some corners, from one end to the other.
func sampleParameters(corners []float64) []float64 {
	const intervals = 400
	ts := slices.Clone(corners)
	for i := range intervals + 1 {
		ts = append(ts, math.Sin(math.Pi*(float64(i)/intervals-0.5)))
	}
	slices.Sort(ts)
	return slices.Compact(ts)
}

func (s *Section) outline(airfoil shape.Airfoil) (outline []mesh.Point) {
	for _, t := range sampleParameters(shape.Corners(airfoil)) {
		outline = append(outline, s.Place(airfoil.At(t)))
	}
	return outline
}

// Overlaps reports whether a point of either base's outline is inside the other, or all but on it.
func (s *Section) Overlaps(other *Section) bool {
	outlines, gap := [2][]mesh.Point{s.outline(s.Base), other.outline(other.Base)}, 1e-5*min(s.Chord, other.Chord)
	for i, outline := range outlines {
		for _, p := range outlines[1-i] {
			inside := false
			for n, a := range outline {
				b := outline[(n+1)%len(outline)]
				if math.Hypot(a[0]-p[0], a[1]-p[1]) < gap {
					return true
				}
				inside = inside != ((a[1] > p[1]) != (b[1] > p[1]) && p[0] < a[0]+(p[1]-a[1])/(b[1]-a[1])*(b[0]-a[0]))
			}
			if inside {
				return true
			}
		}
	}
	return false
}
