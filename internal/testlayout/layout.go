// Package testlayout draws high-lift systems with coves, for tests and studies.
package testlayout

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
)

// section is a NACA four-digit thickness, laid upright on a parabolic camber line.
type section struct{ thickness, camber float64 }

// at returns the point at a chord fraction, a share of the way from the lower surface to the upper.
func (s section) at(x, share float64) complex128 {
	half := 5 * s.thickness * (0.2969*math.Sqrt(x) - x*(0.126+x*(0.3516-x*(0.2843-x*0.1015))))
	return complex(x, 4*s.camber*x*(1-x)+(2*share-1)*half)
}

// surfaces runs from a chord fraction of the upper surface, around the nose, to one of the lower.
func (s section) surfaces(upperEnd, lowerEnd float64) (points []complex128) {
	const perChord = 100
	for side, end := range []float64{upperEnd, lowerEnd} {
		count := int(perChord*math.Sqrt(end)) + 8
		for i := side; i <= count; i++ {
			fraction := float64(i) / float64(count)
			if side == 0 {
				fraction = 1 - fraction
			}
			points = append(points, s.at(end*(1-math.Cos(fraction*math.Pi/2)), float64(1-side)))
		}
	}
	return points
}

// coved returns the front of the section. Its cove starts at a lip on the lower surface, runs ahead of it by an undercut, and ends in a blunt base under the upper.
func (s section) coved(lip, undercut, tail float64) []complex128 {
	const sides, base = 50, 6e-4
	points := s.surfaces(tail, lip)
	top := 1 - base/imag(s.at(tail, 1)-s.at(tail, 0))
	// The cove is a Bézier curve in the chord fraction and the share of the thickness, so it stays inside the section.
	control := [4]complex128{complex(lip, 0), complex(lip-undercut, 0.5), complex(lip+(tail-lip)/5, 0.8), complex(tail, top)}
	for i := 1; i <= sides; i++ {
		t := complex(float64(i)/sides, 0)
		place := (1-t)*(1-t)*((1-t)*control[0]+3*t*control[1]) + t*t*(3*(1-t)*control[2]+t*control[3])
		points = append(points, s.at(real(place), imag(place)))
	}
	return points
}

// placed scales and turns points counterclockwise about a pivot, and moves the pivot to a place.
func placed(points []complex128, pivot complex128, scale, degrees float64, to complex128) (moved []complex128) {
	for _, z := range points {
		moved = append(moved, to+(z-pivot)*cmplx.Rect(scale, degrees*math.Pi/180))
	}
	return moved
}

func gapBetween(a, b []complex128) float64 {
	least := math.Inf(1)
	for _, p := range a {
		for _, q := range b {
			least = min(least, cmplx.Abs(p-q))
		}
	}
	return least
}

// nearTo moves points, which start well clear of others, by steps until they are within a gap of those.
func nearTo(others, points []complex128, step complex128, gap float64) []complex128 {
	for gapBetween(others, points) > gap {
		points = placed(points, 0, 1, 0, step)
	}
	return points
}

// Draw returns a file in the form of MSES: a main element with a cove and a flap, and in half of the draws a slat too.
func Draw(rng *rand.Rand) (text, label string) {
	between := func(low, high float64) float64 { return low + (high-low)*rng.Float64() }
	wing, shroud := section{between(0.1, 0.15), between(0.005, 0.03)}, between(0.82, 0.9)
	main := wing.coved(between(0.66, 0.74), between(0, 0.04), shroud)

	deflection, gap := between(10, 32), between(0.008, 0.025)
	flap := placed(section{between(0.11, 0.16), between(0.01, 0.04)}.surfaces(1, 1), 0, between(0.24, 0.32), -deflection, main[0]-complex(between(0, 0.03), 0.15))
	elements := [][]complex128{main, nearTo(main, flap, 5e-4i, gap)}
	label = fmt.Sprintf("flap at %.0f degrees, gap %.1f%%", deflection, 100*gap)

	if rng.IntN(2) == 0 {
		slat, droop := wing.coved(between(0.03, 0.045), between(0.01, 0.025), between(0.13, 0.17)), between(15, 30)
		slat = placed(slat, slat[0], 1, droop, wing.at(between(0.01, 0.025), 1)-0.1+0.01i)
		elements = slices.Insert(elements, 0, nearTo(main, slat, 5e-4, between(0.012, 0.025)))
		label += fmt.Sprintf(", slat at %.0f", droop)
	}
	var file strings.Builder
	fmt.Fprintln(&file, label)
	for i, points := range elements {
		if i > 0 {
			fmt.Fprintln(&file, "999.0 999.0")
		}
		for _, z := range points {
			fmt.Fprintf(&file, "%.7f %.7f\n", real(z), imag(z))
		}
	}
	return file.String(), label
}
