package progress

import (
	"maps"
	"slices"
	"time"
)

// The phases that a run's time is divided into. Those of rank 0 alone come first.
const (
	Meshing    = "mesh"
	Moving     = "move"
	Optimizing = "optimizer"
	Writing    = "output"
	Loading    = "partition"
	Solving    = "flow"
	Adjoints   = "adjoint"
	Estimating = "estimate"
)

// lap returns the seconds that no phase has been given yet.
func (l *Log) lap() float64 {
	start := l.phaseStart
	l.phaseStart = l.now()
	return l.phaseStart.Sub(start).Seconds()
}

// Enter starts a phase, and returns the function that goes back to the one before.
func (l *Log) Enter(phase string) (leave func()) {
	before := l.phase
	l.Phases[before] += l.lap()
	l.phase = phase
	l.Working(phase)
	return func() { l.Enter(before) }
}

// Divide runs work of the ranks, and divides its wall time in proportion to the times that
// it returns by phase. Points that run side by side would otherwise count twice.
func (l *Log) Divide(work func() map[string]time.Duration) {
	defer l.Enter(l.phase)()
	spent, total := work(), time.Duration(0)
	for _, duration := range spent {
		total += duration
	}
	if total < time.Millisecond {
		return
	}
	lap := l.lap()
	for _, phase := range slices.Sorted(maps.Keys(spent)) {
		if spent[phase] > 0 {
			l.Phases[phase] += lap * spent[phase].Seconds() / total.Seconds()
		}
	}
}
