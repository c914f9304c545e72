package dg

// Perimeter returns what an element's residual is divided by.
func (d *Discretization) Perimeter(element int) float64 { return 1 / d.cells[element].scale }
