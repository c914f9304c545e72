package parallel

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// Run runs body on the given number of goroutine ranks and waits for them.
// The first error or panic ends every rank at its next receive, and is returned.
func Run(ranks int, body func(*Comm) error) error {
	return run(ranks, func(own Transport) Transport { return own }, body)
}

// run calls wrap on each rank's goroutine.
func run(ranks int, wrap func(Transport) Transport, body func(*Comm) error) error {
	x := newExchange(ranks)
	liveRanks.Add(int64(ranks))
	defer liveRanks.Add(-int64(ranks))
	var running sync.WaitGroup
	for rank := range ranks {
		running.Go(func() {
			if err := Guard(NewComm(wrap(x.endpoint(rank))), body); err != nil {
				x.fail(err)
			}
		})
	}
	running.Wait()
	return x.failure
}

// Guard calls body and turns a panic into an error that names the rank.
func Guard(c *Comm, body func(*Comm) error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error on rank %d: %v\n%s", c.Rank(), cause, debug.Stack())
		}
	}()
	return body(c)
}

// liveRanks counts the goroutine ranks of all this process's runs. Waking a parked thread takes far longer than
// a reduction, so while each has a thread to itself, a rank polls up to mostSpins times before it parks.
var liveRanks atomic.Int64

const mostSpins = 200_000

// exchange connects the goroutine ranks of one process.
type exchange struct {
	boxes   [][]mailbox     // by receiver, then sender
	wake    []chan struct{} // by receiver
	threads int             // that Go may run at once
	failed  chan struct{}
	once    sync.Once
	failure error
}

func newExchange(ranks int) *exchange {
	x := &exchange{failed: make(chan struct{}), threads: runtime.GOMAXPROCS(0)}
	for range ranks {
		x.boxes = append(x.boxes, make([]mailbox, ranks))
		x.wake = append(x.wake, make(chan struct{}, 1))
	}
	return x
}

func (x *exchange) fail(err error) {
	x.once.Do(func() {
		x.failure = err
		close(x.failed)
	})
}

func (x *exchange) endpoint(rank int) Transport { return endpoint{x, rank} }

// mailbox queues one sender's messages to one receiver, and reuses their buffers.
type mailbox struct {
	sync.Mutex
	waiting atomic.Int32
	queue   [][]byte
	spare   [][]byte
}

type endpoint struct {
	*exchange
	rank int
}

func (e endpoint) Rank() int { return e.rank }
func (e endpoint) Size() int { return len(e.boxes) }

func (e endpoint) Send(to int, data []byte) {
	box := &e.boxes[to][e.rank]
	box.Lock()
	var buffer []byte
	if last := len(box.spare) - 1; last >= 0 {
		buffer, box.spare = box.spare[last], box.spare[:last]
	}
	box.queue = append(box.queue, append(buffer[:0], data...))
	box.Unlock()
	box.waiting.Add(1)
	select {
	case e.wake[to] <- struct{}{}:
	default:
	}
}

func (e endpoint) Receive(from int, buffer []byte) []byte {
	box := &e.boxes[e.rank][from]
	for spin := 0; box.waiting.Load() == 0; spin++ {
		if spin < mostSpins && liveRanks.Load() <= int64(e.threads) {
			continue
		}
		select {
		case <-e.wake[e.rank]:
		case <-e.failed:
			runtime.Goexit()
		}
	}
	box.waiting.Add(-1)
	box.Lock()
	defer box.Unlock()
	message := box.queue[0]
	box.queue = box.queue[:copy(box.queue, box.queue[1:])]
	if buffer == nil { // a value's message, which is too rare and too large to keep room for
		return message
	}
	box.spare = append(box.spare, message)
	return append(buffer[:0], message...)
}
