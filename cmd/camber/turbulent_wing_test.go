package main

import (
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const smallTurbulentWing = " ../../examples/onera-m6-turbulent.toml --mach 0.5 --set flow.reynolds=1e6 --set mesh.elements=450 "

func TestATurbulentWingHasAPlatesFrictionAndAReport(t *testing.T) {
	t.Parallel()
	taps := writeFile(t, "taps.txt", "# eta x/c z/c Cp\n0.5 0.5 0.05 -0.25\n0.5 0.6 0.04 -0.2\n0.9 0.5 0.05 3\n")
	r, folder := runCamber(t, converged, "solve"+smallTurbulentWing+"--ranks 3", "--set", "reference.pressures="+taps)
	p := r.Points[0]
	// Both sides of a plate have 0.455 / log10(Re)^2.58 (Prandtl and Schlichting). An elliptic loading acts at 4 / (3 pi) of the half span.
	plate, centre := 2*0.455/math.Pow(6, 2.58), p.RootBending*r.Reference.Chord/(p.CL*r.Geometry.Span/2)
	if math.Abs(p.CDFriction/plate-1) > 0.2 || math.Abs(centre-4/(3*math.Pi)) > 0.03 {
		t.Errorf("the friction is %g of a plate's, and the lift acts at %g of the half span", p.CDFriction/plate, centre)
	}
	serial, _ := runCamber(t, converged, "solve"+smallTurbulentWing+"--ranks 1")
	checkSameForces(t, r, serial)
	if len(r.Measured) != 2 || r.Measured[0].Mean > 0.1 || r.Measured[1].Mean < 3 {
		t.Errorf("the taps' deviations are %+v", r.Measured)
	}
	for name, words := range map[string][]string{
		"report.html": {"surface streamlines", "reversed flow", "Cp at 50% of the half span", "from the measured on average"},
		"surface.csv": {"z0,cf,y_plus\n"}, "surface.vtu": {`Name="friction"`},
	} {
		text, _ := os.ReadFile(filepath.Join(folder, name))
		for _, word := range words {
			if !strings.Contains(string(text), word) {
				t.Errorf("%s lacks %q", name, word)
			}
		}
	}
}

func TestAWingHasOneNoticeOfItsOpenEdges(t *testing.T) {
	t.Parallel()
	r, _ := runCamber(t, converged, "mesh"+smallTurbulentWing, "--set", "wing.section.1.airfoil="+writeFile(t, "a.dat", openSection(0.002)),
		"--set", "wing.section.2.airfoil="+writeFile(t, "b.dat", openSection(0.004)))
	if len(r.Notices) != 1 || !strings.Contains(r.Notices[0], "up to 0.004 of the chord, at 2 of 2 sections") {
		t.Errorf("%q", r.Notices)
	}
}

// At no angle, the exact drag of a symmetric wing in subsonic inviscid flow is zero.
func TestHPLowersTheErrorOnAnyRanksAndResumes(t *testing.T) {
	t.Parallel()
	const words = "adapt" + smallWing + "--order 1 --alpha 0 --set adapt.dof=2400 "
	r, folder := runCamber(t, converged, words+"--ranks 3")
	p := r.Points[0]
	if ratio := p.Error["cd"] / p.CD; p.CD > p.Adaptation[0].Outputs["cd"]/3 || ratio < 0.5 || ratio > 1.5 || p.Elements <= p.Adaptation[0].Elements || p.DOF > 2500 {
		t.Errorf("%+v", p)
	}
	if status := run(append(strings.Fields(words+"--ranks 2 --resume --out"), folder), io.Discard, io.Discard); status != converged {
		t.Fatalf("the resumed run has status %d", status)
	}
	checkSameState(t, readResult(t, folder), r)
}

func TestBadWingKeysAreNamed(t *testing.T) {
	t.Parallel()
	for setting, want := range map[string]string{
		"design.constraints=thickness(0.5:0.2) >= 50%":                           "rising range",
		"design.constraints=thickness(1) >= 50%":                                 "between 0 and 1",
		"reference.pressures=" + writeFile(t, "a.txt", "eta x cp\n44 0.5 0\n"):   "a.txt: eta is a fraction",
		"reference.pressures=" + writeFile(t, "b.txt", "x cp\n0.5 0\n"):          "b.txt:2: the header above names no column eta",
		"reference.pressures=" + writeFile(t, "c.txt", "eta x cp\n0.4 0.5 x1\n"): "c.txt:2: cp must be a finite number",
	} {
		var stderr strings.Builder
		arguments := append(strings.Fields("solve"+smallTurbulentWing), "--out", t.TempDir(), "--set", setting)
		if status := run(arguments, io.Discard, &stderr); status != badInput || !strings.Contains(stderr.String(), want) {
			t.Errorf("%s: status %d, %s", setting, status, &stderr)
		}
	}
}

// openSection returns the coordinates of a symmetric section whose trailing edge is open by a gap.
func openSection(gap float64) (text string) {
	for i := -40; i <= 40; i++ {
		x := (1 - math.Cos(math.Pi*float64(i)/40)) / 2
		text += fmt.Sprintf("%.8f %.8f\n", x, math.Copysign(0.15*math.Sqrt(x)*(1-x)+gap*x/2, -float64(i)))
	}
	return text
}
