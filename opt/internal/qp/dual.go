package qp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// rounding is the relative violation that counts as none.
	rounding = 1e-14
	// dependence is the sine of the angle under which a normal counts as lying
	// in the span of the active ones.
	dependence = 1e-11
)

// constraint is a row, or the bound on variable index-len(Rows), with the sign
// that turns it into an inequality ">= 0".
type constraint struct {
	index int
	sign  float64
}

// solver is the state of the dual method. With N the active normals,
// basis H basis' = I and basis N = [R; 0], where R is upper triangular.
type solver struct {
	Problem
	x           []float64
	basis       [][]float64
	r           [][]float64 // the columns of R
	active      []constraint
	multipliers []float64 // of the active constraints
	settled     []bool    // by index: active, or implied by those that are
	norms       []float64 // of the rows
}

// Solve returns the minimum. It reports false if the constraints are
// inconsistent, or so nearly so that rounding decides.
func (p Problem) Solve() (Solution, bool) {
	n := len(p.Gradient)
	s := solver{Problem: p, x: make([]float64, n), settled: make([]bool, len(p.Rows)+n)}
	for i, row := range p.Hessian {
		s.basis = append(s.basis, append(make([]float64, 0, n), row...)[:n])
		floats.AddScaled(s.x[:i+1], -floats.Dot(row, p.Gradient[:i+1]), row)
	}
	for _, row := range p.Rows {
		s.norms = append(s.norms, floats.Norm(row, 2))
	}
	for range 100 + 10*len(s.settled) {
		c, found := s.mostViolated()
		if !found {
			return s.solution()
		}
		if !s.enforce(c) {
			break
		}
		s.polish()
	}
	return Solution{}, false
}

// value is negative where c is violated.
func (s *solver) value(c constraint) float64 {
	j := c.index - len(s.Rows)
	switch {
	case j < 0:
		return c.sign * (floats.Dot(s.Rows[c.index], s.x) + s.Offsets[c.index])
	case c.sign > 0:
		return s.x[j] - s.Lower[j]
	}
	return s.Upper[j] - s.x[j]
}

func (s *solver) mostViolated() (worst constraint, found bool) {
	largest := rounding * floats.Norm(s.x, math.Inf(1))
	for index, settled := range s.settled {
		if settled {
			continue
		}
		for _, sign := range [2]float64{1, -1} {
			c := constraint{index, sign}
			if sign < 0 && index >= s.Equalities && index < len(s.Rows) {
				continue
			}
			distance := -s.value(c)
			if index < len(s.Rows) {
				distance /= s.norms[index]
			}
			if distance > largest {
				worst, largest, found = c, distance, true
			}
		}
	}
	return worst, found
}

// enforce makes a violated constraint hold, dropping those in its way. It
// reports false if that cannot be done.
func (s *solver) enforce(c constraint) bool {
	normal := s.inBasis(c)
	multiplier := 0.0
	for {
		q := len(s.active)
		rates := s.solveR(normal[:q]) // at which the active multipliers fall
		free, violation := floats.Norm(normal[q:], 2), max(-s.value(c), 0)
		full := math.Inf(1)
		if free > dependence*floats.Norm(normal, 2) {
			full = violation / (free * free)
		} else if multiplier == 0 && violation <= s.Tolerance+100*rounding*floats.Norm(s.x, 2) {
			s.settled[c.index] = true
			return true
		}
		step, blocking := full, -1
		noise := dependence * floats.Norm(rates, math.Inf(1))
		for k, rate := range rates {
			if s.active[k].index >= s.Equalities && rate > noise && s.multipliers[k] < step*rate {
				step, blocking = max(s.multipliers[k]/rate, 0), k
			}
		}
		if !(step < math.Inf(1)) {
			return false
		}
		if !math.IsInf(full, 1) {
			for i := q; i < len(normal); i++ {
				floats.AddScaled(s.x, step*normal[i], s.basis[i])
			}
		}
		floats.AddScaled(s.multipliers, -step, rates)
		multiplier += step
		if blocking < 0 {
			s.add(c, normal, multiplier)
			return true
		}
		s.drop(blocking, normal)
	}
}

