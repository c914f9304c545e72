package multilevel

import (
	"math/rand/v2"
	"slices"
)

// level is one graph of a hierarchy.
type level struct {
	graph  *Graph
	parent []int32 // each vertex's place in the next coarser graph; nil in the coarsest
}

// project carries parts from the next coarser level to this one.
func (l level) project(coarse []int32) []int32 {
	if l.parent == nil {
		return coarse
	}
	part := make([]int32, len(l.parent))
	for v, p := range l.parent {
		part[v] = coarse[p]
	}
	return part
}

// coarsen returns g and ever coarser graphs, down to about target vertices.
func coarsen(g *Graph, target int, random *rand.Rand) []level {
	var levels []level
	weightLimit := 1.5 * g.total / float64(target)
	for g.size() > target {
		mate, pairs := match(g, weightLimit, 0.1, random)
		if pairs < g.size()/10 {
			mate, pairs = match(g, weightLimit, 0, random)
		}
		if pairs <= g.size()/20 {
			break
		}
		coarse, parent := contract(g, mate, g.size()-pairs)
		levels = append(levels, level{g, parent})
		g = coarse
	}
	return append(levels, level{graph: g})
}

// match pairs vertices along heavy edges; a vertex left over is its own mate.
// An edge under the fraction weak of a vertex's heaviest is left alone, since
// it is where a cut should go.
func match(g *Graph, weightLimit, weak float64, random *rand.Rand) (mate []int32, pairs int) {
	mate = identity(g.size())
	order := identity(g.size())
	// Shuffling within windows keeps whatever locality the numbering has.
	for window := range slices.Chunk(order, 2048) {
		random.Shuffle(len(window), func(i, j int) { window[i], window[j] = window[j], window[i] })
	}
	tiny := 1e-3 * g.total / float64(g.size())
	for _, v := range order {
		if mate[v] != v {
			continue
		}
		best, bestRating, strongest := edge{to: v}, -1.0, 0.0
		for _, e := range g.around(v) {
			if g.weight[v]+g.weight[e.to] > weightLimit {
				continue
			}
			if e.weight > strongest {
				strongest = e.weight
			}
			if mate[e.to] != e.to {
				continue
			}
			// Preferring light mates keeps the coarse vertices alike in size.
			if rating := e.weight * e.weight / (g.weight[e.to] + tiny); rating > bestRating {
				best, bestRating = e, rating
			}
		}
		if best.to != v && best.weight >= weak*strongest {
			mate[v], mate[best.to] = best.to, v
			pairs++
		}
	}
	return mate, pairs
}

// contract merges each vertex with its mate, which leaves size vertices.
func contract(g *Graph, mate []int32, size int) (coarse *Graph, parent []int32) {
	parent = make([]int32, g.size())
	next := int32(0)
	for v, u := range mate {
		if int(u) >= v {
			parent[v], parent[u] = next, next
			next++
		}
	}
	coarse = emptyGraph(size, len(g.edges))
	end := make([]int32, size) // one past the latest edge to each coarse vertex
	for v, u := range mate {
		if int(u) < v {
			continue
		}
		members := []int32{int32(v), u}
		if int(u) == v {
			members = members[:1]
		}
		first, weight := int32(len(coarse.edges)), 0.0
		for _, member := range members {
			weight += g.weight[member]
			for _, e := range g.around(member) {
				switch to := parent[e.to]; {
				case to == parent[v]:
				case end[to] > first:
					coarse.edges[end[to]-1].weight += e.weight
				default:
					coarse.edges = append(coarse.edges, edge{to, e.weight})
					end[to] = int32(len(coarse.edges))
				}
			}
		}
		coarse.finishVertex(weight)
	}
	return coarse, parent
}
