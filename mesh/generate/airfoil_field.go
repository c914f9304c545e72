package generate

import (
	"cmp"
	"math"
	"slices"

	"camber/mesh"
	"camber/mesh/remesh"
)

// body is what the size field needs to know of one airfoil.
type body struct {
	chord   float64
	polygon []mesh.Point // closed, from the trailing edge
	bends   []bend
}

// bend is a place where curvature asks for less than the surface size.
type bend struct {
	at   mesh.Point
	size float64
}

func squaredDistance(a, b mesh.Point) float64 {
	return (a[0]-b[0])*(a[0]-b[0]) + (a[1]-b[1])*(a[1]-b[1])
}

func distance(a, b mesh.Point) float64 { return math.Sqrt(squaredDistance(a, b)) }

func newBody(curve remesh.Curve) body {
	const samples, perSide = 1200, 60
	var b body
	points := make([]mesh.Point, samples+1)
	for i := range points {
		points[i] = curve.At(2*float64(i)/samples - 1)
		b.chord = max(b.chord, distance(points[i], points[0]))
		if i%perSide == 0 {
			b.polygon = append(b.polygon, points[i])
		}
	}
	var bends []bend
	for i := 1; i < samples; i++ {
		p, q, r := points[i-1], points[i], points[i+1]
		doubledArea := math.Abs((q[0]-p[0])*(r[1]-p[1]) - (q[1]-p[1])*(r[0]-p[0]))
		radius := distance(p, q) * distance(q, r) * distance(r, p) / (2 * doubledArea)
		if size := surfaceTurn * radius; size < surfaceSize*b.chord {
			bends = append(bends, bend{q, size})
		}
	}
	// Only the bends that a tighter one does not already cover are worth their cost.
	slices.SortStableFunc(bends, func(p, q bend) int { return cmp.Compare(p.size, q.size) })
	for _, c := range bends {
		if b.bendSize(c.at, 1) > 1.15*c.size {
			b.bends = append(b.bends, c)
		}
	}
	return b
}

func scaledGrowth(growth, scale float64) float64 { return min(scale*growth, steepestGrowth) }

func (b *body) bendSize(p mesh.Point, scale float64) float64 {
	size := math.Inf(1)
	for _, c := range b.bends {
		size = min(size, scale*c.size+scaledGrowth(turnGrowth, scale)*distance(p, c.at))
	}
	return size
}

func (b *body) surfaceDistance(p mesh.Point) float64 {
	least := math.Inf(1)
	for i, to := range b.polygon[1:] {
		from := b.polygon[i]
		ex, ey, px, py := to[0]-from[0], to[1]-from[1], p[0]-from[0], p[1]-from[1]
		if along, square := px*ex+py*ey, ex*ex+ey*ey; along >= square {
			px, py = px-ex, py-ey
		} else if along > 0 {
			px, py = px-along/square*ex, py-along/square*ey
		}
		if square := px*px + py*py; square < least {
			least = square
		}
	}
	return math.Sqrt(least)
}

// size returns the edge length that the body asks for at a point.
func (b *body) size(p mesh.Point, scale float64) float64 {
	away := b.surfaceDistance(p)
	near := min(away, shockReach*b.chord)
	size := min(
		scale*surfaceSize*b.chord+scaledGrowth(shockGrowth, scale)*near,
		scale*trailingEdgeSize*b.chord+scaledGrowth(trailingEdgeGrowth, scale)*distance(p, b.polygon[0]),
		b.bendSize(p, scale),
	)
	return size + scaledGrowth(farGrowth, scale)*(away-near)
}
