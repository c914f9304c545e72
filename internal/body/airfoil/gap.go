package airfoil

import (
	"math"
	"slices"

	"camber/internal/body"
	"camber/mesh"
)

// contour is a section's wall with samples of it, in order from one end of its parameter to the other.
type contour struct {
	at     func(t float64) mesh.Point
	ts     []float64
	points []mesh.Point
}

func (s *Section) contour() contour {
	wall := s.wall(s.present)
	c := contour{at: wall.At, ts: sampleParameters(wall.Corners)}
	for _, t := range c.ts {
		c.points = append(c.points, wall.At(t))
	}
	return c
}

func distance(a, b mesh.Point) float64 { return math.Hypot(a[0]-b[0], a[1]-b[1]) }

// nearestSide returns the side of the contour's polygon that is nearest to a point, by its first sample.
func (c contour) nearestSide(p mesh.Point) (side int, least float64) {
	least = math.Inf(1)
	for i, from := range c.points[:len(c.points)-1] {
		dx, dy := c.points[i+1][0]-from[0], c.points[i+1][1]-from[1]
		share := min(max(((p[0]-from[0])*dx+(p[1]-from[1])*dy)/(dx*dx+dy*dy), 0), 1)
		if x, y := from[0]+share*dx-p[0], from[1]+share*dy-p[1]; x*x+y*y < least {
			side, least = i, x*x+y*y
		}
	}
	return side, math.Sqrt(least)
}

// leastAround minimizes a function of the parameter over a side and its two neighbours, by golden sections. The contour is closed.
func (c contour) leastAround(side int, f func(t float64) float64) (at, least float64) {
	const golden, tolerance = 0.381966011250105, 1e-11
	least, sides := math.Inf(1), len(c.ts)-1
	for _, i := range []int{(side + sides - 1) % sides, side, (side + 1) % sides} {
		kept, far := c.ts[i], c.ts[i+1]
		best := kept + golden*(far-kept)
		value := f(best)
		for math.Abs(far-kept) > tolerance {
			trial := best + golden*(far-best)
			if tried := f(trial); tried < value {
				kept, best, value = best, trial, tried
			} else {
				kept, far = trial, kept
			}
		}
		if value < least {
			at, least = best, value
		}
	}
	return at, least
}

// nearest returns the parameter of the contour's point that is nearest to a point, and the distance.
func (c contour) nearest(p mesh.Point) (t, least float64) {
	side, _ := c.nearestSide(p)
	return c.leastAround(side, func(t float64) float64 { return distance(c.at(t), p) })
}

// gapBetween returns the least distance between two sections. The nearest points slide at right angles to it, so their sliding changes nothing.
func gapBetween(first, second Section) body.Measure {
	a, b := first.contour(), second.contour()
	rough := make([]float64, len(a.points)-1)
	for i := range rough {
		_, rough[i] = b.nearestSide(a.points[i])
	}
	onFirst, gap := a.leastAround(slices.Index(rough, slices.Min(rough)), func(t float64) float64 {
		_, least := b.nearest(a.at(t))
		return least
	})
	onSecond, _ := b.nearest(a.at(onFirst))
	return body.Measure{Value: gap, Gradient: func(dst []float64) {
		from, to := b.at(onSecond), a.at(onFirst)
		away := mesh.Point{(to[0] - from[0]) / gap, (to[1] - from[1]) / gap}
		first.pullback(dst, []float64{onFirst}, []mesh.Point{away})
		second.pullback(dst, []float64{onSecond}, []mesh.Point{{-away[0], -away[1]}})
	}}
}

// gaps returns, for each section in turn, its gap to each other one, where either can change. A pair's second appearance is marked as fixed.
func (a *Body) gaps() (parts []body.Measure) {
	known := map[[2]int]body.Measure{}
	for i, s := range a.sections {
		for j, other := range a.sections {
			if i == j || len(s.x)+len(other.x) == 0 {
				continue
			}
			if i < j {
				known[[2]int{i, j}] = gapBetween(s, other)
			}
			part := known[[2]int{min(i, j), max(i, j)}]
			part.Name, part.Body, part.Fixed = "gap between "+s.Name+" and "+other.Name, s.Name, i > j
			parts = append(parts, part)
		}
	}
	return parts
}
