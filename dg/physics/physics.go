// Package physics holds pointwise equations, which know no mesh.
//
// Each flux is written once, in plain Go, in a formulas file. Its unrolled
// value and exact derivatives are generated from that by go generate.
package physics

//go:generate go run ./internal/derive euler_formulas.go euler_generated.go

// Flux evaluates a flux through normals at a list of points. Every argument
// holds the values of one point after another. A normal carries the area of
// its face, so the flux must be proportional to its length.
//
// A flux that does not depend on the outer state ignores outer and byOuter.
type Flux struct {
	Value func(flux, inner, outer, normal []float64)
	// Jacobian gives, for each point and normal, the matrices of derivatives by
	// the two states, stored by columns.
	Jacobian func(byInner, byOuter, inner, outer, normal []float64)
	// Pullback gives the derivatives of the sum of weights times flux.
	Pullback func(byInner, byNormal, weights, inner, outer, normal []float64)
}

// Equations is a system of conservation laws.
type Equations struct {
	// Dim counts the dimensions of space, and Count the unknowns at a point.
	Dim, Count int
	// Volume is the physical flux of the inner state, through Dim normals at each point.
	Volume Flux
	// Face is the numerical flux from the inner state to the outer, through one normal.
	Face Flux
	// Positive, if not nil, appends the quantities that must stay positive at each point.
	Positive func(dst, states []float64) []float64
	// Compressible says that the first unknown is a density, and the next Dim are
	// its momentum in units of the speed of sound. Shocks are then sensed by compression too.
	Compressible bool
	// WaveSpeed is the typical speed of the fastest wave. It scales pseudo-time
	// steps and artificial viscosity.
	WaveSpeed float64
}
