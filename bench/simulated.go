package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"time"

	"camber"
	"camber/internal/checkpoint"
	"camber/internal/progress"
)

// cluster is the network of the virtual clock.
const cluster = "2us,10GB/s"

// iterationPhases are those of a design iteration, as a command's status line names them.
var iterationPhases = []string{progress.Moving, progress.Solving, progress.Adjoints, progress.Writing, progress.Optimizing}

// timedIteration is one design iteration, from the start of its first trial to that of the next iteration's.
type timedIteration struct {
	phases        map[string]float64
	seconds, wall float64
	// elements is the size of the mesh, and krylov counts the flow's iterations.
	elements, krylov int
	// remedies counts those that were used.
	remedies int
}

func simulatedInviscid(s *runner) error {
	return s.simulate("simulated-wing", s.example("wing-rectangular"), cmp.Or(s.elements, 100_000), `design.constraints=["volume >= 100%", "cm >= -0.01"]`)
}

func simulatedTurbulent(s *runner) error {
	return s.simulate("simulated-rans-wing", s.example("onera-m6-turbulent"), cmp.Or(s.elements, 30_000), "flow.cl=0.27", `design.constraints=["volume >= 100%", "cm >= -0.2"]`)
}

// simulate times the second design iteration of a wing by the virtual clock. Every count of ranks resumes the same checkpoint.
func (s *runner) simulate(name, path string, size int, overrides ...string) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	fixed, _, _ := strings.Cut(string(text), "[adapt]")
	c, err := camber.ParseCase(fixed, append(overrides, elements(size), "design.levels=1")...)
	if err != nil {
		return err
	}
	defer debug.SetGCPercent(debug.SetGCPercent(5)) // about as the command sets it
	start := filepath.Join(s.folder, fmt.Sprint(name, "-", size))
	if _, err := timeIteration(c, start, 2, 1); err != nil {
		return err
	}
	t := s.table(fmt.Sprintf("%s: one design iteration, SIMULATED by the virtual clock at %s", filepath.Base(path), cluster),
		"Ranks | Elements | Simulated seconds | Seconds on the wall | Efficiency | Krylov iterations of the flow | Remedies | "+strings.Join(iterationPhases, " | "))
	speedUp, ideal, byPhase := curve{name: "simulated"}, curve{name: "ideal"}, make([]curve, len(iterationPhases))
	var work float64
	for _, ranks := range s.simulated {
		folder, err := s.fresh(fmt.Sprint(name, "-", ranks))
		if err == nil {
			err = copyCheckpoint(folder, start)
		}
		if err != nil {
			return err
		}
		timed, err := timeIteration(c, folder, ranks, 2)
		if err := errors.Join(err, os.RemoveAll(folder)); err != nil {
			return err
		}
		work = cmp.Or(work, timed.seconds*float64(ranks))
		cells := ""
		for i, phase := range iterationPhases {
			cells, byPhase[i].name = cells+fmt.Sprintf(" | %.3g", timed.phases[phase]), phase
			byPhase[i].add(float64(ranks), timed.phases[phase])
		}
		t.rowf("%d | %d | %.3g | %.3g | %.0f%% | %d | %d%s", ranks, timed.elements, timed.seconds, timed.wall, 100*work/timed.seconds/float64(ranks), timed.krylov, timed.remedies, cells)
		speedUp.add(float64(ranks), work/timed.seconds)
		ideal.add(float64(ranks), float64(ranks))
	}
	return errors.Join(s.plotAs(name+"-speed-up", "ranks", "simulated speed-up", []curve{speedUp, ideal}), s.plotAs(name+"-phases", "ranks", "simulated seconds", byPhase))
}

// copyCheckpoint leaves the results behind, which are far larger.
func copyCheckpoint(to, from string) error {
	names, _ := filepath.Glob(filepath.Join(from, checkpoint.Names[1]+"*"))
	for _, name := range names {
		var err error
		if data, isFolder := os.ReadFile(name); isFolder != nil {
			err = os.CopyFS(filepath.Join(to, filepath.Base(name)), os.DirFS(name))
		} else {
			err = os.WriteFile(filepath.Join(to, filepath.Base(name)), data, 0o644)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// timeIteration optimizes in a folder until a design iteration is in its checkpoint, unless it is there already.
func timeIteration(c *camber.Case, folder string, ranks, iteration int) (timed timedIteration, err error) {
	before, _, err := checkpoint.Read(folder)
	if err != nil || before != nil && len(before.State.Designs) > iteration {
		return timed, err
	}
	os.Setenv("CAMBER_VIRTUAL_CLOCK", cluster)
	defer os.Unsetenv("CAMBER_VIRTUAL_CLOCK")
	defer debug.FreeOSMemory()
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	timed.phases = map[string]float64{}
	var started time.Time
	phase, since, accepted := "", 0.0, false
	follow := func(e camber.Event) {
		if ctx.Err() != nil {
			return
		}
		if !started.IsZero() {
			timed.phases[phase], timed.seconds, timed.wall = timed.phases[phase]+e.Seconds-since, timed.seconds+e.Seconds-since, time.Since(started).Seconds()
		}
		if strings.Contains(e.Text, "remedy ") {
			timed.remedies++
		}
		since, accepted = e.Seconds, accepted || e.Iteration != nil && e.Iteration.Number == iteration
		switch _, work, _ := strings.Cut(e.Text, ": "); {
		case e.Kind == camber.Status:
			phase, _, _ = strings.Cut(cmp.Or(work, e.Text), " ")
		case !triedDesign.MatchString(e.Text):
		case accepted:
			stop()
		case started.IsZero():
			started = time.Now()
		}
	}
	err = camber.Open(context.Background(), ranks, func(s *camber.Session) error {
		_, err := s.Optimize(ctx, c, camber.Options{Folder: folder, Resume: before != nil, Progress: follow})
		return err
	})
	if !errors.Is(err, context.Canceled) {
		return timed, errors.Join(errors.New("the optimization ended too soon"), err)
	}
	after, _, err := checkpoint.Read(folder)
	if err == nil && before != nil {
		timed.elements, timed.krylov = after.State.Roots, after.State.Points[0].Linear-before.State.Points[0].Linear
	}
	return timed, err
}
