package physics

import "math"

// A gradient holds the derivatives of all unknowns along each axis in turn. The
// viscosity argument is the free stream's, which is Mach over Reynolds number.
// The sutherland argument is Sutherland's constant over the free stream's temperature.
//
// Turbulent flow has one more unknown: density times the Spalart-Allmaras
// variable, in units of turbulentScale times that viscosity.
const (
	prandtl, turbulentPrandtl = 0.72, 0.9

	turbulentScale = 1000.0
)

// The negative Spalart-Allmaras model (Allmaras, Johnson & Spalart 2012).
const (
	cb1, cb2, sigma, kappa = 0.1355, 0.622, 2.0 / 3, 0.41
	cw1, cw2, cw3          = cb1/(kappa*kappa) + (1+cb2)/sigma, 0.3, 2.0
	cv1, cv2, cv3          = 7.1, 0.7, 0.9
	ct3, ct4, cn1          = 1.2, 0.5, 16.0
	// leastVorticity rounds its magnitude off at zero.
	leastVorticity = 1e-9
)

// laminar returns the viscosity over the free stream's, by Sutherland's law.
func laminar(state []float64, dim int, sutherland float64) float64 {
	temperature := gamma * pressure(state, dim) / state[0]
	return temperature * math.Sqrt(temperature) * (1 + sutherland) / (temperature + sutherland)
}

// slopeOf returns the derivative, along an axis, of unknown i over the density.
func slopeOf(i, axis int, state, gradient []float64) float64 {
	along := gradient[axis*len(state):]
	return (along[i] - state[i]/state[0]*along[0]) / state[0]
}

func cube(x float64) float64 { return x * x * x }

// eddyShare is fv1, and zero where chi is negative.
func eddyShare(chi float64) float64 {
	cubed := cube(ifPositive(chi, chi, 0))
	return cubed / (cubed + cube(cv1))
}

// spreading returns 1 + chi fn: the model's diffusivity over the laminar one, times sigma.
func spreading(chi float64) float64 {
	cubed := cube(ifPositive(chi, 0, chi))
	return 1 + chi*(cn1+cubed)/(cn1-cubed)
}

// diffusive is the flux of viscous stress, heat and turbulence.
//
//derive:viscous-volume diffusion
//derive:viscous-face faceDiffusion
func diffusive(flux, inner, gradient, normal []float64, viscosity, sutherland float64) {
	dim, count := len(normal), len(inner)
	relative := laminar(inner, dim, sutherland)
	molecular, eddy := viscosity*relative, 0.0
	if count > dim+2 {
		chi := turbulentScale * inner[dim+2] / relative
		eddy, flux[dim+2] = molecular*chi*eddyShare(chi), 0
		for k := range dim {
			flux[dim+2] -= molecular * spreading(chi) / sigma * slopeOf(dim+2, k, inner, gradient) * normal[k]
		}
	}
	var divergence, heating float64
	for k := range dim {
		internal := slopeOf(dim+1, k, inner, gradient)
		for i := range dim {
			internal -= inner[1+i] / inner[0] * slopeOf(1+i, k, inner, gradient)
		}
		divergence, heating = divergence+slopeOf(1+k, k, inner, gradient), heating+internal*normal[k]
	}
	flux[0], flux[dim+1] = 0, -gamma*(molecular/prandtl+eddy/turbulentPrandtl)*heating
	for i := range dim {
		strain := -2.0 / 3 * divergence * normal[i]
		for k := range dim {
			strain += (slopeOf(1+i, k, inner, gradient) + slopeOf(1+k, i, inner, gradient)) * normal[k]
		}
		flux[1+i] = -(molecular + eddy) * strain
		flux[dim+1] += flux[1+i] * inner[1+i] / inner[0]
	}
}

// noSlip is the diffusive flux at an adiabatic wall, where momentum and turbulence vanish.
//
//derive:viscous-boundary noSlip
func noSlip(flux, inner, gradient, normal []float64, viscosity, sutherland float64) {
	var wall [6]float64
	wall[0], wall[len(normal)+1] = inner[0], inner[len(normal)+1]
	diffusive(flux, wall[:len(inner)], gradient, normal, viscosity, sutherland)
	flux[len(normal)+1] = 0
}

// mirror is the diffusive flux at a plane of symmetry: only the normal stress passes.
//
//derive:viscous-boundary mirror
func mirror(flux, inner, gradient, normal []float64, viscosity, sutherland float64) {
	diffusive(flux, inner, gradient, normal, viscosity, sutherland)
	stress := dot(normal, flux[1:]) / dot(normal, normal)
	for i := range flux {
		flux[i] = 0
	}
	for d := range normal {
		flux[1+d] = stress * normal[d]
	}
}

// turbulence is the model's source in conservative form (equations 9, 12 and 14
// of the paper). Its rates are in units of the free stream's viscosity.
//
//derive:source turbulence
func turbulence(source, inner, gradient, distance []float64, viscosity, sutherland float64) {
	last, dim := len(inner)-1, len(inner)-3
	relative := laminar(inner, dim, sutherland)
	chi, variable := turbulentScale*inner[last]/relative, turbulentScale*inner[last]/inner[0]
	spin, crossDiffusion := leastVorticity*leastVorticity, 0.0
	for k := range dim {
		for i := range k {
			curl := slopeOf(1+i, k, inner, gradient) - slopeOf(1+k, i, inner, gradient)
			spin += curl * curl
		}
		slope := slopeOf(last, k, inner, gradient)
		crossDiffusion += slope * (cb2*turbulentScale*inner[0]*slope - relative*spreading(chi)/inner[0]*gradient[k*len(inner)])
	}
	vorticity, nearness := math.Sqrt(spin)/viscosity, variable/(distance[0]*distance[0])

	positive := ifPositive(chi, chi, 0)
	added := nearness / (kappa * kappa) * (1 - positive/(1+positive*eddyShare(chi)))
	falling := ifPositive(added, 0, added)
	modified := vorticity + ifPositive(added+cv2*vorticity, added, vorticity*(cv2*cv2*vorticity+cv3*falling)/((cv3-2*cv2)*vorticity-ifPositive(added+cv2*vorticity, 0, falling)))
	r := ifPositive(chi, nearness/(kappa*kappa*modified), 0)
	r = ifPositive(r-10, 10, r)
	g := r + cw2*(cube(r*r)-r)
	fw := g * math.Sqrt(math.Cbrt((1+cube(cw3*cw3))/(cube(g*g)+cube(cw3*cw3))))
	ft2 := ct3 * math.Exp(-ct4*chi*chi)
	rate := ifPositive(chi, cb1*(1-ft2)*modified-(cw1*fw-cb1/(kappa*kappa)*ft2)*nearness, cb1*(1-ct3)*vorticity+cw1*nearness)
	for i := range last {
		source[i] = 0
	}
	source[last] = viscosity * (rate*inner[last] + crossDiffusion/sigma)
}
