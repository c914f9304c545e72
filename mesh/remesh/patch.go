package remesh

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"camber/mesh"
	"camber/mesh/element"
)

// patch is one element's map, in a form that is quick to invert. It works in
// the coordinates of the affine map through three corners, where every element
// is of unit size and nearly straight, however small or stretched it is.
type patch struct {
	origin vector
	rows   [2]vector // from an offset to affine coordinates
	// margin bounds how far affine and reference coordinates can differ.
	margin float64
	// terms are the monomial coefficients of that difference, in lattice order.
	terms    []vector
	order    int32
	triangle bool
	across   [4]int32 // the element beyond each face, or none
}

// patchKind holds the matrices that take values at the nodes to coefficients.
type patchKind struct {
	nodes               []mesh.Point
	monomial, bernstein mat.Dense
}

func newPatchKind(shape element.Shape, order int) (*patchKind, error) {
	k := &patchKind{nodes: shape.Nodes(order)}
	n := len(k.nodes)
	monomial, bernstein := mat.NewDense(n, n, nil), mat.NewDense(n, n, nil)
	power := func(x float64, i int) float64 { return math.Pow(x, float64(i)) }
	weighted := func(x float64, i int) float64 { return power(x, i) / math.Gamma(float64(i+1)) }
	factorial := math.Gamma(float64(order + 1))
	for r, p := range k.nodes {
		for c, index := range shape.Lattice(order) {
			u, v, i, j := p[0], p[1], index[0], index[1]
			monomial.Set(r, c, power(u, i)*power(v, j))
			rest := weighted(1-u-v, max(order-i-j, 0))
			if shape != element.Triangle {
				rest = factorial * weighted(1-u, order-i) * weighted(1-v, order-j)
			}
			bernstein.Set(r, c, factorial*weighted(u, i)*weighted(v, j)*rest)
		}
	}
	if err := k.monomial.Inverse(monomial); err != nil {
		return nil, err
	}
	return k, k.bernstein.Inverse(bernstein)
}

// combine returns one row of a matrix times the values.
func combine(m *mat.Dense, row int, values []vector) (sum vector) {
	for i, weight := range m.RawRowView(row) {
		sum = sum.plus(values[i].times(weight))
	}
	return sum
}

// newPatch returns an element's patch and a box that holds it. It keeps terms,
// and uses offsets as scratch; each has one place for each node.
func (k *patchKind) newPatch(terms, offsets []vector, m *mesh.Mesh, e mesh.Element) (patch, box) {
	p := patch{origin: planar(m.Nodes[e.Nodes[0]]), terms: terms, order: int32(e.Order), triangle: e.Shape == element.Triangle}
	for i, node := range e.Nodes {
		offsets[i] = planar(m.Nodes[node]).minus(p.origin)
	}
	var bounds box
	for i := range offsets {
		bounds = bounds.with(combine(&k.bernstein, i, offsets))
	}
	pad := bounds.high.minus(bounds.low).times(1e-9)
	bounds = box{p.origin.plus(bounds.low.minus(pad)), p.origin.plus(bounds.high.plus(pad))}

	u, v := offsets[e.Shape.Corner(e.Order, 1)], offsets[e.Shape.Corner(e.Order, 2)]
	if !(u.cross(v) > 1e-12*u.norm()*v.norm()) {
		// A thin curved element can be valid with its corners in line, or reversed.
		u, v = combine(&k.monomial, 1, offsets), combine(&k.monomial, e.Order+1, offsets)
	}
	p.rows = [2]vector{v.left().times(-1 / u.cross(v)), u.left().times(1 / u.cross(v))}
	for i, offset := range offsets {
		offsets[i] = vector{p.rows[0].dot(offset), p.rows[1].dot(offset)}.minus(planar(k.nodes[i]))
	}
	for i := range offsets {
		terms[i] = combine(&k.monomial, i, offsets)
		d := combine(&k.bernstein, i, offsets)
		p.margin = max(p.margin, math.Abs(d.x)+math.Abs(d.y))
	}
	return p, bounds
}

func (p *patch) affine(point vector) vector {
	offset := point.minus(p.origin)
	return vector{p.rows[0].dot(offset), p.rows[1].dot(offset)}
}

// physical is the inverse of affine for directions.
func (p *patch) physical(d vector) vector {
	return p.rows[0].left().times(d.y).minus(p.rows[1].left().times(d.x)).times(1 / p.rows[0].cross(p.rows[1]))
}

