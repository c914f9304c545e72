package main

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"camber/internal/result"
)

const tandem = `
[[body]]
name = "Front"
airfoil = "naca0012"
variables = 2

[[body]]
name = "rear"
airfoil = "naca2412"
x = 1.3
y = -0.2
chord = 0.5
angle = 3
variables = 1

[mesh]
elements = 500
farfield = 30

[flow]
mach = 0.5
alpha = 1

[solver]
order = 1
`

func TestGradientsOfFormulasMatchDifferences(t *testing.T) {
	t.Parallel()
	for _, flow := range []string{"", "--cl 0.4 --ranks 3", "--set flow.model=laminar --reynolds 500 --ranks 1"} {
		r, _ := runCamber(t, converged, "gradient --check --set design.gradients=front.cl/cd,rear.cm(1.4,-0.2)^2+cd "+flow+" "+writeFile(t, "case.toml", tandem))
		for output, g := range r.Gradient {
			if size := floats.Norm(g.Adjoint, 2); len(g.Adjoint) != 3 || !(floats.Distance(g.Adjoint, g.Difference, 2) < 1e-4*size) {
				t.Errorf("%s %s: %v, and by differences %v", flow, output, g.Adjoint, g.Difference)
			}
			for _, d := range []*result.Derivative{g.Mach, g.Alpha} {
				if d != nil && !(math.Abs(*d.Difference/d.Adjoint-1) < 1e-4) || g.Mach == nil {
					t.Errorf("%s %s: %g, and by differences %g", flow, output, d.Adjoint, *d.Difference)
				}
			}
		}
		if p := r.Points[0]; len(r.Gradient) != 2 || math.Abs(p.Bodies["Front"].CM+p.Bodies["rear"].CM-p.CM) > 1e-12 {
			t.Errorf("%+v", p)
		}
	}
}

func TestErrorsOfFormulasFollowTheChainRule(t *testing.T) {
	t.Parallel()
	const words = "adapt --airfoil naca2412 --mach .5 --alpha 3 --order 1 --set adapt.dof=1500 --set adapt.method=multimesh "
	r, _ := runCamber(t, converged, words+"--set adapt.outputs=cl/cd,cl,cd,cm(1,0.5)")
	moved, _ := runCamber(t, converged, words+"--set adapt.outputs=cl/cd,cl,cd,cm --set reference.point=1,0.5")
	p := r.Points[0]
	if want := p.Error["cl"]/p.CD - p.Error["cd"]*p.CL/(p.CD*p.CD); math.Abs(p.Error["cl/cd"]/want-1) > 1e-4 || math.Abs(p.Outputs["cl/cd"]-p.CL/p.CD) > 1e-9 {
		t.Errorf("%v with errors %v", p.Outputs, p.Error)
	}
	if math.Abs(p.Outputs["cm(1,0.5)"]-moved.Points[0].CM) > 2e-3 {
		t.Errorf("%v, want a moment of %g", p.Outputs, moved.Points[0].CM)
	}
}

func TestMultimeshConvergesFromDegreeZero(t *testing.T) {
	t.Parallel()
	path := writeFile(t, "case.toml", tandem)
	for order, dof := range []int{2500, 4000} {
		var forces []float64
		for ranks := 1; ranks <= 3; ranks++ {
			r, _ := runCamber(t, converged, fmt.Sprintf("adapt %s --order %d --ranks %d --set adapt.dof=%d --set solver.flux=lax-friedrichs "+
				"--set adapt.method=multimesh --set adapt.outputs=front.cl,rear.cd", path, order, ranks, dof))
			p := r.Points[0]
			if first := p.Adaptation[0]; math.Abs(p.Error["rear.cd"]) > 0.6*math.Abs(first.Error["rear.cd"]) || math.Abs(float64(p.DOF)/float64(dof)-1) > 0.05 {
				t.Errorf("degree %d: from %+v to %v on %d dof", order, first, p.Error, p.DOF)
			}
			forces = append(forces, p.Outputs["front.cl"])
		}
		if floats.Max(forces)-floats.Min(forces) > 1e-3 {
			t.Errorf("degree %d on 1 to 3 ranks: %v", order, forces)
		}
	}
}

func TestOneBodyIsOptimizedForAFormula(t *testing.T) {
	t.Parallel()
	for _, meshes := range []string{"", "--set adapt.dof=1800,2400 --set adapt.method=multimesh"} {
		r, folder := runCamber(t, converged, "optimize --set body.1.variables=0 --set body.2.variables=4 --set design.maximize=rear.cl-10*cd --set design.lower=-0.004 "+
			"--set design.upper=0.004 --set design.constraints=rear.area>=100% "+meshes+" "+writeFile(t, "case.toml", tandem))
		if d := r.Design; len(d.Variables) != 4 || d.Objective < d.InitialObjective+0.005 || len(d.AtUpper) == 0 || len(d.Constraints) != 1 || !exists(folder, "optimized-2.dat") {
			t.Errorf("%+v", d)
		}
	}
}

func TestReducedAndTrimmedFormsAgreeOnAnOGrid(t *testing.T) {
	t.Parallel()
	const words = "optimize ../../examples/xie-0.toml --order 1 --set mesh.elements=500"
	trimmed, _ := runCamber(t, converged, words)
	reduced, _ := runCamber(t, converged, words+" --alpha 1.25 --set design.alpha=true --set design.constraints=cl=0.5")
	if a, b := trimmed.Design, reduced.Design; math.Abs(a.Objective/b.Objective-1) > 1e-3 || !slices.Equal(b.AtLower, []int{2}) || math.Abs(reduced.Geometry.Thickness-0.05) > 1e-3 {
		t.Errorf("%+v\n%+v", a, b)
	}
}

func TestInverseDesignRecoversAnAirfoil(t *testing.T) {
	t.Parallel()
	const flow = " --mach .5 --alpha 2 --set mesh.elements=900"
	_, folder := runCamber(t, converged, "solve --airfoil naca2410"+flow)
	r, _ := runCamber(t, converged, "optimize --airfoil naca0012 --set design.shape=naca4 --set design.target="+filepath.Join(folder, "surface.csv")+flow)
	if floats.Distance(r.Design.Variables, []float64{0.02, -0.02}, math.Inf(1)) > 2e-4 {
		t.Errorf("%+v", r.Design)
	}
}

func TestFaultsInBodiesAreNamed(t *testing.T) {
	t.Parallel()
	for override, cause := range map[string]string{
		"body.2.x=0.5 --set body.2.y=0": `"Front" and "rear" overlap`, "adapt.outputs=flap.cl": `no body "flap"`, "design.constraints=flap.area>=1%": `no body "flap"`,
		"mesh.generator=hyperbolic": "one airfoil", "design.lower=0.01": "variable 1", "design.upper=1,2": "has 2 values, for 3",
	} {
		if status, progress := inFolder(t.TempDir(), "optimize --set "+override+" "+writeFile(t, "case.toml", tandem)); status != badInput || !strings.Contains(progress, cause) {
			t.Errorf("%s: status %d: %s", override, status, progress)
		}
	}
}
