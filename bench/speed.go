package main

import (
	"errors"
	"fmt"
	"time"
)

// The other binary is ended once it has taken mostSpeedUp times as long.
const mostSpeedUp = 8

// speedUp times the headline runs beside another binary, such as the last release's. The two take turns, so that they meet the same machine.
func speedUp(s *runner) error {
	if s.baseline == "" {
		return errors.New("name the other binary with --baseline")
	}
	other := *s
	other.camber = s.baseline
	t := s.table("On 2 goroutine ranks; drag in counts", "Command | Case | Seconds | MB | Drag | Baseline's seconds | MB | Drag | Speed-up")
	for _, run := range [][2]string{
		{"solve", "onera-m6"}, {"gradient", "onera-m6"}, {"adapt", "wing-rectangular"}, {"optimize", "rae2822-turbulent"}, {"optimize", "rae2822-two-point"},
	} {
		name := run[0] + "-" + run[1]
		own, first := s.converge(name, launch{ranks: 2}, run[0], s.example(run[1]))
		base, second := other.attempt(name+"-baseline", launch{ranks: 2, limit: time.Duration(mostSpeedUp * own.wall * float64(time.Second))}, run[0], s.example(run[1]))
		if err := errors.Join(first, second); err != nil {
			return err
		}
		if !base.Converged {
			t.rowf("%s | %s | %.1f | %.0f | %s | %.1f |  | %s | over %.1f", run[0], run[1], own.wall, own.megabytes, own.dragWithBar(), base.wall, base.Reason, base.wall/own.wall)
			continue
		}
		t.rowf("%s | %s | %.1f | %.0f | %s | %.1f | %.0f | %s | %.1f", run[0], run[1],
			own.wall, own.megabytes, own.dragWithBar(), base.wall, base.megabytes, base.dragWithBar(), base.wall/own.wall)
	}
	return nil
}

func (o outcome) dragWithBar() string {
	drag, _ := o.drag()
	if o.Design == nil { // an analysis weighs its points alike, and has a bar for each
		drag = o.Points[0].CD
	}
	bar := o.Points[0].ErrorBar["cd"]
	if o.Design != nil && o.Design.ObjectiveErrorBar != nil {
		bar = *o.Design.ObjectiveErrorBar
	}
	if bar == 0 {
		return fmt.Sprintf("%.3f", drag/count)
	}
	return fmt.Sprintf("%.3f ± %.3f", drag/count, bar/count)
}

// lowMach times the same mesh at two Mach numbers.
func lowMach(s *runner) error {
	t := s.table("A cold solve on 2 ranks", "Case | Seconds at Mach 0.5 | Krylov iterations | Seconds at Mach 0.05 | Krylov iterations | Time ratio")
	for _, example := range []string{"wing-rectangular", "naca0012-subsonic"} {
		fast, first := s.onExample(example+"-fast", "solve", example, "flow.mach=0.5")
		slow, second := s.onExample(example+"-slow", "solve", example, "flow.mach=0.05")
		if err := errors.Join(first, second); err != nil {
			return err
		}
		t.rowf("%s | %.1f | %d | %.1f | %d | %.2f", example, fast.Seconds, fast.Points[0].LinearIterations, slow.Seconds, slow.Points[0].LinearIterations, slow.Seconds/fast.Seconds)
	}
	return nil
}

// adjointCosts sets adjoints and an error estimate against a cold solve of the same flow.
func adjointCosts(s *runner) error {
	t := s.table("Seconds on 2 ranks", "Case | Cold solve | One adjoint | Three | Three over one | Estimate | Estimate over solve")
	for _, example := range []string{"wing-rectangular", "onera-m6"} {
		// At a given angle the lift has an adjoint of its own.
		angle := map[string]string{"wing-rectangular": "flow.alpha=5", "onera-m6": "flow.alpha=3.06"}[example]
		one, err := s.onExample(example+"-one", "gradient", example, angle, "design.gradients=cd")
		if err != nil {
			return err
		}
		three, first := s.onExample(example+"-three", "gradient", example, angle, `design.gradients=["cd","cl","cm"]`)
		// An adaptation to the first mesh's own cost makes one estimate, and changes nothing.
		estimated, second := s.onExample(example+"-estimate", "adapt", example, angle, elements(one.Mesh.Elements), fmt.Sprint("adapt.dof=", one.dof()), "adapt.method=order")
		if err := errors.Join(first, second); err != nil {
			return err
		}
		solve, estimate := one.Phases["flow"], estimated.Phases["estimate"]/float64(len(estimated.Points[0].Adaptation))
		t.rowf("%s | %.1f | %.1f | %.1f | %.2f | %.1f | %.2f", example, solve, one.Phases["adjoint"], three.Phases["adjoint"],
			three.Phases["adjoint"]/one.Phases["adjoint"], estimate, estimate/solve)
	}
	return nil
}
