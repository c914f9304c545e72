package element

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// Rule is a quadrature rule. Its weights sum to the shape's reference volume.
type Rule struct {
	Points  []Point
	Weights []float64
}

// Quadrature returns a Gauss rule that is exact to the given degree: the total
// degree on a simplex, and the degree in each coordinate on a cube.
func (s Shape) Quadrature(degree int) Rule {
	rule := Rule{Points: []Point{{}}, Weights: []float64{1}}
	for d := range s.Dim() {
		narrowed := shapes[s].narrowing[d]
		nodes, weights := gaussJacobi(degree/2+1, float64(len(narrowed)))
		var next Rule
		for i, x := range nodes {
			for n, p := range rule.Points {
				for _, earlier := range narrowed {
					p[earlier] *= 1 - x
				}
				p[d] = x
				next.Points = append(next.Points, p)
				next.Weights = append(next.Weights, weights[i]*rule.Weights[n])
			}
		}
		rule = next
	}
	return rule
}

// Rule returns the rule that goes with a family. For [Collocated] on a cube it has as many points as the Gauss rule of a degree, and is exact to two degrees less.
func (f Family) Rule(s Shape, degree int) Rule {
	count := degree/2 + 1
	if f != Collocated || count == 1 || s != Line && s != Quadrilateral && s != Hexahedron {
		return s.Quadrature(degree)
	}
	nodes, weights := gaussLobatto(count)
	var rule Rule
	for _, at := range s.Lattice(count - 1) {
		point, weight := Point{}, 1.0
		for d := range s.Dim() {
			point[d], weight = nodes[at[d]], weight*weights[at[d]]
		}
		rule.Points, rule.Weights = append(rule.Points, point), append(rule.Weights, weight)
	}
	return rule
}

// gaussLobatto returns the n-point rule on [0, 1] that has both ends. Its inner nodes are the extremes of the Legendre polynomial of degree n-1.
func gaussLobatto(n int) (nodes, weights []float64) {
	degree := float64(n - 1)
	for i := range n {
		x := -math.Cos(math.Pi * float64(i) / degree)
		value, slope := jacobi(n-1, 0, x)
		// Newton's method on (1-x²)P', whose derivative follows from Legendre's equation.
		for range 20 {
			x += (1 - x*x) * slope / (degree * (degree + 1) * value)
			value, slope = jacobi(n-1, 0, x)
		}
		nodes, weights = append(nodes, (x+1)/2), append(weights, 1/(degree*(degree+1)*value*value))
	}
	return nodes, weights
}

// gaussJacobi returns the n-point rule on [0, 1] for the weight (1-x)^alpha
// (Golub & Welsch 1969).
func gaussJacobi(n int, alpha float64) (nodes, weights []float64) {
	recurrence := mat.NewSymDense(n, nil)
	recurrence.SetSym(0, 0, -alpha/(alpha+2))
	for i := 1; i < n; i++ {
		k := float64(i)
		s := 2*k + alpha
		recurrence.SetSym(i, i, -alpha*alpha/(s*(s+2)))
		recurrence.SetSym(i-1, i, 2*k*(k+alpha)/(s*math.Sqrt(s*s-1)))
	}
	var eigen mat.EigenSym
	eigen.Factorize(recurrence, false)
	nodes, weights = eigen.Values(nil), make([]float64, n)
	for i, x := range nodes {
		// One Newton step brings the node to full precision.
		value, slope := jacobi(n, alpha, x)
		x -= value / slope
		_, slope = jacobi(n, alpha, x)
		nodes[i] = (x + 1) / 2
		weights[i] = 1 / ((1 - x*x) * slope * slope)
	}
	return nodes, weights
}

// jacobi returns the Jacobi polynomial P_n^(alpha,0) and its derivative at x in [-1, 1].
func jacobi(n int, alpha, x float64) (value, slope float64) {
	if n == 0 {
		return 1, 0
	}
	before, slopeBefore := 1.0, 0.0
	value, slope = (alpha+(alpha+2)*x)/2, (alpha+2)/2
	for i := 2; i <= n; i++ {
		k := float64(i)
		s := 2*k + alpha
		scale := 1 / (2 * k * (k + alpha) * (s - 2))
		a, b := (s-1)*s*(s-2)*scale, (s-1)*alpha*alpha*scale
		c := 2 * (k + alpha - 1) * (k - 1) * s * scale
		before, value, slopeBefore, slope = value, (a*x+b)*value-c*before, slope, a*value+(a*x+b)*slope-c*slopeBefore
	}
	return value, slope
}
