package result

import (
	"encoding/json"
	"io"
	"math"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"camber/mesh/element"
	"camber/parallel"
)

var drawnShapes = []element.Shape{element.Line, element.Triangle, element.Quadrilateral, element.Hexahedron}

func TestVTKOrderListsEachNodeOnce(t *testing.T) {
	for _, shape := range drawnShapes {
		for order := 1; order <= 7; order++ {
			nodes := slices.Compact(slices.Sorted(slices.Values(vtkOrder(Cell{shape, order}))))
			if count := shape.Count(order); len(nodes) != count || nodes[0] != 0 || nodes[count-1] != count-1 {
				t.Errorf("%v of order %d: got %v", shape, order, nodes)
			}
		}
	}
}

// evaluateInVTK prints, for the last four cells of each file, the position and
// the array's second component at one reference point.
const evaluateInVTK = `
import json, sys
from vtkmodules.vtkCommonCore import reference
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader
rows = []
for path in sys.argv[1:]:
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(path)
    reader.Update()
    grid = reader.GetOutput()
    array = grid.GetPointData().GetArray('a <"b"> & c')
    for c in range(grid.GetNumberOfCells() - 4, grid.GetNumberOfCells()):
        cell = grid.GetCell(c)
        x, weights = [0.0] * 3, [0.0] * cell.GetNumberOfPoints()
        at = [0.13, 0.58, 0.31][:cell.GetCellDimension()]
        cell.EvaluateLocation(reference(0), (at + [0, 0])[:3], x, weights)
        rows.append(x + [sum(w * array.GetComponent(cell.GetPointId(n), 1) for n, w in enumerate(weights))])
print(json.dumps(rows))
`

func TestVTKEvaluatesCurvedCellsAsWeDo(t *testing.T) {
	pythons := []string{"python3", "/usr/bin/python3"}
	found := slices.IndexFunc(pythons, func(p string) bool { return exec.Command(p, "-c", "import vtkmodules").Run() == nil })
	if found < 0 {
		t.Skip("Python's vtk is not installed")
	}
	random, arguments := rand.New(rand.NewPCG(1, 1)), []string{"-c", evaluateInVTK}
	var want [][4]float64
	for _, shape := range drawnShapes {
		f := &Field{Dim: shape.Dim(), Arrays: []Array{{Name: `a <"b"> & c`, Components: 2}}}
		// With these, the lines' offsets fill exactly one block, and other arrays several.
		for range vtkBlock/8 - 4 {
			f.Cells = append(f.Cells, Cell{shape, 1})
			f.Points = append(f.Points, shape.Nodes(1)...)
		}
		f.Arrays[0].Values = make([]float64, 2*len(f.Points))
		for order := 1; order <= 4; order++ {
			var at element.Point
			copy(at[:shape.Dim()], []float64{0.13, 0.58, 0.31})
			var sum [4]float64
			for _, weight := range shape.Lagrange(order, []element.Point{at}).Values {
				node := [4]float64{random.Float64(), random.Float64(), random.Float64(), random.Float64()}
				f.Points, f.Arrays[0].Values = append(f.Points, element.Point(node[:3])), append(f.Arrays[0].Values, 0, node[3])
				for k := range sum {
					sum[k] += weight * node[k]
				}
			}
			f.Cells, want = append(f.Cells, Cell{shape, order}), append(want, sum)
		}
		path := filepath.Join(t.TempDir(), "flow.vtu")
		if err := WriteFile(path, func(w io.Writer) error { return writeVTU(w, f) }); err != nil {
			t.Fatal(err)
		}
		arguments = append(arguments, path)
	}
	output, err := exec.Command(pythons[found], arguments...).CombinedOutput()
	var got [][4]float64
	if err != nil || json.Unmarshal(output, &got) != nil || len(got) != len(want) {
		t.Fatalf("%v\n%s", err, output)
	}
	for i := range want {
		if !slices.EqualFunc(got[i][:], want[i][:], func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) {
			t.Errorf("%v of order %d: VTK has %v, want %v", drawnShapes[i/4], i%4+1, got[i], want[i])
		}
	}
}

func TestInconsistentFieldsAreRefused(t *testing.T) {
	for want, damage := range map[string]func(*Field){
		"order 0":          func(f *Field) { f.Cells[0].Order = 0 },
		"dimension 3":      func(f *Field) { f.Dim = 3 },
		"its cells need 6": func(f *Field) { f.Cells[0].Order = 2 },
		`array "mach"`:     func(f *Field) { f.Arrays[0].Components = 2 },
	} {
		f := oneTriangle()
		damage(f)
		if err := writeVTU(io.Discard, f); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// The field is that of a wing on its default mesh, with values that compress as badly.
func BenchmarkWriteVolume(b *testing.B) {
	cell, random := Cell{element.Hexahedron, 3}, rand.New(rand.NewPCG(1, 1))
	f := &Field{Dim: 3, Cells: slices.Repeat([]Cell{cell}, 6000), Arrays: []Array{{"mach", 1, nil}, {"cp", 1, nil}, {"density", 1, nil}, {"velocity", 3, nil}}}
	for range len(f.Cells) * cell.Shape.Count(cell.Order) {
		f.Points = append(f.Points, element.Point{random.Float64(), random.Float64(), random.Float64()})
		for i, array := range f.Arrays {
			for range array.Components {
				f.Arrays[i].Values = append(f.Arrays[i].Values, 1+1e-3*random.NormFloat64())
			}
		}
	}
	b.ReportAllocs()
	for b.Loop() {
		if err := Write(b.TempDir(), &Run{Final: Snapshot{Flows: []Flow{{Field: f}}}}); err != nil {
			b.Fatal(err)
		}
	}
}

func TestRanksWriteTheFileThatOneWould(t *testing.T) {
	// Some ranks have no cell, some less than a block, and one ends exactly on a block.
	for _, cells := range [][]int{{3000, 1}, {0, 2, 0, 5000, 3, 900}, {vtkBlock / 32, 7, vtkBlock}} {
		random, whole := rand.New(rand.NewPCG(1, 1)), &Field{Dim: 2, Arrays: []Array{{Name: "cp", Components: 1}}}
		var pieces []*Field
		for _, count := range cells {
			first := len(whole.Points)
			for range 4 * count {
				whole.Points, whole.Arrays[0].Values = append(whole.Points, element.Point{random.Float64()}), append(whole.Arrays[0].Values, random.Float64())
			}
			piece := &Field{Cells: slices.Repeat([]Cell{{element.Quadrilateral, 1}}, count), Points: whole.Points[first:]}
			if count > 0 {
				piece.Arrays = []Array{{"cp", 1, whole.Arrays[0].Values[first:]}}
			}
			whole.Cells, pieces = append(whole.Cells, piece.Cells...), append(pieces, piece)
		}
		var got, want strings.Builder
		err := parallel.Run(len(cells), func(comm *parallel.Comm) error { return WriteVolume(comm, &got, pieces[comm.Rank()]) })
		if err != nil || writeVTU(&want, whole) != nil || got.String() != want.String() {
			t.Errorf("ranks of %v cells write another file: %v", cells, err)
		}
	}
}
