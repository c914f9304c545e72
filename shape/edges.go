package shape

import "math"

// heightAt returns the height of a surface at the chord station x. The side is -1 for the upper surface and 1 for the lower.
func heightAt(a Airfoil, x, side float64) Quantity {
	t := parameterAt(a, x, side)
	// Moving a surface by dx changes its height at a fixed x by -slope dx.
	return Quantity{Value: a.At(t)[1], ts: []float64{t}, sensitivities: []Point{{-slope(a, t), 1}}}
}

// add makes a quantity depend on another, with a derivative.
func (q *Quantity) add(derivative float64, other Quantity) {
	for i, by := range other.sensitivities {
		q.ts, q.sensitivities = append(q.ts, other.ts[i]), append(q.sensitivities, Point{derivative * by[0], derivative * by[1]})
	}
}

// NoseRadius returns the radius of the circle through the leading edge and the two surfaces at the chord station x.
// That tends to the radius of curvature as x falls, but unlike that it also shows a beak, which is sharp only from further off.
func NoseRadius(a Airfoil, x float64) Quantity {
	upper, lower := heightAt(a, x, -1), heightAt(a, x, 1)
	q := Quantity{Value: math.Hypot(x, upper.Value) * math.Hypot(x, lower.Value) / (2 * x)}
	for _, height := range []Quantity{upper, lower} {
		q.add(q.Value*height.Value/(x*x+height.Value*height.Value), height)
	}
	return q
}

// EdgeAngle returns the wedge angle of the trailing edge, in radians: that between the lines from each surface's end to its point at the chord station x.
func EdgeAngle(a Airfoil, x float64) (q Quantity) {
	for _, side := range []float64{-1, 1} {
		end, height := a.At(side), heightAt(a, x, side)
		run, rise := end[0]-x, height.Value-end[1]
		scale := -side / (run*run + rise*rise)
		q.Value -= side * math.Atan2(rise, run)
		q.add(scale*run, height)
		q.add(-scale, Quantity{ts: []float64{side}, sensitivities: []Point{{rise, run}}})
	}
	return q
}
