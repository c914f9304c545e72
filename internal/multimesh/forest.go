// Package multimesh refines one mesh of cubic triangles for several outputs (Hu,
// Li & Wang 2024). Each output has a refinement tree over the same roots, which
// only its own indicator grows. Flows and adjoints are solved on the trees' union.
//
// Triangles are bisected from their newest vertex (Mitchell 1991), so that the union
// conforms. Or they are split in four as by Hu, Li & Wang, and mortars cover the hanging edges.
package multimesh

import (
	"cmp"
	"container/heap"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"camber/mesh"
	"camber/mesh/element"
	"camber/mesh/remesh"
)

// Forest holds the refinement trees of all outputs over one mesh. Checkpoints store it.
type Forest struct {
	// Roots has each triangle's first edge as the one to bisect.
	Roots *mesh.Mesh
	// Trees lists, for each output, the triangles that it has had split.
	Trees [][]Key
	// Quartered says that they are split in four.
	Quartered bool
}

// Key names a triangle. Its path is a 1, and then a bit for each bisection, or two for each quartering.
type Key struct {
	Root int32
	Path uint64
}

const (
	// mostGenerations bounds the bisections of one element that rest on one estimate.
	mostGenerations = 4
	deepestPath     = 1 << 50
)

// Plant returns the forest without refinement, in which each longest edge is to be bisected first.
func Plant(m *mesh.Mesh) Forest {
	roots := *m
	roots.Elements, roots.Boundaries = slices.Clone(m.Elements), slices.Clone(m.Boundaries)
	turns := make([]int32, len(m.Elements))
	for i, e := range m.Elements {
		var lengths [3]float64
		for f := range lengths {
			lengths[f] = floats.Distance(m.Nodes[e.Corner(f)][:], m.Nodes[e.Corner((f+1)%3)][:], 2)
		}
		turns[i], roots.Elements[i].Nodes = int32(floats.MaxIdx(lengths[:])), nil
		for _, at := range lattice {
			for range turns[i] {
				at = [3]int{cubic - at[0] - at[1], at[0]}
			}
			roots.Elements[i].Nodes = append(roots.Elements[i].Nodes, e.Nodes[element.Triangle.Node(cubic, at)])
		}
	}
	for b, boundary := range m.Boundaries {
		roots.Boundaries[b].Sides = nil
		for _, side := range boundary.Sides {
			roots.Boundaries[b].Sides = append(roots.Boundaries[b].Sides, mesh.Side{Element: side.Element, Face: (side.Face + 3 - turns[side.Element]) % 3})
		}
	}
	return Forest{Roots: &roots}
}

// Refine lets the trees take turns to bisect where their output's error is largest, until the
// union has the given number of elements. Errs is indexed by output and by element of the present union.
// A tree without errors is not refined. Curves are the boundaries, as remesh.Adapt takes them.
// Refine returns the new forest and its union.
func (f Forest) Refine(curves []remesh.Curve, errs [][]float64, degree, elements int) (Forest, *mesh.Mesh, error) {
	u, next := f.union(curves), Forest{f.Roots, make([][]Key, len(errs)), f.Quartered}
	leaves, queues := u.leaves(), make([]queue, len(errs))
	for tree, own := range errs {
		if tree < len(f.Trees) {
			next.Trees[tree] = slices.Clone(f.Trees[tree])
		}
		if own != nil && len(own) != len(leaves) {
			return f, nil, errors.New("the indicators are not of the trees' union")
		}
		for e, size := range own {
			queues[tree] = append(queues[tree], candidate{size, leaves[e], 0})
		}
		heap.Init(&queues[tree])
	}
	// A bisection halves the area, at the order that the degree has near a shock or a corner.
	childShare := math.Pow(0.5*math.Pow(2, -float64(degree+1)/2), float64(u.pathBits))
	for busy := true; busy && u.count < elements; {
		busy = false
		for tree := range queues {
			if queues[tree].Len() == 0 {
				continue
			}
			if worst := heap.Pop(&queues[tree]).(candidate); u.cells[worst.cell].key.Path < deepestPath {
				busy, next.Trees[tree] = true, append(next.Trees[tree], u.cells[worst.cell].key)
				first := u.split(worst.cell)
				for child := first; child < first+u.children() && worst.generation+u.pathBits < mostGenerations; child++ {
					heap.Push(&queues[tree], candidate{childShare * worst.error, child, worst.generation + u.pathBits})
				}
			}
		}
	}
	m := u.mesh()
	if _, spoilt := m.Spoilt(0); spoilt {
		return f, nil, errors.New("a split inverts an element; start from more mesh.elements")
	}
	return next, m, nil
}

// Ancestors returns each element's cell on ever coarser meshes of the trees, down to the roots.
// Each has at most a third of the cells of the one before, where the trees allow.
func (f Forest) Ancestors() (levels [][]int32) {
	u := f.union(nil)
	cells := u.leaves()
	for count := len(cells); count > len(f.Roots.Elements); levels = append(levels, cells) {
		cells = slices.Clone(cells)
		for goal := max(count/3, len(f.Roots.Elements)); count > goal; {
			present := make([]bool, len(u.cells))
			for _, c := range cells {
				present[c] = true
			}
			for e, c := range cells {
				if parent := u.cells[c].parent; parent >= 0 && !slices.Contains(present[u.cells[parent].child:][:u.children()], false) {
					cells[e] = parent
				}
			}
			count = len(slices.Compact(slices.Clone(cells)))
		}
	}
	return levels
}

type candidate struct {
	error      float64
	cell       int32
	generation int
}

// queue has the largest error first.
type queue []candidate

func (q queue) Len() int           { return len(q) }
func (q queue) Less(a, b int) bool { return cmp.Less(q[b].error, q[a].error) }
func (q queue) Swap(a, b int)      { q[a], q[b] = q[b], q[a] }
func (q *queue) Push(item any)     { *q = append(*q, item.(candidate)) }

func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
