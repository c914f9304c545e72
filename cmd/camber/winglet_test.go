package main

import (
	"math"
	"path/filepath"
	"slices"
	"testing"
)

const uprightWinglet = `wing.section = [{airfoil = "naca0012", y = 0}, {y = 2}, {x = 0.2, y = 2, z = 0.6, chord = 0.6}]
flow = {mach = 0.4, alpha = 4}
solver.order = 1
mesh.elements = 1000
`

func TestWingletHasItsSizesOnValidMeshes(t *testing.T) {
	t.Parallel()
	tipToTip := "wing.section=[{airfoil='naca0012', x=0.2, y=-2, z=0.6, chord=0.6}, {y=-2}, {y=2}, {x=0.2, y=2, z=0.6, chord=0.6}]"
	for _, more := range [][]string{nil, {"--set", tipToTip}, {"--set", "flow.model=rans", "--reynolds", "3e6", "--set", "mesh.elements=4000"}} {
		r, _ := runCamber(t, converged, "mesh "+writeFile(t, "winglet.toml", uprightWinglet), more...)
		// The winglets' outer sides are half a thickness beyond their line.
		if g := r.Geometry; math.Abs(g.Height-0.6) > 1e-3 || math.Abs(g.Span-4.1) > 0.02 || math.Abs(g.Thickness-0.12) > 1e-3 || !(r.Mesh.MinJacobian > 0) {
			t.Errorf("%v: %+v, %+v", more, g, r.Mesh)
		}
	}
}

func TestWingletGradientsMatchDifferences(t *testing.T) {
	t.Parallel()
	path := writeFile(t, "winglet.toml", uprightWinglet+"[design]\nvariables = 0\nplanform = ['span', 'cant']\ngradients = ['cd']\nstart = [0.05, -10]\n")
	checked, _ := runCamber(t, converged, "gradient --check --ranks 3 "+path)
	alone, _ := runCamber(t, converged, "gradient --ranks 1 "+path)
	if !slices.EqualFunc(checked.Gradient["cd"].Adjoint, alone.Gradient["cd"].Adjoint, func(a, b float64) bool { return math.Abs(a/b-1) < 1e-6 }) {
		t.Errorf("%v on 3 ranks, and %v on 1", checked.Gradient["cd"].Adjoint, alone.Gradient["cd"].Adjoint)
	}
}

func TestTurnedTipIsSavedWhole(t *testing.T) {
	t.Parallel()
	path := writeFile(t, "flat.toml", `wing.section = [{airfoil = "naca0012", y = 0}, {y = 2}]
flow = {mach = 0.4, alpha = 4}
solver.order = 1
mesh.elements = 1000
design = {variables = 0, planform = ["cant"], start = [50], constraints = ["span <= 3.8"], iterations = 2, off_design = false}
`)
	optimized, folder := runCamber(t, stoppedShort, "optimize --ranks 2 "+path)
	saved, _ := runCamber(t, converged, "mesh --set geometry.wing="+filepath.Join(folder, "optimized.wing"), path)
	// The outer 0.3 of each half must reach 0.2 outboard, and so rises by 0.22, and a little more for its thickness.
	if g, h := optimized.Geometry, saved.Geometry; math.Abs(g.Span-3.8) > 1e-3 || math.Abs(g.Height-0.23) > 0.02 || math.Abs(g.Span-h.Span) > 1e-9 || math.Abs(g.Height-h.Height) > 1e-9 {
		t.Errorf("%+v, and %+v as saved", g, h)
	}
}
