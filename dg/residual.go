package dg

import (
	"camber/dg/physics"
	"camber/linalg/dense"
)

// Residual sets dst to the residual of a state. Work that needs no ghost is
// done while the halo travels.
func (d *Discretization) Residual(dst, state []float64) {
	d.layout.Halo.Start(state)
	copy(d.extended, state[:d.layout.Len()])
	clear(dst[:d.layout.Len()])
	for e := range int32(d.layout.Owned) {
		c := &d.cells[e]
		basis := &c.volume.basis
		d.settings.Equations.Volume.Value(d.work.flux, d.interpolate(d.work.inner, d.extended, e, c.volume), nil, c.normals)
		dense.TransMulAdd(d.layout.Block(dst, int(e)), -c.scale, basis.Gradients, d.work.flux, basis.Functions, basis.Points*d.dim, d.count)
	}
	d.addFaceFluxes(dst, d.faces[:d.rim])
	d.layout.Halo.Finish(d.extended[d.layout.Len():])
	d.addFaceFluxes(dst, d.faces[d.rim:])
	d.addViscosity(dst)
}

// sideSigns turn a face's flux into each side's outflow.
var sideSigns = [2]float64{1, -1}

func (d *Discretization) addFaceFluxes(dst []float64, faces []face) {
	for i := range faces {
		f := &faces[i]
		flux, inner, outer := d.faceStates(f, d.extended)
		flux.Value(d.work.flux, inner, outer, f.normals)
		for side, e := range f.cells {
			if d.owns(e) {
				d.addTested(dst, sideSigns[side]*d.cells[e].scale, e, f.sites[side], d.work.flux)
			}
		}
	}
}

// interpolate evaluates an element's block of a vector at a site's points, into the start of dst.
func (d *Discretization) interpolate(dst, vector []float64, element int32, s *site) []float64 {
	dense.Mul(dst, s.basis.Values, d.layout.Block(vector, int(element)), s.basis.Points, s.basis.Functions, d.count)
	return dst[:s.basis.Points*d.count]
}

// addTested adds the transpose of interpolate, times scale, to an element's block.
func (d *Discretization) addTested(vector []float64, scale float64, element int32, s *site, values []float64) {
	dense.TransMulAdd(d.layout.Block(vector, int(element)), scale, s.basis.Values, values, s.basis.Functions, s.basis.Points, d.count)
}

// faceStates returns a face's flux and the states on its two sides.
func (d *Discretization) faceStates(f *face, state []float64) (flux *physics.Flux, inner, outer []float64) {
	inner = d.interpolate(d.work.inner, state, f.cells[0], f.sites[0])
	if f.boundary < 0 {
		return &d.settings.Equations.Face, inner, d.interpolate(d.work.outer, state, f.cells[1], f.sites[1])
	}
	condition := &d.settings.Conditions[f.boundary]
	if condition.Outer != nil {
		for q, at := range f.places {
			condition.Outer(d.work.outer[q*d.count:][:d.count], at)
		}
	}
	return &condition.Flux, inner, d.work.outer[:len(inner)]
}
