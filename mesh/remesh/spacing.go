package remesh

import (
	"fmt"
	"math"

	"camber/mesh"
)

const (
	wallTurn     = 25 * math.Pi / 180 // the most that one edge may turn
	farfieldTurn = 46 * math.Pi / 180
	// spacingGrowth is how fast a size set by curvature grows along a curve.
	spacingGrowth = 0.6
	// finestCurvature is the least size that curvature asks for, in perimeters.
	finestCurvature = 1e-6
	maxSamples      = 1 << 20
)

// sample is a point of a curve, on a grid much finer than the edges will be.
type sample struct {
	t           float64
	at, tangent vector
	density     float64 // edges per unit length that the metric asks for
}

// spacer divides one curve into edges.
type spacer struct {
	curve   Curve
	index   int
	field   field
	turn    float64
	finest  float64
	samples []sample
}

// station is where an edge starts on its curve.
type station struct {
	t     float64
	limit float64 // the largest edge that the geometry allows here
}

// space returns the starts of edges that have unit length in the metric, or
// less where the curve turns quickly.
func space(curve Curve, index int, f field) ([]station, error) {
	s := spacer{curve: curve, index: index, field: f, turn: wallTurn}
	if curve.Kind == mesh.Farfield {
		s.turn = farfieldTurn
	}
	if err := s.sampleAll(); err != nil {
		return nil, fmt.Errorf("curve %q: %w", curve.Name, err)
	}
	limits := s.curvatureLimits()
	count := make([]float64, len(s.samples)) // edges up to each sample
	for i, limit := range limits {
		a, b := s.samples[i], s.samples[i+1]
		count[i+1] = count[i] + a.at.distance(b.at)*max((a.density+b.density)/2, 1/limit)
	}
	total := count[len(limits)]
	stations := make([]station, max(int(math.Round(total)), 4))
	i := 0
	for n := range stations {
		target := total * float64(n) / float64(len(stations))
		for count[i+1] <= target {
			i++
		}
		within := (target - count[i]) / (count[i+1] - count[i])
		stations[n] = station{s.samples[i].t + within*(s.samples[i+1].t-s.samples[i].t), limits[i]}
	}
	return stations, nil
}

func (s *spacer) sampleAll() error {
	const pieces = 128
	if s.curve.At == nil {
		return fmt.Errorf("it has no function At")
	}
	var coarse [pieces + 1]sample
	var perimeter, area float64
	for i := range coarse {
		var err error
		if coarse[i], err = s.sampleAt(2*float64(i)/pieces - 1); err != nil {
			return err
		}
		if i > 0 {
			perimeter += coarse[i].at.distance(coarse[i-1].at)
			area += orient(coarse[0].at, coarse[i-1].at, coarse[i].at)
		}
	}
	if gap := planar(s.curve.At(1)).distance(coarse[0].at); !(gap <= 1e-9*perimeter) {
		return fmt.Errorf("it is not closed: its ends are %g apart", gap)
	}
	if area <= 0 {
		return fmt.Errorf("it must run counter-clockwise around an area")
	}
	s.finest = finestCurvature * perimeter
	s.samples = append(s.samples, coarse[0])
	for _, end := range coarse[1:] {
		if err := s.sampleUpTo(end); err != nil {
			return err
		}
	}
	return nil
}

func (s *spacer) sampleAt(t float64) (sample, error) {
	p := sample{t: t, at: s.curve.at(t), tangent: s.curve.tangent(t)}
	if !p.at.finite() || !p.tangent.finite() {
		return p, fmt.Errorf("it has no finite point and tangent at t = %g", t)
	}
	metric, _ := s.field.onCurve(s.index, t, p.at)
	p.density = s.curve.align(metric, t).length(p.tangent)
	if metric.isStretched() && s.curve.curvature(t)*math.Sqrt(metric.Det()) > 8*thinLayer*math.Pow(p.density, 3) {
		p.density /= layer
	}
	return p, s.field.fault()
}

// sampleUpTo appends samples, by bisection, until it reaches end.
func (s *spacer) sampleUpTo(end sample) error {
	for {
		start := s.samples[len(s.samples)-1]
		length := start.at.distance(end.at)
		long := length*max(start.density, end.density) > 0.3
		bent := length > s.finest/4 && math.Abs(start.tangent.angleTo(end.tangent)) > s.turn/4
		if !long && !bent || end.t-start.t < 1e-12 {
			s.samples = append(s.samples, end)
			return nil
		}
		if len(s.samples) > maxSamples {
			return errTooFine
		}
		middle, err := s.sampleAt((start.t + end.t) / 2)
		if err == nil {
			err = s.sampleUpTo(middle)
		}
		if err != nil {
			return err
		}
	}
}

// curvatureLimits returns the largest edge allowed between each two samples.
func (s *spacer) curvatureLimits() []float64 {
	n := len(s.samples) - 1
	limits, lengths := make([]float64, n), make([]float64, n)
	for i := range n {
		a, b := s.samples[i], s.samples[i+1]
		lengths[i] = a.at.distance(b.at)
		limits[i] = max(s.turn*lengths[i]/(math.Abs(a.tangent.angleTo(b.tangent))+1e-12), s.finest)
	}
	relax := func(i, from int) {
		limits[i] = min(limits[i], limits[from]+spacingGrowth*(lengths[i]+lengths[from])/2)
	}
	// Two laps each way carry the limits across the corner too.
	for i := range 2 * n {
		relax((i+1)%n, i%n)
	}
	for i := 2 * n; i > 0; i-- {
		relax((i-1)%n, i%n)
	}
	return limits
}
