package airfoil

import (
	"math"
	"slices"

	"camber/internal/result"
	"camber/mesh"
	"camber/shape"
)

// Motion is a way to move a section as a whole. Its variable is a change: along an axis in the case's units, or in degrees nose up about the leading edge.
type Motion int

// The motions.
const (
	AlongX Motion = iota
	AlongY
	Turning
)

const degree = math.Pi / 180

// variables lists those of the section's shape, and then one for each of its motions.
func (s *Section) variables() []shape.Variable {
	all := s.Design.Variables()
	for _, motion := range s.Rigging {
		v := shape.Variable{Lower: -s.Chord / 2, Upper: s.Chord / 2, Step: s.Chord / 100}
		if motion == Turning {
			v = shape.Variable{Lower: -20, Upper: 20, Step: 1}
		}
		all = append(all, v)
	}
	return all
}

// ofShape returns the part of the section's variables, or of derivatives by them, that belongs to its design.
func (s *Section) ofShape(own []float64) []float64 { return own[:len(own)-len(s.Rigging)] }

// pose returns the present leading edge and angle.
func (s *Section) pose() (origin mesh.Point, angle float64) {
	var change [Turning + 1]float64
	for i := 0; i < len(s.Rigging) && s.x != nil; i++ {
		change[s.Rigging[i]] = s.x[len(s.x)-len(s.Rigging)+i]
	}
	return mesh.Point{s.Origin[0] + change[AlongX], s.Origin[1] + change[AlongY]}, s.Angle + change[Turning]*degree
}

// pullbackRigging adds to the derivatives by the section's own variables, given that by its point at a place.
func (s *Section) pullbackRigging(own []float64, place, by mesh.Point) {
	origin, _ := s.pose()
	slopes := [...]float64{AlongX: by[0], AlongY: by[1], Turning: degree * (by[0]*(place[1]-origin[1]) - by[1]*(place[0]-origin[0]))}
	for i, motion := range s.Rigging {
		own[len(own)-len(s.Rigging)+i] += slopes[motion]
	}
}

// placements returns where the rigged sections now stand, as the keys of a [[body]] would say it.
func (a *Body) placements() (placements []result.Placement) {
	for _, s := range a.sections {
		origin, angle := s.pose()
		if !s.InPlace {
			angle -= s.GivenAngle
		}
		if s.Rigging != nil {
			placements = append(placements, result.Placement{Body: s.Name, X: origin[0], Y: origin[1], Angle: angle / degree})
		}
	}
	return placements
}

func (a *Body) isRigged() bool {
	return slices.ContainsFunc(a.sections, func(s Section) bool { return s.Rigging != nil })
}
