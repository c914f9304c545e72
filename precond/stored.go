package precond

import (
	"slices"

	"camber/linalg"
	"camber/linalg/dense"
)

// stored is a matrix in the precision of a preconditioner. It is a linalg.Rows, and can be applied.
type stored struct {
	Pattern
	// start gives each owned row's place among the values.
	start  []int
	values numbers

	row, ghosts []float64
}

func newStored(p Pattern, halved bool) *stored {
	l := p.Layout()
	m := &stored{Pattern: p, start: make([]int, l.Owned+1), values: numbers{halved: halved}, ghosts: make([]float64, l.LenWithGhosts()-l.Len())}
	for row := range l.Owned {
		m.start[row+1] = m.start[row]
		for _, column := range p.Columns(row) {
			m.start[row+1] += l.Size(row) * l.Size(int(column))
		}
	}
	m.values.resize(m.start[l.Owned])
	return m
}

// store returns a part of a problem's Jacobian, which it keeps up to date.
func store(p Problem, degree int, halved bool) (m *stored) {
	m = newStored(p.Rows(degree, true, func(row int, values []float32) { m.values.put(m.start[row], values) }), halved)
	return m
}

// singles is like Values, without the conversion to double precision.
func (m *stored) singles(row int) []float32 { return m.values.get(m.start[row], m.start[row+1]) }

func (m *stored) Values(row int) []float64 {
	m.row = sized(m.row, m.start[row+1]-m.start[row])
	dense.Widen(m.row, m.singles(row))
	return m.row
}

// offset returns where a block starts in its row.
func (m *stored) offset(row int, column int32) (at int) {
	columns := m.Columns(row)
	for _, before := range columns[:slices.Index(columns, column)] {
		at += m.Layout().Size(int(before))
	}
	return at * m.Layout().Size(row)
}

// eachBlock visits the blocks in the owned columns, or those in the ghosts', each with its place and its column's part of a vector.
// The vector holds just those columns.
func (m *stored) eachBlock(vector []float64, ofGhosts bool, visit func(row, at int, part []float64)) {
	l, before := m.Layout(), 0
	if ofGhosts {
		before = l.Len()
	}
	for row := range l.Owned {
		at, height, columns := m.start[row], l.Size(row), m.Columns(row)
		if ofGhosts && int(columns[len(columns)-1]) < l.Owned {
			continue
		}
		for _, column := range columns {
			if (int(column) >= l.Owned) == ofGhosts {
				visit(row, at, vector[l.Offsets[column]-before:l.Offsets[column+1]-before])
			}
			at += height * l.Size(int(column))
		}
	}
}

// Apply and ApplyTranspose work on the owned columns while the halo travels.
func (m *stored) Apply(dst, src []float64) {
	l := m.Layout()
	add := func(row, at int, x []float64) { m.values.addProduct(l.Block(dst, row), 1, at, x, dense.Ascending) }
	l.Halo.Start(src)
	clear(dst[:l.Len()])
	m.eachBlock(src, false, add)
	l.Halo.Finish(m.ghosts)
	m.eachBlock(m.ghosts, true, add)
}

func (m *stored) ApplyTranspose(dst, src []float64) {
	l := m.Layout()
	add := func(row, at int, y []float64) {
		m.values.addTransposedProduct(y, 1, at, l.Block(src, row), dense.Ascending)
	}
	clear(dst[:l.Len()])
	clear(m.ghosts)
	m.eachBlock(m.ghosts, true, add)
	l.Halo.StartAccumulate(m.ghosts)
	m.eachBlock(dst, false, add)
	l.Halo.FinishAccumulate(dst)
}

// listed is a Pattern that is given by each row's columns.
type listed struct {
	layout  *linalg.Layout
	columns [][]int32
}

func (l listed) Layout() *linalg.Layout  { return l.layout }
func (l listed) Columns(row int) []int32 { return l.columns[row] }
