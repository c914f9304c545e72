package multimesh

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"

	"camber/mesh"
	"camber/mesh/element"
	"camber/mesh/remesh"
)

const cubic = 3

var (
	lattice   = element.Triangle.Lattice(cubic)
	faceNodes = [3][]int{element.Triangle.FaceNodes(cubic, 0), element.Triangle.FaceNodes(cubic, 1), element.Triangle.FaceNodes(cubic, 2)}
	centre    = element.Triangle.Node(cubic, [3]int{1, 1})
	// inChild tabulates a parent's geometry at each child's nodes, and alongEdge an edge's at every sixth.
	inChild   = [2]element.Table{tabulate(mesh.Point{0, 1}, mesh.Point{0, 0}, mesh.Point{0.5, 0}), tabulate(mesh.Point{1, 0}, mesh.Point{0, 1}, mesh.Point{0.5, 0})}
	alongEdge = element.Line.Lagrange(cubic, element.Line.Nodes(2*cubic))
)

// tabulate takes a child's corners in its parent.
func tabulate(a, b, c mesh.Point) element.Table {
	var points []mesh.Point
	for _, p := range element.Triangle.Nodes(cubic) {
		points = append(points, mesh.Point{a[0] + p[0]*(b[0]-a[0]) + p[1]*(c[0]-a[0]), a[1] + p[0]*(b[1]-a[1]) + p[1]*(c[1]-a[1])})
	}
	return element.Triangle.Lagrange(cubic, points)
}

type cell struct {
	key   Key
	nodes []int32
	// child is the first of two or four, or 0 for a leaf. A root's parent is negative.
	parent, child int32
}

func (c *cell) edge(face int) edge {
	return edge{c.nodes[faceNodes[face][0]], c.nodes[faceNodes[face][cubic]]}
}

// edge runs from one vertex to another.
type edge [2]int32

func (e edge) reversed() edge { return edge{e[1], e[0]} }

// union is the mesh that has every tree's splits.
type union struct {
	roots  *mesh.Mesh
	curves []remesh.Curve // nil leaves new boundary nodes where they fall
	nodes  []mesh.Point
	cells  []cell
	count  int // of leaves

	// leftOf is the leaf on an edge's left, and near the edge's node next to its start.
	leftOf, near, middle, boundaryOf map[edge]int32
	anchors                          map[int32]mesh.Anchor
	// wholeOf is the edge that one is half of, in the same direction.
	wholeOf map[edge]edge
	// pathBits is 1 for bisection and 2 for quartering.
	pathBits int
}

func (f Forest) union(curves []remesh.Curve) *union {
	u := &union{
		roots: f.Roots, curves: curves, nodes: slices.Clone(f.Roots.Nodes), anchors: map[int32]mesh.Anchor{},
		leftOf: map[edge]int32{}, near: map[edge]int32{}, middle: map[edge]int32{}, boundaryOf: map[edge]int32{}, wholeOf: map[edge]edge{}, pathBits: 1,
	}
	if f.Quartered {
		u.pathBits = 2
	}
	for root, e := range f.Roots.Elements {
		u.add(cell{key: Key{int32(root), 1}, nodes: e.Nodes, parent: -1})
	}
	for b, boundary := range f.Roots.Boundaries {
		for _, side := range boundary.Sides {
			u.boundaryOf[u.cells[side.Element].edge(int(side.Face))] = int32(b)
		}
	}
	for _, anchor := range f.Roots.Anchors {
		u.anchors[anchor.Node] = anchor
	}
	for _, key := range slices.Concat(f.Trees...) {
		at := key.Root
		for bit := bits.Len64(key.Path) - 1 - u.pathBits; bit >= 0; bit -= u.pathBits {
			at = u.split(at) + int32(key.Path>>bit%uint64(u.children()))
		}
		u.split(at)
	}
	return u
}

func (u *union) children() int32 { return 1 << u.pathBits }

// split returns a cell's first child.
func (u *union) split(index int32) int32 {
	if u.pathBits == 2 {
		return u.quarter(index)
	}
	return u.bisect(index)
}

func (u *union) add(c cell) {
	for face, nodes := range faceNodes {
		e := c.edge(face)
		u.leftOf[e], u.near[e], u.near[e.reversed()] = int32(len(u.cells)), c.nodes[nodes[1]], c.nodes[nodes[2]]
	}
	u.cells, u.count = append(u.cells, c), u.count+1
}

// bisect splits a cell, unless it is split, and whichever others the mesh needs to conform. It returns the first child.
func (u *union) bisect(index int32) int32 {
	parent, first := u.cells[index], int32(len(u.cells))
	if parent.child > 0 {
		return parent.child
	}
	split, apex := parent.edge(0), parent.edge(2)[0]
	u.cells[index].child, u.count = first, u.count-1
	delete(u.leftOf, split)
	if _, known := u.middle[split]; !known {
		u.halve(split)
	}
	for side, corners := range [2][3]int32{{apex, split[0], u.middle[split]}, {split[1], apex, u.middle[split]}} {
		u.addChild(index, Key{parent.key.Root, parent.key.Path<<1 | uint64(side)}, corners, inChild[side])
	}
	for across, hanging := u.leftOf[split.reversed()]; hanging; across, hanging = u.leftOf[split.reversed()] {
		u.bisect(across)
	}
	return first
}

