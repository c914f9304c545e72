package shape

import "math"

// CST returns a design that adds sqrt(x) (1-x) sum a_i B_i(x) to the y of the
// base, where B_i are Bernstein polynomials (Kulfan 2008). The first half of
// the count coefficients, rounded up, belong to the upper surface and the rest
// to the lower, each from front to back and positive upward.
func CST(base Airfoil, count int) (Design, error) {
	upper, lower, err := splitCount(count)
	if err != nil {
		return nil, err
	}
	d := &additive{base: base, upper: classShape(upper), lower: classShape(lower)}
	for side, n := range []int{upper, lower} {
		for i := range n {
			variable := variableWithPeak(classShape(n).peak(i))
			if i == 0 {
				keepNoseRound(&variable, base, side == 0)
			}
			d.variables = append(d.variables, variable)
		}
	}
	return d, nil
}

// keepNoseRound bounds a surface's first coefficient. It adds to the base's
// factor of sqrt(x), and the nose turns inside out where their sum changes sign.
func keepNoseRound(v *Variable, base Airfoil, upper bool) {
	const largestLoss = 0.7
	limit := largestLoss * math.Abs(tangent(base, 0)[1])
	if upper {
		v.Lower = max(v.Lower, -limit)
	} else {
		v.Upper = min(v.Upper, limit)
	}
	v.Step = min(v.Step, limit/4)
}

// classShape is that many Bernstein polynomials, times the class function.
type classShape int

func (c classShape) count() int { return int(c) }

func (c classShape) sum(weights []float64, fraction float64) float64 {
	total := 0.0
	for i, value := range bernstein(int(c)-1, fraction) {
		total += weights[i] * value
	}
	return total * math.Sqrt(fraction) * (1 - fraction)
}

func (c classShape) add(dst []float64, scale, fraction float64) {
	scale *= math.Sqrt(fraction) * (1 - fraction)
	for i, value := range bernstein(int(c)-1, fraction) {
		dst[i] += scale * value
	}
}

// peak returns the largest value of mode i.
func (c classShape) peak(i int) float64 {
	values := make([]float64, c)
	c.add(values, 1, (float64(i)+0.5)/(float64(c)+0.5))
	return values[i]
}
