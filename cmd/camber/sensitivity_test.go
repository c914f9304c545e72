package main

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// camberEffect returns the mean, around a chord fraction, of the sensitivity on the upper side less that on the lower.
// That is the effect of raising the camber line there. isNear chooses among the samples.
func camberEffect(t *testing.T, folder, up string, x float64, isNear func(row map[string]float64) bool) float64 {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(folder, "surface.csv"))
	rows, badRows := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil || badRows != nil {
		t.Fatal(err, badRows)
	}
	sums, counts := map[bool]float64{}, map[bool]float64{}
	for _, cells := range rows[1:] {
		row := map[string]float64{}
		for i, name := range rows[0] {
			row[name], _ = strconv.ParseFloat(cells[i], 64)
		}
		if isUpper := row[up] > 0; math.Abs(row["x"]-x) < 0.06 && isNear(row) {
			sums[isUpper], counts[isUpper] = sums[isUpper]+row["sensitivity"], counts[isUpper]+1
		}
	}
	return sums[true]/counts[true] - sums[false]/counts[false]
}

// byThinAirfoil is the derivative of cl by the camber line's height, for each unit of chord, at Mach 0.4.
func byThinAirfoil(x float64) float64 { return 2 / math.Sqrt((1-0.4*0.4)*x*math.Pow(1-x, 3)) }

func TestSurfaceSensitivityMatchesThinAirfoilTheory(t *testing.T) {
	t.Parallel()
	for _, ranks := range []string{"1", "2", "3"} {
		_, folder := runCamber(t, converged, "gradient --airfoil naca0002 --mach .4 --set design.gradients=cl --set design.variables=2 --set mesh.elements=800 --ranks "+ranks)
		for _, x := range []float64{0.2, 0.4, 0.6} {
			if got := camberEffect(t, folder, "y", x, func(map[string]float64) bool { return true }); !(math.Abs(got/byThinAirfoil(x)-1) < 0.1) {
				t.Errorf("%s ranks: %g at x = %g, and %g in theory", ranks, got, x, byThinAirfoil(x))
			}
		}
		if report, _ := os.ReadFile(filepath.Join(folder, "report.html")); !strings.Contains(string(report), "Surface sensitivity") {
			t.Error("the report lacks it")
		}
	}
}

// By lifting-line theory, a section near the root of this wing has 0.9 of its effect in the plane. Both halves move.
func TestWingsSurfaceSensitivityMatchesTheory(t *testing.T) {
	t.Parallel()
	const flight, area, share = "gradient --mach .4 --alpha 0 --set design.gradients=cl --set design.variables=8 --set reference.area=16 ", 16.0, 0.9
	wing := writeFile(t, "wing.toml", "[[wing.section]]\nairfoil = 'naca0004'\ny = 0\nchord = 1\n[[wing.section]]\nairfoil = 'naca0004'\ny = 8\nchord = 1\n[mesh]\nelements = 700\n")
	_, volumes := runCamber(t, converged, flight+"--ranks 3", wing)
	_, skin := runCamber(t, converged, flight+"--ranks 2 --set wing.tip=round", wing)
	_, file := runCamber(t, converged, flight+"--ranks 1 --set mesh.file="+filepath.Join(volumes, "mesh.msh"))
	for name, folder := range map[string]string{"volumes": volumes, "skin": skin, "mesh file": file} {
		want := 2 * share * byThinAirfoil(0.3) / area
		if got := camberEffect(t, folder, "z", 0.3, func(row map[string]float64) bool { return row["y"] < 3 }); !(math.Abs(got/want-1) < 0.25) {
			t.Errorf("%s: %g, and %g in theory", name, got, want)
		} else {
			t.Log(name, got/want)
		}
	}
}
