package main

import (
	"math"
	"testing"
)

func check(t *testing.T, c comparison, err error, objective, gradient float64) {
	if err != nil {
		t.Fatal(err)
	}
	for i, ratio := range []float64{c.objective / objective, c.gradients[0] / gradient, c.gradients[1] / gradient} {
		if !(math.Abs(ratio-1) < 0.01) {
			t.Errorf("figure %d is %g of the exact one", i, ratio)
		}
	}
}

func TestSmoothNozzle(t *testing.T) {
	c, err := compare(smooth(), smoothElements, 0)
	check(t, c, err, 2.073343, -5.02420e-3)
	if plain := c.stepsWithoutProjection(); 2*c.steps > plain {
		t.Errorf("%d steps with projection, and %d without", c.steps, plain)
	}
	distances, size := c.fromGreen(0.01, 0.9)
	if _, atThroat := c.fromGreen(0, 0.01); !(max(distances[0], distances[1]) < 0.01) || atThroat < 1.3*size {
		t.Errorf("the adjoints are %g from Green's, and of size %g, or %g at the throat", distances, size, atThroat)
	}
}

func TestShockedNozzle(t *testing.T) {
	c, err := compare(shocked(), shockedElements, shockViscosity)
	check(t, c, err, 0.0113492, 0.039179)
	if math.Abs(c.continuous.flow.shock-0.85010) > 1e-5 {
		t.Errorf("the exact shock is at %g", c.continuous.flow.shock)
	}
	if captured, _, err := c.capturedGradient(); err != nil || math.Abs(captured/0.039179-1) > 0.01 {
		t.Errorf("with the shock captured the gradient is %g: %v", captured, err)
	}
	if result, err := invert(c.discrete); err != nil || !result.Reason.Converged() || math.Abs(result.X[0]-0.6) > 1e-3 {
		t.Errorf("%+v, %v", result, err)
	}
}
