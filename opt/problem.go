package opt

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"camber/opt/internal/qp"
)

// ErrEvaluation marks a failure that another point may avoid, such as a solve
// that did not converge or an inverted element.
var ErrEvaluation = errors.New("evaluation failed")

// Problem computes an objective and constraints, equalities first.
//
// An error that wraps [ErrEvaluation], or a result that is not finite, makes
// the optimizer try a shorter step. Any other error stops it. The methods must
// not keep their arguments.
type Problem interface {
	// Evaluate returns the objective at x and fills in the constraints.
	Evaluate(constraints, x []float64) (objective float64, err error)

	// Gradient fills in the gradients of the objective and of each constraint,
	// which arrive zeroed, at the point last evaluated. It is called only where
	// the optimizer means to move, so the last point at which it succeeded is
	// always the optimizer's current one. The last point evaluated may not be.
	Gradient(objective []float64, constraints [][]float64) error
}

// Space describes the variables of a problem and counts its constraints.
type Space struct {
	// Start is the first point. It is moved inside the bounds.
	Start []float64
	// Lower and Upper may be nil or hold infinities.
	Lower, Upper []float64
	// TypicalStep is a change in each variable that matters but is safe. It
	// scales the variables and limits the first step. Where it is nil or zero it
	// is the larger of 1 and |Start|, but at most the distance between the bounds.
	TypicalStep []float64
	// Stiffness, if not nil, is a guess at the Hessian, with each variable measured in its typical step. It is symmetric
	// and positive definite, with a diagonal of about 1. Only its shape is used, in place of the identity.
	Stiffness [][]float64

	Equalities, Inequalities int
}

// Settings say when to stop. Zero values are the defaults.
type Settings struct {
	// MaxIterations is 200 by default.
	MaxIterations int
	// ObjectiveTolerance is the improvement, in the objective's units, that is
	// not worth pursuing. By default any is. See [SmallImprovement].
	ObjectiveTolerance float64
	// OptimalityTolerance bounds the gradient of the Lagrangian, relative to the
	// largest gradient of the objective so far. It is 1e-8 by default. A point
	// that rounding keeps from getting any better also counts as optimal.
	OptimalityTolerance float64
	// FeasibilityTolerance bounds each constraint's violation, relative to its
	// change over a typical step. It is 1e-9 by default, and must be above the
	// noise in the constraints.
	FeasibilityTolerance float64
	// Rescued, if not nil, is told each time that a failed search or evaluation is
	// tried in another way. It gets the remedy's name and the failure.
	Rescued interface {
		Record(name string, cause error)
	}
}

// completed checks the space and returns a copy with the defaults filled in.
func (s Space) completed() (Space, error) {
	n := len(s.Start)
	if n == 0 {
		return s, errors.New("no variables: Start is empty")
	}
	if s.Equalities < 0 || s.Inequalities < 0 {
		return s, fmt.Errorf("negative count: %d equalities and %d inequalities", s.Equalities, s.Inequalities)
	}
	for _, field := range []struct {
		name   string
		values *[]float64
		unset  float64
	}{
		{"Start", &s.Start, 0}, {"Lower", &s.Lower, math.Inf(-1)},
		{"Upper", &s.Upper, math.Inf(1)}, {"TypicalStep", &s.TypicalStep, 0},
	} {
		switch len(*field.values) {
		case 0:
			*field.values = filled(n, field.unset)
		case n:
			*field.values = slices.Clone(*field.values)
		default:
			return s, fmt.Errorf("%s has %d entries for %d variables", field.name, len(*field.values), n)
		}
	}
	if s.Stiffness != nil {
		if len(s.Stiffness) != n || slices.ContainsFunc(s.Stiffness, func(row []float64) bool { return len(row) != n }) {
			return s, fmt.Errorf("the stiffness is not a square of %d variables", n)
		} else if _, ok := qp.Factorize(s.Stiffness); !ok {
			return s, errors.New("the stiffness is not positive definite")
		}
	}
	for j, start := range s.Start {
		lower, upper, step := s.Lower[j], s.Upper[j], s.TypicalStep[j]
		s.Start[j] = min(max(start, lower), upper)
		switch {
		case !finite(start):
			return s, fmt.Errorf("variable %d starts at %g", j, start)
		case lower > upper || !finite(s.Start[j]):
			return s, fmt.Errorf("variable %d has no value between its bounds %g and %g", j, lower, upper)
		case step < 0 || !finite(step):
			return s, fmt.Errorf("variable %d has typical step %g; it must be positive and finite", j, step)
		case step == 0:
			s.TypicalStep[j] = max(math.Abs(s.Start[j]), 1)
			if upper > lower {
				s.TypicalStep[j] = min(s.TypicalStep[j], upper-lower)
			}
		}
	}
	return s, nil
}

// completed checks the settings and fills in the defaults.
func (s Settings) completed() (Settings, error) {
	for _, field := range []struct {
		name  string
		value float64
	}{
		{"MaxIterations", float64(s.MaxIterations)}, {"ObjectiveTolerance", s.ObjectiveTolerance},
		{"OptimalityTolerance", s.OptimalityTolerance}, {"FeasibilityTolerance", s.FeasibilityTolerance},
	} {
		if field.value < 0 || !finite(field.value) {
			return s, fmt.Errorf("%s is %g; it must be finite and not negative", field.name, field.value)
		}
	}
	if s.MaxIterations == 0 {
		s.MaxIterations = 200
	}
	if s.OptimalityTolerance == 0 {
		s.OptimalityTolerance = 1e-8
	}
	if s.FeasibilityTolerance == 0 {
		s.FeasibilityTolerance = 1e-9
	}
	return s, nil
}

func finite(values ...float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
}

func filled(n int, value float64) []float64 { return slices.Repeat([]float64{value}, n) }

func zeroMatrix(rows, columns int) [][]float64 {
	matrix := make([][]float64, rows)
	for i := range matrix {
		matrix[i] = make([]float64, columns)
	}
	return matrix
}
