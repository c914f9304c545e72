package record

import (
	"slices"

	"camber/internal/dispatch"
	"camber/internal/evaluate"
	"camber/internal/fields"
	"camber/internal/flow"
	"camber/internal/progress"
	"camber/internal/result"
	"camber/mesh"
)

// Snapshot samples the shape and what a report draws of the flows. It also returns each point's wall.
func Snapshot(flows *evaluate.Evaluator) (snapshot result.Snapshot, walls [][]flow.WallPoint, err error) {
	defer flows.Log.Enter(progress.Writing)()
	snapshot = flows.Body.Outline()
	if !flows.Points[0].Solved {
		snapshot.Flows = []result.Flow{meshAlone(flows.Curved(flows.Points[0]), flows.Settings.Reference)}
		return snapshot, make([][]flow.WallPoint, 1), nil
	}
	replies, err := flows.Do(func(p *evaluate.Point) dispatch.Job {
		return dispatch.Job{Wall: true, Picture: true, Paint: p.Sensitivity}
	})
	if err != nil {
		return snapshot, nil, err
	}
	for i, reply := range replies {
		snapshot.Flows, walls = append(snapshot.Flows, flowOf(flows.Points[i], reply, flows.Settings.Reference)), append(walls, reply.Wall)
	}
	return snapshot, walls, nil
}

// wallSides returns the sides of the reference's walls, and those of the others.
func wallSides(m *mesh.Mesh, reference flow.Reference) (counted, others []mesh.Side) {
	for _, boundary := range m.Boundaries {
		switch {
		case boundary.Kind != mesh.Wall:
		case reference.Counts(boundary.Name):
			counted = append(counted, boundary.Sides...)
		default:
			others = append(others, boundary.Sides...)
		}
	}
	return counted, others
}

func meshAlone(m *mesh.Mesh, reference flow.Reference) result.Flow {
	if m.Dim < 3 {
		return result.Flow{Field: fields.Source{Mesh: m}.Volume(len(m.Elements))}
	}
	counted, others := wallSides(m, reference)
	return result.Flow{Wall: fields.Source{Mesh: m}.Faces(append(counted, others...))}
}

func flowOf(p *evaluate.Point, reply dispatch.Reply, reference flow.Reference) result.Flow {
	f := result.Flow{Surfaces: Surfaces(p, reply.Wall), Viscous: p.Reynolds > 0, HasSensitivity: p.Sensitivity != nil}
	if p.Mesh.Dim < 3 {
		f.Field = fields.Join(reply.Picture, wholeElements(p.Mesh))
		return f
	}
	counted, others := wallSides(p.Mesh, reference)
	sides := append(counted, others...)
	f.Wall = fields.Join(reply.Picture, sides)
	if f.Viscous {
		addFriction(f.Wall, p.Mesh, sides, reply.Wall)
	}
	if f.HasSensitivity {
		values := project(f.Wall, p.Mesh, sides, reply.Wall, 1, func(w flow.WallPoint) []float64 { return []float64{w.Paint} })
		f.Wall.Arrays = append(f.Wall.Arrays, result.Array{Name: result.SensitivityArray, Components: 1, Values: values})
	}
	return f
}

// wholeElements names every element as a fields.Piece does.
func wholeElements(m *mesh.Mesh) (whole []mesh.Side) {
	for e := range int32(len(m.Elements)) {
		whole = append(whole, mesh.Side{Element: e, Face: -1})
	}
	return whole
}

// Surfaces sorts the wall's points by boundary and side. The fluid lies to the
// left of an edge, so its points are taken backward to run around the body.
func Surfaces(p *evaluate.Point, wall []flow.WallPoint) (surfaces []result.Surface) {
	onSide := map[mesh.Side][]result.Sample{}
	for _, w := range slices.Backward(wall) {
		onSide[w.Side] = append(onSide[w.Side], result.Sample{
			X: w.Place[0], Y: w.Place[1], Z: w.Place[2], Cp: w.Cp, Mach: w.Mach, Origin: w.Chart, Cf: w.Cf, YPlus: w.YPlus, Sensitivity: w.Paint,
		})
	}
	for _, boundary := range p.Mesh.Boundaries {
		if boundary.Kind != mesh.Wall {
			continue
		}
		surface := result.Surface{Boundary: boundary.Name}
		for _, side := range boundary.Sides {
			surface.Samples = append(surface.Samples, onSide[side]...)
		}
		surfaces = append(surfaces, surface)
	}
	return surfaces
}
