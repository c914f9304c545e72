package mpi_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"camber/internal/testmpi"
)

func TestTransport(t *testing.T) {
	binary := testmpi.Build(t, "./internal/selftest", true)
	for _, ranks := range []int{1, 2, 5} {
		if output, status := testmpi.Run(t, ranks, binary); status != 0 || !strings.Contains(output, fmt.Sprintln("sum", ranks*(ranks+1)/2)) {
			t.Errorf("%d ranks: status %d\n%s", ranks, status, output)
		}
	}
	for _, failure := range []string{"error", "panic"} {
		if output, status := testmpi.Run(t, 3, binary, failure); status != 1 || !strings.Contains(output, "planned failure") {
			t.Errorf("%s on the last rank: status %d\n%s", failure, status, output)
		}
	}
	// Over TCP, a long message moves only while its sender is within MPI. The settings are Open MPI's, and then MPICH's.
	for name, value := range map[string]string{"OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "tcp,self", "OMPI_MCA_btl_tcp_if_include": "lo", "UCX_TLS": "tcp,self", "UCX_NET_DEVICES": "lo", "MPIR_CVAR_NOLOCAL": "1"} {
		t.Setenv(name, value)
	}
	if output, status := testmpi.Run(t, 2, binary, "flush", filepath.Join(t.TempDir(), "received")); status != 0 {
		t.Errorf("over TCP: status %d\n%s", status, output)
	}
}
