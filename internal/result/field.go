package result

import (
	"fmt"

	"camber/mesh/element"
)

// Field is a discontinuous piecewise polynomial: no two cells share a point.
type Field struct {
	Dim   int
	Cells []Cell
	// Points holds each cell's own nodes in the lattice order of package
	// element, cell after cell.
	Points []element.Point
	Arrays []Array
}

// Cell is a Lagrange element. Its order, 1 or more, is that of both its
// geometry and its values.
type Cell struct {
	Shape element.Shape
	Order int
}

// Array holds one quantity. Values[p*Components+c] is component c at point p.
type Array struct {
	Name       string
	Components int
	Values     []float64
}

// Check reports whether the cells, points and arrays agree in size.
func (f *Field) Check() error {
	points := 0
	for i, cell := range f.Cells {
		if cell.Shape == element.Vertex || cell.Shape > element.Hexahedron || cell.Shape.Dim() != f.Dim || cell.Order < 1 {
			return fmt.Errorf("cell %d, of shape %d and order %d, does not belong in a field of dimension %d", i, cell.Shape, cell.Order, f.Dim)
		}
		points += cell.Shape.Count(cell.Order)
	}
	if points != len(f.Points) {
		return fmt.Errorf("the field has %d points, and its cells need %d", len(f.Points), points)
	}
	for _, array := range f.Arrays {
		if array.Components < 1 || len(array.Values) != array.Components*points {
			return fmt.Errorf("array %q has %d values, for %d components at %d points", array.Name, len(array.Values), array.Components, points)
		}
	}
	return nil
}
