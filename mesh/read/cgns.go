package read

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path"
	"slices"

	"camber/internal/cgns"
	"camber/mesh"
)

func parseCGNS(file string, data []byte) (*Mesh, error) {
	var d draft
	root, err := cgnsTree(file, data)
	if err == nil {
		err = d.readCGNS(root)
	}
	if err != nil {
		return nil, err
	}
	return d.assemble()
}

// cgnsTree returns the nodes of a CGNS file's meshes, given its content.
func cgnsTree(file string, data []byte) (*cgns.Node, error) {
	// HDF5 may compress its arrays.
	mostValues := min(max(smallBytes, mostExpansion*len(data))/4, 8*mostItems)
	if info, err := os.Stat(file); !cgns.Available || err == nil && info.Size() == int64(len(data)) {
		return cgns.ReadMesh(file, mostValues)
	}
	// The library reads only files, so one that was compressed is unpacked for it.
	unpacked, err := os.CreateTemp("", "camber-*.cgns")
	if err != nil {
		return nil, err
	}
	defer os.Remove(unpacked.Name())
	_, err = unpacked.Write(data)
	if err := errors.Join(err, unpacked.Close()); err != nil {
		return nil, err
	}
	return cgns.ReadMesh(unpacked.Name(), mostValues)
}

// zoneReader adds one zone of a CGNS file to a draft.
type zoneReader struct {
	*draft
	base, zone *cgns.Node
	// dim is that of the cells. The zone's nodes follow each other in the draft from first.
	dim, first int
	// byVertices holds the boundary conditions that list vertices and not faces, the smallest first.
	byVertices []vertexSet
}

type vertexSet struct {
	group    group
	vertices map[int32]bool
}

func (d *draft) readCGNS(root *cgns.Node) error {
	bases := slices.DeleteFunc(root.All("CGNSBase_t"), func(base *cgns.Node) bool { return len(base.Integers) != 2 || len(base.All("Zone_t")) == 0 })
	if len(bases) == 0 {
		return errors.New("it is no CGNS file with a mesh: it has no base with a zone")
	}
	base := slices.MaxFunc(bases, func(a, b *cgns.Node) int { return a.Integers[0] - b.Integers[0] })
	dim := base.Integers[0]
	if dim != 2 && dim != 3 {
		return fmt.Errorf("the cells of the base %q have the dimension %d, and must have 2 or 3", base.Name, dim)
	}
	if len(bases) > 1 {
		d.notices = append(d.notices, fmt.Sprintf("of the file's %d bases, only %q was read", len(bases), base.Name))
	}
	d.conditions = map[string]string{}
	isStructured := true
	for _, zone := range base.All("Zone_t") {
		z := zoneReader{draft: d, base: base, zone: zone, dim: dim, first: len(d.nodes)}
		if err := z.read(); err != nil {
			return fmt.Errorf("the zone %q: %w", zone.Name, err)
		}
		isStructured = isStructured && z.isStructured()
	}
	if !isStructured {
		d.blocks = nil
	}
	d.weld(dim)
	return nil
}

func (z *zoneReader) isStructured() bool { return z.zone.Child("ZoneType").Word() != "Unstructured" }

func (z *zoneReader) read() error {
	for _, joints := range z.zone.All("ZoneGridConnectivity_t") {
		if len(joints.All("OversetHoles_t")) > 0 {
			return errors.New("it has overset holes, and cannot be solved on; give a grid whose blocks meet node to node")
		}
	}
	readCells, axes, firstCell := z.readSections, 1, len(z.cells)
	if z.isStructured() {
		readCells, axes = z.readBlock, z.dim
	}
	if len(z.zone.Integers) != 3*axes {
		return errors.New("its size is missing")
	}
	size := [3]int{1, 1, 1}
	copy(size[:], z.zone.Integers[:axes])
	if err := z.readCoordinates(size); err != nil {
		return err
	}
	if err := readCells(size); err != nil {
		return err
	}
	z.addFacesByVertices(z.cells[firstCell:])
	return nil
}

