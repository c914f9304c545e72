package precond

import (
	"camber/linalg"
)

// Couplings apply a matrix's off-diagonal blocks among one rank's own rows, which need not be stored.
// They may leave out terms that a smoother can do without.
type Couplings interface {
	// Keep takes in one row's block of a vector.
	Keep(row int, block []float64)
	// Subtract takes from dst a row's blocks in some columns, times what was kept for those columns.
	// If transposed is set, the row is one of the transposed matrix.
	Subtract(dst []float64, row int, columns []int32, transposed bool)
	// Expect says which blocks will be used next, so that they are fetched in time.
	Expect(row int, columns []int32)
}

// gaussSeidel is one symmetric block Gauss-Seidel sweep over each rank's own rows. Under a coarse level
// it smooths nearly as well as ILU(0), unless the elements are very thin, and it stores only the inverses of the diagonal blocks.
type gaussSeidel struct {
	layout    *linalg.Layout
	inverses  *stored
	couplings Couplings
	// guide lends its order of elimination, and its pattern.
	guide *Schwarz
	// relaxation multiplies the inverses, which enlarges the diagonal blocks by Settings.SmootherShift.
	relaxation float32
	// singular says that a block since the last Factor had no inverse.
	singular bool
	// retired says that another smoother has taken over. The blocks keep coming, and are dropped.
	retired bool

	order []int32
	// neighbours lists each step's earlier neighbours, and then its later ones. They start at first[2 step] and first[2 step + 1].
	neighbours, first []int32
	sum               []float64
	inverter          inverter
}

func newGaussSeidel(p Problem, guide *Schwarz, s Settings) *gaussSeidel {
	g := &gaussSeidel{layout: p.Layout, couplings: p.Couplings(), guide: guide, relaxation: float32(1 / (1 + s.SmootherShift)), inverter: inverter{halved: s.Half}}
	g.inverses = newStored(p.Rows(p.Degree, false, g.invert), s.Half)
	return g
}

func (g *gaussSeidel) invert(row int, block []float32) {
	if g.retired {
		return
	}
	g.singular = g.singular || !g.inverter.invert(block, g.layout.Size(row))
	for i := range block {
		block[i] *= g.relaxation
	}
	g.inverses.values.put(g.inverses.start[row], block)
}

func (g *gaussSeidel) Reorder()    {}
func (g *gaussSeidel) Strengthen() {}

// Factor takes in the guide's order. The blocks were inverted as they came.
func (g *gaussSeidel) Factor() error {
	owned, steps := int32(g.layout.Owned), g.guide.factors.step
	g.order, g.neighbours, g.first = g.order[:0], g.neighbours[:0], append(g.first[:0], 0)
	for _, row := range g.guide.factors.order {
		if row >= owned {
			continue
		}
		g.order = append(g.order, row)
		for _, later := range []bool{false, true} {
			for _, b := range g.guide.domain.rows[row] {
				if b.column < owned && b.column != row && later == (steps[b.column] > steps[row]) {
					g.neighbours = append(g.neighbours, b.column)
				}
			}
			g.first = append(g.first, int32(len(g.neighbours)))
		}
	}
	regular := g.layout.Comm.All(!g.singular)
	g.singular = false
	if !regular {
		return errSingular
	}
	return nil
}

func (g *gaussSeidel) Apply(dst, src []float64)          { g.sweep(dst, src, false) }
func (g *gaussSeidel) ApplyTranspose(dst, src []float64) { g.sweep(dst, src, true) }

// sweep solves (D + L) D⁻¹ (D + U) x = src. The transposed matrix gives the transpose of that, in the same order.
func (g *gaussSeidel) sweep(dst, src []float64, transposed bool) {
	l, values, start, last := g.layout, &g.inverses.values, g.inverses.start, len(g.order)-1
	neighbours := func(step, later int) []int32 { return g.neighbours[g.first[2*step+later]:g.first[2*step+later+1]] }
	// relax adds to a step's block the solution for what its earlier, or later, neighbours leave of the sum.
	relax := func(step, next, later int) {
		row, block := int(g.order[step]), l.Block(dst, int(g.order[step]))
		g.couplings.Expect(int(g.order[next]), neighbours(next, later))
		g.couplings.Subtract(g.sum, row, neighbours(step, later), transposed)
		if ahead := values.distance(start[row], start[g.order[next]]); transposed {
			values.addTransposedProduct(block, 1, start[row], g.sum, ahead)
		} else {
			values.addProduct(block, 1, start[row], g.sum, ahead)
		}
		g.couplings.Keep(row, block)
	}
	clear(dst[:l.Len()])
	for step, row := range g.order {
		g.sum = append(g.sum[:0], l.Block(src, int(row))...)
		relax(step, min(step+1, last), 0)
	}
	for step := last; step >= 0; step-- {
		g.sum = g.sum[:l.Size(int(g.order[step]))]
		clear(g.sum)
		relax(step, max(step-1, 0), 1)
	}
}
