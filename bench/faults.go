package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"camber/internal/checkpoint"
)

func (s *runner) smallOptimization() []string {
	return []string{"optimize", s.example("naca0012-drag"), "--set", elements(1000)}
}

// faults does harm to its own jobs under mpirun, each on a small file system of its own. It needs root, to mount that.
func faults(s *runner) error {
	t := s.table("Faults in an optimization on 3 ranks", "Fault | Seconds to the job's end | Exit status | Checkpoint whole")
	signal := func(which int, sent syscall.Signal) func(string, []int) error {
		return func(_ string, ranks []int) error { return syscall.Kill(ranks[which], sent) }
	}
	for _, fault := range []struct {
		name  string
		cause func(folder string, ranks []int) error
	}{
		{"Rank 0 is killed", signal(0, syscall.SIGKILL)},
		{"Rank 2 is killed", signal(2, syscall.SIGKILL)},
		{"Rank 1 crashes", signal(1, syscall.SIGSEGV)},
		{"Rank 1 gets SIGTERM", signal(1, syscall.SIGTERM)},
		{"The disk fills", func(folder string, _ []int) error {
			os.WriteFile(filepath.Join(folder, "filler"), make([]byte, 16<<20), 0o644)
			return nil
		}},
		{"The folder turns read-only", func(folder string, _ []int) error {
			return exec.Command("mount", "-o", "remount,ro", folder).Run()
		}},
	} {
		if err := s.inflict(t, fault.name, fault.cause); err != nil {
			return fmt.Errorf("%s: %w", fault.name, err)
		}
	}
	return nil
}

func (s *runner) inflict(t *table, name string, cause func(folder string, ranks []int) error) error {
	folder, err := s.fresh("disk")
	if err := errors.Join(err, exec.Command("mount", "-t", "tmpfs", "-o", "size=16m", "camber", folder).Run()); err != nil {
		return err
	}
	defer exec.Command("umount", folder).Run()
	job := mpirun(3, slices.Concat([]string{s.camber}, s.smallOptimization(), []string{"--out", folder})...)
	if err := job.Start(); err != nil {
		return err
	}
	defer time.AfterFunc(time.Minute, func() { job.Process.Kill() }).Stop()
	time.Sleep(4 * time.Second)
	children, _ := exec.Command("pgrep", "-P", fmt.Sprint(job.Process.Pid)).Output()
	var ranks []int
	for _, word := range strings.Fields(string(children)) {
		id, _ := strconv.Atoi(word)
		ranks = append(ranks, id)
	}
	if len(ranks) != 3 {
		return errors.Join(errors.New("the job's ranks were not found"), job.Process.Kill())
	}
	for attempt := 0; cause(folder, ranks) != nil && attempt < 100; attempt++ { // a file may be open
		time.Sleep(3 * time.Millisecond)
	}
	started := time.Now()
	job.Wait()
	c, damaged, err := checkpoint.Read(folder)
	t.rowf("%s | %.1f | %d | %t", name, time.Since(started).Seconds(), job.ProcessState.ExitCode(), c != nil && damaged == nil && err == nil)
	return nil
}
