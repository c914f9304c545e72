// Package sampled makes a generated wing's curved elements from its control points, on the ranks that need them.
//
// Rank 0 holds the control points and a mesh of the elements' corners, which is enough to partition and to refine.
// Every other node exists only on the ranks, which sample it, move it and pull derivatives back through it.
package sampled

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"camber/internal/bend"
	"camber/internal/wrap"
	"camber/mesh"
	"camber/mesh/bspline"
)

// Order is that of the curved elements.
const Order = 3

// Recipe is all that a rank needs to make any element of a mesh. It is as small as the control points.
type Recipe struct {
	// Grid fills the space around the wing, unless Wrap says how to mesh that space around the grid as a skin.
	Grid *bspline.Grid
	Wrap *wrap.Settings
	// Bend is nil unless the wing has a winglet. Its pose then follows the grid's control points, and without that the wing stays unrolled.
	Bend *bend.Bend
	// Elements is the size that is asked for.
	Elements int
	// NearAxis lists, in order, the elements with a corner on a [mesh.Axis]. [Recipe.Corners] fills it in.
	NearAxis []int32
	// Count is the number of elements, which Corners fills in too.
	Count int
}

// Map is a mesh whose nodes are a function of control points: a linear one, and then the recipe's bend.
type Map struct {
	// Mesh is at the grid's own control points, and not bent.
	Mesh     *mesh.Mesh
	sampling sampling
	recipe   *Recipe
}

type sampling interface {
	Apply(nodes, points []mesh.Point)
	ApplyTranspose(byPoints, byNodes []mesh.Point)
	Straight(pieces int, points []mesh.Point) *mesh.Mesh
}

// At returns the mesh at some control points.
func (m Map) At(control []mesh.Point) *mesh.Mesh {
	moved := *m.Mesh
	moved.Nodes = make([]mesh.Point, len(moved.Nodes))
	m.Apply(moved.Nodes, control)
	return &moved
}

// Apply sets the nodes from control points.
func (m Map) Apply(nodes, control []mesh.Point) {
	m.sampling.Apply(nodes, control)
	m.bend(nodes, control)
}

func (m Map) bend(nodes, control []mesh.Point) {
	for _, pose := range control[len(m.recipe.Grid.Points):] {
		for n, node := range nodes {
			nodes[n] = m.recipe.Bend.Map(node, pose)
		}
	}
}

// Straight returns the mesh at some control points, with each element cut into trilinear ones, a number along each edge.
func (m Map) Straight(pieces int, control []mesh.Point) *mesh.Mesh {
	cut := m.sampling.Straight(pieces, control)
	m.bend(cut.Nodes, control)
	return cut
}

// pullback sets byControl to the derivatives by some control points, given those by the nodes, which it overwrites.
func (m Map) pullback(byControl, byNodes, control []mesh.Point) {
	count := len(m.recipe.Grid.Points)
	for _, pose := range control[count:] {
		unrolled := make([]mesh.Point, len(byNodes))
		m.sampling.Apply(unrolled, control)
		byControl[count] = mesh.Point{}
		for n, node := range unrolled {
			var byPose bend.Pose
			byNodes[n], byPose = m.recipe.Bend.Pullback(node, pose, byNodes[n])
			floats.Add(byControl[count][:], byPose[:])
		}
	}
	m.sampling.ApplyTranspose(byControl[:count], byNodes)
}

func (r *Recipe) ofVolumes(s *bspline.Sampling) Map { return Map{s.Mesh, s, r} }
func (r *Recipe) ofSkin(s *wrap.Sampling) Map       { return Map{s.Mesh, s, r} }

func (r *Recipe) wrapper() *wrap.Wrapper { return wrap.New(r.Grid, *r.Wrap) }

// Whole returns all the curved elements, with their boundaries.
func (r *Recipe) Whole() Map {
	if r.Wrap == nil {
		return r.ofVolumes(r.Grid.Sample(r.Elements))
	}
	return r.ofSkin(r.wrapper().Sample(r.Elements))
}

// Corners is like Whole, with straight elements. It completes the recipe.
func (r *Recipe) Corners() (corners Map) {
	if r.Wrap == nil {
		corners = r.ofVolumes(r.Grid.Corners(r.Elements))
	} else {
		corners = r.ofSkin(r.wrapper().Corners(r.Elements))
	}
	r.Count, r.NearAxis = len(corners.Mesh.Elements), nearAxis(corners.Mesh)
	return corners
}

// piece returns some curved elements, without boundaries. Neighbours may have separate nodes at one place.
func (r *Recipe) piece(elements []int32) Map {
	if r.Wrap == nil {
		return r.ofVolumes(r.Grid.Piece(r.Elements, elements))
	}
	return r.ofSkin(r.wrapper().Piece(r.Elements, elements))
}

func nearAxis(corners *mesh.Mesh) (elements []int32) {
	onAxis := make([]bool, len(corners.Nodes))
	for _, boundary := range corners.Boundaries {
		for i := 0; i < len(boundary.Sides) && boundary.Kind == mesh.Axis; i++ {
			e := corners.Elements[boundary.Sides[i].Element]
			for _, corner := range e.Shape.Faces()[boundary.Sides[i].Face].Corners {
				onAxis[e.Corner(corner)] = true
			}
		}
	}
	for i, e := range corners.Elements {
		if slices.ContainsFunc(e.Nodes, func(node int32) bool { return onAxis[node] }) {
			elements = append(elements, int32(i))
		}
	}
	return elements
}
