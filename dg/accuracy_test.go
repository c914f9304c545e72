package dg_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"camber/dg"
	"camber/dg/physics"
	"camber/internal/testsystem"
	"camber/internal/vortex"
	"camber/mesh"
	"camber/mesh/element"
	"camber/mesh/generate"
	"camber/parallel"
	"camber/partition"
)

func TestFreeStreamIsPreserved(t *testing.T) {
	meshes := []*mesh.Mesh{
		generate.Box(element.Line, 3, [3]int{7}, func(x mesh.Point) mesh.Point { return mesh.Point{math.Exp(x[0])} }),
		vortex.Mesh(element.Triangle, 3, 3), vortex.Mesh(element.Quadrilateral, 3, 3), vortex.Mesh(element.Hexahedron, 3, 2), testsystem.Mixed(2),
		testsystem.Split(vortex.Mesh(element.Quadrilateral, 3, 2), 3, 1).Mesh(), testsystem.Split(testsystem.Mixed(2), 4, 1).Mesh(),
	}
	testsystem.OnRanks(t, func(t *testing.T, comm *parallel.Comm) error {
		for _, m := range meshes {
			block, err := partition.Distribute(comm, m)
			if err != nil {
				return err
			}
			gas, stream := physics.Gas{Dim: m.Dim, Mach: 0.7}, make([]float64, m.Dim+2)
			gas.FreeStream(stream, mesh.Point{0.48, 0.6, 0.64})
			s := dg.Settings{Equations: gas.Equations()}
			if len(m.Boundaries) == 1 {
				s.Family = element.TotalDegree
			}
			for range m.Boundaries {
				s.Conditions = append(s.Conditions, dg.Condition{Boundary: gas.Farfield(), Outer: func(state []float64, _ mesh.Point) { copy(state, stream) }})
			}
			for pass := range 8 {
				s.Order = pass % 5
				if pass >= 5 && m.Elements[0].Shape == element.Triangle || pass >= 5 && len(m.Boundaries) == 1 {
					break
				} else if pass >= 5 {
					s.Family, s.Order = element.Collocated, pass-4
				}
				d, err := dg.New(comm, block, s)
				if err != nil {
					return err
				}
				residual := make([]float64, d.Layout().Len())
				d.Residual(residual, d.Uniform(stream))
				if worst := comm.Max(floats.Norm(residual, math.Inf(1))); !(worst < 1e-13) {
					t.Errorf("%v of degree %d: the free stream has a residual of %g", m.Elements[0].Shape, s.Order, worst)
				}
			}
		}
		return nil
	})
}

func TestOrderOfAccuracy(t *testing.T) {
	for _, c := range []struct {
		shape         element.Shape
		highest, size int
		family        element.Family
	}{{element.Triangle, 3, 4, 0}, {element.Quadrilateral, 3, 4, 0}, {element.Hexahedron, 2, 2, element.Tensor}, {element.Hexahedron, 2, 3, element.TotalDegree}, {element.Quadrilateral, 3, 8, element.Collocated}} {
		for order := 1; order <= c.highest; order++ {
			err := parallel.Run(order, func(comm *parallel.Comm) (err error) {
				var errors [2]float64
				for level := range errors {
					errors[level], err = vortex.Error(comm, c.shape, c.family, order, c.size<<level)
					if err != nil {
						return err
					}
				}
				want := order + 1
				if c.family == element.Collocated { // an operator that sums by parts with a diagonal norm is of its own degree's order
					want = order
				}
				if rate := math.Log2(errors[0] / errors[1]); rate < float64(want)-0.25 {
					return fmt.Errorf("errors %.3g converge at the rate %.2f", errors, rate)
				}
				return nil
			})
			if err != nil {
				t.Errorf("%v of degree %d: %v", c.shape, order, err)
			}
		}
	}
}
