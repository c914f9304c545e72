package camber_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"camber"

	"gonum.org/v1/gonum/floats"
)

// The mesh is adapted, so that it has hanging faces and mixed degrees, and the flow is trimmed.
func TestATurbulentWingsGradientsMatchDifferences(t *testing.T) {
	c, err := camber.LoadCase("examples/wing.toml", "flow.mach=0.6", "flow.reynolds=1e6", "flow.cl=0.3", "mesh.elements=500", "solver.order=1", "adapt.dof=3000",
		"design.variables=8", "design.planform=twist,sweep,dihedral", "design.stations=3", "design.constraints=root_bending <= 100%, thickness(0.3) >= 90%")
	if err != nil {
		t.Fatal(err)
	}
	inSession(t, 3, func(ctx context.Context, s *camber.Session) error {
		p, err := s.Problem(ctx, c, nil)
		if err != nil {
			return err
		}
		gradients, err := p.Gradient(ctx, p.Start)
		if err != nil {
			return err
		}
		// The step goes up the drag's gradient in every variable.
		step := slices.Clone(p.Step)
		for i, slope := range gradients.Objective {
			step[i] *= math.Copysign(2e-3, slope)
		}
		// Differences of fourth order allow steps that stand clear of the flow solves' tolerance.
		differences := make([]float64, 3)
		for _, stencil := range [][2]float64{{2, -1}, {1, 8}, {-1, -8}, {-2, 1}} {
			v, err := p.Evaluate(ctx, floats.AddScaledTo(slices.Clone(step), p.Start, stencil[0], step))
			if err != nil {
				return err
			}
			floats.AddScaled(differences, stencil[1]/12, []float64{v.Objective, v.Constraints[0], v.Constraints[1]})
		}
		for i, gradient := range [][]float64{gradients.Objective, gradients.Constraints[0], gradients.Constraints[1]} {
			miss := math.Abs(floats.Dot(gradient, step)/differences[i] - 1)
			t.Logf("%s misses its difference by %.1e", []string{"cd", p.Constraints[0], p.Constraints[1]}[i], miss)
			if !(miss < 1e-5) {
				t.Fail()
			}
		}
		return nil
	})
}

// Small steps first raise the CFL number of warm starts. The long step then loads the sharp tip.
func TestAWingsFlowSurvivesALongStep(t *testing.T) {
	t.Parallel()
	c, err := camber.LoadCase("python/examples/wing.toml", "design.alpha=true")
	if err != nil {
		t.Fatal(err)
	}
	inSession(t, 2, func(ctx context.Context, s *camber.Session) error {
		p, err := s.Problem(ctx, c, nil)
		if err != nil {
			return err
		}
		var drags []float64
		// The variables are two twists and the change of alpha, in degrees.
		for _, x := range [][]float64{{0, 0, 0.2}, {0, 0, 0.4}, {2, 3, 2}, {0, 0, 0.2}} {
			v, err := p.Evaluate(ctx, x)
			if err != nil {
				return err
			}
			drags = append(drags, v.Objective)
		}
		if math.Abs(drags[3]-drags[0]) > 1e-8 {
			t.Errorf("the first design's drag was %g, and after the long step it is %g", drags[0], drags[3])
		}
		return nil
	})
}
