package wingdesign

import (
	"camber/mesh"
)

// ThicknessesAt returns the thickness over chord at some fractions of the chord, for each full row from the root.
// The fractions must lie between 0 and 1.
func (d *Design) ThicknessesAt(fractions []float64) []Measure {
	return d.ofHeights("thickness", fractions, func(_, top, bottom float64) (value, byTop, byBottom float64) { return top - bottom, 1, -1 })
}

// heightAt returns how far a surface lies above the chord line, over the chord, and a function that adds a multiple of its derivatives.
// A place in the section's plane is the complex number x + iz, so that dividing by the chord line both turns and scales it.
func (d *Design) heightAt(side int, at station, fraction float64) (float64, func(byPoints []mesh.Point, factor float64)) {
	inPlane := func(s stencil) complex128 {
		p := s.at(d.present.points)
		return complex(p[0], p[2])
	}
	front, back := d.stencil(upper, at.panel, 0, at.v), d.stencil(upper, at.panel, 1, at.v)
	chord := inPlane(back) - inPlane(front)

	// Newton's method finds the parameter, and bisection takes over whenever that leaves the bracket.
	var place stencil
	var tangents [2]stencil
	var local, tangent complex128
	low, high, u := 0.0, 1.0, fraction
	for range 60 {
		place, tangents = d.stencils(side, at.panel, u, at.v)
		local, tangent = (inPlane(place)-inPlane(front))/chord, inPlane(tangents[0])/chord
		miss := real(local) - fraction
		if miss*miss < 1e-28 {
			break
		} else if miss > 0 {
			high = u
		} else {
			low = u
		}
		u -= miss / real(tangent)
		if !(u > low && u < high) {
			u = (low + high) / 2
		}
	}
	return imag(local), func(by []mesh.Point, factor float64) {
		// Moving the surface along the chord changes its height at a fixed place by the slope.
		rate := complex(1, -imag(tangent)/real(tangent)) / chord
		add := func(s stencil, k complex128) { s.addTranspose(by, factor, mesh.Point{imag(k), 0, real(k)}) }
		add(place, rate)
		add(front, rate*(local-1))
		add(back, -rate*local)
	}
}
