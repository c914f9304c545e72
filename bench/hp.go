package main

import (
	"errors"
	"fmt"
	"math"
)

// halfCount is the error bar that the inviscid wings are adapted to.
const halfCount = 0.5 * count

// hpWings adapts the inviscid wings, and then refines them uniformly to the same bar, as far as the memory allows.
func hpWings(s *runner) error {
	for _, c := range []struct {
		example, sweep string
		first          int
	}{{"wing-rectangular", "--cl=0.325:0.325:1", 3000}, {"onera-m6", "--alpha=3.06:3.06:1", 7000}} {
		adapted, err := s.onExample(c.example, "adapt", c.example, fmt.Sprint("adapt.tolerance=", halfCount))
		if err != nil {
			return err
		}
		s.listMeshes(c.example, adapted)
		t := s.table(c.example+", refined uniformly", "Elements | CD, counts | Seconds | MB")
		var last, all float64 // seconds
		bar := math.Inf(1)
		for size := c.first; bar > halfCount && size <= mostUniform; size *= 2 {
			// A polar of one point is a cold solve with an estimate.
			o, err := s.converge(fmt.Sprint(c.example, "-", size), s.twoRanks(), append([]string{"polar", s.example(c.example), c.sweep}, set(elements(size))...)...)
			if err != nil {
				return err
			}
			t.rowf("%d | %s | %.0f | %.0f", o.Mesh.Elements, o.dragWithBar(), o.wall, o.megabytes)
			bar, last, all = o.Points[0].ErrorBar["cd"], o.wall, all+o.wall
		}
		s.table(c.example+": the time of hp", "Over the last uniform mesh's | Over that of all | Uniform refinement reaches the bar").rowf("%.2f | %.2f | %t", adapted.wall/last, adapted.wall/all, bar <= halfCount)
	}
	return nil
}

// wingAccuracy times the inviscid ONERA M6 to 3 counts, beside SU2. The limit is the corrected drag of an adaptation to half a count.
func wingAccuracy(s *runner) error {
	adapted, err := s.onExample("adapted", "adapt", "onera-m6", fmt.Sprint("adapt.tolerance=", halfCount))
	if err != nil {
		return err
	}
	s.listMeshes("onera-m6", adapted)
	_, limit := adapted.drag()
	return s.raceWing(wingRace{s.example("onera-m6"), adapted, limit, 3 * count, 30, [][2]int{{14000, 3}, {14000, 5}}})
}

// collocatedWing holds the inviscid ONERA M6's adapted drag in the collocated basis against that in the default one.
func collocatedWing(s *runner) error {
	usual, first := s.onExample("default", "adapt", "onera-m6", fmt.Sprint("adapt.tolerance=", 2*count))
	collocated, second := s.onExample("collocated", "adapt", "onera-m6", fmt.Sprint("adapt.tolerance=", 4*count), "solver.basis=collocated")
	if err := errors.Join(first, second); err != nil {
		return err
	}
	s.listMeshes("The default basis", usual)
	s.listMeshes("The collocated basis", collocated)
	_, limit := usual.drag()
	if p := collocated.Points[0]; !(math.Abs(p.CD-limit) <= p.ErrorBar["cd"]) {
		return fmt.Errorf("the collocated bar does not hold %.2f counts", limit/count)
	}
	return nil
}

// mostUniform is the largest mesh whose estimate fits into 16 GB.
const mostUniform = 60000

// secondsWithin returns the time after which an adaptation's drag stayed near a value, which is infinite if it did not end there.
func (o outcome) secondsWithin(band, value float64) float64 {
	var h peerHistory
	for _, step := range o.Points[0].Adaptation {
		h.drags, h.seconds = append(h.drags, step.Outputs["cd"]), append(h.seconds, step.Seconds)
	}
	return h.within(band, value)
}
