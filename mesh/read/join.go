package read

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"camber/mesh"
	"camber/mesh/element"
)

// leastJoinedJacobian is the worst joined element, as min det J / max det J. The cells of a worse one stay apart.
const leastJoinedJacobian = 0.02

// patchOfCells is the part of a block that becomes one element.
type patchOfCells struct {
	block       int
	first, size [3]int
}

// Joined returns a structured grid with its cells joined into curved elements, which pass through all their nodes.
// An element has about a number of cells along each edge, from 2 to 4, and spans no kink in a boundary and no joint of blocks.
// The boundaries keep their order and their kinds. A mesh that is not structured, or has no cells to join, is returned as it is.
func (m *Mesh) Joined(cells int) *Mesh {
	if m.blocks == nil || cells < 2 {
		return m
	}
	for p := newPlanes(m); ; {
		patches, order := patchesOf(p.cuts(min(cells, mostOrder)), m.Dim)
		if order == 1 {
			return m
		}
		a := assembly{Mesh: Mesh{Mesh: m.elementsOf(patches, order)}}
		a.orient()
		if p.breakSpoilt(a.Mesh.Mesh, patches) {
			continue
		}
		if !p.copyBoundaries(a.Mesh.Mesh, patches) {
			return m
		}
		joined := *m
		joined.Mesh, joined.blocks = a.Mesh.Mesh, nil
		return &joined
	}
}

// patchesOf also returns the most cells along any edge.
func patchesOf(cuts [][3][]int, dim int) (patches []patchOfCells, order int) {
	for b, own := range cuts {
		for at := range box([3]int{len(own[0]) - 1, len(own[1]) - 1, len(own[2]) - 1}) {
			patch := patchOfCells{block: b}
			for axis := range dim {
				patch.first[axis], patch.size[axis] = own[axis][at[axis]], own[axis][at[axis]+1]-own[axis][at[axis]]
			}
			patches, order = append(patches, patch), max(order, slices.Max(patch.size[:]))
		}
	}
	return patches, order
}

// elementsOf makes an element of one order from each patch, by interpolation along the edges that have fewer cells.
func (m *Mesh) elementsOf(patches []patchOfCells, order int) *mesh.Mesh {
	joined, shape := &mesh.Mesh{Dim: m.Dim}, cubes[m.Dim]
	weights := []element.Table{{}}
	for cells := 1; cells <= order; cells++ {
		weights = append(weights, element.Line.Lagrange(cells, element.Line.Nodes(order)))
	}
	// A node is known to its elements by the corners around it, each with its multilinear weight.
	nodeOf, lattice := map[[8]int64]int32{}, shape.Lattice(order)
	for _, patch := range patches {
		e := mesh.Element{Shape: shape, Order: order}
		node := func(at [3]int) int32 {
			return m.blocks[patch.block].node([3]int{patch.first[0] + at[0], patch.first[1] + at[1], patch.first[2] + at[2]})
		}
		for _, at := range lattice {
			var key [8]int64
			for corner := range 1 << m.Dim {
				weight, offset := 1, [3]int{}
				for axis := range m.Dim {
					side := corner >> axis & 1
					weight, offset[axis] = weight*[]int{order - at[axis], at[axis]}[side], side*patch.size[axis]
				}
				if weight > 0 {
					key[corner] = int64(weight)<<32 | int64(node(offset))
				}
			}
			slices.Sort(key[:])
			if _, known := nodeOf[key]; !known {
				var place mesh.Point
				for from := range box([3]int{patch.size[0] + 1, patch.size[1] + 1, patch.size[2] + 1}) {
					weight := 1.0
					for axis := range m.Dim {
						weight *= weights[patch.size[axis]].ValuesAt(at[axis])[from[axis]]
					}
					floats.AddScaled(place[:], weight, m.Nodes[node(from)][:])
				}
				nodeOf[key], joined.Nodes = int32(len(joined.Nodes)), append(joined.Nodes, place)
			}
			e.Nodes = append(e.Nodes, nodeOf[key])
		}
		joined.Elements = append(joined.Elements, e)
	}
	return joined
}

