package flow

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"camber/dg"
	"camber/linalg"
	"camber/mesh"
	"camber/mesh/element"
	"camber/parallel"
)

// The continuous adjoint Λ of the plane Euler equations (Xie 2002, section 4.2) obeys
//
//	A_x' ∂Λ/∂x + A_y' ∂Λ/∂y = 0,
//
// with Λ_momentum·n = ∂I/∂p on a wall (equation 4.2.15), and no part in the waves that leave through the far field (4.2.17 and 4.2.19).
// It is discretized by upwind DG on the flow's own mesh, with the flow's artificial viscosity as a given field.

// continuousGradients is Gradients by that adjoint. At a trimmed point it combines each output's adjoint with the lift's, as in Xie's super-reduced form.
func (f *Flow) continuousGradients(combinations []Forces, tolerance float64, byMach bool) ([]Gradient, error) {
	l, state, count := f.level, f.level.state(), len(combinations)
	frozen, err := l.Frozen(upwindAdjoint(f.gas.Equations(), f.conditions(f.gas), f.block.Mesh.Boundaries))
	if err != nil {
		return nil, err
	}
	own := f.levelOf(frozen, l.order, false)
	solver := f.newAdjointSolver(own.Steady, len(state))
	if err := solver.Linearize(state); err != nil {
		return nil, err
	}
	if l.trim != nil {
		combinations = append(combinations[:count:count], only(Lift))
	}
	psis, byStates := make([][]float64, len(combinations)), make([][]float64, len(combinations))
	for i, weights := range combinations {
		psis[i], byStates[i] = make([]float64, len(state)), make([]float64, len(state))
		own.OutputByState(byStates[i], own.output(weights), state)
	}
	iterations, err := solver.SolveAll(psis, byStates, tolerance)
	if err != nil {
		return nil, err
	}
	// The angle of attack acts through the far field (equation 4.2.26).
	work := byStates[0]
	l.residualByAlpha(work, state)
	byAlpha := make([]float64, len(combinations))
	for i, weights := range combinations {
		byAlpha[i] = l.force(f.weightsByAlpha(weights), state) + linalg.Dot(f.comm, psis[i], work)
	}
	gradients := make([]Gradient, count)
	for i, weights := range combinations[:count] {
		if l.trim != nil {
			weights[Lift] -= byAlpha[i] / byAlpha[count]
			floats.AddScaled(psis[i], -byAlpha[i]/byAlpha[count], psis[count])
		} else if !f.settings.Reference.UpperHalf {
			gradients[i].Alpha = byAlpha[i]
		}
		gradients[i].Nodes, gradients[i].Iterations = f.surfaceGradient(weights, psis[i]), iterations
		if byMach {
			gradients[i].Mach = f.byMach(weights, psis[i], work)
		}
	}
	f.keepAdjoint(l, psis[0])
	return gradients, nil
}

// wallSample holds what the surface integral needs at a place on a wall.
type wallSample struct {
	Place, Velocity mesh.Point
	// Lever is what multiplies a force here in the output. Effect is Λ·(1, u, v, H), that of a unit of mass blown through the wall.
	Lever           mesh.Point
	Density, Effect float64
}

// wallEdge holds samples from one end of a wall's edge to the other, with the fluid on the left. Its nodes are those of the whole mesh.
type wallEdge struct {
	Nodes   []int32
	Samples []wallSample
}

// edgeSteps is how many straight pieces an edge is integrated in.
const edgeSteps = 16

// leastAlignment is the cosine of the turn at which two edges meet in a corner.
const leastAlignment = 0.5

// surfaceGradient returns an output's derivative by the wall's nodes, on the leader. Moving the wall into the fluid by δn
// acts as blowing ∂(ρ u_s δn)/∂s through it, and moves it through the pressure's gradient. By parts, and by the momentum equation,
//
//	δI = ∮ ρ u_s δn (dEffect + Lever·dVelocity).
//
// The differences are taken along each edge, and across the jumps between edges.
func (f *Flow) surfaceGradient(weights Forces, psi []float64) []mesh.Point {
	sum, startingAt := make([]mesh.Point, f.nodeCount), map[int32]wallEdge{}
	var edges []wallEdge
	for _, share := range parallel.Gather(f.comm, f.wallEdges(weights, psi)) {
		for _, edge := range share {
			edges, startingAt[edge.Nodes[0]] = append(edges, edge), edge
		}
	}
	middles := make([]mesh.Point, edgeSteps)
	for i := range middles {
		middles[i][0] = (float64(i) + 0.5) / edgeSteps
	}
	for _, edge := range edges {
		basis, last := element.Line.Lagrange(len(edge.Nodes)-1, middles), edge.Samples[edgeSteps]
		var along mesh.Point
		for i, from := range edge.Samples[:edgeSteps] {
			along = direction(from, edge.Samples[i+1])
			push := pushBetween(from, edge.Samples[i+1], along)
			for n, node := range edge.Nodes {
				floats.AddScaled(sum[node][:], basis.ValuesAt(i)[n], push[:])
			}
		}
		end := edge.Nodes[len(edge.Nodes)-1]
		if next, goesOn := startingAt[end]; goesOn {
			if onward := direction(next.Samples[0], next.Samples[1]); floats.Dot(along[:], onward[:]) > leastAlignment {
				push := pushBetween(last, next.Samples[0], along)
				floats.Add(sum[end][:], push[:])
			}
		}
	}
	return sum
}

