package partition

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

type weightedEdge struct {
	a, b   int
	weight float64
}

func graphOfEdges(vertices int, edges []weightedEdge) Graph {
	g := Graph{Start: make([]int32, vertices+1)}
	for _, e := range edges {
		g.Start[e.a+1]++
		g.Start[e.b+1]++
	}
	for v := range vertices {
		g.Start[v+1] += g.Start[v]
	}
	g.Neighbors, g.EdgeWeights = make([]int32, 2*len(edges)), make([]float64, 2*len(edges))
	next := slices.Clone(g.Start)
	for _, e := range edges {
		for _, end := range [][2]int{{e.a, e.b}, {e.b, e.a}} {
			g.Neighbors[next[end[0]]], g.EdgeWeights[next[end[0]]] = int32(end[1]), e.weight
			next[end[0]]++
		}
	}
	return g
}

func latticeEdges(nx, ny, nz int) (edges []weightedEdge) {
	for v := range nx * ny * nz {
		if v%nx+1 < nx {
			edges = append(edges, weightedEdge{v, v + 1, 1})
		}
		if v/nx%ny+1 < ny {
			edges = append(edges, weightedEdge{v, v + nx, 1})
		}
		if v/(nx*ny)+1 < nz {
			edges = append(edges, weightedEdge{v, v + nx*ny, 1})
		}
	}
	return edges
}

func latticeGraph(nx, ny, nz int) Graph { return graphOfEdges(nx*ny*nz, latticeEdges(nx, ny, nz)) }

func cutWeight(g Graph, part []int32) (cut float64) {
	for v, p := range part {
		for i := g.Start[v]; i < g.Start[v+1]; i++ {
			if part[g.Neighbors[i]] != p {
				cut += g.EdgeWeights[i] / 2
			}
		}
	}
	return cut
}

// checkedParts partitions g and checks balance and that no part is empty.
func checkedParts(t *testing.T, g Graph, parts int) []int32 {
	t.Helper()
	part := g.Partition(parts)
	n := len(g.Start) - 1
	if len(part) != n {
		t.Fatalf("%d entries for %d vertices", len(part), n)
	}
	load, used := make([]float64, parts), map[int32]bool{}
	total, heaviest := 0.0, 0.0
	for v, p := range part {
		w := 1.0
		if g.VertexWeights != nil {
			w = g.VertexWeights[v]
		}
		load[p] += w
		used[p] = true
		total, heaviest = total+w, max(heaviest, w)
	}
	if len(used) != min(n, parts) {
		t.Errorf("%d vertices fill %d of %d parts", n, len(used), parts)
	}
	mean := total / float64(parts)
	granular := math.Ceil(mean)
	if g.VertexWeights != nil {
		granular = mean + heaviest
	}
	if peak := slices.Max(load); peak >= 1.03*mean && peak > granular {
		t.Errorf("%d vertices in %d parts: heaviest %g, mean %g", n, parts, peak, mean)
	}
	return part
}

func TestGraphCutsAreNearThoseOfEqualBlocks(t *testing.T) {
	for _, c := range []struct{ size, blocks [3]int }{
		{[3]int{1000, 1, 1}, [3]int{8, 1, 1}},
		{[3]int{64, 32, 1}, [3]int{2, 1, 1}},
		{[3]int{90, 30, 1}, [3]int{3, 1, 1}},
		{[3]int{140, 20, 1}, [3]int{7, 1, 1}},
		{[3]int{64, 64, 1}, [3]int{2, 2, 1}},
		{[3]int{128, 128, 1}, [3]int{8, 8, 1}},
		{[3]int{256, 256, 1}, [3]int{32, 32, 1}},
		{[3]int{32, 16, 16}, [3]int{2, 1, 1}},
		{[3]int{24, 24, 24}, [3]int{2, 2, 2}},
		{[3]int{24, 24, 24}, [3]int{4, 4, 4}},
	} {
		g := latticeGraph(c.size[0], c.size[1], c.size[2])
		ideal := 0
		for axis, blocks := range c.blocks {
			ideal += (blocks - 1) * (len(g.Start) - 1) / c.size[axis]
		}
		cut := cutWeight(g, checkedParts(t, g, c.blocks[0]*c.blocks[1]*c.blocks[2]))
		t.Logf("%v: %.3f times the blocks' cut", c, cut/float64(ideal))
		if cut > 1.25*float64(ideal) {
			t.Errorf("%v: cut %g, blocks cut %d", c, cut, ideal)
		}
	}
}

