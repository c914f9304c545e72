package dispatch

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"camber/parallel"
)

// Stop tells the ranks of one process when to end their work early.
type Stop struct {
	process context.Context
	// command is nil but in rank 0's process.
	command atomic.Pointer[context.Context]
}

// NewStop returns the Stop of a process. Once its context is done, every command stops.
func NewStop(process context.Context) *Stop { return &Stop{process: process} }

// cause returns why a context is done, or nil if neither is.
func (s *Stop) cause() error {
	if command := s.command.Load(); command != nil && (*command).Err() != nil {
		return context.Cause(*command)
	}
	return context.Cause(s.process)
}

// Begin starts a command, which stops when its context is done, or before work that would pass its deadline.
func (d *Dispatcher) Begin(command context.Context) {
	d.stop.command.Store(&command)
	var timeLeft time.Duration
	if deadline, has := command.Deadline(); has {
		timeLeft = max(time.Until(deadline), 1)
	}
	parallel.Broadcast(d.world, instruction{NewCommand: true, TimeLeft: timeLeft})
	d.reset(timeLeft)
}

func (d *Dispatcher) reset(timeLeft time.Duration) {
	d.halted, d.deadline, d.output = false, time.Time{}, storage{}
	if timeLeft > 0 {
		d.deadline = time.Now().Add(timeLeft)
	}
}

// StopIsDue reports whether to stop, in place of starting work that may take so long.
func (d *Dispatcher) StopIsDue(work time.Duration) bool {
	return d.failure != nil || d.stop.cause() != nil || !d.deadline.IsZero() && time.Until(d.deadline) < work
}

// StopCause returns what stopped the command. The time limit is [context.DeadlineExceeded].
func (d *Dispatcher) StopCause() error {
	switch cause := d.stop.cause(); {
	case cause != nil:
		return cause
	case d.deadline.IsZero():
		return errors.New("a signal on another rank")
	}
	return context.DeadlineExceeded
}
