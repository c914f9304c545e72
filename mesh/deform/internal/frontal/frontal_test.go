package frontal

import (
	"math"
	"math/rand/v2"
	"testing"
)

// Random elements with no neighbours give the worst order, which must still be right.
func TestSolvesRandomSystems(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, size := range []int{4, 9, 150} {
		want, x := make([]float64, size), make([]float64, size)
		for i := range want {
			want[i] = random.NormFloat64()
		}
		elements, matrices := make([]Element, size), make([][]float64, size)
		for e := range elements {
			unknowns := []int32{int32(e), -1, int32((e + 1 + random.IntN(size-1)) % size)}
			v := []float64{random.NormFloat64(), random.NormFloat64(), random.NormFloat64()}
			for i, row := range unknowns {
				for j, column := range unknowns {
					entry := v[i] * v[j]
					if i == j {
						entry++
					}
					matrices[e] = append(matrices[e], entry)
					if row >= 0 && column >= 0 {
						x[row] += entry * want[column]
					}
				}
			}
			elements[e].Unknowns = unknowns
		}
		factor, err := Factor(size, elements, func(dst []float64, e int) error { copy(dst, matrices[e]); return nil })
		if err != nil {
			t.Fatal(err)
		}
		factor.Solve(x)
		for i := range x {
			if !(math.Abs(x[i]-want[i]) < 1e-13) {
				t.Fatalf("size %d: x[%d] = %g, want %g", size, i, x[i], want[i])
			}
		}
	}
}

func TestIndefiniteMatrixIsRefused(t *testing.T) {
	_, err := Factor(2, []Element{{Unknowns: []int32{0, 1}}}, func(dst []float64, _ int) error {
		copy(dst, []float64{1, 2, 2, 1})
		return nil
	})
	if err == nil {
		t.Error("no error")
	}
}
