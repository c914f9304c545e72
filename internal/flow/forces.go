package flow

import (
	"math"

	"camber/dg"
	"camber/mesh"
)

// Forces holds the coefficients of drag, lift and pitching moment. As weights,
// it stands for a linear combination of them.
type Forces struct{ Drag, Lift, Moment float64 }

// Dot returns the combination of the forces with the given weights.
func (c Forces) Dot(weights Forces) float64 {
	return c.Drag*weights.Drag + c.Lift*weights.Lift + c.Moment*weights.Moment
}

// Plus returns c + factor * other.
func (c Forces) Plus(factor float64, other Forces) Forces {
	return Forces{c.Drag + factor*other.Drag, c.Lift + factor*other.Lift, c.Moment + factor*other.Moment}
}

func (c Forces) abs() Forces { return Forces{math.Abs(c.Drag), math.Abs(c.Lift), math.Abs(c.Moment)} }

// byAlpha returns the weights of a combination's derivative as the wind axes turn.
func (c Forces) byAlpha() Forces { return Forces{Drag: -c.Lift, Lift: c.Drag} }

// Forces returns the coefficients at the present state.
func (f *Flow) Forces() Forces { return f.level.forces(f.level.state()) }

func (l *level) forces(state []float64) Forces {
	return Forces{l.force(Forces{Drag: 1}, state), l.force(Forces{Lift: 1}, state), l.force(Forces{Moment: 1}, state)}
}

func (l *level) force(weights Forces, state []float64) float64 {
	return l.Evaluate(l.output(weights), state)
}

// output describes a combination of the coefficients. It is valid until the next call.
func (l *level) output(weights Forces) dg.Output {
	f, o := l.flow, &l.reusedOutput
	if o.Weights == nil {
		*o = dg.Output{Boundaries: f.walls, Weights: make([]float64, len(f.stream)), Slopes: make([]mesh.Point, len(f.stream))}
	}
	reference, up := f.settings.Reference, f.euler.Dim-1
	scale := 1 / (f.euler.DynamicPressure() * reference.Area)
	drag, lift := f.windAxes()
	for k := range f.euler.Dim {
		o.Weights[1+k] = scale * (weights.Drag*drag[k] + weights.Lift*lift[k])
	}
	// Nose up is positive: a force aft above the reference point, or upward ahead of it.
	arm := scale * weights.Moment / reference.Chord
	o.Slopes[1][up], o.Slopes[1+up][0] = arm, -arm
	o.Weights[1] -= arm * reference.Point[up]
	o.Weights[1+up] += arm * reference.Point[0]
	return *o
}