func TestGraphKeepsStronglyCoupledLinesWhole(t *testing.T) {
	const around, layers = 256, 24
	edges := latticeEdges(around, layers, 1)
	for i, e := range edges {
		if e.b-e.a == around {
			edges[i].weight = math.Pow(10, max(12-float64(e.a/around), 0))
		}
	}
	g := graphOfEdges(around*layers, edges)
	for _, parts := range []int{2, 3, 8, 13, 32} {
		if cut, radial := cutWeight(g, checkedParts(t, g, parts)), float64((parts-1)*layers); cut > 1.25*radial {
			t.Errorf("%d parts: cut %g, along the lines %g", parts, cut, radial)
		}
	}
}

func TestGraphSeparatesEqualComponents(t *testing.T) {
	var edges []weightedEdge
	for component := range 4 {
		for _, e := range latticeEdges(20, 20, 1) {
			edges = append(edges, weightedEdge{4*e.a + component, 4*e.b + component, 1})
		}
	}
	g := graphOfEdges(1600, edges)
	for _, parts := range []int{2, 4} {
		if cut := cutWeight(g, checkedParts(t, g, parts)); cut != 0 {
			t.Errorf("%d parts: cut %g", parts, cut)
		}
	}
}

func TestGraphBalancesRandomGraphs(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for trial := range 400 {
		n := 1 + random.IntN(1<<(2+trial%10))
		var edges []weightedEdge
		for range random.IntN(3 * n) {
			a := random.IntN(n)
			b := []int{0, random.IntN(n), (a + random.IntN(5)) % n}[trial%3] // star, expander, band
			edges = append(edges, weightedEdge{a, b, math.Pow(10, 30*random.Float64()-15)})
		}
		g := graphOfEdges(n, edges)
		if trial%4 == 0 {
			for range n {
				g.VertexWeights = append(g.VertexWeights, math.Floor(math.Pow(300, random.Float64()))-1)
			}
			g.VertexWeights[0]++
		}
		parts := 1 + random.IntN(1<<(1+trial%11))
		if part := checkedParts(t, g, parts); !slices.Equal(part, g.Partition(parts)) {
			t.Errorf("trial %d: two runs differ", trial)
		}
	}
}

func TestGraphBalancesMixedOrders(t *testing.T) {
	g := latticeGraph(16, 16, 16)
	for v := range 4096 {
		g.VertexWeights = append(g.VertexWeights, math.Pow(float64(2+v%16*(v/256)/60), 3))
	}
	for _, parts := range []int{2, 7, 64, 200} {
		load, total := make([]float64, parts), 0.0
		for v, p := range g.Partition(parts) {
			load[p] += g.VertexWeights[v]
			total += g.VertexWeights[v]
		}
		if ratio := slices.Max(load) * float64(parts) / total; ratio >= 1.03 {
			t.Errorf("%d parts: heaviest is %.3f of the mean", parts, ratio)
		}
	}
}

func TestGraphDegenerateInput(t *testing.T) {
	if part := (Graph{}).Partition(4); len(part) != 0 {
		t.Errorf("empty graph: %v", part)
	}
	g := latticeGraph(20, 20, 1)
	if part := g.Partition(0); slices.Max(part) != 0 {
		t.Errorf("no parts: %v", part)
	}
	want := Graph{Start: g.Start, Neighbors: g.Neighbors}.Partition(5)
	for _, w := range []float64{0, -1, math.NaN(), math.Inf(1), 1e-320, 1e308} {
		g.EdgeWeights, g.VertexWeights = slices.Repeat([]float64{w}, len(g.Neighbors)), slices.Repeat([]float64{w}, 400)
		if !slices.Equal(g.Partition(5), want) {
			t.Errorf("weights all %g differ from weights all 1", w)
		}
	}
}

func BenchmarkGraphPartition(b *testing.B) {
	for _, c := range []struct{ side, parts int }{{45, 2}, {45, 8}, {45, 64}, {450, 64}, {450, 1024}} {
		g := latticeGraph(c.side, c.side, 1)
		b.Run(fmt.Sprintf("%dvertices/%dparts", c.side*c.side, c.parts), func(b *testing.B) {
			for b.Loop() {
				g.Partition(c.parts)
			}
		})
	}
}
