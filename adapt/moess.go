package adapt

import (
	"math"

	"camber/mesh"
	"camber/mesh/remesh"
)

// The step matrices are found in moessSteps steps, and can together change the
// logarithm of the metric by moessReach.
const (
	moessSteps = 20
	moessReach = 3 * math.Ln2
	// stretchGain enlarges the steps in anisotropy. The samples understate what
	// stretching gains, since bisection is a poor way to stretch an element.
	stretchGain = 1.5
)

var identity = remesh.Isotropic(1)

// MOESS returns the metric, by node, that minimizes the modelled error with a
// number of elements: mesh optimization via error sampling and synthesis (Yano
// & Darmofal 2012; Chen & Fidkowski 2020, equations 43 to 48).
func MOESS(m *mesh.Mesh, indicators []Indicator, elements float64) ([]remesh.Metric, error) {
	list, err := triangles(m, indicators)
	if err != nil {
		return nil, err
	}
	rates := make([]remesh.Metric, len(list))
	for e := range list {
		rates[e] = list[e].rate(indicators[e])
	}
	metric := remesh.ImpliedField(m)
	for n, step := range optimalSteps(len(m.Nodes), list, indicators, rates, elements) {
		metric[n] = step.Exp().Congruent(metric[n].Sqrt())
	}
	normalize(metric, list, elements)
	return metric, nil
}

// rate fits the rate tensor R of the model error = error0 exp(tr(R S)) to the sampled refinements,
// by least squares. The step matrix S takes the triangle's metric to the mean of its children's.
func (t *triangle) rate(indicator Indicator) remesh.Metric {
	if indicator.Error == 0 {
		return remesh.Metric{}
	}
	// In the frame where the triangle is equilateral, the steps' trace-free
	// parts are three equal vectors 120 degrees apart, so the fit decouples.
	root := t.metric.Sqrt()
	var stretch remesh.Metric
	var traceMoment, traceNorm, stretchNorm float64
	for i, children := range Splits {
		var step remesh.Metric
		for _, child := range children {
			var corners [3]mesh.Point
			for c, p := range child {
				corners[c] = times(root, t.at(p))
			}
			step = step.Add(remesh.Implied(corners[0], corners[1], corners[2]).Log().Scale(1 / float64(len(children))))
		}
		gain := math.Log(max(indicator.Refined[i]/indicator.Error, 1e-4))
		free := traceFree(step)
		traceMoment, traceNorm = traceMoment+gain*step.Trace(), traceNorm+step.Trace()*step.Trace()
		stretch, stretchNorm = stretch.Add(free.Scale(gain)), stretchNorm+contract(free, free)/2
	}
	return stretch.Scale(1 / stretchNorm).Add(identity.Scale(traceMoment / traceNorm))
}

func traceFree(m remesh.Metric) remesh.Metric { return m.Add(identity.Scale(-m.Trace() / 2)) }

// contract returns tr(a b).
func contract(a, b remesh.Metric) float64 { return a.XX*b.XX + 2*a.XY*b.XY + a.YY*b.YY }

// optimalSteps returns the step matrix S at each node. The traces, which set sizes, equalize the
// error removed per element added. The trace-free parts, which set anisotropy, follow the error's gradient.
func optimalSteps(nodes int, list []triangle, indicators []Indicator, rates []remesh.Metric, elements float64) []remesh.Metric {
	steps, errorSlope, costSlope := make([]remesh.Metric, nodes), make([]remesh.Metric, nodes), make([]float64, nodes)
	stride := moessReach / float64(moessSteps)
	for range moessSteps {
		clear(errorSlope)
		clear(costSlope)
		var gain, cost float64
		for e, t := range list {
			step := steps[t.corners[0]].Add(steps[t.corners[1]]).Add(steps[t.corners[2]]).Scale(1.0 / 3)
			slope, count := rates[e].Scale(indicators[e].Error*math.Exp(contract(rates[e], step))), math.Exp(step.Trace()/2)
			for _, corner := range t.corners {
				errorSlope[corner] = errorSlope[corner].Add(slope)
				costSlope[corner] += count
			}
			gain, cost = gain-slope.Trace(), cost+count
		}
		rescale := math.Log(elements / cost)
		for n, slope := range errorSlope {
			if costSlope[n] == 0 {
				continue
			}
			size := -stride
			if slope.Trace() < 0 {
				// A step of s I changes the marginal gain by about exp(-4 s).
				size = max(size, min(math.Log(-slope.Trace()/costSlope[n]*cost/gain)/8, stride))
				steps[n] = steps[n].Add(traceFree(slope).Scale(stretchGain * stride / slope.Trace()))
			}
			steps[n] = steps[n].Add(identity.Scale(size + rescale))
		}
	}
	return steps
}
