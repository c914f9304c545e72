package dg

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"camber/linalg"
	"camber/linalg/dense"
	"camber/mesh"
)

// The artificial viscosity diffuses the conserved variables, in the symmetric
// interior-penalty form. It is a sum of terms, each one element's viscosity
// tensor on its interior or on one of its faces. So it couples only face
// neighbours, and costs nothing where the switch is off.

// viscousTerm is one such term.
type viscousTerm struct {
	// cells holds the element whose viscosity it is, and across a face its neighbour.
	cells []int32
	sites [2]*site
}

type shockWork struct {
	cells [2]int32
	// matrix is a term's, over its cells' functions in turn, and image is that times the state.
	matrix, image []float64
	jumps, slopes []float64
	state, row    []float64
}

func newShockWork(points, functions, count int) shockWork {
	pair := 2 * functions
	return shockWork{
		jumps: make([]float64, points*pair), slopes: make([]float64, points*pair), matrix: make([]float64, pair*pair),
		state: make([]float64, pair*count), image: make([]float64, pair*count), row: make([]float64, functions*count),
	}
}

// eachViscousTerm forms the terms that are on at the extended state, and visits them.
func (d *Discretization) eachViscousTerm(visit func(viscousTerm)) {
	cells := &d.work.shock.cells
	form := func(t viscousTerm) {
		d.formViscousTerm(t, d.cells[t.cells[0]].shock.tensor)
		visit(t)
	}
	for e := range d.cells {
		if d.cells[e].shock.update(d.layout.Block(d.extended, e), d.count) && e < d.layout.Owned {
			cells[0] = int32(e)
			form(viscousTerm{cells[:1], [2]*site{d.cells[e].volume}})
		}
	}
	for i := range d.faces {
		f := &d.faces[i]
		for side, e := range f.cells {
			if f.boundary < 0 && d.cells[e].shock.on {
				*cells = [2]int32{e, f.cells[1-side]}
				form(viscousTerm{cells[:], [2]*site{f.sites[side], f.sites[1-side]}})
			}
		}
	}
}

// formViscousTerm sets the work space's matrix and image for a viscosity tensor.
func (d *Discretization) formViscousTerm(t viscousTerm, tensor frame) {
	w := &d.work.shock
	state := w.state[:0]
	for _, e := range t.cells {
		state = append(state, d.layout.Block(d.extended, int(e))...)
	}
	size := len(state) / d.count
	matrix := w.matrix[:size*size]
	if clear(matrix); len(t.cells) == 1 {
		d.addInteriorViscosity(matrix, t.sites[0], tensor)
	} else {
		d.addFaceViscosity(matrix, t, tensor)
	}
	dense.Mul(w.image, matrix, state, size, size, d.count)
}

// addInteriorViscosity adds the integral of grad(w) . K grad(u).
func (d *Discretization) addInteriorViscosity(matrix []float64, volume *site, tensor frame) {
	basis := &volume.basis
	n := basis.Functions
	if volume.stiffness == nil {
		volume.stiffness = make([]float64, d.dim*d.dim*n*n)
		for q, weight := range volume.weights {
			for ab := range d.dim * d.dim {
				dense.MulAdd(volume.stiffness[ab*n*n:], weight, basis.GradientsAt(q, ab/d.dim), basis.GradientsAt(q, ab%d.dim), n, 1, n)
			}
		}
	}
	for ab := range d.dim * d.dim {
		floats.AddScaled(matrix, tensor[ab/d.dim][ab%d.dim], volume.stiffness[ab*n*n:][:n*n])
	}
}

