package mpi

import (
	"strings"
	"testing"
)

func TestWhatEachLauncherSays(t *testing.T) {
	for variables, want := range map[string]struct {
		rank            int
		launched, alone bool
	}{
		"":                                      {0, false, true},
		"SLURM_PROCID=0 SLURM_NTASKS=8":         {0, false, true}, // a batch script
		"SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=1": {0, false, true},
		"SLURM_PROCID=3 SLURM_STEP_NUM_TASKS=8": {3, true, false},
		"PMIX_RANK=0 SLURM_STEP_NUM_TASKS=1":    {0, true, true},
		"PMI_RANK=0 PMI_SIZE=1":                 {0, true, true},
		"PMIX_RANK=0":                           {0, true, false},
		"OMPI_COMM_WORLD_RANK=5 OMPI_COMM_WORLD_SIZE=8 PMIX_RANK=5 SLURM_STEP_NUM_TASKS=1": {5, true, false},
	} {
		t.Run(variables, func(t *testing.T) {
			for _, names := range launchers {
				t.Setenv(names[0], "")
				t.Setenv(names[1], "")
			}
			for _, variable := range strings.Fields(variables) {
				name, value, _ := strings.Cut(variable, "=")
				t.Setenv(name, value)
			}
			if rank, launched := Launched(); rank != want.rank || launched != want.launched || Alone() != want.alone {
				t.Errorf("the rank is %d, launched %t and alone %t", rank, launched, Alone())
			}
		})
	}
}
