package main

import (
	"fmt"
	"math"
	"testing"
)

// Subsonic drag is all error, so the estimate must match it, also at constant lift and in every method.
func TestEstimatesMatchTheExactError(t *testing.T) {
	t.Parallel()
	for _, options := range []string{
		"--ranks 1 --alpha 2", "--ranks 2 --cl 0.4 --set adapt.method=hessian", "--ranks 3 --alpha 2 --set point.1.mach=0.3 --set point.2.mach=0.55",
	} {
		r, _ := runCamber(t, converged, "adapt --airfoil naca0012 --set adapt.tolerance=2e-5 --mach .5 "+options)
		bar := 0.0
		for _, p := range r.Points {
			if ratio := p.Error["cd"] / p.CD; !(ratio > 0.8 && ratio < 1.2) || p.ResidualDrop > 1e-10 || len(p.Adaptation) < 3 {
				t.Errorf("%s: %+v", options, p)
			}
			bar += p.Weight * p.ErrorBar["cd"]
		}
		if bar > 2e-5 {
			t.Errorf("%s: the error bar is %g", options, bar)
		}
	}
}

func TestTransonicDragIsInThePublishedRange(t *testing.T) {
	t.Parallel()
	r, _ := runCamber(t, converged, "adapt ../../examples/naca0012-transonic.toml --set adapt.tolerance=5e-5")
	if p := r.Points[0]; p.CD-p.Error["cd"] < 0.02245 || p.CD-p.Error["cd"] > 0.02268 || p.CL < 0.348 || p.CL > 0.356 {
		t.Errorf("%+v", p)
	}
}

func TestCostLevelsAreKept(t *testing.T) {
	t.Parallel()
	r, _ := runCamber(t, converged, "adapt --airfoil naca2412 --mach .4 --alpha 3 --order 1 --set adapt.dof=1500,3000 --set adapt.outputs=cl,cm")
	if p := r.Points[0]; math.Abs(float64(p.DOF)/3000-1) > 0.1 || len(p.Error) != 2 || p.Outputs["cl"] != p.CL {
		t.Errorf("%+v", p)
	}
}

func TestVariableFidelity(t *testing.T) {
	t.Parallel()
	for i, options := range []string{
		"--cl 0.4",
		"--cl 0.4 --set adapt.method=hessian",
		`--alpha 1.5 --set adapt.dof=2400,7200 --set design.constraints=["area>=95%","cl=0.4"]`,
	} {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			r, _ := runCamber(t, converged, "optimize ../../examples/naca0012-drag-adaptive.toml --mach 0.77 --set design.variables=6 --set design.off_design=false "+options)
			d := r.Design
			if d.Objective > 0.1*d.InitialObjective || math.Abs(r.Points[0].CL-0.4) > 1e-6 || *d.ObjectiveErrorBar > 1e-4 || r.Geometry.Area < 0.95*0.0817 {
				t.Errorf("%s: %+v with the error bar %g\n%+v", options, d, *d.ObjectiveErrorBar, r.Points[0])
			}
		})
	}
}
