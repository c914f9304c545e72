package flow

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"camber/adapt"
	"camber/adjoint"
	"camber/linalg"
	"camber/parallel"
)

// estimateTolerance is the accuracy of the fine adjoints, which only weight a residual.
const estimateTolerance = 1e-4

// viscousFactor turns the first-order effect of the artificial viscosity into
// its whole error. The factor is measured: that error grows about as the square
// root of the viscosity, so the tangent shows half of it.
const viscousFactor = 2

// Errors holds the discretization errors of some combinations of the forces.
type Errors struct {
	// Estimates are at constant lift if the point is trimmed.
	Estimates []adjoint.Estimate
	// Indicators, on the leader, sum the driving combinations' errors by element.
	Indicators []adapt.Indicator
	Iterations int
}

var basicForces = [...]Forces{{Drag: 1}, {Lift: 1}, {Moment: 1}}

const liftIndex = 1

// Estimate solves an adjoint in the space of one degree more for each force
// that the combinations need, and weights that space's residual with them.
// The first driving combinations make up the indicators.
func (f *Flow) Estimate(combinations []Forces, driving int) (Errors, error) {
	enriched, err := f.level.Enriched()
	if err != nil {
		return Errors{}, err
	}
	fine := f.levelOf(enriched, f.level.order+1, false)
	state := fine.Convert(f.level.Discretization, f.level.state())
	fine.MakePhysical(state)
	residual, work := make([]float64, len(state)), make([]float64, len(state))
	fine.Residual(residual, state)
	solver := adjoint.NewSolver(f.comm, fine.system, len(state))
	if err := solver.Linearize(state); err != nil {
		return Errors{}, err
	}

	var errors Errors
	var psi [len(basicForces)][]float64
	var byAlpha [len(basicForces)]float64
	for k, force := range basicForces {
		needed := f.condition.Trim && k == liftIndex
		for _, weights := range combinations {
			needed = needed || weights.Dot(force) != 0
		}
		if !needed {
			continue
		}
		psi[k] = make([]float64, len(state))
		fine.OutputByState(work, fine.output(force), state)
		iterations, err := solver.Solve(psi[k], work, estimateTolerance)
		if err != nil {
			return Errors{}, err
		}
		errors.Iterations += iterations
		fine.residualByAlpha(work, state)
		byAlpha[k] = fine.force(force.byAlpha(), state) + linalg.Dot(f.comm, psi[k], work)
	}

	// Forces cancel in an estimate, but not in an indicator (Chen & Fidkowski 2020, equations 23 and 24).
	var sizes [len(basicForces)]float64
	for i, weights := range combinations {
		if f.condition.Trim {
			weights.Lift -= weights.Dot(Forces{byAlpha[0], byAlpha[1], byAlpha[2]}) / byAlpha[liftIndex]
		}
		clear(work)
		for k, force := range basicForces {
			if psi[k] != nil {
				floats.AddScaled(work, weights.Dot(force), psi[k])
			}
			if i < driving {
				sizes[k] += math.Abs(weights.Dot(force))
			}
		}
		viscous := fine.ViscousEffects(state, work)
		floats.Scale(viscousFactor, viscous)
		errors.Estimates = append(errors.Estimates, adjoint.EstimateError(fine.Layout(), work, residual, viscous))
	}
	sampler, layout := adapt.NewSampler(f.level.order), fine.Layout()
	indicators := make([]adapt.Indicator, layout.Owned)
	for k, size := range sizes {
		if size > 0 {
			for e, viscous := range fine.ViscousEffects(state, psi[k]) {
				sampler.Add(&indicators[e], size, layout.Block(psi[k], e), layout.Block(residual, e))
				sampler.AddFirstOrder(&indicators[e], size*math.Abs(viscous), layout.Block(state, e))
			}
		}
	}
	errors.Indicators = byElement(f, indicators)
	return errors, nil
}

// byElement gathers a value of each owned element on the leader, in the whole mesh's order.
func byElement[T any](f *Flow, local []T) []T {
	whole := make([]T, f.elementCount)
	for rank, share := range parallel.Gather(f.comm, local) {
		for i, element := range f.elementsOf[rank] {
			whole[element] = share[i]
		}
	}
	return whole
}