func direction(from, to wallSample) (unit mesh.Point) {
	floats.SubTo(unit[:], to.Place[:], from.Place[:])
	floats.Scale(1/floats.Norm(unit[:], 2), unit[:])
	return unit
}

// pushBetween returns the output's derivative by a displacement of the wall between two samples, where it runs along a unit vector.
func pushBetween(from, to wallSample, along mesh.Point) mesh.Point {
	change, massFlux := to.Effect-from.Effect, 0.0
	for k := range 2 {
		change += (from.Lever[k] + to.Lever[k]) / 2 * (to.Velocity[k] - from.Velocity[k])
		massFlux += (from.Density*from.Velocity[k] + to.Density*to.Velocity[k]) / 2 * along[k]
	}
	return mesh.Point{-along[1] * massFlux * change, along[0] * massFlux * change}
}

// wallEdges samples this rank's walls.
func (f *Flow) wallEdges(weights Forces, psi []float64) (edges []wallEdge) {
	l, m, centre := f.level, f.block.Mesh, f.settings.Reference.Point
	l.output(weights)
	for _, b := range f.walls {
		wall := l.integrand.walls[b]
		for _, side := range m.Boundaries[b].Sides {
			e, edge := int(side.Element), wallEdge{}
			geometry := m.Elements[e]
			onEdge, alongEdge := geometry.Shape.FaceNodes(geometry.Order, int(side.Face)), element.Line.Lagrange(geometry.Order, element.Line.Nodes(edgeSteps))
			for _, n := range onEdge {
				edge.Nodes = append(edge.Nodes, f.block.Nodes[geometry.Nodes[n]])
			}
			points := geometry.Shape.Faces()[side.Face].Embed(element.Line.Nodes(edgeSteps))
			basis, places := l.Basis(e, points), geometry.Shape.Lagrange(geometry.Order, points)
			for q := range points {
				u, adjoint := valueAt(l.Discretization, l.state(), e, basis.ValuesAt(q)), valueAt(l.Discretization, psi, e, basis.ValuesAt(q))
				floats.Scale(l.Scale(e), adjoint[:])
				var tangent mesh.Point
				for n, slope := range alongEdge.GradientsAt(q, 0) {
					floats.AddScaled(tangent[:], slope, m.Nodes[geometry.Nodes[onEdge[n]]][:])
				}
				floats.Scale(1/floats.Norm(tangent[:], 2), tangent[:])
				at := m.Place(e, places.ValuesAt(q))
				lever := mesh.Point{wall.force[0] + wall.arm*(at[1]-centre[1]), wall.force[1] - wall.arm*(at[0]-centre[0])}
				edge.Samples = append(edge.Samples, newWallSample(at, tangent, lever, u, adjoint))
			}
			edges = append(edges, edge)
		}
	}
	return edges
}

// newWallSample takes the flow and the adjoint just inside a wall to the wall itself, where they meet their conditions exactly.
// Blowing sends out a sound wave too, whose effect is what the adjoint misses of its condition.
func newWallSample(at, tangent, lever mesh.Point, u, adjoint planeState) wallSample {
	gas, outward := newGasAt(u), mesh.Point{tangent[1], -tangent[0]}
	speed, miss := gas.carried[1]*tangent[0]+gas.carried[2]*tangent[1], (adjoint[1]+lever[0])*outward[0]+(adjoint[2]+lever[1])*outward[1]
	gas.carried[1], gas.carried[2] = speed*tangent[0], speed*tangent[1]
	return wallSample{
		Place: at, Velocity: mesh.Point{gas.carried[1], gas.carried[2]}, Lever: lever, Density: u[0], Effect: floats.Dot(adjoint[:], gas.carried[:]) - gas.sound*miss,
	}
}

func valueAt(d *dg.Discretization, vector []float64, e int, basis []float64) (value planeState) {
	for n, weight := range basis {
		floats.AddScaled(value[:], weight, d.Layout().Block(vector, e)[n*len(value):][:len(value)])
	}
	return value
}

// planeState holds density, momentum and energy in the plane, or their adjoints.
type planeState [4]float64

// gasAt holds what the flux's Jacobian needs of a state.
type gasAt struct {
	sound float64
	// carried is (1, u, v, H), and pressureBy the pressure's derivative by the state.
	carried, pressureBy planeState
}

func newGasAt(u planeState) gasAt {
	x, y := u[1]/u[0], u[2]/u[0]
	kinetic := (x*x + y*y) / 2
	enthalpy := gamma*u[3]/u[0] - (gamma-1)*kinetic
	return gasAt{math.Sqrt((gamma - 1) * (enthalpy - kinetic)), planeState{1, x, y, enthalpy}, planeState{(gamma - 1) * kinetic, (1 - gamma) * x, (1 - gamma) * y, gamma - 1}}
}
