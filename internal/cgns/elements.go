package cgns

import (
	"slices"

	"camber/mesh/element"
)

// The codes of the sections that hold no one [Type] of element.
const (
	Point, Mixed        = 2, 20
	Polygons, Polyhedra = 22, 23
)

// conventions holds, by shape, what the Standard Interface Data Structures say of its elements.
var conventions = map[element.Shape]struct {
	// codes holds the ElementType_t of the complete element of each degree from 1.
	codes [4]int
	// corners holds each one's lattice index at degree 1. Edges and faces list corners, from 0.
	corners      [][3]int
	edges, faces [][]int
}{
	element.Line:          {[4]int{3, 4, 24, 40}, square[:2], rings(2)[:1], nil},
	element.Triangle:      {[4]int{5, 6, 26, 42}, triangle, rings(3), [][]int{{0, 1, 2}}},
	element.Quadrilateral: {[4]int{7, 9, 28, 44}, square, rings(4), [][]int{{0, 1, 2, 3}}},
	element.Tetrahedron: {[4]int{10, 11, 30, 47}, append(slices.Clone(triangle), [3]int{0, 0, 1}),
		append(rings(3), []int{0, 3}, []int{1, 3}, []int{2, 3}), [][]int{{0, 1, 2}, {0, 1, 3}, {1, 2, 3}, {2, 0, 3}}},
	element.Pyramid: {[4]int{12, 13, 33, 50}, append(slices.Clone(square), [3]int{0, 0, 1}),
		append(rings(4), []int{0, 4}, []int{1, 4}, []int{2, 4}, []int{3, 4}), [][]int{{0, 1, 2, 3}, {0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}}},
	element.Prism: {[4]int{14, 16, 36, 53}, extruded(triangle),
		append(rings(3), []int{0, 3}, []int{1, 4}, []int{2, 5}, []int{3, 4}, []int{4, 5}, []int{5, 3}), [][]int{{0, 1, 2}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}, {3, 4, 5}}},
	element.Hexahedron: {[4]int{17, 19, 39, 56}, extruded(square),
		append(rings(4), []int{0, 4}, []int{1, 5}, []int{2, 6}, []int{3, 7}, []int{4, 5}, []int{5, 6}, []int{6, 7}, []int{7, 4}),
		[][]int{{0, 1, 2, 3}, {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}, {4, 5, 6, 7}}},
}

var triangle, square = [][3]int{{}, {1}, {0, 1}}, [][3]int{{}, {1}, {1, 1}, {0, 1}}

// rings returns the edges around a polygon.
func rings(corners int) (edges [][]int) {
	for i := range corners {
		edges = append(edges, []int{i, (i + 1) % corners})
	}
	return edges
}

func extruded(base [][3]int) [][3]int {
	all := slices.Clone(base)
	for _, at := range base {
		all = append(all, [3]int{at[0], at[1], 1})
	}
	return all
}

// Type is a complete Lagrange element.
type Type struct {
	Shape element.Shape
	Order int
}

// TypeOf returns the element of an ElementType_t, unless that lacks inner nodes or is no element.
func TypeOf(code int) (t Type, known bool) {
	for shape, own := range conventions {
		if i := slices.Index(own.codes[:], code); i >= 0 {
			return Type{shape, i + 1}, true
		}
	}
	return Type{}, false
}

func (t Type) code() int { return conventions[t.Shape].codes[t.Order-1] }

// Lattice returns, for each node in the order of a file, its index in that of package element.
// A file has the corners, the edges' nodes, the faces', and then the inner nodes in layers from the base.
func (t Type) Lattice() (indices []int) {
	own := conventions[t.Shape]
	// from returns the node at some steps from a corner, toward two others.
	from := func(corner, first, a, second, b int) (at [3]int) {
		for k, x := range own.corners[corner] {
			at[k] = t.Order*x + a*(own.corners[first][k]-x) + b*(own.corners[second][k]-x)
		}
		return at
	}
	add := func(at [3]int) { indices = append(indices, t.Shape.Node(t.Order, at)) }
	for corner := range own.corners {
		add(from(corner, 0, 0, 0, 0))
	}
	for _, edge := range own.edges {
		for step := 1; step < t.Order; step++ {
			add(from(edge[0], edge[1], step, 0, 0))
		}
	}
	for _, face := range own.faces {
		for _, at := range inside(len(face), t.Order) {
			add(from(face[0], face[1], at[0], face[len(face)-1], at[1]))
		}
	}
	for layer := 1; layer < t.Order && t.Shape.Dim() == 3; layer++ {
		width := t.Order
		if t.Shape == element.Tetrahedron || t.Shape == element.Pyramid {
			width -= layer
		}
		for _, at := range inside(len(own.faces[0]), width) {
			add([3]int{at[0], at[1], layer})
		}
	}
	return indices
}

// inside returns the inner lattice points of a triangle or a square with sides of some steps, in a spiral from its first corner.
func inside(corners, steps int) (points [][2]int) {
	directions := [][2]int{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}
	shrink := 2
	if corners == 3 {
		directions, shrink = [][2]int{{1, 0}, {-1, 1}, {0, -1}}, 3
	}
	for ring := 1; steps >= ring*shrink; ring++ {
		at, side := [2]int{ring, ring}, steps-ring*shrink
		if side == 0 {
			points = append(points, at)
		}
		for i := range corners * side {
			points = append(points, at)
			at = [2]int{at[0] + directions[i/side][0], at[1] + directions[i/side][1]}
		}
	}
	return points
}
