package flow

import (
	"camber/internal/fields"
	"camber/mesh"
	"camber/parallel"
)

// source returns this rank's part of what the output files show.
func (f *Flow) source() fields.Source {
	s := fields.Source{
		Mesh: f.block.Mesh, Solution: f.Own(), Model: f.condition.Model, Mach: f.condition.Mach, Temperature: f.condition.Temperature,
		Orders: f.orders, ShowsOrders: !f.comm.All(!f.hasOrders),
	}
	if !f.comm.All(f.outputAdjoint == nil) {
		s.Adjoint = f.solutionOf(f.outputAdjoint)
	}
	return s
}

// Volume samples this rank's own elements.
func (f *Flow) Volume() fields.Piece {
	piece := fields.Piece{Field: f.source().Volume(f.block.Owned)}
	for _, e := range f.block.Elements[:f.block.Owned] {
		piece.Sides = append(piece.Sides, mesh.Side{Element: e, Face: -1})
	}
	return piece
}

// Picture returns, on the leader, the pieces of the field that a report draws: all of a plane flow, or the walls of one in space unless the whole is wanted.
func (f *Flow) Picture(whole bool) []fields.Piece {
	if f.dim < 3 || whole {
		return parallel.Gather(f.comm, f.Volume())
	}
	var own []mesh.Side
	for _, wall := range f.walls {
		own = append(own, f.block.Mesh.Boundaries[wall].Sides...)
	}
	piece := fields.Piece{Field: f.source().Faces(own)}
	for _, side := range own {
		piece.Sides = append(piece.Sides, mesh.Side{Element: f.block.Elements[side.Element], Face: side.Face})
	}
	return parallel.Gather(f.comm, piece)
}
