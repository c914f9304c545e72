// Command selftest exercises the MPI transport for its test. With the argument
// "error" or "panic", the last rank fails while the others wait for it. With "flush" and a path, rank 0
// sends a long message and then stays away from MPI until rank 1 has it, and has made a file at that path.
package main

import (
	"bytes"
	"errors"
	"fmt"
	"log"
	"os"
	"time"

	"camber/parallel"
	"camber/parallel/internal/exercise"
	"camber/parallel/mpi"
)

func main() {
	if err := mpi.Run(run); err != nil {
		log.Fatal(err)
	}
}

func sendAndLeave(c *parallel.Comm, sign string) error {
	if c.Rank() == 1 {
		return os.WriteFile(sign, parallel.Receive[[]byte](c, 0)[:1], 0o644)
	}
	parallel.Send(c, 1, make([]byte, 32<<20))
	c.Flush()
	for {
		if _, err := os.Stat(sign); err == nil {
			return nil
		}
		time.Sleep(10 * time.Millisecond)
	}
}

func run(c *parallel.Comm) error {
	if len(os.Args) > 2 {
		return sendAndLeave(c, os.Args[2])
	}
	if len(os.Args) > 1 && c.Rank() == c.Size()-1 {
		if os.Args[1] == "panic" {
			panic("planned failure")
		}
		return errors.New("planned failure")
	}
	// Every rank sends before it receives, and the long message goes in several pieces.
	next, previous := (c.Rank()+1)%c.Size(), (c.Rank()+c.Size()-1)%c.Size()
	for _, length := range []int{0, 5, 70 << 20} {
		parallel.Send(c, next, bytes.Repeat([]byte{byte(c.Rank())}, length))
		if got := parallel.Receive[[]byte](c, previous); bytes.Count(got, []byte{byte(previous)}) != length || len(got) != length {
			return fmt.Errorf("a message of %d bytes was damaged", length)
		}
	}
	if long := parallel.Broadcast(c, bytes.Repeat([]byte{7}, (70<<20)*max(1-c.Rank(), 0))); bytes.Count(long, []byte{7}) != 70<<20 {
		return errors.New("a long broadcast was damaged")
	}
	if err := exercise.Collectives(c); err != nil {
		return err
	}
	if sum := c.Sum(float64(c.Rank() + 1)); c.Rank() == 0 {
		fmt.Println("sum", sum)
	}
	return nil
}
