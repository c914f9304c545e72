// Command nozzle brings the quasi-one-dimensional Euler equations to Camber, for the
// problems of Xie 2002, chapter 3. It checks the discrete adjoint against the continuous
// one and against Green's functions, and recovers a nozzle from its pressure.
package main

import (
	"errors"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/floats"

	"camber/opt"
)

const (
	smoothElements, shockedElements = 400, 2000
	capturingCells                  = 160
	shockViscosity                  = 1e-4
	continuousCells, slowDirections = 80, 40
)

// smooth is transonic without a shock. Its objective is the integral of pressure.
func smooth() nozzle {
	return nozzle{inlet: -1, exit: 1, totalPressure: 2, cost: func(_, p float64) (float64, float64) { return p, 1 }, shape: func(x, alpha float64) (area, slope float64) {
		if q := x*x - 0.25; q < 0 {
			return 1 + math.Pow(math.Sin(math.Pi*x), 2) + alpha*x*q*q, math.Pi*math.Sin(2*math.Pi*x) + alpha*q*(q+4*x*x)
		}
		return 2, 0
	}}
}

// shocked has unit pressure at its inlet. Its objective is the misfit to the exact pressure at alpha = 0.6.
func shocked() nozzle {
	n := nozzle{alpha: 0.8, exit: 1, totalPressure: 1 / pressure(stateAt(machAt(1/0.8, false), 1)), backPressure: 0.9247, shape: func(x, alpha float64) (area, slope float64) {
		return alpha*x*x - math.Sqrt(0.8*alpha)*x + 1, 2*alpha*x - math.Sqrt(0.8*alpha)
	}}
	target, known := n.at(0.6).exact(), map[float64]float64{}
	n.cost = func(x, p float64) (float64, float64) {
		if known[x] == 0 {
			known[x] = pressure(target.at(x))
		}
		return (p - known[x]) * (p - known[x]) / 2, p - known[x]
	}
	return n
}

// comparison holds one nozzle's objective, its gradient by each adjoint, and the continuous one's steps.
type comparison struct {
	discrete   *discrete
	continuous *continuous
	adjoint    []float64
	objective  float64
	gradients  [2]float64
	steps      int
}

func compare(n nozzle, elements int, viscosity float64) (c comparison, err error) {
	c.discrete, err = newDiscrete(n, elements, viscosity)
	if err != nil {
		return c, err
	}
	c.objective, err = c.discrete.Evaluate(nil, []float64{n.alpha})
	if err != nil {
		return c, err
	}
	c.continuous = newContinuous(n.exact(), continuousCells)
	c.adjoint, c.steps, err = fixedPoint(c.continuous.step, 3*len(c.continuous.cells), slowDirections)
	if err != nil {
		return c, err
	}
	c.gradients[1] = c.continuous.gradient(c.adjoint)
	return c, c.discrete.Gradient(c.gradients[:1], nil)
}

func (c comparison) stepsWithoutProjection() int {
	_, steps, _ := fixedPoint(c.continuous.step, len(c.adjoint), 0)
	return steps
}

// capturedGradient is that of the limited continuous adjoint, about the discrete flow.
func (c comparison) capturedGradient() (gradient float64, steps int, err error) {
	capturing := newCapturing(c.continuous.flow, c.discrete.stateAt, capturingCells)
	adjoint, steps, err := fixedPoint(capturing.step, 3*capturingCells, 0)
	return capturing.gradient(adjoint), steps, err
}

// fromGreen returns the largest relative distance of each adjoint from Green's, where
// x is between two distances from the throat, and the largest of the adjoints' sizes there.
func (c comparison) fromGreen(from, to float64) (distances [2]float64, size float64) {
	measure := func(distance *float64, x float64, effects []float64) {
		if math.Abs(x) > from && math.Abs(x) < to {
			exact := c.continuous.flow.green(x)
			*distance, size = max(*distance, floats.Distance(effects, exact, 2)/floats.Norm(exact, 2)), max(size, floats.Norm(effects, 2))
		}
	}
	for e := range c.discrete.elements {
		x, effects := c.discrete.adjointAt(e)
		measure(&distances[0], x, effects)
	}
	for i := range c.continuous.cells {
		x, effects := c.continuous.adjointAt(c.adjoint, i)
		measure(&distances[1], x, effects)
	}
	return distances, size
}

func invert(d *discrete) (opt.Result, error) {
	return opt.Minimize(d, opt.Space{Start: []float64{0.8}, Lower: []float64{0.55}, Upper: []float64{0.85}, TypicalStep: []float64{0.1}}, opt.Settings{OptimalityTolerance: 1e-3})
}

func main() {
	first, err := compare(smooth(), smoothElements, 0)
	second, failure := compare(shocked(), shockedElements, shockViscosity)
	if err := errors.Join(err, failure); err != nil {
		log.Fatal(err)
	}
	fmt.Println("| Nozzle | Objective | Discrete gradient | Continuous gradient | Its steps |\n|---|---|---|---|---|")
	for i, c := range []comparison{first, second} {
		fmt.Printf("| %s | %.7g | %.5e | %.5e | %d |\n", []string{"smooth", "shocked"}[i], c.objective, c.gradients[0], c.gradients[1], c.steps)
	}
	captured, steps, err := second.capturedGradient()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("| shocked, captured | | | %.5e | %d |\n", captured, steps)
	fmt.Printf("\nWithout recursive projection, the smooth nozzle takes %d steps.\n", first.stepsWithoutProjection())
	fmt.Println("\n| Distance from the throat | Size of the adjoint | Discrete, from Green's | Continuous |\n|---|---|---|---|")
	for _, band := range [][2]float64{{0.1, 0.9}, {0.01, 0.1}, {0.001, 0.01}} {
		distances, size := first.fromGreen(band[0], band[1])
		fmt.Printf("| %g to %g | %.2f | %.2f%% | %.2f%% |\n", band[0], band[1], size, 100*distances[0], 100*distances[1])
	}
	result, err := invert(second.discrete)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("\nInverse design, from alpha = 0.8: %.5f after %d evaluations (%v)\n", result.X[0], result.Evaluations, result.Reason)
}
