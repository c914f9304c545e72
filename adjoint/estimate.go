package adjoint

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"camber/linalg"
)

// Estimate is the discretization error of an output.
type Estimate struct {
	// Error is the computed output less the exact one.
	Error float64
	// Scatter is the root sum of squares of the elements' errors: the size that
	// their sum would have with random signs.
	Scatter float64
}

// Bar returns the size of the error, which is at least the scatter: an estimate below that is small by luck.
func (e Estimate) Bar() float64 { return max(math.Abs(e.Error), e.Scatter) }

// EstimateError weights the residual of a state in a finer space by that
// space's adjoint (Chen & Fidkowski 2020, equation 20). To each owned
// element's error it adds that of the model itself, unless those are nil. It is collective.
func EstimateError(fine *linalg.Layout, psi, residual, modelErrors []float64) Estimate {
	var sums [2]float64
	for e := range fine.Owned {
		local := -floats.Dot(fine.Block(psi, e), fine.Block(residual, e))
		if modelErrors != nil {
			local += modelErrors[e]
		}
		sums[0], sums[1] = sums[0]+local, sums[1]+local*local
	}
	fine.Comm.SumAll(sums[:])
	return Estimate{Error: sums[0], Scatter: math.Sqrt(sums[1])}
}
