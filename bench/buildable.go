package main

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/interp"

	"camber/shape"
)

// drawing is a section as a workshop would read it from a file: by a spline that shares no code with Camber's. Its parameter is the root of x, signed by the surface.
type drawing struct{ curve interp.NaturalCubic }

// readDrawing reads a file in Selig's format, of unit chord.
func readDrawing(path string) (*drawing, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var xs, ys []float64
	for line := range strings.Lines(string(text)) {
		var x, y float64
		if _, err := fmt.Sscan(line, &x, &y); err == nil {
			xs, ys = append(xs, x), append(ys, y)
		}
	}
	front := slices.Min(xs)
	nose := slices.Index(xs, front)
	for i, x := range xs {
		xs[i] = math.Copysign(math.Sqrt(x-front), float64(i-nose))
	}
	d := &drawing{}
	return d, d.curve.Fit(xs, ys)
}

func (d *drawing) surfaces(x float64) (upper, lower float64) {
	return d.curve.Predict(-math.Sqrt(x)), d.curve.Predict(math.Sqrt(x))
}

func (d *drawing) thicknessAt(x float64) float64 {
	upper, lower := d.surfaces(x)
	return upper - lower
}

func (d *drawing) thickness() (largest float64) {
	for i := range 1000 {
		largest = max(largest, d.thicknessAt(float64(i)/1000))
	}
	return largest
}

// noseRadius is that of a parabola with the section's thickness at 0.1% of the chord.
func (d *drawing) noseRadius() float64 { return math.Pow(d.thicknessAt(1e-3), 2) / 8e-3 }

// edgeAngle is in degrees, over the last 0.2% of the chord.
func (d *drawing) edgeAngle() float64 {
	const run = 2e-3
	upper, lower := d.surfaces(1 - run)
	tail, _ := d.surfaces(1)
	return (math.Atan2(upper-tail, run) - math.Atan2(lower-tail, run)) * 180 / math.Pi
}

// leastShareOf returns the least ratio of the thickness to another section's, between two chord fractions.
func (d *drawing) leastShareOf(first *drawing, from, to float64) float64 {
	least := math.Inf(1)
	for i := range 2001 {
		x := from + (to-from)*float64(i)/2000
		least = min(least, d.thicknessAt(x)/first.thicknessAt(x))
	}
	return least
}

// redesign is an example's first and last shapes, each adapted afresh.
type redesign struct {
	optimized, before, after outcome
	first, last              *drawing
}

func (s *runner) redesign(example, airfoil string) (r redesign, err error) {
	r.optimized, err = s.onExample("optimized", "optimize", example)
	if err != nil {
		return r, err
	}
	lastFile, firstFile := filepath.Join(r.optimized.folder, "optimized.dat"), filepath.Join(r.optimized.folder, "first.dat")
	var failures [5]error
	r.before, failures[0] = s.onExample("first", "adapt", example)
	r.after, failures[1] = s.onExample("last", "adapt", example, "geometry.airfoil="+lastFile)
	failures[2] = writeSection(firstFile, airfoil)
	r.first, failures[3] = readDrawing(firstFile)
	r.last, failures[4] = readDrawing(lastFile)
	if err := errors.Join(failures[:]...); err != nil {
		return r, err
	}
	s.table(example+"; drag in counts", "Iterations | Seconds | Optimum | First shape, afresh | Last shape, afresh").
		rowf("%d | %.0f | %.3f | %s | %s", r.optimized.Design.Iterations, r.optimized.wall, r.optimized.Points[0].CD/count, r.before.dragWithBar(), r.after.dragWithBar())
	return r, nil
}

func writeSection(path, name string) error {
	section, _, err := shape.Load(name)
	if err != nil {
		return err
	}
	var text bytes.Buffer
	return errors.Join(shape.Write(&text, name, section), os.WriteFile(path, text.Bytes(), 0o644))
}

// limit is a figure that must be at least a bound.
type limit struct {
	name         string
	value, least float64
}

func (s *runner) holdTo(limits ...limit) (failure error) {
	// The optimizer holds a range at a hundred places, and to a tolerance.
	const slack = 1e-3
	t := s.table("Measured on optimized.dat, and on the fresh flows", "Figure | Value | Least")
	for _, l := range limits {
		t.rowf("%s | %.5g | %.5g", l.name, l.value, l.least)
		if !(l.value >= l.least-slack*math.Abs(l.least)) {
			failure = errors.Join(failure, fmt.Errorf("%s is %g, below %g", l.name, l.value, l.least))
		}
	}
	return failure
}

func buildableSection(s *runner) error {
	r, err := s.redesign("naca2412-buildable", "naca2412")
	if err != nil {
		return err
	}
	// A point without weight is not adapted, so the high lift has a run of its own.
	highLift, err := s.onExample("high-lift", "adapt", "naca2412-buildable", "geometry.airfoil="+filepath.Join(r.optimized.folder, "optimized.dat"), "point=[{cl=1.2}]")
	if err != nil {
		return err
	}
	wall, err := highLift.surface("cp")
	if err != nil {
		return err
	}
	return s.holdTo(
		limit{"Drag saved, counts", (r.before.Points[0].CD - r.after.Points[0].CD) / count, 0},
		limit{"Thickness, share", r.last.thickness() / r.first.thickness(), 1},
		limit{"Thickness from 0.6 to 0.98, least share", r.last.leastShareOf(r.first, 0.6, 0.98), 0.8},
		limit{"Nose radius, share", r.last.noseRadius() / r.first.noseRadius(), 0.8},
		limit{"Trailing-edge angle, degrees", r.last.edgeAngle(), 10},
		limit{"Least Cp at cl 1.2", slices.Min(wall["cp"]), -3.5})
}

func adodgSection(s *runner) error {
	r, err := s.redesign("adodg-1", "naca0012")
	if err != nil {
		return err
	}
	// The example solves the upper half alone. On a whole mesh, the flow is free to take on lift.
	whole, err := s.onExample("whole", "adapt", "adodg-1", "geometry.airfoil="+filepath.Join(r.optimized.folder, "optimized.dat"), "design.symmetric=false")
	if err != nil {
		return err
	}
	s.table("The last shape on a whole mesh", "CL | CD, counts").rowf("%.4f | %s", whole.Points[0].CL, whole.dragWithBar())
	below := func(o outcome) float64 { return 100 - (o.Points[0].CD+o.Points[0].ErrorBar["cd"])/count }
	return s.holdTo(
		limit{"Drag and its bar below 100 counts, by", below(r.after), 0},
		limit{"The same on the whole mesh", below(whole), 0},
		limit{"Thickness from 0.001 to 0.999, least share", r.last.leastShareOf(r.first, 0.001, 0.999), 1})
}
