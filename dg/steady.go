package dg

import (
	"gonum.org/v1/gonum/floats"

	"camber/linalg"
	"camber/newtonkrylov"
	"camber/precond"
)

// Steady presents a discretization to Newton's method, as a
// newtonkrylov.System. It owns the Jacobian and its preconditioner.
type Steady struct {
	*Discretization
	jacobian *linalg.Matrix
	schwarz  *precond.Schwarz
	factored bool
}

// NewSteady returns the steady problem of a discretization. It is collective.
func NewSteady(d *Discretization, s precond.Settings) *Steady {
	jacobian := d.NewMatrix()
	return &Steady{Discretization: d, jacobian: jacobian, schwarz: precond.NewSchwarz(jacobian, s)}
}

// Reorder makes the next linearization suit its order of elimination to the flow.
func (s *Steady) Reorder() {
	s.schwarz.Reorder()
	s.factored = false
}

// Linearize returns the Jacobian plus the pseudo-time term, and its
// preconditioner. Both are valid until the next call.
func (s *Steady) Linearize(state []float64, cfl float64, effort newtonkrylov.Effort) (matrix, preconditioner linalg.Transposable, err error) {
	s.Jacobian(s.jacobian, state)
	s.jacobian.Shift(s.inertia(cfl))
	if effort == newtonkrylov.Strengthen {
		s.schwarz.Strengthen()
	}
	if effort != newtonkrylov.Reuse || !s.factored {
		err = s.schwarz.Factor()
		s.factored = err == nil
	}
	return s.jacobian, s.schwarz, err
}

// inertia is volume over local time step. With residuals divided by the
// perimeter and an orthonormal basis, that is one number for all unknowns.
func (s *Steady) inertia(cfl float64) float64 { return 0.5 * s.settings.Equations.WaveSpeed / cfl }

// AddInertia adds the pseudo-time term of a step to a residual.
func (s *Steady) AddInertia(residual, step []float64, cfl float64) {
	floats.AddScaled(residual, s.inertia(cfl), step)
}

// Limit shortens each element's part of a step so that its state stays
// physical, and returns the least fraction kept.
func (s *Steady) Limit(state, step []float64) float64 {
	least := 1.0
	for e := 0; e < s.layout.Owned && s.settings.Equations.Positive != nil; e++ {
		if fraction := s.allowedFraction(e, s.layout.Block(state, e), s.layout.Block(step, e)); fraction < 1 {
			floats.Scale(fraction, s.layout.Block(step, e))
			least = min(least, fraction)
		}
	}
	return s.layout.Comm.Min(least)
}
