package setup

import (
	"cmp"
	"math"
	"slices"

	"camber/internal/body/airfoil"
	"camber/internal/body/imported"
	"camber/internal/casefile"
	"camber/internal/flow"
	"camber/internal/meshinfo"
	"camber/mesh"
)

// readMeshFile finds the body in a user's mesh.
func (b *builder) readMeshFile() error {
	b.joinCells()
	c, m := b.Case, b.Case.Mesh.Given.Mesh
	for _, notice := range c.Mesh.Given.Notices {
		b.log.Noticef("%s: %s", c.Mesh.File, notice)
	}
	counted, err := b.sortWalls()
	if err != nil {
		return err
	}
	b.walls = imported.WallsIn(m)
	if m.Dim == 3 {
		b.findUp(meshinfo.OnlyWalls(m, counted))
	}
	if err := b.noteOffsets(); err != nil {
		return err
	}
	if m.Dim == 3 {
		return b.useLattice(m, counted)
	}
	b.noteChord(meshinfo.OnlyWalls(m, counted))
	return b.usePlane(m, counted)
}

// joinCells makes curved elements of a structured grid. A plane one that only gives its walls to new meshes keeps all its vertices.
func (b *builder) joinCells() {
	table := &b.Case.Mesh
	if b.Case.AsReleased || table.Given.Dim == 2 && b.remeshes() && table.Join == 0 {
		return
	}
	cells := table.Given
	table.Given = cells.Joined(cmp.Or(table.Join, b.Case.Solver.Order))
	if table.Given != cells {
		b.log.Noticef("the grid's %d cells were joined into %d curved elements of order %d; mesh.join = 1 keeps them apart", len(cells.Elements), len(table.Given.Elements), table.Given.Elements[0].Order)
	} else if table.Join > 1 {
		b.log.Noticef("mesh.join was passed over: %s is no structured grid whose cells can be joined", table.File)
	}
}

// usePlane makes a plane mesh the body. An adaptation that remeshes takes only the shapes of its airfoils and its outer boundary.
func (b *builder) usePlane(m *mesh.Mesh, counted []string) error {
	c, found := b.Case, meshinfo.Survey(m)
	insists := b.remeshes() && c.Origins["adapt.method"] != ""
	if found.Airfoils == nil {
		if b.Designs() || insists {
			return b.refuse("mesh.file", `the walls of %s are not airfoils, so it has no design variables, and adapts only by "order" or "hp"`, c.Mesh.File)
		}
		if c.Adapt.Method != casefile.HP {
			c.Adapt.Method = casefile.Order
		}
		b.Body, b.sizes = imported.Plane{Mesh: b.curved(m), Outlines: found.Outlines}, flow.Reference{Area: 1, Chord: 1}
		return nil
	}
	if b.remeshes() && !b.treatsAlike(found.Airfoils, counted) {
		if insists {
			return b.refuse("adapt.method", `adapt.method: the parts of an airfoil in %s differ in friction or in reference.walls, so it adapts only by "order" or "hp"`, c.Mesh.File)
		}
		c.Adapt.Method = casefile.Order
	}
	var sections []airfoil.Section
	settings := airfoil.Settings{Outer: found.Outer, SectionOf: map[int]int{}}
	for i, fitted := range found.Airfoils {
		sections = append(sections, airfoil.Section{Name: fitted.Name, Base: fitted.Airfoil, Origin: fitted.LeadingEdge, Chord: fitted.Chord, Source: i})
		for _, boundary := range fitted.Boundaries {
			settings.SectionOf[boundary] = i
		}
	}
	if !b.remeshes() {
		settings.Given = b.curved(m)
		if settings.Given != m {
			meshinfo.Survey(settings.Given) // for the anchors of its new nodes
		}
	}
	return b.useSections(sections, settings)
}

// curved puts straight walls on splines, unless the solution is too coarse to tell.
func (b *builder) curved(m *mesh.Mesh) *mesh.Mesh {
	if b.Case.Solver.Order == 0 && !b.Adapts {
		return m
	}
	curved, err := meshinfo.Curved(m)
	if err != nil {
		b.log.Noticef("the mesh's walls stay straight, since %v; expect too much drag", err)
	} else if curved != m {
		b.log.Noticef("the mesh's straight walls were curved, along splines through their vertices")
	}
	return curved
}

// outboardOf returns 1 if a half mesh lies beyond its plane along an axis, and otherwise -1.
func outboardOf(m *mesh.Mesh, axis int, plane float64) float64 {
	sum := 0.0
	for _, node := range m.Nodes {
		sum += node[axis] - plane
	}
	return math.Copysign(1, sum)
}

func (b *builder) useLattice(m *mesh.Mesh, walls []string) error {
	c, d, up := b.Case, &b.Case.Design, upOf(b.Case)
	if c.Origins["design.directions"] == "" {
		d.Directions = []string{axisName(up)}
	}
	around := imported.NewLattice(m, walls, up, d.Variables, wingFreedom(*d).Directions)
	b.Body, b.sizes, b.Extent = around, around.Reference(), around.Extent
	span := axisName(meshinfo.Across(up))
	switch {
	case b.Extent == meshinfo.Half:
		b.sizes.Root, b.sizes.Outboard = around.Planes[0].At, outboardOf(m, meshinfo.Across(up), around.Planes[0].At)
		b.log.Noticef("the mesh is taken for one half, mirrored in the plane %s = %.6g: its forces are doubled, and reference.area is that of both halves", span, around.Planes[0].At)
	case b.Extent == meshinfo.Slab:
		b.log.Noticef("the walls run from one plane of symmetry to another, so the mesh is taken as it is, for a section or a channel, and its forces are not doubled")
	case slices.ContainsFunc(m.Boundaries, func(b mesh.Boundary) bool { return b.Kind == mesh.Symmetry }):
		b.log.Noticef("no one plane of symmetry at constant %s halves the body, so its forces are not doubled", span)
	}
	if m.Elements[0].Order == 1 && c.Solver.Order > 1 {
		b.log.Noticef("the mesh's walls are flat facets, which adds drag at degree 2 and above; give curved elements, or solver.order = 1")
	}
	if !b.Designs() {
		return nil
	}
	for _, name := range around.DraggedAlong() {
		b.log.Noticef("%q is so near the body that the design may move it too", name)
	}
	switch {
	case d.Planform != nil:
		return b.refuse("design.planform", "design.planform: is for generated wings; a mesh file moves by a lattice of design.variables")
	case slices.Contains(d.Directions, span) && b.Extent != meshinfo.Whole:
		return b.refuse("design.directions", "design.directions: %q would move the plane of symmetry", span)
	case d.Symmetric:
		return b.refuse("design.symmetric", "design.symmetric: is for airfoils and generated wings; a mesh file's lattice moves each point freely")
	case slices.ContainsFunc(d.Constraints, func(c casefile.Constraint) bool {
		return slices.Contains([]string{casefile.Thickness, casefile.NoseRadius, casefile.EdgeAngle, casefile.Span, casefile.Height}, c.Quantity)
	}):
		return b.refuse("design.constraints", "design.constraints: the sizes of a mesh file that can be held are its volume and its area")
	}
	return nil
}
