package main

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"camber/internal/checkpoint"
	"camber/internal/testmpi"
)

const smallDesign = "optimize ../../examples/naca0012-drag.toml --order 1 --set mesh.elements=300 --set design.variables=4"

// inFolder runs a command line into a given folder, and returns its status and progress.
func inFolder(folder, words string) (status int, progress string) {
	var stdout, stderr strings.Builder
	return run(append(strings.Fields(words), "--out", folder), &stdout, &stderr), stderr.String()
}

func TestResumingAtEachIterationReachesTheSameOptimum(t *testing.T) {
	whole, _ := runCamber(t, converged, smallDesign)
	folder, tried := t.TempDir(), 0
	for limit, status := 1, stoppedShort; status != converged; limit += 2 {
		var progress string
		status, progress = inFolder(folder, fmt.Sprintf("%s --resume --ranks %d --set design.iterations=%d", smallDesign, 1+limit%3, limit))
		if status == failed || limit > 60 {
			t.Fatal(progress)
		}
		tried += strings.Count(progress, "trial shape")
	}
	if d := readResult(t, folder).Design; math.Abs(d.Objective-whole.Design.Objective) > 1e-6 || tried != d.Evaluations {
		t.Errorf("after %d solves: %+v\nin one run: %+v", tried, d, whole.Design)
	}
}

// stopAfter is a log that asks this process to stop once it has seen a text some times. Every run in the process stops, so its test cannot be parallel.
type stopAfter struct {
	strings.Builder
	text  string
	count int
}

func (s *stopAfter) Write(line []byte) (int, error) {
	if strings.Contains(string(line), s.text) {
		s.count--
		if s.count == 0 {
			syscall.Kill(os.Getpid(), syscall.SIGUSR1)
			time.Sleep(100 * time.Millisecond)
		}
	}
	return s.Builder.Write(line)
}

func TestEachCommandStopsAndGoesOn(t *testing.T) {
	for _, c := range []struct {
		words, after string
		count        int
		tolerance    float64
	}{
		{twoPoints + " --ranks 3", "degree 1", 2, 1e-10},
		{"gradient --airfoil naca0012 --mach .5 --cl .3 --set mesh.elements=300", "degree 2", 2, 1e-10},
		{"adapt --airfoil naca0012 --mach .5 --alpha 2 --order 1 --set adapt.dof=1000,2000", "dof", 3, 1e-3},
		{smallDesign, "trial shape", 4, 1e-6},
		{smallDesign + " --mach .75 --set adapt.dof=900,1500", "trial shape", 7, 2e-3},
		{"optimize" + smallWing + "--order 1 --set design.planform=span --set design.constraints=span<=3.6", "trial shape", 3, 1e-6},
	} {
		whole, _ := runCamber(t, converged, c.words)
		folder, log := t.TempDir(), &stopAfter{text: c.after, count: c.count}
		if status := run(append(strings.Fields(c.words), "--out", folder), new(strings.Builder), log); status != stoppedShort || !strings.Contains(readResult(t, folder).Reason, "SIGUSR1") {
			t.Fatalf("%s: status %d\n%s", c.words, status, log)
		}
		status, progress := inFolder(folder, c.words+" --resume --ranks 2")
		if status != converged || strings.Contains(progress, "degree 0") || math.Abs(readResult(t, folder).Points[0].CD-whole.Points[0].CD) > c.tolerance {
			t.Errorf("%s: status %d, and cd should be %g\n%s%s", c.words, status, whole.Points[0].CD, log, progress)
		}
	}
}

func TestTimeLimitStops(t *testing.T) {
	if r, folder := runCamber(t, stoppedShort, smallDesign+" --max-time 1ms"); !strings.Contains(r.Reason, "time limit") || !exists(folder, "checkpoint") {
		t.Errorf("%+v", r)
	}
}

func exists(path ...string) bool {
	_, err := os.Stat(filepath.Join(path...))
	return err == nil
}

func TestEarlierResultsAreKeptAndChangesNoticed(t *testing.T) {
	airfoil := "1 0\n.8 .03\n.5 .055\n.2 .055\n.05 .035\n0 0\n.05 -.035\n.2 -.055\n.5 -.055\n.8 -.03\n1 0\n"
	path := writeFile(t, "foil.dat", airfoil)
	words := "solve --mach .5 --order 0 --set mesh.elements=200 --airfoil " + path
	_, folder := runCamber(t, converged, words)
	if status, progress := inFolder(folder, words); status != converged || !strings.Contains(progress, "previous-1") || !exists(folder, "previous-1", "result.json") {
		t.Errorf("status %d\n%s", status, progress)
	}
	if status, progress := inFolder(folder, words+" --resume --mach .6"); status != badInput || !strings.Contains(progress, "mach was 0.5, and is 0.6") {
		t.Errorf("status %d\n%s", status, progress)
	}
	os.WriteFile(path, []byte(strings.Replace(airfoil, ".03", ".031", 1)), 0o644)
	if status, progress := inFolder(folder, words+" --resume"); status != badInput || !strings.Contains(progress, "geometry.airfoil was a file") {
		t.Errorf("status %d\n%s", status, progress)
	}
}

func TestTooLargeARunIsRefused(t *testing.T) {
	if !exists("/proc/meminfo") {
		t.Skip("the machine's memory is not known")
	}
	words := "solve" + smallWing + "--order 4 --set solver.basis=tensor --set mesh.elements=1000000"
	if status, progress := inFolder(t.TempDir(), words); status != badInput || !strings.Contains(progress, "GB of memory") {
		t.Errorf("status %d\n%s", status, progress)
	}
}

func TestFailedCheckpointEndsAllRanks(t *testing.T) {
	binary, folder := testmpi.Build(t, ".", true), t.TempDir()
	arguments := slices.Concat([]string{binary}, strings.Fields(smallDesign), []string{"--resume", "--out", folder})
	if err := exec.Command(binary, append(arguments[1:], "--set", "design.iterations=1")...).Run(); !exists(folder, "checkpoint") {
		t.Fatal(err)
	}
	// A folder in its way makes the writing fail, for root too.
	os.MkdirAll(filepath.Join(folder, checkpoint.Names[0], "in the way"), 0o755)
	output, status := testmpi.Run(t, 3, arguments...)
	if c, _, err := checkpoint.Read(folder); status != failed || !strings.Contains(output, "cannot write") || err != nil || len(c.State.Designs) != 2 {
		t.Errorf("status %d, and the checkpoint: %v\n%s", status, err, output)
	}
}
