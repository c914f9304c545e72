package sampled

import (
	"slices"

	"camber/internal/hexforest"
	"camber/mesh"
)

// Block is the curved form of one rank's elements.
type Block struct {
	roots  Map
	leaves hexforest.Foliage
}

// Curve gives a rank's mesh of corners its curved elements, and leaves it without nodes. Each element is a leaf of one of the recipe's.
func (r *Recipe) Curve(corners *mesh.Mesh, leaves []hexforest.Leaf) *Block {
	var roots []int32
	local, own := map[int32]int32{}, slices.Clone(leaves)
	for i, leaf := range own {
		if _, seen := local[leaf.Root]; !seen {
			local[leaf.Root], roots = int32(len(roots)), append(roots, leaf.Root)
		}
		own[i].Root = local[leaf.Root]
	}
	b := &Block{roots: r.piece(roots)}
	b.leaves = hexforest.Foliage{Roots: b.roots.Mesh, Leaves: own}
	curved := b.leaves.Elements()
	// Elements find their neighbours by their corners, so all that meet at one take the first one's node there.
	nodeAt := slices.Repeat([]int32{-1}, len(corners.Nodes))
	for i, e := range curved {
		for c, corner := range corners.Elements[i].Nodes {
			node := &e.Nodes[e.Shape.Corner(e.Order, c)]
			if nodeAt[corner] < 0 {
				nodeAt[corner] = *node
			}
			*node = nodeAt[corner]
		}
	}
	corners.Elements, corners.Nodes = curved, nil
	return b
}

// Nodes returns those of the curved elements, at some control points.
func (b *Block) Nodes(control []mesh.Point) []mesh.Point {
	return b.leaves.Nodes(b.roots.At(control).Nodes)
}

// Pullback sets byControl to the derivatives at some control points, given those by the nodes.
func (b *Block) Pullback(byControl, byNodes, control []mesh.Point) {
	b.roots.pullback(byControl, slices.Clone(b.leaves.Pullback(byNodes)), control)
}
