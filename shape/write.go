package shape

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"math/cmplx"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"camber/shape/internal/spline"
)

// Write writes the airfoil in Selig's format and in full precision, with as
// many points as Load needs to return the same curve to 1e-8 of the chord.
func Write(w io.Writer, title string, a Airfoil) error {
	title = strings.Join(strings.FieldsFunc(title, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }), " ")
	if first := []rune(title + " ")[0]; !unicode.IsLetter(first) {
		title = strings.TrimSpace("Airfoil " + title) // or it could be read as a point
	}
	out := bufio.NewWriter(w)
	fmt.Fprintln(out, title)
	for _, t := range faithfulParameters(a) {
		p := a.At(t)
		fmt.Fprintln(out, decimal(p[0]), decimal(p[1]))
	}
	return out.Flush()
}

// decimal avoids exponents and bare integers, which some readers of this format refuse.
func decimal(value float64) string {
	text := strconv.FormatFloat(value+0, 'f', -1, 64)
	if !strings.Contains(text, ".") {
		text += ".0"
	}
	return text
}

// faithfulParameters halves the intervals in which the curve that would be read
// back strays from the airfoil.
func faithfulParameters(a Airfoil) []float64 {
	const perSurface, most, tolerance = 128, 20000, 4e-9
	ts := make([]float64, 2*perSurface+1)
	for i := range ts {
		ts[i] = clustered(i-perSurface, perSurface)
	}
	for round := 0; round < 12 && len(ts) < most; round++ {
		misses := interpolationErrors(a, ts)
		finer := []float64{-1}
		for i, miss := range misses {
			if miss > tolerance && ts[i+1]-ts[i] > 1e-6 {
				finer = append(finer, (ts[i]+ts[i+1])/2)
			}
			finer = append(finer, ts[i+1])
		}
		if len(finer) <= len(ts) {
			break
		}
		ts = finer
	}
	return ts
}

// interpolationErrors returns, for each interval, how far the airfoil is from
// the spline through its points at ts, or nothing if there is no such spline.
func interpolationErrors(a Airfoil, ts []float64) []float64 {
	at := func(t float64) complex128 { p := a.At(t); return complex(p[0], p[1]) }
	o := outline{nose: slices.Index(ts, 0)}
	for _, t := range ts {
		o.points = append(o.points, vertex{z: at(t) - at(0)})
	}
	plane, err := o.unwrap()
	if err != nil {
		return nil
	}
	misses := make([]float64, len(ts)-1)
	curve := spline.Fit(plane.samples, 0)
	noseRoot := plane.samples[o.nose].Value
	read := func(u float64) complex128 { w := curve.At(u); return w*w - noseRoot*noseRoot + at(0) }
	for i := range misses {
		from, to := plane.samples[i].U, plane.samples[i+1].U
		along := o.points[i+1].z - o.points[i].z
		for _, share := range []float64{0.25, 0.5, 0.75} {
			target := at(ts[i] + share*(ts[i+1]-ts[i]))
			foot := findRoot(func(u float64) float64 { return real((read(u) - target) / along) }, from, to, 1e-12)
			misses[i] = max(misses[i], cmplx.Abs(read(foot)-target))
		}
		if plane.noise > 0 {
			misses[i] = math.Inf(1) // so few points that their detail would be smoothed as noise
		}
	}
	return misses
}
