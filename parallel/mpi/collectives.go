//go:build mpi

package mpi

/*
#include <mpi.h>

// The handles and operations of some MPIs are macros that cgo cannot name.
static MPI_Comm world_handle(void) { return MPI_COMM_WORLD; }

static void sum_all(double *values, int count, MPI_Comm comm) { MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_SUM, comm); }
static void min_all(double *values, int count, MPI_Comm comm) { MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_MIN, comm); }
static void all_to_all(double *values, MPI_Comm comm) { MPI_Alltoall(MPI_IN_PLACE, 1, MPI_DOUBLE, values, 1, MPI_DOUBLE, comm); }
static void broadcast(char *data, int length, MPI_Comm comm) { MPI_Bcast(data, length, MPI_BYTE, 0, comm); }

static MPI_Request start_sum(double *values, int count, MPI_Comm comm) {
	MPI_Request request;
	MPI_Iallreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_SUM, comm, &request);
	return request;
}

static void await(MPI_Request request) { MPI_Wait(&request, MPI_STATUS_IGNORE); }

static void gather_lengths(int own, int *lengths, MPI_Comm comm) { MPI_Allgather(&own, 1, MPI_INT, lengths, 1, MPI_INT, comm); }

static void gather_bytes(char *own, int length, char *all, int *lengths, int *starts, MPI_Comm comm) {
	MPI_Allgatherv(own, length, MPI_BYTE, all, lengths, starts, MPI_BYTE, comm);
}

static MPI_Comm split(MPI_Comm comm, int color) {
	MPI_Comm part;
	MPI_Comm_split(comm, color, 0, &part);
	return part;
}

static int rank_in(MPI_Comm comm) { int rank; MPI_Comm_rank(comm, &rank); return rank; }
static int size_of(MPI_Comm comm) { int size; MPI_Comm_size(comm, &size); return size; }

#cgo noescape sum_all
#cgo nocallback sum_all
#cgo noescape min_all
#cgo nocallback min_all
*/
import "C"

import (
	"encoding/binary"
	"math"
	"runtime"
	"slices"
	"unsafe"

	"camber/parallel/internal/native"
)

// group is a native.Collectives.
type group struct{ comm C.MPI_Comm }

func (world) World() native.Collectives { return group{C.world_handle()} }

func doubles(values []float64) *C.double {
	return (*C.double)(unsafe.Pointer(unsafe.SliceData(values)))
}

func (g group) Sum(values []float64) {
	for piece := range slices.Chunk(values, maxPiece) {
		C.sum_all(doubles(piece), C.int(len(piece)), g.comm)
	}
}

func (g group) Min(values []float64)      { C.min_all(doubles(values), C.int(len(values)), g.comm) }
func (g group) AllToAll(values []float64) { C.all_to_all(doubles(values), g.comm) }

func (g group) StartSum(values []float64) (finish func()) {
	var held runtime.Pinner
	var requests []C.MPI_Request
	for piece := range slices.Chunk(values, maxPiece) {
		held.Pin(&piece[0])
		requests = append(requests, C.start_sum(doubles(piece), C.int(len(piece)), g.comm))
	}
	return func() {
		for _, request := range requests {
			C.await(request)
		}
		held.Unpin()
	}
}

func (g group) Broadcast(data []byte) []byte {
	length := binary.LittleEndian.AppendUint64(nil, uint64(len(data)))
	C.broadcast(start(length), C.int(len(length)), g.comm)
	if C.rank_in(g.comm) != 0 {
		data = make([]byte, binary.LittleEndian.Uint64(length))
	}
	for piece := range slices.Chunk(data, maxPiece) {
		C.broadcast(start(piece), C.int(len(piece)), g.comm)
	}
	return data
}

func (g group) AllGather(data []byte) (parts [][]byte) {
	lengths := make([]C.int, C.size_of(g.comm))
	C.gather_lengths(C.int(min(len(data), math.MaxInt32)), &lengths[0], g.comm)
	starts, total := make([]C.int, len(lengths)), 0
	for r, length := range lengths {
		starts[r], total = C.int(total), total+int(length)
	}
	if total >= math.MaxInt32 {
		panic("mpi: AllGather was given 2 GB or more")
	}
	all := make([]byte, total)
	C.gather_bytes(start(data), C.int(len(data)), start(all), &lengths[0], &starts[0], g.comm)
	for r, length := range lengths {
		parts = append(parts, all[starts[r]:][:length])
	}
	return parts
}

// Split numbers the ranks in their present order. MPI has room for a few thousand groups only, and none is freed.
func (g group) Split(color int) native.Collectives { return group{C.split(g.comm, C.int(color))} }
