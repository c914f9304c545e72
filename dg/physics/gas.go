package physics

import (
	"cmp"
	"math"
)

// Riemann names a numerical flux.
type Riemann int

// The numerical fluxes of a gas.
const (
	Roe Riemann = iota
	LaxFriedrichs
	// RoeTurkel is Roe's flux from Mach 0.5 up. Below, it dissipates as if sound were slower, so that
	// a slow flow is about as easy to solve as one at that Mach number.
	RoeTurkel
)

// slowMach is the Mach number below which RoeTurkel slows sound.
const slowMach = 0.5

// soundShare returns the speed of sound in the numerical flux over the true one. It is
// in proportion to a low Mach number, and joins 1 with two continuous derivatives.
func (g Gas) soundShare() float64 {
	if x := g.Mach / slowMach; g.Riemann == RoeTurkel && x < 1 {
		return x * (1 + x*x*(4+x*(3*x-7)))
	}
	return 1
}

// upwind returns Roe's flux, or the Roe-Turkel flux where that differs.
func (k kernels) upwind() Flux {
	if k.soundShare < 1 {
		return k.roeTurkel()
	}
	return k.roe()
}

// Gas is the flow of a perfect gas with gamma = 1.4: inviscid, laminar, or
// Reynolds-averaged with the negative Spalart-Allmaras model. The state is
// density, momentum and total energy, in units of the free stream's density and
// speed of sound, and then any turbulent unknown. Momentum fluxes hold the
// pressure less the free stream's.
type Gas struct {
	Dim     int     // 1, 2 or 3; at least 2 with viscosity
	Mach    float64 // of the free stream
	Riemann Riemann
	// Reynolds is for a unit length of the mesh, and 0 for inviscid flow.
	Reynolds float64
	// A Turbulent flow's one field is the distance to the nearest wall.
	Turbulent bool
	// Temperature is the free stream's, in kelvin, for Sutherland's law. 0 stands for 300.
	Temperature float64
}

// Count returns the number of unknowns at a point.
func (g Gas) Count() int {
	if g.Turbulent {
		return g.Dim + 3
	}
	return g.Dim + 2
}

// Sutherland's constant for air, and the free stream's temperature by default, in kelvin.
const sutherlandKelvin, defaultKelvin = 110.4, 300

func (g Gas) kernels() kernels {
	return kernels{g.Dim, g.Count(), g.Mach / g.Reynolds, g.soundShare(), sutherlandKelvin / cmp.Or(g.Temperature, defaultKelvin)}
}

// ifViscous returns a diffusive flux, or none for inviscid flow.
func (g Gas) ifViscous(flux Flux) Flux {
	if g.Reynolds == 0 {
		return Flux{}
	}
	return flux
}

// Equations returns the conservation laws.
func (g Gas) Equations() Equations {
	k := g.kernels()
	equations := Equations{
		Dim: g.Dim, Count: k.count, WaveSpeed: k.soundShare + g.Mach, Compressible: true, Positive: g.densityAndPressure, Entropy: g.entropyVariables,
		Volume: k.convection(), Face: k.upwind(), Diffusion: g.ifViscous(k.diffusion()), FaceDiffusion: g.ifViscous(k.faceDiffusion()),
	}
	if g.Riemann == LaxFriedrichs {
		equations.Face = k.laxFriedrichs()
	}
	if g.Turbulent {
		equations.Source, equations.Fields = k.turbulence(), 1
	}
	return equations
}

// Wall returns a solid wall: with no slip and no heat flux, if the flow is viscous.
func (g Gas) Wall() Boundary {
	fixed := make([]bool, g.Count())
	for i := range fixed {
		fixed[i] = i != 0 && i != g.Dim+1
	}
	return Boundary{Flux: g.kernels().slipWall(), Diffusion: g.ifViscous(g.kernels().noSlip()), Fixed: fixed}
}

