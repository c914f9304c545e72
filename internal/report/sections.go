package report

import (
	"math"

	"camber/internal/result"
	"camber/mesh/element"
)

// sectionFigures shows the thickness and the curvature of the sections that a design changed, before and after.
func sectionFigures(run *result.Run) (figures []figure) {
	for i, final := range first(run.Sections, mostPictured) {
		thickness := chart{caption: "Thickness of " + final.Name, x: axis{label: "x/c"}, y: axis{label: "t/c"}}
		thickness.add("initial", dashed, slate, thicknessPoints(run.InitialSections[i]))
		thickness.add("final", solid, blue, thicknessPoints(final))
		curvature := chart{caption: "Curvature of " + final.Name + ", away from its edges; convex is positive", x: axis{label: "x/c"}, y: axis{label: "curvature × chord"}}
		curvature.add("initial, upper", dashed, blue, curvaturePoints(run.InitialSections[i].Upper, 1))
		curvature.add("final, upper", solid, blue, curvaturePoints(final.Upper, 1))
		curvature.add("initial, lower", dashed, orange, curvaturePoints(run.InitialSections[i].Lower, -1))
		curvature.add("final, lower", solid, orange, curvaturePoints(final.Lower, -1))
		figures = append(append(figures, thickness.figures()...), curvature.figures()...)
	}
	return figures
}

func thicknessPoints(s result.Section) (points []xy) {
	for _, p := range s.Upper {
		points = append(points, xy{p[0], s.ThicknessAt(p[0])})
	}
	return points
}

// curvaturePoints takes the circle through each three points. The nose's curvature would flatten the rest. Side is 1 for the upper surface, and -1 for the lower.
func curvaturePoints(surface []element.Point, side float64) (points []xy) {
	const firstStation, lastStation = 0.03, 0.99
	for i := 1; i+1 < len(surface); i++ {
		a, b, c := surface[i-1], surface[i], surface[i+1]
		if b[0] >= firstStation && b[0] <= lastStation {
			turn := (b[0]-a[0])*(c[1]-b[1]) - (b[1]-a[1])*(c[0]-b[0])
			points = append(points, xy{b[0], -2 * side * turn / (math.Hypot(b[0]-a[0], b[1]-a[1]) * math.Hypot(c[0]-b[0], c[1]-b[1]) * math.Hypot(c[0]-a[0], c[1]-a[1]))})
		}
	}
	return points
}

// offDesignFigures shows the objective of both shapes around the design's lift or angle, and around its Mach number.
func offDesignFigures(d *result.Design) (figures []figure) {
	if d == nil || d.OffDesign == nil {
		return nil
	}
	centre, attitude := d.OffDesign[0], "alpha"
	if centre.CL != nil {
		attitude = "cl"
	}
	factor, _ := unitOf(d.Output)
	// The rows after the first come in pairs: one below the design's condition, and one above.
	for pair, name := range []string{attitude, "mach"}[:len(d.OffDesign)/2] {
		c := chart{caption: "Both shapes near the design's " + name + ", on coarse meshes of their own", x: axis{label: name}, y: axis{label: withUnit("objective", d.Output)}}
		var initial, final []xy
		for _, row := range []result.OffDesign{d.OffDesign[1+2*pair], centre, d.OffDesign[2+2*pair]} {
			x := orNaN(map[string]*float64{"alpha": row.Alpha, "cl": row.CL, "mach": &row.Mach}[name])
			initial, final = append(initial, xy{x, factor * orNaN(row.Initial)}), append(final, xy{x, factor * orNaN(row.Final)})
		}
		c.add("initial", dotted, slate, initial)
		c.add("final", dotted, blue, final)
		figures = append(figures, c.figures()...)
	}
	return figures
}

func orNaN(value *float64) float64 {
	if value == nil {
		return math.NaN()
	}
	return *value
}
