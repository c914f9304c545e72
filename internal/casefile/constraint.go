package casefile

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Relation compares a quantity with its bound.
type Relation string

// The relations of a constraint.
const (
	AtLeast Relation = ">="
	AtMost  Relation = "<="
	Equal   Relation = "="
)

// Constraint is one entry of design.constraints.
type Constraint struct {
	Text string // as the user wrote it
	// Quantity is an output or one of the sizes. Body is empty unless a size is of one body.
	Quantity, Body string
	Relation       Relation
	// Number is the right-hand side: 95 for "95%", with Percent set.
	Number  float64
	Percent bool
	// Along is the place of a thickness. Without one, the thickness is the largest.
	Along ChordRange
}

// Bound returns the right-hand side, given the quantity's starting value.
func (c Constraint) Bound(start float64) float64 {
	if c.Percent {
		return c.Number / 100 * start
	}
	return c.Number
}

// IsGeometric reports whether the quantity is a size, and not an output of the flow.
func (c Constraint) IsGeometric() bool {
	return slices.Contains(slices.Concat(commonSizes, airfoilSizes, wingSizes), c.Quantity)
}

var (
	commonSizes  = []string{Area, Thickness, NoseRadius, EdgeAngle}
	airfoilSizes = []string{Gap}
	wingSizes    = []string{Span, Height, Volume}
)

func constraintsKey(field *[]Constraint, wing bool) key {
	return bind("constraints", field, func(v value) ([]Constraint, error) {
		return readList(v, func(item value, before []Constraint) (Constraint, error) { return readConstraint(item, before, wing) })
	}, func(constraints []Constraint) string {
		return showList(constraints, func(c Constraint) string { return quote(c.Text) })
	})
}

var (
	constraintForm = regexp.MustCompile(`^([^<>=]+)([<>=]+)([^<>=]+)$`)
	typography     = strings.NewReplacer("≥", ">=", "≤", "<=", "−", "-")
	relations      = map[string]Relation{">=": AtLeast, "<=": AtMost, "=": Equal, "==": Equal}
)

func readConstraint(v value, before []Constraint, wing bool) (Constraint, error) {
	text, err := v.string()
	if err != nil {
		return Constraint{}, err
	}
	c, err := parseConstraint(text, wing)
	if err != nil {
		return Constraint{}, fmt.Errorf("%q: %w", printable(text), err)
	}
	for _, earlier := range before {
		if c.excludes(earlier) || earlier.excludes(c) {
			return Constraint{}, fmt.Errorf("%q and %q cannot both hold", earlier.Text, c.Text)
		}
	}
	return c, nil
}

func parseConstraint(text string, wing bool) (c Constraint, err error) {
	parts := constraintForm.FindStringSubmatch(typography.Replace(text))
	if parts == nil {
		return c, errors.New(`write a quantity, one relation and a number, as in "area >= 95%"`)
	}
	c.Text, c.Relation = text, relations[parts[2]]
	left, sizes := value{kind: quoted, text: strings.TrimSpace(parts[1])}, slices.Concat(commonSizes, airfoilSizes)
	left.text, c.Along, err = cutChordRange(left.text)
	if err != nil {
		return c, err
	}
	if body, size, found := strings.Cut(strings.ToLower(left.text), "."); found && !wing && slices.Contains(sizes, size) {
		c.Body, left.text = body, size
	}
	if wing {
		sizes = slices.Concat(commonSizes, wingSizes)
	} else if size, err := left.keyword(wingSizes); err == nil {
		return c, fmt.Errorf("%s %s", size, forWings)
	}
	c.Quantity, err = outputOf(wing, sizes...)(left)
	if err != nil {
		return c, fmt.Errorf("the left side: %w", err)
	}
	if c.Relation == "" {
		return c, fmt.Errorf("the relation must be >=, <= or =, not %s", printable(parts[2]))
	}
	var number string
	largest := 1e6
	if wing && c.IsGeometric() {
		largest = largestLength * largestLength * largestLength
	}
	number, c.Percent = strings.CutSuffix(strings.TrimSpace(parts[3]), "%")
	c.Number, err = strconv.ParseFloat(strings.TrimSpace(number), 64)
	if err != nil || !(math.Abs(c.Number) <= largest) {
		return c, fmt.Errorf("the right side must be a number or a percentage, of size at most %s", formatNumber(largest))
	}
	switch {
	case c.IsGeometric() && c.Number <= 0:
		return c, fmt.Errorf("a bound on the %s must be positive", c.Quantity)
	case (c.Quantity == Thickness || c.Quantity == NoseRadius || c.Quantity == Area && !wing) && !c.Percent && c.Number > 1:
		return c, fmt.Errorf("the %s is for a unit chord, so its bound is at most 1; for a percentage, add %%", c.Quantity)
	}
	return c, nil
}

// excludes reports whether c needs its quantity to be larger than other allows. Percentages
// of a force cannot be compared, since the sign of the force is not known yet.
func (c Constraint) excludes(other Constraint) bool {
	comparable := c.Quantity == other.Quantity && c.Body == other.Body && c.Along == other.Along && c.Percent == other.Percent && (!c.Percent || c.IsGeometric())
	return comparable && c.Relation != AtMost && other.Relation != AtLeast && c.Number > other.Number
}
