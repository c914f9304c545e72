package dg

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"camber/internal/lanes"
	"camber/linalg/dense"
	"camber/mesh/element"
)

// operator is a table with its transpose.
type operator struct{ forward, transposed *lanes.Table[float64] }

func newOperator(matrix []float64, lines, columns int) operator {
	return operator{lanes.NewTable[float64](matrix, lines, columns, false), lanes.NewTable[float64](matrix, lines, columns, true)}
}

// The next four functions work on a batch that has a number of rows for each basis function, or for each point.

// interpolate evaluates coefficients at a site's points, into the start of dst.
func (d *Discretization) interpolate(dst, modes []float64, s *site, rows int) []float64 {
	if s.factors != nil {
		d.expand(dst, s.factors, &s.factors.values, modes, rows*lanes.Width)
	} else {
		s.values.forward.Mul(dst, modes, rows)
	}
	return dst[:s.basis.Points*rows*lanes.Width]
}

// addTested adds the transpose of interpolate to coefficients.
func (d *Discretization) addTested(modes, values []float64, s *site, rows int) {
	if s.factors != nil {
		d.addContracted(modes, s.factors, &s.factors.values, values, rows*lanes.Width)
	} else {
		s.values.transposed.MulAdd(modes, 1, values, rows)
	}
}

// slopes is like interpolate, for the derivatives along each reference axis.
func (d *Discretization) slopes(dst, modes []float64, s *site, rows int) []float64 {
	if s.factors != nil {
		d.expand(dst, s.factors, &s.factors.slopes, modes, rows*lanes.Width)
	} else {
		s.slopes.forward.Mul(dst, modes, rows)
	}
	return dst[:s.basis.Points*d.dim*rows*lanes.Width]
}

// addTestedBySlopes adds the transpose of slopes to coefficients.
func (d *Discretization) addTestedBySlopes(modes, values []float64, s *site, rows int) {
	if s.factors != nil {
		d.addContracted(modes, s.factors, &s.factors.slopes, values, rows*lanes.Width)
	} else {
		s.slopes.transposed.MulAdd(modes, 1, values, rows)
	}
}

// valuesAt evaluates one element's block at a site's points, into the start of dst.
func (d *Discretization) valuesAt(dst, block []float64, s *site) []float64 {
	dense.Mul(dst, s.basis.Values, block, s.basis.Points, s.basis.Functions, d.count)
	return dst[:s.basis.Points*d.count]
}

// addTestedAt adds the transpose of valuesAt to an element's block.
func (d *Discretization) addTestedAt(block, values []float64, s *site) {
	dense.TransMulAdd(block, 1, s.basis.Values, values, s.basis.Functions, s.basis.Points, d.count)
}

// factorization holds the tables of a hexahedron's tensor basis as one stage
// for each axis, the last axis first (sum factorization).
type factorization struct {
	lattice        []int // where each function lies, with the first axis fastest
	values, slopes [3]stage
}

// stage multiplies each of a number of slabs, columns by width, by a matrix.
type stage struct {
	matrix                      []float64
	rows, columns, width, slabs int
}

func newFactorization(order int, rule element.Rule) *factorization {
	f, line := new(factorization), element.Line.Modal(order, rule.Points)
	for _, mode := range element.Tensor.Modes(element.Hexahedron, order) {
		f.lattice = append(f.lattice, element.Hexahedron.Node(order, mode))
	}
	n, slabs, width := line.Functions, 1, line.Functions*line.Functions
	for i := range 3 {
		f.values[i] = stage{line.Values, line.Points, n, width, slabs}
		// A stage takes the values and the i derivatives found so far. It gives the
		// values, the derivative along its own axis, and those i. The last needs no values.
		var matrix []float64
		for q := range line.Points {
			for output := i / 2; output < i+2; output++ {
				row, from := make([]float64, (i+1)*n), line.ValuesAt(q)
				if output == 1 {
					from = line.GradientsAt(q, 0)
				}
				copy(row[max(output-1, 0)*n:], from)
				matrix = slices.Concat(matrix, row)
			}
		}
		f.slopes[i] = stage{matrix, len(matrix) / ((i + 1) * n), (i + 1) * n, width, slabs}
		slabs, width = slabs*line.Points, width/n
	}
	return f
}

func (d *Discretization) expand(dst []float64, f *factorization, stages *[3]stage, block []float64, width int) {
	buffers := [4][]float64{d.batchWork.stages[0], d.batchWork.stages[1], d.batchWork.stages[0], dst}
	for i, at := range f.lattice {
		copy(buffers[0][at*width:], block[i*width:][:width])
	}
	for i, s := range stages {
		n := s.width * width
		for slab := range s.slabs {
			dense.Mul(buffers[i+1][slab*s.rows*n:], s.matrix, buffers[i][slab*s.columns*n:], s.rows, s.columns, n)
		}
	}
}

func (d *Discretization) addContracted(block []float64, f *factorization, stages *[3]stage, values []float64, width int) {
	buffers := [4][]float64{d.batchWork.stages[0], d.batchWork.stages[1], d.batchWork.stages[0], values}
	for i, s := range slices.Backward(stages[:]) {
		n := s.width * width
		clear(buffers[i][:s.slabs*s.columns*n])
		for slab := range s.slabs {
			dense.TransMulAdd(buffers[i][slab*s.columns*n:], 1, s.matrix, buffers[i+1][slab*s.rows*n:], s.columns, s.rows, n)
		}
	}
	for i, at := range f.lattice {
		floats.Add(block[i*width:][:width], buffers[0][at*width:][:width])
	}
}
