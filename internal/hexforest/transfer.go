package hexforest

import (
	"slices"

	"camber/adapt"
	"camber/linalg/dense"
	"camber/mesh/element"

	"gonum.org/v1/gonum/floats"
)

// Transfer projects a solution from some leaves onto others that they cover, at the solution's highest degree.
// It is exact where leaves were only split, and does not depend on the order of the sources.
func Transfer(dim int, targets, sources []Leaf, s adapt.Solution) adapt.Solution {
	moved := adapt.Solution{Order: s.Order, Count: s.Count, Family: s.Family, Blocks: make([][]float64, len(targets))}
	ofRoot := map[int32][]int{}
	for i, source := range sources {
		ofRoot[source.Root] = append(ofRoot[source.Root], i)
	}
	for _, indices := range ofRoot {
		slices.SortFunc(indices, func(a, b int) int { return sources[a].compare(sources[b]) })
	}
	lines := lineProducts{s.Order, element.Line.Quadrature(2 * s.Order), map[[2]Leaf][]float64{}}
	modes := s.Family.Modes([]element.Shape{1: element.Line, element.Quadrilateral, element.Hexahedron}[dim], s.Order)
	for i, target := range targets {
		for _, from := range ofRoot[target.Root] {
			source, block := sources[from], s.Blocks[from]
			if _, overlap := common(target, source); !overlap {
				continue
			}
			if source == target {
				moved.Blocks[i] = slices.Clone(block)
				continue
			}
			if moved.Blocks[i] == nil {
				moved.Blocks[i] = make([]float64, len(modes)*s.Count)
			}
			products := [3][]float64{lines.of(target, source, 0), lines.of(target, source, 1), lines.of(target, source, 2)}
			for row, test := range modes {
				for column, trial := range modes[:len(block)/s.Count] {
					weight := 1.0
					for axis, product := range products {
						weight *= product[test[axis]*(s.Order+1)+trial[axis]]
					}
					floats.AddScaled(moved.Blocks[i][row*s.Count:][:s.Count], weight, block[column*s.Count:][:s.Count])
				}
			}
		}
	}
	return moved
}

// lineProducts finds inner products of Legendre polynomials on two intervals, of which one lies within the other.
type lineProducts struct {
	order int
	rule  element.Rule
	known map[[2]Leaf][]float64
}

// of returns the means over a target, along one axis, of its own polynomials times a source's.
func (p lineProducts) of(target, source Leaf, axis int) []float64 {
	var key [2]Leaf
	for i, l := range [2]Leaf{target, source} {
		key[i].Level[0], key[i].Index[0] = l.Level[axis], l.Index[axis]
	}
	if p.known[key] != nil {
		return p.known[key]
	}
	shared, _ := common(key[0], key[1])
	from, length := shared.span(0)
	var bases [2]element.Table
	for i, l := range key {
		start, width := l.span(0)
		points := slices.Clone(p.rule.Points)
		for q := range points {
			points[q][0] = (from + length*points[q][0] - start) / width
		}
		bases[i] = element.Line.Modal(p.order, points)
	}
	n := p.order + 1
	_, width := key[0].span(0)
	p.known[key] = make([]float64, n*n)
	for q, weight := range p.rule.Weights {
		dense.MulAdd(p.known[key], weight*length/width, bases[0].ValuesAt(q), bases[1].ValuesAt(q), n, 1, n)
	}
	return p.known[key]
}
