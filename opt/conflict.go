package opt

import (
	"math"
	"slices"

	"camber/opt/internal/qp"
)

// conflict finds the constraints and bounds that have multipliers when only the violation is minimized, at an infeasible point.
// Those multipliers balance, and so show that no step nearby meets them all.
func (s *state) conflict() (constraints []int, ofBounds bool) {
	// Smaller multipliers only hold the step to a length.
	const leastShare = 1e-3
	if s.Reason != Infeasible {
		return nil, false
	}
	m := s.newModel(qp.Factor{}.Extend(filled(len(s.Point.X), 1)), 0)
	sizes := make([]float64, len(m.multipliers))
	for i, multiplier := range m.multipliers {
		sizes[i] = math.Abs(multiplier) * s.constraintSize(i)
	}
	least := leastShare * slices.Max(sizes)
	for i, size := range sizes {
		if size > least || s.violation(i, s.Point.Constraints[i]) > s.Settings.FeasibilityTolerance*s.constraintSize(i) {
			constraints = append(constraints, i)
		}
	}
	toLower, toUpper := s.stepTo(s.Space.Lower), s.stepTo(s.Space.Upper)
	for j, multiplier := range m.boundMultipliers {
		ofBounds = ofBounds || math.Abs(multiplier) > least && min(-toLower[j], toUpper[j]) < minRadius
	}
	return constraints, ofBounds
}
