package dg

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"camber/internal/knob"
	"camber/linalg"
	"camber/newtonkrylov"
	"camber/parallel"
	"camber/precond"
)

var (
	kOutlier  = knob.F("OUTLIER", 3)
	kLayers   = int(knob.F("LAYERS", 2))
	kShare    = knob.F("SHARE", 0.25)
	kPatchIt  = int(knob.F("PATCHIT", 10))
	kPatchTol = knob.F("PATCHTOL", 0.03)
	kPatchCFL = knob.F("PATCHCFL", 100)
	PatchWork float64
)

// Relax solves the steady equations on the few elements whose residual stands
// out, and around them, with the rest of the state held (nonlinear
// elimination; Cai & Li 2011). A shock that must cross several elements then
// does so in cheap local steps, and not in global ones. It reports whether
// any rank had such elements.
func (s *Steady) Relax(state, residual []float64) bool {
	comm := s.layout.Comm
	sums := []float64{floats.Dot(residual, residual), float64(s.layout.Owned)}
	comm.SumAll(sums)
	// Marks spread from the outliers through their neighbours, across ranks too.
	marks := make([]float64, len(s.extended))
	for e := range s.layout.Owned {
		if block := s.layout.Block(residual, e); floats.Dot(block, block) > kOutlier*kOutlier*sums[0]/sums[1] {
			marks[s.layout.Offsets[e]] = 1
		}
	}
	var active []int32
	for range kLayers {
		s.layout.Halo.Fill(marks[s.layout.Len():], marks)
		active = active[:0]
		for e := range s.layout.Owned {
			if slices.ContainsFunc(s.cells[e].faces, func(i int32) bool {
				cells := s.faces[i].cells
				return marks[s.layout.Offsets[cells[0]]] > 0 || cells[1] >= 0 && marks[s.layout.Offsets[cells[1]]] > 0
			}) {
				active = append(active, int32(e))
			}
		}
		for _, e := range active {
			marks[s.layout.Offsets[e]] = 1
		}
	}
	if total := comm.Sum(float64(len(active))); total == 0 || total > kShare*sums[1] {
		return false
	}
	s.layout.Extend(s.extended, state)
	if len(active) == 0 {
		return true
	}
	patch := s.patch(active)
	local := slices.Clone(patch.extended[:patch.layout.Len()])
	norm := 0.0
	for _, e := range active {
		norm += floats.Dot(s.layout.Block(residual, int(e)), s.layout.Block(residual, int(e)))
	}
	result := newtonkrylov.NewSolver(patch.layout.Comm, len(local)).Solve(local, NewSteady(patch, precond.Settings{Fill: 2}),
		newtonkrylov.Settings{Tolerance: kPatchTol * math.Sqrt(norm), CFL: kPatchCFL, Iterations: kPatchIt, NoRelaxation: true})
	PatchWork += float64(result.Iterations*len(active)) / sums[1]
	if result.Residual < math.Sqrt(norm) {
		for i, e := range active {
			copy(s.layout.Block(state, int(e)), patch.layout.Block(local, i))
		}
	}
	return true
}

// patch returns the discretization of some owned elements on one rank. Their
// neighbours are its ghosts, held at the extended state. It shares tables,
// geometry and work space, and can give only residuals and Jacobians.
func (d *Discretization) patch(active []int32) *Discretization {
	p := &Discretization{settings: d.settings, count: d.count, dim: d.dim, work: d.work}
	cellOf, faceOf := map[int32]int32{-1: -1}, map[int32]int32{}
	var members []int32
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
	for local, e := range active {
		for _, i := range d.cells[e].faces {
			if _, known := faceOf[i]; !known {
				f := d.faces[i]
				f.cells = [2]int32{admit(f.cells[0]), admit(f.cells[1])}
				faceOf[i], p.faces = int32(len(p.faces)), append(p.faces, f)
			}
			p.cells[local].faces = append(p.cells[local].faces, faceOf[i])
		}
	}
	p.layout = linalg.NewLayout(parallel.Self(), nil, members, sizes, len(active))
	return p
}
