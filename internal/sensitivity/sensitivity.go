// Package sensitivity turns an output's derivative by a mesh's nodes into a density on its walls:
// the change of the output for each unit of area, and each unit of distance that the wall moves into the fluid.
//
// Each vertex of a wall is pushed along its normal by a hat function. The push fades out over the nearby vertices
// of the fluid, since moving a wall without its boundary layer would measure the distortion of the first elements.
package sensitivity

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/kdtree"

	"camber/mesh"
	"camber/mesh/element"
)

// reach is the distance at which a push has faded out, in spacings of the wall's vertices.
const reach = 3

// Hat sums a hat function over a wall: its integral, that of its product with the normal, and the output's derivative by its displacement.
type Hat struct {
	Area             float64
	Normal, Gradient mesh.Point
}

// Density returns the mean sensitivity under the hat. It falls to 0 at a sharp edge, which has no normal.
func (h Hat) Density() float64 {
	if h.Area == 0 {
		return 0
	}
	return floats.Dot(h.Gradient[:], h.Normal[:]) / (h.Area * h.Area)
}

// OnWalls returns the density at each node of a conforming mesh's walls, and 0 at other nodes.
func OnWalls(m *mesh.Mesh, byNodes []mesh.Point) []float64 {
	hats := wallHats(m)
	var places kdtree.Points
	vertexAt := map[mesh.Point]int32{}
	for vertex, hat := range hats {
		if hat.Area > 0 {
			places, vertexAt[m.Nodes[vertex]] = append(places, m.Nodes[vertex][:]), int32(vertex)
		}
	}
	tree := kdtree.New(places, false)
	for vertex, gradient := range byVertices(m, byNodes) {
		if gradient == (mesh.Point{}) {
			continue
		}
		nearest, square := tree.Nearest(kdtree.Point(m.Nodes[vertex][:]))
		hat := &hats[vertexAt[mesh.Point(nearest.(kdtree.Point))]]
		if hats[vertex].Area > 0 { // two sides of a plate may have vertices at one place
			hat = &hats[vertex]
		}
		away := min(math.Sqrt(square)/(reach*math.Pow(hat.Area, 1/float64(m.Dim-1))), 1)
		floats.AddScaled(hat.Gradient[:], 1-away*away*(3-2*away), gradient[:])
	}
	density, weights := make([]float64, len(m.Nodes)), cornerWeights{}
	eachWallFace(m, func(e mesh.Element, face int) {
		for _, n := range e.Shape.FaceNodes(e.Order, face) {
			density[e.Nodes[n]] = 0
			for corner, weight := range weights.at(e, n) {
				density[e.Nodes[n]] += weight * hats[e.Corner(corner)].Density()
			}
		}
	})
	return density
}

func eachWallFace(m *mesh.Mesh, visit func(e mesh.Element, face int)) {
	for _, boundary := range m.Boundaries {
		for i := 0; i < len(boundary.Sides) && boundary.Kind == mesh.Wall; i++ {
			visit(m.Elements[boundary.Sides[i].Element], int(boundary.Sides[i].Face))
		}
	}
}

// wallHats returns each node's hat without its gradient. The corners of a face have equal shares of it.
func wallHats(m *mesh.Mesh) []Hat {
	hats := make([]Hat, len(m.Nodes))
	eachWallFace(m, func(e mesh.Element, face int) {
		corners := e.Shape.Faces()[face].Corners
		between := func(from, to int) (edge mesh.Point) {
			floats.SubTo(edge[:], m.Nodes[e.Corner(corners[to])][:], m.Nodes[e.Corner(corners[from])][:])
			return edge
		}
		// A face's corners wind about the normal that points out of its element. For a quadrilateral these are its diagonals.
		a, b := between(0, 1), mesh.Point{0, 0, 2}
		if len(corners) == 3 {
			b = between(0, 2)
		} else if len(corners) == 4 {
			a, b = between(0, 3), between(1, 2)
		}
		var normal mesh.Point
		for k := range normal {
			normal[k] = (a[(k+2)%3]*b[(k+1)%3] - a[(k+1)%3]*b[(k+2)%3]) / float64(2*len(corners))
		}
		for _, corner := range corners {
			hat := &hats[e.Corner(corner)]
			hat.Area += floats.Norm(normal[:], 2)
			floats.Add(hat.Normal[:], normal[:])
		}
	})
	return hats
}

// byVertices returns the derivative by each vertex, if the other nodes follow their elements' corners.
func byVertices(m *mesh.Mesh, byNodes []mesh.Point) []mesh.Point {
	sums, isCounted, weights := make([]mesh.Point, len(m.Nodes)), make([]bool, len(m.Nodes)), cornerWeights{}
	for _, e := range m.Elements {
		for n, node := range e.Nodes {
			if isCounted[node] {
				continue
			}
			isCounted[node] = true
			for corner, weight := range weights.at(e, n) {
				floats.AddScaled(sums[e.Corner(corner)][:], weight, byNodes[node][:])
			}
		}
	}
	return sums
}

// cornerWeights holds the linear basis at the nodes of each shape and order.
type cornerWeights map[[2]int]element.Table

func (w cornerWeights) at(e mesh.Element, node int) []float64 {
	kind := [2]int{int(e.Shape), e.Order}
	if _, known := w[kind]; !known {
		w[kind] = e.Shape.Lagrange(1, e.Shape.Nodes(e.Order))
	}
	return w[kind].ValuesAt(node)
}
