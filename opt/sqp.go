package opt

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"camber/internal/remedy"
)

// SQP is an optimization in progress. It is not safe for concurrent use.
type SQP struct {
	problem Problem
	state   state
}

// Minimize steps until there is a reason to stop. After an error the result
// still holds the last point accepted.
func Minimize(problem Problem, space Space, settings Settings) (Result, error) {
	o, err := NewSQP(problem, space, settings)
	if err != nil {
		return Result{}, err
	}
	for {
		if reason, err := o.Step(); err != nil || reason != Running {
			return o.Result(), err
		}
	}
}

// NewSQP checks its arguments and returns an optimizer. It evaluates nothing.
func NewSQP(problem Problem, space Space, settings Settings) (*SQP, error) {
	if problem == nil {
		return nil, errors.New("opt: the problem is nil")
	}
	space, spaceErr := space.completed()
	settings, settingsErr := settings.completed()
	if err := errors.Join(spaceErr, settingsErr); err != nil {
		return nil, fmt.Errorf("opt: %w", err)
	}
	rows := space.Equalities + space.Inequalities
	return &SQP{problem, state{
		Space: space, Settings: settings, Radius: 1,
		Point:     point{X: space.Start, Objective: math.NaN()},
		Penalties: make([]float64, rows), ConstraintSizes: make([]float64, rows),
	}}, nil
}

// Result returns a copy of the current point and what is known about it.
func (o *SQP) Result() Result {
	s := &o.state
	conflict, ofBounds := s.conflict()
	return Result{
		Conflict: conflict, BoundsConflict: ofBounds,
		Reason: s.Reason, X: slices.Clone(s.Point.X), Objective: s.Point.Objective,
		Constraints: slices.Clone(s.Point.Constraints), Feasible: s.Fresh && s.feasible(),
		Multipliers: slices.Clone(s.Multipliers), BoundMultipliers: slices.Clone(s.BoundMultipliers),
		PredictedImprovement: s.Predicted, Optimality: s.optimality(),
		Iterations: s.Iterations, Evaluations: s.Evaluations, Gradients: s.Gradients, Failures: s.Failures,
	}
}

// SetObjectiveTolerance changes [Settings.ObjectiveTolerance] for the steps to
// come. Anything but a positive number turns that test off.
func (o *SQP) SetObjectiveTolerance(tolerance float64) {
	if !(tolerance > 0) {
		tolerance = 0
	}
	o.state.Settings.ObjectiveTolerance = tolerance
}

// Refresh evaluates the values and gradients at the current point anew. Call it
// whenever the discretization has changed, or before the first step to read the
// starting values. The Hessian is kept, and is only ever updated from two
// gradients on the same discretization.
//
// If the evaluation fails, Refresh tries again, and then retreats toward the
// point accepted before. With nowhere left to go, as at the start, it returns
// the failure, and the next step tries once more.
func (o *SQP) Refresh() error {
	s := &o.state
	// The radius shrank as the run neared the old discretization's optimum. The new optimum may be farther away.
	s.Fresh, s.Reason, s.Radius = false, Running, max(s.Radius, refreshedRadius)
	// A retreat is a fraction of the way back to the previous point. Zero repeats the evaluation.
	retreats, back := []float64{0, 0}, make([]float64, len(s.Point.X))
	if s.Previous != nil {
		retreats, back = []float64{0, 0.1, 0.5, 1}, s.stepTo(s.Previous)
	}
	err := o.restartAt(s.displaced(0, back))
	for _, retreat := range retreats {
		if !errors.Is(err, ErrEvaluation) {
			break
		}
		name := remedy.Retreat
		if retreat == 0 {
			name = remedy.RepeatedEvaluation
		}
		s.recordRemedy(name, err)
		err = o.restartAt(s.displaced(retreat, back))
	}
	if err != nil {
		return fmt.Errorf("opt: after %d iterations, at the current point: %w", s.Iterations, err)
	}
	return nil
}

// restartAt evaluates the values and gradients at x and, if that succeeds, makes x the current point.
func (o *SQP) restartAt(x []float64) error {
	s := &o.state
	p, err := o.evaluate(x)
	if err != nil {
		return err
	}
	if err := o.differentiate(&p); err != nil {
		return err
	}
	s.moveTo(p)
	if s.Hessian.Matrix == nil {
		// Without constraints, this Hessian makes the first step a typical one.
		s.Hessian = s.Space.guessedHessian(s.ObjectiveScale, nil)
		s.StartingProjectedGradient, s.KnowsStart = s.ProjectedGradient, true
	}
	s.currentModel()
	return nil
}

func (s *state) recordRemedy(name string, cause error) {
	remedy.To(s.Settings.Rescued).Record(name, cause)
}

// Step takes one iteration and returns [Running] or a reason to stop. It may be
// called again after a stop or an error, and then tries another iteration,
// unless the point is optimal.
func (o *SQP) Step() (Reason, error) {
	s := &o.state
	if !s.Fresh {
		if err := o.Refresh(); err != nil {
			return Running, err
		}
	}
	reason, err := o.iterate()
	if err != nil {
		s.Reason = Running
		s.currentModel()
		return Running, fmt.Errorf("opt: after %d iterations: %w", s.Iterations, err)
	}
	s.Reason = reason
	return reason, nil
}

// MakeFeasible moves toward the nearest point that meets the constraints,
// whatever that does to the objective. A move counts as an iteration.
// [Result.Feasible] says whether it got there.
func (o *SQP) MakeFeasible() error {
	s := &o.state
	if !s.Fresh {
		if err := o.Refresh(); err != nil {
			return err
		}
	}
	start := s.Point.X
	err := o.project()
	if !slices.Equal(s.Point.X, start) {
		s.Iterations++
		s.currentModel()
	}
	if err != nil {
		return fmt.Errorf("opt: after %d iterations: %w", s.Iterations, err)
	}
	return nil
}

// currentModel solves the quadratic program and records its estimates.
func (s *state) currentModel() *model {
	m := s.newModel(s.Hessian.factor(), 1)
	// Near a solution, an ill-conditioned Hessian can spoil multipliers that
	// least squares gets right.
	if !m.elastic && floats.Norm(m.direction, 2) < minRadius && s.feasible() {
		plain := scaledIdentity(len(m.direction), s.ObjectiveScale)
		if fit := s.newModel(plain.factor(), 1); !fit.elastic && s.optimalityError(fit) < 0.1*s.optimalityError(m) {
			m.multipliers, m.boundMultipliers = fit.multipliers, fit.boundMultipliers
		}
	}
	s.Multipliers, s.Predicted = m.multipliers, s.predictedImprovement(m)
	s.BoundMultipliers = floats.DivTo(make([]float64, len(m.direction)), m.boundMultipliers, s.Space.TypicalStep)
	return m
}
