package parameterization

import (
	"errors"
	"math"
	"slices"

	"camber/shape"
)

// A file's rounding may leave its surfaces this far from mirror images, in chords.
const mostAsymmetry = 1e-4

// symmetric moves the lower surface as the mirror image of the upper. Its variables are those of the upper surface in a design of both.
type symmetric struct{ both shape.Design }

// IsSymmetric reports whether an airfoil's surfaces are mirror images.
func IsSymmetric(a shape.Airfoil) bool {
	for i := 1; i < 100; i++ {
		// The surfaces' parameters need not agree, so heights are compared through the thickness.
		upper := a.At(-float64(i) / 100)
		if math.Abs(2*upper[1]-shape.ThicknessAt(a, upper[0]).Value) > mostAsymmetry {
			return false
		}
	}
	return true
}

func newSymmetric(family Family, base shape.Airfoil, o Options) (shape.Design, error) {
	if !IsSymmetric(base) {
		return nil, errors.New("the section is not symmetric to begin with")
	}
	o.Variables *= 2
	both, err := family.New(base, o)
	return symmetric{both}, err
}

func (s symmetric) Variables() []shape.Variable {
	all := s.both.Variables()
	return all[:len(all)/2]
}

func mirrored(x []float64) []float64 {
	whole := slices.Clone(x)
	for _, value := range x {
		whole = append(whole, -value)
	}
	return whole
}

func (s symmetric) Airfoil(x []float64) shape.Airfoil { return s.both.Airfoil(mirrored(x)) }

func (s symmetric) Pullback(gradient, x, ts []float64, sensitivities []shape.Point) {
	whole := make([]float64, 2*len(x))
	s.both.Pullback(whole, mirrored(x), ts, sensitivities)
	for i := range x {
		gradient[i] += whole[i] - whole[len(x)+i]
	}
}
