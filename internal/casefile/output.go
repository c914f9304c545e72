package casefile

import (
	"fmt"
	"slices"
	"strings"

	"camber/internal/expression"
)

// outputOf returns the reader of an output: a formula in the coefficients, or one of the further
// names. A formula is kept as it is written. The bodies that it names are not checked.
func outputOf(wing bool, further ...string) func(value) (string, error) {
	names := slices.Concat(further, coefficientsOf(wing))
	return func(v value) (string, error) {
		text, err := v.string()
		if err != nil || !strings.ContainsAny(text, "+-*/^.(−×") {
			return v.keyword(names)
		}
		formula, err := expression.Parse(text)
		for i := 0; err == nil && i < len(formula.Names); i++ {
			err = checkName(formula.Names[i], wing)
		}
		if err != nil {
			return "", fmt.Errorf("in %v: %w", v, err)
		}
		return text, nil
	}
}

func coefficientsOf(wing bool) []string {
	if wing {
		return []string{CD, CL, CM, CpMin, RootBending}
	}
	return []string{CD, CL, CM, CpMin}
}

func checkName(name expression.Name, wing bool) error {
	form, coordinates := "cm(x, y)", 2
	if wing {
		form, coordinates = "cm(x, y, z)", 3
	}
	if quantity, err := (value{kind: quoted, text: name.Quantity}).keyword(coefficientsOf(wing)); err != nil {
		return fmt.Errorf("a name %w", err)
	} else if quantity != name.Quantity {
		return fmt.Errorf("write %s for %s", quantity, name.Quantity)
	} else if name.About != nil && (quantity != CM || len(name.About) != coordinates) {
		return fmt.Errorf("only a moment is about a point, and is written %s", form)
	}
	return nil
}

// SameName reports whether a name in a formula stands for that of a body or a boundary.
func SameName(written, name string) bool { return fold(written) == fold(name) }
