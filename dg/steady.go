package dg

import (
	"gonum.org/v1/gonum/floats"

	"camber/internal/knob"
	"camber/linalg"
	"camber/precond"
)

// Steady presents a discretization to Newton's method. It owns the Jacobian
// and its preconditioner.
type Steady struct {
	*Discretization
	jacobian *linalg.Matrix
	schwarz  *precond.Schwarz
	factored bool
}

// NewSteady returns the steady problem of a discretization. It is collective.
func NewSteady(d *Discretization, s precond.Settings) *Steady {
	s.Leading = d.count * int(knob.F("LEAD", 1)) //DBG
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
func (s *Steady) Linearize(state []float64, cfl float64, refactor bool) (matrix, preconditioner linalg.Transposable, err error) {
	s.Jacobian(s.jacobian, state)
	s.jacobian.Shift(s.inertia(cfl))
	if refactor || !s.factored {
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

// Limit returns the fraction of a step that keeps the state physical.
func (s *Steady) Limit(state, step []float64) float64 {
	fraction := 1.0
	if s.settings.Equations.Positive != nil {
		for e := range s.layout.Owned {
			allowed := s.allowedFraction(e, s.layout.Block(state, e), s.layout.Block(step, e))
			if kLocal > 0 {
				floats.Scale(allowed, s.layout.Block(step, e))
			}
			fraction = min(fraction, allowed)
		}
	}
	return s.layout.Comm.Min(fraction)
}
