package hexforest_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"camber/adapt"
	"camber/internal/hexforest"
	"camber/internal/testsystem"
	"camber/internal/vortex"
	"camber/mesh"
	"camber/mesh/element"

	"gonum.org/v1/gonum/floats"
)

// turned returns a mesh in which every element has its axes in a random right-handed order, so that faces meet in all orientations.
func turned(m *mesh.Mesh, random *rand.Rand) *mesh.Mesh {
	result := &mesh.Mesh{Dim: m.Dim, Nodes: m.Nodes, Boundaries: []mesh.Boundary{{Name: "all"}}}
	for _, e := range m.Elements {
		for range 5 {
			a, nodes := random.IntN(m.Dim), slices.Clone(e.Nodes)
			for n, index := range e.Shape.Lattice(e.Order) {
				index[a], index[(a+1)%m.Dim] = index[(a+1)%m.Dim], e.Order-index[a]
				nodes[n] = e.Nodes[e.Shape.Node(e.Order, index)]
			}
			e.Nodes = nodes
		}
		result.Elements = append(result.Elements, e)
	}
	links, _ := result.Links()
	for e := range links {
		for face, link := range links[e] {
			if link.Element < 0 {
				result.Boundaries[0].Sides = append(result.Boundaries[0].Sides, mesh.Side{Element: int32(e), Face: int32(face)})
			}
		}
	}
	return result
}

func eachForest(test func(*hexforest.Forest, *rand.Rand)) {
	for seed := range uint64(4) {
		random := rand.New(rand.NewPCG(seed, 1))
		for _, roots := range []*mesh.Mesh{turned(vortex.Mesh(element.Quadrilateral, 3, 3), random), turned(vortex.Mesh(element.Hexahedron, 3, 2), random), testsystem.Mixed(2)} {
			test(testsystem.Split(roots, 4, seed), random)
		}
	}
}

func placeIn(m *mesh.Mesh, e int32, at mesh.Point) mesh.Point {
	return m.Place(int(e), m.Elements[e].Shape.Lagrange(m.Elements[e].Order, []mesh.Point{at}).Values)
}

func TestMortarsCoverEveryFaceOnceAndJoinTheSamePlaces(t *testing.T) {
	eachForest(func(f *hexforest.Forest, random *rand.Rand) {
		m, covered := f.Mesh(), map[mesh.Side]float64{}
		for _, mortar := range m.Mortars {
			at, places := []mesh.Point{{random.Float64(), random.Float64()}}, [2]mesh.Point{}
			for i, side := range mortar.Sides {
				window, share := mortar.Windows[i], 1.0
				places[i] = placeIn(m, side.Element, window.Embed(at)[0])
				for _, axis := range window.Axes[:m.Dim-1] {
					share *= floats.Norm(axis[:], math.Inf(1))
					if hexforest.CanSplit(m.Elements[side.Element].Shape) && floats.Norm(axis[:], 2) < 0.5 {
						t.Fatalf("the window %v is under half of its face", window)
					}
				}
				covered[side] += share
			}
			if gap := floats.Distance(places[0][:], places[1][:], 2); gap > 1e-13 {
				t.Fatalf("the sides of %v are %g apart", mortar, gap)
			}
		}
		links, err := m.Links()
		if err != nil {
			t.Fatal(err)
		}
		for e := range links {
			for face, link := range links[e] {
				share := covered[mesh.Side{Element: int32(e), Face: int32(face)}]
				if link.Element >= 0 || link.Boundary >= 0 {
					share++
				}
				if share != 1 {
					t.Fatalf("face %d of element %d is covered %g times", face, e, share)
				}
			}
		}
	})
}

func randomPoints(count int, random *rand.Rand) (points []mesh.Point) {
	for range count {
		points = append(points, mesh.Point{random.NormFloat64(), random.NormFloat64(), random.NormFloat64()})
	}
	return points
}

func TestPullbackIsTheTransposeOfNodes(t *testing.T) {
	eachForest(func(f *hexforest.Forest, random *rand.Rand) {
		dot := func(a, b []mesh.Point) (sum float64) {
			for i := range a {
				sum += floats.Dot(a[i][:], b[i][:])
			}
			return sum
		}
		roots := randomPoints(len(f.Roots.Nodes), random)
		nodes := f.Nodes(roots)
		weights := randomPoints(len(nodes), random)
		if forward, back := dot(nodes, weights), dot(roots, f.Pullback(weights)); math.Abs(forward-back) > 1e-10 {
			t.Errorf("forward %g, back %g", forward, back)
		}
	})
}

// A polynomial on each root is kept exactly by any leaves, whether they are finer, coarser or split along other axes.
func TestTransferKeepsTheRootsPolynomials(t *testing.T) {
	roots := vortex.Mesh(element.Hexahedron, 3, 2)
	whole, first, second := testsystem.Split(roots, 0, 0), testsystem.Split(roots, 3, 1), testsystem.Split(roots, 3, 2)
	for _, family := range []element.Family{element.Tensor, element.TotalDegree} {
		random, s := rand.New(rand.NewPCG(1, 1)), adapt.Solution{Order: 2, Count: 1, Family: family}
		for range whole.Leaves {
			block := make([]float64, family.Count(element.Hexahedron, s.Order))
			for i := range block {
				block[i] = random.NormFloat64()
			}
			s.Blocks = append(s.Blocks, block)
		}
		split := hexforest.Transfer(3, first.Leaves, whole.Leaves, s)
		if slices.Equal(split.Blocks[0], s.Blocks[0]) && slices.Equal(split.Blocks[1], s.Blocks[1]) {
			t.Fatal("the test splits nothing")
		}
		for root, block := range hexforest.Transfer(3, whole.Leaves, second.Leaves, hexforest.Transfer(3, second.Leaves, first.Leaves, split)).Blocks {
			if !floats.EqualApprox(block, s.Blocks[root], 1e-12) {
				t.Errorf("root %d has %v, and had %v", root, block, s.Blocks[root])
			}
		}
	}
}

func TestLeavesThatDoNotCoverTheRootsAreRefused(t *testing.T) {
	f := testsystem.Split(vortex.Mesh(element.Quadrilateral, 1, 2), 2, 1)
	for _, leaves := range [][]hexforest.Leaf{f.Leaves[1:], append(slices.Clone(f.Leaves), hexforest.Leaf{Root: 99})} {
		if _, err := hexforest.New(f.Roots, leaves); err == nil {
			t.Errorf("%d of %d leaves are accepted", len(leaves), len(f.Leaves))
		}
	}
}
