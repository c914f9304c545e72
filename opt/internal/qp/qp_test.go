package qp

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func randomVector(random *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = random.NormFloat64()
	}
	return v
}

// randomProblem is feasible, but has dependent and zero rows, fixed variables
// and more constraints through one point than there are variables.
func randomProblem(random *rand.Rand, n, rows int, decades float64) (Problem, [][]float64) {
	hessian := make([][]float64, n)
	for i := range hessian {
		hessian[i] = make([]float64, n)
		hessian[i][i] = math.Pow(10, -decades)
	}
	for range n {
		v, size := randomVector(random, n), math.Pow(10, -decades*random.Float64())
		for i := range v {
			floats.AddScaled(hessian[i], size*v[i], v)
		}
	}
	factor, _ := Factorize(hessian)
	p := Problem{Hessian: factor, Gradient: randomVector(random, n), Equalities: random.IntN(min(rows, n) + 1), Tolerance: 1e-10}
	inside := randomVector(random, n)
	room := func() float64 { return max(random.NormFloat64()+0.5, 0) }
	for i := range rows {
		row := randomVector(random, n)
		if i > 0 && random.IntN(4) == 0 {
			floats.ScaleTo(row, float64(random.IntN(5)-2), p.Rows[random.IntN(i)])
			floats.AddScaled(row, float64(random.IntN(2)), p.Rows[random.IntN(i)])
		}
		p.Rows, p.Offsets = append(p.Rows, row), append(p.Offsets, -floats.Dot(row, inside))
		if i >= p.Equalities {
			p.Offsets[i] += room()
		}
	}
	for _, x := range inside {
		lower, upper := x-room(), x+room()
		if random.IntN(3) == 0 {
			lower, upper = math.Inf(-1), math.Inf(1)
		}
		p.Lower, p.Upper = append(p.Lower, lower), append(p.Upper, upper)
	}
	return p, hessian
}

// kktError is zero at the minimum and only there, the problem being convex.
// Violations cost price, which is infinite unless the problem is elastic.
func kktError(p Problem, hessian [][]float64, s Solution, price float64) float64 {
	residual := slices.Clone(p.Gradient)
	size, length := 1+floats.Norm(s.Multipliers, 2), 1+floats.Norm(s.X, 2)
	worst := 0.0
	for j, x := range s.X {
		z := s.BoundMultipliers[j]
		residual[j] += floats.Dot(hessian[j], s.X) - z
		worst = max(worst, p.Lower[j]-x, x-p.Upper[j], min(z, x-p.Lower[j]), min(-z, p.Upper[j]-x))
	}
	for i, row := range p.Rows {
		multiplier, value := s.Multipliers[i], floats.Dot(row, s.X)+p.Offsets[i]
		floats.AddScaled(residual, -multiplier, row)
		least := 0.0
		if i < p.Equalities {
			least = -price
		}
		worst = max(worst, min(value/length, multiplier-least), min(-value/length, price-multiplier))
		if i >= p.Equalities {
			worst = max(worst, -multiplier)
		}
	}
	return max(worst, floats.Norm(residual, 2)/(size*length))
}

func TestSolutionsSatisfyKKT(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for trial := range 6000 {
		n, rows := 1+random.IntN(20), random.IntN(30)
		if trial%2000 == 0 {
			n = 200
		}
		decades := float64(trial % 11)
		p, hessian := randomProblem(random, n, rows, decades)
		s, ok := p.Solve()
		if !ok {
			t.Errorf("trial %d: a feasible problem was refused", trial)
			continue
		}
		// Stationarity carries the rounding of the unconstrained minimum, which
		// grows with the condition number. Feasibility must not.
		if e := kktError(p, hessian, s, math.Inf(1)); !(e < 1e-11+1e-15*math.Pow(10, decades)) {
			t.Errorf("trial %d: KKT error %g", trial, e)
		}
		for i, row := range p.Rows {
			if value := floats.Dot(row, s.X) + p.Offsets[i]; value < -1e-11*(1+floats.Norm(s.X, 2)) {
				t.Errorf("trial %d: row %d is %g", trial, i, value)
			}
		}
	}
}

func TestInconsistentRowsAreRefusedAndRelaxed(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for trial := range 2000 {
		n := 1 + random.IntN(12)
		p, hessian := randomProblem(random, n, 1+random.IntN(12), float64(trial%5))
		// The new row says that a positive sum of the others is negative.
		row, offset := make([]float64, n), -0.1
		for i := range p.Rows {
			weight := random.Float64()
			floats.AddScaled(row, -weight, p.Rows[i])
			offset -= weight * p.Offsets[i]
		}
		p.Rows, p.Offsets = append(p.Rows, row), append(p.Offsets, offset)
		if _, ok := p.Solve(); ok {
			t.Errorf("trial %d: inconsistent rows were accepted", trial)
		}
		const price = 100
		s, ok := p.SolveElastic(price, 1)
		if !ok {
			t.Errorf("trial %d: no elastic solution", trial)
			continue
		}
		if e := kktError(p, hessian, s, price); !(e < 1e-8) {
			t.Errorf("trial %d: elastic KKT error %g", trial, e)
		}
		for i, multiplier := range s.Multipliers {
			value := floats.Dot(p.Rows[i], s.X) + p.Offsets[i]
			if math.Abs(multiplier) > price*(1+1e-3*math.Abs(value)+1e-8) {
				t.Errorf("trial %d: multiplier %g exceeds the price", trial, multiplier)
			}
		}
	}
}

func TestFactor(t *testing.T) {
	factor, _ := Factorize([][]float64{{4, 1}, {1, 3}})
	if got := factor.Extend([]float64{5}).Curvature([]float64{1, 2, 3}); math.Abs(got-65) > 1e-13 {
		t.Errorf("curvature %g, want 65", got)
	}
	for _, bad := range [][][]float64{{{1, 2}, {2, 1}}, {{0}}, {{-1}}, {{math.NaN()}}, {{math.Inf(1)}}} {
		if _, ok := Factorize(bad); ok {
			t.Errorf("%v was factored", bad)
		}
	}
}

func BenchmarkSolve500Variables(b *testing.B) {
	p, _ := randomProblem(rand.New(rand.NewPCG(3, 3)), 500, 40, 4)
	for b.Loop() {
		p.Solve()
	}
}
