package element

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"
)

// Table holds a basis evaluated at a list of points.
type Table struct {
	Points, Functions, Dim int
	// Values[p*Functions+i] is function i at point p.
	Values []float64
	// Gradients[(p*Dim+d)*Functions+i] is its derivative by reference coordinate d.
	Gradients []float64
}

// ValuesAt returns every function at one point.
func (t Table) ValuesAt(point int) []float64 {
	return t.Values[point*t.Functions:][:t.Functions]
}

// GradientsAt returns every function's derivative along one axis at one point.
func (t Table) GradientsAt(point, axis int) []float64 {
	return t.Gradients[(point*t.Dim+axis)*t.Functions:][:t.Functions]
}

// Family says which polynomials make up a basis of degree p on a shape.
// On a simplex the families are the same.
type Family uint8

// The families of polynomials.
const (
	// Tensor has degree p in each coordinate, and as many functions as a shape has nodes.
	Tensor Family = iota
	// TotalDegree has degree p in all together. It is far smaller, and keeps its
	// order where refinement makes the elements ever more like parallelepipeds.
	TotalDegree
	// Collocated has the functions of Tensor. On lines, quadrilaterals and hexahedra its [Family.Rule] has only their Gauss-Lobatto nodes,
	// so a scheme on it is one for the values there, whose derivatives sum by parts.
	Collocated
)

// Count returns the number of functions at an order.
func (f Family) Count(s Shape, order int) int {
	if f != TotalDegree {
		return s.Count(order)
	}
	count := 1
	for d := 1; d <= s.Dim(); d++ {
		count = count * (order + d) / d
	}
	return count
}

// Modes returns the degree along each axis of every function of [Family.Modal].
func (f Family) Modes(s Shape, order int) [][3]int {
	total := func(mode [3]int) int { return mode[0] + mode[1] + mode[2] }
	degree := total
	if f != TotalDegree {
		degree = s.lowestOrder
	}
	modes := s.Lattice(order)
	slices.SortStableFunc(modes, func(a, b [3]int) int { return cmp.Or(degree(a)-degree(b), total(a)-total(b)) })
	return modes[:f.Count(s, order)]
}

// Modal is [Family.Modal] for the tensor family.
func (s Shape) Modal(order int, points []Point) Table { return Tensor.Modal(s, order, points) }

// Modal tabulates the orthogonal basis of an order. Each function has a mean
// square of 1. The first is the constant 1, the linear ones follow, and the
// basis of a lower order is a prefix of this one.
func (f Family) Modal(s Shape, order int, points []Point) Table {
	modes := f.Modes(s, order)
	t := Table{Points: len(points), Functions: len(modes), Dim: s.Dim()}
	t.Values = make([]float64, t.Points*t.Functions)
	t.Gradients = make([]float64, t.Points*t.Dim*t.Functions)
	evaluate := legendreProduct
	if s == Triangle {
		evaluate = dubiner
	} else if s > Hexahedron {
		evaluate = func(mode [3]int, p Point) (float64, Point) { return f.collapsed(s, mode, p) }
	}
	for p, point := range points {
		for i, mode := range modes {
			value, gradient := evaluate(mode, point)
			t.ValuesAt(p)[i] = value
			for d := range t.Dim {
				t.GradientsAt(p, d)[i] = gradient[d]
			}
		}
	}
	return t
}

func legendreProduct(mode [3]int, p Point) (float64, Point) {
	var value, slope Point
	for d, n := range mode {
		norm := math.Sqrt(float64(2*n + 1))
		v, s := jacobi(n, 0, 2*p[d]-1)
		value[d], slope[d] = norm*v, 2*norm*s
	}
	return value[0] * value[1] * value[2],
		Point{slope[0] * value[1] * value[2], value[0] * slope[1] * value[2], value[0] * value[1] * slope[2]}
}

// dubiner evaluates the triangle's orthogonal polynomial (Dubiner 1991). The
// Legendre recurrence is scaled by (1-y)^i, so the collapsed corner is regular.
func dubiner(mode [3]int, p Point) (float64, Point) {
	i, j := mode[0], mode[1]
	a, b := 2*p[0]+p[1]-1, 1-p[1]
	var before [3]float64
	scaled := [3]float64{1, 0, 0} // value, d/dx, d/dy
	for n := range i {
		up, down := float64(2*n+1)/float64(n+1), float64(n)/float64(n+1)
		before, scaled = scaled, [3]float64{
			up*a*scaled[0] - down*b*b*before[0],
			up*(2*scaled[0]+a*scaled[1]) - down*b*b*before[1],
			up*(scaled[0]+a*scaled[2]) - down*(b*b*before[2]-2*b*before[0]),
		}
	}
	value, slope := jacobi(j, float64(2*i+1), 2*p[1]-1)
	norm := math.Sqrt(float64((2*i + 1) * (i + j + 1)))
	return norm * scaled[0] * value, Point{norm * scaled[1] * value, norm * (scaled[2]*value + 2*scaled[0]*slope)}
}

// Lagrange tabulates the nodal basis of an order of 1 or more.
func (s Shape) Lagrange(order int, points []Point) Table {
	t := s.Modal(order, points)
	inverse := inverseVandermonde(s, order)
	for _, data := range [][]float64{t.Values, t.Gradients} {
		if len(data) > 0 {
			modal := mat.NewDense(len(data)/t.Functions, t.Functions, slices.Clone(data))
			mat.NewDense(len(data)/t.Functions, t.Functions, data).Mul(modal, inverse)
		}
	}
	return t
}

var vandermondes struct {
	sync.Mutex
	inverse map[[2]int]*mat.Dense
}

func inverseVandermonde(s Shape, order int) *mat.Dense {
	vandermondes.Lock()
	defer vandermondes.Unlock()
	key := [2]int{int(s), order}
	if inverse, ok := vandermondes.inverse[key]; ok {
		return inverse
	}
	t := s.Modal(order, s.Nodes(order))
	inverse := new(mat.Dense)
	if err := inverse.Inverse(mat.NewDense(t.Points, t.Functions, t.Values)); err != nil {
		panic("element: the lattice is not unisolvent: " + err.Error())
	}
	if vandermondes.inverse == nil {
		vandermondes.inverse = map[[2]int]*mat.Dense{}
	}
	vandermondes.inverse[key] = inverse
	return inverse
}
