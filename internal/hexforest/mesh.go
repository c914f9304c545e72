package hexforest

import (
	"slices"

	"camber/mesh"
	"camber/mesh/element"
)

// Mesh returns the leaves as a mesh, in their order. Its nodes are the roots', and then each part's own.
func (f *Forest) Mesh() *mesh.Mesh {
	m := &mesh.Mesh{Dim: f.Roots.Dim, Nodes: f.Nodes(f.Roots.Nodes), Elements: f.Elements()}
	for _, boundary := range f.Roots.Boundaries {
		own := mesh.Boundary{Name: boundary.Name, Kind: boundary.Kind}
		for _, side := range boundary.Sides {
			tiles := f.tilesOn(side, frameOf(f.Roots.Elements[side.Element].Shape, side.Face))
			// A plane body's sides follow each other around it, against the direction of each.
			slices.SortStableFunc(tiles, func(a, b tile) int { return slices.Compare(b.low[:], a.low[:]) })
			for _, t := range tiles {
				own.Sides = append(own.Sides, t.side)
			}
		}
		m.Boundaries = append(m.Boundaries, own)
	}
	f.eachMortar(func(mortar mesh.Mortar) { m.Mortars = append(m.Mortars, mortar) })
	return m
}

// Foliage is some leaves of a mesh's elements, in any order. They need not cover it.
type Foliage struct {
	Roots  *mesh.Mesh
	Leaves []Leaf
}

// Elements returns the leaves' own. A whole leaf has its root's nodes, and those of the others are numbered after all roots'.
func (f Foliage) Elements() (elements []mesh.Element) {
	next := int32(len(f.Roots.Nodes))
	for _, l := range f.Leaves {
		e := f.Roots.Elements[l.Root]
		if !l.IsWhole() {
			e.Nodes = make([]int32, len(e.Nodes))
			for n := range e.Nodes {
				e.Nodes[n] = next
				next++
			}
		}
		elements = append(elements, e)
	}
	return elements
}

// restriction takes the values at a root's nodes to those at a part's, one axis at a time.
type restriction struct {
	// lines holds, by a degree and a part of the unit interval, the Lagrange basis at that part's nodes.
	lines        map[[3]int32][]float64
	values, work []mesh.Point
}

func (r *restriction) line(order int, l Leaf, axis int) []float64 {
	key := [3]int32{int32(order), int32(l.Level[axis]), l.Index[axis]}
	if r.lines[key] == nil {
		points := element.Line.Nodes(order)
		start, width := l.span(axis)
		for n := range points {
			points[n][0] = start + width*points[n][0]
		}
		r.lines[key] = element.Line.Lagrange(order, points).Values
	}
	return r.lines[key]
}

// apply replaces the values by their restriction to a leaf, or by its transpose.
func (r *restriction) apply(order int, l Leaf, transposed bool) {
	n := order + 1
	for axis, stride := range [3]int{1, n, n * n} {
		if l.Level[axis] == 0 {
			continue
		}
		weights := r.line(order, l, axis)
		r.work = append(r.work[:0], r.values...)
		clear(r.values)
		for at := range r.values {
			i := at / stride % n
			for j := range n {
				weight := weights[i*n+j]
				if transposed {
					weight = weights[j*n+i]
				}
				for k, x := range r.work[at+(j-i)*stride] {
					r.values[at][k] += weight * x
				}
			}
		}
	}
}

// eachPart visits the leaves of split roots, each with its root and the number of its first node.
func (f Foliage) eachPart(visit func(r *restriction, l Leaf, root mesh.Element, first int)) (nodes int) {
	r, nodes := &restriction{lines: map[[3]int32][]float64{}}, len(f.Roots.Nodes)
	for _, l := range f.Leaves {
		if root := f.Roots.Elements[l.Root]; !l.IsWhole() {
			visit(r, l, root, nodes)
			nodes += len(root.Nodes)
		}
	}
	return nodes
}

// Nodes returns those of the leaves' mesh, given the roots' at any design.
func (f Foliage) Nodes(ofRoots []mesh.Point) []mesh.Point {
	nodes := make([]mesh.Point, f.eachPart(func(*restriction, Leaf, mesh.Element, int) {}))
	copy(nodes, ofRoots)
	f.eachPart(func(r *restriction, l Leaf, root mesh.Element, first int) {
		// Offsets from one node keep a thin element accurate, and a plane face in its plane.
		origin := ofRoots[root.Nodes[0]]
		r.values = r.values[:0]
		for _, node := range root.Nodes {
			r.values = append(r.values, mesh.Point{ofRoots[node][0] - origin[0], ofRoots[node][1] - origin[1], ofRoots[node][2] - origin[2]})
		}
		r.apply(root.Order, l, false)
		for n, offset := range r.values {
			nodes[first+n] = mesh.Point{origin[0] + offset[0], origin[1] + offset[1], origin[2] + offset[2]}
		}
	})
	return nodes
}

// Pullback turns derivatives by the nodes of the leaves' mesh into those by the roots'.
func (f Foliage) Pullback(byNodes []mesh.Point) []mesh.Point {
	byRoots := slices.Clone(byNodes[:len(f.Roots.Nodes)])
	f.eachPart(func(r *restriction, l Leaf, root mesh.Element, first int) {
		r.values = append(r.values[:0], byNodes[first:][:len(root.Nodes)]...)
		r.apply(root.Order, l, true)
		for n, by := range r.values {
			for k := range by {
				byRoots[root.Nodes[n]][k] += by[k]
			}
		}
	})
	return byRoots
}
