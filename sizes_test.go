package camber_test

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"camber"
)

func TestSizesOfSeveralBodiesHaveExactGradients(t *testing.T) {
	c, err := camber.ParseCase(`
		body = [{name = "main", airfoil = "naca2412"}, {name = "flap", airfoil = "naca0012", x = 1.02, y = -0.05, chord = 0.3, angle = 10}]
		flow.mach = 0.3
		solver.order = 0
		mesh.elements = 400
		[design]
		shape = "cst"
		variables = 4
		rigging = ["flap"]
		constraints = ["nose_radius >= 80%", "flap.edge_angle >= 10", "main.thickness(0:1) >= 90%", "gap >= 0.01"]`)
	if err != nil {
		t.Fatal(err)
	}
	ctx, rng := context.Background(), rand.New(rand.NewPCG(5, 6))
	err = camber.Open(ctx, 1, func(s *camber.Session) error {
		p, err := s.Problem(ctx, c, nil)
		if err != nil {
			return err
		}
		const step = 1e-3
		var direction []float64
		for _, typical := range p.Step {
			direction = append(direction, typical*(rng.Float64()-0.5))
		}
		at := func(share float64) []float64 {
			return floats.AddScaledTo(make([]float64, len(direction)), p.Start, share, direction)
		}
		ahead, _ := p.Evaluate(ctx, at(0.3+step))
		behind, _ := p.Evaluate(ctx, at(0.3-step))
		g, err := p.Gradient(ctx, at(0.3))
		if len(g.Constraints) < 100 {
			t.Errorf("only %d constraints", len(g.Constraints))
		}
		for i, gradient := range g.Constraints {
			got, want := floats.Dot(gradient, direction), (ahead.Constraints[i]-behind.Constraints[i])/(2*step)
			if math.Abs(got-want) > 1e-6*math.Abs(want)+1e-10 {
				t.Errorf("row %d, %s: the slope is %g, and %g by differences", i, p.Constraints[i], got, want)
			}
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}
