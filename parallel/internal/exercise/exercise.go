// Package exercise checks the collectives against their definitions, for the tests of every kind of rank.
package exercise

import (
	"fmt"
	"math"
	"slices"

	"camber/parallel"
)

// Collectives checks them on a communicator, and on groups of its ranks.
func Collectives(c *parallel.Comm) error {
	color := c.Rank() % 3
	group := c.Split(color)
	if size := (c.Size() + 2 - color) / 3; group.Rank() != c.Rank()/3 || group.Size() != size || parallel.Broadcast(group, c.Rank()) != color {
		return fmt.Errorf("rank %d of %d became %d of %d", c.Rank(), c.Size(), group.Rank(), group.Size())
	}
	if err := check(group); err != nil {
		return fmt.Errorf("in a group: %w", err)
	}
	return check(c)
}

func check(c *parallel.Comm) error {
	n, rank := float64(c.Size()), float64(c.Rank())
	sums, later := []float64{1, rank}, []float64{2}
	finish := c.StartSum(later)
	c.SumAll(sums)
	got := append(sums, c.Min(rank+2), c.Max(rank), parallel.Broadcast(c, rank+5), parallel.Scatter(c, func(r int) float64 { return float64(3 * r) }))
	finish()
	want := []float64{n, n * (n - 1) / 2, 2, n - 1, 5, 3 * rank, 2 * n}
	got = slices.Concat(got, later, slices.Concat(parallel.AllGather(c, slices.Repeat([]float64{rank}, c.Rank()))...))
	// Each rank has a value for every later rank, and nothing for the earlier ones.
	outgoing := make([][]float64, c.Size())
	for r := range c.Size() {
		want = append(want, slices.Repeat([]float64{float64(r)}, r)...)
		if r >= c.Rank() {
			outgoing[r] = []float64{100*rank + float64(r)}
		}
	}
	got = append(got, slices.Concat(parallel.Exchange(c, outgoing)...)...)
	for r := range c.Rank() + 1 {
		want = append(want, 100*float64(r)+rank)
	}
	allTrue, allButLast, least := c.All(true), c.All(rank != n-1), c.Min(math.Sqrt(n-1.5-rank))
	switch bits := parallel.Gather(c, c.Sum(math.Exp(rank)/7)); {
	case !slices.Equal(got, want):
		return fmt.Errorf("rank %v of %v: got %v, want %v", rank, n, got, want)
	case !allTrue || allButLast:
		return fmt.Errorf("rank %v of %v: All is wrong", rank, n)
	case !math.IsNaN(least):
		return fmt.Errorf("rank %v of %v: the last rank's NaN was lost", rank, n)
	case len(slices.Compact(bits)) > 1:
		return fmt.Errorf("ranks got different bits: %v", bits)
	}
	return nil
}
