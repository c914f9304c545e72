package result

import (
	"cmp"
	"io"

	"camber/internal/cgns"
	"camber/mesh"
)

// standardNames holds CGNS's names of the arrays that it has one for.
var standardNames = map[string]string{"mach": "Mach", "cp": "CoefPressure", "density": "Density", "velocity": "Velocity", "friction": "CoefSkinFriction"}

// WriteCGNS writes a field in a space of some dimension. A vector becomes an array for each axis.
func WriteCGNS(w io.Writer, f *Field, dim int) error {
	if err := f.Check(); err != nil {
		return err
	}
	cells, next := make([]mesh.Element, len(f.Cells)), int32(0)
	for i, cell := range f.Cells {
		cells[i] = mesh.Element{Shape: cell.Shape, Order: cell.Order}
		for range cell.Shape.Count(cell.Order) {
			cells[i].Nodes, next = append(cells[i].Nodes, next), next+1
		}
	}
	var arrays []cgns.Array
	for _, array := range f.Arrays {
		for k := range min(array.Components, dim) {
			own := cgns.Array{Name: cmp.Or(standardNames[array.Name], array.Name), Values: make([]float64, len(f.Points))}
			if array.Components > 1 {
				own.Name += "XYZ"[k:][:1]
			}
			for n := range own.Values {
				own.Values[n] = array.Values[n*array.Components+k]
			}
			arrays = append(arrays, own)
		}
	}
	return cgns.WriteSolution(w, dim, f.Points, cells, arrays)
}
