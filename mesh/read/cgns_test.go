package read

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"camber/internal/cgns"
	"camber/mesh"
)

func node(name, label, text string, integers []int, children ...*cgns.Node) *cgns.Node {
	return &cgns.Node{Name: name, Label: label, Text: text, Integers: integers, Children: children}
}

func baseOf(dim int, children ...*cgns.Node) *cgns.Node {
	return node("", "", "", nil, node("Base", "CGNSBase_t", "", []int{dim, dim}, children...))
}

func coordinatesOf(points []mesh.Point, dim int) *cgns.Node {
	grid := node("GridCoordinates", "GridCoordinates_t", "", nil)
	for k := range dim {
		array := node("Coordinate"+"XYZ"[k:][:1], "DataArray_t", "", nil)
		for _, p := range points {
			array.Reals = append(array.Reals, p[k])
		}
		grid.Children = append(grid.Children, array)
	}
	return grid
}

// structuredZone has some cells along each axis. Its faces, low and high along each axis in turn, are of some families, or of none where that is "".
func structuredZone(name string, cells []int, place func(at [3]int) mesh.Point, families ...string) *cgns.Node {
	dim, size := len(cells), [3]int{1, 1, 1}
	for axis, count := range cells {
		size[axis] = count + 1
	}
	var points []mesh.Point
	for at := range box(size) {
		points = append(points, place(at))
	}
	conditions := node("ZoneBC", "ZoneBC_t", "", nil)
	for face, family := range families {
		ends := slices.Concat(slices.Repeat([]int{1}, dim), size[:dim])
		ends[face/2+dim*(1-face%2)] = ends[face/2+dim*(face%2)]
		if family != "" {
			conditions.Children = append(conditions.Children, node(fmt.Sprint("BC", face), "BC_t", "FamilySpecified", nil,
				node("PointRange", "IndexRange_t", "", ends), node("FamilyName", "FamilyName_t", family, nil)))
		}
	}
	return node(name, "Zone_t", "", slices.Concat(size[:dim], cells, make([]int, dim)), node("ZoneType", "ZoneType_t", "Structured", nil), coordinatesOf(points, dim), conditions)
}

func fromTree(root *cgns.Node) (*Mesh, error) {
	var d draft
	if err := d.readCGNS(root); err != nil {
		return nil, err
	}
	return d.assemble()
}

