package opt

import (
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// loadedString is the energy of a taut string under an even load, which is the worse conditioned the more points it has.
type loadedString struct {
	stiffness [][]float64
	x         []float64
}

func (l *loadedString) Evaluate(_, x []float64) (float64, error) {
	l.x = append(l.x[:0], x...)
	return floats.Dot(x, product(l.stiffness, x))/2 - floats.Sum(x)/1000, nil
}

func (l *loadedString) Gradient(objective []float64, _ [][]float64) error {
	copy(objective, product(l.stiffness, l.x))
	floats.AddConst(-1.0/1000, objective)
	return nil
}

func TestAGuessedStiffnessSavesIterations(t *testing.T) {
	const n = 60
	exact, guess := zeroMatrix(n, n), zeroMatrix(n, n)
	for i := range n {
		exact[i][i], guess[i][i] = 1, 1.0002
		if i > 0 {
			exact[i][i-1], exact[i-1][i], guess[i][i-1], guess[i-1][i] = -0.5, -0.5, -0.5, -0.5
		}
	}
	solve := func(stiffness [][]float64) Result {
		r, err := Minimize(&loadedString{stiffness: exact}, Space{Start: make([]float64, n), Stiffness: stiffness}, Settings{})
		// The string hangs in a parabola.
		if want := float64(n/2*(n/2+1)) / 1000; err != nil || !r.Reason.Converged() || !floats.EqualApprox(r.X[n/2:][:1], []float64{want}, 1e-5) {
			t.Fatalf("the middle is at %g, want %g: %v, %v", r.X[n/2], want, r.Reason, err)
		}
		return r
	}
	if plain, guided := solve(nil).Iterations, solve(guess).Iterations; 3*guided > plain {
		t.Errorf("%d iterations with the guess, and %d without", guided, plain)
	}
	for want, bad := range map[string][][]float64{"square": guess[1:], "positive definite": zeroMatrix(n, n)} {
		if _, err := NewSQP(&loadedString{}, Space{Start: make([]float64, n), Stiffness: bad}, Settings{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one about %q", err, want)
		}
	}
}
