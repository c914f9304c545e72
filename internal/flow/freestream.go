package flow

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"camber/dg/physics"
	"camber/internal/model"
	"camber/mesh"
)

// Alpha returns the present angle of attack.
func (f *Flow) Alpha() float64 { return f.condition.Alpha }

// SetAlpha changes the angle of attack. A trimmed point starts from it.
func (f *Flow) SetAlpha(alpha float64) {
	f.condition.Alpha = alpha
	drag, _ := f.windAxes()
	f.gas.FreeStream(f.stream, drag)
}

// Mach returns the present Mach number.
func (f *Flow) Mach() float64 { return f.condition.Mach }

// SetMach changes the Mach number, and keeps the state.
func (f *Flow) SetMach(mach float64) {
	f.condition.Mach = mach
	f.gas = f.gasWith(f.settings.Riemann)
	f.SetAlpha(f.Alpha())
	if f.level != nil {
		f.level.SetPhysics(f.gas.Equations(), f.conditions(f.gas))
	}
}

// gasWith returns the model at the present condition, with a numerical flux.
func (f *Flow) gasWith(riemann physics.Riemann) model.Gas {
	reynolds := f.condition.Reynolds / f.settings.Reference.Chord
	return f.model.Gas(model.Parameters{Dim: f.dim, Mach: f.condition.Mach, Reynolds: reynolds, Temperature: f.condition.Temperature, Riemann: riemann})
}

// up returns the axis that points up.
func (f *Flow) up() int { return cmp.Or(f.settings.Axes.Up, f.dim-1) }

// windAxes returns the directions of drag and lift.
func (f *Flow) windAxes() (drag, lift mesh.Point) {
	sin, cos := math.Sincos(f.condition.Alpha + f.settings.Axes.AlphaOffset)
	sideways, forward := math.Sincos(f.settings.Axes.Sideslip)
	up := f.up()
	drag[0], drag[up], drag[3-up] = forward*cos, forward*sin, sideways
	lift[0], lift[up] = -sin, cos
	return drag, lift
}

// streamByAlpha returns the derivative of the drag's direction by the angle of attack.
func (f *Flow) streamByAlpha() mesh.Point {
	_, turn := f.windAxes()
	floats.Scale(math.Cos(f.settings.Axes.Sideslip), turn[:])
	return turn
}
