package checkpoint

import (
	"camber/internal/hexforest"
	"camber/internal/multimesh"
	"camber/mesh"
)

type storedMesh struct {
	Dim        int
	Nodes      [][3]float64
	Elements   []storedElement
	Boundaries []storedBoundary
	Anchors    []storedAnchor
}

func (s *storedMesh) link(d direction, u *mesh.Mesh) {
	plain(d, &s.Dim, &u.Dim)
	plain(d, &s.Nodes, &u.Nodes)
	list(d, &s.Elements, &u.Elements)
	list(d, &s.Boundaries, &u.Boundaries)
	list(d, &s.Anchors, &u.Anchors)
}

type storedElement struct {
	Shape uint8
	Order int
	Nodes []int32
}

func (s *storedElement) link(d direction, u *mesh.Element) {
	code(d, &s.Shape, &u.Shape)
	plain(d, &s.Order, &u.Order)
	plain(d, &s.Nodes, &u.Nodes)
}

type storedBoundary struct {
	Name  string
	Kind  uint8
	Sides []storedSide
}

func (s *storedBoundary) link(d direction, u *mesh.Boundary) {
	plain(d, &s.Name, &u.Name)
	code(d, &s.Kind, &u.Kind)
	list(d, &s.Sides, &u.Sides)
}

type storedSide struct {
	Element int32
	Face    int32
}

func (s *storedSide) link(d direction, u *mesh.Side) {
	plain(d, &s.Element, &u.Element)
	plain(d, &s.Face, &u.Face)
}

type storedAnchor struct {
	Node     int32
	Boundary int32
	T        float64
	Corner   bool
}

func (s *storedAnchor) link(d direction, u *mesh.Anchor) {
	plain(d, &s.Node, &u.Node)
	plain(d, &s.Boundary, &u.Boundary)
	plain(d, &s.T, &u.T)
	plain(d, &s.Corner, &u.Corner)
}

type storedLeaf struct {
	Root  int32
	Level [3]uint8
	Index [3]int32
}

func (s *storedLeaf) link(d direction, u *hexforest.Leaf) {
	plain(d, &s.Root, &u.Root)
	plain(d, &s.Level, &u.Level)
	plain(d, &s.Index, &u.Index)
}

type storedForest struct {
	Roots     *storedMesh
	Trees     []storedTree
	Quartered bool
}

func (s *storedForest) link(d direction, u *multimesh.Forest) {
	optional(d, &s.Roots, &u.Roots)
	list(d, &s.Trees, &u.Trees)
	plain(d, &s.Quartered, &u.Quartered)
}

type storedKey struct {
	Root int32
	Path uint64
}

func (s *storedKey) link(d direction, u *multimesh.Key) {
	plain(d, &s.Root, &u.Root)
	plain(d, &s.Path, &u.Path)
}

type storedTree []storedKey

func (s *storedTree) link(d direction, u *[]multimesh.Key) { list(d, (*[]storedKey)(s), u) }

// storedMeshPointer stands for an item of a list of meshes, none of which is nil.
type storedMeshPointer storedMesh

func (s *storedMeshPointer) link(d direction, u **mesh.Mesh) {
	if d == loading {
		*u = new(mesh.Mesh)
	}
	(*storedMesh)(s).link(d, *u)
}
