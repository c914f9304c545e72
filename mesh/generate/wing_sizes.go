package generate

import (
	"math"
	"slices"

	"camber/mesh/bspline"
)

// The shape of the volumes around a wing. Lengths are in local chords.
const (
	// The rays' angles: from straight upstream at the two edges, and outboard at the tip.
	noseAngle, tailAngle, tipFan = 30 * math.Pi / 180, 125 * math.Pi / 180, 35 * math.Pi / 180

	layerThickness = 0.03
	outwardControl = 7

	// A grid is kept if its default mesh has no worse Jacobian ratio than this.
	leastWingJacobian = 0.002
)

// divide returns the direction whose cells have a density, in cells per unit of the parameter.
func divide(density func(float64) float64) bspline.Direction {
	const steps, entries = 4096, 128
	at := func(step float64) float64 { return (1 - math.Cos(math.Pi*step/steps)) / 2 }
	cells := make([]float64, steps+1)
	for i := range steps {
		step := float64(i)
		cells[i+1] = cells[i] + density(at(step+0.5))*(at(step+1)-at(step))
	}
	d := bspline.Direction{Cells: cells[steps], Spacing: []float64{0}}
	for i := 1; i < entries; i++ {
		wanted := d.Cells * float64(i) / entries
		after, _ := slices.BinarySearch(cells, wanted)
		d.Spacing = append(d.Spacing, at(float64(after)-(cells[after]-wanted)/(cells[after]-cells[after-1])))
	}
	d.Spacing = append(d.Spacing, 1)
	return d
}

// directions returns the cells and the control points along each direction.
func (r *rays) directions(s WingSettings) ([]bspline.Direction, []bspline.Net) {
	directions, nets := make([]bspline.Direction, alongSpan), make([]bspline.Net, alongSpan)
	// Along the chord x is about t*t, which alone makes the cells fine at the nose.
	directions[alongChord] = divide(func(t float64) float64 {
		return 10 + 1.7/(0.1+t) + 1/(0.008+0.9*(1-t))
	})
	nets[alongChord].Count = s.Chordwise

	across := divide(func(u float64) float64 { return 1 / (0.2 + u) })
	across.Cells = 2.5
	directions[upward], directions[downward], nets[upward].Count, nets[downward].Count = across, across, 2, 2

	rootChord, tipChord := r.Chord(r.Root()), r.Chord(r.Tip())
	layer := r.layer * math.Sqrt(rootChord*tipChord)
	directions[outward] = divide(func(u float64) float64 {
		away := layer + u*r.radius
		return r.radius / (away * (0.5 + 0.09*math.Log(away/layer)))
	})
	nets[outward] = bspline.Net{Count: outwardControl, Knot: func(share float64) float64 {
		return math.Expm1(share*math.Log1p(r.radius/layer)) * layer / r.radius
	}}

	open := r.Closure() - r.Root()
	for i, inner := range r.Stations[:len(r.Stations)-2] {
		outer := r.Stations[i+1]
		directions = append(directions, divide(func(u float64) float64 {
			y := inner + u*(outer-inner)
			density := 1/max(0.6*r.Chord(y), open/6) + 1/(0.09*tipChord+0.7*(r.Closure()-y))
			if s.Denser != nil {
				density += s.Denser.Density(y)
			}
			return (outer - inner) * density
		}))
	}
	closure := divide(func(u float64) float64 { return 1 / (1 - 0.7*u) })
	closure.Cells = 2
	return append(directions, closure), slices.Concat(nets, r.Rows(s.Spanwise), []bspline.Net{{Count: 3}})
}
