package main

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"

	"gonum.org/v1/gonum/stat"

	"camber/internal/result"
)

// transonicReference returns the corrected drag of a run far finer than the example's.
func (s *runner) transonicReference() (float64, error) {
	o, err := s.onExample("reference", "adapt", "naca0012-transonic", "adapt.dof=[48000]")
	if err != nil {
		return 0, err
	}
	_, corrected := o.drag()
	p := o.Points[0]
	s.table("Reference run of naca0012-transonic", "dof | cl | cd | Estimate | Corrected cd | Seconds").
		rowf("%d | %.5f | %.7f | %.1e | %.7f | %.0f", p.DOF, p.CL, p.CD, p.Error["cd"], corrected, o.wall)
	return corrected, nil
}

func estimates(s *runner) error {
	reference, err := s.transonicReference()
	if err != nil {
		return err
	}
	o, err := s.onExample("subsonic", "adapt", "naca0012-subsonic")
	if err != nil {
		return err
	}
	s.effectivity("naca0012-subsonic", o, 0)
	return compareMethods(s, reference)
}

func (s *runner) effectivity(name string, o outcome, exact float64) {
	t := s.table(fmt.Sprintf("camber adapt %s, 2 ranks; final cl %.5f", name, o.Points[0].CL), "dof | cd | Estimate | True error | Ratio | Seconds")
	for _, step := range o.Points[0].Adaptation {
		miss := step.Outputs["cd"] - exact
		t.rowf("%d | %.8f | %.2e | %.2e | %.2f | %.1f", step.DOF, step.Outputs["cd"], step.Error["cd"], miss, step.Error["cd"]/miss, step.Seconds)
	}
}

func compareMethods(s *runner, reference float64) error {
	const target = 0.1 * count
	adapted := map[string][]result.AdaptStep{}
	for _, method := range []string{"moess", "hessian"} {
		o, err := s.onExample(method, "adapt", "naca0012-transonic", "adapt.method="+method)
		if err != nil {
			return err
		}
		s.effectivity("naca0012-transonic by "+method, o, reference)
		steps := o.Points[0].Adaptation
		adapted[method] = steps[max(0, len(steps)-5):]
	}
	t := s.table("naca0012-transonic: dof for 0.1 count, from a power law through the true errors", "Method | dof: error in counts | Rate | dof for 0.1 count")
	fit := func(method string, steps []result.AdaptStep) {
		var logDOF, logError []float64
		var listed string
		for _, step := range steps {
			miss := step.Outputs["cd"] - reference
			logDOF, logError = append(logDOF, math.Log(float64(step.DOF))), append(logError, math.Log(math.Abs(miss)))
			listed += fmt.Sprintf("; %d: %.2f", step.DOF, miss/count)
		}
		intercept, slope := stat.LinearRegression(logDOF, logError, nil, false)
		t.rowf("%s | %s | %.2f | %.3g", method, listed[2:], -slope, math.Exp((math.Log(target)-intercept)/slope))
	}
	fit("moess", adapted["moess"])
	fit("hessian", adapted["hessian"])
	var uniform []result.AdaptStep
	for _, elements := range []int{1000, 2000, 4000, 8000} {
		o, err := s.onExample("uniform", "solve", "naca0012-transonic", fmt.Sprint("mesh.elements=", elements))
		if err != nil {
			return err
		}
		uniform = append(uniform, result.AdaptStep{DOF: o.dof(), Outputs: map[string]float64{"cd": o.Points[0].CD}})
	}
	fit("uniform", uniform)
	return nil
}

const optimizationColumns = "Run | Seconds | MB | dof | Iterations | Initial | Reported | Estimate | Afresh | Afresh, corrected"

// optimizeAndCheck optimizes, and then analyses optimized.dat on meshes adapted to a tolerance.
func (s *runner) optimizeAndCheck(t *table, name, example string, tolerance float64, overrides ...string) error {
	_, err := s.checkedOptimum(t, name, example, tolerance, overrides...)
	return err
}

// optimumCheck is an optimization's time, and the distance of its reported drag from the fresh analysis's.
type optimumCheck struct{ seconds, trueError float64 }

