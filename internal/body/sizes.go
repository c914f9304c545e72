package body

import "camber/internal/casefile"

// Size is a geometric quantity that a constraint holds.
type Size struct {
	// Name, Along and Relation are as in casefile.Constraint.
	Name     string
	Along    casefile.ChordRange
	Relation casefile.Relation
}

// The nose radius and the edge angle are measured out to a station of the chord. A lower bound holds at three,
// since a shape could otherwise meet it at one scale and be a beak, or as thin as paper, at the next. Any other holds at the first.
var edgeStations = map[string][]float64{casefile.NoseRadius: {0.001, 0.0002, 0.004}, casefile.EdgeAngle: {0.99, 0.999, 0.97}}

// Stations returns the fractions of the chord at which a size is measured, or nil for a size of the whole body.
// A range over the whole chord would have a number of steps.
func (s Size) Stations(steps int) []float64 {
	switch stations := edgeStations[s.Name]; {
	case s.Along != casefile.ChordRange{}:
		return s.Along.Fractions(steps)
	case s.Relation != casefile.AtLeast:
		return stations[:min(len(stations), 1)]
	default:
		return stations
	}
}
