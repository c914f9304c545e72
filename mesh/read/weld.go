package read

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"camber/mesh"
)

// weldShare is how near two nodes must be to be one, as a share of the least distance between their elements' corners.
const weldShare = 0.01

// bareFace is a face of only one element.
type bareFace struct {
	mesh.Element
	of mesh.Element
}

// bareFaces returns the faces that only one of some cells has, but for those that a face cell covers.
func bareFaces(cells []cell, dim int, covers func(cell) bool) (bare []bareFace) {
	uses := map[[4]int32]int{}
	for _, c := range cells {
		if c.Shape.Dim() == dim-1 && covers(c) {
			uses[faceKey(c.Element, []int{0, 1, 2, 3}[:c.Shape.Count(1)])]++
		}
		for f := 0; c.Shape.Dim() == dim && f < len(c.Shape.Faces()); f++ {
			uses[faceKey(c.Element, c.Shape.Faces()[f].Corners)]++
		}
	}
	for _, c := range cells {
		for f := 0; c.Shape.Dim() == dim && f < len(c.Shape.Faces()); f++ {
			if uses[faceKey(c.Element, c.Shape.Faces()[f].Corners)] == 1 {
				bare = append(bare, bareFace{faceOf(c.Element, f), c.Element})
			}
		}
	}
	return bare
}

func faceOf(e mesh.Element, f int) mesh.Element {
	face := mesh.Element{Shape: e.Shape.Faces()[f].Shape, Order: e.Order}
	for _, n := range e.Shape.FaceNodes(e.Order, f) {
		face.Nodes = append(face.Nodes, e.Nodes[n])
	}
	return face
}

// weld makes one node of those that coincide on faces without a boundary condition.
// That joins zones whatever the file says of their connections, which many writers leave out.
func (d *draft) weld(dim int) {
	reach := map[int32]float64{}
	for _, face := range bareFaces(d.cells, dim, func(c cell) bool { return d.conditions[d.groups[c.group].name] != "" }) {
		own := weldShare * d.leastSpacing(face.of)
		for _, node := range face.Nodes {
			reach[node] = min(cmp.Or(reach[node], own), own)
		}
	}
	// No grid has many nodes at one height along this direction, which is shorter than 1.
	height := func(node int32) float64 {
		return floats.Dot(d.nodes[node][:], []float64{0.6180339, 0.4142135, 0.5772156})
	}
	sorted := slices.SortedFunc(maps.Keys(reach), func(a, b int32) int { return cmp.Or(cmp.Compare(height(a), height(b)), int(a-b)) })
	same := map[int32]int32{}
	for i, node := range sorted {
		if _, isWelded := same[node]; isWelded {
			continue
		}
		for _, other := range sorted[i+1:] {
			if !(height(other)-height(node) <= reach[node]) {
				break
			}
			if floats.Distance(d.nodes[node][:], d.nodes[other][:], 2) <= min(reach[node], reach[other]) {
				same[other] = node
			}
		}
	}
	d.renumber(func(node int32) int32 {
		if kept, isWelded := same[node]; isWelded {
			return kept
		}
		return node
	})
}

// leastSpacing returns the least distance between two of an element's corners that lie apart.
func (d *draft) leastSpacing(e mesh.Element) (least float64) {
	least = math.Inf(1)
	for a := range e.Shape.Count(1) {
		for b := range a {
			if distance := floats.Distance(d.nodes[e.Corner(a)][:], d.nodes[e.Corner(b)][:], 2); distance > 0 {
				least = min(least, distance)
			}
		}
	}
	if math.IsInf(least, 0) {
		return 0
	}
	return least
}
