package write

import "camber/mesh/element"

const highestOrder = 4

type index = [3]int

// gmshShapes describes Gmsh's reference elements. Edges and faces list corners.
var gmshShapes = [...]struct {
	types   [highestOrder]int // by order, from 1
	corners []index
	edges   [][2]int
	faces   [][4]int
	// inset is how much lower the order is of the element that the interior nodes form.
	inset int
}{
	element.Vertex: {types: [...]int{15, 15, 15, 15}},
	element.Line:   {types: [...]int{1, 8, 26, 27}, corners: []index{{0}, {1}}, edges: [][2]int{{0, 1}}},
	element.Triangle: {
		types:   [...]int{2, 9, 21, 23},
		corners: []index{{0, 0}, {1, 0}, {0, 1}},
		edges:   [][2]int{{0, 1}, {1, 2}, {2, 0}},
		inset:   3,
	},
	element.Quadrilateral: {
		types:   [...]int{3, 10, 36, 37},
		corners: []index{{0, 0}, {1, 0}, {1, 1}, {0, 1}},
		edges:   [][2]int{{0, 1}, {1, 2}, {2, 3}, {3, 0}},
		inset:   2,
	},
	element.Hexahedron: {
		types:   [...]int{5, 12, 92, 93},
		corners: []index{{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}},
		edges:   [][2]int{{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 5}, {2, 3}, {2, 6}, {3, 7}, {4, 5}, {4, 7}, {5, 6}, {6, 7}},
		faces:   [][4]int{{0, 3, 2, 1}, {0, 1, 5, 4}, {0, 4, 7, 3}, {1, 2, 6, 5}, {2, 3, 7, 6}, {4, 5, 6, 7}},
		inset:   2,
	},
}

// gmshOrder returns an element's nodes in the order that Gmsh lists them.
func gmshOrder(shape element.Shape, order int) (nodes []int) {
	for _, at := range gmshLattice(shape, order) {
		nodes = append(nodes, shape.Node(order, at))
	}
	return nodes
}

// gmshLattice lists corners, edges, faces and the interior. The inside of a
// face or an element is ordered as a smaller element of its shape.
func gmshLattice(shape element.Shape, order int) (lattice []index) {
	if order < 0 {
		return nil
	}
	if order == 0 || shape == element.Vertex {
		return []index{{}}
	}
	s := gmshShapes[shape]
	// walk starts at one corner, and takes steps toward two others.
	walk := func(from, first, second int, steps index) {
		var at index
		for d, origin := range s.corners[from] {
			at[d] = order*origin + steps[0]*(s.corners[first][d]-origin) + steps[1]*(s.corners[second][d]-origin)
		}
		lattice = append(lattice, at)
	}
	for c := range s.corners {
		walk(c, c, c, index{})
	}
	for _, edge := range s.edges {
		for n := 1; n < order; n++ {
			walk(edge[0], edge[1], edge[0], index{n})
		}
	}
	for _, face := range s.faces {
		for _, at := range gmshLattice(element.Quadrilateral, order-2) {
			walk(face[0], face[1], face[3], index{at[0] + 1, at[1] + 1})
		}
	}
	if s.inset > 0 {
		for _, at := range gmshLattice(shape, order-s.inset) {
			for d := range shape.Dim() {
				at[d]++
			}
			lattice = append(lattice, at)
		}
	}
	return lattice
}
