package shape

import (
	"iter"
	"math"
)

// bernstein yields the index and value of the Bernstein polynomials of a
// degree at u in [0, 1]. The recurrence has only positive factors and starts
// from the end nearer to u, where the first value is at least 2^-degree, so it
// is accurate to degree 1000.
func bernstein(degree int, u float64) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		index, step, near := 0, 1, u
		if u > 0.5 {
			index, step, near = degree, -1, 1-u
		}
		value, ratio := math.Pow(1-near, float64(degree)), near/(1-near)
		// Stopping early avoids subnormal numbers, which are slow.
		const negligible = 1e-304
		for k := 0; k <= degree && value > negligible && yield(index, value); k++ {
			value *= ratio * float64(degree-k) / float64(k+1)
			index += step
		}
	}
}
