package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"camber"
)

// python runs Python, with the package from the checkout, and returns the number that follows some words in its output.
func (s *runner) python(words string, arguments ...string) (value float64, err error) {
	folder, err := s.fresh("python")
	if err != nil {
		return 0, err
	}
	command := exec.Command("python3", arguments...)
	command.Dir, command.Env = folder, append(mpirun(1).Env, "CAMBER="+absolute(s.camber), "PYTHONPATH="+s.inPackage())
	output, err := command.CombinedOutput()
	_, rest, found := strings.Cut(string(output), words)
	if _, unread := fmt.Sscan(rest, &value); err != nil || !found || unread != nil {
		return 0, fmt.Errorf("%v: %v\n%s", arguments, err, output)
	}
	return value, nil
}

func absolute(path string) string {
	if found, err := exec.LookPath(path); err == nil {
		path = found
	}
	path, _ = filepath.Abs(path)
	return path
}

func (s *runner) inPackage(names ...string) string {
	return absolute(filepath.Join(append([]string{s.examples, "..", "python"}, names...)...))
}

// otherOptimizers holds SciPy's and pyOptSparse's optima against Camber's own, and OpenMDAO's derivatives against differences.
func otherOptimizers(s *runner) (failure error) {
	own, err := s.onExample("built-in", "optimize", "naca0012-drag")
	if err != nil {
		return err
	}
	t := s.table("naca0012-drag; drag in counts", "Optimizer | Ranks | Drag | Less the built-in optimizer's")
	launchers := map[string][]string{"goroutines": nil, "mpirun": {"mpirun", "-np", "2"}}
	for _, name := range []string{"scipy", "pyoptsparse"} {
		for _, ranks := range []string{"goroutines", "mpirun"} {
			if ranks == "mpirun" && !s.mpi {
				continue
			}
			drag, err := s.python("objective", append([]string{s.inPackage("examples", "with_"+name+".py"), absolute(s.example("naca0012-drag"))}, launchers[ranks]...)...)
			if err != nil {
				return err
			}
			t.rowf("%s | %s | %.3f | %.3f", name, ranks, drag/count, (drag-own.Design.Objective)/count)
			if !(math.Abs(drag-own.Design.Objective) < 0.2*count) {
				failure = errors.Join(failure, fmt.Errorf("%s on %s misses the optimum", name, ranks))
			}
		}
	}
	worst, err := s.python("largest relative error", s.inPackage("examples", "with_openmdao.py"), "--check")
	s.table("OpenMDAO's check_totals on the wing", "Largest relative error").rowf("%.1e", worst)
	return errors.Join(failure, err)
}

// The timed designs move every variable by a share of its step, which goes round a cycle.
const timedDesigns, designCycle, designShare = 20, 4, 0.02

var timingScript = fmt.Sprintf(`import sys, time, camber
with camber.Session(sys.argv[1], ranks=2) as s:
    started = time.perf_counter()
    for i in range(%d):
        x = [step * %g * (1 + i %% %d) for step in s.step]
        s.evaluate(x), s.gradient(x)
    print("seconds", time.perf_counter() - started)`, timedDesigns, designShare, designCycle)

// pythonCost times the same evaluations and gradients through Python and in this process, in turns.
func pythonCost(s *runner) error {
	path := absolute(s.example("naca0012-drag"))
	c, err := camber.LoadCase(path)
	if err != nil {
		return err
	}
	var inside, through []float64
	for range 3 {
		seconds, err := s.python("seconds", "-c", timingScript, path)
		if err != nil {
			return err
		}
		through = append(through, seconds)
		seconds, err = timeInside(c)
		if err != nil {
			return err
		}
		inside = append(inside, seconds)
	}
	s.table(fmt.Sprintf("%d evaluations with gradients, on 2 ranks; the least of three tries", timedDesigns), "Seconds in Go | Through Python | Ratio").
		rowf("%.2f | %.2f | %.3f", slices.Min(inside), slices.Min(through), slices.Min(through)/slices.Min(inside))
	return nil
}

func timeInside(c *camber.Case) (seconds float64, err error) {
	ctx := context.Background()
	err = camber.Open(ctx, 2, func(session *camber.Session) error {
		p, err := session.Problem(ctx, c, nil)
		started := time.Now()
		for i := 0; i < timedDesigns && err == nil; i++ {
			var x []float64
			for _, step := range p.Step {
				x = append(x, step*designShare*float64(1+i%designCycle))
			}
			if _, err = p.Evaluate(ctx, x); err == nil {
				_, err = p.Gradient(ctx, x)
			}
		}
		seconds = time.Since(started).Seconds()
		return err
	})
	return seconds, err
}
