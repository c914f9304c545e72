package setup

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"camber/internal/bend"
	"camber/internal/body/wing"
	"camber/internal/casefile"
	"camber/internal/evaluate"
	"camber/internal/loft"
	"camber/internal/meshinfo"
	"camber/internal/model"
	"camber/internal/wingdesign"
	"camber/internal/wrap"
	"camber/mesh"
	"camber/mesh/bspline"
	"camber/mesh/generate"
	"camber/shape"

	"gonum.org/v1/gonum/floats"
)

// The size of a wing's mesh, unless the case gives one. Shocks need more
// elements, and stand on a wing from about shockMach up.
const (
	wingElements, shockedWingElements = 6000, 14000
	shockMach                         = 0.7
)

// A skin has at least these control points along each side of a section, and rows of them. They fit a section to about 1e-5 chords.
const skinChordwise, skinSpanwise = 33, 7

func (b *builder) readWing() error {
	c, freedom := b.Case, wingdesign.Freedom{}
	if b.Designs() {
		freedom = wingFreedom(c.Design)
	}
	made, err := b.wingGrid(freedom)
	if err != nil {
		return err
	}
	wrapping := b.wrappingOf(made)
	b.isWrapped = wrapping != nil
	b.wingElements = defaultElements(made, wrapping, slices.ContainsFunc(c.Points, func(p casefile.Point) bool { return p.Mach > shockMach }))
	w, err := wing.New(made, wrapping, freedom, b.wingElements, b.ranks, b.log.Recorder())
	if err != nil {
		return b.refuse("design.variables", "%w", err)
	}
	b.Body, b.walls, b.Extent = w, []string{"wing"}, meshinfo.Half
	b.sizes.Area, b.sizes.Chord, b.sizes.Point = made.Planform()
	b.sizes.Root, b.sizes.Outboard = w.Outline().Wing.Upper[0][0][1], 1
	return nil
}

func wingFreedom(d casefile.Design) wingdesign.Freedom {
	has := func(name string) bool { return slices.Contains(d.Planform, name) }
	f := wingdesign.Freedom{
		Variables: d.Variables, Symmetric: d.Symmetric, Stations: d.Stations, Twist: has(casefile.Twist), Height: has(casefile.Height),
		Chord: has(casefile.Chord), Span: has(casefile.Span), Scale: has(casefile.Scale), Sweep: has(casefile.Sweep), Dihedral: has(casefile.Dihedral), Cant: has(casefile.Cant),
	}
	for _, direction := range d.Directions {
		f.Directions = append(f.Directions, strings.Index("xyz", direction))
	}
	return f
}

// defaultElements is the size of a wing's mesh. That of a wrapped mesh follows from the wing.
func defaultElements(made *wingdesign.Wing, wrapping *wrap.Settings, shocked bool) int {
	elements := wingElements
	if wrapping != nil {
		return wrap.New(&made.Grid, *wrapping).Elements()
	} else if shocked {
		elements = shockedWingElements
	}
	if made.Bend != nil { // for the cells along its turns
		elements += elements / 2
	}
	return elements
}

// wingGrid returns volumes that fill the space for inviscid flow around a sharp tip, and otherwise a skin.
func (b *builder) wingGrid(freedom wingdesign.Freedom) (*wingdesign.Wing, error) {
	c := b.Case
	if c.Geometry.Wing != "" {
		return b.savedWing(freedom)
	}
	sections, err := b.wingSections()
	if err != nil {
		return nil, err
	}
	sections, bent, err := b.unroll(sections, freedom)
	if err != nil {
		return nil, b.refuse("wing.section", "%w", err)
	}
	chordwise, spanwise := wingdesign.NetFor(freedom)
	var grid *bspline.Grid
	farfield := 0.0
	if b.isViscous() || c.Tip == casefile.Round {
		farfield, err = loft.Farfield(sections, c.Mesh.Farfield)
		if err == nil {
			grid, err = loft.New(sections, c.Tip == casefile.Round).Skin(max(chordwise, skinChordwise), max(spanwise, skinSpanwise))
		}
	} else {
		grid, err = generate.Wing(sections, generate.WingSettings{Farfield: c.Mesh.Farfield, Chordwise: chordwise, Spanwise: spanwise, Denser: bent, Rescued: b.log.Recorder()})
	}
	if err != nil {
		return nil, b.refuse("wing.section", "meshing the wing: %w", err)
	}
	return &wingdesign.Wing{Grid: *grid, Farfield: farfield, Bend: bent}, nil
}

// unroll lays a winglet flat. The bend is nil unless the wing has one, or the design may give it one.
func (b *builder) unroll(sections shape.Wing, freedom wingdesign.Freedom) (flat shape.Wing, bent *bend.Bend, err error) {
	if b.Case.AsReleased {
		return sections, nil, nil
	}
	flat, bent, err = bend.Unroll(sections)
	if err != nil {
		return nil, nil, err
	} else if bent != nil {
		b.log.Noticef("the wing has a winglet from y = %.4g, whose sections stand at right angles to its line; its corner is blended over a length of %.3g", bent.Y, 2*bent.Turns[0].Half)
	}
	if freedom.Cant {
		bent = bend.Loosen(bent, flat)
	}
	return flat, bent, nil
}

