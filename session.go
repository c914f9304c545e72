package camber

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"strconv"
	"strings"
	"time"

	"camber/internal/difference"
	"camber/internal/dispatch"
	"camber/internal/drive"
	"camber/internal/evaluate"
	"camber/internal/remedy"
	"camber/parallel"
	"camber/parallel/mpi"
)

// mostRanks bounds goroutine ranks, whose mailboxes grow with its square.
const mostRanks = 1024

// Many MPI libraries want their calls on the process's first thread.
func init() {
	if mpi.Available {
		runtime.LockOSThread()
	}
}

// Session is a set of ranks that rank 0 gives work to. It is not safe for concurrent use.
type Session struct {
	ranks *dispatch.Dispatcher
	// loaded is the Problem whose flows are on the ranks, or nil.
	loaded *Problem
	// ended says why the session can do no more work, or is nil.
	ended error
}

// Open starts a session, calls lead on its rank 0, and returns lead's error once all ranks have ended.
//
// In a program that was built with the tag "mpi" and started by an MPI launcher, the ranks are the launcher's
// processes. Each must call Open once, from its main goroutine, and all but rank 0 get nil. Otherwise the ranks are
// goroutines: as many as given, or one for each core if that is 0. A launcher's only process may ask for goroutines too.
//
// When ctx is done in any process, the session's work stops.
func Open(ctx context.Context, ranks int, lead func(*Session) error) error {
	var outcome error
	stop := dispatch.NewStop(ctx)
	work := func(world *parallel.Comm) error {
		return dispatch.Run(world, stop, func(d *dispatch.Dispatcher) error {
			d.Simulated = os.Getenv(clockVariable) != "" && mpi.Alone()
			s := &Session{ranks: d}
			outcome = lead(s)
			failure := s.ended
			s.ended = errors.New("camber: the session is closed")
			return failure
		})
	}
	var err error
	switch _, launched := mpi.Launched(); {
	case !mpi.Alone() && !mpi.Available:
		err = kindError{ErrInput, errors.New("an MPI launcher started this binary, which was built without MPI.\n" +
			"Rebuild it with `go build -tags mpi ./cmd/camber`, or run it directly and use --ranks")}
	case !mpi.Alone() || launched && mpi.Available && ranks == 0 && os.Getenv(clockVariable) == "":
		if refusal := mpi.Run(work); refusal != nil {
			err = kindError{ErrInput, fmt.Errorf("%w.\nUse the launcher of the MPI that it was built with, or give srun the right --mpi", refusal)}
		}
	case ranks < 0 || ranks > mostRanks:
		err = kindError{ErrInput, fmt.Errorf("there may be up to %d ranks, not %d", mostRanks, ranks)}
	default:
		err = runGoroutines(cmp.Or(ranks, runtime.GOMAXPROCS(0)), work)
	}
	return cmp.Or(err, outcome)
}

// clockVariable names a network, such as "2us,10GB/s", whose cluster the goroutine ranks are to time.
const clockVariable = "CAMBER_VIRTUAL_CLOCK"

func runGoroutines(ranks int, work func(*parallel.Comm) error) error {
	text := os.Getenv(clockVariable)
	if text == "" {
		return parallel.Run(ranks, work)
	}
	latencyText, bandwidthText, _ := strings.Cut(text, ",")
	latency, badLatency := time.ParseDuration(latencyText)
	gigabytes, badBandwidth := strconv.ParseFloat(strings.TrimSuffix(bandwidthText, "GB/s"), 64)
	if badLatency != nil || badBandwidth != nil || latency < 0 || !(gigabytes > 0) {
		return kindError{ErrInput, fmt.Errorf(`%s is %q; it must be a latency and a bandwidth, such as "2us,10GB/s"`, clockVariable, text)}
	}
	return parallel.Simulate(ranks, parallel.Network{Latency: latency, Bandwidth: gigabytes * 1e9}, work)
}

// do runs work under a context, and gives its error a kind. An error of no kind leaves the ranks out of step, and ends the session.
func (s *Session) do(ctx context.Context, work func() error) error {
	if s.ended != nil {
		return s.ended
	}
	s.ranks.Begin(ctx)
	switch err := work(); {
	case err == nil || errors.Is(err, ErrInput):
		return err
	case errors.As(err, new(drive.InputError)):
		return kindError{ErrInput, err}
	case errors.As(err, new(difference.Failure)):
		return kindError{ErrCheck, err}
	case remedy.IsFailure(err) || errors.As(err, new(evaluate.Interruption)):
		return kindError{ErrNotConverged, err}
	default:
		s.ended = fmt.Errorf("camber: %w", err)
		return s.ended
	}
}
