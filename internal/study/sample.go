package study

import (
	"math"

	"camber/dg/physics"
	"camber/internal/crew"
	"camber/internal/result"
	"camber/linalg/dense"
	"camber/mesh"
	"camber/mesh/element"
)

const outlinePoints = 400

// snapshot fetches the flows and samples them, with the shape, for the output files.
func (s *study) snapshot() (result.Snapshot, error) {
	outline := make([]mesh.Point, outlinePoints+1)
	for i := range outline {
		outline[i] = s.airfoil.At(math.Sin(math.Pi * (float64(i)/outlinePoints - 0.5)))
	}
	snapshot := result.Snapshot{Outlines: [][]mesh.Point{outline}}
	if !s.points[0].solved {
		snapshot.Flows = []result.Flow{{Field: s.points[0].field()}}
		return snapshot, nil
	}
	if _, err := s.all(crew.Job{Solution: true}); err != nil {
		return snapshot, err
	}
	for _, p := range s.points {
		snapshot.Flows = append(snapshot.Flows, result.Flow{Field: p.field(), Surfaces: p.surfaces()})
	}
	return snapshot, nil
}

// probe evaluates a point's mesh and solution at reference points of its elements.
type probe struct {
	*point
	basis, geometry element.Table
	state           []float64
}

// newProbe serves the elements that are like the given one.
func (p *point) newProbe(like mesh.Element, points []mesh.Point) probe {
	return probe{p, like.Shape.Modal(p.solution.Order, points), like.Shape.Lagrange(like.Order, points), make([]float64, p.solution.Count)}
}

// at returns a place and the state there, which is empty before a solve.
func (pr probe) at(e, q int) (mesh.Point, []float64) {
	if clear(pr.state); pr.solved {
		dense.TransMulVecAdd(pr.state, 1, pr.solution.Blocks[e], pr.basis.ValuesAt(q))
	}
	return pr.mesh.Place(e, pr.geometry.ValuesAt(q)), pr.state
}

func (p *point) field() *result.Field {
	euler := physics.Euler{Dim: p.mesh.Dim, Mach: p.Mach}
	field := &result.Field{Dim: p.mesh.Dim}
	var density, velocity, cp, mach []float64
	probes := map[result.Cell]probe{}
	for e, geometry := range p.mesh.Elements {
		kind := result.Cell{Shape: geometry.Shape, Order: geometry.Order}
		cell := result.Cell{Shape: geometry.Shape, Order: max(geometry.Order, p.solution.Order)}
		if _, known := probes[kind]; !known {
			probes[kind] = p.newProbe(geometry, cell.Shape.Nodes(cell.Order))
		}
		field.Cells = append(field.Cells, cell)
		for q := range cell.Shape.Count(cell.Order) {
			place, state := probes[kind].at(e, q)
			if field.Points = append(field.Points, place); !p.solved {
				continue
			}
			var v mesh.Point
			for k := range euler.Dim {
				v[k] = state[1+k] / (state[0] * p.Mach)
			}
			density, velocity = append(density, state[0]), append(velocity, v[:]...)
			cp, mach = append(cp, euler.PressureCoefficient(state)), append(mach, euler.LocalMach(state))
		}
	}
	if p.solved {
		field.Arrays = []result.Array{
			{Name: "mach", Components: 1, Values: mach}, {Name: "cp", Components: 1, Values: cp},
			{Name: "density", Components: 1, Values: density}, {Name: "velocity", Components: 3, Values: velocity},
		}
	}
	return field
}

// surfaces samples each wall edge at its Gauss points. The fluid lies to the
// left of an edge, so they are taken backward to run around the body.
func (p *point) surfaces() (surfaces []result.Surface) {
	euler := physics.Euler{Dim: p.mesh.Dim, Mach: p.Mach}
	along := element.Line.Quadrature(2*p.solution.Order + 2).Points
	for _, boundary := range p.mesh.Boundaries {
		if boundary.Kind != mesh.Wall {
			continue
		}
		surface := result.Surface{Boundary: boundary.Name}
		for _, side := range boundary.Sides {
			geometry := p.mesh.Elements[side.Element]
			edge := p.newProbe(geometry, geometry.Shape.Faces()[side.Face].Embed(along))
			for q := len(along) - 1; q >= 0; q-- {
				place, state := edge.at(int(side.Element), q)
				surface.Samples = append(surface.Samples, result.Sample{X: place[0], Y: place[1], Cp: euler.PressureCoefficient(state), Mach: euler.LocalMach(state)})
			}
		}
		surfaces = append(surfaces, surface)
	}
	return surfaces
}