// readCoordinates leaves out the rind: the planes of ghost nodes around a zone.
func (z *zoneReader) readCoordinates(size [3]int) error {
	grid, rind := z.zone.Child("GridCoordinates"), make([]int, 6)
	copy(rind, grid.Child("Rind").Integers)
	stored, count := block{}, 1
	for axis, nodes := range size {
		stored.size[axis] = nodes + rind[2*axis] + rind[2*axis+1]
		if nodes < 1 || slices.Min(rind) < 0 || stored.size[axis] < 1 || stored.size[axis] > (mostItems-len(z.nodes))/count {
			return fmt.Errorf("its size is %v nodes, and there may be up to %d in all", size, mostItems)
		}
		count *= stored.size[axis]
	}
	var coordinates [3][]float64
	for k, name := range []string{"CoordinateX", "CoordinateY", "CoordinateZ"} {
		coordinates[k] = grid.Child(name).Reals
		if len(coordinates[k]) != count && (coordinates[k] != nil || k == 0 || z.dim == 3) {
			return fmt.Errorf("%s has %d values, for %d nodes; the coordinates must be Cartesian", name, len(coordinates[k]), count)
		}
	}
	for at := range box(size) {
		var node mesh.Point
		for k, values := range coordinates {
			if values != nil {
				node[k] = values[stored.node([3]int{at[0] + rind[0], at[1] + rind[2], at[2] + rind[4]})]
			}
		}
		z.nodes = append(z.nodes, node)
	}
	return nil
}

// boundaryConditions returns the zone's.
func (z *zoneReader) boundaryConditions() []*cgns.Node { return z.zone.Child("ZoneBC").All("BC_t") }

// groupOfCondition names a boundary by its family, if it has one, and notes its type.
func (z *zoneReader) groupOfCondition(bc *cgns.Node) group {
	name, condition := bc.Name, bc.Word()
	for _, family := range bc.All("FamilyName_t") {
		name = path.Base(cmp.Or(family.Word(), name))
	}
	for _, inherited := range z.base.Child(name).All("FamilyBC_t") {
		if condition == "FamilySpecified" {
			condition = inherited.Word()
		}
	}
	if earlier, known := z.conditions[name]; known && earlier != condition {
		name += "_" + condition
	}
	z.conditions[name] = condition
	return group{dim: z.dim - 1, name: name}
}

// location returns what a boundary condition's indices count.
func location(bc *cgns.Node) string {
	if bc.Child("ElementRange").Integers != nil || bc.Child("ElementList").Integers != nil {
		return "FaceCenter"
	}
	return cmp.Or(bc.Child("GridLocation").Word(), "Vertex")
}

func (z *zoneReader) addVertexSet(bc *cgns.Node, vertices map[int32]bool) {
	z.byVertices = append(z.byVertices, vertexSet{z.groupOfCondition(bc), vertices})
	slices.SortStableFunc(z.byVertices, func(a, b vertexSet) int { return len(a.vertices) - len(b.vertices) })
}

// groupByVertices returns the boundary that has all of a face's vertices. Of several it takes the one of a wanted name, or else the smallest.
func (z *zoneReader) groupByVertices(face mesh.Element, wanted string) (g group, found bool) {
	for _, set := range z.byVertices {
		hasAll := true
		for corner := range face.Shape.Count(1) {
			hasAll = hasAll && set.vertices[face.Corner(corner)]
		}
		if hasAll && (!found || set.group.name == wanted) {
			g, found = set.group, true
		}
	}
	return g, found
}

// addFacesByVertices adds the faces on the edge of some cells that the file gives only by their vertices.
func (z *zoneReader) addFacesByVertices(cells []cell) {
	if z.byVertices == nil {
		return
	}
	for _, face := range bareFaces(cells, z.dim, func(cell) bool { return true }) {
		if g, found := z.groupByVertices(face.Element, ""); found {
			z.add(face.Element, 0, g)
		}
	}
}
