package dg_test

import (
	"math"
	"slices"
	"testing"

	"camber/adjoint"
	"camber/dg"
	"camber/dg/physics"
	"camber/internal/testsystem"
	"camber/linalg"
	"camber/mesh"
	"camber/mesh/element"
	"camber/mesh/generate"
	"camber/newtonkrylov"
	"camber/parallel"
	"camber/partition"
	"camber/precond"
)

// streamIterations counts those of a solve with the Jacobian of a uniform stream in a square, and of one with its transpose.
func streamIterations(t *testing.T, comm *parallel.Comm, cells int, gas physics.Gas, s precond.Settings) int {
	return gridIterations(t, comm, [3]int{cells, cells}, gas, s, newtonkrylov.Refactor)[0]
}

// gridIterations is like streamIterations on any grid of the square. It linearizes with each effort in turn.
func gridIterations(t *testing.T, comm *parallel.Comm, cells [3]int, gas physics.Gas, s precond.Settings, efforts ...newtonkrylov.Effort) []int {
	most := make([]int, len(efforts))
	block, err := partition.Distribute(comm, generate.Box(element.Quadrilateral, 1, cells, func(x mesh.Point) mesh.Point { return x }))
	if err != nil {
		t.Error(err)
		return most
	}
	stream, conditions := make([]float64, gas.Count()), make([]dg.Condition, len(block.Mesh.Boundaries))
	gas.FreeStream(stream, mesh.Point{0.8, 0.6})
	for b := range conditions {
		conditions[b] = dg.Condition{Boundary: gas.Farfield(), Outer: func(state []float64, _ mesh.Point) { copy(state, stream) }}
	}
	d, err := dg.New(comm, block, dg.Settings{Equations: gas.Equations(), Conditions: conditions, Order: 2, Family: element.TotalDegree})
	if err != nil {
		t.Error(err)
		return most
	}
	steady, b := dg.NewSteady(d, s), testsystem.Vector(d.Layout(), 1)
	for i, effort := range efforts {
		matrix, inverse, err := steady.Linearize(d.Uniform(stream), math.Inf(1), effort)
		if err != nil {
			t.Error(err)
			return most
		}
		for _, pair := range [][2]linalg.Operator{{matrix, inverse}, {linalg.Transpose(matrix), linalg.Transpose(inverse)}} {
			result := adjoint.NewGCROT(comm, len(b), 60, 10).Solve(make([]float64, len(b)), pair[0], pair[1], b, newtonkrylov.Goal{Tolerance: 1e-8, Iterations: 400})
			if !result.Converged {
				t.Errorf("%v cells, %+v: %+v", cells, s, result)
			}
			most[i] = max(most[i], result.Iterations)
		}
	}
	return most
}

var compactMultigrid = precond.Settings{Multigrid: true, Agglomerates: true, Half: true, Fill: 1, Overlap: true}

func TestAgglomeratesKeepIterationsFromGrowingWithTheMesh(t *testing.T) {
	testsystem.OnRanks(t, func(t *testing.T, comm *parallel.Comm) error {
		gas, without := physics.Gas{Dim: 2, Mach: 0.5}, compactMultigrid
		without.Agglomerates = false
		small, large := streamIterations(t, comm, 12, gas, compactMultigrid), streamIterations(t, comm, 48, gas, compactMultigrid)
		if plain := streamIterations(t, comm, 48, gas, without); large > 2*small || large >= plain {
			t.Errorf("16 times the elements take %d iterations in place of %d, and %d without agglomerates", large, small, plain)
		}
		return nil
	})
}

// The settings allow no more fill, so only the smoother can gain.
func TestStrengtheningReplacesTheSweepOnThinElements(t *testing.T) {
	testsystem.OnRanks(t, func(t *testing.T, comm *parallel.Comm) error {
		asOnWings := compactMultigrid
		asOnWings.SmootherShift = 0.3
		counts := gridIterations(t, comm, [3]int{6, 96}, physics.Gas{Dim: 2, Mach: 0.5}, asOnWings,
			newtonkrylov.Refactor, newtonkrylov.Strengthen, newtonkrylov.Refactor, newtonkrylov.Strengthen, newtonkrylov.Strengthen)
		if 3*slices.Max(counts[1:]) > 2*counts[0] {
			t.Errorf("the sweep takes %d iterations, and the stronger smoothers %v", counts[0], counts[1:])
		}
		return nil
	})
}

// Only the smoother differs between the two, and both are ILU(0).
func TestFactorsInPlaceSmoothAsWellAsPlainOnes(t *testing.T) {
	testsystem.OnRanks(t, func(t *testing.T, comm *parallel.Comm) error {
		gas, plain := physics.Gas{Dim: 2, Mach: 0.5, Reynolds: 300}, precond.Settings{Multigrid: true, Fill: 1, Overlap: true}
		inPlace := plain
		inPlace.InPlace = true
		if own, other := streamIterations(t, comm, 12, gas, inPlace), streamIterations(t, comm, 12, gas, plain); own > other+1 {
			t.Errorf("%d iterations in place, and %d otherwise", own, other)
		}
		return nil
	})
}

func TestSlowedSoundKeepsIterationsFromGrowingAtLowMachNumbers(t *testing.T) {
	testsystem.OnRanks(t, func(t *testing.T, comm *parallel.Comm) error {
		at := func(mach float64) int {
			return streamIterations(t, comm, 16, physics.Gas{Dim: 2, Mach: mach, Riemann: physics.RoeTurkel}, compactMultigrid)
		}
		if fast, slow := at(0.5), at(0.05); 2*slow > 3*fast {
			t.Errorf("Mach 0.05 takes %d iterations, and Mach 0.5 takes %d", slow, fast)
		}
		return nil
	})
}

func TestAnExactCoarseLevelSavesIterations(t *testing.T) {
	testsystem.OnRanks(t, func(t *testing.T, comm *parallel.Comm) error {
		gas := physics.Gas{Dim: 2, Mach: 0.5}
		exact, rough := streamIterations(t, comm, 16, gas, precond.Settings{Multigrid: true, Half: true, Complete: precond.Always}), streamIterations(t, comm, 16, gas, precond.Settings{Multigrid: true})
		if exact >= rough {
			t.Errorf("an exact coarse level takes %d iterations, and ILU(0) there takes %d", exact, rough)
		}
		return nil
	})
}
