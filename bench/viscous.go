package main

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"gonum.org/v1/gonum/stat"

	"camber/internal/manufactured"
	"camber/mesh/element"
	"camber/parallel"
)

func viscousOrder(s *runner) error {
	t := s.table("Manufactured viscous flow: orders between the last two meshes",
		"Elements | Reynolds | Degree | Cells across | State | Velocity | Temperature | Pressure | Friction | Its errors")
	for _, family := range []struct {
		shape element.Shape
		sizes [][]int // by degree, from 1
	}{
		{element.Triangle, [][]int{{16, 24, 36}, {16, 24, 36}, {8, 12, 18}}},
		{element.Hexahedron, [][]int{{7, 10, 15}, {6, 12, 16}, {4, 6, 9}}},
	} {
		for _, reynolds := range []float64{1000, 100} {
			for i, sizes := range family.sizes {
				errs, err := refineManufactured(family.shape, i+1, sizes, reynolds)
				if err != nil {
					return err
				}
				orders := errs[1].Orders(errs[2], float64(sizes[2])/float64(sizes[1]))
				t.rowf("%v | %g | %d | %d, %d, %d | %.2f | %.2f | %.2f | %.2f | %.2f | %.1e, %.1e, %.1e", family.shape, reynolds, i+1, sizes[0], sizes[1], sizes[2],
					orders.State, orders.Velocity, orders.Temperature, orders.Pressure, orders.Friction, errs[0].Friction, errs[1].Friction, errs[2].Friction)
			}
		}
	}
	return nil
}

func refineManufactured(shape element.Shape, degree int, sizes []int, reynolds float64) (all []manufactured.Errors, err error) {
	err = parallel.Run(2, func(comm *parallel.Comm) error {
		for _, size := range sizes {
			errs, err := manufactured.Solve(comm, shape, degree, size, reynolds)
			if err != nil {
				return err
			} else if comm.Rank() == 0 {
				all = append(all, errs)
			}
		}
		return nil
	})
	return all, err
}

// frictionNear fits a line to the skin friction around a place on a flat wall.
func frictionNear(o outcome, x float64) (float64, error) {
	wall, err := o.surface("x", "cf")
	if err != nil {
		return 0, err
	}
	var offsets, frictions []float64
	for i, at := range wall["x"] {
		if math.Abs(at-x) < 0.1 {
			offsets, frictions = append(offsets, at-x), append(frictions, wall["cf"][i])
		}
	}
	cf, _ := stat.LinearRegression(offsets, frictions, nil, false)
	return cf, nil
}

// resourceSection writes the NACA 0012 of NASA's Turbulence Modeling Resource, which is scaled to close at unit chord.
func (s *runner) resourceSection() (path string, err error) {
	var text strings.Builder
	for i := -200; i <= 200; i++ {
		root := math.Sin(math.Pi * float64(i) / 400)
		x := root * root
		y := 0.594689181 * (0.298222773*math.Abs(root) + x*(-0.127125232+x*(-0.357907906+x*(0.291984971-0.105174606*x))))
		fmt.Fprintln(&text, x, math.Copysign(y, -root))
	}
	path = filepath.Join(s.folder, "naca0012-resource.dat")
	return path, os.WriteFile(path, []byte(text.String()), 0o644)
}