// inBasis returns the product of the basis and the normal of c.
func (s *solver) inBasis(c constraint) []float64 {
	normal := make([]float64, len(s.x))
	for i, vector := range s.basis {
		if j := c.index - len(s.Rows); j >= 0 {
			normal[i] = c.sign * vector[j]
		} else {
			normal[i] = c.sign * floats.Dot(vector, s.Rows[c.index])
		}
	}
	return normal
}

func (s *solver) solveR(rhs []float64) []float64 {
	y := slices.Clone(rhs)
	for k, column := range slices.Backward(s.r) {
		y[k] /= column[k]
		floats.AddScaled(y[:k], -y[k], column[:k])
	}
	return y
}

func (s *solver) add(c constraint, normal []float64, multiplier float64) {
	q := len(s.active)
	// A Householder reflection of the free vectors leaves only one of them with
	// a part along the normal.
	tail := normal[q:]
	length := math.Copysign(floats.Norm(tail, 2), tail[0])
	tail[0] += length
	mirror := make([]float64, len(normal))
	for i, v := range tail {
		floats.AddScaled(mirror, v/tail[0], s.basis[q+i])
	}
	for i, v := range tail {
		floats.AddScaled(s.basis[q+i], -v/length, mirror)
	}
	tail[0] = -length
	s.r = append(s.r, normal[:q+1])
	s.active, s.multipliers = append(s.active, c), append(s.multipliers, multiplier)
	s.settled[c.index] = true
}

// drop removes active constraint k, and keeps normal in step with the basis.
func (s *solver) drop(k int, normal []float64) {
	s.r = slices.Delete(s.r, k, k+1)
	s.active, s.multipliers = slices.Delete(s.active, k, k+1), slices.Delete(s.multipliers, k, k+1)
	for i := k; i < len(s.r); i++ {
		g := s.eliminate(i, s.r[i])
		s.r[i] = s.r[i][:i+1]
		for _, column := range s.r[i+1:] {
			column[i], column[i+1] = g.apply(column[i], column[i+1])
		}
		normal[i], normal[i+1] = g.apply(normal[i], normal[i+1])
	}
	clear(s.settled)
	for _, c := range s.active {
		s.settled[c.index] = true
	}
}

type givens struct{ cos, sin float64 }

func (g givens) apply(a, b float64) (float64, float64) {
	return g.cos*a + g.sin*b, g.cos*b - g.sin*a
}

// eliminate rotates basis vectors i and i+1 so that column[i+1] becomes zero.
func (s *solver) eliminate(i int, column []float64) givens {
	if column[i+1] == 0 {
		return givens{cos: 1}
	}
	length := math.Hypot(column[i], column[i+1])
	g := givens{column[i] / length, column[i+1] / length}
	column[i], column[i+1] = length, 0
	first, second := s.basis[i], s.basis[i+1]
	for j := range first {
		first[j], second[j] = g.apply(first[j], second[j])
	}
	return g
}

// polish puts x back on the active constraints. The unconstrained minimum can
// be many decades farther out than the solution, and leaves its rounding in x.
func (s *solver) polish() {
	y := make([]float64, len(s.active))
	for k, c := range s.active {
		y[k] = (-s.value(c) - floats.Dot(s.r[k][:k], y[:k])) / s.r[k][k]
	}
	for k := range y {
		floats.AddScaled(s.x, y[k], s.basis[k])
	}
	floats.Add(s.multipliers, s.solveR(y))
}

func (s *solver) solution() (Solution, bool) {
	rows := len(s.Rows)
	all := make([]float64, len(s.settled))
	for k, c := range s.active {
		if c.index >= s.Equalities {
			s.multipliers[k] = max(s.multipliers[k], 0)
		}
		all[c.index] = c.sign * s.multipliers[k]
	}
	for j, x := range s.x {
		s.x[j] = min(max(x, s.Lower[j]), s.Upper[j])
	}
	finite := floats.Norm(s.x, 1)+floats.Norm(all, 1) < math.Inf(1)
	return Solution{s.x, all[:rows:rows], all[rows:]}, finite
}
