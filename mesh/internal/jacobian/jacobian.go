// Package jacobian bounds the Jacobian determinant of a curved element.
//
// The determinant is a polynomial, so it lies between the least and the
// greatest of its Bernstein coefficients, and halving the element tightens
// those bounds quadratically (Johnen, Remacle & Geuzaine 2013). A triangle is
// taken as a collapsed square, which lets one tensor form serve every shape.
package jacobian

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"camber/mesh/element"
)

// Bounder holds scratch space. The zero value is ready for one goroutine.
type Bounder struct {
	plan         *plan
	local        [3][]float64    // node coordinates, from the first node
	slopes       [3][3][]float64 // d x[i] / d xi[j] at the samples
	coefficients []float64
	scratch      []float64
	search       search
}

// Ratio returns a lower bound on min det J / max |det J|. The bound is tight
// unless it is at least enough, in which case no work goes into tightening it.
func (b *Bounder) Ratio(shape element.Shape, order int, nodes []element.Point, enough float64) float64 {
	if b.plan == nil || b.plan.kind != (kind{shape, order}) {
		b.prepare(planFor(kind{shape, order}))
	}
	b.expand(nodes)
	low, high := extent(b.coefficients)
	if math.IsNaN(high-low) || math.IsInf(high-low, 0) {
		return -1
	}
	if low == 0 && high == 0 {
		return 0
	}
	if low > 0 && low >= enough*high {
		return max(low/high, enough)
	}
	low = b.search.minimum(b.coefficients, b.plan.dim, b.plan.width)
	for i, c := range b.coefficients {
		b.coefficients[i] = -c
	}
	high = -b.search.minimum(b.coefficients, b.plan.dim, b.plan.width)
	return low / max(high, -low)
}

func (b *Bounder) prepare(p *plan) {
	b.plan = p
	size := max(p.samples, p.shape.Count(p.order))
	b.coefficients, b.scratch = make([]float64, p.samples), make([]float64, 2*size)
	for i := range p.dim {
		b.local[i] = make([]float64, p.shape.Count(p.order))
		for j := range p.dim {
			b.slopes[i][j] = make([]float64, p.samples)
		}
	}
}

// expand finds the Bernstein coefficients of the determinant.
func (b *Bounder) expand(nodes []element.Point) {
	p := b.plan
	for i := range p.dim {
		for n := range b.local[i] {
			b.local[i][n] = nodes[n][i] - nodes[0][i]
		}
		for j := range p.dim {
			b.applyAll(b.slopes[i][j], p.derivative[j], b.local[i])
		}
	}
	s := &b.slopes
	for n := range b.coefficients {
		switch p.dim {
		case 1:
			b.coefficients[n] = s[0][0][n]
		case 2:
			b.coefficients[n] = s[0][0][n]*s[1][1][n] - s[0][1][n]*s[1][0][n]
		default:
			b.coefficients[n] = s[0][0][n]*(s[1][1][n]*s[2][2][n]-s[1][2][n]*s[2][1][n]) -
				s[0][1][n]*(s[1][0][n]*s[2][2][n]-s[1][2][n]*s[2][0][n]) +
				s[0][2][n]*(s[1][0][n]*s[2][1][n]-s[1][1][n]*s[2][0][n])
		}
	}
	b.applyAll(b.coefficients, p.toBernstein, b.coefficients)
}

// applyAll applies one factor along each axis of a tensor, fastest axis first.
func (b *Bounder) applyAll(dst []float64, factors []matrix, src []float64) {
	next, spare := b.scratch[:len(b.scratch)/2], b.scratch[len(b.scratch)/2:]
	for _, f := range factors {
		// The new index goes last, which brings the next axis to the front.
		lines := len(src) / f.columns
		for r := range f.rows {
			row := f.entries[r*f.columns:][:f.columns]
			for l := range lines {
				sum := 0.0
				for c, x := range src[l*len(row):][:len(row)] {
					sum += row[c] * x
				}
				next[r*lines+l] = sum
			}
		}
		src, next, spare = next[:f.rows*lines], spare, next
	}
	copy(dst, src)
}

type matrix struct {
	rows, columns int
	entries       []float64
}

type kind struct {
	shape element.Shape
	order int
}

// plan holds the operators for one kind of element, as Kronecker factors.
type plan struct {
	kind
	dim, width, samples int // width samples along each axis
	derivative          [3][]matrix
	toBernstein         []matrix
}

var plans sync.Map

func planFor(k kind) *plan {
	if known, ok := plans.Load(k); ok {
		return known.(*plan)
	}
	p := &plan{kind: k, dim: k.shape.Dim()}
	degree := p.dim*k.order - 1
	if k.shape == element.Triangle {
		degree = 2 * (k.order - 1)
	}
	p.width, p.samples = degree+1, 1
	line := make([]element.Point, p.width)
	for i := range line {
		line[i][0] = (1 - math.Cos(math.Pi*float64(i)/float64(max(degree, 1)))) / 2
	}
	p.toBernstein = slices.Repeat([]matrix{bernsteinFit(line)}, p.dim)
	table := element.Line.Lagrange(k.order, line)
	for j := range p.dim {
		p.samples *= p.width
		p.derivative[j] = slices.Repeat([]matrix{{p.width, k.order + 1, table.Values}}, p.dim)
		p.derivative[j][j].entries = table.Gradients
	}
	if k.shape == element.Triangle {
		p.derivative = triangleDerivatives(k.order, line)
	}
	plans.Store(k, p)
	return p
}

func triangleDerivatives(order int, line []element.Point) (derivative [3][]matrix) {
	var points []element.Point
	for _, v := range line {
		for _, u := range line {
			points = append(points, element.Point{u[0] * (1 - v[0]), v[0]})
		}
	}
	table := element.Triangle.Lagrange(order, points)
	for j := range 2 {
		m := matrix{rows: table.Points, columns: table.Functions}
		for n := range points {
			m.entries = append(m.entries, table.GradientsAt(n, j)...)
		}
		derivative[j] = []matrix{m}
	}
	return derivative
}

// bernsteinFit returns the map from values at the points to Bernstein coefficients.
func bernsteinFit(line []element.Point) matrix {
	n := len(line)
	basis := mat.NewDense(n, n, nil)
	for r, p := range line {
		binomial := 1.0
		for i := range n {
			basis.Set(r, i, binomial*math.Pow(p[0], float64(i))*math.Pow(1-p[0], float64(n-1-i)))
			binomial *= float64(n-1-i) / float64(i+1)
		}
	}
	fit := matrix{n, n, make([]float64, n*n)}
	if err := mat.NewDense(n, n, fit.entries).Inverse(basis); err != nil {
		// Nothing can be proved at a degree this high.
		fit.entries[0] = math.NaN()
	}
	return fit
}
