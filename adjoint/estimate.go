package adjoint

import (
	"gonum.org/v1/gonum/floats"

	"camber/linalg"
)

// Estimate is the discretization error of an output.
type Estimate struct {
	// Error is the computed output less the exact one.
	Error float64
	// Bound sums the sizes of the elements' errors, and allows them no cancellation.
	Bound float64
}

// EstimateError weights the residual of a state in a finer space by that
// space's adjoint (Chen & Fidkowski 2020, equation 20). It is collective.
func EstimateError(fine *linalg.Layout, psi, residual []float64) Estimate {
	var sums [2]float64
	for e := range fine.Owned {
		local := -floats.Dot(fine.Block(psi, e), fine.Block(residual, e))
		sums[0], sums[1] = sums[0]+local, sums[1]+max(local, -local)
	}
	fine.Comm.SumAll(sums[:])
	return Estimate{Error: sums[0], Bound: sums[1]}
}
