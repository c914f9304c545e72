// Package fields samples a mesh and its solution at the nodes of each element or wall face, for the output files.
// It works on a whole mesh, or on one rank's elements.
package fields

import (
	"slices"

	"camber/adapt"
	"camber/internal/model"
	"camber/internal/result"
	"camber/linalg/dense"
	"camber/mesh"
	"camber/mesh/element"
)

// Source is a mesh with a flow on its first elements. A solution or an adjoint whose Count is 0 is absent.
type Source struct {
	Mesh              *mesh.Mesh
	Solution, Adjoint adapt.Solution
	Model             string
	Mach, Temperature float64
	// Orders holds each element's degree, which becomes an array if ShowsOrders is set.
	Orders      []int
	ShowsOrders bool
}

// Volume samples the first elements.
func (s Source) Volume(elements int) *result.Field {
	whole := make([]mesh.Side, elements)
	for e := range whole {
		whole[e] = mesh.Side{Element: int32(e), Face: -1}
	}
	return s.sample(s.Mesh.Dim, whole)
}

// Faces samples some faces of a mesh in space.
func (s Source) Faces(sides []mesh.Side) *result.Field { return s.sample(2, sides) }

// probe holds the tables of one kind of element at the nodes of a cell.
type probe struct {
	cell            result.Cell
	basis, geometry element.Table
}

// newProbe samples the elements like the given one, or one of their faces unless that is negative.
func (s Source) newProbe(like mesh.Element, face int32) probe {
	cell := result.Cell{Shape: like.Shape, Order: max(like.Order, s.Solution.Order)}
	embed := func(points []mesh.Point) []mesh.Point { return points }
	if face >= 0 {
		side := like.Shape.Faces()[face]
		cell.Shape, embed = side.Shape, side.Embed
	}
	// In 3D all cells are cubes or squares, some collapsed: VTK has no curved pyramid.
	own := cell.Shape
	if s.Mesh.Dim == 3 {
		cell.Shape = []element.Shape{2: element.Quadrilateral, 3: element.Hexahedron}[own.Dim()]
	}
	nodes := cell.Shape.Nodes(cell.Order)
	for i := 0; i < len(nodes) && own != cell.Shape; i++ {
		nodes[i] = own.FromCube(nodes[i])
	}
	nodes = embed(nodes)
	return probe{cell, s.Solution.Family.Modal(like.Shape, s.Solution.Order, nodes), like.Shape.Lagrange(like.Order, nodes)}
}

// sample samples the mesh, and the solution if there is one, on some elements or faces.
func (s Source) sample(dim int, sides []mesh.Side) *result.Field {
	type kind struct {
		shape       element.Shape
		order, face int32
	}
	probes, field, total := map[kind]probe{}, &result.Field{Dim: dim}, 0
	probeOf := func(side mesh.Side) probe {
		like := s.Mesh.Elements[side.Element]
		key := kind{like.Shape, int32(like.Order), side.Face}
		if _, known := probes[key]; !known {
			probes[key] = s.newProbe(like, side.Face)
		}
		return probes[key]
	}
	for _, side := range sides {
		field.Cells, total = append(field.Cells, probeOf(side).cell), total+probeOf(side).basis.Points
	}
	field.Points = make([]mesh.Point, 0, total)
	s.addArrays(field, total)
	sensitivity := result.Array{Name: "adjoint", Components: 1}
	flowModel := model.Named(s.Model)
	gas, state := flowModel.Gas(model.Parameters{Dim: s.Mesh.Dim, Mach: s.Mach, Reynolds: 1, Temperature: s.Temperature}), make([]float64, s.Solution.Count)
	var nodes, places []float64
	for _, side := range sides {
		pr, e := probeOf(side), int(side.Element)
		nodes, places = nodes[:0], slices.Grow(places[:0], 3*pr.basis.Points)[:3*pr.basis.Points]
		for _, node := range s.Mesh.Elements[e].Nodes {
			nodes = append(nodes, s.Mesh.Nodes[node][:]...)
		}
		dense.Mul(places, pr.geometry.Values, nodes, pr.basis.Points, len(nodes)/3, 3)
		for q := range pr.basis.Points {
			at := len(field.Points)
			field.Points = append(field.Points, mesh.Point(places[3*q:]))
			if s.Solution.Count == 0 {
				continue
			}
			s.Solution.Evaluate(state, e, pr.basis.ValuesAt(q))
			arrays := field.Arrays
			arrays[0].Values[at], arrays[1].Values[at], arrays[2].Values[at] = gas.LocalMach(state), gas.PressureCoefficient(state), state[0]
			for k := range s.Mesh.Dim {
				arrays[3].Values[3*at+k] = state[1+k] / (state[0] * s.Mach)
			}
			for i, extra := range flowModel.Fields {
				arrays[4+i].Values[at] = extra.At(gas, state)
			}
			if s.ShowsOrders {
				arrays[len(arrays)-1].Values[at] = float64(s.Orders[e])
			}
			if s.Adjoint.Count > 0 {
				s.Adjoint.Evaluate(state, e, pr.basis.ValuesAt(q))
				sensitivity.Values = append(sensitivity.Values, state[1])
			}
		}
	}
	if s.Adjoint.Count > 0 {
		field.Arrays = append(field.Arrays, sensitivity)
	}
	return field
}

func (s Source) addArrays(field *result.Field, points int) {
	if s.Solution.Count == 0 {
		return
	}
	field.Arrays = []result.Array{{Name: "mach", Components: 1}, {Name: "cp", Components: 1}, {Name: "density", Components: 1}, {Name: "velocity", Components: 3}}
	for _, extra := range model.Named(s.Model).Fields {
		field.Arrays = append(field.Arrays, result.Array{Name: extra.Name, Components: 1})
	}
	if s.ShowsOrders {
		field.Arrays = append(field.Arrays, result.Array{Name: "order", Components: 1})
	}
	for i, array := range field.Arrays {
		field.Arrays[i].Values = make([]float64, points*array.Components)
	}
}