// savedWing reads the case's wing file. Of volumes that have no room for a boundary layer, a viscous case takes the skin.
func (b *builder) savedWing(freedom wingdesign.Freedom) (*wingdesign.Wing, error) {
	saved, err := wingdesign.Load(b.Case.Geometry.Wing)
	if err == nil && saved.Farfield == 0 && b.isViscous() {
		saved, err = saved.Skin()
	}
	if err != nil {
		return nil, b.refuse("geometry.wing", "%w", err)
	}
	if freedom.Cant && saved.Bend == nil {
		return nil, b.refuse("design.planform", `design.planform: %s has no winglet, so it has no "cant"; start from its sections`, b.Case.Geometry.Wing)
	} else if freedom.Cant {
		saved.Bend = bend.Loosen(saved.Bend, nil)
	}
	return saved, nil
}

func (b *builder) isViscous() bool {
	return slices.ContainsFunc(b.Case.Points, func(p casefile.Point) bool { return p.Reynolds > 0 })
}

// wrappingOf returns the settings that mesh a skin, with room for the thinnest boundary layer of any point. It is nil for volumes.
func (b *builder) wrappingOf(made *wingdesign.Wing) *wrap.Settings {
	if made.Farfield == 0 {
		return nil
	}
	_, chord, _ := made.Planform()
	settings := wrap.Settings{Farfield: made.Farfield, Bend: made.Bend}
	for _, p := range b.Case.Points {
		if own := chord * model.Named(p.Model).WallSpacing(p.Reynolds*chord/cmp.Or(b.Case.Reference.Chord, chord)); own > 0 {
			settings.WallSpacing = min(cmp.Or(settings.WallSpacing, own), own)
		}
	}
	return &settings
}

// wingSections reads the case's sections, each with the turn of its file added to its twist.
func (b *builder) wingSections() (sections shape.Wing, err error) {
	c, loaded := b.Case, map[string]shape.Element{}
	for i, section := range c.Sections {
		e, known := loaded[section.Airfoil]
		if !known {
			e, err = b.loadWingSection(section.Airfoil, fmt.Sprintf("wing.section.%d.airfoil", i+1))
			if err != nil {
				return nil, err
			}
			loaded[section.Airfoil] = e
		}
		sections = append(sections, shape.Section{
			Airfoil: e.Airfoil, LeadingEdge: mesh.Point{section.X, section.Y, section.Z}, Chord: section.Chord, Twist: section.Twist*evaluate.Degree + e.Angle,
		})
	}
	b.noteOpenEdges(sections)
	root, tip := c.Sections[0], c.Sections[len(c.Sections)-1]
	isWidestInside := slices.ContainsFunc(c.Sections, func(s casefile.Section) bool { return s.Chord > root.Chord })
	if root.Y < 0 || root.Chord == tip.Chord && isWidestInside {
		b.log.Noticef("the first section, at y = %g, is the root, where the wing is mirrored; sections from tip to tip must be centred on y = 0", root.Y)
	}
	return sections, nil
}

// noteOpenEdges gives one notice for all the files whose trailing edges were closed. A named section is closed by definition.
func (b *builder) noteOpenEdges(sections shape.Wing) {
	var gaps []float64
	for i, section := range sections {
		if open, hasBase := shape.Blunt(section.Airfoil); hasBase && !shape.IsName(b.Case.Sections[i].Airfoil) {
			upper, lower := open.At(-1), open.At(1)
			gaps = append(gaps, floats.Distance(upper[:], lower[:], 2))
		}
	}
	if gaps != nil {
		b.log.Noticef("the trailing edge was open by up to %.3g of the chord, at %d of %d sections, and was closed smoothly", slices.Max(gaps), len(gaps), len(sections))
	}
}

func (b *builder) loadWingSection(nameOrPath, key string) (shape.Element, error) {
	elements, err := b.loadElements(nameOrPath, key)
	if err != nil {
		return shape.Element{}, err
	}
	e := elements[0]
	if len(elements) > 1 {
		return e, b.refuse(key, "%s holds %d elements, and a wing's section has one", nameOrPath, len(elements))
	}
	if e.IsScaled() || e.Angle != 0 {
		b.log.Noticef("%s: %s", nameOrPath, chordNotice(e, 1))
	}
	if slices.ContainsFunc(shape.Corners(e.Airfoil), func(t float64) bool { return t != 0 }) {
		b.log.Noticef("%s: a wing is smooth between its edges, so the section's other corners are rounded over about a tenth of the chord", nameOrPath)
	}
	return e, nil
}
