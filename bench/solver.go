package main

import (
	"errors"
	"math"
	"slices"
	"time"

	"camber/adjoint"
	"camber/dg"
	"camber/dg/physics"
	"camber/internal/flow"
	"camber/internal/vortex"
	"camber/linalg"
	"camber/mesh"
	"camber/mesh/element"
	"camber/mesh/generate"
	"camber/mesh/remesh"
	"camber/newtonkrylov"
	"camber/parallel"
	"camber/partition"
	"camber/precond"
	"camber/shape"
)

func order(s *runner) error {
	t := s.table("Supersonic vortex: root-mean-square error of the state", "Elements | Degree | Cells across | Error | Cells across | Error | Order")
	for _, c := range []struct {
		shape  element.Shape
		family element.Family
		name   string
		cells  [3]int // by degree
	}{
		{element.Triangle, element.Tensor, "Triangles", [3]int{32, 16, 16}},
		{element.Quadrilateral, element.Tensor, "Quadrilaterals", [3]int{32, 16, 16}},
		{element.Hexahedron, element.Tensor, "Hexahedra, tensor", [3]int{14, 6, 4}},
		{element.Hexahedron, element.TotalDegree, "Hexahedra, total degree", [3]int{14, 8, 6}},
		{element.Quadrilateral, element.Collocated, "Quadrilaterals, collocated", [3]int{32, 16, 16}},
		{element.Hexahedron, element.Collocated, "Hexahedra, collocated", [3]int{14, 6, 4}},
	} {
		for i, coarse := range c.cells {
			degree, fine := i+1, coarse*3/2
			err := parallel.Run(2, func(comm *parallel.Comm) error {
				large, first := vortex.Error(comm, c.shape, c.family, degree, coarse)
				small, second := vortex.Error(comm, c.shape, c.family, degree, fine)
				if comm.Rank() == 0 {
					t.rowf("%s | %d | %d | %.2e | %d | %.2e | %.2f", c.name, degree, coarse, large, fine, small, math.Log(large/small)/math.Log(1.5))
				}
				return errors.Join(first, second)
			})
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// airfoilProblem is the NACA 0012 at 1.25 degrees on one rank, preconditioned by ILU(0).
type airfoilProblem struct {
	steady *dg.Steady
	state  []float64
}

func newAirfoilProblem(mach float64, elements, degree int, solved bool) (*airfoilProblem, error) {
	airfoil, _, err := shape.Load("naca0012")
	if err != nil {
		return nil, err
	}
	m, err := generate.Airfoils([]remesh.Curve{{Name: "airfoil", Kind: mesh.Wall, At: airfoil.At}}, generate.Settings{Elements: elements})
	if err != nil {
		return nil, err
	}
	comm, condition := parallel.Self(), flow.Condition{Mach: mach, Alpha: 1.25 * math.Pi / 180}
	block, err := partition.Distribute(comm, m)
	if err != nil {
		return nil, err
	}
	gas, stream := physics.Gas{Dim: 2, Mach: condition.Mach}, make([]float64, 4)
	gas.FreeStream(stream, mesh.Point{math.Cos(condition.Alpha), math.Sin(condition.Alpha)})
	d, err := dg.New(comm, block, dg.Settings{Equations: gas.Equations(), Order: degree, Conditions: []dg.Condition{
		{Boundary: gas.Wall()}, {Boundary: gas.Farfield(), Outer: func(state []float64, _ mesh.Point) { copy(state, stream) }},
	}})
	if err != nil {
		return nil, err
	}
	p := &airfoilProblem{dg.NewSteady(d, precond.Settings{}), d.Uniform(stream)}
	if !solved {
		return p, nil
	}
	f, err := flow.New(comm, flow.Domain{Mesh: m}, condition, flow.Settings{Order: degree, Preconditioner: precond.Settings{Fill: 4}, Reference: flow.Reference{Area: 1, Chord: 1}})
	if err != nil {
		return nil, err
	}
	if outcome, err := f.Solve(0, 0); err != nil || outcome.Failure != "" {
		return nil, errors.Join(err, errors.New(outcome.Failure))
	}
	p.state = slices.Concat(f.Solution().Blocks...)
	return p, nil
}

func gcrot(s *runner) error {
	t := s.table("Lift adjoint of the NACA 0012 with ILU(0), to 1e-10 in at most 2000 iterations", "Mach | Elements | Method | Converged | Iterations | Residual | Seconds")
	return errors.Join(compareKrylov(t, 0.02, 2000), compareKrylov(t, 0.08, 5000), compareKrylov(t, 0.8, 2000))
}

func compareKrylov(t *table, mach float64, elements int) error {
	p, err := newAirfoilProblem(mach, elements, 2, true)
	if err != nil {
		return err
	}
	matrix, preconditioner, err := p.steady.Linearize(p.state, math.Inf(1), newtonkrylov.Refactor)
	if err != nil {
		return err
	}
	comm, byState := p.steady.Layout().Comm, make([]float64, len(p.state))
	p.steady.OutputByState(byState, dg.Output{Boundaries: []int{0}, Integrand: func(at *dg.BoundaryPoint) float64 {
		at.ByFlux[2] = 1
		return at.Flux[2]
	}}, p.state)
	for _, method := range []struct {
		name  string
		solve func(x []float64, matrix, preconditioner linalg.Operator, b []float64, goal newtonkrylov.Goal) newtonkrylov.LinearResult
	}{
		{"GCROT(10,10)", adjoint.NewGCROT(comm, len(byState), 10, 10).Solve},
		{"FGMRES(20)", newtonkrylov.NewFGMRES(comm, len(byState), 20).Solve},
	} {
		started := time.Now()
		r := method.solve(make([]float64, len(byState)), linalg.Transpose(matrix), linalg.Transpose(preconditioner), byState, newtonkrylov.Goal{Tolerance: 1e-10, Iterations: 2000})
		t.rowf("%g | %d | %s | %t | %d | %.1e | %.1f", mach, elements, method.name, r.Converged, r.Iterations, r.Residual, time.Since(started).Seconds())
	}
	return nil
}
