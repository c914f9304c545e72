//go:build mpi

package mpi

/*
// Debian's and Ubuntu's MPI is found unaided. Elsewhere, build with CC=mpicc.
#cgo linux,amd64 CFLAGS: -isystem /usr/include/x86_64-linux-gnu/mpi
#cgo linux,arm64 CFLAGS: -isystem /usr/include/aarch64-linux-gnu/mpi
#cgo LDFLAGS: -lmpi
#include <mpi.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

// A send in flight owns a copy of its data. Finished slots are reused.
typedef struct { MPI_Request request; char *data; size_t capacity; } slot;
static slot *slots;
static int slot_count;

static void begin(int *rank, int *size) {
	int provided;
	// MPICH takes SIGUSR1 for itself, with a handler that calls Go's from the wrong stack, which is fatal.
	struct sigaction own;
	sigaction(SIGUSR1, NULL, &own);
	MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
	sigaction(SIGUSR1, &own, NULL);
	MPI_Comm_rank(MPI_COMM_WORLD, rank);
	MPI_Comm_size(MPI_COMM_WORLD, size);
}

static void abort_all(void) { MPI_Abort(MPI_COMM_WORLD, 1); }

static void *grow(void *data, size_t size) {
	data = realloc(data, size);
	if (!data) abort_all();
	return data;
}

static slot *free_slot(void) {
	for (int i = 0; i < slot_count; i++) {
		int done;
		MPI_Test(&slots[i].request, &done, MPI_STATUS_IGNORE);
		if (done) return &slots[i];
	}
	slots = grow(slots, ++slot_count * sizeof(slot));
	slots[slot_count - 1] = (slot){MPI_REQUEST_NULL, NULL, 0};
	return &slots[slot_count - 1];
}

static void send_bytes(char *data, int length, int to, int more) {
	slot *s = free_slot();
	if (s->capacity < (size_t)length) {
		s->data = grow(s->data, length);
		s->capacity = length;
	}
	if (length) memcpy(s->data, data, length);
	MPI_Isend(s->data, length, MPI_BYTE, to, more, MPI_COMM_WORLD, &s->request);
}

// The next piece from a rank: its length, whether more follow, and whether it
// fitted and was received.
typedef struct { int length, more, received; } piece;

static piece receive_bytes(char *data, size_t capacity, int from) {
	MPI_Status status;
	piece p;
	MPI_Probe(from, MPI_ANY_TAG, MPI_COMM_WORLD, &status);
	MPI_Get_count(&status, MPI_BYTE, &p.length);
	p.more = status.MPI_TAG;
	p.received = (size_t)p.length <= capacity;
	if (p.received) MPI_Recv(data, p.length, MPI_BYTE, from, p.more, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
	return p;
}

// Room for a halo's message is kept, and that for a mesh's is not.
enum { most_kept = 1 << 20 };

static void flush(void) {
	for (int i = 0; i < slot_count; i++) {
		MPI_Wait(&slots[i].request, MPI_STATUS_IGNORE);
		if (slots[i].capacity > most_kept) {
			free(slots[i].data);
			slots[i] = (slot){MPI_REQUEST_NULL, NULL, 0};
		}
	}
}

static void finish(void) {
	flush();
	MPI_Finalize();
}

#cgo noescape send_bytes
#cgo nocallback send_bytes
#cgo noescape receive_bytes
#cgo nocallback receive_bytes
#cgo nocallback flush
*/
import "C"

import (
	"cmp"
	"fmt"
	"os"
	"runtime"
	"slices"
	"unsafe"

	"camber/parallel"
)

// Available reports whether this binary was built with MPI.
const Available = true

// maxPiece keeps each message within MPI's 32-bit counts.
const maxPiece = 1 << 26

// Run runs body as one rank of the launcher's job, on one locked OS thread.
// An error or a panic is printed, and ends all ranks with exit status 1. It returns an error,
// and runs nothing, if the launcher is that of another MPI. A process may call it once.
func Run(body func(*parallel.Comm) error) error {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	var rank, size C.int
	C.begin(&rank, &size)
	if err := checkLauncher(int(rank), int(size)); err != nil {
		C.finish()
		return err
	}
	if err := parallel.Guard(parallel.NewComm(world{int(rank), int(size)}), body); err != nil {
		fmt.Fprintln(os.Stderr, err)
		C.abort_all()
		return err
	}
	C.finish()
	return nil
}

// checkLauncher compares the communicator with what the launcher says that it started. An MPI that does
// not understand the launcher makes each process a world of its own.
func checkLauncher(rank, size int) error {
	job, launched := launchedJob()
	if !launched || job.rank == rank && (job.size == 0 || job.size == size) {
		return nil
	}
	return fmt.Errorf("the launcher started %s processes, but this binary's MPI joined only %d of them, so the two are of different MPIs",
		cmp.Or(os.Getenv(job.sizeName), "several"), size)
}

type world struct{ rank, size int }

func (w world) Rank() int { return w.rank }
func (w world) Size() int { return w.size }
func (world) Flush()      { C.flush() }

func (world) Send(to int, data []byte) {
	for ; len(data) > maxPiece; data = data[maxPiece:] {
		C.send_bytes(start(data), maxPiece, C.int(to), 1)
	}
	C.send_bytes(start(data), C.int(len(data)), C.int(to), 0)
}

func (world) Receive(from int, buffer []byte) []byte {
	buffer = buffer[:0]
	for {
		room := buffer[len(buffer):cap(buffer)]
		piece := C.receive_bytes(start(room), C.size_t(len(room)), C.int(from))
		if piece.received == 0 {
			buffer = slices.Grow(buffer, int(piece.length))
			continue
		}
		buffer = buffer[:len(buffer)+int(piece.length)]
		if piece.more == 0 {
			return buffer
		}
	}
}

// start gives C a typed pointer. With an untyped one, cgo would refuse data
// that lies inside a struct that holds pointers.
func start(data []byte) *C.char { return (*C.char)(unsafe.Pointer(unsafe.SliceData(data))) }
