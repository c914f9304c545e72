package setup

import (
	"cmp"
	"slices"

	"camber/internal/body/airfoil"
	"camber/internal/casefile"
	"camber/internal/refine"
)

const (
	// firstElements is the size of the mesh that the adaptation of one airfoil starts from.
	// Raising degrees never adds an element, so that starts from firstDegreeElements.
	firstElements, firstDegreeElements = 600, 1500
	// If a method only refines, its first mesh takes at most firstShare of the first cost level.
	firstShare = 0.7
	// Each level of a wing's optimization has levelRatio times the elements of the one before, and at least coarsestLevel.
	levelRatio, coarsestLevel = 3, 1800
)

// remeshes reports whether the command adapts by making new triangles.
func (b *builder) remeshes() bool {
	return b.Adapts && b.Case.Adapt.Method != casefile.Order && b.Case.Adapt.Method != casefile.HP
}

// givenElements returns the size of the case's mesh, or 0 if that is the default.
func (b *builder) givenElements() int {
	if given := b.Case.Mesh.Given; given != nil && !b.remeshes() {
		return len(given.Elements)
	}
	return b.Case.Mesh.Elements
}

// chooseMeshes picks the method of adaptation, and the sizes of the first meshes.
func (b *builder) chooseMeshes() {
	c, elements, ofWing := b.Case, firstElements, b.wingElements/2
	switch {
	case c.Adapt.Method == casefile.HP:
		b.Method, elements, ofWing = refine.HP{Setup: &b.Setup}, firstDegreeElements, b.wingElements/3
	case c.Adapt.Method == casefile.Order || b.planar == nil:
		b.Method, elements = refine.Degrees{Setup: &b.Setup}, firstDegreeElements
	case c.Adapt.Method == casefile.Multimesh:
		b.Method = refine.Trees{Body: b.planar, Order: c.Solver.Order, ByTolerance: c.Adapt.DOF == nil, Quartered: c.Adapt.Split == casefile.Quarter}
	default:
		b.Method = refine.Metric{Body: b.planar, Hessian: c.Adapt.Method == casefile.Hessian, Remedies: b.log.Recorder()}
	}
	elements = cmp.Or(ofWing, elements*max(1, len(b.bodies)))
	if levels, share := c.Adapt.DOF, 1.0; len(levels) > 0 {
		if b.Method.Traits().OnlyRefines {
			share = firstShare
		}
		elements = min(elements, int(max(share*b.ElementsFor(levels[0])/float64(len(c.Points)), refine.LeastElements)))
	}
	b.FirstElements, b.StartingElements = cmp.Or(c.Mesh.Elements, elements), cmp.Or(b.givenElements(), b.wingElements)
	if b.Adapts && b.wingElements > 0 {
		b.StartingElements = b.FirstElements
	}
	b.MeshLevels, b.coarseElements = b.meshLevels(), cmp.Or(b.wingElements/3, airfoil.Elements*max(1, len(b.bodies)))
}

// CoarseElements returns the size of a mesh that is good enough to compare two shapes on. It is no finer than that of the optimum.
func (p *Plan) CoarseElements(ofOptimum int) int { return min(ofOptimum, p.coarseElements) }

// meshLevels lets a wing's design get most of the way on a mesh of its own volumes that is far cheaper.
func (b *builder) meshLevels() []int {
	c := b.Case
	if b.Target != nil && c.Design.Shape == casefile.NACA4 {
		// Its points move along x too, and a new mesh ties them to the target afresh.
		return slices.Repeat([]int{c.Mesh.Elements}, 3)
	} else if b.wingElements == 0 || b.Target != nil {
		return []int{c.Mesh.Elements}
	}
	levels := []int{cmp.Or(c.Mesh.Elements, b.wingElements)}
	for levels[0]/levelRatio >= coarsestLevel && len(levels) != c.Design.Levels {
		levels = slices.Insert(levels, 0, levels[0]/levelRatio)
	}
	return levels
}
