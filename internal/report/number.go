package report

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

var typeset = strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e−", "-", "−")

// general shows a number to some significant digits.
func general(x float64, digits int) string {
	switch {
	case !isFinite(x):
		return "n/a"
	case x == 0:
		return "0"
	}
	return typeset.Replace(strconv.FormatFloat(x, 'g', digits, 64))
}

// fixed shows a number to some decimals, unless it is huge.
func fixed(x float64, decimals int) string {
	if !(math.Abs(x) < 1e7) {
		return general(x, 4)
	}
	text := strconv.FormatFloat(x, 'f', decimals, 64)
	if strings.Trim(text, "-0.") == "" {
		text = strings.TrimPrefix(text, "-")
	}
	return typeset.Replace(text)
}

func grouped(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", grouped(n/1000), n%1000)
}

func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return grouped(n) + " " + noun
}

func duration(seconds float64) string {
	switch {
	case seconds >= 7200:
		return fixed(seconds/3600, 1) + " h"
	case seconds >= 300:
		return fixed(seconds/60, 1) + " min"
	}
	return fixed(seconds, 1) + " s"
}
