// Package linalg holds distributed block vectors and matrices.
//
// A vector is a []float64 of the values that this rank owns, block after
// block, as its [Layout] describes. Blocks may differ in size.
package linalg

import (
	"math"

	"camber/linalg/dense"
	"camber/parallel"
)

// Operator is a linear map between distributed vectors. Apply is collective,
// and dst and src must not overlap.
type Operator interface {
	Apply(dst, src []float64)
}

// Transposable is an operator that can apply its transpose too.
type Transposable interface {
	Operator
	ApplyTranspose(dst, src []float64)
}

// Transpose returns the transpose of an operator.
func Transpose(a Transposable) Operator { return transposed{a} }

type transposed struct{ of Transposable }

func (t transposed) Apply(dst, src []float64) { t.of.ApplyTranspose(dst, src) }

// Layout describes one rank's blocks: those it owns, and then its ghosts.
// Its fields must not be changed.
type Layout struct {
	Comm      *parallel.Comm
	Neighbors []parallel.Neighbor
	Halo      *parallel.Halo
	// Global is each block's number among the blocks of all ranks.
	Global []int32
	// Block i has the values from Offsets[i] up to Offsets[i+1].
	Offsets []int
	// Owned is the number of owned blocks.
	Owned int
}

// NewLayout lays out blocks of the given sizes, of which the first owned are this rank's.
func NewLayout(comm *parallel.Comm, neighbors []parallel.Neighbor, global []int32, sizes []int, owned int) *Layout {
	offsets := make([]int, len(sizes)+1)
	for i, size := range sizes {
		offsets[i+1] = offsets[i] + size
	}
	return &Layout{
		Comm: comm, Neighbors: neighbors, Global: global, Offsets: offsets, Owned: owned,
		Halo: parallel.NewHalo(comm, neighbors, offsets, owned),
	}
}

// Len returns the length of this rank's part of a vector.
func (l *Layout) Len() int { return l.Offsets[l.Owned] }

// LenWithGhosts returns the length of a vector that has its ghosts appended.
func (l *Layout) LenWithGhosts() int { return l.Offsets[len(l.Offsets)-1] }

// Size returns the number of values in a block.
func (l *Layout) Size(block int) int { return l.Offsets[block+1] - l.Offsets[block] }

// Block returns one block of a vector.
func (l *Layout) Block(vector []float64, block int) []float64 {
	return vector[l.Offsets[block]:l.Offsets[block+1]]
}

// Extend copies a vector into dst and appends its ghosts. It is collective.
func (l *Layout) Extend(dst, vector []float64) {
	l.Halo.Start(vector)
	copy(dst, vector[:l.Len()])
	l.Halo.Finish(dst[l.Len():])
}

// Dot returns the inner product of two distributed vectors.
func Dot(comm *parallel.Comm, x, y []float64) float64 {
	var local [1]float64
	dense.MulVecAdd(local[:], 1, x, y)
	return comm.Sum(local[0])
}

// Norm returns the Euclidean norm of a distributed vector.
func Norm(comm *parallel.Comm, x []float64) float64 { return math.Sqrt(Dot(comm, x, x)) }
