package setup

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"

	"camber/internal/flow"
	"camber/internal/meshinfo"
	"camber/internal/result"
	"camber/mesh"
)

// chooseReference takes the case's sizes, or else the body's own. The flows of a half get half the area.
func (b *builder) chooseReference() {
	c, s := b.Case, &b.Settings
	s.Reference = flow.Reference{Area: cmp.Or(c.Reference.Area, b.sizes.Area), Chord: cmp.Or(c.Reference.Chord, b.sizes.Chord), Point: b.sizes.Point, Root: b.sizes.Root, Outboard: b.sizes.Outboard, UpperHalf: b.sizes.UpperHalf}
	if c.Geometry.Plate && c.Origins["reference.area"] == "" {
		s.Reference.Area = b.sizes.Area
	}
	if c.Reference.HasPoint {
		s.Reference.Point = c.Reference.Point
	}
	point := s.Reference.Point
	b.Reference = result.Reference{Area: s.Reference.Area, Chord: s.Reference.Chord, Point: point[:2], Mirrored: b.Extent == meshinfo.Half || b.sizes.UpperHalf}
	if b.sizes.UpperHalf {
		s.Reference.Area /= 2
	}
	if !c.IsWing() {
		return
	}
	b.Reference.Point, b.Reference.Up, b.Planform, s.Planform = point[:], axisName(upOf(c)), b.sizes.Area, b.sizes.Area
	if span := b.Body.Describe().Span; b.Extent != meshinfo.Slab {
		s.Aspect, b.TipArea = span*span/b.sizes.Area, s.Reference.Area
	}
	if b.Extent == meshinfo.Half {
		s.Reference.Area, s.Planform = s.Reference.Area/2, s.Planform/2
	}
}

// referenceSlack is how far, in chords, a plane mesh's walls may be from the unit chord without a notice.
const referenceSlack = 0.02

// noteChord names each default of [reference] that does not fit the walls of a plane mesh.
func (b *builder) noteChord(bodies *mesh.Mesh) {
	c, line := b.Case, meshinfo.ChordOf(bodies)
	chord, quarter := line.Length(), line.Quarter()
	var defaults, fitting []string
	for _, key := range []string{"area", "chord"} {
		if c.Origins["reference."+key] == "" && math.Abs(chord-1) > referenceSlack {
			defaults, fitting = append(defaults, key+" 1"), append(fitting, fmt.Sprintf("%s = %.5g", key, chord))
		}
	}
	if c.Origins["reference.point"] == "" && floats.Distance(quarter[:], c.Reference.Point[:], 2) > referenceSlack*chord {
		defaults, fitting = append(defaults, "point [0.25, 0]"), append(fitting, fmt.Sprintf("point = [%.5g, %.5g]", quarter[0], quarter[1]))
	}
	if defaults != nil {
		b.log.Noticef("the walls have a chord of %.5g, but the coefficients are for the default reference %s; for their own, set %s under [reference]",
			chord, strings.Join(defaults, ", "), strings.Join(fitting, ", "))
	}
}
