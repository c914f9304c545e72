package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"

	"camber/internal/testlayout"
)

var validThreeElement = validated{threeElement, []band{
	{"adapt", dragOf, exactly(605.3).widened(2), "NASA's Turbulence Modeling Resource, by adapted DG of degree 3"},
	{"adapt", liftOf, exactly(3.803).widened(0.005), "the same"},
}}

func threeElement(s *runner) error {
	o, err := s.converge("adapt", s.twoRanks(), "adapt", s.publicCase("three-element"))
	if err == nil {
		p := o.Points[0]
		s.table("NASA's three-element airfoil", "dof | cl | cd, counts | cm | Seconds").rowf("%d | %.4f | %s | %.4f | %.0f", p.DOF, p.CL, o.dragWithBar(), p.CM, o.wall)
	}
	return err
}

// flapRigging moves the flap of NASA's three-element airfoil for lift, and adapts both systems afresh.
func flapRigging(s *runner) error {
	path, flight := s.publicCase("three-element"), set("flow.alpha=8", "adapt.outputs=cl", "adapt.tolerance=2e-2")
	// The most lift is where the flap stalls, so the run stops short of an optimum.
	optimized, err := s.attempt("optimized", s.twoRanks(), append(append([]string{"optimize", path}, flight...),
		set("design.rigging=body3", "design.maximize=cl", `design.constraints=["body3.gap >= 0.01"]`)...)...)
	if err != nil || optimized.Design == nil {
		return errors.Join(err, errors.New(optimized.Reason))
	}
	before, first := s.converge("first", s.twoRanks(), append([]string{"adapt", path}, flight...)...)
	after, second := s.converge("last", s.twoRanks(), append([]string{"adapt", path, "--airfoil", filepath.Join(optimized.folder, "optimized.dat")}, flight...)...)
	if err := errors.Join(first, second); err != nil {
		return err
	}
	p, q, d := before.Points[0], after.Points[0], optimized.Design
	s.table("The flap's place and angle, for lift at 8 degrees", "Iterations | Seconds | Change of x, y and angle | Gap | First cl, afresh | Last cl, afresh").
		rowf("%d | %.0f | %.4f | %.4f | %.4f ± %.4f | %.4f ± %.4f", d.Iterations, optimized.wall, d.Variables, d.Constraints[0].Value, p.CL, p.ErrorBar["cl"], q.CL, q.ErrorBar["cl"])
	if !(q.CL-p.CL > p.ErrorBar["cl"]+q.ErrorBar["cl"]) {
		return errors.New("the lift has not risen by more than its error bars")
	}
	return nil
}

func randomLayouts(s *runner) (failure error) {
	folder, err := s.fresh("layouts")
	if err != nil {
		return err
	}
	drawn := 0
	err = s.sweep("solve", 20, func(rng *rand.Rand) (flight, label string) {
		text, label := testlayout.Draw(rng)
		path, alpha := filepath.Join(folder, fmt.Sprint(drawn, ".mses")), 8*rng.Float64()
		failure, drawn = errors.Join(failure, os.WriteFile(path, []byte(text), 0o644)), drawn+1
		return fmt.Sprintf("--airfoil %s --alpha %.2f", path, alpha), fmt.Sprintf("%s, alpha %.1f", label, alpha)
	}, set("flow.mach=0.2", "flow.model=rans", "flow.reynolds=5e6", "geometry.blunt=true")...)
	return errors.Join(failure, err)
}
