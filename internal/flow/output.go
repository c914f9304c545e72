package flow

import (
	"math"
	"slices"

	"camber/internal/expression"
)

// Output is a weighted sum of formulas in the forces.
type Output []Term

// Term is one formula, with the combination of forces that each of its names stands for.
type Term struct {
	Weight  float64
	Formula expression.Expression
	Inputs  []Forces
	// Only, counted from 1, is the one input that the term is taken to depend on. It is 0 for all.
	Only int
}

// Plus returns o + factor * other.
func (o Output) Plus(factor float64, other Output) Output {
	o = slices.Clip(o)
	for _, term := range other {
		term.Weight *= factor
		if term.Weight != 0 {
			o = append(o, term)
		}
	}
	return o
}

// ByInput returns an output for each coefficient in the formulas. Their derivatives add up to the output's.
func (o Output) ByInput() (parts []Output) {
	for _, term := range o {
		for i := range term.Inputs {
			term.Only = i + 1
			parts = append(parts, Output{term})
		}
	}
	return parts
}

// Value returns the output at some forces.
func (o Output) Value(c Forces) float64 {
	value, _ := o.Linearize(c)
	return value
}

// Linearize returns the output and its derivatives by the forces.
func (o Output) Linearize(c Forces) (sum float64, weights Forces) {
	for _, term := range o {
		values := make([]float64, len(term.Inputs))
		for i, input := range term.Inputs {
			values[i] = c.Dot(input)
		}
		value, slopes := term.Formula.Evaluate(values)
		for i, input := range term.Inputs {
			if term.Only == 0 || term.Only == i+1 {
				weights = weights.Plus(term.Weight*slopes[i], input)
			}
		}
		sum += term.Weight * value
	}
	return sum, weights
}

// Weights returns each output's derivatives by the present forces, or false if any is not finite.
func (f *Flow) Weights(outputs []Output) (combinations []Forces, finite bool) {
	c := f.Forces()
	for _, output := range outputs {
		value, weights := output.Linearize(c)
		if size := value + weights.Dot(weights); math.IsNaN(size) || math.IsInf(size, 0) {
			return nil, false
		}
		combinations = append(combinations, weights)
	}
	return combinations, true
}
