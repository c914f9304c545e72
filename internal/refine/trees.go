package refine

import (
	"cmp"
	"slices"

	"camber/adjoint"
	"camber/internal/body"
	"camber/internal/evaluate"
	"camber/internal/multimesh"
)

// Trees grows a refinement tree for each goal, and solves on their union (Hu, Li & Wang).
type Trees struct {
	ofTriangles
	Body  body.Planar
	Order int
	// ByTolerance lets a tree rest while its goal's error is far below the worst.
	ByTolerance bool
	// Quartered is as in multimesh.Forest.
	Quartered bool
}

// Traits gives a short stride, since no later cycle mends a hasty one.
func (Trees) Traits() Traits {
	return Traits{Remeshes: true, OnlyRefines: true, Cycles: 1, Growth: mostGrowth, Stride: mostGrowth, MostDOF: mostTriangleDOF}
}

func (t Trees) Next(p *evaluate.Point, cost float64) (next evaluate.Grid, err error) {
	if int(cost) <= len(p.Mesh.Elements) {
		return next, nil
	}
	forest := p.Forest
	if forest.Roots == nil {
		forest = multimesh.Plant(p.Reference)
		forest.Quartered = t.Quartered
	}
	if p.Mesh != p.Reference {
		forest.Roots, err = t.Body.Fit(forest.Roots)
		if err != nil {
			return next, err
		}
	}
	errs := slices.Clone(p.Errors.Each)
	if errs == nil {
		errs = make([][]float64, 1)
		for _, indicator := range p.Errors.Indicators {
			errs[0] = append(errs[0], indicator.Error)
		}
	}
	worst := slices.MaxFunc(p.Errors.Estimates[:len(errs)], func(a, b adjoint.Estimate) int { return cmp.Compare(a.Bar(), b.Bar()) })
	for tree := range errs {
		if t.ByTolerance && p.Errors.Estimates[tree].Bar() < worst.Bar()/4 {
			errs[tree] = nil
		}
	}
	next.Forest, next.Mesh, err = forest.Refine(t.Body.Curves(), errs, t.Order, int(cost))
	next.Reference = next.Mesh
	return next, err
}
