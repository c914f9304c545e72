// Package krylov solves linear systems with one matrix and several right-hand sides, by a block form of
// flexible GCROT(m,k) (Hicken & Zingg 2010).
//
// A cycle builds one space for all systems. Each step takes a direction z from every system that is
// not yet solved, and makes its image A z orthonormal to the earlier images. So every system's residual
// is least over the directions of all. When the space is full, it is cut down to one new pair of direction and image for each system.
//
// Directions and images are stored in single precision. Every cycle starts from a true residual, so that costs no accuracy.
package krylov

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"camber/linalg"
	"camber/parallel"
)

// Space is the memory of a solver. Solvers that never run at the same time may share it.
type Space struct {
	directions, images basis
	// work holds vectors in double precision, three for each system.
	work [][]float64
	// user is the solver whose pairs the space holds.
	user *Solver
}

// NewSpace returns a space for vectors up to a local length. It takes memory only as it is used.
func NewSpace(length int) *Space {
	return &Space{directions: basis{longest: length}, images: basis{longest: length}}
}

func (s *Space) vector(i int) []float64 {
	for len(s.work) <= i {
		s.work = append(s.work, make([]float64, s.images.longest))
	}
	return s.work[i][:s.images.length]
}

// Scratch returns two vectors of the space's longest length, which the next solve overwrites.
func (s *Space) Scratch() (first, second []float64) {
	return s.vector(0)[:s.images.longest], s.vector(1)[:s.images.longest]
}

// Solver solves systems in a space. Its methods are collective.
type Solver struct {
	Space *Space
	comm  *parallel.Comm
	// A cycle ends at room pairs for each system. Of those, at most keep are left from earlier cycles.
	room, keep int

	// The space holds size pairs. The first kept are from earlier cycles, and the next to be replaced is oldest.
	size, kept, oldest int
	// triangle[j] holds the coefficients of A times direction j on the images. It is the identity for the pairs that were kept.
	triangle [][]float64
	// stale says that the kept images are of another matrix.
	stale bool

	systems       []system
	active        []*system
	dots, weights []float64
	// sources and results list the vectors of a step.
	sources, results [][]float64
}

// system is one right-hand side, during a solve.
type system struct {
	x, b, residual []float64
	// direction and image are those of the present step.
	direction, image []float64
	// scale is the norm of b, norm that of the residual, and goal what the present cycle is to reach.
	scale, norm, goal float64
	// projected is the norm when the residual was last made orthogonal to the images.
	projected float64
	// weights holds the parts of the residual that have been taken out along each image.
	weights []float64
	// continued says that the image holds the next step's source, and steps counts those of the present cycle.
	continued bool
	steps     int
}

// New returns GCROT(m,k) in a space. For several systems together, m and k count for each.
func New(comm *parallel.Comm, space *Space, m, k int) *Solver {
	return &Solver{Space: space, comm: comm, room: m + k, keep: k}
}

// Vectors of more than longVector values over all ranks are given less room, and those of more than veryLongVector on one rank less again.
// They are mostly those of wings, whose multigrid takes hardly more iterations for it. That saves memory, and shortens each step.
const longVector, veryLongVector = 6e5, 4e6

// NewFor returns a solver with a new space, and with as much room as suits vectors of a local length. It is collective.
func NewFor(comm *parallel.Comm, length int) *Solver {
	switch {
	case comm.Max(float64(length)) > veryLongVector:
		return New(comm, NewSpace(length), 12, 4)
	case comm.Sum(float64(length)) > longVector:
		return New(comm, NewSpace(length), 18, 6)
	}
	return New(comm, NewSpace(length), 40, 20)
}

// MatrixChanged says that the next solve has another matrix. The kept directions are then recycled at the cost of one product each.
func (s *Solver) MatrixChanged() { s.stale = true }

// Forget drops the kept pairs.
func (s *Solver) Forget() { s.size, s.kept, s.oldest = 0, 0, 0 }

