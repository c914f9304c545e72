// Package frontal solves symmetric positive definite systems that are sums of
// element matrices, by a multifrontal Cholesky factorization (Duff & Reid 1983).
//
// The elements are halved again and again (nested dissection). Each group
// eliminates the unknowns that no element outside it shares, and hands a dense
// Schur complement to its parent. No global matrix is ever assembled.
package frontal

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
)

// Element is one term of the sum.
type Element struct {
	// Unknowns number the rows of its matrix. A negative one is left out.
	Unknowns []int32
	// Neighbours and Centre only guide the order of elimination.
	Neighbours []int32
	Centre     [3]float64
}

// Cholesky is a factored matrix.
type Cholesky struct {
	fronts []front // in the order of elimination
	work   []float64
}

// front holds the columns of the factor for its first unknowns, the pivots.
type front struct {
	unknowns []int32
	pivots   int
	// columns follow each other, each from its diagonal down.
	columns []float64
}

// update is a Schur complement, with its lower triangle packed by rows.
type update struct {
	unknowns []int32
	// members[i] counts the elements in the group that have unknowns[i].
	members []int32
	matrix  []float64
}

// Factor factors the matrix with size unknowns, each of which must belong to an
// element. It calls matrix once for each element, to set dst to its square matrix.
func Factor(size int, elements []Element, matrix func(dst []float64, element int) error) (*Cholesky, error) {
	f := factorizer{
		elements: elements, matrix: matrix, splitter: newSplitter(elements),
		members: make([]int32, size), seen: make([]int32, size), position: make([]int32, size),
	}
	group := make([]int32, len(elements))
	for i, e := range elements {
		group[i] = int32(i)
		for _, unknown := range e.Unknowns {
			if unknown >= 0 {
				f.members[unknown]++
			}
		}
	}
	if len(group) > 0 {
		if _, err := f.reduce(group); err != nil {
			return nil, err
		}
	}
	return &f.result, nil
}

type factorizer struct {
	elements []Element
	matrix   func(dst []float64, element int) error
	splitter *splitter
	result   Cholesky
	// By unknown: the elements that have it, in all and in the current front, and its row there.
	members, seen, position []int32
	square                  []float64
}

func (f *factorizer) reduce(group []int32) (update, error) {
	const leafSize = 2
	var parts []update
	if len(group) <= leafSize {
		for _, element := range group {
			part, err := f.elementUpdate(int(element))
			if err != nil {
				return update{}, err
			}
			parts = append(parts, part)
		}
		return f.merge(parts)
	}
	split := f.splitter.halve(group)
	for _, half := range [][]int32{group[:split], group[split:]} {
		part, err := f.reduce(half)
		if err != nil {
			return update{}, err
		}
		parts = append(parts, part)
	}
	return f.merge(parts)
}

func (f *factorizer) elementUpdate(element int) (update, error) {
	unknowns := f.elements[element].Unknowns
	n := len(unknowns)
	if len(f.square) < n*n {
		f.square = make([]float64, n*n)
	}
	u := update{make([]int32, 0, n), make([]int32, 0, n), make([]float64, 0, packed(n))}
	if err := f.matrix(f.square[:n*n], element); err != nil {
		return u, err
	}
	for i, unknown := range unknowns {
		if unknown < 0 {
			continue
		}
		u.unknowns, u.members = append(u.unknowns, unknown), append(u.members, 1)
		for j, other := range unknowns[:i+1] {
			if other >= 0 {
				u.matrix = append(u.matrix, f.square[i*n+j])
			}
		}
	}
	return u, nil
}

// packed returns where a row starts in a lower triangle.
func packed(row int) int { return row * (row + 1) / 2 }

// merge sums the parts, and eliminates the unknowns that are then complete.
func (f *factorizer) merge(parts []update) (update, error) {
	var complete, shared, members []int32
	for _, part := range parts {
		for i, unknown := range part.unknowns {
			f.seen[unknown] += part.members[i]
		}
	}
	for _, part := range parts {
		for _, unknown := range part.unknowns {
			if seen := f.seen[unknown]; seen == f.members[unknown] {
				complete = append(complete, unknown)
			} else if seen > 0 {
				shared, members = append(shared, unknown), append(members, seen)
			}
			f.seen[unknown] = 0
		}
	}
	unknowns, pivots := append(complete, shared...), len(complete)
	for row, unknown := range unknowns {
		f.position[unknown] = int32(row)
	}
	n := len(unknowns)
	sum := make([]float64, packed(n))
	for _, part := range parts {
		for i, unknown := range part.unknowns {
			row := int(f.position[unknown])
			for j, value := range part.matrix[packed(i):packed(i+1)] {
				column := int(f.position[part.unknowns[j]])
				sum[packed(max(row, column))+min(row, column)] += value
			}
		}
	}
	if !eliminate(sum, n, pivots) {
		return update{}, errors.New("the matrix is not positive definite")
	}
	if pivots > 0 {
		columns := make([]float64, 0, packed(n)-packed(n-pivots))
		for j := range pivots {
			for i := j; i < n; i++ {
				columns = append(columns, sum[packed(i)+j])
			}
		}
		f.result.fronts = append(f.result.fronts, front{unknowns, pivots, columns})
		if len(f.result.work) < n {
			f.result.work = make([]float64, n)
		}
	}
	rest := sum[:0]
	for i := pivots; i < n; i++ {
		rest = append(rest, sum[packed(i)+pivots:packed(i+1)]...)
	}
	return update{shared, members, rest}, nil
}

// eliminate turns the first columns of a packed triangle into those of its
// Cholesky factor, and the rest into their Schur complement.
func eliminate(a []float64, n, pivots int) bool {
	for i := range n {
		row := a[packed(i):packed(i+1)]
		for j := range min(i, pivots) {
			above := a[packed(j):packed(j+1)]
			row[j] = (row[j] - floats.Dot(row[:j], above[:j])) / above[j]
		}
		if i < pivots {
			pivot := row[i] - floats.Dot(row[:i], row[:i])
			if !(pivot > 0) {
				return false
			}
			row[i] = math.Sqrt(pivot)
			continue
		}
		for j := pivots; j <= i && pivots > 0; j++ {
			row[j] -= floats.Dot(row[:pivots], a[packed(j):][:pivots])
		}
	}
	return true
}

// Solve overwrites the right-hand side x with the solution.
func (c *Cholesky) Solve(x []float64) {
	for _, f := range c.fronts {
		local, columns := c.gather(f, x), f.columns
		for j := range f.pivots {
			length := len(local) - j
			local[j] /= columns[0]
			floats.AddScaled(local[j+1:], -local[j], columns[1:length])
			columns = columns[length:]
		}
		for i, unknown := range f.unknowns {
			x[unknown] = local[i]
		}
	}
	for k := len(c.fronts) - 1; k >= 0; k-- {
		f := c.fronts[k]
		local, columns := c.gather(f, x), f.columns
		for j := f.pivots - 1; j >= 0; j-- {
			start := len(columns) - (len(local) - j)
			local[j] = (local[j] - floats.Dot(local[j+1:], columns[start+1:])) / columns[start]
			x[f.unknowns[j]], columns = local[j], columns[:start]
		}
	}
}

func (c *Cholesky) gather(f front, x []float64) []float64 {
	for i, unknown := range f.unknowns {
		c.work[i] = x[unknown]
	}
	return c.work[:len(f.unknowns)]
}
