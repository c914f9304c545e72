// Package native says what a transport may offer beyond messages. Package mpi offers it all, and package parallel then uses it.
package native

// Transport is one with collectives of its own, whose sends progress only within its calls.
type Transport interface {
	// World returns the collectives of all ranks.
	World() Collectives
	// Flush waits until this rank's sends no longer need it.
	Flush()
}

// Collectives are those of one group of ranks.
type Collectives interface {
	// Sum and Min work in place. Min is not given NaN.
	Sum(values []float64)
	Min(values []float64)
	// StartSum is a Sum that may go on beside other work, until finish is called.
	StartSum(values []float64) (finish func())
	// Broadcast returns the first rank's data, and AllGather every rank's.
	Broadcast(data []byte) []byte
	AllGather(data []byte) [][]byte
	// AllToAll replaces the value that is for each rank by the one that is from it.
	AllToAll(values []float64)
	Split(color int) Collectives
}
