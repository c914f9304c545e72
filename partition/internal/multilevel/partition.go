// Package multilevel partitions graphs by the multilevel k-way scheme of
// Karypis and Kumar.
//
// Heavy edges are contracted until a few dozen vertices per part are left. That
// small graph is split by recursive bisection, each bisection being multilevel
// itself. The parts are then carried back through the levels, and on each are
// balanced and improved by Fiduccia-Mattheyses passes.
//
// Weights stay in floating point, because couplings in a boundary layer span
// more decades than integer gain buckets could hold.
package multilevel

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
)

const (
	// slack is how far a part may exceed the mean load.
	slack = 0.029
	// verticesPerPart is the least that coarsening leaves for the first split.
	verticesPerPart = 30
)

// Partition returns the part of each vertex.
func Partition(g *Graph, parts int) []int32 {
	n := g.size()
	part := make([]int32, n)
	if parts <= 1 {
		return part
	}
	if n <= parts {
		return identity(n)
	}
	depth := bits.Len(uint(parts - 1))
	levels := coarsen(g, max(verticesPerPart*parts, n/(8*depth), 200), nil)
	coarsest := levels[len(levels)-1].graph
	part = part[:coarsest.size()]
	splitter := newBisector(coarsest.size(), slack/float64(depth), rand.New(rand.NewPCG(1, 2)))
	splitter.divide(part, coarsest, identity(coarsest.size()), 0, parts)

	mean, limit := g.total/float64(parts), loadLimit(g, parts)
	for i, level := range slices.Backward(levels) {
		part = level.project(part)
		k := newKway(level.graph, part, parts, limit)
		if i > 0 {
			// Coarse vertices are too heavy to meet the final limit cheaply.
			k.limit = max(limit, mean+level.graph.heaviest)
		}
		k.fillEmptyParts()
		k.diffuse()
		if i == 0 {
			k.forceBalance()
		}
		k.refine()
	}
	return part
}

// loadLimit returns the load that no part should exceed. It is above the usual
// slack only where no partition can do better.
func loadLimit(g *Graph, parts int) float64 {
	fullest := math.Ceil(float64(g.size())/float64(parts)) * slices.Min(g.weight)
	return max((1+slack)*g.total/float64(parts), g.heaviest, fullest)
}

func identity(n int) []int32 {
	list := make([]int32, n)
	for i := range list {
		list[i] = int32(i)
	}
	return list
}
