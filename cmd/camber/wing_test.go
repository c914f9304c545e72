package main

import (
	"math"
	"os"
	"path/filepath"
	"testing"
)

const smallWing = " ../../examples/wing-rectangular.toml --set mesh.elements=300 "

// Lifting-surface theory gives this wing a slope of 3.36 a radian, to which thickness adds a few percent.
func TestWingMatchesTheory(t *testing.T) {
	t.Parallel()
	r, folder := runCamber(t, converged, "solve ../../examples/wing-rectangular.toml --set mesh.elements=1200 --set reference.area=3")
	p := r.Points[0]
	slope, elliptic := p.CL/(p.Alpha*math.Pi/180), p.CL*p.CL/(math.Pi*3)
	if slope < 3.36 || slope > 3.8 || p.CD < elliptic || p.CD > 1.15*elliptic || math.Abs(p.CM) > 0.02 || math.Abs(r.Geometry.Span-3) > 1e-9 {
		t.Errorf("slope %g, elliptic drag %g: %+v %+v", slope, elliptic, p, r.Geometry)
	}
	for _, name := range []string{"report.html", "surface.csv", "surface.vtu", "flow.vtu", "wing.stl", "wing.xyz"} {
		if info, err := os.Stat(filepath.Join(folder, name)); err != nil || info.Size() == 0 {
			t.Errorf("%s is missing or empty", name)
		}
	}
}

// Without compressibility the slope is 3.15 a radian.
func TestASlowWingNeedsNoDamping(t *testing.T) {
	t.Parallel()
	r, _ := runCamber(t, converged, "solve ../../examples/wing-rectangular.toml --mach 0.03 --set mesh.elements=600 --set reference.area=3 --ranks 2")
	if p := r.Points[0]; len(r.Notices) > 0 || math.Abs(p.CL/(p.Alpha*math.Pi/180)/3.15-1) > 0.2 {
		t.Errorf("%q: %+v", r.Notices, p)
	}
}

func TestWingRanksAgree(t *testing.T) {
	t.Parallel()
	serial, _ := runCamber(t, converged, "solve"+smallWing+"--ranks 1")
	for _, ranks := range []string{"2", "5"} {
		r, _ := runCamber(t, converged, "solve"+smallWing, "--ranks", ranks)
		checkSameForces(t, r, serial)
	}
}

func TestWingGradientsMatchDifferences(t *testing.T) {
	t.Parallel()
	r, _ := runCamber(t, converged, "gradient --check"+smallWing+"--ranks 3 --order 1 --set design.variables=40 --set design.planform=twist,height,span,chord --set design.stations=3")
	for output, g := range r.Gradient {
		if d := g.Directional; !(math.Abs(*d.Difference/d.Adjoint-1) < 1e-6) {
			t.Errorf("%s: the derivative is %g, and its difference %g", output, d.Adjoint, *d.Difference)
		}
	}
	if len(r.Gradient["cd"].Adjoint) != 40+2+3+3+1 {
		t.Errorf("%d variables", len(r.Gradient["cd"].Adjoint))
	}
}

func TestWingTakesAllItsSpan(t *testing.T) {
	t.Parallel()
	r, folder := runCamber(t, converged, "optimize"+smallWing+"--set design.planform=span,scale", "--set", "design.constraints=span <= 3.6, area = 100%")
	if math.Abs(r.Geometry.Span-3.6) > 1e-6 || math.Abs(r.Geometry.Area-3.0769) > 1e-3 || r.Design.Objective > 0.9*r.Design.InitialObjective {
		t.Errorf("%+v\n%+v", r.Geometry, r.Design)
	}
	again, _ := runCamber(t, converged, "solve"+smallWing, "--set", "geometry.wing="+filepath.Join(folder, "optimized.wing"))
	// Its artificial viscosity is sized anew, so this coarse mesh gives the same gain and not the same drag.
	if g := again.Geometry; math.Abs(g.Span-r.Geometry.Span)+math.Abs(g.Volume-r.Geometry.Volume) > 1e-9 || again.Points[0].CD > 0.9*r.Design.InitialObjective {
		t.Errorf("the saved wing gives %+v and %+v", g, again.Points[0])
	}
}

func TestInverseDesignRecoversTheShape(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		words, start string
		want         []float64
	}{
		{smallWing + "--order 1 --alpha 4 --set design.variables=1", "0.005,0.3", []float64{0.005, 0.3}},
		{" --airfoil naca0012 --mach .4 --alpha 2 --set mesh.elements=300 --set design.variables=2", "0.005,-0.003,0.3", []float64{0.005, -0.003, 0.3}},
	} {
		_, folder := runCamber(t, converged, "gradient"+c.words+" --set design.alpha=true --set design.start="+c.start)
		r, _ := runCamber(t, converged, "optimize"+c.words+" --set design.alpha=true", "--set", "design.target="+filepath.Join(folder, "surface.csv"))
		for i, want := range c.want {
			if tolerance := 1e-3 * math.Abs(want); math.Abs(r.Design.Variables[i]-want) > tolerance {
				t.Errorf("%s: %v, want %v", c.words, r.Design.Variables, c.want)
			}
		}
	}
}

func TestRaisingDegreesLowersTheError(t *testing.T) {
	t.Parallel()
	for _, words := range []string{
		smallWing + "--ranks 3 --order 1 --alpha 0 --set adapt.method=order --set adapt.dof=2400",
		" --airfoil naca0012 --mach .5 --alpha 2 --order 1 --set mesh.elements=400 --set adapt.method=order --set adapt.dof=2400 --ranks 2",
	} {
		r, _ := runCamber(t, converged, "adapt"+words)
		p := r.Points[0] // whose exact drag is zero
		if ratio := p.Error["cd"] / p.CD; p.CD > p.Adaptation[0].Outputs["cd"]/2 || ratio < 0.5 || ratio > 1.5 || len(p.Orders) < 3 || p.Orders[1] == 0 || p.DOF > 2450 {
			t.Errorf("%s: %+v", words, p)
		}
	}
}
