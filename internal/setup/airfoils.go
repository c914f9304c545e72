package setup

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"camber/internal/body/airfoil"
	"camber/internal/casefile"
	"camber/internal/evaluate"
	"camber/internal/flow"
	"camber/internal/parameterization"
	"camber/mesh"
	"camber/mesh/deform"
	"camber/mesh/element"
	"camber/shape"
)

var deformations = map[string]func(*mesh.Mesh) (deform.Map, error){
	casefile.InverseDistance: deform.InverseDistance, casefile.Elasticity: deform.Elasticity, casefile.RadialBasis: deform.RadialBasis,
}

func (b *builder) readAirfoils() error {
	sections, err := b.readSections()
	if err != nil {
		return err
	}
	return b.useSections(sections, airfoil.Settings{})
}

// useSections gives each section its design, and makes them the body. The settings hold what comes from a mesh file.
func (b *builder) useSections(sections []airfoil.Section, settings airfoil.Settings) (err error) {
	c, d := b.Case, b.Case.Design
	for i := range sections {
		own := &sections[i]
		options := parameterization.Options{Variables: d.Variables, Positions: d.Positions, Upper: d.Surface != casefile.Lower, Lower: d.Surface != casefile.Upper}
		options.Symmetric = d.Symmetric && b.Designs()
		if own.Source < len(c.Bodies) && c.Bodies[own.Source].Variables >= 0 {
			options.Variables = c.Bodies[own.Source].Variables
		}
		if d.Shape == casefile.NACA4 && !b.Designs() { // so that the case can analyse its own optimized.dat
			options.Variables = 0
		}
		own.Design, err = parameterization.New(d.Shape, own.Base, options)
		if key := map[bool]string{false: "design.shape", true: "design.symmetric"}[options.Symmetric]; err != nil {
			return b.refuse(key, "%s: %w", key, err)
		}
		b.bodies = append(b.bodies, own.Name)
	}
	if err := b.rig(sections); err != nil {
		return b.refuse("design.rigging", "design.rigging: %w", err)
	}
	settings.Farfield, settings.Deform = c.Mesh.Farfield, deformations[c.Mesh.Deformation]
	settings.OGrid, settings.GridShape = c.Mesh.Generator == casefile.Hyperbolic, element.Quadrilateral
	if b.remeshes() {
		settings.GridShape = element.Triangle
	}
	settings.Remedies, settings.UpperHalf = b.log.Recorder(), b.staysSymmetric(sections)
	airfoils := airfoil.New(sections, settings)
	b.Body, b.sizes = airfoils, flow.Reference{Area: 1, Chord: 1, Point: mesh.Point{0.25}, UpperHalf: settings.UpperHalf}
	if settings.UpperHalf {
		b.log.Noticef("design.symmetric at alpha 0: the flow is taken to be symmetric, and only its upper half is solved; a transonic section may also have flows with lift")
	}
	if settings.Given == nil {
		b.walls = b.bodies
	}
	if b.remeshes() || settings.Given == nil && !settings.OGrid {
		b.planar = airfoils
	}
	return nil
}

// staysSymmetric reports whether the case holds a lone section and its flows symmetric. A transonic flow
// on a whole mesh can leave its symmetric branch, which half a mesh keeps it on.
func (b *builder) staysSymmetric(sections []airfoil.Section) bool {
	c, s := b.Case, sections[0]
	isLevel := !slices.ContainsFunc(c.Points, func(p casefile.Point) bool { return p.Trim || p.Alpha != 0 }) && !c.Design.Alpha && c.Design.Rigging == nil
	isPlain := c.Mesh.Given == nil && c.Mesh.Generator != casefile.Hyperbolic && c.Design.Target == "" && b.Command != Polar && b.Command != Gradient
	return c.Design.Symmetric && isLevel && isPlain && len(sections) == 1 && s.Angle == 0 && s.Origin[1] == 0 && !s.IsBlunt() && parameterization.IsSymmetric(s.Base)
}

// rig gives the sections their motions, in the order of casefile.Motions.
func (b *builder) rig(sections []airfoil.Section) error {
	for _, text := range b.Case.Design.Rigging {
		name, only, _ := strings.Cut(text, ".")
		index, err := findBody(b.bodies, name)
		if err != nil {
			return err
		}
		own := &sections[index]
		for motion, word := range casefile.Motions {
			if only == "" || only == word {
				own.Rigging = append(own.Rigging, airfoil.Motion(motion))
			}
		}
		own.Rigging = slices.Compact(slices.Sorted(slices.Values(own.Rigging)))
	}
	return nil
}

// readSections returns the case's airfoils in their places, without designs. A file of several elements gives several.
func (b *builder) readSections() (sections []airfoil.Section, err error) {
	c, bodies := b.Case, b.Case.Bodies
	if len(bodies) == 0 {
		bodies = []casefile.Body{{Name: "airfoil", Airfoil: c.Geometry.Airfoil, Chord: 1, InPlace: c.Geometry.InPlace}}
	}
	for i, given := range bodies {
		table := fmt.Sprintf("body.%d", i+1)
		if len(c.Bodies) == 0 {
			table = "geometry"
		}
		own, err := b.placeBody(given, i, table)
		if err != nil {
			return nil, err
		}
		for _, next := range own {
			if err := fitsAmong(&next, sections); err != nil {
				return nil, b.refuse(table+".airfoil", "%w", err)
			}
			sections = append(sections, next)
		}
	}
	if c.Mesh.Generator == casefile.Hyperbolic && (len(sections) > 1 || sections[0].IsBlunt()) {
		return nil, b.refuse("mesh.generator", `mesh.generator: "hyperbolic" is for one airfoil with a sharp trailing edge`)
	}
	if len(c.Bodies) == 0 && !sections[0].InPlace && c.Origins["reference.point"] == "" {
		c.Reference.Point = sections[0].Place(mesh.Point{0.25})
	}
	return sections, nil
}

