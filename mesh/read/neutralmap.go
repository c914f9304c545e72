package read

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
)

// mapReader reads NASA's neutral map file, which gives the boundaries and joints of a Plot3D grid.
type mapReader struct {
	scanner
	*draft
	blocks []block
	// flat is, by block, the map's axis that the grid lacks, or -1.
	flat []int
	// same holds, for each node, an earlier one at the same place, or itself.
	same []int32
}

// patch is a rectangle of a block's face.
type patch struct {
	block
	start, steps [2]int // along axes
	signs        [2]int
	axes         [3]int // the face's two, and its normal
	level        int    // along the normal
}

func (p patch) at(a, b int) int32 {
	var index [3]int
	index[p.axes[0]], index[p.axes[1]], index[p.axes[2]] = p.start[0]+p.signs[0]*a, p.start[1]+p.signs[1]*b, p.level
	return p.node(index)
}

func (d *draft) readPlot3D(data, text []byte, mapName string) error {
	r := mapReader{scanner: scanner{data: bytes.ReplaceAll(text, []byte(`\`), []byte(" "))}, draft: d}
	sizes := r.sizes()
	if r.err != nil {
		return fmt.Errorf("%s: %w", mapName, r.err)
	}
	g, err := readGrid(data, sizes)
	if err != nil {
		return err
	}
	r.blocks, d.nodes = slices.Clone(g.blocks), g.nodes
	if err := r.takeSizes(sizes); err != nil {
		return fmt.Errorf("%s: %w", mapName, err)
	}
	if err := g.checkBlanks(); err != nil {
		return err
	}
	for n := range int32(len(d.nodes)) {
		r.same = append(r.same, n)
	}
	r.entries()
	if r.err != nil {
		return fmt.Errorf("%s: %w", mapName, r.err)
	}
	for _, b := range r.blocks {
		r.fill(b)
	}
	d.renumber(r.root)
	if len(d.cells) == 0 {
		return errors.New("the grid has no cells")
	}
	return nil
}

func (r *mapReader) nextLine() bool {
	for r.more() && r.data[r.at] == '#' {
		r.restOfLine()
	}
	return r.more()
}

// sizes reads the size of each block.
func (r *mapReader) sizes() (sizes [][3]int) {
	r.nextLine()
	for left := r.count(4, "blocks", 8); left > 0 && r.ok(); left-- {
		r.nextLine()
		r.integer(4)
		sizes = append(sizes, [3]int{r.integer(4), r.integer(4), r.integer(4)})
	}
	return sizes
}

// takeSizes checks the map's sizes against the grid's, and gives plane blocks the map's axes.
func (r *mapReader) takeSizes(sizes [][3]int) error {
	if len(sizes) != len(r.blocks) {
		return fmt.Errorf("it has %d blocks, and the grid has %d", len(sizes), len(r.blocks))
	}
	for i, size := range sizes {
		b := &r.blocks[i]
		if !b.fits(size) {
			return fmt.Errorf("block %d has the size %v, but %v in the grid", i+1, size, b.size)
		}
		flat := b.flatAxis(size)
		if flat >= 0 {
			size[flat] = 1
		}
		b.size, r.flat = size, append(r.flat, flat)
	}
	return nil
}

func (r *mapReader) entries() {
	for r.nextLine() {
		name := string(r.word())
		for strings.Count(name, "'")+strings.Count(name, `"`) == 1 && r.ok() {
			name += " " + string(r.word())
		}
		name = strings.Trim(name, `'"`)
		p := r.patch()
		if strings.EqualFold(strings.ReplaceAll(name, "_", "-"), "one-to-one") {
			r.join(p, r.patch())
		} else if r.ok() && p.size[p.axes[2]] > 1 {
			r.face(p, name)
		}
		r.restOfLine()
	}
}

// patch reads a block, a face and its two ranges. Faces 1 to 6 are the low and high ends of k, i and j.
func (r *mapReader) patch() (p patch) {
	number, face := r.integer(4)-1, r.integer(4)-1
	if number < 0 || number >= len(r.blocks) || face < 0 || face > 5 {
		r.failf("there is no face %d of block %d", face+1, number+1)
		return p
	}
	p.block, p.axes = r.blocks[number], [3]int{face / 2, (face/2 + 1) % 3, (face/2 + 2) % 3}
	p.level = face % 2 * (p.size[p.axes[2]] - 1)
	for i, axis := range p.axes[:2] {
		from, to := r.integer(4)-1, r.integer(4)-1
		if axis == r.flat[number] {
			from, to = 0, 0
		}
		if min(from, to) < 0 || max(from, to) >= p.size[axis] {
			r.failf("the range %d to %d lies outside block %d", from+1, to+1, number+1)
			return patch{}
		}
		p.start[i], p.steps[i], p.signs[i] = from, to-from, 1
		if to < from {
			p.steps[i], p.signs[i] = from-to, -1
		}
	}
	return p
}

func (r *mapReader) join(p, q patch) {
	// The flag may be Fortran's .TRUE. or T, and may be left out.
	flag := bytes.TrimLeft(r.restOfLine(), ` ,.'"`+"\t")
	if bytes.IndexAny(flag, "tT1") == 0 {
		q.axes[0], q.axes[1] = q.axes[1], q.axes[0]
		q.start, q.steps, q.signs = [2]int{q.start[1], q.start[0]}, [2]int{q.steps[1], q.steps[0]}, [2]int{q.signs[1], q.signs[0]}
	}
	if p.steps != q.steps {
		r.failf("the two sides of the joint differ in size")
	}
	for b := 0; b <= p.steps[1] && r.ok(); b++ {
		for a := range p.steps[0] + 1 {
			first, second := r.root(p.at(a, b)), r.root(q.at(a, b))
			if x, y := r.nodes[first][:], r.nodes[second][:]; floats.Distance(x, y, 2) > 1e-5*(1+floats.Norm(x, 2)) {
				r.failf("the joint's two sides do not meet: one is at %.6g, and the other at %.6g", x, y)
			}
			r.same[max(first, second)] = min(first, second)
		}
	}
}

func (r *mapReader) root(node int32) int32 {
	for r.same[node] != node {
		r.same[node] = r.same[r.same[node]]
		node = r.same[node]
	}
	return node
}

func (r *mapReader) face(p patch, name string) {
	if len(r.cells) > 8*len(r.nodes) {
		r.failf("the map lists more faces than the grid has")
		return
	}
	r.cube([3]int{p.steps[0], p.steps[1]}, name, func(at [3]int) int32 { return p.at(at[0], at[1]) })
}
