package main

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestContinuousGradientApproachesTheDiscrete(t *testing.T) {
	t.Parallel()
	const flight = "gradient --airfoil naca2412 --mach .5 --set design.variables=6 --set design.gradients=cm "
	last := 0.02
	for i, meshes := range []string{"--alpha 2 --set mesh.elements=400", "--alpha 2 --set mesh.elements=1200", "--cl 0.5 --set mesh.elements=400"} {
		discrete, _ := runCamber(t, converged, flight+meshes)
		continuous, _ := runCamber(t, converged, flight+meshes+" --set design.adjoint=continuous --ranks "+"123"[i:][:1])
		want := discrete.Gradient["cm"].Adjoint
		gap := floats.Distance(continuous.Gradient["cm"].Adjoint, want, 2) / floats.Norm(want, 2)
		if !(gap > 0 && gap < 0.02) || i == 1 && gap > last/2 {
			t.Errorf("%s: the two differ by %g, after %g", meshes, gap, last)
		}
		last = gap
	}
}

// The drag of these flows is all error.
func TestPapersWaysOfAdaptingLowerTheError(t *testing.T) {
	t.Parallel()
	const flight = "adapt --airfoil naca0012 --mach .4 --alpha 2 --set mesh.elements=300 --set adapt.dof=3600 "
	const quartered = "--set adapt.method=multimesh --set adapt.split=quarter --set adapt.trees=coefficients --set adapt.outputs=cd/cl "
	for _, way := range []string{"--set adapt.sampling=solves --ranks 1", "--set adapt.sampling=solves --ranks 3", quartered + "--ranks 1", quartered + "--ranks 2", quartered + "--ranks 3"} {
		r, folder := runCamber(t, converged, flight+way)
		steps := r.Points[0].Adaptation
		for output, first := range steps[0].Outputs {
			last := steps[len(steps)-1]
			if value := math.Abs(last.Outputs[output]); strings.HasPrefix(output, "cd") && (value > math.Abs(first)/3 || value > last.ErrorBar[output]) {
				t.Errorf("%s: %s went from %g to %g +- %g", way, output, first, value, last.ErrorBar[output])
			}
		}
		var out strings.Builder
		if status := run(append(strings.Fields(flight+way), "--resume", "--out", folder), &out, &out); status != converged || math.Abs(readResult(t, folder).Points[0].CD-r.Points[0].CD) > 1e-9 {
			t.Errorf("%s does not resume:\n%s", way, &out)
		}
	}
}

func TestCollocatedBasisSolvesAWing(t *testing.T) {
	t.Parallel()
	const flight = "solve ../../examples/wing-rectangular.toml --alpha 4 --order 1 --set mesh.elements=1000 "
	usual, _ := runCamber(t, converged, flight+"--set solver.basis=tensor")
	collocated, _ := runCamber(t, converged, flight+"--set solver.basis=collocated")
	if p, q := usual.Points[0], collocated.Points[0]; p.CL == q.CL || math.Abs(q.CL/p.CL-1) > 0.1 {
		t.Errorf("CL %g, and %g when collocated", p.CL, q.CL)
	}
}
