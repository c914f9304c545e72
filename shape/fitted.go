package shape

import "math"

// fitted is a published section in class-shape form (Kulfan 2008):
// y = sqrt(x) (1-x) sum a_i B_i(u).
type fitted struct {
	upper, lower []float64
	inRoot       bool // u is sqrt(x), and not x
}

func (f *fitted) At(t float64) Point {
	s := math.Abs(t)
	if s >= 1 {
		return Point{1, 0, 0}
	}
	coefficients, u := f.lower, t*t
	if t < 0 {
		coefficients = f.upper
	}
	if f.inRoot {
		u = s
	}
	sum := 0.0
	for i, value := range bernstein(len(coefficients)-1, u) {
		sum += coefficients[i] * value
	}
	return Point{t * t, s * (1 - t*t) * sum, 0}
}

// rae2822 is within 2.3e-5 of the published points.
var rae2822 = &fitted{
	upper: []float64{
		0.1288307, 0.1219437, 0.1718021, 0.0889405, 0.2743950, 0.0019101,
		0.3608523, 0.0686392, 0.2464096, 0.1801538, 0.1952627, 0.2100676,
	},
	lower: []float64{
		-0.1288307, -0.1363543, -0.1306690, -0.2028463, 0.0067306, -0.5028235,
		0.2453728, -0.4327780, 0.1004384, -0.1437618, 0.0124727, 0.0561716,
	},
}

// oneraM6 is within 8.3e-5 of the wing's streamwise section, once that is closed.
var oneraM6 = symmetricInRoot(
	0.1868663, 0.1051357, 0.4225130, -0.3418463, 0.5956626, -0.2182659, 0.2939080,
	0.0485126, 0.1527075, 0.1625385, 0.0838866, 0.1554918, 0.1213255,
)

func symmetricInRoot(upper ...float64) *fitted {
	lower := make([]float64, len(upper))
	for i, a := range upper {
		lower[i] = -a
	}
	return &fitted{upper: upper, lower: lower, inRoot: true}
}
