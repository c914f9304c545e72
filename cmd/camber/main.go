// Command camber analyses and optimizes airfoils and wings. Run it with --help for its usage.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime/pprof"
	"strings"
	"time"

	"camber"
	"camber/cmd/camber/internal/serve"
	"camber/internal/memory"
	"camber/parallel/mpi"
)

// The exit statuses.
const (
	converged = iota
	failed
	badInput
	stoppedShort
)

func main() {
	memory.Guard("camber")
	if os.Getenv("GOGC") == "" {
		limitGarbage(0)
	}
	os.Exit(run(os.Args[1:], os.Stdout, os.Stderr))
}

func run(arguments []string, stdout, stderr io.Writer) (status int) {
	rank, _ := mpi.Launched()
	o, usageError := parse(arguments)
	if usageError == nil && !mpi.Alone() && o.ranksGiven {
		usageError = errors.New("--ranks is for runs without an MPI launcher; give the count to the launcher")
	}
	ctx, release := watch(o.maxTime)
	defer release()
	err := camber.Open(ctx, o.ranks, func(s *camber.Session) error {
		if usageError != nil {
			fmt.Fprintf(stderr, "camber: %v\nRun `camber --help` for the usage.\n", usageError)
			status = badInput
		} else {
			status = command(ctx, s, o, stdout, stderr)
		}
		return nil
	})
	switch {
	case errors.Is(err, camber.ErrInput):
		if rank == 0 {
			fmt.Fprintf(stderr, "camber: %v.\n", err)
		}
		return refuse(rank)
	case err != nil:
		fmt.Fprintln(stderr, err)
		return failed
	}
	return status
}

// command runs on rank 0, and returns the exit status.
func command(ctx context.Context, s *camber.Session, o options, stdout, stderr io.Writer) int {
	refuseInput := func(err error) int {
		fmt.Fprintln(stderr, "camber:", err)
		return badInput
	}
	switch o.command {
	case "help":
		fmt.Fprint(stdout, help(o.casePath))
		return converged
	case "version":
		fmt.Fprint(stdout, version())
		return converged
	case "init":
		if err := initCase(o.arguments, stdout); err != nil {
			return refuseInput(err)
		}
		return converged
	case "serve":
		if err := serve.Run(ctx, s, serve.Defaults{Path: o.casePath, Overrides: o.overrides}, strings.TrimSpace(version()), os.Stdin, stdout); err != nil {
			return failed // Open returns a session's error, and a failed output has no reader
		} else if ctx.Err() != nil {
			return stoppedShort
		}
		return converged
	}
	c, err := o.load()
	if err != nil {
		return refuseInput(err)
	}
	stopProfile, err := startProfile(o.profile, c.Inputs())
	if err != nil {
		return refuseInput(err)
	}
	defer stopProfile()
	r, err := carryOut(ctx, s, c, o, stderr)
	if r != nil {
		fmt.Fprint(stdout, r.Summary)
	}
	switch {
	case err == nil:
		return converged
	case errors.Is(err, camber.ErrInput):
		return refuseInput(err)
	case errors.Is(err, camber.ErrNotConverged):
		return stoppedShort
	}
	return failed // the summary names a failed check, and Open returns any other error
}

// carryOut does the command with a case, and shows its progress.
func carryOut(ctx context.Context, s *camber.Session, c *camber.Case, o options, stderr io.Writer) (*camber.Result, error) {
	display := newDisplay(stderr, isTerminal(stderr))
	defer display.close()
	output := camber.Options{Folder: cmp.Or(o.folder, filepath.Join("out", c.Name()+"-"+o.command)), Resume: o.resume, Progress: display.show}
	switch {
	case o.command == "polar":
		return s.Sweep(ctx, c, o.sweepKey, o.sweepValues, output)
	case o.check:
		return s.CheckGradient(ctx, c, output)
	}
	commands := map[string]func(context.Context, *camber.Case, camber.Options) (*camber.Result, error){
		"mesh": s.Mesh, "solve": s.Solve, "adapt": s.Adapt, "gradient": s.Gradient, "optimize": s.Optimize,
	}
	return commands[o.command](ctx, c, output)
}

// startProfile records the CPU time of rank 0's process, if that is asked for.
func startProfile(path string, inputs []string) (stop func(), err error) {
	if path == "" {
		return func() {}, nil
	}
	existing, _ := os.Stat(path)
	for _, input := range inputs {
		if info, err := os.Stat(input); err == nil && os.SameFile(info, existing) {
			return nil, fmt.Errorf("--profile: %s is an input; give another name", path)
		}
	}
	file, err := os.Create(path)
	if err != nil {
		return nil, fmt.Errorf("--profile: %w", err)
	}
	return func() {
		pprof.StopCPUProfile()
		file.Close()
	}, pprof.StartCPUProfile(file)
}

// refuse leaves rank 0 time to explain, since the launcher ends all ranks at the first failure.
func refuse(rank int) int {
	if rank != 0 {
		time.Sleep(time.Second)
	}
	return badInput
}
