package dg

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"camber/internal/lanes"
	"camber/linalg"
	"camber/newtonkrylov"
	"camber/parallel"
	"camber/precond"
)

const (
	// An element stands out if its residual is outlier times the root mean
	// square. The patch is patchLayers of neighbours around those, and is given
	// up if it holds more than maxPatchShare of the mesh.
	outlier       = 3
	patchLayers   = 3
	maxPatchShare = 0.35

	patchTolerance  = 0.03
	patchIterations = 10
	patchCFL        = 100
	// In 3D a complete factorization is costly, so a patch's coarse level is solved with ILU(0), and the patch must be smaller.
	maxPatchShare3D = 0.1
	// The other ranks wait for the one with the largest part of a patch. Beyond this share of a rank, steps of the whole mesh are sooner done.
	mostRankShare3D = 4 * maxPatchShare3D
	// A patch is solved in pieces of at most so many unknowns, since each takes a solver's memory of its own.
	mostPatchUnknowns = 100_000
)

// Relax solves the steady equations on the few elements whose residual stands
// out, and around them, with the rest of the state held (nonlinear
// elimination; Cai & Li 2011). A shock that must cross several elements then
// does so in cheap local steps, and not in global ones. It reports whether
// any rank had such elements.
func (s *Steady) Relax(state, residual []float64) bool {
	active, found := s.troubledElements(residual)
	if !found {
		return false
	}
	s.layout.Extend(s.extended, state)
	first, unknowns := 0, 0
	for i, e := range active {
		unknowns += s.layout.Size(int(e))
		if unknowns >= mostPatchUnknowns || i == len(active)-1 {
			s.solvePatch(state, residual, active[first:i+1])
			first, unknowns = i+1, 0
		}
	}
	return true
}

// solvePatch replaces the state of some elements, if that lowers their residual. Their neighbours are held at the extended state.
func (s *Steady) solvePatch(state, residual []float64, active []int32) {
	patch, norm := s.patch(active), 0.0
	for _, e := range active {
		norm = math.Hypot(norm, floats.Norm(s.layout.Block(residual, int(e)), 2))
	}
	local := slices.Clone(patch.extended[:patch.layout.Len()])
	preconditioner := precond.Settings{Multigrid: true, Half: s.liftings == nil}
	if s.dim < 3 {
		preconditioner.Complete = precond.Always
	}
	result := newtonkrylov.NewSolver(patch.layout.Comm, len(local)).Solve(local, unrelaxed{NewSteady(patch, preconditioner)},
		newtonkrylov.Settings{Tolerance: patchTolerance * norm, CFL: patchCFL, Iterations: patchIterations})
	if result.Residual < norm {
		for i, e := range active {
			copy(s.layout.Block(state, int(e)), patch.layout.Block(local, i))
		}
	}
}

// unrelaxed keeps a patch from making patches of its own.
type unrelaxed struct{ *Steady }

func (unrelaxed) Relax(_, _ []float64) bool { return false }

// troubledElements returns this rank's part of the patch, and whether there is a patch at all.
func (d *Discretization) troubledElements(residual []float64) (active []int32, found bool) {
	l := d.layout
	meanSquare, elements := linalg.Dot(l.Comm, residual, residual), l.Comm.Sum(float64(l.Owned))
	meanSquare /= elements
	// A mark is a block's first value, so that it spreads across ranks with the halo.
	marks := d.extended
	marked := func(e int32) bool { return e >= 0 && marks[l.Offsets[e]] > 0 }
	for e := range l.Owned {
		block := l.Block(residual, e)
		marks[l.Offsets[e]] = floats.Dot(block, block) - outlier*outlier*meanSquare
	}
	for range patchLayers {
		l.Halo.Fill(marks[l.Len():], marks)
		active = active[:0]
		for e := range int32(l.Owned) {
			if slices.ContainsFunc(d.cells[e].faces, func(i int32) bool { return slices.ContainsFunc(d.faces[i].cells[:], marked) }) {
				active = append(active, e)
			}
		}
		for _, e := range active {
			marks[l.Offsets[e]] = 1
		}
	}
	total := l.Comm.Sum(float64(len(active)))
	if d.dim < 3 {
		return active, total > 0 && total <= maxPatchShare*elements
	}
	busiest := l.Comm.Max(float64(len(active)))
	return active, total > 0 && total <= maxPatchShare3D*elements && busiest <= mostRankShare3D*elements/float64(l.Comm.Size())
}

// patch returns the discretization of some owned elements on one rank. Their
// neighbours are its ghosts, held at the extended state. It shares tables
// and work space, and can give only residuals and Jacobians.
func (d *Discretization) patch(active []int32) *Discretization {
	p := &Discretization{settings: d.settings, count: d.count, dim: d.dim, fluxes: d.fluxes, work: d.work, batchWork: d.batchWork, assembler: d.assembler}
	p.settings.Ancestors, p.tables = nil, d.tables
	cellOf, taken := map[int32]int32{-1: -1}, map[int32]bool{}
	var members, faces []int32
	var sizes []int
	admit := func(e int32) int32 {
		if _, known := cellOf[e]; !known {
			cellOf[e] = int32(len(members))
			members, sizes = append(members, e), append(sizes, d.layout.Size(int(e)))
			p.cells = append(p.cells, d.cells[e])
			p.cells[cellOf[e]].faces = nil
			p.extended = append(p.extended, d.layout.Block(d.extended, int(e))...)
		}
		return cellOf[e]
	}
	for _, e := range active {
		admit(e)
	}
	for _, e := range active {
		for _, i := range d.cells[e].faces {
			if f := d.faces[i]; !taken[i] {
				f.cells = [2]int32{admit(f.cells[0]), admit(f.cells[1])}
				taken[i], faces = true, append(faces, i)
				p.addFace(f)
			}
		}
	}
	for e := len(active); e < len(p.cells); e++ {
		p.cells[e].scale = 0
	}
	p.layout = linalg.NewLayout(parallel.Self(), nil, members, sizes, len(active))
	p.formBatches()
	p.scaleBatches()
	for i := range p.volumeBatches {
		b := &p.volumeBatches[i]
		for lane, e := range b.cells {
			from := d.cells[members[e]].slot
			copyLane(b.geometry(), lane, d.volumeBatches[from.batch].geometry(), int(from.lane))
		}
	}
	for i := range p.faceBatches {
		b := &p.faceBatches[i]
		for lane, f := range b.faces {
			from := d.faces[faces[f]].slot
			copyLane(b.geometry(), lane, d.faceBatches[from.batch].geometry(), int(from.lane))
		}
	}
	return p
}

// copyLane copies one lane of a batch's geometry to a lane of another's.
func copyLane(dst [4][]float64, to int, src [4][]float64, from int) {
	for i, rows := range dst {
		for at := 0; at < len(rows); at += lanes.Width {
			rows[at+to] = src[i][at+from]
		}
	}
}
