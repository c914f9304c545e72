// Package mpi runs ranks as processes of the system's MPI.
//
// The binding is compiled only with the build tag "mpi". Without it, [Run]
// refuses, so that a launcher never starts many copies of a serial run.
package mpi

import (
	"os"
	"strconv"
)

// job is what a launcher says of this process. The size is 0 if it gives none; sizeName is the variable that would.
type job struct {
	rank, size int
	sizeName   string
}

// launchers lists the variables that give a process its rank and their number. Those of an MPI come
// before Slurm's, since mpirun within a Slurm job starts its own helpers by srun.
var launchers = [][2]string{
	{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
	{"PMI_RANK", "PMI_SIZE"},
	{"MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE"},
	{"PMIX_RANK", "SLURM_STEP_NUM_TASKS"},
}

func launchedJob() (j job, launched bool) {
	for _, names := range launchers {
		if rank, err := strconv.Atoi(os.Getenv(names[0])); err == nil {
			size, _ := strconv.Atoi(os.Getenv(names[1]))
			return job{rank, size, names[1]}, true
		}
	}
	// A batch script has a task number too; only a step of several tasks counts.
	j.sizeName = "SLURM_STEP_NUM_TASKS"
	j.size, _ = strconv.Atoi(os.Getenv(j.sizeName))
	if j.size <= 1 {
		return job{}, false
	}
	j.rank, _ = strconv.Atoi(os.Getenv("SLURM_PROCID"))
	return j, true
}

// Launched reports whether an MPI launcher or srun started this process, and
// the rank that it was given.
func Launched() (rank int, launched bool) {
	j, launched := launchedJob()
	return j.rank, launched
}

// Alone reports whether this process is known to have no peers: no launcher started it, or one started only it.
func Alone() bool {
	j, launched := launchedJob()
	return !launched || j.size == 1
}
