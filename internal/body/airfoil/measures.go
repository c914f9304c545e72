package airfoil

import (
	"fmt"

	"camber/internal/body"
	"camber/internal/casefile"
	"camber/internal/result"
	"camber/shape"
)

// No station may get thinner than guardFraction of its starting thickness, which keeps the surfaces
// from crossing. With rigging, no gap may get narrower than the same share of its start.
const guardFraction = 0.1

var guardStations = []float64{0.005, 0.02, 0.06, 0.15, 0.3, 0.45, 0.6, 0.7, 0.8, 0.87, 0.93, 0.97, 0.99}

// thicknessSteps samples the whole chord so closely that a bound holds between the samples, to about 3e-5.
const thicknessSteps = 100

func (a *Body) Measures(size body.Size) (parts []body.Measure) {
	if size.Name == casefile.Gap {
		return a.gaps()
	}
	for _, s := range a.sections {
		for _, part := range s.measures(size) {
			if len(a.sections) > 1 {
				part.Body, part.Fixed = s.Name, len(s.ofShape(s.x)) == 0
			}
			parts = append(parts, part)
		}
	}
	return parts
}

func (s Section) measures(size body.Size) (parts []body.Measure) {
	for _, x := range size.Stations(thicknessSteps) {
		switch size.Name {
		case casefile.NoseRadius:
			parts = append(parts, s.measure(1, shape.NoseRadius(s.present, x)))
		case casefile.EdgeAngle:
			parts = append(parts, s.measure(1/degree, shape.EdgeAngle(s.present, x)))
		default:
			parts = append(parts, s.measure(1, shape.ThicknessAt(s.present, x)))
		}
	}
	switch {
	case parts != nil:
		return parts
	case size.Name == casefile.Area:
		return []body.Measure{s.measure(1, shape.Area(s.present))}
	}
	return []body.Measure{s.measure(1, shape.Thickness(s.present))}
}

func (a *Body) Guards() (guards []body.Measure) {
	add := func(guard body.Measure, what string, start float64) {
		guard.Name, guard.Unit, guard.Limit = fmt.Sprintf("%s >= %g%%", what, 100*guardFraction), 1, guardFraction*start
		guard.Value -= guard.Limit
		guards = append(guards, guard)
	}
	for _, s := range a.sections {
		for i := 0; i < len(guardStations) && len(s.ofShape(s.x)) > 0; i++ {
			x := guardStations[i]
			add(s.measure(1, shape.ThicknessAt(s.present, x)), fmt.Sprintf("thickness of %s at x = %g", s.Name, x), shape.ThicknessAt(s.Base, x).Value)
		}
	}
	if a.isRigged() {
		for i, gap := range a.gaps() {
			if !gap.Fixed {
				add(gap, gap.Name, a.startingGaps[i].Value)
			}
		}
	}
	return guards
}

func (a *Body) Sections() (sections []result.Section) {
	for _, s := range a.sections {
		if len(s.ofShape(s.x)) == 0 {
			continue
		}
		own := result.Section{Name: s.Name}
		for _, t := range sampleParameters(nil) {
			if t >= 0 {
				own.Upper, own.Lower = append(own.Upper, s.present.At(-t)), append(own.Lower, s.present.At(t))
			}
		}
		sections = append(sections, own)
	}
	return sections
}
