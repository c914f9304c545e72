package wingdesign

import (
	"bytes"
	"math"
	"slices"
	"testing"

	"camber/internal/loft"
	"camber/mesh"
	"camber/shape"

	"gonum.org/v1/gonum/floats"
)

func TestMeasuresOfARectangularWing(t *testing.T) {
	short, long := designFor(t, rectangle(t, 1, 1.5), Freedom{}), designFor(t, rectangle(t, 1, 2.5), Freedom{})
	// The closures are equal, so differences are those of a cylinder of length 1.
	const perimeter, sectionArea = 2.03955, 1.2 * (0.2969/1.5 - 0.1260/2 - 0.3516/3 + 0.2843/4 - 0.1036/5)
	near(t, "the perimeter", long.Area().Value-short.Area().Value, perimeter, 2e-4)
	near(t, "the section's area", (long.Volume().Value-short.Volume().Value)/2, sectionArea, 2e-5)
	near(t, "the added span", long.Span().Value-short.Span().Value, 2, 1e-9)
	near(t, "the height", short.Height().Value, 0, 1e-9)
	if len(short.Thicknesses()) != defaultSpanwise || len(short.Guards()) != 0 {
		t.Errorf("%d thicknesses and %d guards", len(short.Thicknesses()), len(short.Guards()))
	}
	for _, m := range short.Thicknesses() {
		near(t, m.Name, m.Value, 0.12001, 1e-4)
	}
}

func TestThicknessIgnoresThePlanform(t *testing.T) {
	d := designFor(t, rectangle(t, 1, 1.5), Freedom{Twist: true, Scale: true, Stations: 2})
	want := d.Thicknesses()
	d.present = d.wallFor([]float64{8, -0.5})
	for r, m := range d.Thicknesses() {
		near(t, m.Name, m.Value, want[r].Value, 1e-4)
	}
}

func TestHeightsBoundTheHeight(t *testing.T) {
	d, x := risingTip(t, 1)
	d.present = d.wallFor(x)
	var values []float64
	for _, m := range d.Heights() {
		values = append(values, m.Value)
	}
	if height := d.Height().Value; height < 0.5 || height > slices.Max(values) {
		t.Errorf("height %v in a box of %v", height, slices.Max(values))
	}
}

func TestMeasureGradientsMatchDifferences(t *testing.T) {
	d := designFor(t, cranked(t), everything)
	measures := map[[2]float64][]Measure{}
	at := func(x []float64) []Measure {
		key := [2]float64{x[0], x[1]}
		if measures[key] == nil {
			d.present = d.wallFor(x)
			measures[key] = slices.Concat([]Measure{d.Span(), d.Area(), d.Volume(), d.Height()}, d.Heights(), d.Thicknesses(), d.ThicknessesAt([]float64{0.02, 0.6}),
				d.NoseRadii([]float64{0.001}), d.EdgeAngles([]float64{0.99}), d.Guards())
		}
		return measures[key]
	}
	x, direction := randomSteps(d, 6, 1), randomSteps(d, 7, 0.1)
	for i, m := range at(x) {
		want := slopeAlong(x, direction, func(x []float64) float64 { return at(x)[i].Value })
		gradient := make([]float64, len(x))
		m.Gradient(gradient)
		m.Gradient(gradient)
		near(t, "the slope of "+m.Name, floats.Dot(gradient, direction)/2, want, 1e-10+1e-8*math.Abs(want))
	}
}

func TestThicknessesAtPlacesAreTheSections(t *testing.T) {
	w := rectangle(t, 2, 3)
	fractions := []float64{0.01, 0.3, 0.95}
	for i, m := range designFor(t, w, Freedom{}).ThicknessesAt(fractions) {
		near(t, m.Name, m.Value, shape.ThicknessAt(w[0].Airfoil, fractions[i%3]).Value, 2e-4)
	}
}

func TestSweepAndDihedralAddTheirAngles(t *testing.T) {
	d := designFor(t, oneraM6(t), Freedom{Sweep: true, Dihedral: true})
	line := func() mesh.Point {
		return minus(d.quarterChord(d.present.points, d.fullRows-1), d.quarterChord(d.present.points, 0))
	}
	before := line()
	d.present = d.wallFor([]float64{7, -4})
	after := line()
	near(t, "the sweep", math.Atan2(after[0], after[1])-math.Atan2(before[0], before[1]), 7*math.Pi/180, 1e-12)
	near(t, "the dihedral", math.Atan2(after[2], after[1])-math.Atan2(before[2], before[1]), -4*math.Pi/180, 1e-12)
}

func TestASavedSkinLoadsExactly(t *testing.T) {
	for _, round := range []bool{false, true} {
		skin, err := loft.New(cranked(t), round).Skin(17, 7)
		must(t, err)
		d, err := New(skin, everything)
		must(t, err)
		points, err := d.Move(randomSteps(d, 8, 1))
		must(t, err)
		var saved bytes.Buffer
		must(t, d.Save(&saved, 50))
		loaded, err := decode(saved.Bytes())
		must(t, err)
		if !slices.Equal(loaded.Grid.Points, points) || loaded.Farfield != 50 || (d.Cap() > 0) != round {
			t.Errorf("round %v: the loaded skin differs, or its cap is %g", round, d.Cap())
		}
	}
}
