// Package physics holds pointwise equations, which know no mesh.
//
// Each flux is written once, in plain Go, in a formulas file. Its unrolled
// value and exact derivatives are generated from that by go generate.
package physics

import "camber/dg/internal/pointwise"

//go:generate go run ./internal/derive

// Flux evaluates a flux through normals at a list of points. Every argument
// holds the values of one point after another. A normal carries the area of
// its face, so the flux must be proportional to its length.
//
// A flux that does not depend on the outer state ignores outer and byOuter.
// For a diffusive flux and a source, outer is the gradient of the state: the
// derivatives of all unknowns along each axis in turn.
type Flux struct {
	Value func(flux, inner, outer, normal []float64)
	// Jacobian gives, for each point and normal, the matrices of derivatives by
	// the two states, stored by columns.
	Jacobian func(byInner, byOuter, inner, outer, normal []float64)
	// Pullback gives the derivatives of the sum of weights times flux. It need set byOuter only for a gradient.
	Pullback func(byInner, byOuter, byNormal, weights, inner, outer, normal []float64)
	// Batched is how package dg reaches the vectorized form of a generated flux. Leave it nil in any other.
	// It is ignored once Value or Jacobian is replaced.
	Batched *pointwise.Generated
}

// Boundary holds the fluxes through one kind of boundary.
type Boundary struct {
	Flux Flux
	// Diffusion, if set, is the diffusive flux, from the state and gradient inside.
	Diffusion Flux
	// Fixed, if not nil, marks the unknowns whose gradient is lifted toward the
	// outer state, or toward zero if there is none.
	Fixed []bool
}

// Equations is a system of conservation laws.
type Equations struct {
	// Dim counts the dimensions of space, and Count the unknowns at a point.
	Dim, Count int
	// Volume is the physical flux of the inner state, through Dim normals at each point.
	Volume Flux
	// Face is the numerical flux from the inner state to the outer, through one normal.
	Face Flux
	// Diffusion and FaceDiffusion, if set, are the flux that is linear in the
	// gradient, through Dim normals and through one.
	Diffusion, FaceDiffusion Flux
	// Source, if set, is what a unit volume makes. In place of normals it takes
	// Fields given values at each point, such as the distance to a wall.
	Source Flux
	Fields int
	// Positive, if not nil, appends the quantities that must stay positive at each point.
	Positive func(dst, states []float64) []float64
	// Entropy, if not nil, gives the derivatives of a convex entropy by one state.
	Entropy func(variables, state []float64)
	// Compressible says that the first unknown is a density, and the next Dim are
	// its momentum in units of the speed of sound. Shocks are then sensed by compression too.
	Compressible bool
	// WaveSpeed is the typical speed of the fastest wave. It scales pseudo-time
	// steps and artificial viscosity.
	WaveSpeed float64
}

// kernels selects among the generated fluxes.
type kernels struct {
	dim, count                        int
	viscosity, soundShare, sutherland float64
}

// flux completes a generated flux.
func (k kernels) flux(value func(flux, inner, outer, normal []float64),
	pullback func(byInner, byOuter, byNormal, weights, inner, outer, normal []float64), formula *pointwise.Formula) Flux {
	g := pointwise.NewGenerated(formula, pointwise.Parameters{Viscosity: k.viscosity, SoundShare: k.soundShare, Sutherland: k.sutherland}, value)
	return Flux{Value: g.Value, Jacobian: g.Jacobian, Pullback: pullback, Batched: g}
}
