package wingdesign

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// Freedom says what a design may change. The zero value changes nothing.
type Freedom struct {
	// Variables is the number of surface variables.
	Variables int
	// Directions holds the axes that the surface variables move along; nil means z.
	Directions []int
	// Symmetric makes each surface variable move both surfaces, as mirror images.
	Symmetric bool
	// Twist, Height and Chord vary by station.
	Twist, Height, Chord bool
	// Span and Scale are one factor each: on the span, and on every chord.
	Span, Scale bool
	// Sweep and Dihedral are one angle each, which shears the wing aft or upward.
	Sweep, Dihedral bool
	// Cant is the angle of a winglet's first turn.
	Cant bool
	// Stations is the number of stations along the span; 0 means 6.
	Stations int
}

const (
	defaultStations = 6
	maxStations     = 100
	maxVariables    = 5000
)

// The net that generate.Wing makes by default.
const defaultChordwise, defaultSpanwise = 17, 7

func (f Freedom) check() error {
	if f.Variables < 0 || f.Variables > maxVariables {
		return fmt.Errorf("the number of surface variables must be 0 to %d, not %d", maxVariables, f.Variables)
	}
	if f.byStation() && (f.stations() < 2 || f.stations() > maxStations) {
		return fmt.Errorf("the number of stations must be 2 to %d, not %d", maxStations, f.Stations)
	}
	for i, axis := range f.Directions {
		if axis < 0 || axis > 2 || slices.Contains(f.Directions[:i], axis) {
			return fmt.Errorf("the directions %v must be different axes from 0 to 2", f.Directions)
		}
	}
	return nil
}

func (f Freedom) stations() int { return cmp.Or(f.Stations, defaultStations) }

func (f Freedom) byStation() bool { return f.Twist || f.Height || f.Chord }

func (f Freedom) directions() []int {
	if len(f.Directions) == 0 {
		return []int{2}
	}
	return f.Directions
}

// sites returns the number of places with surface variables, on each surface.
func (f Freedom) sites() [2]int {
	total := divideUp(f.Variables, len(f.directions()))
	if f.Symmetric {
		return [2]int{upper: total}
	}
	return [2]int{upper: total - total/2, lower: total / 2}
}

// heldRows is 1 if the variables move points along y, since the root's row must stay in the
// symmetry plane. Otherwise it is 0.
func (f Freedom) heldRows() int {
	if f.Variables > 0 && slices.Contains(f.directions(), 1) {
		return 1
	}
	return 0
}

// idealRows gives about twice as many sites along the chord as rows.
func idealRows(sites int) int { return max(1, int(math.Round(math.Sqrt(float64(sites)/2)))) }

func divideUp(a, b int) int { return (a + b - 1) / b }

// NetFor returns the Chordwise and Spanwise of generate.WingSettings that give enough
// control points for the variables, or zeros if the defaults are enough.
func NetFor(f Freedom) (chordwise, spanwise int) {
	chordwise, spanwise = defaultChordwise, defaultSpanwise
	if f.byStation() {
		spanwise = max(spanwise, f.stations())
	}
	if sites := f.sites()[upper]; sites > (chordwise-2)*(spanwise-f.heldRows()) {
		spanwise = max(spanwise, idealRows(sites)+f.heldRows())
		chordwise = max(chordwise, divideUp(sites, spanwise-f.heldRows())+2)
	}
	if chordwise == defaultChordwise && spanwise == defaultSpanwise {
		return 0, 0
	}
	return chordwise, spanwise
}
