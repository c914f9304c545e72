package dg

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"camber/internal/knob"
	"camber/mesh/element"
)

var (
	kThreshold = knob.F("F0", 0.5)
	kOnset     = knob.F("ONSET", 0.01)
	kGain      = knob.F("GAIN", 2)
	kSat       = knob.F("SAT", 1e9)
	kFaces     = knob.F("FACES", 1)
	kPenalty   = knob.F("PEN", 1)
)

// shockCell holds an element's artificial viscosity.
type shockCell struct {
	// The sensor compares the modes from first up to last with all those before last.
	first, last int
	threshold   float64
	// tensor is the viscosity at a switch of 1, in reference coordinates.
	tensor frame
	// strength is the switch at the present state, and slope its derivative by the sensor.
	strength, slope float64
}

// prepareShockCell sets the viscosity to the wave speed over the degree, times
// the element's size in each direction.
func (d *Discretization) prepareShockCell(e int) {
	c, shape := &d.cells[e], d.block.Mesh.Elements[e].Shape
	order := c.order
	if order < 1 || d.settings.NoShockCapturing {
		return
	}
	c.shock = shockCell{first: shape.Count(order - 1), last: shape.Count(order), threshold: kThreshold * math.Pow(10, -float64(order))}

	d.loadTangents(e, c.volume)
	var mean frame
	total := 0.0
	for _, weight := range c.volume.weights {
		total += weight
	}
	for q, weight := range c.volume.weights {
		for a, tangent := range d.tangentsAt(q) {
			for k := range tangent {
				mean[a][k] += weight / total * tangent[k]
			}
		}
	}
	spans := mean
	if shape == element.Triangle { // measure against the equilateral triangle, which has no favoured corner
		for k := range d.dim {
			spans[1][k] = (2*mean[1][k] - mean[0][k]) / math.Sqrt(3)
		}
	}
	squared := mat.NewSymDense(d.dim, nil)
	for _, span := range spans[:d.dim] {
		squared.SymRankOne(squared, 1, mat.NewVecDense(d.dim, span[:d.dim]))
	}
	var eigen mat.EigenSym
	var axes mat.Dense
	if !eigen.Factorize(squared, true) {
		return
	}
	eigen.VectorsTo(&axes)
	cofactors := mean.cofactors()
	scale := kGain * d.settings.Equations.WaveSpeed / float64(order) / mean.determinant()
	for i, square := range eigen.RawValues() {
		var axis [3]float64
		mat.Col(axis[:d.dim], i, &axes)
		for a := range d.dim {
			for b := range d.dim {
				c.shock.tensor[a][b] += scale * math.Sqrt(max(square, 0)) * dot(cofactors[a], axis) * dot(cofactors[b], axis)
			}
		}
	}
}

// energies returns the squared norms of the first unknown's highest modes and of all its modes.
func (s *shockCell) energies(block []float64, count int) (high, all float64) {
	for i := range s.last {
		square := block[i*count] * block[i*count]
		if all += square; i >= s.first {
			high += square
		}
	}
	return high, all
}

// sense sets the switch from the share of the first unknown in its highest
// modes (Persson & Peraire 2006), and reports whether it is on. The switch is
// twice differentiable, and exactly zero in smooth flow.
func (s *shockCell) sense(block []float64, count int) bool {
	s.strength, s.slope = 0, 0
	high, all := s.energies(block, count)
	x := high/(all*s.threshold) - kOnset
	if !(x > 0) {
		return false
	}
	s.strength = x * x * x / ((x + kOnset) * (x + 1) * (1 + x/kSat))
	s.slope = s.strength * (3/x - 1/(x+kOnset) - 1/(x+1) - 1/(kSat+x)) / s.threshold
	return true
}

// gradient sets dst to the switch's derivatives by the first unknown's modes.
func (s *shockCell) gradient(dst, block []float64, count int) []float64 {
	high, all := s.energies(block, count)
	for i := range s.last {
		share := -high / all
		if i >= s.first {
			share++
		}
		dst[i] = s.slope * 2 * block[i*count] * share / all
	}
	return dst[:s.last]
}
