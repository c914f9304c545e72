// Package parallel provides the communicator and the halo exchange.
//
// Ranks are goroutines (see [Run]) or MPI processes (see package mpi). MPI's ranks use its own
// collectives, which a site tunes for its network. For other transports the collectives are built
// here on ordered messages. Sums may therefore differ by round-off between the two kinds of rank.
package parallel

import (
	"slices"
	"unsafe"

	"camber/parallel/internal/native"
)

// Transport carries messages between ranks. Messages from one rank to another
// arrive in the order sent. A failure ends all ranks, so no method returns one.
type Transport interface {
	Rank() int
	Size() int
	// Send copies data and returns without waiting for the receiver.
	Send(to int, data []byte)
	// Receive waits for the next message from a rank, and returns it in buffer
	// if it fits there.
	Receive(from int, buffer []byte) []byte
}

// Comm is one rank's view of a group of ranks. Every member must make the
// same collective calls in the same order. It is not safe for concurrent use.
type Comm struct {
	transport Transport
	rank      int
	members   []int // the transport's rank of each member
	// native is nil unless the transport has collectives of its own.
	native   native.Collectives
	incoming []float64
	scalar   [2]float64
	sent     *Traffic
}

// Traffic counts what a rank has sent. One of MPI's collectives counts as one message.
type Traffic struct{ Messages, Bytes int64 }

// Sent returns this rank's traffic so far, in all its communicators.
func (c *Comm) Sent() Traffic { return *c.sent }

// NewComm returns the communicator of all the ranks of a transport.
func NewComm(t Transport) *Comm {
	members := make([]int, t.Size())
	for r := range members {
		members[r] = r
	}
	c := &Comm{transport: t, rank: t.Rank(), members: members, sent: new(Traffic)}
	if own, has := t.(native.Transport); has && t.Size() > 1 {
		c.native = own.World()
	}
	return c
}

// Self returns a communicator of one rank.
func Self() *Comm { return NewComm(newExchange(1).endpoint(0)) }

// Rank returns this member's number, from 0.
func (c *Comm) Rank() int { return c.rank }

// Size returns the number of members.
func (c *Comm) Size() int { return len(c.members) }

// Split returns the communicator of the members that give the same color,
// in their present order. It is collective.
func (c *Comm) Split(color int) *Comm {
	colors := make([]float64, c.Size())
	colors[c.rank] = float64(color)
	c.SumAll(colors)
	group := &Comm{transport: c.transport, sent: c.sent}
	for r, other := range colors {
		if r == c.rank {
			group.rank = len(group.members)
		}
		if other == float64(color) {
			group.members = append(group.members, c.members[r])
		}
	}
	switch {
	case group.Size() == c.Size():
		group.native = c.native
	case c.native != nil:
		group.native = c.native.Split(color)
	}
	return group
}

// Flush waits until this rank's sends need no more of its help. MPI moves a large message only within the
// sender's calls, so a rank that turns to long work would otherwise keep the receiver waiting for as long.
func (c *Comm) Flush() {
	if own, has := c.transport.(native.Transport); has {
		own.Flush()
	}
}

func (c *Comm) count(bytes int) {
	c.sent.Messages++
	c.sent.Bytes += int64(bytes)
}

func (c *Comm) send(to int, data []byte) {
	c.count(len(data))
	c.transport.Send(c.members[to], data)
}

func (c *Comm) receive(from int, buffer []byte) []byte {
	return c.transport.Receive(c.members[from], buffer)
}

func (c *Comm) sendFloats(to int, values []float64) { c.send(to, bytesOf(values)) }

// receiveFloats fills values with the next message, which must have that length.
func (c *Comm) receiveFloats(from int, values []float64) {
	if len(c.receive(from, bytesOf(slices.Clip(values)))) != 8*len(values) {
		panic("parallel: the ranks disagree on the length of a message")
	}
}

func bytesOf(values []float64) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), 8*len(values))
}
