package mpi_test

import (
	"fmt"
	"strings"
	"testing"

	"camber/internal/testmpi"
)

func TestTransport(t *testing.T) {
	binary := testmpi.Build(t, "./internal/selftest", true)
	for _, ranks := range []int{1, 2, 3} {
		if output, status := testmpi.Run(t, ranks, binary); status != 0 || !strings.Contains(output, fmt.Sprintln("sum", ranks*(ranks+1)/2)) {
			t.Errorf("%d ranks: status %d\n%s", ranks, status, output)
		}
	}
	for _, failure := range []string{"error", "panic"} {
		if output, status := testmpi.Run(t, 3, binary, failure); status != 1 || !strings.Contains(output, "planned failure") {
			t.Errorf("%s on the last rank: status %d\n%s", failure, status, output)
		}
	}
}
