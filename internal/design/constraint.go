package design

import (
	"fmt"
	"math"
	"slices"

	"camber/internal/body"
	"camber/internal/casefile"
	"camber/internal/evaluate"
	"camber/internal/result"
)

// constraint holds one measure of the shape, or an output at one point, to a bound.
type constraint struct {
	text     string
	relation casefile.Relation
	bound    float64

	// quantity is empty for a guard. part indexes the quantity's measures, or the guards.
	quantity string
	along    casefile.ChordRange
	part     int
	// isOutput says that the quantity is an output, and part is then the index of its point.
	isOutput bool
}

// output returns what the constraints on one output at one point have in common.
func (c constraint) output() constraint { return constraint{quantity: c.quantity, part: c.part} }

// sign makes the constraint read sign * (value - bound) >= 0.
func (c constraint) sign() float64 {
	if c.relation == casefile.AtMost {
		return -1
	}
	return 1
}

// constraintsOf lists a case's constraints and the body's guards, equalities first. Percentages are of the present values.
func constraintsOf(flows *evaluate.Evaluator, table casefile.Design) (all []constraint, equalities int) {
	values := newValues(flows)
	for _, given := range table.Constraints {
		all = append(all, values.expand(given, flows.Points)...)
	}
	for _, p := range flows.Points {
		for _, given := range p.Constraints {
			all = append(all, values.expand(given, []*evaluate.Point{p})...)
		}
	}
	for part, guard := range flows.Body.Guards() {
		all = append(all, constraint{text: guard.Name, relation: casefile.AtLeast, part: part})
	}
	inequalities := slices.DeleteFunc(slices.Clone(all), func(c constraint) bool { return c.relation == casefile.Equal })
	all = slices.DeleteFunc(all, func(c constraint) bool { return c.relation != casefile.Equal })
	return append(all, inequalities...), len(all)
}

// values finds the constraints' values at the present design, and measures each quantity once.
type values struct {
	flows *evaluate.Evaluator
	known map[constraint][]body.Measure
}

func newValues(flows *evaluate.Evaluator) values {
	return values{flows, map[constraint][]body.Measure{}}
}

func (v values) measures(c constraint) []body.Measure {
	key := constraint{quantity: c.quantity, along: c.along, relation: c.relation}
	if _, ok := v.known[key]; !ok && c.quantity == "" {
		v.known[key] = v.flows.Body.Guards()
	} else if !ok {
		v.known[key] = v.flows.Body.Measures(body.Size{Name: c.quantity, Along: c.along, Relation: c.relation})
	}
	return v.known[key]
}

func (v values) of(c constraint) float64 {
	if c.isOutput {
		return v.flows.Outputs[c.quantity].Value(v.flows.Points[c.part].Forces)
	}
	return v.measures(c)[c.part].Value
}

// expand returns a constraint for each of the points that an output is held at, or for each part of a size.
func (v values) expand(given casefile.Constraint, points []*evaluate.Point) (all []constraint) {
	c := constraint{text: given.Text, relation: given.Relation, quantity: given.Quantity, along: given.Along}
	if !given.IsGeometric() {
		for _, p := range points {
			if len(v.flows.Points) > 1 {
				c.text = fmt.Sprintf("%s (point %d)", given.Text, p.Index+1)
			}
			c.isOutput, c.part = true, p.Index
			c.bound = given.Bound(v.of(c))
			all = append(all, c)
		}
		return all
	}
	for part, measure := range v.measures(c) {
		if measure.Body != "" && given.Body == "" {
			c.text = fmt.Sprintf("%s (%s)", given.Text, measure.Body)
		}
		c.part, c.bound = part, given.Bound(measure.Value)
		if c.quantity == casefile.Height { // its parts share one bound
			c.bound = given.Bound(v.flows.Body.Measures(body.Size{Name: c.quantity})[0].Value)
		}
		if measure.Body == "" || given.Body == "" && !measure.Fixed || casefile.SameName(given.Body, measure.Body) {
			all = append(all, c)
		}
	}
	return all
}

// worstViolation returns the most violated constraint and by how much, from values that must not be negative, or must be 0.
func (pr *Problem) worstViolation(margins []float64) (text string, worst float64) {
	for i, margin := range margins {
		if i < pr.Space.Equalities {
			margin = -math.Abs(margin)
		}
		if -margin > worst {
			text, worst = pr.constraints[i].text, -margin
		}
	}
	return text, worst
}

// describeConstraints lists the case's constraints, each by its tightest part, and the guards that are active.
// slope converts a multiplier to the case's objective.
func (pr *Problem) describeConstraints(multipliers []float64, slope float64) (list []result.Constraint) {
	values := newValues(pr.flows)
	for i, multiplier := range multipliers {
		c := pr.constraints[i]
		multiplier *= math.Abs(slope)
		part := result.Constraint{Text: c.text, Value: values.of(c), Bound: c.bound, Active: i < pr.Space.Equalities || multiplier > 0, Multiplier: multiplier}
		switch last := len(list) - 1; {
		case c.quantity == "" && part.Active:
			guard := values.measures(c)[c.part]
			part.Value, part.Bound, part.Multiplier = guard.Limit+guard.Unit*guard.Value, guard.Limit, multiplier/math.Abs(guard.Unit)
			list = append(list, part)
		case c.quantity == "":
		case last < 0 || list[last].Text != c.text:
			list = append(list, part)
		default:
			whole := &list[last]
			if c.sign()*(part.Value-part.Bound) < c.sign()*(whole.Value-whole.Bound) {
				whole.Value, whole.Bound = part.Value, part.Bound
			}
			whole.Active, whole.Multiplier = whole.Active || part.Active, whole.Multiplier+multiplier
		}
	}
	return list
}
