package main

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"camber/adjoint"
	"camber/dg"
	"camber/mesh"
	"camber/mesh/element"
	"camber/mesh/generate"
	"camber/newtonkrylov"
	"camber/parallel"
	"camber/partition"
	"camber/precond"
)

// discrete solves a nozzle with Camber, and is an opt.Problem in alpha.
type discrete struct {
	*dg.Steady
	nozzle              nozzle
	elements            int
	viscosity           float64
	state, byState, psi []float64
}

func newDiscrete(n nozzle, elements int, viscosity float64) (*discrete, error) {
	line := generate.Box(element.Line, 1, [3]int{elements}, func(x mesh.Point) mesh.Point { return mesh.Point{n.inlet + x[0]*(n.exit-n.inlet)} })
	block, err := partition.Distribute(parallel.Self(), line)
	if err != nil {
		return nil, err
	}
	d := &discrete{nozzle: n, elements: elements, viscosity: viscosity}
	settings := dg.Settings{Order: 2, Fields: &d.nozzle, NoShockCapturing: true}
	settings.Equations, settings.Conditions = n.problem(viscosity)
	space, err := dg.New(parallel.Self(), block, settings)
	if err == nil {
		d.Steady = dg.NewSteady(space, precond.Settings{Fill: 2})
	}
	return d, err
}

func (d *discrete) setAlpha(alpha float64) {
	d.nozzle.alpha = alpha
	d.UpdateGeometry()
}

// Evaluate starts from a guess, and lowers the viscosity in steps so that the shock can find its place.
func (d *discrete) Evaluate(_, x []float64) (objective float64, err error) {
	n, exitMach := d.nozzle, 2.0
	d.setAlpha(x[0])
	if n.backPressure > 0 {
		exitMach = 0.7
	}
	d.state = d.Project(func(u []float64, at mesh.Point) {
		copy(u, stateAt(0.4+(exitMach-0.4)*(at[0]-n.inlet)/(n.exit-n.inlet), n.totalPressure))
	})
	newton, settings := newtonkrylov.NewSolver(parallel.Self(), len(d.state)), newtonkrylov.Settings{Tolerance: 1e-10, CFL: 100}
	for excess := 81.0; excess >= 1; excess, settings.CFL = excess/3, 1e6 {
		d.SetPhysics(n.problem(excess * d.viscosity))
		if result := newton.Solve(d.state, d.Steady, settings); result.Reason != newtonkrylov.Converged {
			return 0, fmt.Errorf("at alpha = %g: %v", x[0], result.Reason)
		}
	}
	objective, d.byState = d.Integrate(d.state, func(byState, u []float64, at mesh.Point) float64 {
		value, slope := n.cost(at[0], pressure(u))
		for i, byOwn := range pressureByState(u) {
			byState[i] = slope * byOwn
		}
		return value
	})
	return objective, nil
}

func (d *discrete) Gradient(objective []float64, _ [][]float64) error {
	const step = 1e-5
	solver, residual, alpha := adjoint.NewSolver(parallel.Self(), d.Steady, len(d.state)), make([]float64, len(d.state)), d.nozzle.alpha
	d.psi = make([]float64, len(d.state))
	if err := solver.Linearize(d.state); err != nil {
		return err
	}
	_, err := solver.Solve(d.psi, d.byState, 1e-8)
	for _, sign := range []float64{1, -1} {
		d.setAlpha(alpha + sign*step)
		d.Residual(residual, d.state)
		objective[0] += sign * floats.Dot(d.psi, residual) / (2 * step)
	}
	d.setAlpha(alpha)
	return err
}

// adjointAt returns the effect on the objective of a unit source of mass, momentum and energy, as a mean over an element.
func (d *discrete) adjointAt(element int) (x float64, effects []float64) {
	n := d.nozzle
	x = n.inlet + (float64(element)+0.5)/float64(d.elements)*(n.exit-n.inlet)
	return x, floats.ScaleTo(make([]float64, 3), -d.Scale(element)/n.area(x), d.Layout().Block(d.psi, element)[:3])
}

// stateAt returns the mean state of the element at a place.
func (d *discrete) stateAt(x float64) []float64 {
	return d.Layout().Block(d.state, int((x-d.nozzle.inlet)/(d.nozzle.exit-d.nozzle.inlet)*float64(d.elements)))[:3]
}
