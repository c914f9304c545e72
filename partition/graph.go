package partition

import "camber/partition/internal/multilevel"

// Graph is an undirected graph in compressed rows. The neighbors of vertex v
// are Neighbors[Start[v]:Start[v+1]], and each edge is listed from both ends.
type Graph struct {
	Start, Neighbors []int32
	// EdgeWeights has one entry for each of Neighbors, the same from both ends
	// of an edge, and VertexWeights one for each vertex. Nil means 1 throughout.
	// A weight that is negative or NaN counts as zero.
	EdgeWeights, VertexWeights []float64
}

// Partition returns the part of each vertex, from 0 to parts-1, so that little
// edge weight is cut. The same graph always gives the same result.
//
// The heaviest part is less than 3% above the mean, unless single vertices are
// too heavy to allow that. No part is empty if there are enough vertices; if
// not, vertex v goes to part v. Fewer than one part counts as one. The graph
// need not be connected, and neither need a part be.
func (g Graph) Partition(parts int) []int32 {
	return multilevel.Partition(multilevel.NewGraph(g.Start, g.Neighbors, g.EdgeWeights, g.VertexWeights), parts)
}
