package dg

import (
	"gonum.org/v1/gonum/floats"

	"camber/dg/internal/pointwise"
	"camber/internal/lanes"
)

// linearize keeps a state at every point, and the derivatives of the artificial viscosity there.
// The Jacobian's products and its blocks are made from those.
func (d *Discretization) linearize(state []float64) {
	d.layout.Extend(d.extended, state)
	var store arena
	room := func(p *points, s *site, gradient bool) {
		if p.values == nil {
			p.values = store.rows(len(s.points) * d.count)
		}
		if p.gradient == nil && gradient && d.liftings != nil {
			p.gradient = store.rows(len(s.points) * d.count * d.dim)
		}
	}
	clear(d.liftings)
	for i := range d.faceBatches {
		b := &d.faceBatches[i]
		for side := range b.linearized {
			room(&b.linearized[side], b.sides[0].site, side < len(b.sides))
		}
		d.loadFaces(&b.linearized, b, d.extendedParts(), ofState)
		d.keepLiftings(b)
	}
	for i := range d.volumeBatches {
		b := &d.volumeBatches[i]
		room(&b.linearized, b.site, true)
		d.loadVolumes(&b.linearized, b, d.extendedParts())
	}
	d.linearizeArtificialViscosity()
}

// product applies the Jacobian at the state last linearized, plus a multiple of the identity, without the matrix.
type product struct {
	d     *Discretization
	shift float64
}

func (p *product) start(dst, src []float64) {
	if length := p.d.layout.Len(); p.shift == 0 {
		clear(dst[:length])
	} else {
		floats.ScaleTo(dst[:length], p.shift, src[:length])
	}
}

func (p *product) Apply(dst, src []float64) {
	d, change := p.d, parts{src, p.d.ghostsIn}
	p.start(dst, src)
	d.addFluxes(dst, change, ofChange)
	d.addArtificialProduct(dst, change)
}

// ApplyTranspose takes the steps of Apply in reverse. Each rank sums its own rows. It hands its ghosts' sums to their owners
// as soon as it has them, and does the rest while they travel.
func (p *product) ApplyTranspose(dst, src []float64) {
	d := p.d
	weights, sums := parts{src, d.ghostsIn}, parts{dst, d.ghostsOut}
	p.start(dst, src)
	clear(d.ghostsIn)
	clear(d.ghostsOut)
	clear(d.liftings)
	if d.liftings != nil {
		d.pullVolumeBatches(sums, weights)
	}
	d.pullFaceBatches(sums, weights, d.faceBatches[d.firstGhostBatch:])
	d.addArtificialProductTransposed(sums, src)
	d.layout.Halo.StartAccumulate(d.ghostsOut)
	d.pullFaceBatches(sums, weights, d.faceBatches[:d.firstGhostBatch])
	if d.liftings == nil {
		d.pullVolumeBatches(sums, weights)
	}
	d.layout.Halo.FinishAccumulate(dst)
}

func (d *Discretization) pullVolumeBatches(sums, weights parts) {
	w := d.batchWork
	for i := range d.volumeBatches {
		b := &d.volumeBatches[i]
		lanes.Gather(w.modes[0], d.blocksOf(weights, &b.group), &b.scales, b.site.inOrder)
		var sourceWeights []float64
		if d.fluxes.source.Exists() {
			sourceWeights = d.interpolate(w.sourceWeights, w.modes[0], b.site, d.count)
		}
		d.pullVolumeFlux(b, d.slopes(w.weights, w.modes[0], b.site, d.count), sourceWeights)
		modes := d.clearedModes(b.site)
		d.addTested(modes, w.by[0].values, b.site, d.count)
		if d.liftings != nil {
			d.pullInteriorGradient(b)
		}
		lanes.ScatterAdd(d.blocksOf(sums, &b.group), modes, &b.present, b.site.inOrder)
	}
}

func (d *Discretization) pullFaceBatches(sums, weights parts, batches []faceBatch) {
	for i := range batches {
		b := &batches[i]
		d.loadFaceWeights(b, weights)
		d.pullFaceFlux(b, &b.linearized)
		d.addPulledFaces(sums, b, true)
	}
}

