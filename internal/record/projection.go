package record

import (
	"math"

	"camber/internal/flow"
	"camber/internal/result"
	"camber/linalg/dense"
	"camber/mesh"
	"camber/mesh/element"

	"gonum.org/v1/gonum/floats"
)

// addFriction adds the arrays "friction" and "cf" to the field of some wall sides, in space.
func addFriction(field *result.Field, m *mesh.Mesh, sides []mesh.Side, wall []flow.WallPoint) {
	friction := project(field, m, sides, wall, 3, func(w flow.WallPoint) []float64 { return w.Friction[:] })
	signed := make([]float64, len(field.Points))
	for n := range signed {
		signed[n] = math.Copysign(floats.Norm(friction[3*n:][:3], 2), friction[3*n])
	}
	field.Arrays = append(field.Arrays, result.Array{Name: "friction", Components: 3, Values: friction}, result.Array{Name: "cf", Components: 1, Values: signed})
}

// project carries a quantity from each side's quadrature points to its nodes in a field.
func project(field *result.Field, m *mesh.Mesh, sides []mesh.Side, wall []flow.WallPoint, components int, quantity func(flow.WallPoint) []float64) []float64 {
	onSide := map[mesh.Side][]float64{}
	for _, w := range wall {
		onSide[w.Side] = append(onSide[w.Side], quantity(w)...)
	}
	type kind struct {
		face          element.Shape
		points, order int
	}
	projections, values := map[kind][]float64{}, make([]float64, components*len(field.Points))
	rest := values
	for i, side := range sides {
		key := kind{m.Elements[side.Element].Shape.Faces()[side.Face].Shape, len(onSide[side]) / components, field.Cells[i].Order}
		if projections[key] == nil {
			projections[key] = toNodes(key.face, key.points, key.order)
		}
		nodes := len(projections[key]) / key.points
		dense.Mul(rest, projections[key], onSide[side], nodes, key.points, components)
		rest = rest[components*nodes:]
	}
	return values
}

// toNodes returns the matrix that takes values at a face's Gauss points to the nodes of its cell, which is a square of an order.
func toNodes(face element.Shape, points, order int) []float64 {
	degree := int(math.Round(math.Sqrt(float64(points)))) - 1
	rule, nodes := face.Quadrature(2*degree+1), element.Quadrilateral.Nodes(order)
	for n := range nodes {
		nodes[n] = face.FromCube(nodes[n])
	}
	from, to := face.Modal(degree, rule.Points), face.Modal(degree, nodes)
	matrix := make([]float64, 0, len(nodes)*points)
	for n := range nodes {
		for q, weight := range rule.Weights {
			matrix = append(matrix, weight/floats.Sum(rule.Weights)*floats.Dot(to.ValuesAt(n), from.ValuesAt(q)))
		}
	}
	return matrix
}
