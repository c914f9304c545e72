package dg

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"camber/linalg"
	"camber/linalg/dense"
	"camber/mesh"
)

// The artificial viscosity is a Laplacian of the conserved variables, in the
// symmetric interior-penalty form. It is a sum of terms, each the product of
// one element's switch with a fixed scalar matrix, so it couples only face
// neighbours and costs nothing where the switch is off.

// viscousTerm couples the functions of an element, and of one neighbour or none.
type viscousTerm struct {
	cells  []int32   // the one whose switch scales the term comes first
	matrix []float64 // symmetric, over the functions of those cells in turn
	size   int
	image  []float64 // matrix times the state
}

type shockWork struct {
	cells                          [2]int32
	jumps, slopes, matrix          []float64
	state, image, switchDerivative []float64
}

func newShockWork(points, functions, count int) shockWork {
	pair := 2 * functions
	return shockWork{
		jumps: make([]float64, points*pair), slopes: make([]float64, points*pair), matrix: make([]float64, pair*pair),
		state: make([]float64, pair*count), image: make([]float64, pair*count), switchDerivative: make([]float64, functions),
	}
}

// eachViscousTerm visits the terms that are on at the extended state.
func (d *Discretization) eachViscousTerm(visit func(viscousTerm)) {
	w := &d.work.shock
	apply := func(cells []int32, size int) {
		state := w.state[:0]
		for _, e := range cells {
			state = append(state, d.layout.Block(d.extended, int(e))...)
		}
		dense.Mul(w.image, w.matrix, state, size, size, d.count)
		visit(viscousTerm{cells: cells, matrix: w.matrix, size: size, image: w.image})
	}
	for e := range d.cells {
		if d.cells[e].shock.sense(d.layout.Block(d.extended, e), d.count) && e < d.layout.Owned {
			w.cells[0] = int32(e)
			apply(w.cells[:1], d.interiorViscosity(&d.cells[e]))
		}
	}
	for i := range d.faces {
		f := &d.faces[i]
		for side, e := range f.cells {
			if f.boundary < 0 && d.cells[e].shock.strength > 0 && kFaces > 0 {
				w.cells = [2]int32{e, f.cells[1-side]}
				apply(w.cells[:], d.faceViscosity(&d.cells[e], f.sites[side], f.sites[1-side]))
			}
		}
	}
}

// interiorViscosity forms the integral of grad(w) . K grad(u), and returns its size.
func (d *Discretization) interiorViscosity(c *cell) int {
	basis := &c.volume.basis
	n := basis.Functions
	if c.volume.stiffness == nil {
		c.volume.stiffness = make([]float64, d.dim*d.dim*n*n)
		for q, weight := range c.volume.weights {
			for ab := range d.dim * d.dim {
				dense.MulAdd(c.volume.stiffness[ab*n*n:], weight, basis.GradientsAt(q, ab/d.dim), basis.GradientsAt(q, ab%d.dim), n, 1, n)
			}
		}
	}
	matrix := d.work.shock.matrix[:n*n]
	clear(matrix)
	for ab := range d.dim * d.dim {
		floats.AddScaled(matrix, c.shock.tensor[ab/d.dim][ab%d.dim], c.volume.stiffness[ab*n*n:][:n*n])
	}
	return n
}

// faceViscosity forms one side's half of a face's terms, and returns its size:
// the integral of penalty [w][u] - ([w] K grad(u) + [u] K grad(w)) . n / 2.
func (d *Discretization) faceViscosity(c *cell, own, other *site) int {
	w, n := &d.work.shock, own.basis.Functions
	size := n + other.basis.Functions
	var conormal mesh.Point
	for a := range d.dim {
		conormal[a] = dot(c.shock.tensor[a], own.normal)
	}
	// From the trace inequality for gradients of this degree.
	penalty := kPenalty * 0.75 * float64(c.shock.first*d.dim) * dot(conormal, own.normal)
	for q, weight := range own.weights {
		jump, slope := w.jumps[q*size:][:size], w.slopes[q*size:][:size]
		copy(jump, own.basis.ValuesAt(q))
		floats.ScaleTo(jump[n:], -1, other.basis.ValuesAt(q))
		floats.ScaleTo(slope, weight*penalty/2, jump)
		for a := range d.dim {
			floats.AddScaled(slope[:n], -weight*conormal[a]/2, own.basis.GradientsAt(q, a))
		}
	}
	clear(w.matrix[:size*size])
	dense.TransMulAdd(w.matrix, 1, w.jumps, w.slopes, size, len(own.weights), size)
	dense.TransMulAdd(w.matrix, 1, w.slopes, w.jumps, size, len(own.weights), size)
	return size
}

func (d *Discretization) addViscosity(dst []float64) {
	d.eachViscousTerm(func(t viscousTerm) {
		image := t.image
		for _, e := range t.cells {
			size := d.layout.Size(int(e))
			if d.owns(e) {
				floats.AddScaled(d.layout.Block(dst, int(e)), d.cells[e].scale*d.cells[t.cells[0]].shock.strength, image[:size])
			}
			image = image[size:]
		}
	})
}

func (d *Discretization) addViscosityJacobian(dst *linalg.Matrix) {
	d.eachViscousTerm(func(t viscousTerm) {
		source := int(t.cells[0])
		shock := &d.cells[source].shock
		bySensor := shock.gradient(d.work.shock.switchDerivative, d.layout.Block(d.extended, source), d.count)
		firstRow := 0
		for _, row := range t.cells {
			height, rows := d.layout.Size(int(row)), d.cells[row].volume.basis.Functions
			if d.owns(row) {
				scale, entries := d.cells[row].scale, t.matrix[firstRow:]
				for _, column := range t.cells {
					block := dst.Block(int(row), int(column))
					for j := range d.cells[column].volume.basis.Functions {
						for i, entry := range entries[j*t.size:][:rows] {
							for a := range d.count {
								block[(j*d.count+a)*height+i*d.count+a] += scale * shock.strength * entry
							}
						}
					}
					if int(column) == source && len(t.cells) > 1 {
						entries = entries[d.cells[column].volume.basis.Functions*t.size:]
					}
				}
				block := dst.Block(int(row), source)
				for j, derivative := range bySensor {
					floats.AddScaled(block[j*d.count*height:][:height], scale*derivative, t.image[firstRow*d.count:][:height])
				}
			}
			firstRow += rows
		}
	})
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
		if source, image := t.cells[0], t.image; d.owns(source) {
			for _, e := range t.cells {
				block := d.layout.Block(weights, int(e))
				effects[source] += d.cells[source].shock.strength * floats.Dot(block, image[:len(block)])
				image = image[len(block):]
			}
		}
	})
	return effects
}