// Goal says when a solve ends.
type Goal struct {
	// Tolerance is the residual norm wanted, over the right-hand side's.
	Tolerance float64
	// Gain, if positive, raises the tolerance to that share of the first residual.
	Gain float64
	// Iterations is the most steps that may be taken.
	Iterations int
	// Halt, if not nil, may end the solve between its cycles. It is collective.
	Halt func() bool
	// Rough starts from zero, and trusts the residual that the last cycle predicts. That is good to about 1e-6 of the one it started from.
	Rough bool
}

// Result reports on a solve.
type Result struct {
	Converged  bool
	Iterations int
	// Residual is the largest of the final residual norms over their right-hand sides'. It is NaN if an operator gave one.
	Residual float64
}

const (
	// A cycle seeks no more than cycleGain, which is what single precision allows.
	cycleGain = 1e-5
	// A cycle aims below the tolerance by this margin, so that the true residual meets it too.
	margin = 0.9
)

// Solve improves each x until matrix x = b.
func (s *Solver) Solve(xs, bs [][]float64, matrix, preconditioner linalg.Operator, goal Goal) (result Result) {
	s.start(xs, bs, matrix, goal.Rough)
	for before := math.Inf(1); ; {
		sum := s.measure(matrix, goal.Rough && result.Iterations == 0)
		result.Residual = s.worst()
		if math.IsInf(before, 1) {
			goal.Tolerance = max(goal.Tolerance, goal.Gain*result.Residual)
		}
		result.Converged = result.Residual <= goal.Tolerance
		if !(sum < before) { // round-off has spoilt the space
			s.Forget()
		}
		if result.Converged || !(sum < before) || result.Iterations >= goal.Iterations {
			return result
		}
		before = sum
		for i := range s.systems {
			y := &s.systems[i]
			y.goal = max(goal.Tolerance*y.scale, cycleGain*y.norm)
			if !goal.Rough && y.norm > y.goal {
				y.goal *= margin
			}
		}
		result.Iterations += s.cycle(matrix, preconditioner, goal.Iterations-result.Iterations)
		result.Residual = s.worst()
		if math.IsNaN(result.Residual) {
			s.Forget()
			return result
		}
		s.correct()
		if goal.Rough && (result.Residual <= goal.Tolerance || result.Iterations >= goal.Iterations) {
			result.Converged = result.Residual <= goal.Tolerance
			return result
		}
		if goal.Halt != nil && goal.Halt() {
			return result
		}
		if s.size+len(s.systems) > s.room*len(s.systems) {
			s.keepPairs()
		}
	}
}

func (s *Solver) start(xs, bs [][]float64, matrix linalg.Operator, fromZero bool) {
	s.Space.directions.length, s.Space.images.length = len(xs[0]), len(xs[0])
	s.systems = slices.Grow(s.systems[:0], len(xs))[:len(xs)]
	for i := range s.systems {
		y := &s.systems[i]
		*y = system{
			x: xs[i], b: bs[i], scale: linalg.Norm(s.comm, bs[i]), weights: y.weights,
			residual: s.Space.vector(3 * i), direction: s.Space.vector(3*i + 1), image: s.Space.vector(3*i + 2),
		}
		if fromZero || y.scale == 0 {
			clear(y.x)
		}
	}
	if s.Space.user != s || s.kept > s.keep*len(xs) {
		s.Forget()
	}
	s.Space.user = s
	if s.size+len(xs) > s.room*len(xs) || s.stale {
		s.size = s.kept
	}
	if s.stale {
		s.recycle(matrix)
	}
}

// measure finds the true residuals, and returns the sum of their relative norms.
func (s *Solver) measure(matrix linalg.Operator, zero bool) (sum float64) {
	for i := range s.systems {
		y := &s.systems[i]
		if zero || y.scale == 0 {
			copy(y.residual, y.b)
			y.norm = y.scale
		} else {
			matrix.Apply(y.residual, y.x)
			y.norm = linalg.Norm(s.comm, floats.AddScaledTo(y.residual, y.b, -1, y.residual))
		}
		sum += y.relative()
	}
	return sum
}

func (y *system) relative() float64 {
	if y.scale == 0 {
		return 0
	}
	return y.norm / y.scale
}

func (s *Solver) worst() (relative float64) {
	for i := range s.systems {
		relative = max(relative, s.systems[i].relative())
	}
	return relative
}
