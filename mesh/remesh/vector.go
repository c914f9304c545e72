package remesh

import (
	"math"

	"camber/mesh"
	"camber/mesh/internal/exact"
)

// vector is a position or a direction in the plane.
type vector struct{ x, y float64 }

func planar(p mesh.Point) vector { return vector{p[0], p[1]} }

func (a vector) point() mesh.Point               { return mesh.Point{a.x, a.y} }
func (a vector) plus(b vector) vector            { return vector{a.x + b.x, a.y + b.y} }
func (a vector) minus(b vector) vector           { return vector{a.x - b.x, a.y - b.y} }
func (a vector) times(s float64) vector          { return vector{s * a.x, s * a.y} }
func (a vector) dot(b vector) float64            { return a.x*b.x + a.y*b.y }
func (a vector) cross(b vector) float64          { return a.x*b.y - a.y*b.x }
func (a vector) norm() float64                   { return math.Sqrt(a.dot(a)) }
func (a vector) unit() vector                    { return a.times(1 / a.norm()) }
func (a vector) left() vector                    { return vector{-a.y, a.x} }
func (a vector) distance(b vector) float64       { return a.minus(b).norm() }
func (a vector) lerp(b vector, s float64) vector { return a.plus(b.minus(a).times(s)) }
func (a vector) finite() bool                    { return math.Abs(a.x)+math.Abs(a.y) <= math.MaxFloat64 }

// angleTo returns the signed angle that turns a onto b.
func (a vector) angleTo(b vector) float64 { return math.Atan2(a.cross(b), a.dot(b)) }

// orient returns twice the signed area of a triangle, with an exact sign.
func orient(a, b, c vector) float64 { return exact.Orient(a.x, a.y, b.x, b.y, c.x, c.y) }

// box is a rectangle along the axes.
type box struct{ low, high vector }

func (b box) with(p vector) box {
	return box{vector{min(b.low.x, p.x), min(b.low.y, p.y)}, vector{max(b.high.x, p.x), max(b.high.y, p.y)}}
}

func (b box) holds(p vector) bool {
	return b.low.x <= p.x && p.x <= b.high.x && b.low.y <= p.y && p.y <= b.high.y
}

func (b box) distance(p vector) float64 {
	return vector{max(b.low.x-p.x, 0, p.x-b.high.x), max(b.low.y-p.y, 0, p.y-b.high.y)}.norm()
}
