package read

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"

	"camber/mesh"
)

// layout is one of the forms of a Plot3D file, which does not say which it has.
type layout struct {
	dim        int
	multiblock bool
	// blanked grids have a whole number for each node after its coordinates.
	blanked bool
}

// stream gives a file's numbers in turn. It reports false at the end.
type stream struct {
	integer func() (int, bool)
	real    func() (float64, bool)
	// left is 0 at the end, and no less than the count of numbers left.
	left func() int
}

// grid is a Plot3D file's content, in one layout.
type grid struct {
	blocks []block
	nodes  []mesh.Point
	// iblank is by node, or nil.
	iblank []int32
}

// readGrid tries every layout, and takes one that uses up the file exactly. Several may: a plane block
// with iblank has as many numbers as a block in space. The first that has the map's sizes is then taken.
func readGrid(data []byte, mapped [][3]int) (*grid, error) {
	opens, err := streams(data)
	if err != nil {
		return nil, err
	}
	var first *grid
	for _, open := range opens {
		for choice := range 8 {
			g := layout{3 - choice%2, choice&2 == 0, choice&4 != 0}.read(open())
			if g != nil && slices.EqualFunc(g.blocks, mapped, block.fits) {
				return g, nil
			}
			first = cmp.Or(first, g)
		}
	}
	if first == nil {
		return nil, errors.New("the sizes in its header do not fit its length, in any form of Plot3D; it may be cut short")
	}
	return first, nil
}

// flatAxis returns the axis of a map's size that a plane block lacks, or -1. A map gives that axis one or two nodes.
func (b block) flatAxis(mapped [3]int) int {
	for axis := 2; axis >= 0; axis-- {
		rest := slices.Delete(slices.Clone(mapped[:]), axis, axis+1)
		if mapped[axis] <= 2 && b.size == [3]int{rest[0], rest[1], 1} {
			return axis
		}
	}
	return -1
}

func (b block) fits(mapped [3]int) bool { return b.size == mapped || b.flatAxis(mapped) >= 0 }

// checkBlanks refuses holes and overset fringes. On a block's faces, where 2 marks a wall and a negative value a joint, the map decides.
func (g *grid) checkBlanks() error {
	if g.iblank == nil {
		return nil
	}
	for number, b := range g.blocks {
		for i, value := range g.iblank[b.first:][:b.count()] {
			at, onFace := [3]int{i % b.size[0], i / b.size[0] % b.size[1], i / b.size[0] / b.size[1]}, false
			for axis, size := range b.size {
				onFace = onFace || size > 1 && (at[axis] == 0 || at[axis] == size-1)
			}
			if value == 0 || value != 1 && !onFace {
				return fmt.Errorf("node (%d, %d, %d) of block %d has iblank %d; a grid with holes or overset blocks cannot be solved on, so give one whose blocks meet node to node",
					at[0]+1, at[1]+1, at[2]+1, number+1, value)
			}
		}
	}
	return nil
}

func (l layout) read(s stream) *grid {
	var g grid
	count, total, ok := 1, 0, true
	if l.multiblock {
		count, ok = s.integer()
	}
	for ; ok && count > 0; count-- {
		b, nodes := block{[3]int{1, 1, 1}, total}, 1
		for d := 0; ok && d < l.dim; d++ {
			b.size[d], ok = s.integer()
			ok = ok && b.size[d] >= 1 && b.size[d] <= mostItems
			nodes *= b.size[d]
			ok = ok && total+nodes <= min(mostItems, s.left()/l.dim)
		}
		g.blocks, total = append(g.blocks, b), total+nodes
	}
	if !ok || g.blocks == nil {
		return nil
	}
	g.nodes = make([]mesh.Point, total)
	for _, b := range g.blocks {
		for i := 0; ok && i < l.dim*b.count(); i++ {
			g.nodes[b.first+i%b.count()][i/b.count()], ok = s.real()
		}
		for i := 0; ok && l.blanked && i < b.count(); i++ {
			var value int
			value, ok = s.integer()
			g.iblank = append(g.iblank, int32(value))
		}
	}
	if !ok || s.left() > 0 {
		return nil
	}
	return &g
}

// streams returns the ways in which the bytes could be numbers.
func streams(data []byte) (opens []func() stream, err error) {
	if !bytes.Contains(data[:min(len(data), 8)], []byte{0}) {
		numbers, err := textNumbers(data)
		return []func() stream{func() stream { return textStream(numbers) }}, err
	}
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		for _, bare := range [][]byte{withoutMarks(data, order), data} {
			for _, width := range []int{8, 4} {
				opens = append(opens, func() stream { return binaryStream(bare, order, width) })
			}
		}
	}
	return opens, nil
}

func textNumbers(data []byte) (numbers []float64, err error) {
	s := scanner{data: data}
	for s.more() {
		// Fortran may write a run of equal values as count*value.
		repeats, word := 1.0, s.numeral()
		if before, after, isRun := bytes.Cut(word, []byte("*")); isRun {
			repeats, word = s.parse(before), after
		}
		if repeats < 1 || repeats > float64(16*len(data)-len(numbers)) {
			s.failf("a run of %g values is too long for the file", repeats)
			break
		}
		for value := s.parse(word); repeats >= 1; repeats-- {
			numbers = append(numbers, value)
		}
	}
	return numbers, s.err
}

func textStream(numbers []float64) stream {
	next := func() (value float64, ok bool) {
		ok = len(numbers) > 0
		if ok {
			value, numbers = numbers[0], numbers[1:]
		}
		return value, ok
	}
	return stream{func() (int, bool) {
		value, ok := next()
		return int(value), ok && value == math.Trunc(value) && math.Abs(value) < 1e15
	}, next, func() int { return len(numbers) }}
}

func binaryStream(data []byte, order binary.ByteOrder, width int) stream {
	s := &scanner{data: data, order: order}
	return stream{func() (int, bool) { return s.integer(4), s.ok() }, func() (float64, bool) {
		if width == 4 {
			return float64(math.Float32frombits(uint32(s.integer(4)))), s.ok()
		}
		return s.number(), s.ok()
	}, func() int { return (len(data) - s.at + 3) / 4 }}
}

// withoutMarks joins Fortran's records, each of which has its length before and after. It gives nil for other data.
func withoutMarks(data []byte, order binary.ByteOrder) []byte {
	var records [][]byte
	for len(data) >= 8 {
		length := int(order.Uint32(data))
		if length > len(data)-8 || !bytes.Equal(data[:4], data[4+length:][:4]) {
			return nil
		}
		records, data = append(records, data[4:4+length]), data[8+length:]
	}
	return slices.Concat(records...)
}
