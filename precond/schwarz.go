// Package precond holds block LU and ILU(k), restricted additive Schwarz, the
// approximate Schur complement, a coarse space and p-multigrid, each with its
// transpose. Factors are computed and stored in single precision,
// which halves the memory traffic that bounds a Krylov iteration.
//
// A discretization offers a [Problem] to a [Builder], which makes its preconditioner.
// [Settings.Build] chooses among those of this package.
package precond

import (
	"cmp"
	"errors"
	"slices"

	"camber/linalg"
)

// errSingular reports a diagonal block that cannot be inverted.
var errSingular = errors.New("singular block in the incomplete factorization")

// Settings choose the preconditioner. The zero value is block Jacobi over ILU(0).
type Settings struct {
	// Fill is the level of fill, k in ILU(k).
	Fill int
	// Overlap extends each rank's subdomain by its ghosts.
	Overlap bool
	// MaxFill, if larger than Fill, is how far Strengthen may raise it.
	MaxFill int
	// Complete says when complete factors take the place of what the other settings describe.
	Complete Complete
	// Multigrid asks [Settings.Build] for p-multigrid, whose coarse level the settings above then describe.
	Multigrid bool
	// Agglomerates adds, below that coarse level, ever coarser meshes made of agglomerated elements.
	// Without Multigrid, those levels correct the preconditioner that the settings above describe.
	Agglomerates bool
	// Half stores incomplete factors, and a multigrid's matrices, in half precision. It suits a matrix whose entries are
	// of order 1 and whose elements are not very thin. Transposes then hold only to single precision.
	Half bool
	// InPlace gives a multigrid the smoother that takes the least memory on thin hexahedra.
	InPlace bool
	// SmootherShift is the share by which a multigrid's ILU(0) or Gauss-Seidel smoother enlarges the
	// diagonal blocks (Manteuffel 1980). It keeps the sweeps stable far from diagonal dominance.
	SmootherShift float64
	// Schur asks for the approximate Schur complement in place of [Schwarz], and Aggregates asks [Settings.Build] to add [NewTwoLevel].
	Schur, Aggregates bool
}

// New returns the preconditioner of one level that the settings ask for. It is collective.
func New(a linalg.Rows, s Settings) Preconditioner { return newWith(a, s, closeSolve) }

// newWith is told how closely complete factors are to solve for the interfaces between ranks.
func newWith(a linalg.Rows, s Settings, effort interfaceSolve) Preconditioner {
	if s.Complete == Always {
		if p := newComplete(a, effort); p != nil {
			return p
		}
	}
	p, _ := newLevel(a, s)
	if s.Complete == WhenWeak {
		return &escalating{p, a}
	}
	return p
}

func newLevel(a linalg.Rows, s Settings) (p Preconditioner, factors *Schwarz) {
	if s.Schur && a.Layout().Comm.Size() > 1 {
		complement := newSchur(a, s)
		return complement, complement.Schwarz
	}
	factors = NewSchwarz(a, s)
	return factors, factors
}

// Preconditioner is an approximate inverse that follows a changing matrix.
type Preconditioner interface {
	linalg.Transposable
	// Factor takes in the matrix's present values. It is collective, and fails on every rank or on none.
	Factor() error
	// Reorder makes the next Factor choose its order of elimination afresh, which allocates.
	Reorder()
	// Strengthen makes the next Factor give a better inverse, as far as the settings allow.
	Strengthen()
}

// Schwarz is restricted additive Schwarz (Cai & Sarkis 1999), with an
// incomplete factorization of each rank's subdomain.
type Schwarz struct {
	settings Settings
	domain   *subdomain
	factors  *ilu
	work     []float64
	ordered  bool
	// guide, if not nil, has the same rows or more, and lends its order of elimination.
	guide *Schwarz
	// orderedLike, if not nil, has the same pattern with smaller blocks, and is ordered in place of the domain.
	orderedLike *subdomain
	// last, if not nil, marks the rows to be eliminated last.
	last []bool
	// fixed, if not nil, is the order of a complete factorization.
	fixed []int32
}

// NewSchwarz prepares the preconditioner of a matrix with a symmetric pattern.
// It is collective, and reads no values.
func NewSchwarz(a linalg.Rows, s Settings) *Schwarz {
	domain := newSubdomain(a, s.Overlap)
	factors := &ilu{domain: domain, inverter: inverter{halved: s.Half}}
	factors.lower.values.halved, factors.upper.values.halved = s.Half, s.Half
	return &Schwarz{settings: s, domain: domain, factors: factors, work: make([]float64, a.Layout().LenWithGhosts())}
}

// Reorder makes the next Factor choose its order of elimination afresh, which allocates.
func (s *Schwarz) Reorder() {
	s.ordered = s.ordered && s.fixed != nil
}

// Strengthen raises the level of fill as far as the settings allow, and reorders.
func (s *Schwarz) Strengthen() {
	s.settings.Fill = max(s.settings.Fill, min(s.settings.Fill+2, s.settings.MaxFill))
	s.Reorder()
}

// Factor factors the matrix's present values. It is collective, and fails on every rank or on none.
func (s *Schwarz) Factor() error {
	s.domain.fetchGhostRows()
	if !s.ordered {
		s.ordered = true
		s.factors.analyze(s.order(), s.settings.Fill)
	}
	if !s.domain.layout.Comm.All(s.factors.factor()) {
		return errSingular
	}
	return nil
}

func (s *Schwarz) order() []int32 {
	if s.fixed != nil {
		return s.fixed
	}
	if s.guide == nil {
		return minimumDiscardedFill(cmp.Or(s.orderedLike, s.domain), s.last)
	}
	return slices.DeleteFunc(slices.Clone(s.guide.factors.order), func(row int32) bool { return int(row) >= len(s.domain.rows) })
}

// Apply solves on each subdomain and keeps the owned part.
func (s *Schwarz) Apply(dst, src []float64) {
	l := s.domain.layout
	if s.settings.Overlap {
		l.Extend(s.work, src)
	} else {
		copy(s.work, src[:l.Len()])
	}
	s.factors.solve(s.work)
	copy(dst, s.work[:l.Len()])
}

// ApplyTranspose applies the exact transpose of Apply.
func (s *Schwarz) ApplyTranspose(dst, src []float64) {
	l := s.domain.layout
	clear(s.work[copy(s.work, src[:l.Len()]):])
	s.factors.solveTranspose(s.work)
	copy(dst, s.work[:l.Len()])
	if s.settings.Overlap {
		l.Halo.Accumulate(dst, s.work[l.Len():])
	}
}

// Cost returns this rank's floating-point operations in the last Factor, and the bytes of factors that Apply reads.
func (s *Schwarz) Cost() (operations, bytes float64) { return s.factors.operations, s.factors.bytes }
