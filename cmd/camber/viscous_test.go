package main

import (
	"math"
	"strings"
	"testing"
)

// Swanson & Langer give 0.05557, of which 0.02279 is pressure.
func TestLaminarDragIsThePublishedOne(t *testing.T) {
	t.Parallel()
	r, _ := runCamber(t, converged, "adapt ../../examples/naca0012-laminar.toml --set adapt.tolerance=5e-5")
	if p := r.Points[0]; math.Abs(p.CD-0.05557) > 1e-4 || math.Abs(p.CDPressure-0.02279) > 2e-4 || math.Abs(p.CDPressure+p.CDFriction-p.CD) > 1e-12 {
		t.Errorf("%+v", p)
	}
}

// NASA's Turbulence Modeling Resource gives 0.00285 to 0.00286.
func TestFlatPlateDragIsThePublishedOne(t *testing.T) {
	t.Parallel()
	r, _ := runCamber(t, converged, "solve ../../examples/flat-plate.toml --set mesh.elements=1000 --ranks 3")
	if p := r.Points[0]; math.Abs(p.CD/0.002855-1) > 0.01 || p.ResidualDrop > 1e-10 || p.YPlus < 1 {
		t.Errorf("%+v", p)
	}
}

func TestTurbulentGradientsMatchDifferences(t *testing.T) {
	t.Parallel()
	for _, options := range []string{"--ranks 2 --alpha 2 --set geometry.blunt=true", "--ranks 3 --cl 0.3 --set mesh.deformation=radial-basis"} {
		r, _ := runCamber(t, converged, "gradient --check --airfoil naca0012 --mach .5 --reynolds 1e6 --order 1 --set flow.model=rans --set mesh.elements=700 --set design.variables=1 "+options)
		for output, g := range r.Gradient {
			if !(math.Abs(g.Difference[0]/g.Adjoint[0]-1) < 1e-5) {
				t.Errorf("%s: %s by shape is %v, and its difference %v", options, output, g.Adjoint, g.Difference)
			}
		}
	}
}

func TestViscousFailureMentionsUnsteadiness(t *testing.T) {
	t.Parallel()
	if r, _ := runCamber(t, stoppedShort, "solve ../../examples/naca0012-laminar.toml --set mesh.elements=500 --set solver.iterations=1"); !strings.Contains(r.Reason, "no steady solution") {
		t.Error(r.Reason)
	}
}

func TestAStalledFlowGetsANotice(t *testing.T) {
	t.Parallel()
	for alpha, stalled := range map[string]bool{"2": false, "15": true} {
		r, _ := runCamber(t, converged, "solve --airfoil naca0012 --mach 0.3 --reynolds 500 --order 1 --set flow.model=laminar --set mesh.elements=600 --alpha "+alpha)
		if strings.Contains(strings.Join(r.Notices, ""), "reversed") != stalled {
			t.Errorf("at alpha %s the notices are %q", alpha, r.Notices)
		}
	}
}

func TestThePlateAdapts(t *testing.T) {
	t.Parallel()
	for _, method := range []string{"moess", "multimesh"} {
		r, _ := runCamber(t, converged, "adapt ../../examples/flat-plate.toml --set flow.model=laminar --reynolds 1e4 --order 1 --set adapt.dof=3600 --set adapt.method="+method)
		// The second term is Imai's, for the leading edge.
		if blasius := 1.328/math.Sqrt(2e4) + 2.326/2e4; math.Abs(r.Points[0].CD/blasius-1) > 0.05 {
			t.Errorf("%s: cd is %g, and by Blasius %g", method, r.Points[0].CD, blasius)
		}
	}
}
