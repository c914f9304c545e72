// Package difference checks adjoint gradients against central differences.
package difference

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"camber/internal/dispatch"
	"camber/internal/evaluate"
	"camber/internal/flow"
	"camber/internal/model"
	"camber/internal/result"
)

const (
	// Difference steps are in chords for a shape variable, and in radians for
	// alpha. Without shocks the forces are smoother, and the gradient of drag is
	// so small that a short step would show only round-off.
	// A wing's tip has artificial viscosity at any speed, the turbulence model has kinks, and the least Cp is a high power.
	shockedStep, smoothStep = 4e-6, 6e-4
	// typicalStep is about how far a variable's own step moves the shape, in chords.
	typicalStep = 0.005
	// With more variables than this, a wing's gradient is checked along one direction only.
	mostWingDifferences = 32
	// forceNoise bounds the round-off of a converged coefficient at Mach 1. That of pressure grows as 1/Mach^2.
	forceNoise = 1e-13
	// formulaNoise bounds the relative round-off of evaluating an output's formula.
	formulaNoise = 1e-15
)

// checker holds one check.
type checker struct {
	flows     *evaluate.Evaluator
	gradients map[string]result.Gradient
	// origin is the design that the gradients are of.
	origin []float64
	// atOrigin holds the outputs there, converged as far as for the differences.
	atOrigin map[string]float64
	// size is the step of the differences.
	size float64
	// spatial says that the flows are in 3D, where a difference for each variable may cost too much.
	spatial     bool
	comparisons []comparison
}

// Check adds central differences to the gradients of the present design, and returns a [Failure]
// if a derivative is outside its band. The flows end where they began.
func Check(flows *evaluate.Evaluator, gradients map[string]result.Gradient) error {
	peaks, err := flows.PeakMach()
	if err != nil {
		return err
	}
	c := &checker{flows: flows, gradients: gradients, origin: slices.Clone(flows.X), size: smoothStep, spatial: flows.Points[0].Mesh.Dim == 3}
	if c.spatial || flows.Settings.LeastCp || slices.Max(peaks) > 0.95 || slices.ContainsFunc(flows.Points, func(p *evaluate.Point) bool { return model.Named(p.Model).Turbulent }) {
		c.size = shockedStep
	}
	if err := cmp.Or(c.addDifferences(), flows.SolveAt(c.origin, dispatch.Job{})); err != nil {
		return err
	}
	return judgeDerivatives(c.comparisons, flows.Log.Linef)
}

func (c *checker) addDifferences() error {
	err := c.flows.SolveAt(c.origin, dispatch.Job{Tolerance: flow.RoundOff})
	c.atOrigin = map[string]float64{}
	for output := range c.gradients {
		c.atOrigin[output] = c.flows.Weighted(output)
	}
	if err == nil && c.spatial {
		err = c.addDirectional()
	}
	if err == nil && (!c.spatial || len(c.origin) <= mostWingDifferences) {
		err = c.addEachVariable()
	}
	if err == nil {
		err = c.addMach()
	}
	if err == nil && c.gradients[c.checkedOutputs()[0]].Alpha != nil {
		err = c.addAlpha()
	}
	return err
}

func (c *checker) checkedOutputs() []string { return slices.Sorted(maps.Keys(c.gradients)) }

// compare records a derivative for judging, and gives it its difference.
func (c *checker) compare(output, by string, d *result.Derivative, difference slope) {
	d.Difference = &difference.value
	c.comparisons = append(c.comparisons, comparison{output, by, d.Adjoint, difference})
}

func (c *checker) addEachVariable() error {
	for i := range c.origin {
		c.flows.Log.Linef("central difference %d of %d", i+1, len(c.origin))
		direction := make([]float64, len(c.origin))
		direction[i] = 1
		slopes, err := c.along(direction)
		if err != nil {
			return err
		}
		for _, output := range c.checkedOutputs() {
			g := c.gradients[output]
			g.Difference = append(g.Difference, slopes[output].value)
			c.gradients[output] = g
			c.comparisons = append(c.comparisons, comparison{output, fmt.Sprint("variable ", i+1), g.Adjoint[i], slopes[output]})
		}
	}
	return nil
}

