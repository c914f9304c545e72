package fields

import (
	"camber/internal/result"
	"camber/mesh"
)

// Piece is one rank's part of a field. Sides names each cell in the whole mesh; the face is -1 for an element itself.
type Piece struct {
	Sides []mesh.Side
	Field *result.Field
}

// Join returns the field of some sides, in their order, from the pieces that hold them.
func Join(pieces []Piece, sides []mesh.Side) *result.Field {
	type location struct {
		field       *result.Field
		cell, first int
	}
	locations := map[mesh.Side]location{}
	for _, piece := range pieces {
		first := 0
		for i, cell := range piece.Field.Cells {
			locations[piece.Sides[i]] = location{piece.Field, i, first}
			first += cell.Shape.Count(cell.Order)
		}
	}
	joined := &result.Field{Dim: pieces[0].Field.Dim}
	for _, array := range pieces[0].Field.Arrays {
		joined.Arrays = append(joined.Arrays, result.Array{Name: array.Name, Components: array.Components})
	}
	for _, side := range sides {
		at := locations[side]
		cell := at.field.Cells[at.cell]
		last := at.first + cell.Shape.Count(cell.Order)
		joined.Cells, joined.Points = append(joined.Cells, cell), append(joined.Points, at.field.Points[at.first:last]...)
		for i, array := range at.field.Arrays {
			joined.Arrays[i].Values = append(joined.Arrays[i].Values, array.Values[at.first*array.Components:last*array.Components]...)
		}
	}
	return joined
}
