package exact

import (
	"cmp"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func TestOrientMatchesRationalArithmetic(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	product := func(a, b, c, d float64) *big.Rat {
		exact := func(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }
		return new(big.Rat).Mul(new(big.Rat).Sub(exact(a), exact(b)), new(big.Rat).Sub(exact(c), exact(d)))
	}
	for i := range 5000 {
		// Points on one line, as nearly as rounding allows; a slope of 2 is exact.
		slope := [2]float64{random.NormFloat64(), 2}[i%2]
		var x, y [3]float64
		for n := range x {
			x[n] = random.NormFloat64() * math.Pow(10, 10*random.Float64()-6)
			y[n] = slope * x[n]
		}
		want := product(x[1], x[0], y[2], y[0]).Cmp(product(y[1], y[0], x[2], x[0]))
		if got := Orient(x[0], y[0], x[1], y[1], x[2], y[2]); cmp.Compare(got, 0) != want {
			t.Fatalf("x %v, y %v: got %g, want the sign %d", x, y, got, want)
		}
	}
}
