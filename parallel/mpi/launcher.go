// Package mpi runs ranks as processes of the system's MPI.
//
// The binding is compiled only with the build tag "mpi". Without it, [Run]
// refuses, so that a launcher never starts many copies of a serial run.
package mpi

import (
	"os"
	"strconv"
)

// Launched reports whether an MPI launcher or srun started this process, and
// the rank that it was given.
func Launched() (rank int, launched bool) {
	for _, name := range []string{"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "MV2_COMM_WORLD_RANK"} {
		if rank, err := strconv.Atoi(os.Getenv(name)); err == nil {
			return rank, true
		}
	}
	// A batch script has a task number too; only a step of several tasks counts.
	if tasks, _ := strconv.Atoi(os.Getenv("SLURM_STEP_NUM_TASKS")); tasks > 1 {
		rank, _ = strconv.Atoi(os.Getenv("SLURM_PROCID"))
		return rank, true
	}
	return 0, false
}
