// Package adjoint solves adjoint equations by flexible GCROT(m,k).
//
// For an output J(u, x) of a state with residual R(u, x) = 0, the adjoint
// solves (dR/du)' psi = -(dJ/du)'. The total derivative by any x is then
// dJ/dx + psi' dR/dx, at a cost that does not grow with the number of x.
package adjoint

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"camber/linalg"
	"camber/newtonkrylov"
	"camber/parallel"
)

const (
	innerSteps    = 20
	keptVectors   = 20
	maxIterations = 3000
)

// Solver solves the adjoints of one system. It recycles its Krylov space
// across outputs and across nearby states.
type Solver struct {
	gcrot                  *GCROT
	matrix, preconditioner linalg.Operator
	rhs                    []float64
}

// NewSolver returns a solver for vectors of a local length.
func NewSolver(comm *parallel.Comm, length int) *Solver {
	return &Solver{gcrot: NewGCROT(comm, length, innerSteps, keptVectors), rhs: make([]float64, length)}
}

// Linearize prepares for solves at a state. They stay possible until the
// system is linearized elsewhere.
func (s *Solver) Linearize(system newtonkrylov.System, state []float64) error {
	matrix, preconditioner, err := system.Linearize(state, math.Inf(1), true)
	if err != nil {
		return fmt.Errorf("adjoint: %w", err)
	}
	s.matrix, s.preconditioner = linalg.Transpose(matrix), linalg.Transpose(preconditioner)
	s.gcrot.MatrixChanged()
	return nil
}

// Solve improves psi, which holds a guess, until the adjoint equation of the
// output with the given derivative holds to a relative tolerance.
func (s *Solver) Solve(psi, outputByState []float64, tolerance float64) (iterations int, err error) {
	floats.ScaleTo(s.rhs, -1, outputByState)
	result := s.gcrot.Solve(psi, s.matrix, s.preconditioner, s.rhs, newtonkrylov.Goal{Tolerance: tolerance, Iterations: maxIterations})
	if !result.Converged {
		clear(psi)
		return result.Iterations, fmt.Errorf("the adjoint solve stopped at a residual of %.1e after %d iterations", result.Residual, result.Iterations)
	}
	return result.Iterations, nil
}
