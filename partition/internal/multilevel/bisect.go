package multilevel

import (
	"math/rand/v2"
	"slices"
)

const (
	coarsestBisection = 40 // vertices left when sides are grown
	growthTries       = 4
	maxPasses         = 8
)

// bisector splits graphs in two. Its work space serves a whole recursion.
type bisector struct {
	slack  float64
	random *rand.Rand

	graph        *Graph
	side         []int32
	load, target [2]float64
	allowance    float64 // how far a load may be from its target
	cut          float64

	gain   []float64 // fall in the cut if a vertex changes sides
	locked []bool
	queues [2]queue
	moves  []int32
}

// score ranks bisections: balance first, then the cut.
type score struct{ excess, cut, deviation float64 }

func (a score) better(b score) bool {
	if a.excess != b.excess {
		return a.excess < b.excess
	}
	return a.cut < b.cut || a.cut == b.cut && a.deviation < b.deviation
}

func newBisector(vertices int, slack float64, random *rand.Rand) *bisector {
	return &bisector{
		slack: slack, random: random,
		gain: make([]float64, vertices), locked: make([]bool, vertices),
		queues: [2]queue{newQueue(vertices), newQueue(vertices)},
	}
}

// divide spreads the vertices of g over the parts from first on. Vertex v of g
// is entry names[v] of part.
func (b *bisector) divide(part []int32, g *Graph, names []int32, first, parts int) {
	if parts == 1 || g.size() <= parts {
		for i, name := range names {
			part[name] = int32(first + i%parts)
		}
		return
	}
	counts := [2]int{parts / 2, parts - parts/2}
	side := b.bisect(g, float64(counts[0])/float64(parts))
	for s, count := range counts {
		sub, subNames := g.subgraph(side, int32(s), names)
		b.divide(part, sub, subNames, first+s*counts[0], count)
	}
}

// bisect returns each vertex's side, with the given share of weight on side 0.
func (b *bisector) bisect(g *Graph, share float64) []int32 {
	b.target = [2]float64{share * g.total, (1 - share) * g.total}
	// The hierarchy decides much of the cut, so a larger graph gets several.
	// They share their fine levels, which cost the most and matter the least.
	shared := coarsen(g, max(g.size()/8, 4*coarsestBisection), nil)
	middle := shared[len(shared)-1].graph
	side := b.bestOf(min(1+g.size()/250, 4), func() {
		levels := coarsen(middle, coarsestBisection, b.random)
		coarsest := levels[len(levels)-1].graph
		b.uncoarsen(levels, b.bestOf(growthTries, func() { b.grow(coarsest) }))
	})
	b.uncoarsen(shared, side)
	return b.side
}

// bestOf makes several bisections of one graph and returns to the best.
func (b *bisector) bestOf(tries int, try func()) []int32 {
	var (
		best score
		side []int32
		load [2]float64
	)
	for i := range tries {
		try()
		if s := b.score(); i == 0 || s.better(best) {
			best, side, load = s, b.side, b.load
		}
	}
	b.side, b.load, b.cut = side, load, best.cut
	return side
}

// uncoarsen carries a refined bisection of the coarsest level to the finest.
func (b *bisector) uncoarsen(levels []level, side []int32) {
	for _, level := range slices.Backward(levels[:len(levels)-1]) {
		side = level.project(side)
		b.attach(level.graph, side)
		b.refine()
	}
}

func (b *bisector) attach(g *Graph, side []int32) {
	b.graph, b.side = g, side
	b.allowance = max(b.slack*b.target[0], 0.75*g.heaviest)
}

func (b *bisector) score() score {
	deviation := max(b.load[0]-b.target[0], b.target[0]-b.load[0])
	return score{max(deviation-b.allowance, 0), b.cut, deviation}
}

// grow builds side 1 greedily from a random vertex, then refines it.
func (b *bisector) grow(g *Graph) {
	b.attach(g, make([]int32, g.size()))
	b.beginPass(false)
	seed := b.random.IntN(g.size())
	for range g.size() {
		if b.queues[0].empty() { // a component is used up
			for b.side[seed] != 0 {
				seed = (seed + 1) % g.size()
			}
			b.queues[0].set(int32(seed), 0)
		}
		v := b.queues[0].pop().vertex
		if b.load[1]+g.weight[v]/2 > b.target[1] {
			break
		}
		b.move(v)
	}
	b.refine()
}

// beginPass computes loads, cut and gains afresh, so that rounding from heavy
// edges does not build up, and queues the vertices on the cut, or all of them.
func (b *bisector) beginPass(all bool) {
	b.queues[0].clear()
	b.queues[1].clear()
	clear(b.locked[:len(b.side)])
	b.moves, b.load, b.cut = b.moves[:0], [2]float64{}, 0
	for v, s := range b.side {
		var toward [2]float64
		for _, e := range b.graph.around(int32(v)) {
			toward[b.side[e.to]] += e.weight
		}
		b.gain[v] = toward[1-s] - toward[s]
		b.load[s] += b.graph.weight[v]
		b.cut += toward[1-s] / 2
		if all || toward[1-s] > 0 {
			b.queues[s].set(int32(v), b.gain[v])
		}
	}
}

// move sends a vertex to the other side for the rest of the pass.
func (b *bisector) move(v int32) {
	b.flip(v)
	b.cut -= b.gain[v]
	b.locked[v] = true
	b.moves = append(b.moves, v)
	for _, e := range b.graph.around(v) {
		if b.locked[e.to] {
			continue
		}
		if b.side[e.to] == b.side[v] {
			b.gain[e.to] -= 2 * e.weight
		} else {
			b.gain[e.to] += 2 * e.weight
		}
		b.queues[b.side[e.to]].set(e.to, b.gain[e.to])
	}
}

func (b *bisector) flip(v int32) {
	b.load[b.side[v]] -= b.graph.weight[v]
	b.side[v] ^= 1
	b.load[b.side[v]] += b.graph.weight[v]
}

func (b *bisector) refine() {
	for range maxPasses {
		if !b.pass(false) {
			break
		}
	}
	// The cut alone may not reach enough weight in a disconnected graph.
	if b.score().excess > 0 {
		b.pass(true)
		b.pass(false)
	}
}

// pass moves vertices, uphill too, and keeps the best state it met (Fiduccia
// and Mattheyses). It reports whether that is better than the first.
func (b *bisector) pass(all bool) bool {
	b.beginPass(all)
	first := b.score()
	best, kept := first, 0
	patience := min(max(len(b.side)/10, 8), 100)
	for len(b.moves)-kept < patience {
		from := b.source()
		if b.queues[from].empty() {
			break
		}
		b.move(b.queues[from].pop().vertex)
		if s := b.score(); s.better(best) {
			best, kept = s, len(b.moves)
		}
	}
	for _, v := range b.moves[kept:] {
		b.flip(v)
	}
	b.cut = best.cut
	return best.excess < first.excess || best.cut < first.cut
}

// source picks the side to move from: the heavy one, unless the light one has
// a better move that keeps the balance.
func (b *bisector) source() int {
	heavy := 0
	if b.load[1] > b.target[1] {
		heavy = 1
	}
	light := 1 - heavy
	if b.queues[light].empty() {
		return heavy
	}
	top := b.queues[light].top()
	fits := b.load[heavy]+b.graph.weight[top.vertex] <= b.target[heavy]+b.allowance
	if fits && (b.queues[heavy].empty() || top.gain > b.queues[heavy].top().gain) {
		return light
	}
	return heavy
}
