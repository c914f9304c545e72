package sampled

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"camber/internal/hexforest"
	"camber/internal/loft"
	"camber/internal/testsystem"
	"camber/internal/wrap"
	"camber/mesh"
	"camber/mesh/generate"
	"camber/parallel"
	"camber/partition"
	"camber/shape"
)

// recipes returns a small one of each kind.
func recipes(t *testing.T) map[string]*Recipe {
	section, _, err := shape.Load("naca2412")
	if err != nil {
		t.Fatal(err)
	}
	wing := shape.Wing{{Airfoil: section, Chord: 1}, {Airfoil: section, Chord: 0.6, LeadingEdge: mesh.Point{0.5, 2, 0.1}}}
	volumes, err := generate.Wing(wing, generate.WingSettings{})
	if err != nil {
		t.Fatal(err)
	}
	all := map[string]*Recipe{"volumes": {Grid: volumes, Elements: 500}}
	for name, round := range map[string]bool{"sharp skin": false, "round skin": true} {
		skin, err := loft.New(wing, round).Skin(17, 7)
		if err != nil {
			t.Fatal(err)
		}
		all[name] = &Recipe{Grid: skin, Wrap: &wrap.Settings{Farfield: 20, WallSpacing: 1e-3}, Elements: 400}
	}
	return all
}

func shaken(points []mesh.Point, size float64, seed uint64) []mesh.Point {
	random, moved := rand.New(rand.NewPCG(seed, 1)), slices.Clone(points)
	for n := range moved {
		for k := range moved[n] {
			moved[n][k] += size * random.NormFloat64()
		}
	}
	return moved
}

func dot(a, b []mesh.Point) (sum float64) {
	for n := range a {
		sum += floats.Dot(a[n][:], b[n][:])
	}
	return sum
}

func interiorFaces(t *testing.T, m *mesh.Mesh) (count int) {
	links, err := m.Links()
	if err != nil {
		t.Error(err)
	}
	for _, link := range slices.Concat(links...) {
		if link.Element >= 0 {
			count++
		}
	}
	return count
}

func TestEachRankCurvesItsPartOfTheWholeMesh(t *testing.T) {
	for name, r := range recipes(t) {
		control, split := shaken(r.Grid.Points, 1e-4, 1), testsystem.Split(r.Corners().Mesh, 1, 1)
		forest, err := hexforest.New(r.Whole().At(control), split.Leaves)
		if err != nil {
			t.Fatal(err)
		}
		whole, corners := forest.Mesh(), split.Mesh()
		testsystem.OnRanks(t, func(t *testing.T, comm *parallel.Comm) error {
			block, err := partition.Distribute(comm, corners)
			if err != nil {
				return err
			}
			var leaves []hexforest.Leaf
			for _, e := range block.Elements {
				leaves = append(leaves, split.Leaves[e])
			}
			faces := interiorFaces(t, block.Mesh)
			curved := r.Curve(block.Mesh, leaves)
			nodes, worst := curved.Nodes(control), 0.0
			for i, e := range block.Elements {
				for n, node := range whole.Elements[e].Nodes {
					worst = max(worst, floats.Distance(whole.Nodes[node][:], nodes[block.Mesh.Elements[i].Nodes[n]][:], 2))
				}
			}
			if now := interiorFaces(t, block.Mesh); !(worst < 1e-12) || now != faces {
				t.Errorf("%s: a node is off by %g, and %d of %d faces have a neighbour", name, worst, now, faces)
			}
			byNodes, byControl := shaken(make([]mesh.Point, len(nodes)), 1, 2), make([]mesh.Point, len(control))
			curved.Pullback(byControl, byNodes, control)
			other := shaken(control, 1, 3)
			if change, want := dot(byControl, other)-dot(byControl, control), dot(byNodes, curved.Nodes(other))-dot(byNodes, nodes); !(math.Abs(change/want-1) < 1e-10) {
				t.Errorf("%s: the pullback gives the change %g, not %g", name, change, want)
			}
			return nil
		})
	}
}

func TestTheRanksJudgeAsTheWholeMeshDoes(t *testing.T) {
	for name, r := range recipes(t) {
		r.Corners()
		bad := shaken(r.Grid.Points, 0.05, 1)
		ratio, _ := r.Whole().Mesh.MinJacobian()
		first, spoilt := r.Whole().At(bad).Spoilt(1e-9)
		if !spoilt || !(ratio > 0) {
			t.Fatalf("%s: the good mesh has the ratio %g, and the bad one is spoilt: %t", name, ratio, spoilt)
		}
		testsystem.OnRanks(t, func(t *testing.T, comm *parallel.Comm) error {
			in := NewInspector(comm, r)
			exact, holds, broken := in.Inspect(Inspection{Control: r.Grid.Points}), in.Inspect(Inspection{r.Grid.Points, ratio / 2}), in.Inspect(Inspection{bad, 1e-9})
			if comm.Rank() == 0 && (math.Abs(exact.Ratio/ratio-1) > 1e-6 || holds.Ratio == 0 || broken != Verdict{0, int32(first)}) {
				t.Errorf("%s: got %v, %v and %v; the whole mesh has the ratio %g, and element %d is spoilt first", name, exact, holds, broken, ratio, first)
			}
			return nil
		})
	}
}
