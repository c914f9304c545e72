package refine

import (
	"camber/adapt"
	"camber/dg/physics"
	"camber/internal/body"
	"camber/internal/evaluate"
	"camber/internal/remedy"
	"camber/mesh/remesh"
)

// Metric remeshes with triangles, to the metric of MOESS or else to that of the Mach number's Hessian.
type Metric struct {
	ofTriangles
	Body     body.Planar
	Hessian  bool
	Remedies remedy.Recorder
}

func (Metric) Traits() Traits {
	return Traits{Remeshes: true, Cycles: 3, Growth: mostGrowth, Stride: mostGrowth * mostGrowth, MostDOF: mostTriangleDOF}
}

func (m Metric) Next(p *evaluate.Point, cost float64) (next evaluate.Grid, err error) {
	var metric []remesh.Metric
	if m.Hessian {
		metric, err = adapt.Hessian(p.Mesh, p.Errors.Indicators, cost, p.Solution.Solution, physics.Gas{Dim: 2}.LocalMach)
	} else {
		metric, err = adapt.MOESS(p.Mesh, p.Errors.Indicators, cost)
	}
	if err == nil && p.Reynolds == 0 {
		err = adapt.Bound(metric, p.Mesh, cost)
	}
	if err == nil {
		next.Mesh, err = remesh.Settings{Rescued: m.Remedies}.Adapt(p.Mesh, m.Body.Curves(), metric)
	}
	next.Reference = next.Mesh
	return next, err
}
