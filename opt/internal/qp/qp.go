// Package qp solves dense, strictly convex quadratic programs by the dual
// active-set method of Goldfarb and Idnani (1983). The method needs no feasible
// start, keeps its active rows independent, and detects inconsistent ones.
package qp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Problem is to minimize g'x + x'Hx/2 within bounds, subject to
// Rows[i]'x + Offsets[i] = 0 for i < Equalities and >= 0 for the rest.
type Problem struct {
	Hessian      Factor
	Gradient     []float64
	Rows         [][]float64
	Offsets      []float64
	Equalities   int
	Lower, Upper []float64 // may be infinite
	// Tolerance is how far a row may be from holding when it depends on others
	// that prevent it from holding exactly.
	Tolerance float64
}

// Solution satisfies Hx + g = sum of Multipliers[i] Rows[i] + BoundMultipliers.
// A multiplier is positive on an active inequality or lower bound, and negative
// on an active upper bound.
type Solution struct {
	X, Multipliers, BoundMultipliers []float64
}

// Factor holds the rows of the inverse of a Hessian's Cholesky factor. Row i
// has i+1 entries.
type Factor [][]float64

// Factorize factors a symmetric matrix. It reports false if the matrix is not
// safely positive definite.
func Factorize(hessian [][]float64) (Factor, bool) {
	cholesky, inverse := make([][]float64, len(hessian)), make(Factor, len(hessian))
	for i, row := range hessian {
		l := make([]float64, i+1)
		for j := range i {
			l[j] = (row[j] - floats.Dot(l[:j], cholesky[j][:j])) / cholesky[j][j]
		}
		pivot := row[i] - floats.Dot(l[:i], l[:i])
		if !(pivot > 1e-15*row[i]) {
			return nil, false
		}
		l[i] = math.Sqrt(pivot)
		cholesky[i], inverse[i] = l, make([]float64, i+1)
		inverse[i][i] = 1 / l[i]
		for j := range i {
			floats.AddScaled(inverse[i][:j+1], -l[j]/l[i], inverse[j])
		}
	}
	return inverse, true
}

// Extend returns the factor of the Hessian with more diagonal entries, which
// must be positive. A nil factor gives that of a diagonal matrix.
func (f Factor) Extend(diagonal []float64) Factor {
	f = slices.Clone(f)
	for _, d := range diagonal {
		f = append(f, append(make([]float64, len(f), len(f)+1), 1/math.Sqrt(d)))
	}
	return f
}

// Curvature returns x'Hx.
func (f Factor) Curvature(x []float64) float64 {
	// With H = LL' and f the inverse of L, solve f' y = x for y = L'x.
	rest, sum := slices.Clone(x), 0.0
	for i, row := range slices.Backward(f) {
		y := rest[i] / row[i]
		floats.AddScaled(rest[:i], -y, row[:i])
		sum += y * y
	}
	return sum
}

// SolveElastic solves the problem with each row's violation charged at the
// given price rather than forbidden. The price rises by a thousandth for each
// span of violation, which keeps the problem strictly convex.
func (p Problem) SolveElastic(price, span float64) (Solution, bool) {
	n, rows := len(p.Gradient), len(p.Rows)
	slacks := rows + p.Equalities
	each := func(value float64) []float64 { return slices.Repeat([]float64{value}, slacks) }
	wide := p
	wide.Hessian = p.Hessian.Extend(each(1e-3 * price / span))
	wide.Gradient = slices.Concat(p.Gradient, each(price))
	wide.Lower = slices.Concat(p.Lower, each(0))
	wide.Upper = slices.Concat(p.Upper, each(math.Inf(1)))
	wide.Rows = make([][]float64, rows)
	for i, row := range p.Rows {
		wide.Rows[i] = slices.Concat(row, each(0))
		wide.Rows[i][n+i] = 1
		if i < p.Equalities {
			wide.Rows[i][n+rows+i] = -1
		}
	}
	solution, ok := wide.Solve()
	if !ok {
		return Solution{}, false
	}
	return Solution{solution.X[:n], solution.Multipliers, solution.BoundMultipliers[:n]}, true
}
