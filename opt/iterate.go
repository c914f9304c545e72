package opt

import (
	"errors"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"camber/internal/remedy"
	"camber/opt/internal/qp"
)

// The failures of a line search that call for a remedy.
var (
	errNoDecrease = errors.New("the line search found no better point")
	errBlocked    = errors.New("evaluations fail along the search direction")
)

const (
	// improvementWindow is the number of iterations whose improvements are summed for [SmallImprovement].
	improvementWindow = 3
	// maxIdle is the number of iterations in a row, each with almost no gain, that ends a run.
	maxIdle = 8
	// maxDetours is the number of directions tried around a region where evaluations fail.
	maxDetours = 4
	// maxProjections bounds the Newton steps that restore feasibility.
	maxProjections = 10
	// shortStep is the longest step, in typical steps, over which a change in the gradient measures the local curvature.
	shortStep = 0.1
)

// iterate takes one iteration from an evaluated point.
func (o *SQP) iterate() (Reason, error) {
	s := &o.state
	m := s.currentModel()
	if s.optimal(m) {
		return Optimal, nil
	}
	reason, err := o.advance(m)
	if err != nil || reason == Optimal {
		return reason, err
	}
	m = s.currentModel()
	searchFailed := reason != Running
	switch {
	case searchFailed:
	case s.optimal(m):
		return Optimal, nil
	case len(s.Achieved) == improvementWindow && s.negligible(floats.Sum(s.Achieved)) && s.negligible(s.Predicted):
		reason = SmallImprovement
	case s.Idle >= maxIdle && s.stalledAtOptimum(m, s.LocalCurvature):
		return Optimal, nil
	case s.Idle >= maxIdle:
		reason = NoProgress
	case s.Iterations >= s.Settings.MaxIterations:
		reason = IterationLimit
	default:
		return Running, nil
	}
	if !s.feasible() {
		reason, err = o.stopFeasibly(reason)
	}
	if err != nil || reason != SmallImprovement {
		return reason, err
	}
	reason, err = o.confirm(searchFailed)
	if err != nil || reason != Running {
		return reason, err
	}
	s.currentModel()
	return s.cancelStop(), nil
}

func (s *state) negligible(improvement float64) bool {
	return improvement < s.Settings.ObjectiveTolerance
}

// optimal tests the KKT conditions.
func (s *state) optimal(m *model) bool {
	if m.elastic || !s.feasible() {
		return false
	}
	tolerance, residual := s.Settings.OptimalityTolerance, s.optimalityError(m)
	if gradient := floats.Norm(s.Point.Gradient, 2); gradient == 0 || residual <= tolerance*gradient {
		return true
	}
	// A start on a steep slope makes every later gradient look small, so both
	// the model and the curvature nearby must also say that little way is left.
	near := math.Pow(tolerance, 2.0/3)
	return residual <= min(tolerance*s.ObjectiveScale, near*s.LocalCurvature) && floats.Norm(m.direction, 2) <= near
}

// stalledAtOptimum reports whether a run that cannot move is at the optimum. At the
// measured curvature, either the distance left is within tolerance or the gain left is
// below rounding. A run that starts at the optimum needs this test, since it never
// sees a larger gradient to compare with.
func (s *state) stalledAtOptimum(m *model, curvature float64) bool {
	residual := s.optimalityError(m)
	return !m.elastic && s.feasible() &&
		(residual <= s.Settings.OptimalityTolerance*curvature || residual*residual <= 2*curvature*s.meritRounding(m))
}

// advance moves to a better point and returns Running, or else returns a reason to stop.
// If that is SmallImprovement, the caller must still check it with [SQP.confirm].
func (o *SQP) advance(m *model) (Reason, error) {
	s := &o.state
	out, err := o.lineSearch(m)
	switch {
	case err != nil:
		return Running, err
	case out.accepted:
		s.accept(m, out)
		return Running, nil
	case out.failures == 0 && s.negligible(s.Predicted):
		return SmallImprovement, nil
	}

	// Search again with a diagonal Hessian. The BFGS matrix is dropped only if that search succeeds.
	n := len(s.Point.X)
	curvature := min(s.Hessian.Curvature, s.optimalityError(m)/(2*minRadius)) // keeps the step long enough to show above noise
	if s.Hessian.Updates > 0 || curvature < s.Hessian.Curvature {
		s.recordRemedy(remedy.DiagonalHessian, errNoDecrease)
		reset := scaledIdentity(n, curvature)
		m = s.newModel(reset.factor(), 1)
		out, err = o.lineSearch(m)
		if err != nil {
			return Running, err
		}
		if out.accepted {
			s.Hessian = reset
			s.accept(m, out)
			return Running, nil
		}
	}

	if s.stalledAtOptimum(m, out.curvature) {
		return Optimal, nil
	}

	if out.failures > 0 {
		return o.detour(m.direction, curvature)
	}
	return NoProgress, nil
}

