package adapt

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"camber/adjoint"
)

const (
	// shockedRate is the measured power of the cost by which the error falls on
	// meshes adapted to a shock.
	shockedRate = 1.5
	// As fractions of the last mesh's cost: the coarsest mesh that counts, and
	// how coarse one of them must be.
	coarsestUsed, finestBase = 1 / 2.3, 1 / 1.4
)

// Extrapolate returns the error of the last of a sequence of outputs of a
// shocked flow, from a power law through the finer ones, and their scatter
// about it. It reports false if the costs do not span enough for that.
//
// A captured shock leaves an error that is of second order in its
// irregularities, and so escapes a linearization. This sees it.
func Extrapolate(costs, outputs []float64) (estimate adjoint.Estimate, ok bool) {
	var relative, values []float64
	for i, cost := range costs {
		if fraction := cost / costs[len(costs)-1]; fraction >= coarsestUsed {
			relative, values = append(relative, math.Pow(fraction, -shockedRate)), append(values, outputs[i])
			ok = ok || fraction <= finestBase
		}
	}
	if !ok || len(values) < 3 {
		return estimate, false
	}
	limit, slope := stat.LinearRegression(relative, values, nil, false)
	estimate.Error = values[len(values)-1] - limit
	for i, value := range values {
		estimate.Scatter = math.Hypot(estimate.Scatter, value-limit-slope*relative[i])
	}
	estimate.Scatter /= math.Sqrt(float64(len(values) - 2))
	return estimate, true
}
