package read

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"camber/internal/cgns"
	"camber/mesh"
	"camber/mesh/element"
)

// readBlock reads the cells and the boundaries of a structured zone.
func (z *zoneReader) readBlock(size [3]int) error {
	b := block{size, z.first}
	if slices.Min(size[:z.dim]) < 2 {
		return fmt.Errorf("its size is %v nodes, so it has no cells", size[:z.dim])
	}
	z.fill(b)
	for _, bc := range z.boundaryConditions() {
		if err := z.readPatch(b, bc); err != nil {
			return fmt.Errorf("the boundary condition %q: %w", bc.Name, err)
		}
	}
	return nil
}

func (z *zoneReader) readPatch(b block, bc *cgns.Node) error {
	list, ends, where := bc.Child("PointList").Integers, bc.Child("PointRange").Integers, location(bc)
	var indices [][3]int
	for given := range slices.Chunk(slices.Concat(list, ends), z.dim) {
		var at [3]int
		for axis, index := range given {
			at[axis] = index - 1
			if index < 1 || index > b.size[axis] {
				return fmt.Errorf("the index %v lies outside the zone", given)
			}
		}
		indices = append(indices, at)
	}
	if list != nil && where == "Vertex" {
		vertices := map[int32]bool{}
		for _, at := range indices {
			vertices[b.node(at)] = true
		}
		z.addVertexSet(bc, vertices)
		return nil
	} else if list != nil || len(indices) != 2 {
		return errors.New("it must be a range, or a list of vertices")
	}
	var low, steps [3]int
	for axis := range z.dim {
		low[axis] = min(indices[0][axis], indices[1][axis])
		steps[axis] = max(indices[0][axis], indices[1][axis]) - low[axis]
	}
	if where != "Vertex" { // the range counts faces
		normal := strings.Index("IJK", where[:1])
		for axis := 0; axis < z.dim && normal < 0; axis++ {
			if steps[axis] == 0 && (low[axis] == 0 || low[axis] == b.size[axis]-1) {
				normal = axis
			}
		}
		for axis := range z.dim {
			if axis != normal {
				steps[axis] = min(steps[axis]+1, b.size[axis]-1-low[axis])
			}
		}
	}
	// A condition on an edge or a corner says nothing new.
	if len(axesOf(steps)) == z.dim-1 {
		z.cube(steps, z.groupOfCondition(bc).name, func(at [3]int) int32 { return b.node([3]int{low[0] + at[0], low[1] + at[1], low[2] + at[2]}) })
	}
	return nil
}

// readSections reads the elements and the boundaries of an unstructured zone.
// A face that no boundary condition covers is in a boundary named after its section.
func (z *zoneReader) readSections(size [3]int) error {
	byFaces, err := z.readElementConditions(size[0])
	if err != nil {
		return err
	}
	for _, section := range z.zone.All("Elements_t") {
		err := z.eachElement(section, size[0], func(e mesh.Element, number int) {
			g, listed := byFaces[number]
			if e.Shape.Dim() != z.dim-1 {
				g = group{dim: e.Shape.Dim()}
			} else if !listed {
				g, listed = z.groupByVertices(e, section.Name)
			}
			if e.Shape.Dim() == z.dim-1 && !listed {
				g = group{dim: z.dim - 1, name: section.Name}
			}
			z.add(e, number, g)
		})
		if err != nil {
			return fmt.Errorf("the section %q: %w", section.Name, err)
		}
	}
	return nil
}

// readElementConditions returns the boundary of each face that a boundary condition lists, by the face's number.
func (z *zoneReader) readElementConditions(nodes int) (map[int]group, error) {
	byFaces, most := map[int]group{}, nodes
	for _, section := range z.zone.All("Elements_t") {
		most += len(section.Child("ElementConnectivity").Integers)
	}
	for _, bc := range z.boundaryConditions() {
		indices := slices.Concat(bc.Child("PointList").Integers, bc.Child("ElementList").Integers)
		if ends := slices.Concat(bc.Child("PointRange").Integers, bc.Child("ElementRange").Integers); len(ends) == 2 {
			if slices.Min(ends) < 1 || slices.Max(ends)-slices.Min(ends) > most {
				return nil, fmt.Errorf("the boundary condition %q has the range %v, which lies outside the zone", bc.Name, ends)
			}
			for index := slices.Min(ends); index <= slices.Max(ends); index++ {
				indices = append(indices, index)
			}
		}
		if location(bc) != "Vertex" {
			g := z.groupOfCondition(bc)
			for _, number := range indices {
				byFaces[number] = g
			}
			continue
		}
		vertices := map[int32]bool{}
		for _, index := range indices {
			if index < 1 || index > nodes {
				return nil, fmt.Errorf("the boundary condition %q has the vertex %d, of %d; if it lists faces, give it a GridLocation", bc.Name, index, nodes)
			}
			vertices[int32(z.first+index-1)] = true
		}
		z.addVertexSet(bc, vertices)
	}
	return byFaces, nil
}

func (z *zoneReader) eachElement(section *cgns.Node, nodes int, visit func(e mesh.Element, number int)) error {
	ends, rest := section.Child("ElementRange").Integers, section.Child("ElementConnectivity").Integers
	if len(ends) != 2 || len(section.Integers) == 0 {
		return errors.New("its type or its range is missing")
	}
	lattices := map[cgns.Type][]int{{Shape: element.Vertex}: {0}}
	for number := ends[0]; number <= ends[1]; number++ {
		code := section.Integers[0]
		if code == cgns.Mixed && len(rest) > 0 {
			code, rest = rest[0], rest[1:]
		}
		kind, known := cgns.TypeOf(code)
		switch {
		case code == cgns.Polygons || code == cgns.Polyhedra:
			return errors.New("it has polygons or polyhedra; export the mesh with standard elements")
		case !known && code != cgns.Point && code != cgns.Mixed:
			return fmt.Errorf("element %d has the type %d; it must be a complete element of degree 1 to 4, such as HEXA_27 and not HEXA_20", number, code)
		case lattices[kind] == nil:
			lattices[kind] = kind.Lattice()
		}
		lattice := lattices[kind]
		if len(rest) < len(lattice) {
			return fmt.Errorf("its nodes end at element %d, of %d to %d", number, ends[0], ends[1])
		}
		e := mesh.Element{Shape: kind.Shape, Order: kind.Order, Nodes: make([]int32, len(lattice))}
		for i, index := range rest[:len(lattice)] {
			if index < 1 || index > nodes {
				return fmt.Errorf("element %d has the node %d, of %d", number, index, nodes)
			}
			e.Nodes[lattice[i]] = int32(z.first + index - 1)
		}
		rest = rest[len(lattice):]
		if known {
			visit(e, number)
		}
	}
	return nil
}
