// Package adjoint solves adjoint equations by flexible GCROT(m,k), and
// estimates the errors of outputs with them.
//
// For an output J(u, x) of a state with residual R(u, x) = 0, the adjoint
// solves (dR/du)' psi = -(dJ/du)'. The total derivative by any x is then
// dJ/dx + psi' dR/dx, at a cost that does not grow with the number of x.
package adjoint

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"camber/internal/krylov"
	"camber/internal/remedy"
	"camber/linalg"
	"camber/newtonkrylov"
	"camber/parallel"
)

// mostTogether is the most adjoints in one block. Each takes a Krylov space's memory,
// so vectors of more than longestTogether values over all ranks go one at a time.
const mostTogether, longestTogether = 4, 2e6

// The iterations that each attempt at a solve may take. The preconditioner is strengthened between attempts.
// The first gets weakRate for each factor of ten that is asked for, and at least leastBudget.
const weakRate, leastBudget, secondBudget, lastBudget = 16, 40, 160, 600

// Solver solves the adjoints of one system. It recycles its Krylov space across outputs, and
// across nearby states unless it shares its work.
type Solver struct {
	// Halt, if not nil, is asked between cycles whether to give up. It is collective.
	Halt func() bool
	// Gain, if positive, also ends a solve once the residual of its guess has fallen by that factor.
	Gain float64
	// Remedy, if not nil, is told each time that a solve goes on with a stronger preconditioner, and why.
	Remedy func(name string, cause error)

	cfl   float64
	gcrot *krylov.Solver
	// together is the most adjoints that are solved in one block.
	together               int
	system                 newtonkrylov.System
	state                  []float64
	matrix, preconditioner linalg.Operator
}

// NewSolver returns a solver for a system whose vectors have a local length. It is collective.
func NewSolver(comm *parallel.Comm, system newtonkrylov.System, length int) *Solver {
	s := &Solver{gcrot: krylov.NewFor(comm, length), system: system, together: mostTogether}
	if comm.Sum(float64(length)) > longestTogether {
		s.together = 1
	}
	return s
}

// ShareWork makes the solver build its Krylov spaces in the memory of a Newton
// solver whose vectors are at least as long. The two must not run at the same time.
func (s *Solver) ShareWork(newton *newtonkrylov.Solver) { s.gcrot.Space = newton.Space() }

// Linearize prepares for solves at a state. They stay possible until the state
// changes, or the system is linearized elsewhere.
func (s *Solver) Linearize(state []float64) error {
	return s.LinearizeWith(state, math.Inf(1), newtonkrylov.Refactor)
}

// LinearizeWith is like Linearize, with the pseudo-time term of a CFL number, and a choice of effort.
func (s *Solver) LinearizeWith(state []float64, cfl float64, effort newtonkrylov.Effort) error {
	s.state, s.cfl = state, cfl
	s.gcrot.MatrixChanged()
	return s.linearize(effort)
}

func (s *Solver) linearize(effort newtonkrylov.Effort) error {
	matrix, preconditioner, err := s.system.Linearize(s.state, s.cfl, effort)
	if err != nil {
		return fmt.Errorf("adjoint: %w", err)
	}
	s.matrix, s.preconditioner = linalg.Transpose(matrix), linalg.Transpose(preconditioner)
	return nil
}

// Solve improves psi, which holds a guess, until the adjoint equation of the
// output with the given derivative holds to a relative tolerance. After an error psi is zero.
func (s *Solver) Solve(psi, outputByState []float64, tolerance float64) (iterations int, err error) {
	return s.SolveAll([][]float64{psi}, [][]float64{outputByState}, tolerance)
}

// SolveAll is like Solve for several outputs. They share one Krylov space, and so each takes fewer iterations.
// An iteration is counted once, however many outputs it serves.
func (s *Solver) SolveAll(psis, outputsByState [][]float64, tolerance float64) (iterations int, err error) {
	for block := range slices.Chunk(psis, s.together) {
		taken, err := s.solveBlock(block, outputsByState[:len(block)], tolerance)
		iterations, outputsByState = iterations+taken, outputsByState[len(block):]
		if err != nil {
			return iterations, err
		}
	}
	return iterations, nil
}

func negate(vectors [][]float64) {
	for _, v := range vectors {
		floats.Scale(-1, v)
	}
}

// solveBlock solves for the negated adjoints, whose right-hand sides are the outputs' derivatives as they are.
func (s *Solver) solveBlock(psis, outputsByState [][]float64, tolerance float64) (iterations int, err error) {
	negate(psis)
	defer negate(psis)
	attempt := func(budget int) error {
		result := s.gcrot.Solve(psis, outputsByState, s.matrix, s.preconditioner, krylov.Goal{Tolerance: tolerance, Gain: s.Gain, Iterations: budget, Halt: s.Halt})
		iterations += result.Iterations
		if result.Converged {
			return nil
		}
		stopped := fmt.Errorf("the adjoint solve stopped at a residual of %.1e after %d iterations", result.Residual, iterations)
		if s.Halt != nil && s.Halt() {
			return stopped
		}
		return remedy.Failure{Cause: stopped}
	}
	strengthened := func(budget int) remedy.Step {
		return remedy.Step{Name: remedy.StrongerAdjointPreconditioner, Try: func() error {
			if err := s.linearize(newtonkrylov.Strengthen); err != nil {
				return err
			}
			return attempt(budget)
		}}
	}
	firstBudget := int(min(max(leastBudget, -weakRate*math.Log10(tolerance)), lastBudget))
	err = remedy.Recorder(s.Remedy).Rescue(attempt(firstBudget), strengthened(secondBudget), strengthened(lastBudget))
	for i := 0; err != nil && i < len(psis); i++ {
		clear(psis[i])
	}
	return iterations, err
}