// detour looks for a way around a region where evaluations fail, along descent
// directions nearly at right angles to the blocked one.
func (o *SQP) detour(blocked []float64, curvature float64) (Reason, error) {
	const forward, softness = 0.15, 1e-3
	s := &o.state
	n := len(blocked)
	floats.Scale(1/floats.Norm(blocked, 2), blocked)
	random := rand.New(rand.NewPCG(uint64(s.Evaluations), 0))
	sideways, radius := make([]float64, n), s.Radius
	for attempt := range maxDetours {
		s.recordRemedy(remedy.Detour, errBlocked)
		// Each random direction is tried both ways.
		floats.Scale(-1, sideways)
		if attempt%2 == 0 {
			for j := range sideways {
				sideways[j] = random.NormFloat64()
			}
			floats.AddScaled(sideways, -floats.Dot(sideways, blocked), blocked)
		}
		direction := floats.AddScaledTo(make([]float64, n), sideways, forward*floats.Norm(sideways, 2), blocked)
		// The detour is imposed through a Hessian that is soft only in its direction, so
		// that the quadratic program still enforces the constraints.
		h := scaledIdentity(n, forward*curvature/softness)
		for i, row := range h.Matrix {
			floats.AddScaled(row, -(1-softness)*h.Curvature*direction[i]/floats.Dot(direction, direction), direction)
		}
		s.Radius = max(radius, 1)
		m := s.newModel(h.factor(), 1)
		out, err := o.lineSearch(m)
		s.Radius = radius
		if err != nil {
			return Running, err
		}
		if out.accepted {
			s.accept(m, out)
			return Running, nil
		}
	}
	return NoProgress, nil
}

// accept completes an iteration at the point that a search found.
func (s *state) accept(m *model, out searchResult) {
	idle := out.gain <= s.meritRounding(m)
	s.LocalCurvature = 0
	if m.elastic {
		// The multipliers of the elastic program are only its penalty prices, so the Hessian is not updated.
		penalty := s.merit(m, s.Point) - s.Point.Objective
		idle = idle || out.gain < 1e-3*penalty && out.radius <= s.Radius
	} else {
		change := out.point.lagrangianGradient(m.multipliers)
		floats.Sub(change, s.Point.lagrangianGradient(m.multipliers))
		step := s.stepTo(out.point.X)
		if length := floats.Norm(step, 2); length <= shortStep {
			s.LocalCurvature = floats.Norm(change, 2) / length
		}
		if floats.Norm(step, 2) > s.resolution() {
			s.Hessian.update(step, change, s.Space)
		}
		s.Penalties = m.penalties
	}
	s.Idle++
	if !idle {
		s.Idle = 0
	}
	s.Achieved = append(s.Achieved, max(out.gain, math.Abs(out.point.Objective-s.Point.Objective)))
	s.Achieved = s.Achieved[max(len(s.Achieved)-improvementWindow, 0):]
	s.Radius = out.radius
	s.Iterations++
	s.moveTo(out.point)
}

// stopFeasibly projects an infeasible point onto the constraints before a stop. It returns
// the reason to stop that holds at the projected point, which may be Running.
func (o *SQP) stopFeasibly(reason Reason) (Reason, error) {
	s := &o.state
	start := s.Point
	if err := o.project(); err != nil {
		return Running, err
	}
	m, before := s.currentModel(), s.totalViolation(start)
	switch {
	case s.optimal(m):
		return Optimal, nil
	case reason == SmallImprovement && s.feasible() && s.negligible(s.Predicted):
		return SmallImprovement, nil
	case reason != IterationLimit && !s.feasible() && s.totalViolation(s.Point) > before/2:
		return Infeasible, nil
	case reason == NoProgress && s.feasible() && before < 1e3*s.Settings.FeasibilityTolerance:
		return NoProgress, nil
	}
	return s.cancelStop(), nil
}

// cancelStop cancels a stop, after a projection or a trial step has shown that more can be gained.
// It counts an iteration, so that the iteration limit still bounds the work.
func (s *state) cancelStop() Reason {
	if s.Iterations >= s.Settings.MaxIterations {
		return IterationLimit
	}
	s.Idle = 0
	s.Iterations++
	return Running
}

// project takes least-norm Newton steps on the constraints alone.
func (o *SQP) project() error {
	s := &o.state
	identity := qp.Factor{}.Extend(filled(len(s.Point.X), 1))
	for i := 0; i < maxProjections && !s.feasible(); i++ {
		out, err := o.lineSearch(s.newModel(identity, 0))
		if err != nil || !out.accepted {
			return err
		}
		s.Radius = out.radius
		s.moveTo(out.point)
	}
	return nil
}

// totalViolation sums the violations at p, each divided by its constraintSize.
func (s *state) totalViolation(p point) (sum float64) {
	for i, c := range p.Constraints {
		sum += s.violation(i, c) / s.constraintSize(i)
	}
	return sum
}