// Symmetry returns a plane of symmetry, at right angles to an axis or, if that
// is negative, oblique. In viscous flow an oblique plane is not adjoint consistent.
func (g Gas) Symmetry(axis int) Boundary {
	fixed := make([]bool, g.Count())
	fixed[1+axis] = axis >= 0
	return Boundary{Flux: g.kernels().slipWall(), Diffusion: g.ifViscous(g.kernels().mirror()), Fixed: fixed}
}

// Farfield returns the characteristic boundary: each wave comes from its upwind
// side, and the outer side is the free stream.
func (g Gas) Farfield() Boundary { return Boundary{Flux: g.kernels().upwind()} }

// Inflow returns the boundary that holds the outer state's total pressure, total temperature and direction.
func (g Gas) Inflow() Boundary { return Boundary{Flux: g.kernels().inflow()} }

// Outflow returns the boundary that holds the outer state's pressure.
func (g Gas) Outflow() Boundary {
	return Boundary{Flux: g.kernels().outflow(), Diffusion: g.ifViscous(g.kernels().faceDiffusion())}
}

// streamTurbulence is the free stream's Spalart-Allmaras variable over its viscosity.
const streamTurbulence = 3

// FreeStream sets state to the undisturbed flow along a unit direction.
func (g Gas) FreeStream(state []float64, direction [3]float64) {
	state[0], state[g.Dim+1] = 1, ambient/(gamma-1)+0.5*g.Mach*g.Mach
	for d := range g.Dim {
		state[1+d] = g.Mach * direction[d]
	}
	if g.Turbulent {
		state[g.Dim+2] = streamTurbulence / turbulentScale
	}
}

// Isentropic sets state to the flow at a velocity that has the free stream's entropy and total enthalpy.
func (g Gas) Isentropic(state []float64, velocity [3]float64) {
	square := dot(velocity[:g.Dim], velocity[:])
	temperature := 1 + 0.5*(gamma-1)*(g.Mach*g.Mach-square)
	density := math.Pow(temperature, 1/(gamma-1))
	state[0], state[g.Dim+1] = density, density*(temperature*ambient/(gamma-1)+0.5*square)
	for d := range g.Dim {
		state[1+d] = density * velocity[d]
	}
	if g.Turbulent {
		state[g.Dim+2] = density * streamTurbulence / turbulentScale
	}
}

// DynamicPressure returns the free stream's dynamic pressure.
func (g Gas) DynamicPressure() float64 { return 0.5 * g.Mach * g.Mach }

// PressureCoefficient returns Cp at a state.
func (g Gas) PressureCoefficient(state []float64) float64 {
	return (pressure(state, g.Dim) - ambient) / g.DynamicPressure()
}

// LocalMach returns the Mach number at a state. An overshoot that leaves no
// positive pressure between quadrature points still gives a finite number.
func (g Gas) LocalMach(state []float64) float64 {
	momentum := state[1 : g.Dim+1]
	return math.Sqrt(dot(momentum, momentum) / max(gamma*state[0]*pressure(state, g.Dim), 1e-3))
}

// Viscosity returns the laminar and the eddy viscosity at a state.
func (g Gas) Viscosity(state []float64) (molecular, eddy float64) {
	relative := laminar(state, g.Dim, g.kernels().sutherland)
	molecular = g.kernels().viscosity * relative
	if g.Turbulent {
		chi := turbulentScale * state[g.Dim+2] / relative
		eddy = molecular * chi * eddyShare(chi)
	}
	return molecular, eddy
}

func (g Gas) densityAndPressure(dst, states []float64) []float64 {
	for count := g.Count(); len(states) >= count; states = states[count:] {
		dst = append(dst, states[0], pressure(states, g.Dim))
	}
	return dst
}

func (g Gas) entropyVariables(variables, state []float64) {
	p, momentum := pressure(state, g.Dim), state[1:g.Dim+1]
	variables[0] = (gamma-math.Log(p)+gamma*math.Log(state[0]))/(gamma-1) - 0.5*dot(momentum, momentum)/(state[0]*p)
	for d, m := range momentum {
		variables[1+d] = m / p
	}
	variables[g.Dim+1] = -state[0] / p
}