func mustReadTree(t *testing.T, root *cgns.Node) *Mesh {
	t.Helper()
	m, err := fromTree(root)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func sideCounts(m *Mesh) string {
	var counts []string
	for _, b := range m.Boundaries {
		counts = append(counts, fmt.Sprint(b.Name, " ", len(b.Sides)))
	}
	return strings.Join(counts, ", ")
}

// twoBoxes fill [0, 2] x [0, 1] x [0, 1]. The second is left-handed, with its axes in another order.
func twoBoxes() *cgns.Node {
	return baseOf(3, node("walls", "Family_t", "", nil, node("FamilyBC", "FamilyBC_t", "BCWallInviscid", nil)),
		structuredZone("left", []int{2, 3, 4}, func(at [3]int) mesh.Point {
			return mesh.Point{float64(at[0]) / 2, float64(at[1]) / 3, float64(at[2]) / 4}
		},
			"in", "", "walls", "walls", "walls", "walls"),
		structuredZone("right", []int{4, 3, 5}, func(at [3]int) mesh.Point {
			return mesh.Point{1 + float64(at[2])/5, float64(at[1]) / 3, float64(at[0]) / 4}
		},
			"walls", "walls", "walls", "walls", "", "/Base/out"))
}

func TestStructuredZonesAreWelded(t *testing.T) {
	root := twoBoxes()
	// The outflow's range counts faces, and the first zone has a plane of ghost nodes.
	zones := root.Children[0].All("Zone_t")
	out := zones[1].Child("ZoneBC").Child("BC5")
	out.Child("PointRange").Integers, out.Children = []int{1, 1, 6, 4, 3, 6}, append(out.Children, node("GridLocation", "GridLocation_t", "KFaceCenter", nil))
	grid := zones[0].Child("GridCoordinates")
	for _, array := range grid.Children {
		array.Reals = append(make([]float64, 3*4), array.Reals...)
	}
	grid.Children = append(grid.Children, node("Rind", "Rind_t", "", []int{0, 0, 0, 0, 1, 0}))
	m := mustReadTree(t, root)
	if got := sideCounts(m); got != "in 12, walls 98, out 12" || len(m.Nodes) != 8*4*5 || m.Conditions["walls"] != "BCWallInviscid" || math.Abs(measureOf(m.Mesh)-2) > 1e-12 {
		t.Errorf("%s, %d nodes, %v, volume %g", got, len(m.Nodes), m.Conditions, measureOf(m.Mesh))
	}
}

// mixedSquare is a quadrilateral and two triangles on [0, 2] x [0, 1], with a boundary given in each of the ways.
func mixedSquare() *cgns.Node {
	section := func(name string, code, first, last int, nodes ...int) *cgns.Node {
		return node(name, "Elements_t", "", []int{code, 0}, node("ElementRange", "IndexRange_t", "", []int{first, last}), node("ElementConnectivity", "DataArray_t", "", nodes))
	}
	const bar, triangle, quadrilateral = 3, 5, 7
	return baseOf(2, node("zone", "Zone_t", "", []int{6, 3, 0}, node("ZoneType", "ZoneType_t", "Unstructured", nil),
		coordinatesOf([]mesh.Point{{0, 0}, {1, 0}, {2, 0}, {0, 1}, {1, 1}, {2, 1}}, 2),
		section("fluid", cgns.Mixed, 1, 4, quadrilateral, 1, 2, 5, 4, triangle, 2, 3, 6, cgns.Point, 1, triangle, 2, 6, 5),
		section("edges", bar, 5, 7, 1, 2, 2, 3, 1, 4), section("exit", bar, 8, 8, 3, 6),
		node("ZoneBC", "ZoneBC_t", "", nil,
			node("floor", "BC_t", "BCWall", nil, node("PointRange", "IndexRange_t", "", []int{5, 6}), node("GridLocation", "GridLocation_t", "EdgeCenter", nil)),
			node("entry", "BC_t", "BCInflow", nil, node("ElementList", "IndexArray_t", "", []int{7})),
			node("lid", "BC_t", "BCFarfield", nil, node("PointList", "IndexArray_t", "", []int{4, 5, 6})))))
}

func TestUnstructuredBoundariesAreFound(t *testing.T) {
	m := mustReadTree(t, mixedSquare())
	if got := sideCounts(m); got != "floor 2, entry 1, exit 1, lid 2" || math.Abs(measureOf(m.Mesh)-2) > 1e-12 || m.Joined(2) != m {
		t.Errorf("%s, area %g", got, measureOf(m.Mesh))
	}
}

func TestUnreadableZonesAreNamed(t *testing.T) {
	for want, spoil := range map[string]func(zone *cgns.Node){
		"polyhedra":          func(zone *cgns.Node) { zone.Child("fluid").Integers[0] = cgns.Polygons },
		"not HEXA_20":        func(zone *cgns.Node) { zone.Child("fluid").Integers[0] = 18 },
		"has the node 9":     func(zone *cgns.Node) { zone.Child("exit").Child("ElementConnectivity").Integers[0] = 9 },
		"must be Cartesian":  func(zone *cgns.Node) { zone.Child("GridCoordinates").Children[0].Name = "CoordinateR" },
		"a boundary conditi": func(zone *cgns.Node) { zone.Child("ZoneBC").Children = zone.Child("ZoneBC").Children[:2] },
	} {
		root := mixedSquare()
		spoil(root.Children[0].Children[0])
		if _, err := fromTree(root); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestSpoiltTreesAreRefusedOrValid(t *testing.T) {
	rng, refused := rand.New(rand.NewPCG(20, 1)), 0
	const trials = 2000
	for trial := range trials {
		root := []func() *cgns.Node{twoBoxes, mixedSquare}[trial%2]()
		all := []*cgns.Node{root}
		for i := 0; i < len(all); i++ {
			all = append(all, all[i].Children...)
		}
		switch n := all[rng.IntN(len(all))]; {
		case rng.IntN(5) == 0:
			n.Integers, n.Reals, n.Children, n.Text = n.Integers[:len(n.Integers)/2], n.Reals[:len(n.Reals)/2], n.Children[:len(n.Children)/2], ""
		case n.Integers != nil:
			n.Integers[rng.IntN(len(n.Integers))] = []int{-1, 0, 1, 2, 3, 20, math.MaxInt32, math.MaxInt64, math.MinInt64}[rng.IntN(9)]
		case n.Reals != nil:
			n.Reals[rng.IntN(len(n.Reals))] = []float64{math.NaN(), math.Inf(1), 1e300, 0.5}[rng.IntN(4)]
		}
		if m, err := fromTree(root); err != nil {
			refused++
		} else if _, spoilt := m.Joined(2).Spoilt(0); spoilt {
			t.Fatalf("trial %d gave a mesh that is not valid", trial)
		}
	}
	if refused < trials/5 || refused == trials {
		t.Errorf("%d of %d were refused", refused, trials)
	}
}
