// Command selftest exercises the MPI transport for its test. With the argument
// "error" or "panic", the last rank fails while the others wait for it.
package main

import (
	"bytes"
	"errors"
	"fmt"
	"log"
	"os"

	"camber/parallel"
	"camber/parallel/mpi"
)

func main() {
	if err := mpi.Run(exercise); err != nil {
		log.Fatal(err)
	}
}

func exercise(c *parallel.Comm) error {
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
	if sum := c.Sum(float64(c.Rank() + 1)); c.Rank() == 0 {
		fmt.Println("sum", sum)
	}
	return nil
}
