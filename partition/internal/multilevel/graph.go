package multilevel

import "math"

// Graph is a weighted undirected graph in compressed rows, without loops.
type Graph struct {
	start           []int32
	edges           []edge
	weight          []float64
	total, heaviest float64 // of the vertex weights
}

type edge struct {
	to     int32
	weight float64
}

// NewGraph copies a graph. Nil weights mean 1.
func NewGraph(start, neighbors []int32, edgeWeights, vertexWeights []float64) *Graph {
	n := max(len(start)-1, 0)
	edgeWeights = normalized(edgeWeights, len(neighbors))
	vertexWeights = normalized(vertexWeights, n)
	g := emptyGraph(n, len(neighbors))
	for v := range n {
		for i := start[v]; i < start[v+1]; i++ {
			if int(neighbors[i]) != v {
				g.edges = append(g.edges, edge{neighbors[i], edgeWeights[i]})
			}
		}
		g.finishVertex(vertexWeights[v])
	}
	return g
}

// normalized returns n weights between 0 and 1, so that no sum overflows. If
// none is positive, all are 1.
func normalized(weights []float64, n int) []float64 {
	scaled := make([]float64, n)
	largest := 0.0
	for i, w := range weights[:min(n, len(weights))] {
		if w > 0 {
			scaled[i] = min(w, math.MaxFloat64)
			largest = max(largest, scaled[i])
		}
	}
	for i := range scaled {
		if largest > 0 {
			scaled[i] /= largest
		} else {
			scaled[i] = 1
		}
	}
	return scaled
}

func emptyGraph(vertexCapacity, edgeCapacity int) *Graph {
	return &Graph{
		start:  make([]int32, 1, vertexCapacity+1),
		edges:  make([]edge, 0, edgeCapacity),
		weight: make([]float64, 0, vertexCapacity),
	}
}

// finishVertex adds a vertex that owns the edges appended since the last one.
func (g *Graph) finishVertex(weight float64) {
	g.start = append(g.start, int32(len(g.edges)))
	g.weight = append(g.weight, weight)
	g.total += weight
	g.heaviest = max(g.heaviest, weight)
}

func (g *Graph) size() int { return len(g.weight) }

func (g *Graph) around(v int32) []edge { return g.edges[g.start[v]:g.start[v+1]] }

// subgraph returns the graph on the vertices of one side, and their names.
func (g *Graph) subgraph(side []int32, which int32, names []int32) (*Graph, []int32) {
	index := make([]int32, g.size())
	vertices, edges := 0, 0
	for v, s := range side {
		if s == which {
			index[v] = int32(vertices)
			vertices++
			edges += len(g.around(int32(v)))
		}
	}
	sub, kept := emptyGraph(vertices, edges), make([]int32, 0, vertices)
	for v, s := range side {
		if s != which {
			continue
		}
		for _, e := range g.around(int32(v)) {
			if side[e.to] == which {
				sub.edges = append(sub.edges, edge{index[e.to], e.weight})
			}
		}
		sub.finishVertex(g.weight[v])
		kept = append(kept, names[v])
	}
	return sub, kept
}
