package dg

import (
	"camber/linalg"
	"camber/linalg/dense"
)

// NewMatrix returns a matrix with the Jacobian's pattern. It is not collective.
func (d *Discretization) NewMatrix() *linalg.Matrix {
	pattern := make([][]int32, d.layout.Owned)
	for e := range pattern {
		pattern[e] = append(make([]int32, 0, 1+len(d.cells[e].faces)), int32(e))
		for _, f := range d.cells[e].faces {
			if other := d.faces[f].cells[1-d.faces[f].sideOf(e)]; other >= 0 {
				pattern[e] = append(pattern[e], other)
			}
		}
	}
	return linalg.NewMatrix(d.layout, pattern)
}

func (f *face) sideOf(element int) int {
	if int(f.cells[0]) == element {
		return 0
	}
	return 1
}

// Jacobian sets a matrix from NewMatrix to the exact derivative of the residual.
//
// Each block is one product of a reference table, which pairs trial and test
// functions at every point, with the flux Jacobians at those points.
func (d *Discretization) Jacobian(dst *linalg.Matrix, state []float64) {
	d.layout.Extend(d.extended, state)
	d.linearizeFaces()
	pair := d.count * d.count
	for e := range d.layout.Owned {
		c := &d.cells[e]
		rows := c.volume.basis.Functions
		columns, _ := dst.Row(e)
		for _, column := range columns {
			entries := rows * d.cells[column].volume.basis.Functions
			sum := d.work.block[:entries*pair]
			clear(sum)
			if int(column) == e {
				inner := d.interpolate(d.work.inner, d.extended, column, c.volume)
				d.settings.Equations.Volume.Jacobian(d.work.jacobian, nil, inner, nil, c.normals)
				table := c.volume.productsWith(c.volume, c.volume.basis.Gradients)
				dense.TransMulAdd(sum, -c.scale, table, d.work.jacobian, entries, len(c.volume.points)*d.dim, pair)
			}
			for _, i := range c.faces {
				f := &d.faces[i]
				own := f.sideOf(e)
				for side, trial := range f.cells {
					if trial == column {
						table := f.sites[own].productsWith(f.sites[side], f.sites[own].basis.Values)
						dense.TransMulAdd(sum, sideSigns[own]*c.scale, table, f.jacobians[side], entries, len(f.sites[own].points), pair)
					}
				}
			}
			interleave(dst.Block(e, int(column)), sum, rows, d.count)
		}
	}
	d.addViscosityJacobian(dst)
}

func (d *Discretization) linearizeFaces() {
	var store arena
	for i := range d.faces {
		f := &d.faces[i]
		flux, inner, outer := d.faceStates(f, d.extended)
		if f.jacobians[0] == nil {
			f.jacobians = [2][]float64{store.take(len(inner) * d.count), store.take(len(inner) * d.count)}
		}
		flux.Jacobian(f.jacobians[0], f.jacobians[1], inner, outer, f.normals)
	}
}

// interleave reorders src, indexed by (trial function, test function, unknown,
// equation), into a block's order (trial function, unknown, test function, equation).
func interleave(dst, src []float64, tests, count int) {
	height := tests * count
	for ; len(src) > 0; dst = dst[count*height:] {
		for i := range tests {
			if count == 4 { // fixed-size copies are inlined
				from := (*[16]float64)(src)
				*(*[4]float64)(dst[4*i:]) = [4]float64(from[0:])
				*(*[4]float64)(dst[4*i+height:]) = [4]float64(from[4:])
				*(*[4]float64)(dst[4*i+2*height:]) = [4]float64(from[8:])
				*(*[4]float64)(dst[4*i+3*height:]) = [4]float64(from[12:])
			} else {
				for b := range count {
					copy(dst[b*height+i*count:], src[b*count:][:count])
				}
			}
			src = src[count*count:]
		}
	}
}
