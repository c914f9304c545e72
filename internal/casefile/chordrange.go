package casefile

import (
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// ChordRange is the part of the chord that thickness(a:b) names, as fractions. The zero range stands for no place.
type ChordRange struct{ From, To float64 }

var placedThickness = regexp.MustCompile(`(?i)^((?:\w+\.)?thickness)\s*\((.*)\)$`)

// cutChordRange splits thickness(a) or thickness(a:b) into its name and its range. Any other text comes back whole.
func cutChordRange(text string) (name string, r ChordRange, err error) {
	parts := placedThickness.FindStringSubmatch(text)
	if parts == nil {
		return text, r, nil
	}
	first, last, isRange := strings.Cut(parts[2], ":")
	if !isRange {
		last = first
	}
	from, fromErr := strconv.ParseFloat(strings.TrimSpace(first), 64)
	to, toErr := strconv.ParseFloat(strings.TrimSpace(last), 64)
	if fromErr != nil || toErr != nil || !(0 <= from && from <= to && to <= 1 && from < 1 && to > 0) {
		return "", r, errors.New("a thickness is at a fraction of the chord between 0 and 1, or over a rising range of them, as in thickness(0.25) or thickness(0.05:0.95)")
	}
	return parts[1], ChordRange{from, to}, nil
}

// Fractions samples the range with its ends, but for the two edges, which have no thickness. The whole chord would get a number of steps, which are closer at its edges.
func (r ChordRange) Fractions(steps int) []float64 {
	first, last := math.Acos(1-2*r.From), math.Acos(1-2*r.To)
	count := int(math.Ceil((last - first) / math.Pi * float64(steps)))
	fractions := []float64{r.From}
	for i := 1; i < count; i++ {
		fractions = append(fractions, (1-math.Cos(first+(last-first)*float64(i)/float64(count)))/2)
	}
	if count > 0 {
		fractions = append(fractions, r.To)
	}
	return slices.DeleteFunc(fractions, func(x float64) bool { return x == 0 || x == 1 })
}
