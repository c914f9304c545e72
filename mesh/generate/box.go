package generate

import (
	"camber/mesh"
	"camber/mesh/element"
)

// Box returns a structured mesh of the image of the unit cube under place,
// which must keep its orientation. It has the given cells along each axis of
// the shape; triangles come two to a cell. The boundaries, all of kind
// Farfield, are "xmin", "xmax", "ymin" and so on, in that order.
func Box(shape element.Shape, order int, cells [3]int, place func(mesh.Point) mesh.Point) *mesh.Mesh {
	m := &mesh.Mesh{Dim: shape.Dim()}
	last, counts := [3]int{}, [3]int{1, 1, 1}
	for d := range m.Dim {
		last[d], counts[d] = order*cells[d], cells[d]
		for _, end := range []string{"min", "max"} {
			m.Boundaries = append(m.Boundaries, mesh.Boundary{Name: "xyz"[d:d+1] + end, Kind: mesh.Farfield})
		}
	}
	numbers := map[[3]int]int32{}
	add := func(origin [3]int, direction int) {
		e := mesh.Element{Shape: shape, Order: order}
		lattice := shape.Lattice(order)
		for n := range lattice {
			var unit mesh.Point
			for d := range m.Dim {
				lattice[n][d] = origin[d] + direction*lattice[n][d]
				unit[d] = float64(lattice[n][d]) / float64(last[d])
			}
			if _, seen := numbers[lattice[n]]; !seen {
				numbers[lattice[n]] = int32(len(m.Nodes))
				m.Nodes = append(m.Nodes, place(unit))
			}
			e.Nodes = append(e.Nodes, numbers[lattice[n]])
		}
		for f, face := range shape.Faces() {
			for b := range m.Boundaries {
				onBoundary := true
				for _, corner := range face.Corners {
					onBoundary = onBoundary && lattice[shape.Corner(order, corner)][b/2] == b%2*last[b/2]
				}
				if onBoundary {
					m.Boundaries[b].Sides = append(m.Boundaries[b].Sides, mesh.Side{Element: int32(len(m.Elements)), Face: int32(f)})
				}
			}
		}
		m.Elements = append(m.Elements, e)
	}
	for cell := range counts[0] * counts[1] * counts[2] {
		origin := [3]int{order * (cell % counts[0]), order * (cell / counts[0] % counts[1]), order * (cell / counts[0] / counts[1])}
		add(origin, 1)
		if shape == element.Triangle {
			add([3]int{origin[0] + order, origin[1] + order}, -1)
		}
	}
	return m
}
