package study

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"camber/internal/casefile"
	"camber/internal/crew"
	"camber/internal/flow"
	"camber/opt"
	"camber/shape"
)

const (
	// designTolerance and designAdjoint converge flows and adjoints far enough for the optimizer.
	designTolerance = 1e-8
	designAdjoint   = 1e-6

	// warmIterations is how many Newton steps a warm start gets, before a
	// shorter design step or another mesh is the quicker way.
	warmIterations = 40

	// No station may get thinner than guardFraction of its starting thickness,
	// which keeps the surfaces from crossing.
	guardFraction = 0.1
)

var guardStations = []float64{0.005, 0.02, 0.06, 0.15, 0.3, 0.45, 0.6, 0.7, 0.8, 0.87, 0.93, 0.97, 0.99}

// constraint holds a measure of the shape, or a coefficient at one point, to a bound.
type constraint struct {
	text     string
	relation casefile.Relation
	bound    float64
	guard    bool

	measure func(shape.Airfoil) shape.Quantity // nil for a coefficient
	point   *point
	weights flow.Forces
}

// sign makes the constraint read sign * (value - bound) >= 0.
func (c constraint) sign() float64 {
	if c.relation == casefile.AtMost {
		return -1
	}
	return 1
}

func (c constraint) value(a shape.Airfoil) float64 {
	if c.measure != nil {
		return c.measure(a).Value
	}
	return c.point.forces.Dot(c.weights)
}

// problem presents the study to the optimizer, as a minimization.
type problem struct {
	*study
	sign        float64 // of the objective
	tolerance   float64 // of the flow solves
	constraints []constraint
	space       opt.Space
}

// newProblem takes the present shape and flows as the start.
func newProblem(s *study) *problem {
	pr := &problem{study: s, sign: 1, tolerance: designTolerance}
	if s.Case.Design.Maximize {
		pr.sign = -1
	}
	measures := map[string]func(shape.Airfoil) shape.Quantity{casefile.Area: shape.Area, casefile.Thickness: shape.Thickness}
	for _, given := range s.Case.Design.Constraints {
		for i, p := range s.points {
			c := constraint{text: given.Text, relation: given.Relation, measure: measures[given.Quantity], point: p, weights: forceWeights[given.Quantity]}
			if c.measure == nil && len(s.points) > 1 {
				c.text += fmt.Sprintf(" (point %d)", i+1)
			}
			if c.bound = given.Bound(c.value(s.airfoil)); c.measure == nil || i == 0 {
				pr.constraints = append(pr.constraints, c)
			}
		}
	}
	for _, station := range guardStations {
		c := constraint{
			text: fmt.Sprintf("thickness at x = %g >= %g%%", station, 100*guardFraction), relation: casefile.AtLeast, guard: true,
			measure: func(a shape.Airfoil) shape.Quantity { return shape.ThicknessAt(a, station) },
		}
		c.bound = guardFraction * c.value(s.airfoil)
		pr.constraints = append(pr.constraints, c)
	}
	isEquality := func(c constraint) bool { return c.relation == casefile.Equal }
	inequalities := slices.DeleteFunc(slices.Clone(pr.constraints), isEquality)
	equalities := slices.DeleteFunc(pr.constraints, func(c constraint) bool { return !isEquality(c) })
	pr.constraints = append(equalities, inequalities...)

	pr.space = opt.Space{Start: slices.Clone(s.x), Equalities: len(equalities), Inequalities: len(inequalities)}
	for _, v := range s.design.Variables() {
		pr.space.Lower, pr.space.Upper = append(pr.space.Lower, v.Lower), append(pr.space.Upper, v.Upper)
		pr.space.TypicalStep = append(pr.space.TypicalStep, v.Step)
	}
	return pr
}

// recoverable tells the optimizer that a shortfall only calls for a shorter step.
func (pr *problem) recoverable(err error) error {
	if errors.As(err, new(shortfall)) {
		pr.logf("  shortening the step: %v", err)
		return shortfall{fmt.Errorf("%w: %v", opt.ErrEvaluation, err)}
	}
	return err
}

func (pr *problem) Evaluate(constraints, x []float64) (float64, error) {
	if _, err := pr.moveTo(x, crew.Job{Solve: true, Tolerance: pr.tolerance, Iterations: warmIterations}); err != nil {
		return 0, pr.recoverable(err)
	}
	for i, c := range pr.constraints {
		constraints[i] = c.sign() * (c.value(pr.airfoil) - c.bound)
	}
	return pr.sign * pr.weighted(pr.Case.Design.Objective), nil
}

func (pr *problem) Gradient(objective []float64, constraints [][]float64) error {
	// A constraint on a coefficient is repeated at every point, so all points need the same adjoints.
	combinations := []flow.Forces{forceWeights[pr.Case.Design.Objective]}
	for _, c := range pr.constraints {
		if c.measure == nil && !slices.Contains(combinations, c.weights) {
			combinations = append(combinations, c.weights)
		}
	}
	replies, err := pr.all(crew.Job{Gradients: combinations, AdjointTolerance: designAdjoint, Save: true})
	if err != nil {
		return pr.recoverable(err)
	}
	for i, p := range pr.points {
		err = errors.Join(err, pr.addDesignGradient(objective, pr.sign*p.Weight, p, replies[i].Gradients[0].Nodes))
	}
	for i, c := range pr.constraints {
		if c.measure != nil {
			c.measure(pr.airfoil).Gradient(constraints[i], pr.design, pr.x)
			floats.Scale(c.sign(), constraints[i])
			continue
		}
		byNodes := replies[slices.Index(pr.points, c.point)].Gradients[slices.Index(combinations, c.weights)].Nodes
		err = errors.Join(err, pr.addDesignGradient(constraints[i], c.sign(), c.point, byNodes))
	}
	return err
}

// lagrangian returns a point's part of the Lagrangian, whose error is that of
// the optimum (Chen & Fidkowski 2019, equation 26).
func (pr *problem) lagrangian(p *point, multipliers []float64) flow.Forces {
	sum := flow.Forces{}.Plus(p.Weight, forceWeights[pr.Case.Design.Objective])
	for i, multiplier := range multipliers {
		if c := pr.constraints[i]; c.measure == nil && c.point == p {
			sum = sum.Plus(-pr.sign*c.sign()*multiplier, c.weights)
		}
	}
	return sum
}

// violation returns that of the most violated constraint.
func (pr *problem) violation(values []float64) (worst float64) {
	for i, value := range values {
		if i < pr.space.Equalities {
			value = -math.Abs(value)
		}
		worst = max(worst, -value)
	}
	return worst
}
