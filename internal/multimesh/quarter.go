package multimesh

import (
	"gonum.org/v1/gonum/floats"

	"camber/mesh"
	"camber/mesh/element"
)

// quarters lists the corners of a triangle's four children, among its corners 0 to 2 and the middles 3 to 5 of its edges.
var quarters = [4][3]int{{0, 3, 5}, {3, 1, 4}, {5, 4, 2}, {4, 5, 3}}

// inQuarter tabulates a parent's geometry at each of those children's nodes.
var inQuarter = func() (tables [4]element.Table) {
	places := [6]mesh.Point{{0, 0}, {1, 0}, {0, 1}, {0.5, 0}, {0.5, 0.5}, {0, 0.5}}
	for i, corners := range quarters {
		tables[i] = tabulate(places[corners[0]], places[corners[1]], places[corners[2]])
	}
	return tables
}()

// quarter splits a cell in four, unless it is split. Coarser neighbours are split first, so that an edge has at most one hanging node.
// It returns the first child.
func (u *union) quarter(index int32) int32 {
	parent := u.cells[index]
	if parent.child > 0 {
		return parent.child
	}
	var vertices [6]int32
	for face := range 3 {
		e := parent.edge(face)
		if coarser, hangs := u.coarserAcross(e); hangs {
			u.quarter(coarser)
		}
		delete(u.leftOf, e)
		if _, known := u.middle[e]; !known {
			u.halve(e)
		}
		vertices[face], vertices[3+face] = e[0], u.middle[e]
	}
	first := int32(len(u.cells))
	u.cells[index].child, u.count = first, u.count-1
	for i, corners := range quarters {
		u.addChild(index, Key{parent.key.Root, parent.key.Path<<2 | uint64(i)}, [3]int32{vertices[corners[0]], vertices[corners[1]], vertices[corners[2]]}, inQuarter[i])
	}
	return first
}

// coarserAcross returns the leaf across an edge, if that edge is only half of the leaf's.
func (u *union) coarserAcross(e edge) (leaf int32, found bool) {
	whole, isHalf := u.wholeOf[e]
	leaf, found = u.leftOf[whole.reversed()]
	return leaf, isHalf && found
}

// mortars returns those of the hanging edges, between the leaves in their order.
func (u *union) mortars(leaves []int32) (mortars []mesh.Mortar) {
	numbers := make([]int32, len(u.cells))
	for i, leaf := range leaves {
		numbers[leaf] = int32(i)
	}
	for i, leaf := range leaves {
		for face := range 3 {
			e := u.cells[leaf].edge(face)
			coarser, hangs := u.coarserAcross(e)
			if !hangs {
				continue
			}
			other := 0
			for u.cells[coarser].edge(other) != u.wholeOf[e].reversed() {
				other++
			}
			m := mesh.Mortar{Sides: [2]mesh.Side{{Element: int32(i), Face: int32(face)}, {Element: numbers[coarser], Face: int32(other)}}}
			m.Windows[0].Origin, m.Windows[0].Axes = element.Triangle.Faces()[face].Frame()
			// The coarser edge runs the other way, and this one starts at its end or at its middle.
			wide, start := &m.Windows[1], 0.5
			wide.Origin, wide.Axes = element.Triangle.Faces()[other].Frame()
			if e[0] == u.wholeOf[e][0] {
				start = 1
			}
			floats.AddScaled(wide.Origin[:], start, wide.Axes[0][:])
			floats.Scale(-0.5, wide.Axes[0][:])
			mortars = append(mortars, m)
		}
	}
	return mortars
}

// Mortars returns those of the trees' union.
func (f Forest) Mortars() []mesh.Mortar {
	if !f.Quartered {
		return nil
	}
	u := f.union(nil)
	return u.mortars(u.leaves())
}
