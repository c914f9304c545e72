// Package record builds the result of a run, its summary and its output folder.
package record

import (
	"io"

	"camber/internal/dispatch"
	"camber/internal/evaluate"
	"camber/internal/flow"
	"camber/internal/report"
	"camber/internal/result"
	"camber/internal/setup"
)

// Describe fills in a run's result from the present design, meshes and flows, and samples those for its files. The flows cannot be solved afterward.
func Describe(run *result.Run, plan *setup.Plan, flows *evaluate.Evaluator) error {
	if flows.Points[0].Solved {
		if _, err := flows.DoAll(dispatch.Job{DropSolvers: true}); err != nil {
			return err
		}
	}
	final, walls, err := Snapshot(flows)
	if err != nil {
		return err
	}
	r, first := &run.Result, flows.Points[0].Mesh
	_, tunnel := wallSides(first, plan.Settings.Reference)
	run.Final, run.TunnelCells, run.Title, run.Case, run.ReferenceArea = final, len(tunnel), plan.Title, plan.TOML, plan.TipArea
	r.Geometry, r.Reference, r.Mesh = plan.Body.Describe(), &plan.Reference, &result.Mesh{Elements: len(first.Elements), MinJacobian: 1}
	for i, p := range flows.Points {
		if i == 0 || p.Mesh != first {
			r.Mesh.MinJacobian = min(r.Mesh.MinJacobian, flows.MinJacobian(p))
		}
		if p.Solved && p.Mesh.Dim == 3 {
			run.Volumes = append(run.Volumes, func(w io.Writer) error { return flows.WriteVolume(p, w) })
		}
		if p.Solved && r.Sweep == "" {
			r.Points, run.Newton = append(r.Points, Point(flows, p, walls[i])), append(run.Newton, p.FirstSteps)
		}
	}
	run.Taps = plan.Taps
	r.Measured = report.Deviations(run)
	noteFarField(plan, flows, r.Points)
	return nil
}

// stalledShare is about half of an airfoil's upper side.
const stalledShare = 0.25

// Point describes a solved point, given its wall. It warns of a steady solution that the real flow is unlikely to have.
func Point(flows *evaluate.Evaluator, p *evaluate.Point, wall []flow.WallPoint) result.Point {
	described := result.Point{
		Mach: p.Mach, Alpha: p.Alpha, Weight: p.Weight, CL: p.Forces[flow.Lift], CD: p.Forces[flow.Drag], CM: p.Forces[flow.Moment], RootBending: p.Forces[flow.Bending],
		Elements: len(p.Mesh.Elements), DOF: p.DOF(flows.Settings), ResidualDrop: p.ResidualDrop,
		NewtonIterations: p.Newton, LinearIterations: p.Linear, Adaptation: p.History, Orders: p.CountDegrees(),
	}
	described.Outputs, described.Error, described.ErrorBar = flows.Estimates(p)
	if p.Trim || len(flows.X) > flows.ShapeVariables() {
		described.Alpha = p.Angle / evaluate.Degree
	}
	bodies, area, reversed := map[string]result.Coefficients{}, 0.0, 0.0
	for _, w := range wall {
		name := p.Mesh.Boundaries[w.Boundary].Name
		sum := bodies[name]
		bodies[name] = result.Coefficients{CL: sum.CL + w.Share[flow.Lift], CD: sum.CD + w.Share[flow.Drag], CM: sum.CM + w.Share[flow.Moment]}
		described.YPlus = max(described.YPlus, w.YPlus)
		if w.Counted {
			described.CDFriction, area = described.CDFriction+w.FrictionDrag, area+w.Area
		}
		if w.Counted && w.Cf < 0 {
			reversed += w.Area
		}
	}
	if len(bodies) > 1 {
		described.Bodies = bodies
	}
	if p.Reynolds > 0 {
		described.Model, described.Reynolds, described.CDPressure = p.Model, p.Reynolds, described.CD-described.CDFriction
	}
	if reversed > stalledShare*area {
		flows.Log.Noticef("at Mach %g and alpha %.2f the flow is reversed on %.0f%% of the wall; the real flow may be unsteady, which no error bar here allows for",
			p.Mach, p.Angle/evaluate.Degree, 100*reversed/area)
	}
	return described
}