// addFaceViscosity adds one side's half of a face's terms:
// the integral of penalty [w][u] - ([w] K grad(u) + [u] K grad(w)) . n / 2.
func (d *Discretization) addFaceViscosity(matrix []float64, t viscousTerm, tensor frame) {
	w, own, other := &d.work.shock, t.sites[0], t.sites[1]
	n := own.basis.Functions
	size := n + other.basis.Functions
	conormal := mesh.Point{dot(tensor[0], own.normal), dot(tensor[1], own.normal), dot(tensor[2], own.normal)}
	// From the trace inequality for gradients of the sensor's degree.
	penalty := 0.75 * float64(d.cells[t.cells[0]].shock.first*d.dim) * dot(conormal, own.normal)
	for q, weight := range own.weights {
		jump, slope := w.jumps[q*size:][:size], w.slopes[q*size:][:size]
		copy(jump, own.basis.ValuesAt(q))
		floats.ScaleTo(jump[n:], -1, other.basis.ValuesAt(q))
		floats.ScaleTo(slope, weight*penalty/2, jump)
		for a := range d.dim {
			floats.AddScaled(slope[:n], -weight*conormal[a]/2, own.basis.GradientsAt(q, a))
		}
	}
	dense.TransMulAdd(matrix, 1, w.jumps, w.slopes, size, len(own.weights), size)
	dense.TransMulAdd(matrix, 1, w.slopes, w.jumps, size, len(own.weights), size)
}

// eachImage visits a term's owned cells with their rows of its image, and the first of those rows.
func (d *Discretization) eachImage(t viscousTerm, visit func(row, first int, image []float64)) {
	first := 0
	for _, e := range t.cells {
		if d.owns(e) {
			visit(int(e), first/d.count, d.work.shock.image[first:][:d.layout.Size(int(e))])
		}
		first += d.layout.Size(int(e))
	}
}

func (d *Discretization) addViscosity(dst []float64) {
	d.eachViscousTerm(func(t viscousTerm) {
		d.eachImage(t, func(row, _ int, image []float64) {
			floats.AddScaled(d.layout.Block(dst, row), d.cells[row].scale, image)
		})
	})
}

func (d *Discretization) addViscosityJacobian(dst *linalg.Matrix) {
	d.eachViscousTerm(func(t viscousTerm) {
		d.eachImage(t, func(row, first int, _ []float64) { d.addViscousRows(dst, t, row, first) })
		if d.frozenViscosity {
			return
		}
		source := int(t.cells[0])
		d.cells[source].shock.differentiate(d.work.shock.row, d.layout.Block(d.extended, source), d.count, func(tensor frame, byUnknown []float64) {
			d.formViscousTerm(t, tensor)
			d.eachImage(t, func(row, _ int, image []float64) {
				dense.MulAdd(dst.Block(row, source), d.cells[row].scale, byUnknown, image, len(byUnknown), 1, len(image))
			})
		})
	})
}

// addViscousRows adds a cell's rows of a term's matrix, from row first on, to each equation.
func (d *Discretization) addViscousRows(dst *linalg.Matrix, t viscousTerm, row, first int) {
	size := 0
	for _, e := range t.cells {
		size += d.cells[e].volume.basis.Functions
	}
	height, scale, entries := d.layout.Size(row), d.cells[row].scale, d.work.shock.matrix
	for _, column := range t.cells {
		block := dst.Block(row, int(column))
		for j := range d.cells[column].volume.basis.Functions {
			for i, entry := range entries[first:][:height/d.count] {
				for a := range d.count {
					block[(j*d.count+a)*height+i*d.count+a] += scale * entry
				}
			}
			entries = entries[size:]
		}
	}
}

// ViscousEffects returns how much each owned element's artificial viscosity
// changes an output, to first order, given that output's adjoint.
func (d *Discretization) ViscousEffects(state, adjoint []float64) []float64 {
	unscaled, weights := slices.Clone(adjoint[:d.layout.Len()]), make([]float64, len(d.extended))
	for e := range d.layout.Owned {
		floats.Scale(d.cells[e].scale, d.layout.Block(unscaled, e))
	}
	d.layout.Extend(weights, unscaled)
	d.layout.Extend(d.extended, state)
	effects := make([]float64, d.layout.Owned)
	d.eachViscousTerm(func(t viscousTerm) {
		if source, image := t.cells[0], d.work.shock.image; d.owns(source) {
			for _, e := range t.cells {
				block := d.layout.Block(weights, int(e))
				effects[source] += floats.Dot(block, image[:len(block)])
				image = image[len(block):]
			}
		}
	})
	return effects
}
