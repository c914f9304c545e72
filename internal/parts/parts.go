// Package parts holds a flow's solution where it was found: each rank keeps the part that it owned, and may write it to a file.
// A part names its elements by their identity, so any other ranks, and any other splitting of the same roots, can start from it.
package parts

import (
	"camber/adapt"
	"camber/internal/hexforest"
	"camber/parallel"
)

// Solution is what rank 0 knows of a solution. Either it has all the blocks, or it has none and the ranks keep them under an ID.
type Solution struct {
	adapt.Solution
	ID ID
	// Records is empty unless the parts were stored for a checkpoint.
	Records []Record
}

// ID names a solution that the ranks keep. It is never 0.
type ID uint64

// Element is one element's identity and its coefficients.
type Element struct {
	Leaf  hexforest.Leaf
	Block []float64
}

// rootsTogether is how many consecutive roots have one home. They are near each other, which makes for few messages.
const rootsTogether = 256

// Fetch returns a solution on the leaves that this rank wants, from the elements that all ranks hold.
// Every element first goes to the home of its root, which is where those who want it ask. It is collective.
// A leaf that nobody holds gets no block.
func Fetch(comm *parallel.Comm, held []Element, wanted []hexforest.Leaf, like adapt.Solution) adapt.Solution {
	homeOf := func(root int32) int { return int(root) / rootsTogether % comm.Size() }
	leaving, asking := make([][]Element, comm.Size()), make([][]int32, comm.Size())
	for _, e := range held {
		leaving[homeOf(e.Leaf.Root)] = append(leaving[homeOf(e.Leaf.Root)], e)
	}
	asked := map[int32]bool{}
	for _, leaf := range wanted {
		if !asked[leaf.Root] {
			asked[leaf.Root], asking[homeOf(leaf.Root)] = true, append(asking[homeOf(leaf.Root)], leaf.Root)
		}
	}
	atHome := map[int32][]Element{}
	for _, elements := range parallel.Exchange(comm, leaving) {
		for _, e := range elements {
			atHome[e.Leaf.Root] = append(atHome[e.Leaf.Root], e)
		}
	}
	answers := make([][]Element, comm.Size())
	for rank, roots := range parallel.Exchange(comm, asking) {
		for _, root := range roots {
			answers[rank] = append(answers[rank], atHome[root]...)
		}
	}
	var sources []hexforest.Leaf
	for _, elements := range parallel.Exchange(comm, answers) {
		for _, e := range elements {
			sources, like.Blocks = append(sources, e.Leaf), append(like.Blocks, e.Block)
		}
	}
	return hexforest.Transfer(3, wanted, sources, like)
}
