// Package model holds the flow models that a case can name. Each is one value, which gives
// the equations, the boundary states and the free stream, and answers what meshing and output ask.
package model

import (
	"fmt"
	"slices"

	"camber/dg/physics"
)

// all lists the models. The first is the default. A new model takes one line here.
var all = []Model{
	euler,
	laminar,
	rans,
}

// Model is a set of governing equations.
type Model struct {
	// Name is the keyword of flow.model in a case file.
	Name string
	// A Viscous model needs a Reynolds number, and its walls have friction.
	Viscous bool
	// A Turbulent model is Reynolds-averaged. Its source is only piecewise smooth.
	Turbulent bool
	// NeedsWallDistance says that the source takes the distance to the nearest wall as its one field.
	NeedsWallDistance bool
	// Fields are written to the field files, after the Mach number, pressure, density and velocity.
	Fields []Field

	newGas func(physics.Gas) Gas
	// wallSpacing is nil if the model has no boundary layer.
	wallSpacing func(reynolds float64) float64
}

// Field is a scalar that is sampled from the solution for output.
type Field struct {
	Name string
	At   func(gas Gas, state []float64) float64
}

// Parameters are the numbers that a model's equations depend on.
type Parameters struct {
	Dim  int
	Mach float64
	// Reynolds is for a unit length of the mesh. An inviscid model ignores it.
	Reynolds float64
	// Temperature is as in physics.Gas.
	Temperature float64
	Riemann     physics.Riemann
}

// Gas is a model at given parameters. [physics.Gas] documents the methods. A variant embeds
// that type and replaces the methods that differ. A state starts with density, momentum and total energy.
type Gas interface {
	Count() int
	Equations() physics.Equations

	Wall() physics.Boundary
	Symmetry(axis int) physics.Boundary
	Farfield() physics.Boundary
	Inflow() physics.Boundary
	Outflow() physics.Boundary

	FreeStream(state []float64, direction [3]float64)
	Isentropic(state []float64, velocity [3]float64)

	DynamicPressure() float64
	PressureCoefficient(state []float64) float64
	LocalMach(state []float64) float64
	Viscosity(state []float64) (molecular, eddy float64)
}

// Named returns the model with one of [Names], or the default for an empty name.
// It panics at any other name, which loading a case refuses.
func Named(name string) Model {
	index := slices.IndexFunc(all, func(m Model) bool { return m.Name == name || name == "" })
	if index < 0 {
		panic(fmt.Sprintf("model: no flow model is named %q", name))
	}
	return all[index]
}

// Names returns the names of all models.
func Names() []string { return namesOf(func(Model) bool { return true }) }

// ViscousNames returns the names of the viscous models.
func ViscousNames() []string { return namesOf(func(m Model) bool { return m.Viscous }) }

func namesOf(wanted func(Model) bool) (names []string) {
	for _, m := range all {
		if wanted(m) {
			names = append(names, m.Name)
		}
	}
	return names
}

// Gas returns the model's equations, boundaries and free stream at some parameters.
func (m Model) Gas(p Parameters) Gas {
	gas := physics.Gas{Dim: p.Dim, Mach: p.Mach, Riemann: p.Riemann, Turbulent: m.Turbulent, Temperature: p.Temperature}
	if m.Viscous {
		gas.Reynolds = p.Reynolds
	}
	return m.newGas(gas)
}

// Count returns the number of unknowns at a point.
func (m Model) Count(dim int) int { return m.Gas(Parameters{Dim: dim}).Count() }

// The bounds of a wall spacing, in units of the mesh's length.
const leastWallSpacing, mostWallSpacing = 1e-8, 0.01

// WallSpacing returns the height that a first mesh's wall elements need, at the Reynolds
// number of a unit length of the mesh. It is 0 if the model has no boundary layer.
func (m Model) WallSpacing(reynolds float64) float64 {
	if m.wallSpacing == nil {
		return 0
	}
	return max(min(m.wallSpacing(reynolds), mostWallSpacing), leastWallSpacing)
}

// with returns a model like m under a name, whose gas is made from the standard one.
func (m Model) with(name string, newGas func(physics.Gas) Gas) Model {
	m.Name, m.newGas = name, newGas
	return m
}
