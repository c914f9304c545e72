package frontal

import (
	"cmp"
	"math"
	"slices"
)

// splitter halves groups of elements across few faces.
type splitter struct {
	elements []Element
	// An element is in the current group, or is visited, if it has the current mark.
	inGroup, visited []int
	mark             int
	rank             []int32
}

func newSplitter(elements []Element) *splitter {
	n := len(elements)
	return &splitter{elements: elements, inGroup: make([]int, n), visited: make([]int, n), rank: make([]int32, n)}
}

// halve reorders a group and returns the size of its first part. It tries the
// order along each axis, which suits even meshes, and two breadth-first orders,
// which no grading or stretching misleads.
func (s *splitter) halve(group []int32) int {
	s.mark++
	member := s.mark
	for _, e := range group {
		s.inGroup[e] = member
	}
	bestSplit, bestCost := 0, math.Inf(1)
	try := func(order []int32) {
		if split, cost := s.bestCut(order, member); cost < bestCost {
			bestSplit, bestCost = split, cost
			copy(group, order)
		}
	}
	order := s.breadthFirst(group, group[0], member)
	for range 2 {
		order = s.breadthFirst(group, order[len(order)-1], member)
		try(order)
	}
	const smallGroup = 32
	for axis := 0; axis < 3 && len(group) > smallGroup; axis++ {
		slices.SortFunc(order, func(a, b int32) int { return cmp.Compare(s.elements[a].Centre[axis], s.elements[b].Centre[axis]) })
		try(order)
	}
	return bestSplit
}

func (s *splitter) breadthFirst(group []int32, start int32, member int) []int32 {
	s.mark++
	order := make([]int32, 0, len(group))
	visit := func(e int32) {
		if s.inGroup[e] == member && s.visited[e] != s.mark {
			s.visited[e] = s.mark
			order = append(order, e)
		}
	}
	visit(start)
	for head, next := 0, 0; head < len(group); head++ {
		for ; head == len(order); next++ {
			visit(group[next]) // the group has several pieces
		}
		for _, neighbour := range s.elements[order[head]].Neighbours {
			visit(neighbour)
		}
	}
	return order
}

// bestCut returns the cut in the middle third of an order that crosses the
// fewest faces for the sizes of its parts.
func (s *splitter) bestCut(order []int32, member int) (split int, cost float64) {
	for i, e := range order {
		s.rank[e] = int32(i)
	}
	n, faces := len(order), 0
	cost = math.Inf(1)
	for i, e := range order[:2*n/3] {
		for _, neighbour := range s.elements[e].Neighbours {
			if s.inGroup[neighbour] == member {
				faces += cmp.Compare(int(s.rank[neighbour]), i)
			}
		}
		if c := float64(faces+1) / (float64(i+1) * float64(n-i-1)); i+1 >= n/3 && c < cost {
			split, cost = i+1, c
		}
	}
	return split, cost
}
