package dg

import (
	"camber/dg/internal/pointwise"
	"camber/internal/lanes"
)

// Residual sets dst to the residual of a state.
func (d *Discretization) Residual(dst, state []float64) {
	copy(d.extended, state[:d.layout.Len()])
	clear(dst[:d.layout.Len()])
	d.addFluxes(dst, d.extendedParts(), ofResidual)
	d.addArtificialViscosity(dst)
}

// addFluxes adds all terms of the residual but the artificial viscosity, or for a change of the state the change
// of those terms. It fetches the vector's ghosts, and works on what needs none while they travel.
func (d *Discretization) addFluxes(dst []float64, v parts, kind loading) {
	w, sums := d.batchWork, parts{dst, d.ghostsOut}
	addFaces := func(batches []faceBatch) {
		for i := range batches {
			b := &batches[i]
			d.loadFaces(&w.at, b, v, kind)
			d.keepLiftings(b)
			if kind == ofChange {
				d.addFaceFlux(sums, b, d.faceFlux(b, &b.linearized, &w.at))
			} else {
				d.addFaceFlux(sums, b, d.faceFlux(b, &w.at, nil))
			}
		}
	}
	addVolumes := func() {
		for i := range d.volumeBatches {
			b := &d.volumeBatches[i]
			d.loadVolumes(&w.at[0], b, v)
			if kind == ofChange {
				d.addVolumeFlux(sums, b, b.linearized, w.at[0])
			} else {
				d.addVolumeFlux(sums, b, w.at[0], points{})
			}
		}
	}
	d.layout.Halo.Start(v.owned)
	clear(d.liftings)
	addFaces(d.faceBatches[:d.firstGhostBatch])
	if d.liftings == nil {
		addVolumes()
	}
	d.layout.Halo.Finish(v.ghosts)
	addFaces(d.faceBatches[d.firstGhostBatch:])
	if d.liftings != nil { // which all of an element's faces add to
		addVolumes()
	}
}

// operands are the first two arguments of a flux: the inner state, and the outer state or the gradient.
type operands struct{ inner, outer []float64 }

func (p points) operands() operands { return operands{p.values, p.gradient} }

func (w *batchWork) argumentsOf(flux []float64, points int, scale float64, normals []float64, state, change operands) *pointwise.Arguments {
	w.arguments = pointwise.Arguments{
		Points: points, Scale: scale, Flux: flux, Normal: normals, Inner: state.inner, Outer: state.outer, DInner: change.inner, DOuter: change.outer,
	}
	return &w.arguments
}

// evaluate finds a flux at a state or, if a change of the state is given, the flux's change.
func (w *batchWork) evaluate(f *pointwise.Flux, dst []float64, points int, scale float64, normals []float64, state, change operands) {
	switch {
	case !f.Exists():
	case change.inner == nil:
		f.Value(w.argumentsOf(dst, points, scale, normals, state, change))
	default:
		f.Tangent(w.argumentsOf(dst, points, scale, normals, state, change))
	}
}

// faceFlux returns the flux at a batch's points, or its change if that is not nil, in the work space.
// The diffusive flux is the mean of the sides'.
func (d *Discretization) faceFlux(b *faceBatch, state, change *[2]points) []float64 {
	w, fluxes, n := d.batchWork, d.fluxes.through(b), len(b.sides[0].site.points)
	if change == nil {
		change = &[2]points{}
	}
	w.evaluate(fluxes.convection, w.flux, n, 1, b.normals, operands{state[0].values, state[1].values}, operands{change[0].values, change[1].values})
	for side := range b.sides {
		w.evaluate(fluxes.diffusion, w.flux, n, 1/float64(len(b.sides)), b.normals, state[side].operands(), change[side].operands())
	}
	return w.flux[:n*d.row()]
}

// addFaceFlux adds a flux at a batch's points to the elements on its sides.
func (d *Discretization) addFaceFlux(dst parts, b *faceBatch, flux []float64) {
	for side := range b.sides {
		g := &b.sides[side]
		modes := d.clearedModes(g.site)
		d.addTested(modes, flux, g.site, d.count)
		lanes.ScatterAdd(d.blocksOf(dst, g), modes, &g.scales, g.site.inOrder)
	}
}

func (d *Discretization) clearedModes(s *site) []float64 {
	modes := d.batchWork.modes[0][:s.basis.Functions*d.row()]
	clear(modes)
	return modes
}

// addVolumeFlux adds the interiors' flux and source at a state, or their change if one is given.
func (d *Discretization) addVolumeFlux(dst parts, b *volumeBatch, state, change points) {
	w, n, modes := d.batchWork, len(b.site.points), d.clearedModes(b.site)
	w.evaluate(d.fluxes.interior.convection, w.flux, n, 1, b.normals, state.operands(), change.operands())
	w.evaluate(d.fluxes.interior.diffusion, w.flux, n, 1, b.normals, state.operands(), change.operands())
	d.addTestedBySlopes(modes, w.flux, b.site, d.count)
	if d.fluxes.source.Exists() {
		clear(w.flux[:n*d.row()])
		w.evaluate(d.fluxes.source, w.flux, n, 1, b.fields, state.operands(), change.operands())
		d.addTested(modes, d.timesVolumes(w.flux, b), b.site, d.count)
	}
	lanes.ScatterAdd(d.blocksOf(dst, &b.group), modes, &b.scales, b.site.inOrder)
}

// timesVolumes scales the values at each point by its volume, and returns them.
func (d *Discretization) timesVolumes(values []float64, b *volumeBatch) []float64 {
	lanes.Product{Points: len(b.site.points), Rows: 1, Inner: 1, Columns: d.count}.Apply(values, b.volumes, values)
	return values
}
