package flow

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"camber/adapt"
	"camber/internal/hexforest"
	"camber/internal/parts"
	"camber/parallel"
)

// Dim returns the number of dimensions.
func (f *Flow) Dim() int { return f.dim }

// Own returns a copy of the state on this rank's own elements. It is not collective.
func (f *Flow) Own() adapt.Solution {
	layout, state := f.level.Layout(), slices.Clone(f.level.state())
	blocks := make([][]float64, layout.Owned)
	for e := range blocks {
		blocks[e] = layout.Block(state, e)
	}
	return f.solutionOf(blocks)
}

// Leaves returns the identities of this rank's own elements. It is not collective.
func (f *Flow) Leaves() []hexforest.Leaf { return f.leaves[:f.block.Owned] }

func (f *Flow) solutionOf(blocks [][]float64) adapt.Solution {
	return adapt.Solution{Order: f.level.order, Count: len(f.stream), Family: f.settings.Family, Blocks: blocks}
}

// Solution returns a copy of the state on the whole mesh, on the leader.
func (f *Flow) Solution() adapt.Solution { return f.solutionOf(gatherByElement(f, f.Own().Blocks)) }

// keepAdjoint stores a level's adjoint for the output files: cut to the flow's own degrees, and scaled to the continuous adjoint.
func (f *Flow) keepAdjoint(l *level, psi []float64) {
	f.outputAdjoint = make([][]float64, l.Layout().Owned)
	for e := range f.outputAdjoint {
		f.outputAdjoint[e] = slices.Clone(l.Layout().Block(psi, e)[:f.level.Layout().Size(e)])
		floats.Scale(l.Scale(e), f.outputAdjoint[e])
	}
}

// Partial is a solve that is under way.
type Partial struct {
	Solution   parts.Solution
	Alpha, CFL float64
	Damping    int // as in [Condition]
}

// Partial returns the solve as it stands, but for its solution. A monitor may call it.
func (f *Flow) Partial() Partial {
	p := Partial{Alpha: f.Alpha(), CFL: f.lastCFL, Damping: f.condition.Damping}
	if f.level.trim != nil {
		_, p.Alpha = f.level.trim.Split(f.level.unknowns)
	}
	return p
}

// Share returns this rank's part of the leader's solution on the whole mesh.
func (f *Flow) Share(whole adapt.Solution) adapt.Solution {
	blocks := whole.Blocks
	whole.Blocks = parallel.Scatter(f.comm, func(rank int) [][]float64 { return pick(blocks, f.elementsOf[rank]) })
	return whole
}

// Start sets the state from a solution on this rank's own elements, so that the
// next solve is warm. A positive CFL number says that the solution is from a [Partial].
// The next solve then goes on with that CFL number, from the solution's own degree.
func (f *Flow) Start(own adapt.Solution, cfl float64) (err error) {
	order := f.settings.Order
	f.resumedCFL = cfl
	if cfl > 0 {
		order = min(own.Order, order)
	}
	f.level, err = f.newLevel(order, f.gas)
	if err != nil {
		return err
	}
	state := make([]float64, f.level.Layout().Len())
	for e, block := range own.Blocks {
		copy(f.level.Layout().Block(state, e), block)
	}
	f.level.MakePhysical(state)
	copy(f.level.state(), state)
	return nil
}
