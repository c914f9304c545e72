package parallel

import (
	"math"
	"math/bits"
	"slices"
)

// SumAll replaces values by their sums over the ranks. Every rank gets the same bits.
func (c *Comm) SumAll(values []float64) {
	if c.native == nil {
		c.reduce(values, func(a, b float64) float64 { return a + b })
		return
	}
	c.count(8 * len(values))
	c.native.Sum(values)
}

// StartSum is a SumAll that MPI may carry on beside other work. The values must be left alone until finish
// has been called. Finishing is collective too, so all ranks must finish their sums in the same order.
func (c *Comm) StartSum(values []float64) (finish func()) {
	if c.native == nil {
		return func() { c.SumAll(values) }
	}
	c.count(8 * len(values))
	return c.native.StartSum(values)
}

// Sum returns the sum of value over the ranks.
func (c *Comm) Sum(value float64) float64 {
	c.scalar[0] = value
	c.SumAll(c.scalar[:1])
	return c.scalar[0]
}

// Min returns the least value over the ranks, or NaN if any is NaN.
func (c *Comm) Min(value float64) float64 {
	// MPI does not say what its minimum makes of NaN, so that travels as a flag.
	c.scalar = [2]float64{value, 0}
	if math.IsNaN(value) {
		c.scalar = [2]float64{0, -1}
	}
	if c.native == nil {
		c.reduce(c.scalar[:], math.Min)
	} else {
		c.count(8 * len(c.scalar))
		c.native.Min(c.scalar[:])
	}
	if c.scalar[1] < 0 {
		return math.NaN()
	}
	return c.scalar[0]
}

// Max returns the greatest value over the ranks, or NaN if any is NaN.
func (c *Comm) Max(value float64) float64 { return -c.Min(-value) }

// All reports whether the condition holds on every rank.
func (c *Comm) All(condition bool) bool {
	if condition {
		return c.Sum(0) == 0
	}
	c.Sum(1)
	return false
}

// reduce combines by recursive doubling. Ranks beyond the largest power of
// two hand their values to a partner first and get the result back last.
func (c *Comm) reduce(values []float64, combine func(a, b float64) float64) {
	if c.Size() == 1 {
		return
	}
	core := 1 << (bits.Len(uint(c.Size())) - 1)
	if c.rank >= core {
		c.sendFloats(c.rank-core, values)
		c.receiveFloats(c.rank-core, values)
		return
	}
	c.incoming = slices.Grow(c.incoming[:0], len(values))[:len(values)]
	absorb := func(from int) {
		c.receiveFloats(from, c.incoming)
		for i, v := range c.incoming {
			values[i] = combine(values[i], v)
		}
	}
	extra := c.rank + core
	if extra < c.Size() {
		absorb(extra)
	}
	for distance := 1; distance < core; distance *= 2 {
		c.sendFloats(c.rank^distance, values)
		absorb(c.rank ^ distance)
	}
	if extra < c.Size() {
		c.sendFloats(extra, values)
	}
}