// addChild takes the child's vertices, and the parent's geometry at the child's nodes.
func (u *union) addChild(parent int32, key Key, corners [3]int32, geometry element.Table) {
	child, from := cell{key: key, nodes: make([]int32, len(lattice)), parent: parent}, u.cells[parent].nodes
	for face, nodes := range faceNodes {
		e := edge{corners[face], corners[(face+1)%3]}
		child.nodes[nodes[0]] = e[0]
		for i, toward := range [2]edge{e, e.reversed()} {
			node, known := u.near[toward]
			if !known {
				node = u.newNode(from, geometry.ValuesAt(nodes[1+i]))
			}
			child.nodes[nodes[1+i]] = node
		}
	}
	child.nodes[centre] = u.newNode(from, geometry.ValuesAt(centre))
	u.add(child)
}

func (u *union) newNode(from []int32, weights []float64) int32 {
	var at mesh.Point
	for i, node := range from {
		floats.AddScaled(at[:], weights[i], u.nodes[node][:])
	}
	u.nodes = append(u.nodes, at)
	return int32(len(u.nodes) - 1)
}

// halve makes the nodes of an edge's two halves. Those of a boundary go onto its curve.
func (u *union) halve(e edge) {
	old := []int32{e[0], u.near[e], u.near[e.reversed()], e[1]}
	sixths := [7]int32{0: old[0], 2: old[1], 4: old[2], 6: old[3]}
	boundary, bounds := u.boundaryOf[e]
	var ts [4]float64
	for i, node := range old {
		// Where a curve's ends meet, t is that of either.
		ts[i] = u.anchors[node].T
		if math.Abs(ts[i]) == 1 {
			ts[i] = math.Copysign(1, u.anchors[old[1]].T+u.anchors[old[2]].T)
		}
	}
	for i := 1; i < len(sixths); i += 2 {
		sixths[i] = u.newNode(old, alongEdge.ValuesAt(i))
		if bounds && u.curves != nil {
			t := floats.Dot(ts[:], alongEdge.ValuesAt(i))
			u.anchors[sixths[i]] = mesh.Anchor{Node: sixths[i], Boundary: boundary, T: t}
			u.nodes[sixths[i]] = u.curves[min(int(boundary), len(u.curves)-1)].At(t)
		}
	}
	u.middle[e], u.middle[e.reversed()] = sixths[3], sixths[3]
	for _, nodes := range [2][]int32{sixths[:4], sixths[3:]} {
		half := edge{nodes[0], nodes[3]}
		u.near[half], u.near[half.reversed()] = nodes[1], nodes[2]
		u.wholeOf[half], u.wholeOf[half.reversed()] = e, e.reversed()
		if bounds {
			u.boundaryOf[half] = boundary
		}
	}
}

// leaves lists the cells without children, depth first. That order does not depend on the order of the bisections.
func (u *union) leaves() (list []int32) {
	var visit func(int32)
	visit = func(at int32) {
		if first := u.cells[at].child; first > 0 {
			for child := range u.children() {
				visit(first + child)
			}
		} else {
			list = append(list, at)
		}
	}
	for root := range u.roots.Elements {
		visit(int32(root))
	}
	return list
}

func (u *union) mesh() *mesh.Mesh {
	m, numbers := &mesh.Mesh{Dim: 2, Mortars: u.mortars(u.leaves())}, slices.Repeat([]int32{-1}, len(u.nodes))
	type placed struct {
		mesh.Side
		t float64
	}
	sides := make([][]placed, len(u.roots.Boundaries))
	for i, leaf := range u.leaves() {
		c, e := &u.cells[leaf], mesh.Element{Shape: element.Triangle, Order: cubic}
		for _, node := range c.nodes {
			if numbers[node] < 0 {
				numbers[node], m.Nodes = int32(len(m.Nodes)), append(m.Nodes, u.nodes[node])
				if anchor, anchored := u.anchors[node]; anchored {
					anchor.Node = numbers[node]
					m.Anchors = append(m.Anchors, anchor)
				}
			}
			e.Nodes = append(e.Nodes, numbers[node])
		}
		for face, nodes := range faceNodes {
			if b, bounds := u.boundaryOf[c.edge(face)]; bounds {
				sides[b] = append(sides[b], placed{mesh.Side{Element: int32(i), Face: int32(face)}, u.anchors[c.nodes[nodes[1]]].T})
			}
		}
		m.Elements = append(m.Elements, e)
	}
	for b, boundary := range u.roots.Boundaries {
		boundary.Sides = nil
		for _, side := range slices.SortedFunc(slices.Values(sides[b]), func(p, q placed) int { return cmp.Compare(p.t, q.t) }) {
			boundary.Sides = append(boundary.Sides, side.Side)
		}
		m.Boundaries = append(m.Boundaries, boundary)
	}
	return m
}
