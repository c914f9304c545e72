package physics

import "math"

// Riemann names a numerical flux.
type Riemann int

// The numerical fluxes of the Euler equations.
const (
	Roe Riemann = iota
	LaxFriedrichs
)

// Euler is the inviscid flow of a perfect gas with gamma = 1.4. The state is
// density, momentum and total energy, in units of the free stream's density
// and speed of sound. Momentum fluxes hold the pressure less the free stream's.
type Euler struct {
	Dim     int     // 1, 2 or 3
	Mach    float64 // of the free stream
	Riemann Riemann
}

// Equations returns the conservation laws.
func (e Euler) Equations() Equations {
	equations := Equations{
		Dim: e.Dim, Count: e.Dim + 2, WaveSpeed: 1 + e.Mach, Compressible: true,
		Volume: eulerVolume[e.Dim], Face: eulerRoe[e.Dim], Positive: e.densityAndPressure,
	}
	if e.Riemann == LaxFriedrichs {
		equations.Face = eulerLaxFriedrichs[e.Dim]
	}
	return equations
}

// Wall returns the flux through a slip wall or a plane of symmetry.
func (e Euler) Wall() Flux { return eulerWall[e.Dim] }

// Farfield returns the characteristic flux: each wave comes from its upwind
// side, of which the outer is the free stream.
func (e Euler) Farfield() Flux { return eulerRoe[e.Dim] }

// FreeStream sets state to the undisturbed flow along a unit direction.
func (e Euler) FreeStream(state []float64, direction [3]float64) {
	state[0], state[e.Dim+1] = 1, ambient/(gamma-1)+0.5*e.Mach*e.Mach
	for d := range e.Dim {
		state[1+d] = e.Mach * direction[d]
	}
}

// Isentropic sets state to the flow at a velocity that has the free stream's entropy and total enthalpy.
func (e Euler) Isentropic(state []float64, velocity [3]float64) {
	square := dot(velocity[:e.Dim], velocity[:])
	temperature := 1 + 0.5*(gamma-1)*(e.Mach*e.Mach-square)
	density := math.Pow(temperature, 1/(gamma-1))
	state[0], state[e.Dim+1] = density, density*(temperature*ambient/(gamma-1)+0.5*square)
	for d := range e.Dim {
		state[1+d] = density * velocity[d]
	}
}

// DynamicPressure returns the free stream's.
func (e Euler) DynamicPressure() float64 { return 0.5 * e.Mach * e.Mach }

// PressureCoefficient returns Cp at a state.
func (e Euler) PressureCoefficient(state []float64) float64 {
	return (pressure(state[:e.Dim+2]) - ambient) / e.DynamicPressure()
}

// LocalMach returns the Mach number at a state. An overshoot that leaves no
// positive pressure between quadrature points still gives a finite number.
func (e Euler) LocalMach(state []float64) float64 {
	momentum := state[1 : e.Dim+1]
	return math.Sqrt(dot(momentum, momentum) / max(gamma*state[0]*pressure(state[:e.Dim+2]), 1e-3))
}

func (e Euler) densityAndPressure(dst, states []float64) []float64 {
	for count := e.Dim + 2; len(states) >= count; states = states[count:] {
		dst = append(dst, states[0], pressure(states[:count]))
	}
	return dst
}
