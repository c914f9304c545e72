package main

import (
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"camber/internal/result"
	"camber/internal/testmpi"
)

func readResult(t *testing.T, folder string) (r result.Result) {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(folder, "result.json"))
	if err == nil {
		err = json.Unmarshal(data, &r)
	}
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// runCamber runs a command line, given as words and then single arguments, which must end with a status.
func runCamber(t *testing.T, status int, words string, more ...string) (r result.Result, folder string) {
	t.Helper()
	folder = t.TempDir()
	if strings.HasPrefix(words, "optimize") && !strings.Contains(words, "off_design") { // which takes as long as a small optimization
		words = "optimize --set design.off_design=false" + strings.TrimPrefix(words, "optimize")
	}
	var stdout, stderr strings.Builder
	if got := run(slices.Concat(strings.Fields(words), more, []string{"--out", folder}), &stdout, &stderr); got != status {
		t.Fatalf("camber %s: status %d, want %d\n%s%s", words, got, status, &stderr, &stdout)
	}
	r = readResult(t, folder)
	if r.Converged != (status == converged) || !strings.Contains(stdout.String(), "report.html") {
		t.Errorf("camber %s: converged is %t, and the summary\n%s", words, r.Converged, &stdout)
	}
	return r, folder
}

func writeFile(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestBadInputIsNamed(t *testing.T) {
	t.Parallel()
	badKey := writeFile(t, "case.toml", "[geometry]\nairfoil = 'naca0012'\n[flow]\nmahc = 0.5\n")
	badFoil := writeFile(t, "foil.dat", "title\n1 0\n0.5 0.1\n")
	for line, want := range map[string]string{
		"":                                     "must be one of",
		"fly":                                  `"fly"`,
		"solve --bogus":                        "bogus",
		"solve a.toml b.toml":                  "b.toml",
		"solve missing.toml":                   "missing.toml",
		"solve " + badKey:                      "case.toml:4",
		"solve --airfoil naca0012":             "mach",
		"solve --airfoil naca0012 --mach -1":   "flow.mach",
		"solve --airfoil naca12 --mach .5":     "naca12",
		"solve --mach .5 --airfoil " + badFoil: "foil.dat",
		"solve --airfoil naca0012 --mach .5 --ranks 0":                "--ranks",
		"solve --airfoil naca0012 --mach .5 --check":                  "--check",
		"solve --airfoil naca0012 --mach .5 --out " + badFoil + "/in": "output folder",
	} {
		var stdout, stderr strings.Builder
		if status := run(strings.Fields(line), &stdout, &stderr); status != badInput || !strings.Contains(stderr.String(), want) || stdout.Len() > 0 {
			t.Errorf("camber %s: status %d, and no %q in\n%s", line, status, want, &stderr)
		}
	}
}

func TestEveryExampleMeshes(t *testing.T) {
	t.Parallel()
	examples, _ := filepath.Glob("../../examples/*.toml")
	if len(examples) == 0 {
		t.Fatal("no examples")
	}
	for _, example := range examples {
		if r, _ := runCamber(t, converged, "mesh --set mesh.elements=400", example); r.Mesh.MinJacobian <= leastRatio(r, example) || r.Points != nil {
			t.Errorf("%s: %+v", example, r.Mesh)
		}
	}
}

// leastRatio is lower for a wing, whose far elements widen many times over their length.
// The wedges around a wrapped mesh's axis have no ratio to speak of.
func leastRatio(r result.Result, example string) float64 {
	if text, _ := os.ReadFile(example); strings.Contains(string(text), "[wing]") {
		return 0
	}
	if r.Geometry != nil && r.Geometry.Span > 0 {
		return 1e-4
	}
	return 0.2
}

// Thin-airfoil theory gives a cambered section lift and a nose-down moment, and subsonic flow has no drag.
func TestForcesMatchTheory(t *testing.T) {
	t.Parallel()
	r, _ := runCamber(t, converged, "solve --airfoil naca2406 --mach .3 --alpha 1 --order 3 --set mesh.elements=500")
	beta, p := math.Sqrt(1-0.3*0.3), r.Points[0]
	lift, moment := 2*math.Pi*(1+2.077)*math.Pi/180/beta, -0.0531/beta
	if ratio := p.CL / lift; ratio < 1.02 || ratio > 1.08 { // thickness adds about 0.77 t/c
		t.Errorf("cl is %g, and %g for a thin section", p.CL, lift)
	}
	if math.Abs(p.CM/moment-1) > 0.06 || math.Abs(p.CD) > 5e-5 || p.ResidualDrop > 1e-10 {
		t.Errorf("%+v; want cm near %g", p, moment)
	}
}

func TestUnconvergedRunsSaySo(t *testing.T) {
	t.Parallel()
	for _, command := range []string{"solve", "adapt", "gradient", "optimize"} {
		r, _ := runCamber(t, stoppedShort, command+" --airfoil naca0012 --mach .8 --alpha 2 --set mesh.elements=300 --set solver.iterations=1")
		if !strings.Contains(r.Reason, "iteration limit") || len(r.Points) != 1 {
			t.Errorf("%s: %+v", command, r)
		}
	}
}

func TestUnreachableLiftIsNamed(t *testing.T) {
	t.Parallel()
	r, _ := runCamber(t, stoppedShort, "solve --airfoil naca0012 --mach .8 --cl 5 --order 1 --set mesh.elements=300")
	if !strings.Contains(r.Reason, "cl = 5") || r.Points[0].Alpha > 30.001 {
		t.Errorf("%+v", r)
	}
}

func TestGradientsMatchDifferences(t *testing.T) {
	t.Parallel()
	for _, options := range []string{
		"--ranks 1 --mach .8 --alpha 1",
		"--ranks 2 --mach .78 --cl .5 --set design.shape=cst --set mesh.deformation=elasticity",
		"--ranks 3 --mach .5 --alpha 2 --set point.1.weight=0.3 --set point.2.mach=0.6 --set solver.flux=lax-friedrichs",
	} {
		r, _ := runCamber(t, converged, "gradient --check --airfoil naca1410 --set mesh.elements=300 --set design.variables=2 "+options)
		if len(r.Gradient["cd"].Difference) != 2 {
			t.Fatalf("%s: %+v", options, r.Gradient)
		}
		for output, g := range r.Gradient {
			size := math.Hypot(g.Adjoint[0], g.Adjoint[1])
			if miss := math.Hypot(g.Adjoint[0]-g.Difference[0], g.Adjoint[1]-g.Difference[1]); !(miss < 1e-6*size) {
				t.Errorf("%s: %s by shape is %v, and its differences %v", options, output, g.Adjoint, g.Difference)
			}
			if g.Alpha != nil && !(math.Abs(*g.Alpha.Difference/g.Alpha.Adjoint-1) < 1e-6) {
				t.Errorf("%s: %s by alpha is %v, and its difference %v", options, output, g.Alpha.Adjoint, *g.Alpha.Difference)
			}
		}
	}
}

func TestOptimizeOnAFixedMesh(t *testing.T) {
	t.Parallel()
	r, folder := runCamber(t, converged, "optimize ../../examples/naca0012-drag.toml --set mesh.elements=400 --set design.variables=6",
		"--set", `design.constraints=["area >= 95%", "cm >= -0.04", "thickness = 0.11"]`)
	p := r.Points[0]
	if p.CD > 0.15*r.Design.InitialObjective || math.Abs(p.CL-0.4) > 1e-9 || p.CM < -0.04-1e-6 || math.Abs(r.Geometry.Thickness-0.11) > 1e-7 || r.Geometry.Area < 0.95*0.0817 {
		t.Errorf("%+v\n%+v\n%+v", p, r.Design, r.Geometry)
	}
	if r.Design.ObjectiveErrorBar == nil || r.Notices != nil {
		t.Errorf("a real gain has the bar %v, and the notices %q", r.Design.ObjectiveErrorBar, r.Notices)
	}
	for _, name := range []string{"report.html", "history.csv", "surface.csv", "flow.vtu", "mesh.msh"} {
		if info, err := os.Stat(filepath.Join(folder, name)); err != nil || info.Size() == 0 {
			t.Errorf("%s is missing or empty", name)
		}
	}
	if again, _ := runCamber(t, converged, "mesh --mach .8 --airfoil", filepath.Join(folder, "optimized.dat")); math.Abs(again.Geometry.Area-r.Geometry.Area) > 1e-8 {
		t.Errorf("optimized.dat has the area %g, not %g", again.Geometry.Area, r.Geometry.Area)
	}
}

func TestIterationLimitKeepsTheBestDesign(t *testing.T) {
	t.Parallel()
	r, _ := runCamber(t, stoppedShort, "optimize ../../examples/naca0012-drag.toml --set mesh.elements=300 --set design.iterations=1")
	if r.Design.Iterations != 1 || r.Design.Objective >= r.Design.InitialObjective || r.Design.Objective != r.Points[0].CD {
		t.Errorf("%+v", r.Design)
	}
}

const twoPoints = "solve --airfoil naca0012 --set mesh.elements=400 --set point.1.mach=0.8 --set point.1.alpha=1.25 --set point.2.mach=0.4 --set point.2.cl=0.5"

func checkSameForces(t *testing.T, got, want result.Result) {
	t.Helper()
	for i, p := range got.Points {
		if q := want.Points[i]; math.Abs(p.CL-q.CL) > 1e-9 || math.Abs(p.CD-q.CD) > 1e-9 || math.Abs(p.Alpha-q.Alpha) > 1e-8 {
			t.Errorf("on %d ranks: %+v\non %d: %+v", got.Ranks, p, want.Ranks, q)
		}
	}
}

func TestRanksAgree(t *testing.T) {
	t.Parallel()
	serial, _ := runCamber(t, converged, twoPoints+" --ranks 1")
	for _, ranks := range []string{"2", "3", "8"} {
		r, _ := runCamber(t, converged, twoPoints, "--ranks", ranks)
		checkSameForces(t, r, serial)
	}
}

func TestUnderMPI(t *testing.T) {
	binary := testmpi.Build(t, ".", true)
	serial, _ := runCamber(t, converged, twoPoints+" --ranks 1")
	launch := func(ranks int, words string) (folder, output string, status int) {
		folder = t.TempDir()
		output, status = testmpi.Run(t, ranks, slices.Concat([]string{binary}, strings.Fields(words), []string{"--out", folder})...)
		return folder, output, status
	}
	for _, ranks := range []int{1, 2, 3} {
		folder, output, status := launch(ranks, twoPoints)
		if status != converged || strings.Count(output, "Report:") != 1 || readResult(t, folder).Ranks != ranks {
			t.Fatalf("%d ranks: status %d\n%s", ranks, status, output)
		}
		checkSameForces(t, readResult(t, folder), serial)
	}
	if _, output, status := launch(2, "solve --airfoil naca0012 --mach 99"); status != badInput || strings.Count(output, "camber: ") != 1 {
		t.Errorf("bad input: status %d\n%s", status, output)
	}
	if _, output, status := launch(2, twoPoints+" --set solver.iterations=1"); status != stoppedShort {
		t.Errorf("no convergence: status %d\n%s", status, output)
	}
	// No MPI understands another's launcher, which these variables stand for.
	foreign := exec.Command(binary, append(strings.Fields(twoPoints), "--out", t.TempDir())...)
	foreign.Env = append(os.Environ(), "MV2_COMM_WORLD_RANK=0", "MV2_COMM_WORLD_SIZE=4")
	if output, _ := foreign.CombinedOutput(); foreign.ProcessState.ExitCode() != badInput || !strings.Contains(string(output), "started 4 processes") {
		t.Errorf("under another MPI's launcher: %v\n%s", foreign.ProcessState, output)
	}
}

func TestPureGoBinaryRefusesALauncherOfSeveral(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "out")
	command := []string{testmpi.Build(t, ".", false), "mesh", "--airfoil", "naca0012", "--mach", "0.5", "--out", folder}
	if output, status := testmpi.Run(t, 2, command...); status != badInput || strings.Count(output, "built without MPI") != 1 || exists(folder) {
		t.Errorf("status %d\n%s", status, output)
	}
	if output, status := testmpi.Run(t, 1, append(command, "--ranks", "3")...); status != converged || readResult(t, folder).Ranks != 3 {
		t.Errorf("as the only process: status %d\n%s", status, output)
	}
}

