package multilevel

import "math/rand/v2"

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
// With a nil random source vertices are matched in their own order, which
// keeps the flat planes of a structured mesh available as cuts.
func coarsen(g *Graph, target int, random *rand.Rand) []level {
	var levels []level
	weightLimit := 1.5 * g.total / float64(target)
	for g.size() > target {
		mate, pairs := match(g, weightLimit, 0.2, random)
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
// An edge under the fraction weak of the heaviest at either end is left alone,
// since it is where a cut should go.
func match(g *Graph, weightLimit, weak float64, random *rand.Rand) (mate []int32, pairs int) {
	mate = identity(g.size())
	order := identity(g.size())
	if random != nil {
		random.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
	}
	tiny := 1e-3 * g.total / float64(g.size())
	strongest := make([]float64, g.size())
	for v := range strongest {
		for _, e := range g.around(int32(v)) {
			if e.weight > strongest[v] && g.weight[v]+g.weight[e.to] <= weightLimit {
				strongest[v] = e.weight
			}
		}
	}
	for _, v := range order {
		if mate[v] != v {
			continue
		}
		best, bestRating := v, -1.0
		for _, e := range g.around(v) {
			if mate[e.to] != e.to || g.weight[v]+g.weight[e.to] > weightLimit ||
				e.weight < weak*strongest[v] || e.weight < weak*strongest[e.to] {
				continue
			}
			// Preferring light mates keeps the coarse vertices alike in size.
			if rating := e.weight * e.weight / (g.weight[e.to] + tiny); rating > bestRating {
				best, bestRating = e.to, rating
			}
		}
		if best != v {
			mate[v], mate[best] = best, v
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
