package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const smallPolar = "polar --airfoil naca2412 --order 1 --set mesh.elements=300 "

func TestPolarPointsAreThoseOfLoneSolves(t *testing.T) {
	t.Parallel()
	for i, c := range [][2]string{{"--mach .5 --alpha -2:2:2", "--mach .5 --alpha 2"}, {"--mach .5 --cl .1,.3,.4", "--mach .5 --cl .4"}, {"--cl .3 --mach .6:.4:.1", "--cl .3 --mach .4"}} {
		r, folder := runCamber(t, converged, fmt.Sprint(smallPolar, c[0], " --ranks ", i+1))
		lone, _ := runCamber(t, converged, strings.Replace(smallPolar, "polar", "solve", 1)+c[1])
		last, want := r.Points[len(r.Points)-1], lone.Points[0]
		if len(r.Points) != 3 || math.Abs(last.CD-want.CD) > 1e-9 || last.ErrorBar["cd"] <= 0 || last.NewtonIterations >= want.NewtonIterations || !exists(folder, "polar.csv") {
			t.Errorf("%s ends with %+v, want %+v", c[0], last, want)
		}
	}
}

func TestAFailedPointIsMarkedAndThePolarGoesOn(t *testing.T) {
	t.Parallel()
	r, folder := runCamber(t, stoppedShort, smallPolar+"--mach .3 --set solver.iterations=25 --cl 9,.2,9,.4")
	table, _ := os.ReadFile(filepath.Join(folder, "polar.csv"))
	for i, p := range r.Points {
		if *p.Converged != (i%2 == 1) || *p.Converged != (p.Failure == "") || *p.Converged && math.Abs(p.CL-0.1*float64(i+1)) > 1e-8 {
			t.Errorf("point %d: %+v", i+1, p)
		}
	}
	if len(r.Points) != 4 || !strings.Contains(string(table), "3,0.3,,,,,,,,0,false") {
		t.Errorf("%s", table)
	}
}

func TestAnAdaptivePolarStopsAndGoesOn(t *testing.T) {
	const words = "polar --airfoil naca0012 --mach .5 --alpha 0:3:1 --set adapt.tolerance=2e-5"
	folder, log := t.TempDir(), &stopAfter{text: "point 3", count: 1}
	if status := run(append(strings.Fields(words), "--out", folder), new(strings.Builder), log); status != stoppedShort || len(readResult(t, folder).Points) != 2 {
		t.Fatalf("status %d\n%s", status, log)
	}
	status, progress := inFolder(folder, words+" --resume --ranks 3")
	if status != converged || strings.Contains(progress, "point 2") {
		t.Fatalf("status %d\n%s", status, progress)
	}
	for i, p := range readResult(t, folder).Points {
		if p.Alpha != float64(i) || math.Abs(p.CD) > 3e-5 || p.ErrorBar["cd"] > 2e-5 || math.Abs(p.CL-0.1433*float64(i)) > 2e-3 {
			t.Errorf("%+v", p)
		}
	}
}

func TestSweepsAreReadOrRefused(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{"0:.3:.1": "[0 0.1 0.2 0.3]", "2:-1:2": "[2 0]", "1, 5": "[1 5]", "1:2": "FROM:TO:STEP", "0:1:0": "more than", "1:1:0": "more than", "a,b": `"a"`} {
		if got := fmt.Sprint(parseSweep(text)); !strings.Contains(got, want) {
			t.Errorf("%s gives %s, want %s", text, got, want)
		}
	}
	for words, cause := range map[string]string{
		smallPolar + "--mach .5": "sweep", smallPolar + "--mach 0:1:.5": "flow.mach", smallPolar + "--mach .3,.4 --cl 0,1": "already",
		"solve --airfoil naca0012 --mach 0,5": "decimal point", "polar ../../examples/rae2822-two-point.toml --cl 0,1": "one point",
	} {
		if status, progress := inFolder(t.TempDir(), words); status != badInput || !strings.Contains(progress, cause) {
			t.Errorf("%s: status %d: %s", words, status, progress)
		}
	}
}
