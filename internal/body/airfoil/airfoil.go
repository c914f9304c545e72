// Package airfoil is one or more airfoils in plane meshes, and the flat plate.
package airfoil

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"gonum.org/v1/gonum/floats"

	"camber/internal/body"
	"camber/internal/remedy"
	"camber/internal/result"
	"camber/mesh"
	"camber/mesh/deform"
	"camber/mesh/element"
	"camber/mesh/generate"
	"camber/mesh/remesh"
	"camber/shape"
)

// Elements is the default mesh's size, for each airfoil.
const Elements = 2000

// Settings say how airfoils are meshed.
type Settings struct {
	// Farfield is the radius of the outer boundary, unless Outer gives that of a user's mesh.
	Farfield float64
	Outer    *remesh.Curve
	// UpperHalf is as in generate.Settings.
	UpperHalf bool
	// OGrid asks for a hyperbolic grid of elements of GridShape, in place of unstructured triangles.
	OGrid     bool
	GridShape element.Shape
	// Given is nil unless a user's own elements are used. SectionOf then gives the section of each wall.
	Given     *mesh.Mesh
	SectionOf map[int]int
	Deform    func(*mesh.Mesh) (deform.Map, error)
	Remedies  remedy.Recorder
}

// Body is a body.Body and a body.Planar.
type Body struct {
	settings Settings
	sections []Section
	// leastJacobian is the worst element that a design may leave.
	leastJacobian float64
	deformations  map[*mesh.Mesh]*deformation // by reference mesh
	// startingGaps is nil unless a section is rigged.
	startingGaps []body.Measure
}

// New returns the sections at their starting design.
func New(sections []Section, settings Settings) *Body {
	a := &Body{settings: settings, leastJacobian: body.LeastJacobian, deformations: map[*mesh.Mesh]*deformation{}}
	for _, s := range sections {
		s.present, s.first, s.x = s.Base, len(a.Variables()), make([]float64, len(s.variables()))
		a.sections = append(a.sections, s)
	}
	if a.isRigged() {
		a.startingGaps = a.gaps()
	}
	if settings.Given != nil {
		ratio, _ := settings.Given.MinJacobian()
		a.leastJacobian = min(body.LeastJacobian, ratio/10)
	}
	return a
}

func (a *Body) Variables() (all []shape.Variable) {
	for _, s := range a.sections {
		all = append(all, s.variables()...)
	}
	return all
}

func wallsOf(sections []Section) (walls []remesh.Curve) {
	for _, s := range sections {
		walls = append(walls, s.wall(s.present))
	}
	return walls
}

func (a *Body) Generate(elements int, wallSpacing float64) (reference, fitted *mesh.Mesh, err error) {
	walls := wallsOf(a.sections)
	sizes := a.sizes()
	sizes.Elements, sizes.WallSpacing, sizes.Rescued = cmp.Or(elements, Elements*len(walls)), wallSpacing, a.settings.Remedies
	switch given := a.settings.Given; {
	case a.settings.OGrid:
		reference, err = generate.OGrid(walls[0], sizes, a.settings.GridShape)
	case given == nil:
		reference, err = generate.Airfoils(walls, sizes)
	case slices.ContainsFunc(a.sections, func(s Section) bool { return floats.Norm(s.x, 1) > 0 }):
		fitted, err = a.Fit(given)
		return given, fitted, err
	default:
		reference = given
	}
	return reference, reference, err
}

// Resume checks that generated meshes have their wall nodes on the airfoils.
func (a *Body) Resume(_ int, fitted []*mesh.Mesh) error {
	const mostGap = 1e-7 // in chords; far above the round-off of another processor
	walls, gap := a.meshedWalls(a.sections), 0.0
	for _, m := range fitted {
		for _, anchor := range m.Anchors {
			if section := int(anchor.Boundary); section < len(walls) && a.settings.Given == nil {
				place := walls[section].At(anchor.T)
				gap = max(gap, floats.Distance(place[:], m.Nodes[anchor.Node][:], 2)/a.sections[section].Chord)
			}
		}
	}
	if gap > mostGap {
		return fmt.Errorf("its mesh lies up to %.1e chords off the shape", gap)
	}
	return nil
}

func (a *Body) Curves() []remesh.Curve {
	return generate.Curves(wallsOf(a.sections), a.sizes())
}

func (a *Body) Damping(reference *mesh.Mesh, inviscid bool) body.Damping {
	if a.settings.Given == nil {
		return body.Damping{}
	}
	return body.Damping{Shares: body.SliverDamping(reference, inviscid)}
}

func (a *Body) Describe() *result.Geometry {
	var g result.Geometry
	for _, s := range a.sections {
		g.Area, g.Thickness = g.Area+s.Chord*s.Chord*shape.Area(s.present).Value, max(g.Thickness, shape.Thickness(s.present).Value)
	}
	g.Placements = a.placements()
	return &g
}

func (a *Body) Outline() (snapshot result.Snapshot) {
	for _, s := range a.sections {
		snapshot.Outlines = append(snapshot.Outlines, s.outline(s.present))
	}
	return snapshot
}

// Files gives each input its optimized file, which can take that input's place in the case.
func (a *Body) Files(title string, optimized bool) map[string]func(io.Writer) error {
	if !optimized {
		return nil
	}
	elements := map[string][]shape.Element{}
	for _, own := range a.sections {
		name := "optimized.dat"
		if own.Source > 0 {
			name = fmt.Sprintf("optimized-%d.dat", own.Source+1)
		}
		e := shape.Element{Airfoil: own.present, Chord: 1, Angle: own.GivenAngle}
		if own.InPlace {
			e.LeadingEdge, e.Angle = own.pose()
			e.Chord = own.Chord
		}
		elements[name] = append(elements[name], e)
	}
	files := map[string]func(io.Writer) error{}
	for name, list := range elements {
		files[name] = func(w io.Writer) error { return shape.WriteElements(w, title+" optimized by Camber", list) }
	}
	return files
}
