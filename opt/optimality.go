package opt

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"camber/opt/internal/qp"
)

// When a step is cut to a quarter, a Taylor remainder due to curvature falls to a
// sixteenth. One due to a wrong gradient or a kink falls only to a quarter.
// smoothRemainder lies between the two.
const quarter, smoothRemainder = 0.25, 0.125

// steepestDescent minimizes g'd + curvature |d|²/2 over the steps d that stay
// inside the bounds and, to first order, add to no constraint's violation. It
// makes no use of the BFGS matrix. The multipliers are in the caller's units.
func (s *state) steepestDescent(curvature float64) (step, multipliers []float64, ok bool) {
	n, rows := len(s.Point.X), len(s.Point.Constraints)
	program := qp.Problem{
		Hessian: qp.Factor{}.Extend(filled(n, curvature)), Gradient: s.Point.Gradient,
		Rows: zeroMatrix(rows, n), Offsets: make([]float64, rows), Equalities: s.Space.Equalities,
		Lower: s.stepTo(s.Space.Lower), Upper: s.stepTo(s.Space.Upper),
		Tolerance: s.Settings.FeasibilityTolerance,
	}
	for i, row := range s.Point.Jacobian {
		floats.ScaleTo(program.Rows[i], 1/s.constraintSize(i), row)
		if i >= s.Space.Equalities {
			program.Offsets[i] = max(s.Point.Constraints[i], 0) / s.constraintSize(i)
		}
	}
	solution, ok := program.Solve()
	for i := range solution.Multipliers {
		solution.Multipliers[i] /= s.constraintSize(i)
	}
	return solution.X, solution.Multipliers, ok
}

// projectedGradient is the first-order measure of optimality: the length of the
// part of the gradient that the constraints and bounds leave free to follow, in
// objective units per typical step. It is zero just at a Karush-Kuhn-Tucker point.
func (s *state) projectedGradient() float64 {
	length := floats.Norm(s.Point.Gradient, 2)
	if length == 0 {
		return 0
	}
	step, _, ok := s.steepestDescent(length)
	if !ok {
		return length
	}
	return length * floats.Norm(step, 2)
}

// optimality returns [Result.Optimality].
func (s *state) optimality() float64 {
	switch {
	case !s.KnowsStart:
		return math.NaN()
	case s.ProjectedGradient == 0:
		return 0
	}
	return s.ProjectedGradient / s.StartingProjectedGradient
}

// confirm checks a stop for SmallImprovement at a feasible point. That stop rests on
// the BFGS matrix and on short last steps, but steps are also short when the matrix is
// too stiff or the radius has collapsed. So confirm measures the curvature along the
// steepest descent with one trial, and computes the largest gain along that line.
//
// It returns SmallImprovement if that gain is negligible too. Otherwise it resets the
// Hessian to the measured curvature and returns Running. After a failed line search the
// gradient may be wrong as well, so a second, shorter trial checks the gradient.
func (o *SQP) confirm(searchFailed bool) (Reason, error) {
	s := &o.state
	slope, tolerance := s.ProjectedGradient, s.Settings.ObjectiveTolerance
	if s.negligible(slope) {
		return SmallImprovement, nil
	}
	// Size the trial for a linear gain of twice the tolerance, which is well above any
	// noise, but make it no longer than a typical step.
	step, multipliers, ok := s.steepestDescent(max(slope*slope/(2*tolerance), slope))
	if !ok {
		return NoProgress, nil
	}
	if s.negligible(-floats.Dot(s.Point.Gradient, step)) { // a constraint ends the descent first
		return SmallImprovement, nil
	}
	remainder, err := o.remainderOver(step, multipliers)
	for failures := 1; errors.Is(err, ErrEvaluation) && failures < maxFailures; failures++ {
		floats.Scale(failureCut, step)
		remainder, err = o.remainderOver(step, multipliers)
	}
	if err != nil {
		return unconfirmed(err)
	}

	// The parabola -linearGain t + remainder t² falls by linearGain² / (4 remainder).
	linearGain, length := -floats.Dot(s.Point.Gradient, step), floats.Norm(step, 2)
	if linearGain*linearGain >= 4*remainder*tolerance {
		// Without curvature to go by, the next step is a typical one, as at the start.
		s.Hessian = s.Space.guessedHessian(max(2*remainder/(length*length), slope), step)
		s.Radius, s.Achieved = max(s.Radius, length), nil
		return Running, nil
	}
	if !searchFailed {
		return SmallImprovement, nil
	}
	floats.Scale(quarter, step)
	nearRemainder, err := o.remainderOver(step, multipliers)
	if err != nil || math.Abs(nearRemainder) > smoothRemainder*remainder {
		return unconfirmed(err)
	}
	return SmallImprovement, nil
}

// unconfirmed ends a run with NoProgress when confirm's trials fail or contradict the gradient.
func unconfirmed(err error) (Reason, error) {
	if errors.Is(err, ErrEvaluation) {
		err = nil
	}
	return NoProgress, err
}

// remainderOver evaluates the problem after a step, and returns the lagrangianRemainder there.
func (o *SQP) remainderOver(step, multipliers []float64) (float64, error) {
	s := &o.state
	trial, err := o.evaluate(s.displaced(1, step))
	if err != nil {
		return 0, err
	}
	return s.lagrangianRemainder(trial, multipliers), nil
}

// lagrangianRemainder is the Lagrangian at a trial point minus its linear prediction. A step with a
// perfect second-order correction would fall short of its linear gain by this much.
func (s *state) lagrangianRemainder(trial point, multipliers []float64) float64 {
	linear := floats.Dot(s.Point.Gradient, s.stepTo(trial.X))
	return trial.Objective - s.Point.Objective - linear - floats.Dot(multipliers, s.constraintRemainders(trial, 1))
}
