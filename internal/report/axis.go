package report

import (
	"math"

	"gonum.org/v1/plot"
)

// largestPlotted keeps the arithmetic on ranges from overflowing.
const largestPlotted = 1e100

// interval is a range of numbers. Its zero value is empty.
type interval struct {
	low, high float64
	filled    bool
}

// include passes over what cannot be plotted.
func (r *interval) include(x float64) {
	switch {
	case !(math.Abs(x) < largestPlotted):
	case !r.filled:
		*r = interval{x, x, true}
	case x < r.low:
		r.low = x
	case x > r.high:
		r.high = x
	}
}

func (r interval) size() float64   { return r.high - r.low }
func (r interval) middle() float64 { return (r.low + r.high) / 2 }

func around(middle, size float64) interval { return interval{middle - size/2, middle + size/2, true} }

// opened gives a size to a range that is one number, up to round-off.
func (r interval) opened() interval {
	magnitude := math.Abs(r.middle())
	switch {
	case r.size() > 1e-9*magnitude+1/largestPlotted:
		return r
	case magnitude > 1/largestPlotted:
		return around(r.middle(), magnitude/10)
	}
	return around(0, 2)
}

// roundStep returns the least of 1, 2 or 5 times a power of ten that is at least x.
func roundStep(x float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(x)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= x {
			return factor * power
		}
	}
	return 10 * power
}

// axis is linear to gonum/plot even if it is logarithmic, and then is given
// logarithms. That way a zero is a gap in a line, and not a panic.
type axis struct {
	label                string
	log, inverted, whole bool
	// divisions is the most intervals between ticks.
	divisions float64
}

// place returns a value's coordinate, or NaN if it has none.
func (a axis) place(x float64) float64 {
	if a.log {
		x = math.Log10(x)
	}
	if !(math.Abs(x) < largestPlotted) {
		return math.NaN()
	}
	return x
}

// frame returns the range to show around that of the data.
func (a axis) frame(data interval) interval {
	switch {
	case a.log:
		return around(data.middle(), max(1.08*data.size(), 0.8))
	case a.whole:
		return around(data.middle(), max(1.04*data.size(), 2.2))
	}
	return around(data.middle(), 1.06*data.opened().size())
}

// Ticks implements plot.Ticker.
func (a axis) Ticks(low, high float64) (ticks []plot.Tick) {
	if a.log && high-low < 2.5 {
		for decade := math.Floor(low); decade <= high; decade++ {
			for _, factor := range []float64{1, 2, 5} {
				if at := decade + math.Log10(factor); at >= low && at <= high {
					ticks = append(ticks, plot.Tick{Value: at, Label: logLabel(at, low)})
				}
			}
		}
		return ticks
	}
	step := roundStep((high - low) / a.divisions)
	if a.log || a.whole {
		step = max(step, 1)
	}
	for n := math.Ceil(low / step); n*step <= high; n++ {
		label := general(n*step, 12)
		switch {
		case a.log:
			label = logLabel(n*step, low)
		case step >= 1e-4:
			label = fixed(n*step, max(0, -int(math.Floor(math.Log10(step)+1e-9))))
		}
		ticks = append(ticks, plot.Tick{Value: n * step, Label: label})
	}
	return ticks
}

// logLabel keeps to one notation along an axis that starts at low.
func logLabel(logarithm, low float64) string {
	decade := math.Floor(logarithm + 1e-9)
	if low > -4 && decade < 7 {
		return fixed(math.Pow(10, logarithm), max(0, -int(decade)))
	}
	return fixed(math.Pow(10, logarithm-decade), 0) + "e" + fixed(decade, 0)
}
