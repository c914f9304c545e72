package design

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"camber/internal/casefile"
	"camber/internal/evaluate"
	"camber/internal/remedy"
	"camber/opt"
)

// conflictIn returns the failure of an optimizer that found no feasible point. It names the constraints that stand against each other.
func conflictIn(stopped opt.Result, constraints []constraint) error {
	var texts []string
	for _, i := range stopped.Conflict {
		if text := fmt.Sprintf("%q", constraints[i].text); !slices.Contains(texts, text) {
			texts = append(texts, text)
		}
	}
	cause := strings.Join(texts, " and ") + " cannot be met"
	if len(texts) > 1 {
		cause = strings.Join(texts, " and ") + " are in conflict"
	}
	if stopped.BoundsConflict {
		cause += ", within the bounds of the variables"
	}
	return remedy.Failf("the constraints are infeasible: %s", cause)
}

// Conflict returns the failure of an optimizer that has stopped as infeasible.
func (o *Optimizer) Conflict() error { return conflictIn(o.sqp.Result(), o.problem.constraints) }

// sizesAlone is an opt.Problem: the least change of the shape that meets the constraints on its sizes. It needs no mesh and no flow.
type sizesAlone struct {
	flows       *evaluate.Evaluator
	constraints []constraint
	space       opt.Space
	x           []float64
}

func (s *sizesAlone) Evaluate(constraints, x []float64) (float64, error) {
	if _, err := s.flows.Body.Move(nil, x); err != nil {
		return 0, errors.Join(err, opt.ErrEvaluation)
	}
	s.x = slices.Clone(x)
	values := newValues(s.flows)
	for i, c := range s.constraints {
		constraints[i] = c.sign() * (values.of(c) - c.bound)
	}
	return floats.Dot(s.steps(), s.steps()) / 2, nil
}

// steps returns the change of each variable, in its typical steps.
func (s *sizesAlone) steps() []float64 {
	change := floats.SubTo(make([]float64, len(s.x)), s.x, s.space.Start)
	floats.Div(change, s.space.TypicalStep)
	return change
}

func (s *sizesAlone) Gradient(objective []float64, constraints [][]float64) error {
	floats.DivTo(objective, s.steps(), s.space.TypicalStep)
	values := newValues(s.flows)
	for i, c := range s.constraints {
		values.measures(c)[c.part].Gradient(constraints[i])
		floats.Scale(c.sign(), constraints[i])
	}
	return nil
}

// checkSizes returns a remedy.Failure if no shape meets the constraints on its sizes, which would otherwise take many flow solves to show.
func checkSizes(flows *evaluate.Evaluator, table casefile.Design) error {
	whole, count := NewProblem(flows, nil, table), flows.ShapeVariables()
	s := &sizesAlone{flows: flows, constraints: slices.DeleteFunc(whole.constraints, func(c constraint) bool { return c.isOutput })}
	s.space = opt.Space{Start: whole.Space.Start[:count], Lower: whole.Space.Lower[:count], Upper: whole.Space.Upper[:count], TypicalStep: whole.Space.TypicalStep[:count]}
	values, isMet := newValues(flows), true
	for _, c := range s.constraints {
		margin := c.sign() * (values.of(c) - c.bound)
		if c.relation == casefile.Equal {
			s.space.Equalities, isMet = s.space.Equalities+1, isMet && margin == 0
		} else {
			s.space.Inequalities, isMet = s.space.Inequalities+1, isMet && margin >= 0
		}
	}
	if isMet || count == 0 {
		return nil
	}
	// Any other end proves nothing, and leaves the question to the optimization itself.
	stopped, _ := opt.Minimize(s, s.space, opt.Settings{ObjectiveTolerance: 0.01, FeasibilityTolerance: forceFeasibility})
	if _, err := flows.Body.Move(nil, s.space.Start); err != nil || stopped.Reason != opt.Infeasible {
		return err
	}
	return conflictIn(stopped, s.constraints)
}
