// Package testmpi lets tests build programs and start them under mpirun.
package testmpi

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

// Build compiles a main package, with or without the MPI binding. Where MPI is
// not installed it skips the test, or fails it if CI is set.
func Build(t *testing.T, pkg string, withMPI bool) (binary string) {
	t.Helper()
	for _, tool := range []string{"mpirun", "mpicc"} {
		if _, err := exec.LookPath(tool); err != nil && os.Getenv("CI") != "" {
			t.Fatalf("CI needs MPI: %v", err)
		} else if err != nil {
			t.Skipf("MPI is not installed: %v", err)
		}
	}
	binary = filepath.Join(t.TempDir(), "program")
	build := exec.Command("go", "build", "-o", binary, pkg)
	if withMPI {
		build = exec.Command("go", "build", "-tags", "mpi", "-o", binary, pkg)
		build.Env = append(os.Environ(), "CC=mpicc")
	}
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("building %s: %v\n%s", pkg, err, output)
	}
	return binary
}

// Run starts a command on some ranks, and returns its output and exit status. A hang fails the test.
func Run(t *testing.T, ranks int, command ...string) (output string, status int) {
	t.Helper()
	deadline, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	run := exec.CommandContext(deadline, "mpirun", append([]string{"-np", fmt.Sprint(ranks)}, command...)...)
	run.Env = append(os.Environ(), "OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1", "OMPI_MCA_rmaps_base_oversubscribe=1")
	run.WaitDelay = time.Second
	printed, _ := run.CombinedOutput()
	if deadline.Err() != nil {
		t.Fatalf("%v hung:\n%s", command, printed)
	}
	return string(printed), run.ProcessState.ExitCode()
}
