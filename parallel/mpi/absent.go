//go:build !mpi

package mpi

import (
	"errors"

	"camber/parallel"
)

// Available reports whether this binary was built with MPI.
const Available = false

// Run refuses, because this binary was built without MPI.
func Run(func(*parallel.Comm) error) error {
	return errors.New("built without MPI: rebuild with -tags mpi")
}