// fitsAmong checks that a section can join others.
func fitsAmong(s *airfoil.Section, others []airfoil.Section) error {
	if len(others) == flow.MostWalls {
		return fmt.Errorf("a case has at most %d bodies", flow.MostWalls)
	}
	for _, other := range others {
		if casefile.SameName(other.Name, s.Name) {
			return fmt.Errorf("there is already a body %q", s.Name)
		}
		if s.Overlaps(&other) {
			return fmt.Errorf("the bodies %q and %q overlap or touch", other.Name, s.Name)
		}
	}
	return nil
}

// placeBody returns a section for each element in the file of the body at an index. Its keys are in table.
func (b *builder) placeBody(given casefile.Body, index int, table string) (sections []airfoil.Section, err error) {
	c := b.Case
	elements, err := b.loadElements(given.Airfoil, table+".airfoil")
	if err != nil {
		return nil, err
	}
	several := len(elements) > 1
	if several && (given.X != 0 || given.Y != 0 || given.Chord != 1 || given.Angle != 0) {
		return nil, b.refuse(table+".airfoil", "%s holds %d elements, which stand in place; drop the body's x, y, chord and angle", given.Airfoil, len(elements))
	}
	var names []string
	for k, e := range elements {
		own := airfoil.Section{Name: given.Name, Source: index, InPlace: given.InPlace || several, Base: b.withBase(e.Airfoil, given.Airfoil), GivenAngle: e.Angle}
		own.Origin, own.Chord, own.Angle = mesh.Point{given.X, given.Y}, given.Chord, given.Angle*evaluate.Degree+e.Angle
		if own.InPlace {
			own.Origin, own.Chord = e.LeadingEdge, e.Chord
		}
		if several && len(c.Bodies) == 0 {
			own.Name = fmt.Sprint("body", k+1)
		} else if several {
			own.Name = fmt.Sprintf("%s_%d", given.Name, k+1)
		}
		sections, names = append(sections, own), append(names, own.Name)
	}
	switch first := elements[0]; {
	case several:
		b.log.Noticef("%s: its %d elements stand in place, as the bodies %s", given.Airfoil, len(elements), strings.Join(names, ", "))
	case !given.InPlace && (first.IsScaled() || first.Angle != 0):
		b.log.Noticef("%s: %s; %s.in_place keeps the coordinates as given, as a deflected flap needs", given.Airfoil, chordNotice(first, given.Chord), strings.Split(table, ".")[0])
	}
	if sections[0].InPlace && len(c.Bodies) <= 1 && c.Origins["reference.area"] == "" {
		b.noteReference(given.Airfoil, sections)
	}
	return sections, nil
}

// chordNotice says how an element's chord was measured and scaled.
func chordNotice(e shape.Element, chord float64) string {
	switch {
	case e.Angle == 0:
		return fmt.Sprintf("the chord of %.6g was scaled to %g", e.Chord, chord)
	case e.IsScaled():
		return fmt.Sprintf("the chord of %.6g, from the nose to the trailing edge, was scaled to %g and stays %.3g degrees nose up", e.Chord, chord, e.Angle/evaluate.Degree)
	}
	return fmt.Sprintf("the chord, from the nose to the trailing edge, stays %.3g degrees nose up", e.Angle/evaluate.Degree)
}

// noteReference gives a notice if sections that stand in place are far from the default reference.
func (b *builder) noteReference(file string, sections []airfoil.Section) {
	// Flaps and slats change a unit chord by up to about this much.
	const slack = 0.4
	left, right := math.Inf(1), math.Inf(-1)
	for _, own := range sections {
		left, right = min(left, own.Origin[0]), max(right, own.Place(own.Base.At(1))[0])
	}
	if math.Abs(left) > slack/2 || math.Abs(right-1) > slack {
		b.log.Noticef("%s: the shape reaches from x = %.4g to %.4g, but the coefficients are for a unit chord from the origin; set [reference]", file, left, right)
	}
}

// keepsBase reports whether an open trailing edge is to stay open. A wedge's does, unless it is a wing's.
func (b *builder) keepsBase(a shape.Airfoil) bool {
	return b.Case.Geometry.Blunt || !b.Case.IsWing() && shape.IsWedge(a)
}

// withBase opens an airfoil's trailing edge again, if that is to stay open.
func (b *builder) withBase(a shape.Airfoil, file string) shape.Airfoil {
	if !b.keepsBase(a) {
		return a
	}
	open, hasBase := shape.Blunt(a)
	if !hasBase {
		b.log.Noticef("the trailing edge has no base to keep, and stays sharp")
	} else if !b.Case.Geometry.Blunt {
		b.log.Noticef("%s: the base of this sharp-nosed section was kept, as with geometry.blunt; inviscid flow behind a wide base may not settle", file)
	}
	return open
}

// loadElements reads the airfoils of a key, and passes on the notices that hold.
func (b *builder) loadElements(nameOrPath, key string) ([]shape.Element, error) {
	elements, notices, err := shape.LoadElements(nameOrPath)
	if err != nil {
		return nil, b.refuse(key, "%w", err)
	}
	for k, e := range elements {
		_, hasBase := shape.Blunt(e.Airfoil)
		for _, notice := range notices[k] {
			// A wing has one notice for all its sections' edges.
			if !hasBase || !strings.Contains(notice, "was closed") || !b.keepsBase(e.Airfoil) && !b.Case.IsWing() {
				b.log.Noticef("%s", notice)
			}
		}
	}
	return elements, nil
}