func viscousCases(s *runner) (err error) {
	section, err := s.resourceSection()
	if err != nil {
		return err
	}
	t := s.table("On 2 ranks", "Case | Command | dof | cl | cd | Error bar | Of which pressure | Residual drop | Seconds")
	for _, c := range []struct {
		name, example string
		overrides     []string
	}{
		{"NACA 0012, laminar", "naca0012-laminar", nil},
		{"Flat plate", "flat-plate", nil},
		{"NACA 0012, alpha 10", "rae2822-turbulent", []string{"geometry.airfoil=" + section, "flow.mach=0.15", "flow.reynolds=6e6", "flow.alpha=10", "mesh.farfield=500", "adapt.tolerance=2e-5"}},
		{"RAE 2822", "rae2822-turbulent", []string{"flow.alpha=2.79", "adapt.tolerance=2e-5"}},
	} {
		var o outcome
		for _, command := range []string{"solve", "adapt"} {
			o, err = s.onExample(c.name+" "+command, command, c.example, c.overrides...)
			if err != nil {
				return err
			}
			p, bar := o.Points[0], "none"
			if size, known := p.ErrorBar["cd"]; known {
				bar = fmt.Sprintf("%.0e", size)
			}
			t.rowf("%s | %s | %d | %.5f | %.6f | %s | %.6f | %.0e | %.1f", c.name, command, p.DOF, p.CL, p.CD, bar, p.CDPressure, p.ResidualDrop, o.wall)
		}
		if c.example == "flat-plate" {
			defer func() {
				cf, failure := frictionNear(o, 0.97008)
				s.table("Flat plate, adapted", "cf at x = 0.97008").rowf("%.6f", cf)
				err = errors.Join(err, failure)
			}()
		}
	}
	return err
}

func viscousGradients(s *runner) error {
	t := s.table("rae2822-turbulent on 1000 elements, 4 variables: largest gap from central differences, over the largest entry", "Lift | Output | Gap")
	for _, lift := range []string{"flow.alpha=2.79", "flow.cl=0.824"} {
		o, err := s.converge(lift, s.twoRanks(), append([]string{"gradient", "--check", s.example("rae2822-turbulent")}, set(lift, elements(1000), "design.variables=4")...)...)
		if err != nil {
			return err
		}
		for _, output := range []string{"cd", "cl", "cm"} {
			if g, given := o.Gradient[output]; given {
				t.rowf("%s | %s | %.0e", lift, output, gap(g))
			}
		}
	}
	return nil
}

func laminarOptimization(s *runner) error {
	const example = "naca0012-laminar-drag"
	t := s.table(example+" on 2 ranks; drag in counts", optimizationColumns)
	paper := []string{"solver.order=1", "adapt.method=hessian", "adapt.tolerance=1e-3,3e-4,1e-4"}
	return errors.Join(
		s.optimizeAndCheck(t, "Default", example, 5e-6),
		s.optimizeAndCheck(t, "Degree 1, Hessian, on drag and lift", example, 5e-6, paper...),
		s.optimizeAndCheck(t, "Degree 1, Hessian, on drag alone", example, 5e-6, append(paper, "adapt.objective_only=true")...),
	)
}

func turbulentOptimization(s *runner) error {
	const example = "rae2822-turbulent"
	t := s.table(example+" on 2 ranks; drag in counts", optimizationColumns)
	return errors.Join(
		s.optimizeAndCheck(t, "Free moment", example, 1e-5),
		s.optimizeAndCheck(t, "Moment limited", example, 1e-5, "design.constraints=area >= 100%, cm >= -0.092"),
	)
}

func threePointOptimization(s *runner) error {
	const example = "rae2822-three-point"
	return s.optimizeAndCheck(s.table(example+" on 2 ranks; drag in counts", optimizationColumns), example, example, 3e-5)
}

// randomTurbulent draws attached flows: a section gets thinner, less cambered and less loaded as the Mach number rises.
func randomTurbulent(s *runner) error {
	return s.sweep("adapt", 20, func(rng *rand.Rand) (flight, label string) {
		mach := 0.15 + 0.63*rng.Float64()
		slow := min(1, (0.85-mach)/0.45)
		camber, thickness := rng.IntN(2+int(4*slow)), 8+rng.IntN(4+int(8*slow))
		section := fmt.Sprintf("naca%d%d%02d", camber, min(camber, 1)*(3+rng.IntN(3)), thickness)
		if rng.IntN(5) == 0 {
			section = "rae2822"
		}
		return fmt.Sprintf("--airfoil %s --mach %.3f --alpha %.2f --reynolds %.2g", section, mach, (2+6*slow)*rng.Float64()-1, 1e6*math.Pow(20, rng.Float64())), ""
	}, set("flow.model=rans", "adapt.tolerance=1e-4")...)
}
