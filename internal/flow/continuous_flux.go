package flow

import (
	"math"
	"slices"

	"camber/dg"
	"camber/dg/physics"
	"camber/mesh"
)

// upwindAdjoint returns plane Euler equations whose fluxes have other Jacobians: those of the linearized equations, split by their waves.
// The transposed matrix is then the upwind scheme for the continuous adjoint.
func upwindAdjoint(equations physics.Equations, conditions []dg.Condition, boundaries []mesh.Boundary) (physics.Equations, []dg.Condition) {
	equations.Face = linearFlux(equations.Face, splitWaves)
	conditions = slices.Clone(conditions)
	for b, boundary := range boundaries {
		switch own := &conditions[b].Flux; boundary.Kind {
		case mesh.Wall, mesh.Symmetry:
			*own = linearFlux(*own, reflectWaves)
		case mesh.Farfield:
			*own = linearFlux(*own, splitWaves)
		}
	}
	return equations, conditions
}

// jacobian holds a flux's derivative by each unknown.
type jacobian [4]planeState

// linearization gives a flux's derivatives by the two states, through a unit normal.
type linearization func(inner, outer planeState, normal [2]float64) (byInner, byOuter jacobian)

// linearFlux returns a flux with its values, and other derivatives by the states.
func linearFlux(flux physics.Flux, linearize linearization) physics.Flux {
	each := func(inner, outer, normals []float64, visit func(point int, area float64, byInner, byOuter jacobian)) {
		for q := range len(normals) / 2 {
			area, own, other := math.Hypot(normals[2*q], normals[2*q+1]), planeState(inner[4*q:]), planeState(inner[4*q:])
			if len(outer) > 0 {
				other = planeState(outer[4*q:])
			}
			byInner, byOuter := linearize(own, other, [2]float64{normals[2*q] / area, normals[2*q+1] / area})
			visit(q, area, byInner, byOuter)
		}
	}
	return physics.Flux{
		Value: flux.Value,
		Jacobian: func(byInner, byOuter, inner, outer, normals []float64) {
			each(inner, outer, normals, func(q int, area float64, own, other jacobian) {
				for k := range 16 {
					byInner[16*q+k] = area * own[k/4][k%4]
					if len(byOuter) > 0 {
						byOuter[16*q+k] = area * other[k/4][k%4]
					}
				}
			})
		},
		Pullback: func(byInner, _, byNormal, weights, inner, outer, normals []float64) {
			clear(byNormal)
			clear(byInner[:2*len(normals)])
			each(inner, outer, normals, func(q int, area float64, own, _ jacobian) {
				for k := range 16 {
					byInner[4*q+k/4] += area * own[k/4][k%4] * weights[4*q+k%4]
				}
			})
		},
	}
}

// leastSpeed, a share of the speed of sound, keeps a wave that stands still damped.
const leastSpeed = 0.02

// normalMomentumBy returns the derivative of the normal velocity by the state, times the density.
func (g gasAt) normalMomentumBy(normal [2]float64) planeState {
	return planeState{-normal[0]*g.carried[1] - normal[1]*g.carried[2], normal[0], normal[1]}
}

// splitWaves returns (A + |A|)/2 and (A - |A|)/2, at the mean state.
func splitWaves(inner, outer planeState, normal [2]float64) (outgoing, incoming jacobian) {
	for i := range inner {
		inner[i] = (inner[i] + outer[i]) / 2
	}
	g := newGasAt(inner)
	momentumBy := g.normalMomentumBy(normal)
	speed := -momentumBy[0]
	size := func(wave float64) float64 { return math.Hypot(wave, leastSpeed*g.sound) }
	even, odd := (size(speed+g.sound)+size(speed-g.sound))/2-size(speed), (size(speed+g.sound)-size(speed-g.sound))/2
	pushed := planeState{0, normal[0], normal[1], speed}
	for j := range outgoing {
		pressure := g.pressureBy[j] / g.sound
		for i := range outgoing[j] {
			plain := momentumBy[j]*g.carried[i] + g.pressureBy[j]*pushed[i]
			absolute := (even*pressure+odd*momentumBy[j])/g.sound*g.carried[i] + (odd*pressure+even*momentumBy[j])*pushed[i]
			if i == j {
				plain, absolute = plain+speed, absolute+size(speed)
			}
			outgoing[j][i], incoming[j][i] = (plain+absolute)/2, (plain-absolute)/2
		}
	}
	return outgoing, incoming
}

// reflectWaves returns the flux of a wall, whose pressure changes by that of the sound wave which it reflects.
func reflectWaves(inner, _ planeState, normal [2]float64) (byInner, none jacobian) {
	g := newGasAt(inner)
	for j, momentum := range g.normalMomentumBy(normal) {
		pressure := g.pressureBy[j] + g.sound*momentum
		byInner[j] = planeState{0, pressure * normal[0], pressure * normal[1]}
	}
	return byInner, none
}
