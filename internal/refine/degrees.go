package refine

import (
	"fmt"
	"slices"

	"camber/adapt"
	"camber/internal/evaluate"
	"camber/internal/parts"
)

// highestDegree leaves room for the error estimate's one degree more.
const highestDegree = 4

// Degrees keeps the mesh, and raises the degree of the elements whose errors are largest.
type Degrees struct{ Setup *evaluate.Setup }

// Traits bounds the dof by the estimate, which needs several times the memory of its flow.
func (Degrees) Traits() Traits {
	return Traits{OnlyRefines: true, Cycles: 1, Growth: mostGrowth, Stride: mostGrowth * mostGrowth, MostDOF: 600_000}
}

func (Degrees) Transfer(_ evaluate.Grid, from *evaluate.Point) (parts.Solution, error) {
	return from.Solution, nil
}

func (d Degrees) Next(p *evaluate.Point, cost float64) (evaluate.Grid, error) {
	costOf := func(e, order int) float64 {
		return d.Setup.ElementsFor(d.Setup.Settings.Family.Count(p.Mesh.Elements[e].Shape, order))
	}
	next, before := p.Grid, p.Degrees(d.Setup.Settings)
	next.Orders = adapt.Raise(before, p.Errors.Indicators, costOf, cost, highestDegree)
	switch {
	case !slices.Equal(next.Orders, before):
		return next, nil
	case slices.Min(before) >= highestDegree:
		return evaluate.Grid{}, fmt.Errorf("every element has degree %d; give more mesh.elements", highestDegree)
	}
	return evaluate.Grid{}, nil
}
