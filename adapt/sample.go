package adapt

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"camber/linalg/dense"
	"camber/mesh"
	"camber/mesh/element"
)

// Splits lists the children of the reference triangle under each refinement:
// the bisection of each edge, and the split into four.
var Splits = [...][][3]mesh.Point{
	{{{0, 0}, {0.5, 0}, {0, 1}}, {{0.5, 0}, {1, 0}, {0, 1}}},
	{{{0, 0}, {1, 0}, {0.5, 0.5}}, {{0, 0}, {0.5, 0.5}, {0, 1}}},
	{{{0, 0}, {1, 0}, {0, 0.5}}, {{0, 0.5}, {1, 0}, {0, 1}}},
	{
		{{0, 0}, {0.5, 0}, {0, 0.5}}, {{0.5, 0}, {1, 0}, {0.5, 0.5}},
		{{0, 0.5}, {0.5, 0.5}, {0, 1}}, {{0.5, 0.5}, {0, 0.5}, {0.5, 0}},
	},
}

// Indicator is a triangle's share of an output's error.
type Indicator struct {
	Error float64
	// Refined is the error that would remain after bisecting each of the three edges,
	// and after splitting the triangle into four. For a hexahedron or a quadrilateral
	// it is that after halving along each axis, and after raising the degree.
	Refined [len(Splits)]float64
}

// Sampler finds how the error of a triangle would respond to refinement,
// without refining it. The part of the fine adjoint that a refinement could
// represent is removed by projection, and the rest weights the residual (Chen
// & Fidkowski 2020, section 5.2.3.1). It is not safe for concurrent use.
type Sampler struct {
	coarse, fine int // basis functions at degrees p and p+1
	// remainders holds I - P for each refinement. P projects a polynomial of degree p+1
	// onto the polynomials of degree p on the children, and back.
	remainders [len(Splits)][]float64
	unrefined  []float64 // the same for the triangle as it is
	work       []float64
	linear     *Sampler // for degree 0
}

// NewSampler returns the sampler for a solution of a degree.
func NewSampler(order int) *Sampler {
	const triangle = element.Triangle
	s := &Sampler{coarse: triangle.Count(order), fine: triangle.Count(order + 1)}
	s.unrefined = make([]float64, s.fine*s.fine)
	for j := s.coarse; j < s.fine; j++ {
		s.unrefined[j*s.fine+j] = 1
	}
	if order > 0 {
		s.linear = NewSampler(0)
	}
	rule := triangle.Quadrature(2*order + 1)
	onChild := triangle.Modal(order, rule.Points)
	for i, children := range Splits {
		remainder := make([]float64, s.fine*s.fine)
		for j := range s.fine {
			remainder[j*s.fine+j] = 1
		}
		for _, child := range children {
			points := make([]mesh.Point, len(rule.Points))
			for q, p := range rule.Points {
				for k := range 2 {
					points[q][k] = child[0][k] + p[0]*(child[1][k]-child[0][k]) + p[1]*(child[2][k]-child[0][k])
				}
			}
			onParent, restriction := triangle.Modal(order+1, points), make([]float64, s.coarse*s.fine)
			for q, weight := range rule.Weights {
				dense.MulAdd(restriction, 2*weight, onChild.ValuesAt(q), onParent.ValuesAt(q), s.coarse, 1, s.fine)
			}
			dense.TransMulAdd(remainder, -1/float64(len(children)), restriction, restriction, s.fine, s.coarse, s.fine)
		}
		s.remainders[i] = remainder
	}
	return s
}

// Add adds one output's error, times a positive weight, to a triangle's
// indicator. The adjoint and residual are its blocks in the space of degree p+1.
func (s *Sampler) Add(dst *Indicator, weight float64, adjoint, residual []float64) {
	count := len(adjoint) / s.fine
	if len(s.work) < 2*len(adjoint) {
		s.work = make([]float64, 2*len(adjoint))
	}
	// The signed products cancel at random, so the share that a refinement
	// leaves is taken from their Cauchy-Schwarz bounds, which vary smoothly.
	bound := func(remainder []float64) (sum float64) {
		leftAdjoint, leftResidual := s.work[:len(adjoint)], s.work[len(adjoint):]
		dense.Mul(leftAdjoint, remainder, adjoint, s.fine, s.fine, count)
		dense.Mul(leftResidual, remainder, residual, s.fine, s.fine, count)
		for equation := range count {
			var adjointNorm, residualNorm float64
			for i := equation; i < len(adjoint); i += count {
				adjointNorm, residualNorm = adjointNorm+leftAdjoint[i]*adjoint[i], residualNorm+leftResidual[i]*residual[i]
			}
			sum += math.Sqrt(math.Abs(adjointNorm * residualNorm))
		}
		return sum
	}
	size, unrefined := weight*math.Abs(floats.Dot(adjoint, residual)), bound(s.unrefined)
	dst.Error += size
	for k, remainder := range s.remainders {
		if unrefined > 0 {
			dst.Refined[k] += size * bound(remainder) / unrefined
		}
	}
}

// AddFirstOrder adds an error that is proportional to the triangle's size
// along a gradient, as that of artificial viscosity is. The gradient is given
// by the coefficients a and b of the two linear modes.
func (s *Sampler) AddFirstOrder(dst *Indicator, size, a, b float64) {
	if size == 0 || s.linear == nil || a*a+b*b == 0 {
		return
	}
	dst.Error += size
	for k, r := range s.linear.remainders {
		dst.Refined[k] += size * math.Sqrt((r[4]*a*a+2*r[5]*a*b+r[8]*b*b)/(a*a+b*b))
	}
}