// loadFaceWeights is the transpose of addFaceFlux. It sets the weights in the work space.
func (d *Discretization) loadFaceWeights(b *faceBatch, v parts) {
	w := d.batchWork
	for side := range b.sides {
		g := &b.sides[side]
		lanes.Gather(w.modes[0], d.blocksOf(v, g), &g.scales, g.site.inOrder)
		if side == 0 {
			g.site.values.forward.Mul(w.weights, w.modes[0], d.count)
		} else {
			g.site.values.forward.MulAdd(w.weights, 1, w.modes[0], d.count)
		}
	}
}

// pull finds the derivatives of weights times a flux.
func (w *batchWork) pull(f *pointwise.Flux, weights []float64, points int, scale float64, normals []float64, state, by operands) {
	if f.Exists() {
		f.Cotangent(w.argumentsOf(weights, points, scale, normals, state, by))
	}
}

// pullVolumeFlux differentiates weights times the interiors' flux, plus other weights times their source,
// at the state last linearized. Either may be nil. It leaves the derivatives by the values, and by the slopes, in the work space.
func (d *Discretization) pullVolumeFlux(b *volumeBatch, weights, sourceWeights []float64) {
	w, n := d.batchWork, len(b.site.points)
	state, by := b.linearized.operands(), w.by[0].operands()
	if d.liftings != nil {
		clear(by.outer[:n*d.dim*d.row()])
	}
	if weights != nil {
		w.pull(d.fluxes.interior.convection, weights, n, 1, b.normals, state, by)
		w.pull(d.fluxes.interior.diffusion, weights, n, 1, b.normals, state, by)
	} else {
		clear(by.inner[:n*d.row()])
	}
	if sourceWeights != nil {
		w.pull(d.fluxes.source, d.timesVolumes(sourceWeights, b), n, 1, b.fields, state, by)
	}
	if d.liftings != nil {
		d.toGradient(b.site, true).Apply(w.slopes[0], b.inverses, by.outer)
	}
}

// pullFaceFlux differentiates the weights in the work space times a batch's flux. It leaves
// there, for each side, the derivatives by the values, by the slopes, and by a lifting along the normal.
// Those by the values include a pointwise penalty.
func (d *Discretization) pullFaceFlux(b *faceBatch, state *[2]points) {
	w, fluxes, n := d.batchWork, d.fluxes.through(b), len(b.sides[0].site.points)
	w.pull(fluxes.convection, w.weights, n, 1, b.normals, operands{state[0].values, state[1].values}, operands{w.by[0].values, w.by[1].values})
	for side := 0; side < len(b.sides) && d.liftings != nil; side++ {
		g := &b.sides[side]
		clear(w.by[side].gradient[:n*d.dim*d.row()])
		w.pull(fluxes.diffusion, w.weights, n, 1/float64(len(b.sides)), b.normals, state[side].operands(), w.by[side].operands())
		d.toGradient(g.site, true).Apply(w.slopes[side], g.inverses, w.by[side].gradient)
		along := lanes.Product{Points: n, Rows: 1, Inner: d.dim, Columns: d.count, Shared: true}
		if !b.pointwise {
			along.Apply(w.alongNormal[side], d.liftingOf(g.site).normal, w.slopes[side])
			continue
		}
		byJumps := w.alongNormal[side][:n*d.row()]
		along.Apply(byJumps, g.penalties, w.slopes[side])
		floats.AddScaled(w.by[0].values[:len(byJumps)], -1, byJumps)
		floats.Add(w.by[1].values[:len(byJumps)], byJumps)
	}
}

// addPulledFaces takes the results of pullFaceFlux back to the elements' blocks: it is the transpose of
// loadFaces. If interiors is set, it is that of keepLiftings too.
func (d *Discretization) addPulledFaces(dst parts, b *faceBatch, interiors bool) {
	w := d.batchWork
	if d.liftings != nil {
		d.pullLiftings(b, interiors)
	}
	for side := range b.sides {
		g := &b.sides[side]
		modes := d.clearedModes(g.site)
		d.addTested(modes, w.by[side].values, g.site, d.count)
		if d.liftings != nil {
			d.addTestedBySlopes(modes, w.slopes[side], g.site, d.count)
		}
		lanes.ScatterAdd(d.blocksOf(dst, g), modes, &g.present, g.site.inOrder)
	}
}
