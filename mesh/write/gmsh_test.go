package write_test

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"camber/mesh"
	"camber/mesh/element"
	"camber/mesh/generate"
	"camber/mesh/write"
)

func same(p mesh.Point) mesh.Point { return p }

func text(t *testing.T, m *mesh.Mesh) string {
	t.Helper()
	var file bytes.Buffer
	if err := write.Gmsh(&file, m); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

// elementsIn returns each element of a file as its type, group and node positions.
func elementsIn(file string) (elements []string) {
	section := func(name string) []string {
		_, rest, _ := strings.Cut(file, "$"+name+"\n")
		body, _, _ := strings.Cut(rest, "\n$End")
		return strings.Split(body, "\n")[1:]
	}
	nodes := map[string]string{}
	for _, line := range section("Nodes") {
		var number string
		var p mesh.Point
		fmt.Sscan(line, &number, &p[0], &p[1], &p[2])
		nodes[number] = fmt.Sprintf("%.6f", p)
	}
	for _, line := range section("Elements") {
		fields := strings.Fields(line)
		e := fields[1] + " " + fields[3]
		for _, number := range fields[5:] {
			e += nodes[number]
		}
		elements = append(elements, e)
	}
	slices.Sort(elements)
	return elements
}

// Gmsh raises straight meshes to each order, which must give our nodes in our
// order. It also measures curved ones.
func TestGmshAgrees(t *testing.T) {
	if _, err := exec.LookPath("gmsh"); err != nil {
		t.Skip("gmsh is not installed")
	}
	folder, script := t.TempDir(), "Mesh.MshFileVersion = 2.2;\n"
	save := func(name, content string) {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	straight := map[string]string{}
	var volumes []float64
	for _, shape := range []element.Shape{element.Line, element.Triangle, element.Quadrilateral, element.Hexahedron} {
		cells := [3]int{2, 1, 1}
		save(shape.String()+".msh", text(t, generate.Box(shape, 1, cells, same)))
		for order := 1; order <= 4; order++ {
			name := fmt.Sprint(shape, order, ".msh")
			straight[name] = text(t, generate.Box(shape, order, cells, same))
			script += fmt.Sprintf("NewModel; Merge \"%v.msh\"; SetOrder %d; Save %q;\n", shape, order, name)
			if shape == element.Line {
				continue
			}
			// A stretch by 3 and a shear, which keeps volume.
			save("curved"+name, text(t, generate.Box(shape, order, cells, func(p mesh.Point) mesh.Point {
				return mesh.Point{3 * p[0], p[1] + math.Pow(p[0], float64(order)), p[2]}
			})))
			script += fmt.Sprintf(`NewModel; Merge "curved%s"; Plugin(AnalyseMeshQuality).JacobianDeterminant = 1; Plugin(AnalyseMeshQuality).Recompute = 1;
				Plugin(AnalyseMeshQuality).DimensionOfElements = %d; Plugin(AnalyseMeshQuality).Run;`+"\n", name, shape.Dim())
			// det J is constant; Gmsh's triangle has area 1/2, and its cubes have side 2.
			volumes = append(volumes, 1.5/map[element.Shape]float64{element.Triangle: 1, element.Quadrilateral: 4, element.Hexahedron: 8}[shape])
		}
	}
	save("check.geo", script)
	gmsh := exec.Command("gmsh", "check.geo", "-parse_and_exit")
	gmsh.Dir = folder
	log, err := gmsh.CombinedOutput()
	if err != nil || bytes.Contains(log, []byte("Error")) {
		t.Fatalf("gmsh: %v\n%s", err, log)
	}
	for name, ours := range straight {
		theirs, err := os.ReadFile(filepath.Join(folder, name))
		if err != nil {
			t.Fatal(err)
		}
		if got, want := elementsIn(ours), elementsIn(string(theirs)); !slices.Equal(got, want) {
			t.Errorf("%s:\n got %v\nwant %v", name, got, want)
		}
	}
	bounds := regexp.MustCompile(`minJ += +(\S+), +\S+, +(\S+) `).FindAllStringSubmatch(string(log), -1)
	if len(bounds) != len(volumes) {
		t.Fatalf("gmsh measured %d of %d meshes:\n%s", len(bounds), len(volumes), log)
	}
	for i, match := range bounds {
		for _, printed := range match[1:] {
			// Gmsh prints three digits.
			if got, _ := strconv.ParseFloat(printed, 64); math.Abs(got-volumes[i]) > 5.1e-4 {
				t.Errorf("curved mesh %d: det J is %s, want %g", i, printed, volumes[i])
			}
		}
	}
}

func TestNumbersAndNamesAreKept(t *testing.T) {
	m := generate.Box(element.Triangle, 1, [3]int{1, 1}, same)
	m.Nodes[1][0], m.Boundaries[0].Name = math.Pi, "a \"b\"\n"
	for _, want := range []string{"\n2 3.141592653589793 0 0\n", "\n1 1 \"a _b__\"\n"} {
		if file := text(t, m); !strings.Contains(file, want) {
			t.Errorf("no %q in\n%s", want, file)
		}
	}
}

func TestRefusals(t *testing.T) {
	for want, damage := range map[string]func(*mesh.Mesh){
		"element 1 has order 5":  func(m *mesh.Mesh) { m.Elements[1].Order = 5 },
		"element 1 has 3 nodes":  func(m *mesh.Mesh) { m.Elements[1].Order = 2 },
		"element 0 has node 9":   func(m *mesh.Mesh) { m.Elements[0].Nodes[0] = 9 },
		"dimension 3":            func(m *mesh.Mesh) { m.Dim = 3 },
		"node 2 is at":           func(m *mesh.Mesh) { m.Nodes[2][1] = math.NaN() },
		`"xmin" lists face 3 of`: func(m *mesh.Mesh) { m.Boundaries[0].Sides[0].Face = 3 },
		"closed pipe":            func(*mesh.Mesh) {},
	} {
		m := generate.Box(element.Triangle, 1, [3]int{1, 1}, same)
		damage(m)
		reader, closed := io.Pipe()
		reader.Close()
		if err := write.Gmsh(closed, m); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func ExampleGmsh() {
	m := &mesh.Mesh{
		Dim:        2,
		Nodes:      element.Triangle.Nodes(2),
		Elements:   []mesh.Element{{Shape: element.Triangle, Order: 2, Nodes: []int32{0, 1, 2, 3, 4, 5}}},
		Boundaries: []mesh.Boundary{{Name: "wall", Sides: []mesh.Side{{Element: 0, Face: 0}}}},
	}
	if err := write.Gmsh(os.Stdout, m); err != nil {
		fmt.Println(err)
	}
	// Output:
	// $MeshFormat
	// 2.2 0 8
	// $EndMeshFormat
	// $PhysicalNames
	// 2
	// 1 1 "wall"
	// 2 2 "fluid"
	// $EndPhysicalNames
	// $Nodes
	// 6
	// 1 0 0 0
	// 2 0.5 0 0
	// 3 1 0 0
	// 4 0 0.5 0
	// 5 0.5 0.5 0
	// 6 0 1 0
	// $EndNodes
	// $Elements
	// 2
	// 1 8 2 1 1 1 3 2
	// 2 9 2 2 2 1 3 6 2 5 4
	// $EndElements
}
