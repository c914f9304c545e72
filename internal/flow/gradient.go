package flow

import (
	"gonum.org/v1/gonum/floats"

	"camber/adjoint"
	"camber/linalg"
	"camber/mesh"
	"camber/parallel"
)

// adjoints keeps each output's last adjoint, as the guess for its next.
type adjoints struct {
	solver *adjoint.Solver
	last   [][]float64
}

// Gradient holds the total derivatives of a combination of the forces.
type Gradient struct {
	// Nodes has the derivative by each node of the whole mesh, or by each control point of a recipe, on the leader.
	// At a trimmed point it is at constant lift.
	Nodes []mesh.Point
	// Alpha is the derivative by the angle of attack, unless that is trimmed.
	Alpha float64
	// Mach is the derivative by the Mach number, at constant Reynolds number, if it was asked for.
	Mach float64
	// Iterations counts those of the solve, which found all the combinations' adjoints together.
	Iterations int
}

// Gradients solves an adjoint for each combination of the forces, to a relative tolerance.
func (f *Flow) Gradients(combinations []Forces, tolerance float64, byMach bool) ([]Gradient, error) {
	l := f.level
	if f.settings.ContinuousAdjoint {
		return f.continuousGradients(combinations, tolerance, byMach)
	}
	if f.adjoints == nil {
		f.adjoints = &adjoints{solver: f.newAdjointSolver(l.system, len(l.unknowns))}
		f.adjoints.solver.ShareWork(l.newtonSolver())
	}
	if err := f.adjoints.solver.Linearize(l.currentUnknowns()); err != nil {
		return nil, err
	}
	for len(f.adjoints.last) < len(combinations) {
		f.adjoints.last = append(f.adjoints.last, make([]float64, len(l.unknowns)))
	}
	psis, byUnknowns := f.adjoints.last[:len(combinations)], make([][]float64, len(combinations))
	for i, weights := range combinations {
		byUnknowns[i] = make([]float64, len(l.unknowns))
		l.OutputByState(byUnknowns[i], l.output(weights), l.state())
		if l.trim != nil {
			byUnknowns[i][len(l.state())] = l.trim.Spread(l.force(f.weightsByAlpha(weights), l.state()))
		}
	}
	iterations, err := f.adjoints.solver.SolveAll(psis, byUnknowns, tolerance)
	if err != nil {
		return nil, err
	}
	gradients := make([]Gradient, len(combinations))
	for i, weights := range combinations {
		gradients[i] = f.gradient(weights, psis[i], byUnknowns[i], byMach)
		gradients[i].Iterations = iterations
		if f.curved != nil { // this sum travels while the next combination is pulled back
			defer f.comm.StartSum(coordinates(gradients[i].Nodes))()
		}
		if i == 0 {
			f.keepAdjoint(l, psis[i])
		}
	}
	return gradients, nil
}

// gradient takes the adjoint psi of one output J. The total derivative by any x is
// dJ/dx + psi' dR/dx, with both derivatives taken at a fixed state.
func (f *Flow) gradient(weights Forces, psi, work []float64, byMach bool) (g Gradient) {
	l, state := f.level, f.level.state()
	if l.trim != nil {
		// The trim equation's adjoint is the multiplier of lift (Chen & Fidkowski 2020, equation 12).
		_, multiplier := l.trim.Split(psi)
		weights[Lift] += multiplier / f.liftSlope()
	} else if !f.settings.Reference.UpperHalf {
		l.residualByAlpha(work, state)
		g.Alpha = l.force(f.weightsByAlpha(weights), state) + linalg.Dot(f.comm, psi, work)
	}
	g.Nodes = f.byNodes(weights, psi)
	if byMach {
		g.Mach = f.byMach(weights, psi, work)
	}
	return g
}

// machStep is the relative step of the central difference in the Mach number.
const machStep = 1e-5

// byMach differences the output plus the adjoint times the residual, at a fixed state.
func (f *Flow) byMach(weights Forces, psi, work []float64) (slope float64) {
	l, mach, last := f.level, f.condition.Mach, f.last
	step, length := machStep*mach, len(l.state())
	for _, sign := range []float64{1, -1} {
		f.SetMach(mach + sign*step)
		l.Residual(work, l.state())
		forces := f.Forces()
		slope += sign * (floats.Dot(weights[:], forces[:]) + linalg.Dot(f.comm, psi[:length], work[:length])) / (2 * step)
	}
	f.SetMach(mach)
	f.last = last
	return slope
}

// byNodes returns the total derivative by the whole mesh's nodes, on the leader. With a recipe it returns this rank's share of that by the control points.
func (f *Flow) byNodes(weights Forces, psi []float64) []mesh.Point {
	l, sum := f.level, make([]mesh.Point, f.nodeCount)
	own := l.ByNodes(l.output(weights), l.state(), psi)
	if f.distance != nil {
		f.distance.addPullbacks(own)
	}
	if f.curved != nil {
		f.curved.Pullback(sum, own, f.control)
		return sum
	}
	for rank, share := range parallel.Gather(f.comm, own) {
		for i, node := range f.nodesOf[rank] {
			for k, by := range share[i] {
				sum[node][k] += by
			}
		}
	}
	return sum
}
