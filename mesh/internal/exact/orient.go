// Package exact holds geometric predicates whose sign is never wrong.
package exact

import "math"

// Orient returns twice the signed area of a triangle: positive if a, b, c run
// counter-clockwise, and zero only if they are collinear. The sign is exact,
// barring overflow and underflow (Shewchuk 1997).
func Orient(ax, ay, bx, by, cx, cy float64) float64 {
	left, right := (bx-ax)*(cy-ay), (by-ay)*(cx-ax)
	if area := left - right; math.Abs(area) > 4e-16*(math.Abs(left)+math.Abs(right)) {
		return area
	}
	var sum expansion
	for _, f := range [6][2]float64{{ax, by}, {-ay, bx}, {bx, cy}, {-by, cx}, {cx, ay}, {-cy, ax}} {
		product := float64(f[0] * f[1]) // the conversion forbids fusing
		sum.add(math.FMA(f[0], f[1], -product))
		sum.add(product)
	}
	if sum.count == 0 {
		return 0
	}
	return sum.terms[sum.count-1]
}

// expansion is an exact sum of non-zero terms that grow and share no bits, so
// that the last has the sign of the whole.
type expansion struct {
	terms [12]float64
	count int
}

func (e *expansion) add(x float64) {
	kept := 0
	for _, term := range e.terms[:e.count] {
		sum := x + term
		part := sum - x
		if lost := (x - (sum - part)) + (term - part); lost != 0 {
			e.terms[kept] = lost
			kept++
		}
		x = sum
	}
	if x != 0 {
		e.terms[kept] = x
		kept++
	}
	e.count = kept
}
