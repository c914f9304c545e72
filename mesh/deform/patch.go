package deform

import (
	"math"

	"camber/mesh"
	"camber/mesh/element"
)

// blob stands for a piece of the boundary, seen from afar.
type blob struct {
	centre mesh.Point
	normal mesh.Point // the mean of the unit normal that points into the mesh
	area   float64
	radius float64
}

// A blob gives way to its parts between these distances, in radii. The change
// is gradual, since a jump in the field, however slight, would invert elements
// that are smaller than it.
const (
	nearRadii = 2.5
	farRadii  = 4.5
)

// weigh returns the weight that the blob has at x, and the share of its
// influence that it leaves to its parts.
func (b *blob) weigh(x *mesh.Point, dim int) (weight, rest float64) {
	dx, dy, dz := x[0]-b.centre[0], x[1]-b.centre[1], x[2]-b.centre[2]
	squared := dx*dx + dy*dy + dz*dz
	if squared < nearRadii*nearRadii*b.radius*b.radius {
		return 0, 1
	}
	r := math.Sqrt(squared) + 1e-50 // finite even on top of a point
	inverse := 1 / r
	// The far side of a thin body hardly counts, or the body could not thicken.
	facing := 1 + (dx*b.normal[0]+dy*b.normal[1]+dz*b.normal[2])*inverse
	weight = b.area * facing * facing * inverse * inverse * inverse
	if dim == 3 {
		weight *= inverse
	}
	if r >= farRadii*b.radius {
		return weight, 0
	}
	s := (farRadii - r/b.radius) / (farRadii - nearRadii)
	rest = s * s * s * (10 + s*(6*s-15))
	return weight * (1 - rest), rest
}

// faceType holds what is common to all faces of one shape and order.
type faceType struct {
	shape   element.Shape
	corners []int
	mean    []float64 // the weight of each node in the face's mean
	// halves[axis][half] interpolates from the nodes to those of a half.
	halves [][2]element.Table
}

func newFaceType(shape element.Shape, order int) *faceType {
	t := &faceType{shape: shape, mean: make([]float64, shape.Count(order))}
	for corner := range shape.Count(1) {
		t.corners = append(t.corners, shape.Corner(order, corner))
	}
	rule := shape.Quadrature(order)
	basis := shape.Lagrange(order, rule.Points)
	for p, weight := range rule.Weights {
		for i, value := range basis.ValuesAt(p) {
			t.mean[i] += weight * value
		}
	}
	t.halves = make([][2]element.Table, shape.Dim())
	for axis := range t.halves {
		for half := range 2 {
			nodes := shape.Nodes(order)
			for i := range nodes {
				nodes[i][axis] = (nodes[i][axis] + float64(half)) / 2
			}
			t.halves[axis][half] = shape.Lagrange(order, nodes)
		}
	}
	return t
}

// summarize returns the blob for a patch with these nodes, and its longer axis.
func (t *faceType) summarize(nodes []mesh.Point) (b blob, longer int) {
	for i := range nodes {
		addScaled(&b.centre, t.mean[i], &nodes[i])
	}
	corner := func(i int) mesh.Point { return nodes[t.corners[i]] }
	var inward mesh.Point
	switch t.shape {
	case element.Line:
		edge := minus(corner(1), corner(0))
		inward = mesh.Point{-edge[1], edge[0]}
	case element.Quadrilateral:
		diagonals := cross(minus(corner(2), corner(1)), minus(corner(3), corner(0)))
		addScaled(&inward, 0.5, &diagonals)
		if distance(corner(0), corner(2))+distance(corner(1), corner(3)) > distance(corner(0), corner(1))+distance(corner(2), corner(3)) {
			longer = 1
		}
	}
	if b.area = math.Sqrt(dot(inward, inward)); b.area > 0 {
		addScaled(&b.normal, 1/b.area, &inward)
	}
	for _, i := range t.corners {
		d := minus(nodes[i], b.centre)
		b.radius = max(b.radius, dot(d, d))
	}
	b.radius = math.Sqrt(b.radius)
	return b, longer
}

// deepestPatch ends the halving for a node that lies on a face.
const deepestPatch = 64

// patchIntegrator integrates the weight over a face that is close to a node,
// by halving it until the parts are far.
type patchIntegrator struct {
	dim     int
	nodes   [deepestPatch][]mesh.Point
	weights [deepestPatch][]float64
}

// integrate returns the weight of each node of the face at x, in storage that
// the next call reuses.
func (p *patchIntegrator) integrate(f *face, x *mesh.Point, share float64) []float64 {
	if n := len(f.nodes); len(p.nodes[0]) < n {
		for depth := range deepestPatch {
			p.nodes[depth], p.weights[depth] = make([]mesh.Point, n), make([]float64, n)
		}
	}
	// With x as the origin, the smallest patches keep their digits.
	for i, node := range f.nodes {
		p.nodes[0][i] = minus(node, *x)
	}
	clear(p.weights[0])
	p.addHalves(f.faceType, f.longer, 0, share)
	return p.weights[0][:len(f.nodes)]
}

func (p *patchIntegrator) addHalves(t *faceType, axis, depth int, share float64) {
	n := len(t.mean)
	whole, wholeWeights := p.nodes[depth][:n], p.weights[depth][:n]
	nodes, weights := p.nodes[depth+1][:n], p.weights[depth+1][:n]
	for half := range 2 {
		interpolate := t.halves[axis][half].Values
		for i := range nodes {
			var x, y, z float64
			for j, value := range interpolate[i*n:][:n] {
				x, y, z = x+value*whole[j][0], y+value*whole[j][1], z+value*whole[j][2]
			}
			nodes[i] = mesh.Point{x, y, z}
		}
		b, longer := t.summarize(nodes)
		if depth+2 == deepestPatch {
			b.radius = 0
		}
		weight, rest := b.weigh(&mesh.Point{}, p.dim)
		for i := range weights {
			weights[i] = share * weight * t.mean[i]
		}
		if rest > 0 {
			p.addHalves(t, longer, depth+1, share*rest)
		}
		for i, w := range weights {
			for j, value := range interpolate[i*n:][:n] {
				wholeWeights[j] += w * value
			}
		}
	}
}
