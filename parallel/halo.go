package parallel

import "slices"

// Neighbor lists the items that this rank shares with another. Items are
// numbered locally, the owned ones first and then the ghosts.
type Neighbor struct {
	Rank int
	// Send lists the owned items that the neighbour holds as ghosts, in its order.
	Send []int32
	// The neighbour owns the ghosts from First up to, but not including, Last.
	First, Last int32
}

// Halo moves values between items' owners and their ghosts. It allocates
// nothing after its first use.
type Halo struct {
	comm      *Comm
	neighbors []Neighbor
	offsets   []int
	owned     int // values before the first ghost
	buffer    []float64
}

// NewHalo plans the exchange for items of varying size: item i has the values
// from offsets[i] up to offsets[i+1], and the first owned items are this rank's.
func NewHalo(c *Comm, neighbors []Neighbor, offsets []int, owned int) *Halo {
	return &Halo{comm: c, neighbors: neighbors, offsets: offsets, owned: offsets[owned]}
}

// Start sends the owned values that others need. No other communication may
// come before the matching Finish.
func (h *Halo) Start(owned []float64) {
	for _, n := range h.neighbors {
		h.buffer = slices.Grow(h.buffer[:0], h.lengthFor(n))
		for _, item := range n.Send {
			h.buffer = append(h.buffer, owned[h.offsets[item]:h.offsets[item+1]]...)
		}
		h.comm.sendFloats(n.Rank, h.buffer)
	}
}

// Finish receives the ghosts' values.
func (h *Halo) Finish(ghosts []float64) {
	for _, n := range h.neighbors {
		h.comm.receiveFloats(n.Rank, h.ghostsOf(n, ghosts))
	}
	h.comm.Flush()
}

// Fill sets the ghosts to their owners' values.
func (h *Halo) Fill(ghosts, owned []float64) {
	h.Start(owned)
	h.Finish(ghosts)
}

// Accumulate adds each ghost's values to the values on its owner. It is the transpose of Fill.
func (h *Halo) Accumulate(owned, ghosts []float64) {
	h.StartAccumulate(ghosts)
	h.FinishAccumulate(owned)
}

// StartAccumulate sends the ghosts' values to their owners. No other communication may come before the matching FinishAccumulate.
func (h *Halo) StartAccumulate(ghosts []float64) {
	for _, n := range h.neighbors {
		h.comm.sendFloats(n.Rank, h.ghostsOf(n, ghosts))
	}
}

// FinishAccumulate adds what the neighbours have sent.
func (h *Halo) FinishAccumulate(owned []float64) {
	for _, n := range h.neighbors {
		length := h.lengthFor(n)
		if cap(h.buffer) < length {
			h.buffer = make([]float64, length)
		}
		incoming := h.buffer[:length]
		h.comm.receiveFloats(n.Rank, incoming)
		for _, item := range n.Send {
			values := owned[h.offsets[item]:h.offsets[item+1]]
			for i := range values {
				values[i] += incoming[i]
			}
			incoming = incoming[len(values):]
		}
	}
	h.comm.Flush()
}

// lengthFor returns the number of owned values that a neighbour holds as ghosts.
func (h *Halo) lengthFor(n Neighbor) (length int) {
	for _, item := range n.Send {
		length += h.offsets[item+1] - h.offsets[item]
	}
	return length
}

func (h *Halo) ghostsOf(n Neighbor, ghosts []float64) []float64 {
	return ghosts[h.offsets[n.First]-h.owned : h.offsets[n.Last]-h.owned]
}
