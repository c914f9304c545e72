package wrap

import (
	"camber/mesh"
	"camber/mesh/element"
)

// rayName tells a ray from all others of a mesh.
type rayName struct{ side, station, ray int }

// Piece returns some of the elements that Sample would, and makes only their rays. Its mesh has no boundaries, and its nodes are not placed.
func (w *Wrapper) Piece(elements int, chosen []int32) *Sampling {
	c := w.cellsFor(elements)
	s, r := &Sampling{Mesh: &mesh.Mesh{Dim: 3}, wrapper: w, cells: c}, w.newRays(c, order)
	// layers holds the first and the last layer of nodes that each ray is needed for.
	layers, names := map[rayName][2]int{}, []rayName{}
	r.eachNode(chosen, func(name rayName, layer int) {
		needed, seen := layers[name]
		if !seen {
			needed, names = [2]int{layer, layer}, append(names, name)
		}
		layers[name] = [2]int{min(needed[0], layer), max(needed[1], layer)}
	})
	// A ray's node in layer k has the number zero + k.
	zeros := map[rayName]int32{}
	for _, name := range names {
		u, offsets := r.at(name.station, name.ray)
		first, last := layers[name][0], layers[name][1]
		zeros[name] = s.addNodes(name.side, r.stations[name.station], u, offsets[name.side][first:last+1])[0] - int32(first)
	}
	var nodes []int32
	r.eachNode(chosen, func(name rayName, layer int) { nodes = append(nodes, zeros[name]+int32(layer)) })
	count := element.Hexahedron.Count(order)
	for i := range chosen {
		s.Mesh.Elements = append(s.Mesh.Elements, mesh.Element{Shape: element.Hexahedron, Order: order, Nodes: nodes[i*count:][:count:count]})
	}
	s.Mesh.Nodes = make([]mesh.Point, len(s.offsets))
	return s
}

// eachNode visits the nodes of some elements, which are numbered as in [Wrapper.join].
func (r *rays) eachNode(elements []int32, visit func(name rayName, layer int)) {
	along, steps := r.cells.chord+r.cells.wake, element.Hexahedron.Lattice(order)
	for _, e := range elements {
		column := int(e) / r.cells.layers
		k, i, side, j := int(e)%r.cells.layers, column%along, column/along%2, column/along/2
		for _, step := range steps {
			if side == 1 {
				step[0] = order - step[0]
			}
			name, layer := rayName{side, order*j + step[1], order*i + step[0]}, order*k+step[2]
			if layer < r.shared(name.station, name.ray) {
				name.side = 0
			}
			visit(name, layer)
		}
	}
}
