package airfoil

import (
	"camber/mesh/generate"
	"camber/mesh/remesh"
)

// sizes returns the generator's settings for the far field.
func (a *Body) sizes() generate.Settings {
	return generate.Settings{Farfield: a.settings.Farfield, Outer: a.settings.Outer, UpperHalf: a.settings.UpperHalf}
}

// meshedWalls returns the curves that a mesh's wall nodes are anchored to, one for each of some sections.
func (a *Body) meshedWalls(sections []Section) []remesh.Curve {
	if a.settings.UpperHalf {
		return generate.Curves(wallsOf(sections), a.sizes())
	}
	return wallsOf(sections)
}

// sectionParameter turns an anchor's parameter into its section's. A half mesh's wall runs from the nose at -1 to the tail at 0.
func (a *Body) sectionParameter(t float64) float64 {
	if a.settings.UpperHalf {
		return -1 - t
	}
	return t
}
