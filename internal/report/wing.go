package report

import (
	"cmp"
	"image/color"
	"math"
	"slices"
	"strings"

	"camber/internal/result"
	"camber/mesh/element"
)

// cutFractions are the ONERA M6's rows of pressure taps, as fractions of the half span.
var cutFractions = []float64{0.2, 0.44, 0.65, 0.8, 0.9, 0.95}

// wingPoint is one operating point of a wing, before and after.
type wingPoint struct {
	name           string
	mach, alpha    float64
	initial, final skin
	// taps is nil unless pressures were measured at this point.
	taps []result.Taps
}

// wingSections returns the report's sections for a wing, in place of airfoilSections.
func wingSections(run *result.Run) []section {
	var pressures, frictions, sensitivities, cuts, loadings, meshes []figure
	for _, i := range pictured(run) {
		p := wingPoint{name: pointName(run, i), initial: skinOf(run, run.Initial, i, "cp"), final: skinOf(run, run.Final, i, "cp")}
		if i == 0 {
			p.taps = run.Taps
		}
		if i < len(run.Result.Points) {
			p.mach, p.alpha = run.Result.Points[i].Mach, run.Result.Points[i].Alpha
		}
		if meshes == nil { // the first point's stands for all
			meshes = p.meshFigures()
		}
		pressures, cuts = append(pressures, p.pressureFigures()...), append(cuts, p.cutFigures(cuts == nil)...)
		frictions = append(frictions, wingFrictionFigures(run, i, p.planView())...)
		sensitivities = append(sensitivities, wingSensitivityFigures(run, i, p.planView())...)
		loadings = append(loadings, p.loadingFigures(len(run.Final.Flows) == 1)...)
	}
	if r := run.Result.Reference; r != nil && r.Up == "y" && pressures != nil {
		pressures[0].Caption += ". In these figures, y is the mesh's z, and z is its y"
	}
	return []section{
		{Title: "Shape", Figures: wingShapeFigures(run.Initial.Wing, run.Final.Wing)},
		{Title: "Surface pressure", Figures: pressures},
		{Title: "Boundary layer", Figures: frictions},
		{Title: "Surface sensitivity", Figures: sensitivities},
		{Title: "Sections", Figures: cuts},
		{Title: "Span loading", Figures: loadings},
		{Title: "Surface mesh", Figures: meshes},
	}
}

// skinOf returns the reference's walls at one point, turned so that z is up, with one quantity.
// That is the name of an array, or "friction x" or "friction y".
func skinOf(run *result.Run, s result.Snapshot, point int, quantity string) skin {
	wall := flowAt(s, point).Wall
	if wall == nil {
		return skin{}
	}
	body, span := *wall, 1
	body.Cells = wall.Cells[:max(len(wall.Cells)-run.TunnelCells, 0)]
	if r := run.Result.Reference; r != nil && r.Up == "y" {
		body.Points, span = make([]element.Point, len(wall.Points)), 2
		for i, p := range wall.Points {
			body.Points[i] = element.Point{p[0], p[2], p[1]}
		}
	}
	if at := slices.IndexFunc(wall.Arrays, func(a result.Array) bool { return a.Name == "friction" }); at >= 0 && strings.HasPrefix(quantity, "friction") {
		part := result.Array{Name: quantity, Components: 1}
		for vector := range slices.Chunk(wall.Arrays[at].Values, 3) {
			part.Values = append(part.Values, vector[map[string]int{"friction y": span}[quantity]])
		}
		body.Arrays = []result.Array{part}
	}
	made := newSkin(&body, quantity)
	if s.Wing != nil {
		made.cap = s.Wing.Cap
	}
	return made
}

func wingShapeFigures(initial, final *result.WingShape) []figure {
	plan := chart{caption: "Planform", x: axis{label: "y"}, y: axis{label: "x", inverted: true}, toScale: true}
	front := chart{caption: "Front view", x: axis{label: "y"}, y: axis{label: "z"}, toScale: true}
	for along, c := range map[int]*chart{0: &plan, 2: &front} {
		c.add("initial", dashed, slate, silhouette(initial, along))
		c.add("final", solid, blue, silhouette(final, along))
	}
	return append(plan.figures(), front.figures()...)
}

