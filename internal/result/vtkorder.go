package result

import "camber/mesh/element"

// vtkTypes holds the numbers of VTK's Lagrange cells.
var vtkTypes = [...]uint64{element.Line: 68, element.Triangle: 69, element.Quadrilateral: 70, element.Hexahedron: 72}

// vtkEntities lists the corners, edges, faces and interior of a cube in VTK's
// order. Each has a character for each axis: 0 and 1 are its ends, and * runs
// over the nodes between them, upward, the first axis fastest.
var vtkEntities = [...][]string{
	element.Line:          {"0", "1", "*"},
	element.Quadrilateral: {"00", "10", "11", "01", "*0", "1*", "*1", "0*", "**"},
	element.Hexahedron: {
		"000", "100", "110", "010", "001", "101", "111", "011",
		"*00", "1*0", "*10", "0*0", "*01", "1*1", "*11", "0*1", "00*", "10*", "11*", "01*",
		"0**", "1**", "*0*", "*1*", "**0", "**1", "***",
	},
}

// vtkOrder returns a cell's nodes in the order that VTK lists them.
func vtkOrder(cell Cell) []int {
	if cell.Shape == element.Triangle {
		return vtkTriangleOrder(cell.Order)
	}
	var nodes []int
	lattice := cell.Shape.Lattice(cell.Order)
	for _, entity := range vtkEntities[cell.Shape] {
		for node, index := range lattice {
			place := []byte("***")[:len(entity)]
			for axis := range place {
				switch index[axis] {
				case 0:
					place[axis] = '0'
				case cell.Order:
					place[axis] = '1'
				}
			}
			if string(place) == entity {
				nodes = append(nodes, node)
			}
		}
	}
	return nodes
}

// vtkTriangleOrder goes inward ring by ring: three corners, then the three
// edges counterclockwise.
func vtkTriangleOrder(order int) []int {
	var nodes []int
	for ring, side := 0, order; side >= 0; ring, side = ring+1, side-3 {
		add := func(i, j int) {
			nodes = append(nodes, element.Triangle.Node(order, [3]int{ring + i, ring + j}))
		}
		add(0, 0)
		if side == 0 {
			break
		}
		add(side, 0)
		add(0, side)
		for n := 1; n < side; n++ {
			add(n, 0)
		}
		for n := 1; n < side; n++ {
			add(side-n, n)
		}
		for n := 1; n < side; n++ {
			add(0, side-n)
		}
	}
	return nodes
}
