package parallel

import (
	"encoding/binary"
	"runtime"
	"time"

	"golang.org/x/sys/unix"
)

// Network is the one between the ranks of a simulated cluster.
type Network struct {
	Latency time.Duration
	// Bandwidth is each rank's, in bytes a second.
	Bandwidth float64
}

// Simulate is like [Run], but each rank's [Comm.Now] is a virtual clock: the time that a cluster would show, with a core for every rank.
//
// A clock advances by the processor time of its rank's goroutine. A message sets the receiver's clock to the later of its own
// and the message's arrival. The last clock is thus the critical path of the real code. It leaves out waiting for a disk,
// the collector's background work, and any competition for memory between more ranks than this machine runs at once.
func Simulate(ranks int, network Network, body func(*Comm) error) error {
	started, readCost := time.Now(), costOfReading()
	return run(ranks, func(own Transport) Transport {
		runtime.LockOSThread() // which ends with the goroutine
		return &clocked{Transport: own, network: network, started: started, readCost: readCost, read: threadTime()}
	}, body)
}

// Now returns the time on this rank's clock, which is the wall's except under [Simulate].
func (c *Comm) Now() time.Time {
	own, isVirtual := c.transport.(*clocked)
	if !isVirtual {
		return time.Now()
	}
	own.catchUp()
	return own.started.Add(own.elapsed)
}

// clocked is a transport that follows each message with its time of arrival.
type clocked struct {
	Transport
	network Network
	started time.Time
	// elapsed is the clock as of the thread's time read. This rank's link is sending until busyUntil.
	elapsed, read, busyUntil time.Duration
	// readCost is the time of a reading itself, which a cluster would not spend.
	readCost time.Duration
	stamp    [8]byte
}

func threadTime() time.Duration {
	var t unix.Timespec
	if err := unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &t); err != nil {
		panic("parallel: no processor time for a thread: " + err.Error())
	}
	return time.Duration(t.Nano())
}

// costOfReading returns the least time between two readings of a thread's clock.
func costOfReading() time.Duration {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	least := time.Hour
	for range 100 {
		first := threadTime()
		least = min(least, threadTime()-first)
	}
	return least
}

func (c *clocked) catchUp() {
	now := threadTime()
	c.elapsed, c.read = c.elapsed+max(now-c.read-c.readCost, 0), now
}

// Send and Receive stop the clock, since their time here is that of waking and parking threads.
func (c *clocked) Send(to int, data []byte) {
	c.catchUp()
	c.busyUntil = max(c.busyUntil, c.elapsed) + time.Duration(float64(len(data))/c.network.Bandwidth*float64(time.Second))
	c.Transport.Send(to, data)
	c.Transport.Send(to, binary.LittleEndian.AppendUint64(c.stamp[:0], uint64(c.busyUntil+c.network.Latency)))
	c.read = threadTime()
}

func (c *clocked) Receive(from int, buffer []byte) []byte {
	c.catchUp()
	data := c.Transport.Receive(from, buffer)
	arrival := time.Duration(binary.LittleEndian.Uint64(c.Transport.Receive(from, c.stamp[:0])))
	// The receiver's link, too, takes one message at a time.
	c.elapsed = max(c.elapsed+time.Duration(float64(len(data))/c.network.Bandwidth*float64(time.Second)), arrival)
	c.read = threadTime()
	return data
}