// silhouette outlines both halves of a wing, as one coordinate against y.
func silhouette(w *result.WingShape, along int) []xy {
	if w == nil {
		return nil
	}
	var low, high []xy
	order := func(a, b element.Point) int { return cmp.Compare(a[along], b[along]) }
	for j := range min(len(w.Upper), len(w.Lower)) {
		if row := slices.Concat(w.Upper[j], w.Lower[j]); len(row) > 0 {
			least, most := slices.MinFunc(row, order), slices.MaxFunc(row, order)
			low, high = append(low, xy{least[1], least[along]}), append(high, xy{most[1], most[along]})
		}
	}
	slices.Reverse(high)
	outline := append(low, high...)
	for _, p := range slices.Backward(outline) {
		outline = append(outline, xy{2*low[0].x - p.x, p.y})
	}
	return outline
}

// cutFigures charts the pressure along each cut, with the section's shape below it if that is wanted.
func (p wingPoint) cutFigures(withShape bool) (figures []figure) {
	sections := p.taps
	for i := 0; i < len(cutFractions) && p.taps == nil; i++ {
		sections = append(sections, result.Taps{Station: cutFractions[i]})
	}
	for _, taps := range sections {
		fraction := taps.Station
		place := general(100*fraction, 3) + "% of the half span"
		pressure := chart{caption: "Cp at " + place + ", " + p.name, x: axis{label: "x/c"}, y: axis{label: "Cp", inverted: true}}
		shape := chart{caption: "Section at " + place, x: axis{label: "x/c"}, y: axis{label: "z/c"}, toScale: true}
		add := func(label string, m mark, colour color.RGBA, s skin) {
			var pressures, outline []xy
			for _, at := range s.section(fraction).loop() {
				pressures, outline = append(pressures, xy{at.x, at.value}), append(outline, xy{at.x, at.z})
			}
			if s.hasValues {
				pressure.add(label, m, colour, pressures)
			}
			if withShape {
				shape.add(label, m, colour, outline)
			}
		}
		if loop := p.final.section(fraction).loop(); taps.X != nil && loop != nil && p.final.hasValues {
			pressure.addTaps(taps)
			pressure.caption += "; " + fixed(meanDeviation(loop, taps), 3) + " from the measured on average"
		}
		add("initial", dashed, slate, p.initial)
		add(p.finalOr("Cp"), solid, blue, p.final)
		pressure.addSonicLine(p.mach)
		both := append(pressure.figures(), shape.figures()...)
		if len(both) == 2 {
			both[0].SVG += both[1].SVG
		}
		figures = append(figures, first(both, 1)...)
	}
	return figures
}

// finalOr returns another label if there is no initial wing to tell the final one from.
func (p wingPoint) finalOr(label string) string {
	if p.initial.patches == nil {
		return label
	}
	return "final"
}

// loadingFigures takes the final angle of attack for the initial wing too. Lift
// is nearly normal to the chord, so that two degrees change it by under 0.5%.
func (p wingPoint) loadingFigures(wide bool) []figure {
	c := chart{caption: "Lift along the span at " + p.name, x: axis{label: "y"}, y: axis{label: "chord × section lift coefficient"}, wide: wide}
	initial, _ := p.initial.loading(p.alpha)
	final, ellipse := p.final.loading(p.alpha)
	c.add("initial", dashed, slate, initial)
	c.add("ellipse of equal lift and span", dashed, orange, ellipse)
	c.add(p.finalOr("computed"), solid, blue, final)
	return c.figures()
}

// loading returns the lift per unit span against y, and the ellipse with the same integral.
func (s skin) loading(alpha float64) (lift, ellipse []xy) {
	if !s.hasValues || s.patches == nil {
		return nil, nil
	}
	// With the span fraction as sin θ, the cuts crowd toward the tip, and the
	// midpoint rule in θ integrates an ellipse exactly.
	const cuts = 64
	const step = math.Pi / 2 / cuts
	mean := 0.0
	for n := range cuts {
		sin, cos := math.Sincos((float64(n) + 0.5) * step)
		lift = append(lift, xy{s.y.low + sin*s.y.size(), s.cut(sin).lift(alpha)})
		mean += lift[n].y * cos * step
	}
	for n := range cuts + 1 {
		sin, cos := math.Sincos(float64(n) * step)
		ellipse = append(ellipse, xy{s.y.low + sin*s.y.size(), 4 / math.Pi * mean * cos})
	}
	return lift, ellipse
}
