package cgns

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"camber/mesh"
)

// conditions is indexed by mesh.Kind.
var conditions = []string{"BCWall", "BCFarfield", "BCSymmetryPlane", "BCInflow", "BCOutflow", "BCDegenerateLine"}

// Array holds a quantity at every node.
type Array struct {
	Name   string
	Values []float64
}

// exponents holds those of mass, length, time, temperature and angle, by the start of a quantity's name.
var exponents = map[string][]float64{"Coordinate": {0, 1, 0, 0, 0}, "Density": {1, -3, 0, 0, 0}, "Velocity": {0, 1, -1, 0, 0}}

// newArray returns the node of a quantity, without its values.
func newArray(name string) *Node {
	about := &Node{Name: "DataClass", Label: "DataClass_t", Text: "NondimensionalParameter"}
	if own := exponents[strings.TrimRight(name, "XYZ")]; own != nil {
		about = &Node{Name: "DimensionalExponents", Label: "DimensionalExponents_t", Reals: own}
	}
	return &Node{Name: name, Label: "DataArray_t", Children: []*Node{about}}
}

// zone is an unstructured one, which is being made.
type zone struct {
	*Node
	elements int
}

func newZone(nodes []mesh.Point, dim int, cells []mesh.Element) *zone {
	grid := &Node{Name: "GridCoordinates", Label: "GridCoordinates_t"}
	for k, axis := range []string{"X", "Y", "Z"}[:dim] {
		coordinates := newArray("Coordinate" + axis)
		for _, node := range nodes {
			coordinates.Reals = append(coordinates.Reals, node[k])
		}
		grid.Children = append(grid.Children, coordinates)
	}
	z := &zone{Node: &Node{Name: "fluid", Label: "Zone_t", Dims: []int{1, 3}, Integers: []int{len(nodes), len(cells), 0},
		Children: []*Node{{Name: "ZoneType", Label: "ZoneType_t", Text: "Unstructured"}, grid}}}
	z.addElements("cells", cells)
	return z
}

func indexRange(name string, dims []int, first, last int) *Node {
	return &Node{Name: name, Label: "IndexRange_t", Dims: dims, Integers: []int{first, last}}
}

// addElements adds a section for each type of element, since mixed ones differ between versions of the standard.
func (z *zone) addElements(name string, elements []mesh.Element) {
	var types []Type
	for _, e := range elements {
		if own := (Type{e.Shape, e.Order}); !slices.Contains(types, own) {
			types = append(types, own)
		}
	}
	for _, t := range types {
		nodes, lattice, first := &Node{Name: "ElementConnectivity", Label: "DataArray_t"}, t.Lattice(), z.elements+1
		for _, e := range elements {
			if e.Shape != t.Shape || e.Order != t.Order {
				continue
			}
			z.elements++
			for _, index := range lattice {
				nodes.Integers = append(nodes.Integers, int(e.Nodes[index])+1)
			}
		}
		z.Children = append(z.Children, &Node{Name: z.freeName(name), Label: "Elements_t", Integers: []int{t.code(), 0},
			Children: []*Node{indexRange("ElementRange", nil, first, z.elements), nodes}})
	}
}

// freeName makes a name one that a child may have, and that none has.
func (n *Node) freeName(wanted string) string {
	const longest = 32
	wanted = strings.Trim(strings.ReplaceAll(wanted, "/", "_"), " .")
	for count, ending := 2, ""; ; count, ending = count+1, fmt.Sprint("_", count) {
		name := strings.ToValidUTF8(wanted[:min(len(wanted), longest-len(ending))], "") + ending
		if name != "" && name != "ZoneBC" && n.Child(name).Label == "" {
			return name
		}
	}
}

func (z *zone) write(w io.Writer, cellDim, dim int) error {
	class := &Node{Name: "DataClass", Label: "DataClass_t", Text: "NormalizedByUnknownDimensional"}
	return write(w, []*Node{{Name: "Base", Label: "CGNSBase_t", Integers: []int{cellDim, dim}, Children: []*Node{class, z.Node}}})
}

// WriteMesh writes a conforming mesh, with a boundary condition for each boundary. The walls that slip names are inviscid.
func WriteMesh(w io.Writer, m *mesh.Mesh, slip []string) error {
	z, all := newZone(m.Nodes, m.Dim, m.Elements), &Node{Name: "ZoneBC", Label: "ZoneBC_t"}
	location := &Node{Name: "GridLocation", Label: "GridLocation_t", Text: map[int]string{2: "EdgeCenter", 3: "FaceCenter"}[m.Dim]}
	for _, boundary := range m.Boundaries {
		var faces []mesh.Element
		for _, side := range boundary.Sides {
			e := m.Elements[side.Element]
			face := mesh.Element{Shape: e.Shape.Faces()[side.Face].Shape, Order: e.Order}
			for _, n := range e.Shape.FaceNodes(e.Order, int(side.Face)) {
				face.Nodes = append(face.Nodes, e.Nodes[n])
			}
			faces = append(faces, face)
		}
		if faces == nil {
			continue
		}
		first, condition := z.elements+1, conditions[boundary.Kind]
		z.addElements(boundary.Name, faces)
		if slices.Contains(slip, boundary.Name) {
			condition = "BCWallInviscid"
		}
		all.Children = append(all.Children, &Node{Name: all.freeName(boundary.Name), Label: "BC_t", Text: condition,
			Children: []*Node{indexRange("PointRange", []int{1, 2}, first, z.elements), location}})
	}
	z.Children = append(z.Children, all)
	return z.write(w, m.Dim, m.Dim)
}

// WriteSolution writes cells in a space of some dimension, with quantities at their nodes.
func WriteSolution(w io.Writer, dim int, nodes []mesh.Point, cells []mesh.Element, arrays []Array) error {
	z, solution := newZone(nodes, dim, cells), &Node{Name: "FlowSolution", Label: "FlowSolution_t"}
	for _, array := range arrays {
		own := newArray(array.Name)
		own.Reals, solution.Children = array.Values, append(solution.Children, own)
	}
	if arrays != nil {
		z.Children = append(z.Children, solution)
	}
	return z.write(w, cells[0].Shape.Dim(), dim)
}
