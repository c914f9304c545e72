package main

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

const wingColumns = "Run | Elements | dof | CL | CD, counts | Residual drop | Newton steps | Krylov iterations | Seconds | MB"

func (s *runner) wingRow(t *table, name, example string, overrides ...string) error {
	o, err := s.onExample(name, "solve", example, overrides...)
	if err == nil {
		p := o.Points[0]
		t.rowf("%s | %d | %d | %.4f | %.2f | %.0e | %d | %d | %.0f | %.0f", name, p.Elements, p.DOF, p.CL, p.CD/count, p.ResidualDrop, p.NewtonIterations, p.LinearIterations, o.wall, o.megabytes)
	}
	return err
}

func elements(count int) string { return fmt.Sprint("mesh.elements=", count) }

func wings(s *runner) error {
	t := s.table("camber solve on 2 ranks", wingColumns)
	err := errors.Join(
		s.wingRow(t, "wing-rectangular, coarse", "wing-rectangular", elements(2000)), s.wingRow(t, "wing-rectangular", "wing-rectangular"),
		s.wingRow(t, "wing-rectangular, fine", "wing-rectangular", elements(18000)), s.wingRow(t, "onera-m6", "onera-m6"),
		s.wingRow(t, "onera-m6, fine", "onera-m6", elements(30000)),
	)
	o, adapting := s.onExample("adapt", "adapt", "wing-rectangular")
	if adapting != nil {
		return errors.Join(err, adapting)
	}
	t = s.table("camber adapt wing-rectangular", "Elements of degree 0, 1... | dof | CD, counts | Estimate | Seconds")
	for _, step := range o.Points[0].Adaptation {
		t.rowf("%v | %d | %.2f | %.2f | %.0f", step.Orders, step.DOF, step.Outputs["cd"]/count, step.Error["cd"]/count, step.Seconds)
	}
	return err
}

func wingBases(s *runner) error {
	t := s.table("wing-rectangular on 2 ranks, by basis", wingColumns)
	return errors.Join(
		s.wingRow(t, "tensor, degree 1", "wing-rectangular", "solver.basis=tensor", "solver.order=1", elements(6000)),
		s.wingRow(t, "tensor, degree 2", "wing-rectangular", "solver.basis=tensor", elements(2000)),
		s.wingRow(t, "total degree 2", "wing-rectangular", elements(4000)),
		s.wingRow(t, "total degree 3", "wing-rectangular", "solver.order=3", elements(2000)),
	)
}

func wingGradient(s *runner) error {
	arguments := append([]string{"gradient", s.example("wing-rectangular"), "--alpha", "4"}, set("design.variables=300")...)
	checked, err := s.converge("check", s.twoRanks(), append(arguments, "--check", "--set", elements(1500))...)
	if err != nil {
		return err
	}
	t := s.table("wing-rectangular at 4 degrees, 1500 elements, 300 variables: derivative along the gradient's signs", "Output | Adjoint | Central difference | Relative gap")
	for _, output := range []string{"cl", "cd"} {
		d := checked.Gradient[output].Directional
		t.rowf("%s | %.10e | %.10e | %.0e", output, d.Adjoint, *d.Difference, math.Abs(*d.Difference/d.Adjoint-1))
	}
	timed, err := s.converge("cost", s.twoRanks(), arguments...)
	if err != nil {
		return err
	}
	each := (timed.Phases["adjoint"] + timed.Phases["move"]) / float64(len(timed.Gradient))
	s.table("The same on the default mesh, with adjoints converged 10 orders", "Cold solve, s | One gradient, s | Ratio").rowf("%.1f | %.1f | %.2f", timed.Phases["flow"], each, each/timed.Phases["flow"])
	return movementShare(s, timed.Phases["flow"])
}

// movementShare times design iterations. The default run takes them on a coarse mesh, and 5000 elements are too few to have one.
func movementShare(s *runner, coldSolve float64) error {
	t := s.table("Ten design iterations with 300 variables at fixed lift, less a cold solve", "Elements | Seconds | Moving the mesh, and its adjoint")
	design := append([]string{"optimize", s.example("wing-rectangular")}, set("design.variables=300", "design.iterations=10", "design.constraints=volume >= 100%")...)
	for i, run := range []struct {
		name      string
		overrides []string
	}{{"5000", set(elements(5000))}, {"2000, and 6000 at the end", nil}} {
		o, err := s.attempt(fmt.Sprint("iterations-", i), s.twoRanks(), slices.Concat(design, run.overrides)...)
		if err != nil {
			return err
		}
		iterating := o.Phases["flow"] - coldSolve + o.Phases["adjoint"] + o.Phases["move"]
		t.rowf("%s | %.0f | %.1f%%", run.name, iterating, 100*o.Phases["move"]/iterating)
	}
	return nil
}

