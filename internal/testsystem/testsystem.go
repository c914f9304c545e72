// Package testsystem gives the solvers' tests a distributed linear system, and
// a way to run on several rank counts.
package testsystem

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"camber/linalg"
	"camber/mesh"
	"camber/mesh/element"
	"camber/mesh/generate"
	"camber/parallel"
	"camber/partition"
)

// OnRanks runs a test on 1, 2, 3 and 5 ranks.
func OnRanks(t *testing.T, body func(*testing.T, *parallel.Comm) error) {
	for _, ranks := range []int{1, 2, 3, 5} {
		t.Run(fmt.Sprint(ranks, " ranks"), func(t *testing.T) {
			if err := parallel.Run(ranks, func(comm *parallel.Comm) error { return body(t, comm) }); err != nil {
				t.Fatal(err)
			}
		})
	}
}

// Matrix returns a nonsymmetric matrix on an n by n grid, with blocks of sizes
// 3 to 5. It is the same on any number of ranks, and close to singular when
// the excess of its diagonal is small.
func Matrix(comm *parallel.Comm, n int, excess float64) (*linalg.Matrix, error) {
	block, err := partition.Distribute(comm, generate.Box(element.Quadrilateral, 1, [3]int{n, n}, func(x mesh.Point) mesh.Point { return x }))
	if err != nil {
		return nil, err
	}
	links, err := block.Mesh.Links()
	if err != nil {
		return nil, err
	}
	var sizes []int
	for _, global := range block.Elements {
		sizes = append(sizes, 3+int(global)%3)
	}
	pattern := make([][]int32, block.Owned)
	for row := range pattern {
		pattern[row] = []int32{int32(row)}
		for _, link := range links[row] {
			if link.Element >= 0 {
				pattern[row] = append(pattern[row], link.Element)
			}
		}
	}
	a := linalg.NewMatrix(linalg.NewLayout(comm, block.Neighbors, block.Elements, sizes, block.Owned), pattern)
	for row, columns := range pattern {
		height := sizes[row]
		for _, column := range columns {
			rng := rand.New(rand.NewPCG(uint64(block.Elements[row]), uint64(block.Elements[column])))
			values := a.Block(row, int(column))
			for i := range values {
				weight := rng.Float64()
				values[i] -= weight
				a.Block(row, row)[i%height*(height+1)] += weight
			}
		}
	}
	a.Shift(excess)
	return a, nil
}

// Vector returns a seeded random vector that is the same on any number of ranks.
func Vector(layout *linalg.Layout, seed uint64) []float64 {
	vector := make([]float64, 0, layout.Len())
	for block, global := range layout.Global[:layout.Owned] {
		rng := rand.New(rand.NewPCG(seed, uint64(global)))
		for range layout.Size(block) {
			vector = append(vector, rng.NormFloat64())
		}
	}
	return vector
}

// TransposeError returns the relative mismatch of y' (A x) and (A' y)' x for random vectors.
func TransposeError(layout *linalg.Layout, a linalg.Transposable) float64 {
	x, y := Vector(layout, 1), Vector(layout, 2)
	ax, aty := make([]float64, len(x)), make([]float64, len(x))
	a.Apply(ax, x)
	linalg.Transpose(a).Apply(aty, y)
	miss := linalg.Dot(layout.Comm, y, ax) - linalg.Dot(layout.Comm, aty, x)
	return max(miss, -miss) / (linalg.Norm(layout.Comm, ax) * linalg.Norm(layout.Comm, y))
}

// Residual returns |b - A x| / |b|.
func Residual(comm *parallel.Comm, a linalg.Operator, x, b []float64) float64 {
	r := make([]float64, len(b))
	a.Apply(r, x)
	for i := range r {
		r[i] -= b[i]
	}
	return linalg.Norm(comm, r) / linalg.Norm(comm, b)
}
