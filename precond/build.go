package precond

import (
	"camber/linalg"
)

// Problem is what a discretization offers to build a preconditioner from. The operator follows the Jacobian from one
// linearization to the next, pseudo-time term included. Rows and couplings are assembled before each call of the preconditioner's Factor.
type Problem struct {
	// Layout describes the vectors. A block holds Count values for each function of a hierarchical basis.
	Layout *linalg.Layout
	Count  int
	// Degree is the highest polynomial degree on any rank.
	Degree int
	// Operator applies the Jacobian and its transpose.
	Operator linalg.Transposable
	// Rows asks for the Jacobian restricted to the basis functions up to a degree. Without neighbours a row holds only
	// its diagonal block. Each assembly hands every row to take, in no set order, with the blocks as in [linalg.Rows].
	// Take may change the values, but not keep them.
	Rows func(degree int, neighbours bool, take func(row int, values []float32)) Pattern
	// Couplings, if not nil, returns the off-diagonal blocks of the full degree in a form that takes far less memory than their rows.
	Couplings func() Couplings
	// Coordinates returns the place in space as a function on an owned block: its coefficients of the functions up to degree 1.
	Coordinates func(row int) [][3]float64
	// Weights holds the factor that makes each owned row conservative, so that rows can be summed.
	Weights []float64
	// Ancestors, if not nil, gives each local block's cell on ever coarser meshes.
	Ancestors [][]int32
}

// Pattern says which blocks the owned rows of a matrix have, as [linalg.Rows] does.
type Pattern interface {
	Layout() *linalg.Layout
	Columns(row int) []int32
}

// Builder makes the preconditioner of a problem. [Settings] is the standard one.
type Builder interface {
	// Build is collective. It reads no values of the Jacobian.
	Build(Problem) Preconditioner
}

// coarseDegree is the degree of a p-multigrid's coarse level.
const coarseDegree = 1

// mostStrengthened is the number of values, over all ranks, beyond which more fill at the coarse degree would take over 4 GB.
// On a mesh that large it saves few iterations, and doubles their cost.
const mostStrengthened = 150e6

// Build returns the preconditioner that the settings ask for. Finite volumes
// on nested meshes get geometric multigrid, whatever the settings. It is collective.
func (s Settings) Build(p Problem) Preconditioner {
	if p.Degree == 0 && p.Ancestors != nil {
		return NewNested(p.Operator, store(p, 0, false), p.Weights, p.Ancestors)
	}
	var inner Preconditioner
	switch {
	case s.Multigrid && s.Complete == Always && p.Degree > coarseDegree:
		inner = s.buildOnCompleteFactors(p)
	case (s.Multigrid || s.Agglomerates) && s.Complete != Always:
		inner = s.buildMultigrid(p)
	default:
		inner = New(store(p, p.Degree, false), s)
	}
	if s.Aggregates {
		return NewTwoLevel(inner, p.Operator, p.Layout, store(p, 0, false), p.Count, p.Weights)
	}
	return inner
}

// buildOnCompleteFactors returns p-multigrid whose coarse level is solved exactly. If that proves weak, the whole matrix is.
func (s Settings) buildOnCompleteFactors(p Problem) Preconditioner {
	fine, coarse, smoothing := store(p, p.Degree, false), store(p, coarseDegree, false), Settings{Half: s.Half}
	smoother := newSmoother(fine, nil, smoothing)
	smoother.orderedLike = newSubdomain(coarse, false)
	s.Half = false
	return &escalating{newDegreeCycle(p.Operator, smoother, newWith(coarse, s, roughSolve), p.Layout, coarse.Layout()), fine}
}

// buildMultigrid returns p-multigrid, or its coarse level alone if the problem has no higher degree.
func (s Settings) buildMultigrid(p Problem) Preconditioner {
	rows := store(p, coarseDegree, s.Half)
	if p.Layout.Comm.Sum(float64(rows.start[p.Layout.Owned])) > mostStrengthened {
		s.MaxFill = 0
	}
	coarse, factors := newLevel(rows, s)
	if s.Agglomerates {
		coordinates := p.Coordinates
		if p.Degree == 0 { // finite volumes are of first order themselves, so constants serve
			coordinates = func(int) [][3]float64 { return make([][3]float64, 1) }
		}
		coarse = &agglomerated{Preconditioner: coarse, level: level{rows, p.Count, p.Weights, coordinates}, settings: s}
	}
	if p.Degree <= coarseDegree {
		return coarse
	}
	var smoother Preconditioner
	switch {
	case !s.Multigrid:
		smoother = New(store(p, p.Degree, false), s)
	case s.InPlace:
		smoother = newInPlace(p)
	case s.Half && p.Couplings != nil:
		return newSweptCycle(p, newGaussSeidel(p, factors, s), coarse, rows.Layout())
	default:
		smoother = newSmoother(store(p, p.Degree, s.Half), factors, s)
	}
	return newDegreeCycle(p.Operator, smoother, coarse, p.Layout, rows.Layout())
}
