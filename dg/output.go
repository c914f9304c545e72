package dg

import (
	"slices"

	"camber/linalg/dense"
	"camber/mesh"
)

// Output is a weighted integral of the numerical flux out through some
// boundaries, such as a force. Taking the flux itself is what makes the
// discretization adjoint consistent.
type Output struct {
	Boundaries []int
	// Equation a's flux at x is weighted by Weights[a] + Slopes[a] . x.
	// Slopes may be nil.
	Weights []float64
	Slopes  []mesh.Point
}

// eachOutputFace visits the output's faces, with their weights in the work space.
func (d *Discretization) eachOutputFace(o Output, visit func(f *face, weights []float64)) {
	for i := range d.faces[:d.rim] {
		f := &d.faces[i]
		if f.boundary < 0 || !slices.Contains(o.Boundaries, int(f.boundary)) {
			continue
		}
		weights := d.work.weights[:0]
		for _, at := range f.places {
			for a, weight := range o.Weights {
				if o.Slopes != nil {
					weight += dot(o.Slopes[a], at)
				}
				weights = append(weights, weight)
			}
		}
		visit(f, weights)
	}
}

// Evaluate returns the output at a state.
func (d *Discretization) Evaluate(o Output, state []float64) float64 {
	var sum [1]float64
	d.eachOutputFace(o, func(f *face, weights []float64) {
		flux, inner, outer := d.faceStates(f, state)
		flux.Value(d.work.flux, inner, outer, f.normals)
		dense.MulVecAdd(sum[:], 1, d.work.flux, weights)
	})
	return d.layout.Comm.Sum(sum[0])
}

// OutputByState sets dst to the output's derivative by the state. It is not collective.
func (d *Discretization) OutputByState(dst []float64, o Output, state []float64) {
	clear(dst[:d.layout.Len()])
	d.eachOutputFace(o, func(f *face, weights []float64) {
		flux, inner, outer := d.faceStates(f, state)
		flux.Pullback(d.work.byInner, d.work.byNormal, weights, inner, outer, f.normals)
		d.addTested(dst, 1, f.cells[0], f.sites[0], d.work.byInner)
	})
}

// ResidualByOuter sets dst to the residual's derivative along a uniform change
// of the outer state, on every boundary that has one. It is not collective.
func (d *Discretization) ResidualByOuter(dst, state, change []float64) {
	clear(dst[:d.layout.Len()])
	for i := range d.faces[:d.rim] {
		f := &d.faces[i]
		if f.boundary < 0 || d.settings.Conditions[f.boundary].Outer == nil {
			continue
		}
		flux, inner, outer := d.faceStates(f, state)
		byOuter := d.work.jacobian[len(inner)*d.count:]
		flux.Jacobian(d.work.jacobian, byOuter, inner, outer, f.normals)
		for q := range f.places {
			dense.Mul(d.work.flux[q*d.count:], change, byOuter[q*d.count*d.count:], 1, d.count, d.count)
		}
		d.addTested(dst, d.cells[f.cells[0]].scale, f.cells[0], f.sites[0], d.work.flux)
	}
}
