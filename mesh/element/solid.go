package element

import "math"

// jet is a value with its gradient.
type jet struct {
	value    float64
	gradient Point
}

func affine(p Point, constant float64, slope Point) jet {
	return jet{constant + slope[0]*p[0] + slope[1]*p[1] + slope[2]*p[2], slope}
}

func (a jet) times(b jet) jet {
	return combine(b.value, a, a.value, jet{gradient: b.gradient})
}

// combine returns s a + t b.
func combine(s float64, a jet, t float64, b jet) jet {
	sum := jet{value: s*a.value + t*b.value}
	for d := range sum.gradient {
		sum.gradient[d] = s*a.gradient[d] + t*b.gradient[d]
	}
	return sum
}

// scaledJacobi returns b^n P_n^(alpha,0)(a/b), which is a polynomial in a and b.
func scaledJacobi(n, alpha int, a, b jet) jet {
	before, now, w := jet{value: 1}, combine(float64(alpha)/2, b, float64(alpha+2)/2, a), float64(alpha)
	if n == 0 {
		return before
	}
	for k := 2.0; k <= float64(n); k++ {
		s := 2*k + w
		scale := 1 / (2 * k * (k + w) * (s - 2))
		factor := combine((s-1)*s*(s-2)*scale, a, (s-1)*w*w*scale, b)
		before, now = now, combine(1, factor.times(now), -2*(k+w-1)*(k-1)*s*scale, b.times(b).times(before))
	}
	return now
}

// collapsed evaluates an orthogonal function of a tetrahedron, prism or pyramid
// (Karniadakis & Sherwin 2005). The pyramid's tensor family is rational (Bergot,
// Cohen & Duruflé 2010), so that it matches its neighbours on every face.
func (f Family) collapsed(s Shape, mode [3]int, p Point) (float64, Point) {
	i, j, k := mode[0], mode[1], mode[2]
	if s == Pyramid {
		p[2] = min(p[2], 1-1e-15)
	}
	one, height, rest := jet{value: 1}, affine(p, -1, Point{0, 0, 2}), affine(p, 1, Point{0, 0, -1})
	var product jet
	var square float64 // of the factor that makes the mean square 1
	switch s {
	case Prism:
		value, gradient := dubiner(mode, p)
		product, square = jet{value, gradient}.times(scaledJacobi(k, 0, height, one)), float64(2*k+1)
	case Tetrahedron:
		product = scaledJacobi(i, 0, affine(p, -1, Point{2, 1, 1}), affine(p, 1, Point{0, -1, -1})).
			times(scaledJacobi(j, 2*i+1, affine(p, -1, Point{0, 2, 1}), rest)).times(scaledJacobi(k, 2*(i+j+1), height, one))
		square = float64((2*i+1)*(i+j+1)*(2*(i+j+k)+3)) / 3
	default:
		product = scaledJacobi(i, 0, affine(p, -1, Point{2, 0, 1}), rest).times(scaledJacobi(j, 0, affine(p, -1, Point{0, 2, 1}), rest))
		power := i + j
		for ; f != TotalDegree && power > max(i, j); power-- {
			product = product.times(jet{1 / rest.value, Point{0, 0, 1 / (rest.value * rest.value)}})
		}
		product, square = product.times(scaledJacobi(k, 2*power+2, height, one)), float64((2*i+1)*(2*j+1)*(2*(power+k)+3))/3
	}
	product = combine(math.Sqrt(square), product, 0, one)
	return product.value, product.gradient
}
