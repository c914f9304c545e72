package main

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"camber/internal/testlayout"
	"camber/shape"
)

const flapped = `
[[body]]
name = "main"
airfoil = "naca0012"

[[body]]
name = "flap"
airfoil = "naca0012"
x = 1.02
y = -0.05
chord = 0.3
angle = 10

[flow]
mach = 0.3

[solver]
order = 1

[mesh]
elements = 500
`

func hasNotice(notices []string, part string) bool {
	return slices.ContainsFunc(notices, func(notice string) bool { return strings.Contains(notice, part) })
}

func TestRiggingAndLeastPressureHaveExactGradients(t *testing.T) {
	t.Parallel()
	r, _ := runCamber(t, converged, "gradient --check --ranks 3 --set design.rigging=flap --set design.gradients=cl,cp_min,flap.cp_min", writeFile(t, "case.toml", flapped))
	for _, output := range []string{"cl", "cp_min", "flap.cp_min"} {
		g := r.Gradient[output]
		if len(g.Adjoint) != 3 {
			t.Fatalf("%s: %+v", output, g)
		}
		for i, exact := range g.Adjoint {
			if math.Abs(exact-g.Difference[i]) > 1e-6*math.Hypot(g.Adjoint[0], g.Adjoint[1]) {
				t.Errorf("%s by variable %d: %g, and %g by differences", output, i, exact, g.Difference[i])
			}
		}
	}
}

func TestARiggedFlapStopsAtItsGap(t *testing.T) {
	t.Parallel()
	r, _ := runCamber(t, converged, "optimize --ranks 2 --set design.rigging=flap.y --set design.maximize=main.cl --set design.off_design=false",
		"--set", `design.constraints=["flap.gap = 0.04"]`, writeFile(t, "case.toml", flapped))
	section, _, _ := shape.Load("naca0012")
	place, gap := r.Geometry.Placements[0], math.Inf(1)
	flap := shape.Element{Airfoil: section, LeadingEdge: shape.Point{place.X, place.Y}, Chord: 0.3, Angle: place.Angle * math.Pi / 180}
	for i := range 20001 {
		p := flap.At(float64(i)/10000 - 1)
		gap = min(gap, math.Hypot(p[0]-1, p[1]))
	}
	if math.Abs(gap-0.04) > 1e-5 || place.X != 1.02 || math.Abs(place.Angle-10) > 1e-12 {
		t.Errorf("the flap stands at %+v, %g from the trailing edge", place, gap)
	}
}

func TestConstraintsInConflictAreNamed(t *testing.T) {
	t.Parallel()
	r, _ := runCamber(t, stoppedShort, "optimize --airfoil naca0012 --mach 0.5"+coarse, "--set", `design.constraints=["nose_radius >= 50%", "thickness(0.3) >= 0.13", "thickness <= 0.1"]`)
	if !strings.Contains(r.Reason, `"thickness(0.3) >= 0.13" and "thickness <= 0.1" are in conflict`) || strings.Contains(r.Reason, "nose_radius") {
		t.Error(r.Reason)
	}
}

// Supersonic drag falls with the nose's radius, so the optimizer takes all that it is given.
func TestALostNoseIsNotedAndCanBeHeld(t *testing.T) {
	t.Parallel()
	words := "optimize --airfoil naca0012 --mach 1.5 --set design.shape=cst --set design.variables=3 --set design.symmetric=true" + coarse
	free, _ := runCamber(t, converged, words+"--set design.off_design=true --set design.constraints=area>=100%")
	if near := free.Design.OffDesign; !hasNotice(free.Notices, "of its nose radius") || len(near) != 3 || !(*near[2].Final < *near[2].Initial) {
		t.Errorf("notices %q, and nearby %+v", free.Notices, near)
	}
	held, folder := runCamber(t, converged, words+"--set design.off_design=false --set design.constraints=area>=100%,nose_radius>=80%")
	section, _, err := shape.Load(filepath.Join(folder, "optimized.dat"))
	if err != nil {
		t.Fatal(err)
	}
	upper, lower := section.At(-0.5), section.At(0.5) // at nearly the same x
	if share := shape.NoseRadius(section, 1e-6).Value / (1.1019 * 0.12 * 0.12); share < 0.79 || share > 0.85 || hasNotice(held.Notices, "nose radius") || math.Abs(upper[1]+lower[1]) > 0.1*math.Abs(upper[0]-lower[0])+1e-8 {
		t.Errorf("the nose keeps %g of its radius, the surfaces pass %v and %v, and the notices are %q", share, upper, lower, held.Notices)
	}
}

func TestAPointsConstraintHoldsThereAlone(t *testing.T) {
	t.Parallel()
	r, _ := runCamber(t, converged, "optimize --airfoil naca0012 --mach 0.3 --set design.variables=4 --set design.minimize=(cl-0.6)^2 --set design.off_design=false"+coarse,
		"--set", `point=[{alpha=0, weight=1}, {mach=0.5, weight=0, constraints=["cl <= 0.2"]}]`)
	// Prandtl and Glauert's factor relates the two lifts.
	if slow, fast := r.Points[0].CL, r.Points[1].CL; math.Abs(fast-0.2) > 1e-4 || math.Abs(slow/fast-math.Sqrt(0.75/0.91)) > 0.03 {
		t.Errorf("the lifts are %g and %g", slow, fast)
	}
}

func TestHighLiftSystemsMesh(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(3, 4))
	for range 2 {
		text, label := testlayout.Draw(rng)
		r, _ := runCamber(t, converged, "mesh --mach 0.2 --set geometry.blunt=true --set mesh.elements=1500 --airfoil", writeFile(t, "layout.mses", text))
		if !(r.Mesh.MinJacobian > 0.05) {
			t.Errorf("%s: %+v", label, r.Mesh)
		}
	}
}

func TestSymmetricDesignSolvesHalfTheFlow(t *testing.T) {
	t.Parallel()
	const flight = "--airfoil naca0012 --mach .8 --set mesh.elements=500 --set design.variables=3 "
	whole, _ := runCamber(t, converged, "solve "+flight+"--set mesh.elements=1000")
	half, _ := runCamber(t, converged, "solve "+flight+"--set design.symmetric=true")
	if p, q := whole.Points[0], half.Points[0]; math.Abs(q.CD/p.CD-1) > 0.05 || q.CL != 0 || q.CM != 0 || !half.Reference.Mirrored {
		t.Errorf("cd %g on the whole mesh, and %+v on half", p.CD, q)
	}
	thinner, _ := runCamber(t, converged, "optimize "+flight+"--set design.symmetric=true --set design.off_design=false --set design.lower=-0.003 --set design.upper=0.003")
	if d := thinner.Design; d.Objective > 0.6*d.InitialObjective {
		t.Errorf("the drag went from %g to %g", d.InitialObjective, d.Objective)
	}
}
