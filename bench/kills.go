package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"camber/internal/parts"
	"camber/internal/result"
)

var triedDesign = regexp.MustCompile(`trial shape \d+`)

// trigger is a run's log. It calls a function when the first design is tried.
type trigger struct {
	text  []byte
	tried func()
}

func (t *trigger) Write(more []byte) (int, error) {
	t.text = append(t.text, more...)
	if t.tried != nil && triedDesign.Match(t.text) {
		t.tried()
		t.tried = nil
	}
	return len(more), nil
}

func kills(s *runner) error {
	t := s.table("Optimizations resumed on 1 to 4 ranks in turn",
		"Case | Kills | Of those in a write | Evaluations in one run | With kills | Solves begun | Change of cd | Largest change of a variable")
	wing := func(size int, variables string) []string {
		return append([]string{"optimize", s.example("wing-rectangular")}, set(elements(size), variables, "design.levels=1", "design.planform=twist", "design.stations=3")...)
	}
	return errors.Join(
		s.killRepeatedly(t, "naca0012-drag", s.smallOptimization(), 25),
		s.killRepeatedly(t, "a small wing", wing(400, "design.variables=12"), 20),
		s.killRepeatedly(t, "a wing with parts in files", wing(10_500, "design.variables=0"), 5))
}

// awaitWrite reports true once a checkpoint or one of its parts is being written into a folder, or false once the run has ended.
func awaitWrite(folder string, ended <-chan struct{}) bool {
	written := func() []string {
		whole, _ := filepath.Glob(filepath.Join(folder, ".checkpoint*.tmp"))
		pieces, _ := filepath.Glob(filepath.Join(folder, parts.Folder, "*"))
		return append(whole, pieces...)
	}
	for before := written(); !slices.ContainsFunc(written(), func(name string) bool { return !slices.Contains(before, name) }); {
		select {
		case <-ended:
			return false
		case <-time.After(100 * time.Microsecond):
		}
	}
	return true
}

// killRepeatedly ends an optimization by SIGKILL, and resumes it on another count of ranks. Of each five kills, one is at a random moment
// from the start, and two at one from the first design tried, so that they fall in its work on any machine. The other two wait for a write.
func (s *runner) killRepeatedly(t *table, name string, arguments []string, wanted int) error {
	whole, err := s.converge(name, launch{ranks: 2}, arguments...)
	folder, making := s.fresh(name + " killed")
	if err := errors.Join(err, making); err != nil {
		return err
	}
	rng, killed, inWrites, solves := rand.New(rand.NewPCG(s.seed, 7)), 0, 0, 0
	for finished := false; !finished; {
		var log trigger
		command := exec.Command(s.camber, slices.Concat(arguments, []string{"--resume", "--out", folder, "--ranks", fmt.Sprint(1 + killed%4)})...)
		delay, ended := time.Duration(rng.Float64()*whole.wall/float64(wanted)*float64(time.Second)), make(chan struct{})
		killLater := func() { time.AfterFunc(delay, func() { command.Process.Kill() }) }
		fromStart, inWrite := killed%5 == 2, killed%5 >= 3
		if killed < wanted && inWrite {
			log.tried = func() {
				go func() {
					if awaitWrite(folder, ended) {
						command.Process.Kill()
					}
				}()
			}
		} else if killed < wanted && !fromStart {
			log.tried = killLater
		}
		command.Stderr = &log
		if command.Start() != nil {
			return errors.New("camber does not start")
		} else if killed < wanted && fromStart {
			killLater()
		}
		finished = command.Wait() == nil
		close(ended)
		if !finished && command.ProcessState.Exited() {
			return fmt.Errorf("after %d kills:\n%s", killed, log.text)
		} else if !finished {
			killed++
		}
		if !finished && inWrite {
			inWrites++
		}
		solves += len(triedDesign.FindAll(log.text, -1))
	}
	var r result.Result
	data, _ := os.ReadFile(filepath.Join(folder, "result.json"))
	if err := json.Unmarshal(data, &r); err != nil {
		return err
	}
	t.rowf("%s | %d | %d | %d | %d | %d | %.0e | %.0e", name, killed, inWrites, whole.Design.Evaluations, r.Design.Evaluations, solves,
		math.Abs(r.Design.Objective-whole.Design.Objective), floats.Distance(r.Design.Variables, whole.Design.Variables, math.Inf(1)))
	if solves > r.Design.Evaluations+killed {
		return fmt.Errorf("%s: %d kills lost %d evaluations", name, killed, solves-r.Design.Evaluations)
	}
	return nil
}
