package wingdesign

import (
	"fmt"
	"math"

	"camber/mesh"
)

// NoseRadii is shape.NoseRadius for each full row from the root, at some fractions of the chord.
func (d *Design) NoseRadii(fractions []float64) []Measure {
	return d.ofHeights("nose radius", fractions, func(x, top, bottom float64) (value, byTop, byBottom float64) {
		value = math.Hypot(x, top) * math.Hypot(x, bottom) / (2 * x)
		return value, value * top / (x*x + top*top), value * bottom / (x*x + bottom*bottom)
	})
}

// EdgeAngles is the same for shape.EdgeAngle, in degrees.
func (d *Design) EdgeAngles(fractions []float64) []Measure {
	const degrees = 180 / math.Pi
	return d.ofHeights("edge angle", fractions, func(x, top, bottom float64) (value, byTop, byBottom float64) {
		run := 1 - x
		return degrees * (math.Atan2(top, run) - math.Atan2(bottom, run)), degrees * run / (run*run + top*top), -degrees * run / (run*run + bottom*bottom)
	})
}

// ofHeights measures, for each full row and each fraction of the chord, a function of the two surfaces' heights there.
func (d *Design) ofHeights(name string, fractions []float64, function func(x, top, bottom float64) (value, byTop, byBottom float64)) (measures []Measure) {
	for r, at := range d.fullStations() {
		for _, fraction := range fractions {
			top, deriveTop := d.heightAt(upper, at, fraction)
			bottom, deriveBottom := d.heightAt(lower, at, fraction)
			value, byTop, byBottom := function(fraction, top, bottom)
			measures = append(measures, d.measure(fmt.Sprintf("%s %d at %.3g", name, r+1, fraction), value, func(by []mesh.Point) {
				deriveTop(by, byTop)
				deriveBottom(by, byBottom)
			}))
		}
	}
	return measures
}

// Sections returns, for each full row from the root, its upper and its lower surface at unit chord, at some fractions of that.
func (d *Design) Sections(fractions []float64) (sections [][2][]mesh.Point) {
	for _, at := range d.fullStations() {
		var section [2][]mesh.Point
		for side := range section {
			for _, fraction := range fractions {
				height, _ := d.heightAt(side, at, fraction)
				section[side] = append(section[side], mesh.Point{fraction, height})
			}
		}
		sections = append(sections, section)
	}
	return sections
}
