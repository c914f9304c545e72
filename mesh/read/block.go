package read

import (
	"iter"

	"camber/mesh"
	"camber/mesh/element"
)

// block is a structured grid. Its nodes follow each other from first, with i fastest.
type block struct {
	size  [3]int
	first int
}

func (b block) count() int { return b.size[0] * b.size[1] * b.size[2] }

func (b block) node(at [3]int) int32 {
	return int32(b.first + at[0] + b.size[0]*(at[1]+b.size[1]*at[2]))
}

// joinedBlock is a structured grid whose nodes may be other blocks' too. A plane one has one node along the last axis.
type joinedBlock struct {
	size  [3]int
	nodes []int32
}

func (b joinedBlock) node(at [3]int) int32 { return b.nodes[block{size: b.size}.node(at)] }

// box yields the indices below a size, with the first fastest. A size of 0 counts as 1.
func box(size [3]int) iter.Seq[[3]int] {
	return func(yield func([3]int) bool) {
		width, depth := max(size[0], 1), max(size[1], 1)
		for i := range width * depth * max(size[2], 1) {
			if !yield([3]int{i % width, i / width % depth, i / width / depth}) {
				return
			}
		}
	}
}

// axesOf returns the axes along which a box has steps.
func axesOf(steps [3]int) (axes []int) {
	for axis, count := range steps {
		if count > 0 {
			axes = append(axes, axis)
		}
	}
	return axes
}

// cubes is indexed by dimension.
var cubes = []element.Shape{element.Vertex, element.Line, element.Quadrilateral, element.Hexahedron}

// cube adds the cells of a box of nodes, whose axes of one node do not count.
func (d *draft) cube(steps [3]int, name string, node func(at [3]int) int32) {
	axes, number := axesOf(steps), 0
	for first := range box(steps) {
		e := mesh.Element{Shape: cubes[len(axes)], Order: 1}
		for corner := range 1 << len(axes) {
			at := first
			for bit, axis := range axes {
				at[axis] += corner >> bit & 1
			}
			e.Nodes = append(e.Nodes, node(at))
		}
		number++
		d.add(e, number, group{dim: len(axes), name: name})
	}
}

// fill adds a block's cells.
func (d *draft) fill(b block) {
	steps, kept := [3]int{b.size[0] - 1, b.size[1] - 1, b.size[2] - 1}, joinedBlock{size: [3]int{1, 1, 1}}
	d.cube(steps, "", b.node)
	for i, axis := range axesOf(steps) {
		kept.size[i] = b.size[axis]
	}
	for n := range b.count() {
		kept.nodes = append(kept.nodes, int32(b.first+n))
	}
	d.blocks = append(d.blocks, kept)
}

// renumber replaces each node of the cells and the blocks.
func (d *draft) renumber(to func(node int32) int32) {
	replace := func(nodes []int32) {
		for i, node := range nodes {
			nodes[i] = to(node)
		}
	}
	for _, c := range d.cells {
		replace(c.Nodes)
	}
	for _, b := range d.blocks {
		replace(b.nodes)
	}
}
