package shape

import (
	"math"
	"math/cmplx"
	"slices"
	"sort"

	"camber/shape/internal/spline"
)

// path is the curve through an outline's points, in smooth pieces between its corners.
type path struct {
	// corners holds the parameter t at which each piece but the first starts.
	corners []float64
	pieces  []piece
	// noise is how far the points were taken to scatter, in chords.
	noise float64
}

// piece is a spline that is parameterized by about its arc length u.
type piece struct {
	curve *spline.Curve
	// u = constant + linear t + quadratic t^2
	constant, linear, quadratic float64
	// A piece with a round nose is fitted in the plane of w, where z = w^2 - offset. On any other, z = w - offset.
	unwrapped bool
	offset    complex128
}

func (p *piece) at(t float64) complex128 {
	w := p.curve.At(p.constant + t*(p.linear+t*p.quadratic))
	if p.unwrapped {
		return complex128(w*w) - p.offset
	}
	return w - p.offset
}

func (p *path) at(t float64) complex128 { return p.pieces[sort.SearchFloat64s(p.corners, t)].at(t) }

// Scatter below negligibleNoise is not smoothed. Scatter above largestNoise is taken to be the shape. Both are in chords.
const (
	negligibleNoise = 5e-9
	largestNoise    = 1e-3
)

// newPath fits an outline whose leading edge is at the origin. It also returns each point's parameter t.
func newPath(o outline) (p *path, ts []float64, err error) {
	var nose piece
	var unwrapped []spline.Sample
	if slices.Contains(o.corners, o.nose) {
		ts = o.arcParameters()
	} else {
		unwrapped, err = o.unwrap()
		if err != nil {
			return nil, nil, err
		}
		upper, lower := -unwrapped[0].U, unwrapped[len(unwrapped)-1].U
		nose = piece{linear: (lower + upper) / 2, quadratic: (lower - upper) / 2, unwrapped: true}
		for _, s := range unwrapped {
			ts = append(ts, 2*s.U/(nose.linear+math.Sqrt(nose.linear*nose.linear+4*nose.quadratic*s.U)))
		}
		ts[0], ts[len(ts)-1] = -1, 1
	}
	p = &path{}
	var samples [][]spline.Sample
	ends := slices.Concat([]int{0}, o.corners, []int{len(o.points) - 1})
	for k, last := range ends[1:] {
		first := ends[k]
		if k > 0 {
			p.corners = append(p.corners, ts[first])
		}
		if first < o.nose && o.nose < last {
			p.pieces, samples = append(p.pieces, nose), append(samples, unwrapped[first:last+1])
			continue
		}
		plain, own := plainPiece(o.points[first:last+1], ts[first:last+1])
		p.pieces, samples = append(p.pieces, plain), append(samples, own)
	}
	if noise := min(spline.Noise(samples...), largestNoise); noise > negligibleNoise {
		p.noise = noise
	}
	for k := range p.pieces {
		own := &p.pieces[k]
		own.curve = spline.Fit(samples[k], p.noise)
		if own.unwrapped {
			own.offset = own.at(0)
			// Smoothing misses the nose a little, and the offset moves the piece back by that. The others must follow, or they part at the corners.
			miss := o.points[ends[k]].z - own.at(ts[ends[k]])
			for other := range p.pieces {
				if other != k {
					p.pieces[other].offset = miss
				}
			}
		}
	}
	return p, ts, nil
}

// plainPiece returns a piece of one surface, and the samples to fit it to. Its length grows as t^2,
// and the points' parameters between its ends are set to suit.
func plainPiece(points []vertex, ts []float64) (piece, []spline.Sample) {
	// The samples start at the end that is nearer the nose, which keeps round-off away from there.
	samples := make([]spline.Sample, len(points))
	index := func(i int) int { return i }
	if ts[0] < 0 {
		index = func(i int) int { return len(points) - 1 - i }
	}
	for i := range samples {
		samples[i] = spline.Sample{Value: points[index(i)].z, Weight: 1, Stiffness: 1}
		if i > 0 {
			samples[i].U = samples[i-1].U + cmplx.Abs(samples[i].Value-samples[i-1].Value)
		}
	}
	last := len(points) - 1
	front, back := ts[index(0)], ts[index(last)]
	rate := samples[last].U / (back*back - front*front)
	for i := 1; i < last; i++ {
		ts[index(i)] = math.Copysign(math.Sqrt(front*front+samples[i].U/rate), back)
	}
	return piece{constant: -rate * front * front, quadratic: rate}, samples
}

// arcParameters returns each point's t, whose square is its share of the way from the nose to the tail.
func (o outline) arcParameters() []float64 {
	ts := make([]float64, len(o.points))
	for step, end := range map[int]int{-1: 0, 1: len(ts) - 1} {
		for i := o.nose; i != end; i += step {
			ts[i+step] = ts[i] + cmplx.Abs(o.points[i+step].z-o.points[i].z)
		}
		length := ts[end]
		for i := end; i != o.nose; i -= step {
			ts[i] = float64(step) * math.Sqrt(ts[i]/length)
		}
	}
	return ts
}
