package linalg

import (
	"slices"

	"camber/linalg/dense"
)

// Matrix is a square block-sparse matrix, of which each rank holds the rows
// that it owns. A block is stored by columns, and a row's blocks lie together.
type Matrix struct {
	Layout *Layout

	rowStart   []int32
	columns    []int32
	valueStart []int // by stored block
	values     []float64
	rimRows    []int32 // rows with a ghost column
	ghosts     []float64
}

// NewMatrix returns a zero matrix that has, in each owned row, blocks in the listed columns.
func NewMatrix(layout *Layout, pattern [][]int32) *Matrix {
	m := &Matrix{Layout: layout, rowStart: make([]int32, 1, layout.Owned+1), valueStart: []int{0}}
	for row, columns := range pattern {
		columns = slices.Compact(slices.Sorted(slices.Values(columns)))
		for _, column := range columns {
			m.valueStart = append(m.valueStart, m.valueStart[len(m.columns)]+layout.Size(row)*layout.Size(int(column)))
			m.columns = append(m.columns, column)
		}
		m.rowStart = append(m.rowStart, int32(len(m.columns)))
		if len(columns) > 0 && int(columns[len(columns)-1]) >= layout.Owned {
			m.rimRows = append(m.rimRows, int32(row))
		}
	}
	m.values = make([]float64, m.valueStart[len(m.columns)])
	m.ghosts = make([]float64, layout.LenWithGhosts()-layout.Len())
	return m
}

// Row returns an owned row's columns, in rising order, and its blocks' values.
func (m *Matrix) Row(row int) (columns []int32, values []float64) {
	first, last := m.rowStart[row], m.rowStart[row+1]
	return m.columns[first:last], m.values[m.valueStart[first]:m.valueStart[last]]
}

// Block returns the values of one block, or nil if it is not in the pattern.
func (m *Matrix) Block(row, column int) []float64 {
	for k := m.rowStart[row]; k < m.rowStart[row+1]; k++ {
		if int(m.columns[k]) == column {
			return m.values[m.valueStart[k]:m.valueStart[k+1]]
		}
	}
	return nil
}

// Shift adds a multiple of the identity.
func (m *Matrix) Shift(amount float64) {
	for row := range m.Layout.Owned {
		block := m.Block(row, row)
		for i := 0; i < len(block); i += m.Layout.Size(row) + 1 {
			block[i] += amount
		}
	}
}

// Apply sets dst = m src. The halo travels while the owned columns are summed.
func (m *Matrix) Apply(dst, src []float64) {
	l := m.Layout
	l.Halo.Start(src)
	for row := range l.Owned {
		y := l.Block(dst, row)
		clear(y)
		for k := m.rowStart[row]; k < m.rowStart[row+1] && int(m.columns[k]) < l.Owned; k++ {
			dense.TransMulVecAdd(y, 1, m.values[m.valueStart[k]:], l.Block(src, int(m.columns[k])))
		}
	}
	l.Halo.Finish(m.ghosts)
	m.eachGhostBlock(func(row int, block, ghost []float64) {
		dense.TransMulVecAdd(l.Block(dst, row), 1, block, ghost)
	})
}

// ApplyTranspose sets dst = m' src.
func (m *Matrix) ApplyTranspose(dst, src []float64) {
	l := m.Layout
	clear(dst[:l.Len()])
	clear(m.ghosts)
	for row := range l.Owned {
		x := l.Block(src, row)
		for k := m.rowStart[row]; k < m.rowStart[row+1] && int(m.columns[k]) < l.Owned; k++ {
			dense.MulVecAdd(l.Block(dst, int(m.columns[k])), 1, m.values[m.valueStart[k]:], x)
		}
	}
	m.eachGhostBlock(func(row int, block, ghost []float64) {
		dense.MulVecAdd(ghost, 1, block, l.Block(src, row))
	})
	l.Halo.Accumulate(dst, m.ghosts)
}

func (m *Matrix) eachGhostBlock(visit func(row int, block, ghost []float64)) {
	l := m.Layout
	for _, row := range m.rimRows {
		for k := m.rowStart[row]; k < m.rowStart[row+1]; k++ {
			if column := m.columns[k]; int(column) >= l.Owned {
				visit(int(row), m.values[m.valueStart[k]:], m.ghosts[l.Offsets[column]-l.Len():l.Offsets[column+1]-l.Len()])
			}
		}
	}
}
