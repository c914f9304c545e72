package read

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"camber/mesh"
)

// measureOf returns a mesh's area or volume.
func measureOf(m *mesh.Mesh) (sum float64) {
	for _, e := range m.Elements {
		rule := e.Shape.Quadrature(m.Dim * e.Order)
		basis := e.Shape.Lagrange(e.Order, rule.Points)
		for q, weight := range rule.Weights {
			jacobian := mat.NewDense(m.Dim, m.Dim, nil)
			for axis := range m.Dim {
				for n, slope := range basis.GradientsAt(q, axis) {
					for k := range m.Dim {
						jacobian.Set(axis, k, jacobian.At(axis, k)+slope*m.Nodes[e.Nodes[n]][k])
					}
				}
			}
			sum += weight * mat.Det(jacobian)
		}
	}
	return sum
}

// ring is an O-grid between the radii 1 and 2.
func ring(t *testing.T, around, across int) *Mesh {
	return mustReadTree(t, baseOf(2, structuredZone("ring", []int{around, across}, func(at [3]int) mesh.Point {
		sin, cos := math.Sincos(2 * math.Pi * float64(at[0]) / float64(around))
		radius := math.Pow(2, float64(at[1])/float64(across))
		return mesh.Point{radius * cos, radius * sin}
	}, "", "", "inner", "outer")))
}

func TestJoinedElementsConvergeAtTheirOrder(t *testing.T) {
	for cells, order := range map[int]float64{1: 2, 2: 4, 3: 4, 4: 6} {
		coarse, fine := ring(t, 24, 12).Joined(cells), ring(t, 48, 12).Joined(cells)
		got := math.Log2((measureOf(coarse.Mesh) - 3*math.Pi) / (measureOf(fine.Mesh) - 3*math.Pi))
		if math.Abs(got-order) > 0.3 || len(coarse.Elements) != 24*12/(cells*cells) || len(coarse.Nodes) != 24*13 {
			t.Errorf("%d cells: the area has the order %.2f, with %d elements and %d nodes", cells, got, len(coarse.Elements), len(coarse.Nodes))
		}
	}
}

func TestJoiningKeepsKinksAndSparesUnevenCells(t *testing.T) {
	// The floor turns up by 6 degrees after 3 cells, and the first cell is a tenth as high as the second.
	heights := []float64{0, 0.01, 0.11, 0.25, 0.4, 0.55, 0.7, 0.85, 1}
	cells := mustReadTree(t, baseOf(2, structuredZone("ramp", []int{8, 8}, func(at [3]int) mesh.Point {
		return mesh.Point{float64(at[0]), heights[at[1]] + 0.1*max(float64(at[0]-3), 0)*(1-heights[at[1]])}
	}, "in", "out", "floor", "lid")))
	joined := cells.Joined(2)
	if _, spoilt := joined.Spoilt(0.02); spoilt || math.Abs(measureOf(joined.Mesh)-6.75) > 1e-12 || sideCounts(joined) != "in 4, out 4, floor 3, lid 3" {
		t.Errorf("area %g, %s", measureOf(joined.Mesh), sideCounts(joined))
	}
}

// Blocks of any counts and orientations, of which two meet one face of the first, fill a cube that a quadratic map has bent.
func TestJoinedBlocksConform(t *testing.T) {
	rng := rand.New(rand.NewPCG(20, 2))
	for range 30 {
		cut := [3]int{2 + rng.IntN(5), 2 + rng.IntN(5), 2 + rng.IntN(5)}
		total := [3]int{cut[0] + 2 + rng.IntN(5), cut[1] + 2 + rng.IntN(5), cut[2]}
		root := baseOf(3)
		for _, corners := range [][2][3]int{{{}, {cut[0], total[1], total[2]}}, {{cut[0]}, {total[0], cut[1], total[2]}}, {{cut[0], cut[1]}, total}} {
			axes, flips, cells, families := rng.Perm(3), rng.IntN(8), make([]int, 3), make([]string, 6)
			for own, axis := range axes {
				cells[own] = corners[1][axis] - corners[0][axis]
				for end := range 2 {
					if index := corners[end^flips>>own&1][axis]; index == 0 || index == total[axis] {
						families[2*own+end] = "wall"
					}
				}
			}
			root.Children[0].Children = append(root.Children[0].Children, structuredZone("block", cells, func(at [3]int) (p mesh.Point) {
				for own, axis := range axes {
					p[axis] = float64(corners[flips>>own&1][axis]+at[own]*(1-2*(flips>>own&1))) / float64(total[axis])
				}
				p[2] *= 1 + 0.1*p[0]*p[0]
				return p
			}, families...))
		}
		cells := mustReadTree(t, root)
		joined := cells.Joined(2 + rng.IntN(3))
		links, err := joined.Links()
		bare, places := 0, map[[3]int64]bool{}
		for _, own := range links {
			for _, link := range own {
				bare += max(-int(link.Element), 0)
			}
		}
		for _, p := range joined.Nodes {
			places[[3]int64{int64(1e7*p[0] + 0.31), int64(1e7*p[1] + 0.31), int64(1e7*p[2] + 0.31)}] = true
		}
		if volume := measureOf(joined.Mesh); err != nil || bare != len(joined.Boundaries[0].Sides) || len(places) != len(joined.Nodes) ||
			8*len(joined.Elements) > len(cells.Elements) || math.Abs(volume-(1+0.1/3)) > 1e-12 {
			t.Fatalf("%v of %v: %v; %d elements, %d bare faces, %d nodes at %d places, volume %g", cut, total, err, len(joined.Elements), bare, len(joined.Nodes), len(places), volume)
		}
	}
}
