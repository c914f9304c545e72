package dg

import (
	"camber/linalg/dense"
	"camber/mesh"
)

// ByNodes returns this rank's share of the derivative of the output plus the
// adjoint times the residual, by the block's nodes. The shares of all ranks
// that hold a node add up to the whole. Outer states count as fixed.
func (d *Discretization) ByNodes(o Output, state, adjoint []float64) []mesh.Point {
	byNodes := make([]mesh.Point, len(d.block.Mesh.Nodes))
	d.layout.Extend(d.extended, state)
	for e := range d.layout.Owned {
		d.pullInterior(byNodes, e, adjoint)
	}
	for i := range d.faces {
		f := &d.faces[i]
		weights := d.work.weights[:len(f.sites[0].points)*d.count]
		clear(weights)
		for side, e := range f.cells {
			if d.owns(e) {
				basis := &f.sites[side].basis
				dense.MulAdd(weights, sideSigns[side]*d.cells[e].scale, basis.Values, d.layout.Block(adjoint, int(e)), basis.Points, basis.Functions, d.count)
			}
		}
		d.pullFace(byNodes, f, weights)
	}
	d.eachOutputFace(o, func(f *face, weights []float64) {
		d.pullFace(byNodes, f, weights)
		if o.Slopes != nil {
			d.pullPlaces(byNodes, f, o.Slopes)
		}
	})
	return byNodes
}

func (d *Discretization) pullInterior(byNodes []mesh.Point, e int, adjoint []float64) {
	c := &d.cells[e]
	basis := &c.volume.basis
	dense.Mul(d.work.weights, basis.Gradients, d.layout.Block(adjoint, e), basis.Points*d.dim, basis.Functions, d.count)
	inner := d.interpolate(d.work.inner, d.extended, int32(e), c.volume)
	d.settings.Equations.Volume.Pullback(d.work.byInner, d.work.byNormal, d.work.weights, inner, nil, c.normals)
	d.pullTangents(byNodes, e, c.volume, func(q int) (by frame) {
		for a := range d.dim {
			for k := range d.dim {
				by[a][k] = -c.scale * c.volume.weights[q] * d.work.byNormal[(q*d.dim+a)*d.dim+k]
			}
		}
		return by
	})
}

// pullFace adds the derivative of the weights times a face's flux, through its normals.
func (d *Discretization) pullFace(byNodes []mesh.Point, f *face, weights []float64) {
	flux, inner, outer := d.faceStates(f, d.extended)
	flux.Pullback(d.work.byInner, d.work.byNormal, weights, inner, outer, f.normals)
	s := f.sites[0]
	d.pullTangents(byNodes, int(f.cells[0]), s, func(q int) (by frame) {
		for a := range d.dim {
			for k := range d.dim {
				by[a][k] = s.weights[q] * s.normal[a] * d.work.byNormal[q*d.dim+k]
			}
		}
		return by
	})
}

// pullPlaces adds the derivative that comes from an output's weights moving with a face.
func (d *Discretization) pullPlaces(byNodes []mesh.Point, f *face, slopes []mesh.Point) {
	flux, inner, outer := d.faceStates(f, d.extended)
	flux.Value(d.work.flux, inner, outer, f.normals)
	nodes := d.block.Mesh.Elements[f.cells[0]].Nodes
	for q := range f.places {
		for a, slope := range slopes {
			for n, share := range f.sites[0].geometry.ValuesAt(q) {
				for k := range d.dim {
					byNodes[nodes[n]][k] += share * slope[k] * d.work.flux[q*d.count+a]
				}
			}
		}
	}
}
