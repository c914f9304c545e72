package casefile

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// TOML returns a case file that gives this case from any folder, with the
// overrides and the defaults written out.
func (c *Case) TOML() string {
	var text strings.Builder
	write := func(header, table string, index int) {
		for _, k := range c.keys(table, index) {
			if shown := k.show(); shown != "" {
				fmt.Fprintf(&text, "%s%s = %s\n", header, k.name, shown)
				header = ""
			}
		}
	}
	write("", "", 0)
	lone := len(c.Points) == 1 && c.Points[0].Weight == 1 && c.Points[0].Constraints == nil
	omitted := map[string]bool{"flow": !lone, points: lone, "adapt": !c.Adapt.Present, "design": !c.Design.Present}
	for _, table := range tableNames {
		switch length, isList := c.lengths()[table]; {
		case omitted[table]:
		case isList:
			for i := range length {
				write("\n[["+table+"]]\n", table, i)
			}
		default:
			write("\n["+table+"]\n", table, 0)
		}
	}
	for i, b := range c.Boundaries {
		if i == 0 {
			text.WriteString("\n[boundary]\n")
		}
		fmt.Fprintf(&text, "%s = %s\n", quote(b.Name), quote(b.Kind))
	}
	return text.String()
}

func (c *Case) showReferencePoint() string {
	switch {
	case !c.Reference.HasPoint:
		return ""
	case c.IsWing():
		return showList(c.Reference.Point[:], formatNumber)
	}
	return showList(c.Reference.Point[:2], formatNumber)
}

func (a *Adapt) showTolerances() string {
	if a.Automatic {
		return ""
	} else if len(a.Tolerances) == 1 && !a.Listed {
		return formatNumber(a.Tolerances[0])
	}
	return showList(a.Tolerances, formatNumber)
}

func showList[T any](items []T, show func(T) string) string {
	if len(items) == 0 {
		return ""
	}
	return "[" + join(items, show) + "]"
}

func join[T any](items []T, show func(T) string) string {
	shown := make([]string, len(items))
	for i, item := range items {
		shown[i] = show(item)
	}
	return strings.Join(shown, ", ")
}

var shortExponent = strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-")

// formatNumber keeps every digit, and writes 1e-4 as people do.
func formatNumber(x float64) string {
	if size := math.Abs(x); size == 0 || size >= 1e-3 && size < 1e6 {
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return shortExponent.Replace(strconv.FormatFloat(x, 'e', -1, 64))
}

// quote writes a TOML string. Go's escapes are not all TOML's.
func quote(text string) string {
	quoted := []rune{'"'}
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			quoted = append(quoted, '\\', r)
		case r < ' ' || r == 0x7f:
			quoted = append(quoted, []rune(fmt.Sprintf(`\u%04x`, r))...)
		default:
			quoted = append(quoted, r)
		}
	}
	return string(append(quoted, '"'))
}
