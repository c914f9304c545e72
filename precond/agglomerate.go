package precond

import (
	"slices"

	"camber/linalg"
)

const (
	// An agglomerate has about 2^pairings members.
	pairings = 3
	// A level of at most fewestRows, over all ranks, is solved by complete factors.
	// One that cannot shrink by leastShrinking, since no agglomerate spans two ranks, is the last too, and is only smoothed.
	fewestRows, leastShrinking = 60, 2
)

// agglomerated is a V-cycle over ever coarser meshes, whose elements are agglomerates of those of the mesh before.
// The functions on an agglomerate are linear in space, and its equations are the Galerkin sums of its members'
// (as in Botti, Colombo & Bassi 2017). Constants alone would give a first-order scheme, far more dissipative than the one
// that it is to correct. Each level is smoothed by Schwarz, with the fill of the settings.
type agglomerated struct {
	// Preconditioner is the smoother alone until the first Factor, since agglomerates follow the matrix's values.
	Preconditioner
	level
	settings Settings
	// transfer and coarse are nil until then, and stay so on the last level.
	transfer *agglomerates
	coarse   *stored
	formed   bool
}

// level is a matrix whose blocks hold the functions up to degree 1, with what [Problem] says of its rows.
type level struct {
	matrix      *stored
	count       int
	weights     []float64
	coordinates func(row int) [][3]float64
}

func (a *agglomerated) Factor() error {
	if !a.formed {
		a.form()
	}
	if a.transfer != nil {
		a.transfer.sumRows(a.coarse, a.matrix)
	}
	return a.Preconditioner.Factor()
}

func totalRows(l *linalg.Layout) float64 { return l.Comm.Sum(float64(l.Owned)) }

// form makes the next coarser level.
func (a *agglomerated) form() {
	a.formed = true
	fine := a.matrix.Layout()
	transfer := newAgglomerates(a.level, pairUp(a.level, pairings))
	rows := totalRows(transfer.coarse)
	if rows*leastShrinking > totalRows(fine) {
		return
	}
	pattern := make([][]int32, transfer.coarse.Owned)
	for row, group := range transfer.of[:fine.Owned] {
		for _, column := range a.matrix.Columns(row) {
			if !slices.Contains(pattern[group], transfer.of[column]) {
				pattern[group] = append(pattern[group], transfer.of[column])
			}
		}
	}
	for _, columns := range pattern {
		slices.Sort(columns)
	}
	// Each level has smoother modes than the last, and so needs more digits. It also costs an eighth as much.
	a.transfer, a.coarse = transfer, newStored(listed{transfer.coarse, pattern}, false)
	var solver Preconditioner
	if rows <= fewestRows {
		solver = newWith(a.coarse, Settings{Complete: Always}, roughSolve)
	} else {
		smoother, _ := newLevel(a.coarse, a.settings)
		coordinates := func(row int) [][3]float64 { return transfer.coordinates[row] }
		solver = &agglomerated{Preconditioner: smoother, level: level{a.coarse, a.count, transfer.weights, coordinates}, settings: a.settings}
	}
	a.Preconditioner = newTwoGrid(a.matrix, a.Preconditioner, solver, transfer, fine, transfer.coarse)
}