func TestSimulatedTimesSaySo(t *testing.T) {
	const solve = "solve --airfoil naca0012 --mach .5 --order 0 --set mesh.elements=200 --ranks 3"
	t.Setenv("CAMBER_VIRTUAL_CLOCK", "1h,10GB/s")
	if r, _ := runCamber(t, converged, solve); r.Seconds < 100*3600 || !strings.Contains(r.Notices[0], "simulated") {
		t.Errorf("%g s, with the notices %q", r.Seconds, r.Notices)
	}
	t.Setenv("CAMBER_VIRTUAL_CLOCK", "fast")
	if status, progress := inFolder(t.TempDir(), solve); status != badInput || !strings.Contains(progress, "CAMBER_VIRTUAL_CLOCK") {
		t.Errorf("status %d\n%s", status, progress)
	}
}

func TestCouplingsCutIterationsAndKeepTheAnswer(t *testing.T) {
	t.Parallel()
	const solve = "solve --airfoil naca0012 --mach .5 --alpha 2 --order 1 --set mesh.elements=800 --ranks 12 "
	plain, _ := runCamber(t, converged, solve+"--set solver.coarse=none")
	for _, options := range []string{"", "--set solver.coarse=none --set solver.preconditioner=schur", "--set solver.preconditioner=schur"} {
		r, _ := runCamber(t, converged, solve+options)
		checkSameForces(t, r, plain)
		if 10*r.Points[0].LinearIterations > 8*plain.Points[0].LinearIterations {
			t.Errorf("%q takes %d iterations, and Schwarz alone %d", options, r.Points[0].LinearIterations, plain.Points[0].LinearIterations)
		}
	}
}