// wingInverse perturbs alpha and one control point, and recovers them from the pressure (Hicken & Zingg 2010, section V).
func wingInverse(s *runner) error {
	rng := rand.New(rand.NewPCG(s.seed, 4))
	perturbed := []float64{0.004 * (rng.Float64() - 0.5), 0.004 * (rng.Float64() - 0.5), 0.02 * (rng.Float64() - 0.5), rng.Float64() - 0.5}
	design := []string{"flow.alpha=4", elements(1000), "design.variables=3", "design.directions=x,y,z", "design.alpha=true"}
	target, err := s.onExample("target", "gradient", "wing-rectangular", append(design, "design.start="+strings.ReplaceAll(fmt.Sprint(perturbed), " ", ","))...)
	if err != nil {
		return err
	}
	o, err := s.onExample("inverse", "optimize", "wing-rectangular", append(design, "design.target="+filepath.Join(target.folder, "surface.csv"))...)
	if err != nil {
		return err
	}
	t := s.table(fmt.Sprintf("Inverse design: misfit from %.1e to %.1e in %d evaluations", o.Design.InitialObjective, o.Design.Objective, o.Design.Evaluations), "Variable | Perturbed by | Missed by")
	for i, name := range []string{"x", "y", "z", "alpha, degrees"} {
		t.rowf("%s | %.6f | %.0e", name, perturbed[i], math.Abs(o.Design.Variables[i]-perturbed[i]))
	}
	return nil
}

// optimizeWing optimizes an example, and then analyses the first and the last shape on a finer mesh.
func (s *runner) optimizeWing(example string, finer int, alsoInitial bool) error {
	o, err := s.onExample("optimize", "optimize", example)
	if err != nil {
		return err
	}
	d, g, iterating := o.Design, o.Geometry, o.Phases["flow"]+o.Phases["adjoint"]+o.Phases["move"]
	s.table("camber optimize "+example+" on 2 ranks", "Variables | Iterations | Evaluations | CD, counts | Span | Height | Area | Volume | Seconds | Moving the mesh, and its adjoint | MB").
		rowf("%d | %d | %d | %.2f | %.4f | %.4f | %.4f | %.5f | %.0f | %.1f%% | %.0f", len(d.Variables), d.Iterations, d.Evaluations, d.Objective/count,
			g.Span, g.Height, g.Area, g.Volume, o.wall, 100*o.Phases["move"]/iterating, o.megabytes)
	t := s.table("On a finer mesh", wingColumns)
	if alsoInitial {
		err = s.wingRow(t, "initial", example, elements(finer))
	}
	return errors.Join(err, s.wingRow(t, "optimized", example, elements(finer), "geometry.wing="+filepath.Join(o.folder, "optimized.wing")))
}

func wingInducedDrag(s *runner) error { return s.optimizeWing("wing-induced-drag", 24000, false) }

func wingTransonicDrag(s *runner) error { return s.optimizeWing("onera-m6-drag", 14000, true) }

func wingMemory(s *runner) error {
	if !s.mpi {
		return errors.New("the memory of each rank can be told apart only under MPI")
	}
	t := s.table("A solve and an adjoint under mpirun: peak memory in MB", "Case | Unknowns | Ranks | Rank 0 | Largest other rank | All | kB an unknown | CD, counts | Seconds")
	for _, run := range []struct {
		example                    string
		equations, ranks, elements int
	}{{"wing-rectangular", 5, 2, 4000}, {"wing-rectangular", 5, 8, 4000}, {"onera-m6-turbulent", 6, 2, 12000}, {"wing-rectangular", 5, 2, 302000}} {
		o, err := s.converge(fmt.Sprint(run.example, "-", run.elements, "-", run.ranks), launch{ranks: run.ranks, mpi: true},
			append([]string{"gradient", s.example(run.example)}, set(elements(run.elements), "design.variables=10", "design.gradients=cd")...)...)
		if err != nil {
			return err
		}
		other, all := 0.0, o.Usage[0].Megabytes
		for _, rank := range o.Usage[1:] {
			other, all = max(other, rank.Megabytes), all+rank.Megabytes
		}
		t.rowf("%s | %d | %d | %.0f | %.0f | %.0f | %.2f | %.2f | %.0f", run.example, run.equations*o.dof(), run.ranks, o.Usage[0].Megabytes, other, all,
			all*(1<<20)/(1000*float64(run.equations*o.dof())), o.Points[0].CD/count, o.wall)
	}
	return nil
}

func randomWings(s *runner) error {
	var failure error
	drawn := 0
	err := s.sweep("solve", 10, func(rng *rand.Rand) (flight, label string) {
		aspect, sweep, taper := 3+9*rng.Float64(), 35*rng.Float64(), 0.25+0.75*rng.Float64()
		root, tip, semispan := randomSection(rng), randomSection(rng), aspect*(1+taper)/4
		twist, dihedral := -4*rng.Float64(), 6*rng.Float64()
		text := fmt.Sprintf("[[wing.section]]\nairfoil = %q\n[[wing.section]]\nairfoil = %q\nx = %.4f\ny = %.4f\nz = %.4f\nchord = %.4f\ntwist = %.2f\n",
			root, tip, semispan*math.Tan(sweep*math.Pi/180), semispan, semispan*math.Tan(dihedral*math.Pi/180), taper, twist)
		drawn++
		path, conditions := filepath.Join(s.folder, fmt.Sprint("wing-", drawn, ".toml")), fmt.Sprintf("--mach %.3f --alpha %.2f", 0.2+0.62*rng.Float64(), 4*rng.Float64())
		failure = errors.Join(failure, os.WriteFile(path, []byte(text), 0o644))
		return path + " " + conditions, fmt.Sprintf("%s to %s, aspect ratio %.1f, sweep %.0f, taper %.2f, %s", root, tip, aspect, sweep, taper, conditions)
	})
	return errors.Join(failure, err)
}
