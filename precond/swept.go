package precond

import (
	"camber/linalg"
)

// mostSmootherValues is the size, over all ranks, up to which ILU(0) may replace a sweep. It is 3 GB in half precision.
const mostSmootherValues = 1.5e9

// blocksInRow counts those of a hexahedron: its own, and one for each face.
const blocksInRow = 7

// sweptCycle is p-multigrid that smooths by a Gauss-Seidel sweep until that proves weak, and from then on by ILU(0).
// Sound couples the thin elements of an adapted mesh strongly in both directions, which a sweep follows poorly.
// There ILU(0) takes a quarter of the iterations, and more fill at the coarse degree saves none.
type sweptCycle struct {
	*twoGrid
	problem Problem
	sweep   *gaussSeidel
}

func newSweptCycle(p Problem, sweep *gaussSeidel, coarse Preconditioner, coarseLayout *linalg.Layout) *sweptCycle {
	return &sweptCycle{newDegreeCycle(p.Operator, sweep, coarse, p.Layout, coarseLayout), p, sweep}
}

// Strengthen replaces the sweep at its first call, if the factors fit. Otherwise it strengthens both levels. It is collective.
func (c *sweptCycle) Strengthen() {
	if c.sweep.retired || c.problem.Layout.Comm.Sum(blocksInRow*float64(c.sweep.inverses.start[c.problem.Layout.Owned])) > mostSmootherValues {
		c.twoGrid.Strengthen()
		return
	}
	c.sweep.retired, c.sweep.inverses.values = true, numbers{}
	c.smoother = newInPlace(c.problem)
}
