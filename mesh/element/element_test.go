package element

import (
	"cmp"
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

var allShapes = []Shape{Line, Triangle, Quadrilateral, Hexahedron, Tetrahedron, Prism, Pyramid}

func TestModalBasisIsOrthonormalUnderItsQuadrature(t *testing.T) {
	for _, s := range allShapes {
		order := 7 - s.Dim()
		rule := s.Quadrature(2 * order)
		basis, volume := s.Modal(order, rule.Points), cmp.Or(map[Shape]float64{Triangle: 0.5, Prism: 0.5, Tetrahedron: 1.0 / 6, Pyramid: 1.0 / 3}[s], 1)
		for i := range basis.Functions {
			for j := range i + 1 {
				mean := 0.0
				for q, weight := range rule.Weights {
					mean += weight / volume * basis.ValuesAt(q)[i] * basis.ValuesAt(q)[j]
				}
				if i == j {
					mean--
				}
				if math.Abs(mean) > 1e-13 {
					t.Fatalf("%v: functions %d and %d are off by %g", s, i, j, mean)
				}
			}
		}
	}
}

func TestLagrangeReproducesAPolynomialAndItsGradient(t *testing.T) {
	slope := Point{0.7, -0.4, 0.5}
	linear := func(p Point) float64 { return 0.3 + slope[0]*p[0] + slope[1]*p[1] + slope[2]*p[2] }
	for _, s := range allShapes {
		points := append(s.Quadrature(3).Points, s.Nodes(1)...)
		table := s.Lagrange(4, points)
		for q, p := range points {
			miss := []float64{math.Pow(linear(p), 4), 0, 0, 0}
			for d := range s.Dim() {
				miss[1+d] = 4 * slope[d] * math.Pow(linear(p), 3)
			}
			for n, node := range s.Nodes(4) {
				miss[0] -= table.ValuesAt(q)[n] * math.Pow(linear(node), 4)
				for d := range s.Dim() {
					miss[1+d] -= table.GradientsAt(q, d)[n] * math.Pow(linear(node), 4)
				}
			}
			for _, m := range miss {
				if math.Abs(m) > 1e-12 {
					t.Fatalf("%v at %v: value and gradient are off by %v", s, p, miss)
				}
			}
		}
	}
}

func TestFaceNodesLieOnTheirFace(t *testing.T) {
	for _, s := range allShapes {
		for f, face := range s.Faces() {
			want := face.Embed(face.Shape.Nodes(4))
			for i, n := range s.FaceNodes(4, f) {
				if s.Nodes(4)[n] != want[i] {
					t.Errorf("%v face %d: node %d is at %v, want %v", s, f, i, s.Nodes(4)[n], want[i])
				}
			}
		}
	}
}

func ExampleShape_Quadrature() {
	rule, integral := Triangle.Quadrature(2), 0.0
	for q, p := range rule.Points {
		integral += rule.Weights[q] * p[0] * p[1]
	}
	fmt.Printf("1/%.0f\n", 1/integral)
	// Output: 1/24
}

// With H the weights and D the derivative at the Gauss-Lobatto nodes, HD + (HD)' holds only the weights of the two end faces.
func TestCollocatedDerivativesSumByParts(t *testing.T) {
	for _, s := range []Shape{Line, Quadrilateral, Hexahedron} {
		for order := 1; order <= 5; order++ {
			rule, line := Collocated.Rule(s, 2*order+1), Collocated.Rule(Line, 2*order+1)
			basis, n := Collocated.Modal(s, order, rule.Points), len(rule.Points)
			var inverse mat.Dense
			if err := inverse.Inverse(mat.NewDense(n, n, basis.Values)); err != nil {
				t.Fatal(err)
			}
			for axis := range s.Dim() {
				slopes, boundary := mat.NewDense(n, n, nil), mat.NewDense(n, n, nil)
				for q, at := range rule.Points {
					slopes.SetRow(q, floats.ScaleTo(make([]float64, n), rule.Weights[q], basis.GradientsAt(q, axis)))
					if at[axis] == 0 || at[axis] == 1 {
						boundary.Set(q, q, (2*at[axis]-1)*rule.Weights[q]/line.Weights[0])
					}
				}
				var weighted, sum mat.Dense
				weighted.Mul(slopes, &inverse)
				sum.Add(&weighted, weighted.T())
				if !mat.EqualApprox(&sum, boundary, 1e-13) {
					t.Errorf("%v of degree %d does not sum by parts along axis %d", s, order, axis)
				}
			}
		}
	}
}