func (s *runner) checkedOptimum(t *table, name, example string, tolerance float64, overrides ...string) (optimumCheck, error) {
	o, err := s.onExample(name, "optimize", example, overrides...)
	if err != nil {
		return optimumCheck{}, err
	}
	afresh := []string{"geometry.airfoil=" + filepath.Join(o.folder, "optimized.dat"), fmt.Sprint("adapt.tolerance=", tolerance)}
	for _, c := range o.Design.Constraints {
		if strings.HasPrefix(c.Text, "cl =") { // the lift that the optimizer held is trimmed to
			afresh = append(afresh, "design.alpha=false", "design.constraints=[]", fmt.Sprint("flow.cl=", c.Bound))
		}
	}
	fresh, err := s.onExample(name+" afresh", "adapt", example, afresh...)
	if err != nil {
		return optimumCheck{}, err
	}
	drag, corrected := fresh.drag()
	d, estimate := o.Design, "none"
	if d.ObjectiveError != nil {
		estimate = fmt.Sprintf("%.3f", *d.ObjectiveError/count)
	}
	t.rowf("%s | %.0f | %.0f | %d | %d | %.1f | %.3f | %s | %.3f | %.3f", name, o.wall, o.megabytes, o.dof(), d.Iterations,
		d.InitialObjective/count, d.Objective/count, estimate, drag/count, corrected/count)
	return optimumCheck{o.wall, math.Abs(d.Objective - corrected)}, nil
}

func adaptiveExample(s *runner) error {
	t := s.table("camber optimize on 2 ranks; drag in counts", optimizationColumns)
	return s.optimizeAndCheck(t, "naca0012-drag-adaptive", "naca0012-drag-adaptive", 1e-5)
}

// The two-point optimum is analysed afresh to twoPointTruth.
const twoPoint, twoPointTruth = "rae2822-two-point", 2e-6

func fidelityMethods(s *runner) error {
	t := s.table(twoPoint+" on 2 ranks; drag in counts", optimizationColumns)
	return errors.Join(
		s.optimizeAndCheck(t, "MOESS", twoPoint, twoPointTruth),
		s.optimizeAndCheck(t, "Hessian, cost-based", twoPoint, twoPointTruth, "adapt.method=hessian", "adapt.dof=[7500, 15000, 36000]"),
		s.optimizeAndCheck(t, "Hessian, error-based", twoPoint, twoPointTruth, "adapt.method=hessian"),
	)
}

// fidelity times the adaptive optimization beside ever finer fixed meshes, up to the first whose true error is no larger.
func fidelity(s *runner) error {
	// A fixed mesh has no vortex in its far field, so at the default radius its error would never fall below 0.03 count.
	const alone, farther, truth = "design.off_design=false", "mesh.farfield=1e6", twoPointTruth / 2
	t := s.table(twoPoint+" on 2 ranks; drag in counts", optimizationColumns)
	adaptive, err := s.checkedOptimum(t, "MOESS", twoPoint, truth, alone)
	if err != nil {
		return err
	}
	// No override removes a table, so the fixed-mesh case is the example up to [adapt].
	text, err := os.ReadFile(s.example(twoPoint))
	if err != nil {
		return err
	}
	text, _, _ = bytes.Cut(text, []byte("[adapt]"))
	s.examples = s.folder
	if err := os.WriteFile(s.example("fixed"), text, 0o644); err != nil {
		return err
	}
	var rows []string
	for _, size := range []int{5000, 7000, 10_000, 14_000, 20_000} {
		fixed, err := s.checkedOptimum(t, fmt.Sprint("Fixed mesh of ", size), "fixed", truth, alone, farther, elements(size))
		if err != nil {
			return err
		}
		rows = append(rows, fmt.Sprintf("%d | %.2f | %.2f", size, fixed.trueError/adaptive.trueError, fixed.seconds/adaptive.seconds))
		if fixed.trueError <= adaptive.trueError {
			break
		}
	}
	t = s.table("Fixed meshes, over the adaptive run", "Elements of each point | True error | Time")
	for _, row := range rows {
		t.rowf("%s", row)
	}
	return nil
}
