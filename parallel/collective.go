package parallel

import (
	"math/bits"

	"camber/parallel/internal/wire"
)

// Send sends a value of a type that package gob can encode. It may be of any size.
// Under MPI a large one may not arrive until this rank communicates again; see [Comm.Flush].
func Send[T any](c *Comm, to int, value T) { c.send(to, wire.Encode(value)) }

// Receive returns the next value sent by a rank.
func Receive[T any](c *Comm, from int) T { return wire.Decode[T](c.receive(from, nil)) }

// Broadcast returns rank 0's value on every rank.
func Broadcast[T any](c *Comm, value T) T {
	switch {
	case c.Size() == 1:
	case c.rank == 0:
		c.broadcast(wire.Encode(value))
	default:
		return wire.Decode[T](c.broadcast(nil))
	}
	return value
}

func (c *Comm) broadcast(data []byte) []byte {
	if c.native != nil {
		c.count(len(data))
		return c.native.Broadcast(data)
	}
	// The data spreads down a binomial tree. reached is the number of ranks that have it once this rank does.
	reached := 1 << bits.Len(uint(c.rank))
	if c.rank != 0 {
		data = c.receive(c.rank-reached/2, nil)
	}
	for ; c.rank+reached < c.Size(); reached *= 2 {
		c.send(c.rank+reached, data)
	}
	return data
}

// Gather returns every rank's value on rank 0, and nil elsewhere.
func Gather[T any](c *Comm, value T) []T {
	if c.rank != 0 {
		Send(c, 0, value)
		c.Flush()
		return nil
	}
	values := []T{value}
	for r := 1; r < c.Size(); r++ {
		values = append(values, Receive[T](c, r))
	}
	return values
}

// AllGather returns every rank's value on every rank. Together they must be under 2 GB.
func AllGather[T any](c *Comm, value T) (values []T) {
	if c.native == nil {
		return Broadcast(c, Gather(c, value))
	}
	own := wire.Encode(value)
	c.count(len(own))
	for _, data := range c.native.AllGather(own) {
		values = append(values, wire.Decode[T](data))
	}
	return values
}

// Scatter returns share(r) on each rank r. Only rank 0 calls share, and it holds one share at a time.
func Scatter[T any](c *Comm, share func(rank int) T) T {
	if c.rank != 0 {
		return Receive[T](c, 0)
	}
	for r := 1; r < c.Size(); r++ {
		Send(c, r, share(r))
		c.Flush()
	}
	return share(0)
}

// Exchange sends each rank its list, and returns the list from each. Empty lists cost no message.
func Exchange[T any](c *Comm, outgoing [][]T) (incoming [][]T) {
	lengths := make([]float64, c.Size())
	for r, list := range outgoing {
		lengths[r] = float64(len(list))
	}
	c.allToAll(lengths)
	for r, list := range outgoing {
		if r != c.rank && len(list) > 0 {
			Send(c, r, list)
		}
	}
	incoming = make([][]T, c.Size())
	for r, length := range lengths {
		if r != c.rank && length > 0 {
			incoming[r] = Receive[[]T](c, r)
		}
	}
	incoming[c.rank] = outgoing[c.rank]
	c.Flush()
	return incoming
}

// allToAll replaces the value that is for each rank by the one that is from it.
func (c *Comm) allToAll(values []float64) {
	if c.native != nil {
		c.count(8 * len(values))
		c.native.AllToAll(values)
		return
	}
	for r := range values {
		c.sendFloats(r, values[r:][:1])
	}
	for r := range values {
		c.receiveFloats(r, values[r:][:1])
	}
}
