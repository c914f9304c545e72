package checkpoint

import (
	"encoding/gob"
	"errors"
	"io"
	"slices"
)

// Gob refuses a message of 8 GB. So a state holds at most longestPiece items of each list of nodes or elements, and pieces with the rest follow it.
const longestPiece = 1 << 20

// storedPiece goes on with one of a state's lists. These count its meshes, and then its points.
type storedPiece struct {
	List     int
	Nodes    [][3]float64
	Elements []storedElement
}

// lists returns a state's long lists. A point has no elements of its own.
func (s *storedState) lists() (nodes []*[][3]float64, elements []*[]storedElement) {
	for i := range s.Meshes {
		nodes, elements = append(nodes, &s.Meshes[i].Nodes), append(elements, &s.Meshes[i].Elements)
	}
	for i := range s.Points {
		nodes, elements = append(nodes, &s.Points[i].Nodes), append(elements, new([]storedElement))
	}
	return nodes, elements
}

// cut shortens a list to a length, and returns the rest in pieces of that length.
func cut[T any](list *[]T, length int) [][]T {
	rest := (*list)[min(length, len(*list)):]
	*list = (*list)[:len(*list)-len(rest)]
	return slices.Collect(slices.Chunk(rest, length))
}

func encodeState(to *gob.Encoder, s storedState, length int) error {
	var pieces []storedPiece
	nodes, elements := s.lists()
	for list := range nodes {
		for _, piece := range cut(nodes[list], length) {
			pieces = append(pieces, storedPiece{List: list, Nodes: piece})
		}
		for _, piece := range cut(elements[list], length) {
			pieces = append(pieces, storedPiece{List: list, Elements: piece})
		}
	}
	err := to.Encode(s)
	for i := 0; i < len(pieces) && err == nil; i++ {
		err = to.Encode(pieces[i])
	}
	return err
}

// decodePieces adds those that follow a state to its lists.
func decodePieces(from *gob.Decoder, s *storedState) error {
	nodes, elements := s.lists()
	for {
		var piece storedPiece
		switch err := from.Decode(&piece); {
		case err == io.EOF:
			return nil
		case err != nil:
			return err
		case piece.List < 0 || piece.List >= len(nodes):
			return errors.New("a piece is of no mesh")
		}
		*nodes[piece.List], *elements[piece.List] = append(*nodes[piece.List], piece.Nodes...), append(*elements[piece.List], piece.Elements...)
	}
}