// breakSpoilt adds breaks inside each poor element, across the axis along which its cells differ most. It reports whether there was any.
func (p *planes) breakSpoilt(joined *mesh.Mesh, patches []patchOfCells) (found bool) {
	for rest := *joined; ; {
		i, spoilt := rest.Spoilt(leastJoinedJacobian)
		if !spoilt {
			return found
		}
		patch, worst, worstAxis := patches[i], -1.0, -1
		for axis := range p.Dim {
			if uneven := p.unevenness(patch, axis); patch.size[axis] > 1 && !(uneven <= worst) {
				worst, worstAxis = uneven, axis
			}
		}
		if worstAxis >= 0 {
			p.breaks[p.class(patch.block, worstAxis, patch.first[worstAxis]+patch.size[worstAxis]/2)], found = true, true
		}
		rest.Elements, patches = rest.Elements[i+1:], patches[i+1:]
	}
}

// unevenness returns the largest change from one edge to the next along an axis of a patch, over their mean length.
func (p *planes) unevenness(patch patchOfCells, axis int) (largest float64) {
	for offset := range box(with([3]int{patch.size[0] + 1, patch.size[1] + 1, patch.size[2] + 1}, axis, patch.size[axis]-1)) {
		var line [3]mesh.Point
		for step := range min(3, patch.size[axis]+1) {
			at := [3]int{patch.first[0] + offset[0], patch.first[1] + offset[1], patch.first[2] + offset[2]}
			line[step] = p.Nodes[p.blocks[patch.block].node(with(at, axis, at[axis]+step))]
		}
		var middle mesh.Point
		floats.AddScaledTo(middle[:], line[0][:], 1, line[2][:])
		floats.AddScaled(middle[:], -2, line[1][:])
		largest = max(largest, 2*floats.Norm(middle[:], 2)/floats.Distance(line[0][:], line[2][:], 2))
	}
	return largest
}

// copyBoundaries gives the faces of joined elements their cells' boundaries. It reports false if
// corners alone do not tell the elements' faces apart, as in a ring of only two.
func (p *planes) copyBoundaries(joined *mesh.Mesh, patches []patchOfCells) bool {
	links, err := joined.Links()
	if err != nil {
		return false
	}
	for _, boundary := range p.Boundaries {
		joined.Boundaries = append(joined.Boundaries, mesh.Boundary{Name: boundary.Name, Kind: boundary.Kind})
	}
	for i, patch := range patches {
		e := joined.Elements[i]
		// An element that was turned has its first two axes swapped.
		axes := [3]int{0, 1, 2}
		along := p.Nodes[p.blocks[patch.block].node(with(patch.first, 0, patch.first[0]+patch.size[0]))]
		if floats.Distance(joined.Nodes[e.Corner(2)][:], along[:], 2) < floats.Distance(joined.Nodes[e.Corner(1)][:], along[:], 2) {
			axes = [3]int{1, 0, 2}
		}
		for f, face := range e.Shape.Faces() {
			// The first of the face's cells starts at the face's least corner.
			least, cell := slices.Min(face.Corners), mesh.Element{Shape: face.Shape, Order: 1}
			for _, corner := range face.Corners {
				at := patch.first
				for bit, axis := range axes[:p.Dim] {
					at[axis] += (least>>bit&1)*patch.size[axis] + (corner^least)>>bit&1
				}
				cell.Nodes = append(cell.Nodes, p.blocks[patch.block].node(at))
			}
			boundary := p.boundaryOf[faceKey(cell, []int{0, 1, 2, 3}[:len(cell.Nodes)])]
			if (boundary == 0) != (links[i][f].Element >= 0) {
				return false
			} else if boundary > 0 {
				own := &joined.Boundaries[boundary-1]
				own.Sides = append(own.Sides, mesh.Side{Element: int32(i), Face: int32(f)})
			}
		}
	}
	return true
}
