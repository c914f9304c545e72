package flow

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"camber/adapt"
	"camber/adjoint"
	"camber/mesh/element"
)

// slipLineWeight raises the indicators of an inviscid wake. Its errors all have one sign, and
// would otherwise get no more elements than those around a shock, which mostly cancel.
const slipLineWeight = 4

// The scheme's own dissipation widens a shock too, and one more degree shows little of that. It adds about
// unseenSmearing times the net effect of the artificial viscosity, by a fit to 30 double wedges with exact forces.
const unseenSmearing = 0.5

// Errors holds the discretization errors of some combinations of the forces.
type Errors struct {
	// Estimates are at constant lift if the point is trimmed.
	Estimates []adjoint.Estimate
	// Indicators, on the leader, sum the driving combinations' errors by element.
	Indicators []adapt.Indicator
	// Each holds every driving combination's own errors by element, if there are several such combinations.
	Each [][]float64
}

// Estimate solves an adjoint in the space of one degree more for each force
// that the combinations need, and weights that space's residual with them.
// The first few combinations, as many as driving, drive adaptation: they make up the indicators.
func (f *Flow) Estimate(combinations []Forces, driving int) (Errors, error) {
	fine, err := f.newFineSpace(f.neededForces(combinations))
	if err != nil {
		return Errors{}, err
	}
	var found Errors
	// Forces cancel in an estimate, but not in an indicator (Chen & Fidkowski 2020, equations 23 and 24).
	// So the indicators weight each force by the sum of the magnitudes of its weights.
	var magnitudes Forces
	for i, weights := range combinations {
		drives := i < driving
		if f.condition.Trim && !(drives && f.settings.Uncoupled) {
			weights = fine.atConstantLift(weights)
		}
		psi := fine.adjointOf(weights)
		found.Estimates = append(found.Estimates, fine.estimate(psi))
		if i == 0 {
			f.keepAdjoint(fine.level, psi)
		}
		if !drives {
			continue
		}
		share := 1.0
		if driving > 1 {
			own := fine.elementErrors(weights.abs())
			found.Each = append(found.Each, gatherByElement(f, own))
			if f.settings.Balanced {
				share = 1 / max(f.comm.Sum(floats.Sum(own)), 1e-100)
			}
		}
		magnitudes = magnitudes.Plus(share, weights.abs())
	}
	var solved [][len(adapt.Splits)]float64
	if f.settings.LocalSolves {
		solved, err = fine.solveLocally(magnitudes)
	}
	if !f.comm.All(err == nil) {
		return Errors{}, errors.New("the local problems of the error's sampling cannot be posed")
	}
	found.Indicators = gatherByElement(f, fine.indicators(magnitudes, solved))
	return found, nil
}

// neededForces returns weights that are nonzero for the forces whose adjoints the estimates need.
func (f *Flow) neededForces(combinations []Forces) (needed Forces) {
	for _, weights := range combinations {
		needed = needed.Plus(1, weights.abs())
	}
	if f.condition.Trim {
		needed[Lift] = 1
	}
	return needed
}

// atConstantLift adds to a combination the effect of the change of alpha that makes up for an error in the lift.
func (fine *fineSpace) atConstantLift(weights Forces) Forces {
	weights[Lift] -= weights.Dot(fine.byAlpha) / fine.byAlpha[Lift]
	return weights
}

// estimate returns the error of the output with an adjoint: the weighted residual, plus the effects
// of artificial viscosity and of a smeared wake, which the residual does not show.
func (fine *fineSpace) estimate(psi []float64) adjoint.Estimate {
	modelErrors := fine.ViscousEffects(fine.injected, psi)
	ofViscosity := fine.flow.comm.Sum(floats.Sum(modelErrors))
	for e := range modelErrors {
		modelErrors[e] += fine.smearingEffect(e, psi)
	}
	estimate := adjoint.EstimateError(fine.Layout(), psi, fine.residual, modelErrors)
	if fine.flow.dim == 2 { // a wing's viscosity is also that of its tip, whose effect is linear
		estimate.Error += unseenSmearing * ofViscosity
	}
	return estimate
}

// elementErrors returns the errors of the indicators alone.
func (fine *fineSpace) elementErrors(magnitudes Forces) (sizes []float64) {
	for _, indicator := range fine.indicators(magnitudes, nil) {
		sizes = append(sizes, indicator.Error)
	}
	return sizes
}

// indicators returns the owned elements' errors, summed over the forces by positive weights.
// A hexahedron, a quadrilateral, or a triangle of the full degree also gets the directions in which refinement would help.
// Unless it is nil, solved gives those in place of the weighted residual's projection.
func (fine *fineSpace) indicators(magnitudes Forces, solved [][len(adapt.Splits)]float64) []adapt.Indicator {
	sampler, layout := adapt.NewSampler(fine.order-1), fine.Layout()
	indicators, wakeWeight := make([]adapt.Indicator, layout.Owned), 1.0
	if !fine.flow.model.Viscous {
		wakeWeight = slipLineWeight
	}
	for e, remaining := range solved {
		indicators[e].Refined = remaining
	}
	for k := range len(Forces{}) {
		size := magnitudes[k]
		if size == 0 {
			continue
		}
		for e, effect := range fine.ViscousEffects(fine.injected, fine.coarse[k]) {
			psi, residual := layout.Block(fine.psi[k], e), layout.Block(fine.residual, e)
			shape := fine.flow.block.Mesh.Elements[e].Shape
			if shape == element.Hexahedron || shape == element.Quadrilateral {
				fine.addDirections(&indicators[e], e, k, size, effect)
				continue
			}
			if shape != element.Triangle || fine.Order(e) != fine.order {
				indicators[e].Error += size * (math.Abs(floats.Dot(psi, residual)) + math.Abs(effect))
				continue
			}
			if solved == nil {
				sampler.Add(&indicators[e], size, psi, residual)
			} else {
				indicators[e].Error += size * math.Abs(floats.Dot(psi, residual))
			}
			// The shock's direction is that of the density gradient, which is in the two linear modes.
			state, n := layout.Block(fine.injected, e), fine.Count()
			sampler.AddFirstOrder(&indicators[e], size*math.Abs(effect), state[n], state[2*n])
			// A shear layer is in the momentum along the stream.
			along := func(mode int) float64 { return floats.Dot(state[1:3], state[mode*n+1:][:2]) }
			sampler.AddFirstOrder(&indicators[e], wakeWeight*size*math.Abs(fine.smearingEffect(e, fine.psi[k])), along(1), along(2))
		}
	}
	// Where an element's own error cancels by luck, or its local solve fails, a refinement is taken to gain little.
	for e := range solved {
		for option, remaining := range indicators[e].Refined {
			if most := mostRemaining * indicators[e].Error; !(remaining < most) {
				indicators[e].Refined[option] = most
			}
		}
	}
	return indicators
}
