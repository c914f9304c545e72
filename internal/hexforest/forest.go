// Package hexforest splits the hexahedra of a mesh, or its quadrilaterals, in halves along single axes.
//
// The mesh's elements are the roots. A leaf is a box in its root's reference coordinates, and its geometry is the
// root's own polynomial there. So the leaves fit together exactly, and their nodes are linear in the roots'.
// Mortars cover all faces of a split root's leaves, which therefore need share no nodes.
package hexforest

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"camber/mesh"
	"camber/mesh/element"
)

// MostLevels is how often a root may be halved along one axis.
const MostLevels = 12

// Leaf is a part of a root. Along each axis it is the one at Index, of those that Level halvings make.
type Leaf struct {
	Root  int32
	Level [3]uint8
	Index [3]int32
}

// IsWhole reports whether the leaf is all of its root.
func (l Leaf) IsWhole() bool { return l.Level == [3]uint8{} }

// Halves returns the leaf's two parts along an axis.
func (l Leaf) Halves(axis int) [2]Leaf {
	l.Level[axis]++
	l.Index[axis] *= 2
	upper := l
	upper.Index[axis]++
	return [2]Leaf{l, upper}
}

// Parent returns the leaf of which this is a half along an axis. The level there must be positive.
func (l Leaf) Parent(axis int) Leaf {
	l.Level[axis]--
	l.Index[axis] /= 2
	return l
}

// span returns where the leaf starts along an axis of its root, and its width. Both are exact in floating point.
func (l Leaf) span(axis int) (start, width float64) {
	width = math.Ldexp(1, -int(l.Level[axis]))
	return float64(l.Index[axis]) * width, width
}

// compare sorts leaves by root, and then by their first corners.
func (l Leaf) compare(other Leaf) int {
	order := cmp.Compare(l.Root, other.Root)
	for axis := range 3 {
		own, _ := l.span(axis)
		others, _ := other.span(axis)
		order = cmp.Or(order, cmp.Compare(own, others))
	}
	return order
}

// CanSplit reports whether an element of a shape may be a split root.
func CanSplit(shape element.Shape) bool {
	return shape == element.Quadrilateral || shape == element.Hexahedron
}

// Forest is a mesh whose elements are covered by leaves. It does not change.
type Forest struct {
	// The leaves are sorted by root. Those of a root start at first[root].
	Foliage
	first []int32
	links [][]mesh.Link
}

// Plant returns the forest of a conforming mesh in which nothing is split.
func Plant(roots *mesh.Mesh) (*Forest, error) { return New(roots, Whole(len(roots.Elements))) }

// Whole returns the leaves of some roots that are not split.
func Whole(roots int) []Leaf {
	leaves := make([]Leaf, roots)
	for root := range leaves {
		leaves[root].Root = int32(root)
	}
	return leaves
}

// New returns the forest that has some leaves, which must cover the roots.
func New(roots *mesh.Mesh, leaves []Leaf) (*Forest, error) {
	links, err := roots.Links()
	if err != nil {
		return nil, err
	}
	covered := make([]float64, len(roots.Elements))
	for _, l := range leaves {
		if l.Root < 0 || int(l.Root) >= len(covered) || !l.IsWhole() && !CanSplit(roots.Elements[l.Root].Shape) {
			return nil, errors.New("a split element is not one of the mesh's hexahedra or quadrilaterals")
		}
		covered[l.Root] += math.Ldexp(1, -int(l.Level[0])-int(l.Level[1])-int(l.Level[2]))
	}
	if slices.ContainsFunc(covered, func(share float64) bool { return share != 1 }) {
		return nil, errors.New("the split elements do not cover the mesh")
	}
	return (&Forest{Foliage: Foliage{Roots: roots}, links: links}).with(leaves), nil
}

// with returns the forest of the same roots with other leaves.
func (f *Forest) with(leaves []Leaf) *Forest {
	next := &Forest{Foliage: Foliage{f.Roots, slices.SortedFunc(slices.Values(leaves), Leaf.compare)}, first: make([]int32, len(f.links)+1), links: f.links}
	for i, l := range next.Leaves {
		next.first[l.Root+1] = int32(i + 1)
	}
	return next
}

// isSplit reports whether a root has more than one leaf.
func (f *Forest) isSplit(root int32) bool { return f.first[root+1]-f.first[root] > 1 }

// Balanced returns the forest of the same roots with other leaves, which must cover them.
// It splits those further, until no face is over twice as wide as one that it meets.
func (f *Forest) Balanced(leaves []Leaf) *Forest {
	for {
		f = f.with(leaves)
		tooWide, found := make([][3]bool, len(f.Leaves)), false
		f.eachMortar(func(m mesh.Mortar) {
			for side, window := range m.Windows {
				for axis := range 3 {
					if share := math.Abs(window.Axes[0][axis] + window.Axes[1][axis]); share > 0 && share < 0.5 && CanSplit(f.shapeOf(m.Sides[side].Element)) {
						tooWide[m.Sides[side].Element][axis], found = true, true
					}
				}
			}
		})
		if !found {
			return f
		}
		leaves = nil
		for i, l := range f.Leaves {
			var halvings [3]int
			for axis, split := range tooWide[i] {
				if split {
					halvings[axis] = 1
				}
			}
			leaves = l.AppendParts(leaves, halvings)
		}
	}
}

func (f *Forest) shapeOf(leaf int32) element.Shape {
	return f.Roots.Elements[f.Leaves[leaf].Root].Shape
}

// AppendParts appends the parts that some halvings along each axis make of the leaf.
func (l Leaf) AppendParts(leaves []Leaf, halvings [3]int) []Leaf {
	for axis, count := range halvings {
		if count > 0 {
			halvings[axis]--
			halves := l.Halves(axis)
			return halves[1].AppendParts(halves[0].AppendParts(leaves, halvings), halvings)
		}
	}
	return append(leaves, l)
}

// Overlapping returns the indices of the leaves that have some volume in common with a box.
func (f *Forest) Overlapping(box Leaf) (leaves []int32) {
	for i := f.first[box.Root]; i < f.first[box.Root+1]; i++ {
		if _, found := common(box, f.Leaves[i]); found {
			leaves = append(leaves, i)
		}
	}
	return leaves
}

// common returns the part that two leaves of one root share. Along each axis, one lies within the other or they lie apart.
func common(a, b Leaf) (Leaf, bool) {
	shared := a
	for axis := range 3 {
		fine, coarse := a, b
		if a.Level[axis] < b.Level[axis] {
			fine, coarse = b, a
		}
		if fine.Index[axis]>>(fine.Level[axis]-coarse.Level[axis]) != coarse.Index[axis] {
			return shared, false
		}
		shared.Level[axis], shared.Index[axis] = fine.Level[axis], fine.Index[axis]
	}
	return shared, true
}

// ByLeaf returns, for each leaf, its root's value. It is nil if there are no values.
func ByLeaf[T any](f *Forest, byRoot []T) (values []T) {
	for i := 0; i < len(f.Leaves) && byRoot != nil; i++ {
		values = append(values, byRoot[f.Leaves[i].Root])
	}
	return values
}
