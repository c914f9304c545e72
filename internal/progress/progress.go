// Package progress follows a run on rank 0. It tells the user how the run is going,
// and keeps the notices, the remedies and the time of each phase for the result.
package progress

import (
	"fmt"
	"slices"
	"time"

	"camber/internal/remedy"
	"camber/internal/result"
)

// Kind says how long an event's text is of interest.
type Kind int

const (
	// Milestone is a line that stays.
	Milestone Kind = iota
	// Detail is a line for a batch log. A terminal shows Status in its place.
	Detail
	// Status names the present work, until the next Status.
	Status
)

// Event is one piece of news. Step is nil unless it announces a design iteration.
type Event struct {
	Kind    Kind
	Seconds float64
	Text    string
	Step    *result.DesignStep
}

// Log is not safe for concurrent use.
type Log struct {
	Notices []string
	// Remedies counts the uses of each remedy, and Phases holds the seconds of each phase.
	Remedies map[string]int
	Phases   map[string]float64
	// Place, such as "iteration 3: ", starts each Status.
	Place string

	tell    func(Event)
	now     func() time.Time
	started time.Time
	// lastLine is when the last event was told that is no Status.
	lastLine time.Time
	// phase has been under way since phaseStart. work names it on the status line.
	phase, work string
	phaseStart  time.Time
}

// New starts the clock, in the phase of meshing.
func New(tell func(Event), now func() time.Time) *Log {
	return &Log{Remedies: map[string]int{}, Phases: map[string]float64{}, tell: tell, now: now, started: now(), lastLine: time.Now(), phase: Meshing, phaseStart: now()}
}

// Started returns the time that the clock counts from.
func (l *Log) Started() time.Time { return l.started }

// Seconds returns the time on the clock.
func (l *Log) Seconds() float64 { return l.now().Sub(l.started).Seconds() }

// Extend adds the time of the run that is being resumed.
func (l *Log) Extend(seconds float64) {
	l.started = l.started.Add(-time.Duration(seconds * float64(time.Second)))
}

func (l *Log) announce(kind Kind, text string, step *result.DesignStep) {
	l.lastLine = time.Now()
	l.tell(Event{kind, l.Seconds(), text, step})
}

// Silence returns how long a batch log has had no line.
func (l *Log) Silence() time.Duration { return time.Since(l.lastLine) }

// Linef announces a Milestone.
func (l *Log) Linef(format string, arguments ...any) {
	l.announce(Milestone, fmt.Sprintf(format, arguments...), nil)
}

// Detailf announces a Detail.
func (l *Log) Detailf(format string, arguments ...any) {
	l.announce(Detail, fmt.Sprintf(format, arguments...), nil)
}

// Iteration announces a design iteration.
func (l *Log) Iteration(step result.DesignStep, text string) {
	l.announce(Milestone, text, &step)
}

// Working names the present work on the status line.
func (l *Log) Working(work string) {
	l.work = work
	l.Reached("")
}

// Reached says on the status line how far the present work is.
func (l *Log) Reached(stage string) {
	l.tell(Event{Status, l.Seconds(), l.Place + l.work + "  " + stage, nil})
}

// Noticef tells the user, once, of something that the program changed or doubts.
func (l *Log) Noticef(format string, arguments ...any) {
	if text := fmt.Sprintf(format, arguments...); !slices.Contains(l.Notices, text) {
		l.Notices = append(l.Notices, text)
		l.Linef("notice: %s", text)
	}
}

// Recorder logs and counts the uses of remedies.
func (l *Log) Recorder() remedy.Recorder {
	return func(name string, cause error) {
		l.Remedies[name]++
		l.Detailf("  remedy %s, after: %v", name, cause)
	}
}