// evaluate returns the affine coordinates of a reference point, and their
// derivatives along the two reference axes.
func (p *patch) evaluate(r vector) (value, byX, byY vector) {
	n := len(p.terms)
	for j := p.order; j >= 0; j-- {
		last := p.order
		if p.triangle {
			last -= j
		}
		var row, slope vector
		for range last + 1 {
			n--
			slope, row = slope.times(r.x).plus(row), row.times(r.x).plus(p.terms[n])
		}
		byY, value, byX = byY.times(r.y).plus(value), value.times(r.y).plus(row), byX.times(r.y).plus(slope)
	}
	return value.plus(r), byX.plus(vector{x: 1}), byY.plus(vector{y: 1})
}

// longAxis returns the reference axis along which the element is longer.
func (p *patch) longAxis() vector {
	if p.rows[0].dot(p.rows[0]) < p.rows[1].dot(p.rows[1]) {
		return vector{x: 1}
	}
	return vector{y: 1}
}

// direction returns the unit vector that a reference direction maps to at r.
func (p *patch) direction(r, along vector) vector {
	_, byX, byY := p.evaluate(r)
	return p.physical(byX.times(along.x).plus(byY.times(along.y))).unit()
}

// excess returns how far beyond each face a reference point is.
func (p *patch) excess(r vector) [4]float64 {
	if p.triangle {
		return [4]float64{-r.y, r.x + r.y - 1, -r.x, math.Inf(-1)}
	}
	return [4]float64{-r.y, r.x - 1, r.y - 1, -r.x}
}

func (p *patch) outside(r vector) float64 {
	e := p.excess(r)
	return max(e[0], e[1], e[2], e[3])
}

// Reference corners, counter-clockwise and closed.
var (
	triangleRim      = []vector{{0, 0}, {1, 0}, {0, 1}, {0, 0}}
	quadrilateralRim = []vector{{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}}
)

func (p *patch) rim() []vector {
	if p.triangle {
		return triangleRim
	}
	return quadrilateralRim
}

// clamp returns the reference point in the element that is nearest to r, in
// the straight-sided element's distances. In a thin element, that keeps the
// position along it.
func (p *patch) clamp(r vector) vector {
	if p.outside(r) <= 0 {
		return r
	}
	rim := p.rim()
	best, least := rim[0], math.Inf(1)
	for face, excess := range p.excess(r) {
		if !(excess > 0) {
			continue
		}
		side, offset := p.physical(rim[face+1].minus(rim[face])), p.physical(r.minus(rim[face]))
		s := min(max(offset.dot(side)/side.dot(side), 0), 1)
		if gap := offset.minus(side.times(s)); gap.dot(gap) < least {
			best, least = rim[face].lerp(rim[face+1], s), gap.dot(gap)
		}
	}
	return best
}

// invert returns the reference coordinates of a point. Where it does not find
// them, the point is outside, and the result only says which way.
func (p *patch) invert(point vector) (r vector, found bool) {
	const (
		straight = 1e-11
		fringe   = 0.1 // the map means little further outside than this
	)
	target := p.affine(point)
	if p.margin < straight {
		return target, true
	}
	if p.outside(target) > p.margin+fringe {
		return target, false
	}
	r = p.clamp(target)
	for range 20 {
		value, byX, byY := p.evaluate(r)
		miss := target.minus(value)
		step := vector{miss.cross(byY), byX.cross(miss)}.times(1 / byX.cross(byY))
		if !step.finite() {
			break
		}
		// The error after a Newton step is about the margin times its square.
		trial := r.plus(step)
		if step.dot(step)*p.margin < 1e-13 {
			return trial, true
		}
		if p.outside(trial) > fringe {
			inner := p.clamp(trial)
			if moved := inner.minus(r); moved.dot(moved)*p.margin < 1e-3 {
				return trial, false
			}
			trial = inner
		}
		r = trial
	}
	return r, false
}

// nearestOnFace returns the reference point of a face that is nearest to a
// point, and the distance.
func (p *patch) nearestOnFace(point vector, face int) (vector, float64) {
	start, along := p.rim()[face], p.rim()[face+1].minus(p.rim()[face])
	offset := point.minus(p.origin)
	best, least := start, math.Inf(1)
	// The bracket starts wider than the face, so that its ends can be tried.
	s, low, high := 0.5, -1.0, 2.0
	for range 30 {
		r := start.plus(along.times(s))
		value, byX, byY := p.evaluate(r)
		miss, tangent := offset.minus(p.physical(value)), p.physical(byX.times(along.x).plus(byY.times(along.y)))
		if distance := miss.norm(); distance < least {
			best, least = r, distance
		}
		step := miss.dot(tangent) / tangent.dot(tangent)
		if step > 0 {
			low = s
		} else {
			high = s
		}
		moved := min(max(s+step, 0), 1)
		if !(math.Abs(moved-s) > 1e-12) {
			break
		}
		// From further off than the radius of curvature, the step overshoots.
		if math.Abs(moved-s) > (high-low)/2 {
			moved = (low + high) / 2
		}
		s = moved
	}
	return best, least
}
