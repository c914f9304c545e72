package wrap

import (
	"cmp"
	"math"
	"slices"
)

// spacing divides an interval into cells.
type spacing struct {
	// places rise through the interval. Cells counts, for a mesh of the default size, those that lie before each.
	places, cells []float64
}

// newSpacing returns the spacing from 0 to a length, for the cell size at each place. No cell is much smaller than least.
func newSpacing(length, least float64, size func(place float64) float64) spacing {
	const stepsPerCell = 200
	s := spacing{[]float64{0}, []float64{0}}
	for place, count := 0.0, 0.0; place < length; {
		next := min(place+max(size(place), least)/stepsPerCell, length)
		count += (next - place) / max(size((place+next)/2), least)
		place = next
		s.places, s.cells = append(s.places, place), append(s.cells, count)
	}
	return s
}

func (s spacing) total() float64 { return s.cells[len(s.cells)-1] }

// nodes returns the ends of a number of steps. The sizes change smoothly, within a cell too,
// so that a logarithmic profile is nearly a straight line in an element's own coordinates.
func (s spacing) nodes(steps int) []float64 {
	places := []float64{0}
	for i := 1; i < steps; i++ {
		wanted := s.total() * float64(i) / float64(steps)
		after, _ := slices.BinarySearch(s.cells, wanted)
		places = append(places, s.places[after]-(s.places[after]-s.places[after-1])*(s.cells[after]-wanted)/(s.cells[after]-s.cells[after-1]))
	}
	return append(places, s.places[len(s.places)-1])
}

// spacings holds those of a wing's mesh.
type spacings struct {
	// alongChord is in the wall's parameter, alongWake in mean chords, and outward in lengths over the trailing edge.
	alongChord, alongWake, outward spacing
	// across holds each panel's, in its own parameter. That of a round tip is not used.
	across []spacing
}

const (
	// inviscidSpacing is the height of the wall's elements without a boundary layer, in mean chords.
	inviscidSpacing = 0.01
	// aroundCells is the number of cells in each quarter turn around a round tip.
	aroundCells = 3
	// wideRatio is that of the last layer's height to the first's, far down the wake.
	wideRatio = 200
)

// layerGrowth returns the logarithm of the ratio between two layers' heights, at a distance from the wall in mean chords.
// It is least from the edge of a turbulent boundary layer out to where shocks end.
func layerGrowth(distance float64) float64 {
	return 0.55 + 0.35/(1+distance/1e-3) + 0.6*distance/(distance+2)
}

// wideSpacing returns the share of the way to the far field at a share of the layers, far down the wake.
func wideSpacing(share float64) float64 {
	return (math.Pow(wideRatio, share) - 1) / (wideRatio - 1)
}

func (w *Wrapper) newSpacings() (s spacings) {
	// Along the chord x is about u*u, which alone makes the cells fine at the nose.
	const tailSize = 0.008
	s.alongChord = newSpacing(1, 1e-3, func(u float64) float64 {
		return 1 / (10 + 1.7/(0.1+u) + 1/(tailSize+0.9*(1-u)))
	})
	s.alongWake = newSpacing(w.Farfield/w.chord, 1e-3, func(behind float64) float64 {
		return 2*tailSize + behind*(0.9+0.4*behind/(behind+2))
	})
	first := min(cmp.Or(w.WallSpacing, math.Inf(1)), inviscidSpacing*w.chord)
	// At this offset from the wall, geometric growth starts with that height.
	offset := first / math.Expm1(layerGrowth(first/w.chord))
	s.outward = newSpacing(math.Sqrt(w.Farfield*(w.Farfield+4*w.chord)), first/10, func(distance float64) float64 {
		return (distance + offset) * layerGrowth(distance/w.chord)
	})
	tip := w.edges(w.panels, 0)
	for panel := range w.panels {
		width := w.edges(panel, 1)[0][1] - w.edges(panel, 0)[0][1]
		s.across = append(s.across, newSpacing(1, 1e-3, func(v float64) float64 {
			own := w.edges(panel, min(v, 1))
			density := 1/max(0.6*distance(own[0], own[1]), w.semispan/6) + 1/(0.06*distance(tip[0], tip[1])+0.7*math.Abs(tip[0][1]-own[0][1]))
			return min(1/(width*(density+w.Bend.Density(own[0][1]))), 100)
		}))
	}
	s.across = append(s.across, newSpacing(1, 1e-3, func(v float64) float64 { return 0.8 - 0.5*v }))
	return s
}

// cells counts those of a mesh in each direction.
type cells struct {
	chord, wake, layers, around int
	// panels has a sharp tip's closure too.
	panels []int
}

func (c cells) elements() int {
	across := c.around
	for _, count := range c.panels {
		across += count
	}
	return 2 * (c.chord + c.wake) * across * c.layers
}

// cellsAt multiplies the default number of cells in every direction by a scale.
func (w *Wrapper) cellsAt(scale float64) cells {
	count := func(natural float64, least int) int { return max(least, int(math.Round(scale*natural))) }
	// With fewer than two cells around, the two sides' faces on the axis would have the same corners.
	c := cells{chord: count(w.alongChord.total(), 4), wake: count(w.alongWake.total(), 4), layers: count(w.outward.total(), 4), around: count(aroundCells, 2)}
	for _, across := range w.across[:w.panels] {
		c.panels = append(c.panels, count(across.total(), 1))
	}
	if !w.round {
		c.panels, c.around = append(c.panels, count(w.across[w.panels].total(), 1)), count(aroundCells*(1-2*sharpTurn/math.Pi), 2)
	}
	return c
}

// Elements returns the size of the default mesh.
func (w *Wrapper) Elements() int { return w.cellsAt(1).elements() }

// cellsFor returns the cells of the mesh that is nearest to a number of elements.
func (w *Wrapper) cellsFor(elements int) cells {
	miss := func(c cells) float64 { return math.Abs(math.Log(float64(c.elements()) / float64(elements))) }
	best := w.cellsAt(1)
	for scale := 0.1; ; scale *= 1.005 {
		c := w.cellsAt(scale)
		if miss(c) < miss(best) {
			best = c
		}
		if c.elements() >= elements {
			return best
		}
	}
}