// addDirectional checks all of a gradient at once, along a typical step in each
// variable with the sign of its entry (Hicken & Zingg 2010, section IV.C).
func (c *checker) addDirectional() error {
	for _, output := range c.checkedOutputs() {
		c.flows.Log.Linef("directional derivative of %s", output)
		g, direction := c.gradients[output], make([]float64, len(c.origin))
		for i, v := range c.flows.Variables {
			direction[i] = math.Copysign(v.Step, g.Adjoint[i])
		}
		slopes, err := c.along(direction)
		if err != nil {
			return err
		}
		g.Directional = &result.Derivative{Adjoint: floats.Dot(g.Adjoint, direction)}
		c.gradients[output] = g
		c.compare(output, "all variables together", g.Directional, slopes[output])
	}
	return nil
}

func (c *checker) addMach() error {
	solve := func(step float64) error {
		_, err := c.flows.Do(func(p *evaluate.Point) dispatch.Job {
			return c.flows.AtDesign(p, dispatch.Job{Restore: true, Mach: p.Mach + step, Solve: true, Tolerance: flow.RoundOff})
		})
		return err
	}
	if err := c.flows.Place(c.origin); err != nil {
		return err
	}
	slowest := slices.MinFunc(c.flows.Points, func(p, q *evaluate.Point) int { return cmp.Compare(p.Mach, q.Mach) }).Mach
	slopes, err := c.difference(c.size*slowest, solve)
	if err := cmp.Or(err, solve(0)); err != nil {
		return err
	}
	for _, output := range c.checkedOutputs() {
		c.compare(output, "Mach", c.gradients[output].Mach, slopes[output])
	}
	return nil
}

func (c *checker) addAlpha() error {
	slopes, err := c.difference(c.size, func(step float64) error {
		return c.flows.SolveAt(c.origin, dispatch.Job{Alpha: step, Tolerance: flow.RoundOff})
	})
	if err != nil {
		return err
	}
	for _, output := range c.checkedOutputs() {
		c.compare(output, "alpha", c.gradients[output].Alpha, slopes[output].times(evaluate.Degree))
	}
	return nil
}

// along returns each output's derivative along a direction, by differences that
// move the shape by about the checker's size, in chords.
func (c *checker) along(direction []float64) (map[string]slope, error) {
	longest := 0.0
	for i, v := range c.flows.Variables {
		longest = max(longest, math.Abs(direction[i])*typicalStep/v.Step)
	}
	return c.difference(c.size/longest, func(step float64) error {
		x := floats.AddScaledTo(make([]float64, len(c.origin)), c.origin, step, direction)
		return c.flows.SolveAt(x, dispatch.Job{Tolerance: flow.RoundOff})
	})
}

// difference returns each output's central difference along the change that solve makes.
// Curvature or a kink can leave one too vague to show an error, and a shorter step is then tried too.
func (c *checker) difference(step float64, solve func(step float64) error) (map[string]slope, error) {
	slopes, err := c.differenceAt(step, solve)
	if err != nil || !slices.ContainsFunc(slices.Collect(maps.Values(slopes)), slope.needsShorterStep) {
		return slopes, err
	}
	shorter, err := c.differenceAt(step/stepRatio, solve)
	for output, other := range shorter {
		if other.uncertainty() < slopes[output].uncertainty() {
			slopes[output] = other
		}
	}
	return slopes, err
}

func (c *checker) differenceAt(step float64, solve func(step float64) error) (map[string]slope, error) {
	outputs := c.checkedOutputs()
	values := make([][len(stencil)]float64, len(outputs))
	for k, output := range outputs {
		values[k][0] = c.atOrigin[output]
	}
	for i := 1; i < len(stencil); i++ {
		if err := solve(stencil[i].offset * step); err != nil {
			return nil, err
		}
		for k, output := range outputs {
			values[k][i] = c.flows.Weighted(output)
		}
	}
	slopes := map[string]slope{}
	for k, output := range outputs {
		slopes[output] = centralDifference(values[k], step, c.noiseOf(output))
	}
	return slopes, nil
}

// noiseOf bounds the round-off of an output's weighted sum: that of the forces, and that of its formula.
func (c *checker) noiseOf(output string) (noise float64) {
	for _, p := range c.flows.Points {
		value, byForces := c.flows.Outputs[output].Linearize(p.Forces)
		size := max(1, floats.Norm(p.Forces[:], math.Inf(1)))
		noise += p.Weight * (floats.Norm(byForces[:], 1)*size*forceNoise/min(1, p.Mach*p.Mach) + formulaNoise*math.Abs(value))
	}
	return noise
}
