package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"camber/internal/result"
)

const count = 1e-4 // of drag

// launch says how to start camber.
type launch struct {
	ranks int
	mpi   bool
	// limit, if not zero, is when the run is ended.
	limit time.Duration
	// options are for mpirun, which starts in a network namespace if one is named.
	options   []string
	namespace string
	// resumes, if not empty, is a folder whose checkpoint the run goes on from.
	resumes string
}

func (s *runner) twoRanks() launch { return launch{ranks: 2, mpi: s.mpi} }

// outcome is a finished run of camber.
type outcome struct {
	result.Result
	folder string
	status int
	wall   float64 // seconds, with start-up and output
	// megabytes is the sum of the processes' peak memory.
	megabytes float64
}

func (s *runner) example(name string) string { return filepath.Join(s.examples, name+".toml") }

func mpirun(ranks int, arguments ...string) *exec.Cmd {
	command := exec.Command("mpirun", append([]string{"-np", fmt.Sprint(ranks)}, arguments...)...)
	// Open MPI would refuse root, as in a container, and more ranks than cores.
	command.Env = append(os.Environ(), "OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1", "OMPI_MCA_rmaps_base_oversubscribe=1")
	return command
}

// attempt runs camber into a folder of the given name. A run that does not converge is no error.
func (s *runner) attempt(name string, l launch, arguments ...string) (outcome, error) {
	folder, err := s.fresh(name)
	o := outcome{folder: folder}
	if err != nil {
		return o, err
	}
	arguments = slices.Concat(arguments, []string{"--out", o.folder})
	if l.resumes != "" {
		arguments = append(arguments, "--resume")
		if err := copyCheckpoint(o.folder, l.resumes); err != nil {
			return o, err
		}
	}
	command, processes := exec.Command(s.camber, slices.Concat(arguments, []string{"--ranks", fmt.Sprint(l.ranks)})...), 1
	if l.mpi {
		command, processes = mpirun(l.ranks, slices.Concat(l.options, []string{s.camber}, arguments)...), l.ranks
	}
	if l.namespace != "" {
		inside := exec.Command("ip", append([]string{"netns", "exec", l.namespace}, command.Args...)...)
		inside.Env, command = command.Env, inside
	}
	log, err := os.Create(filepath.Join(o.folder, "log.txt"))
	if err != nil {
		return o, err
	}
	defer log.Close()
	fmt.Fprintln(log, command)
	command.Stdout, command.Stderr = log, log
	started := time.Now()
	if err = command.Start(); err != nil {
		return o, err
	}
	if l.limit > 0 {
		defer time.AfterFunc(l.limit, func() { command.Process.Kill() }).Stop()
	}
	err = command.Wait()
	o.wall, o.status = time.Since(started).Seconds(), command.ProcessState.ExitCode()
	if l.limit > 0 && o.wall >= l.limit.Seconds() {
		o.Reason = fmt.Sprint("ended after ", l.limit)
		return o, nil
	}
	if err != nil && o.status != 3 {
		return o, fmt.Errorf("%w; see %s", err, log.Name())
	}
	data, err := os.ReadFile(filepath.Join(o.folder, "result.json"))
	if err := errors.Join(err, json.Unmarshal(data, &o.Result)); err != nil {
		return o, err
	}
	for _, rank := range o.Usage[:processes] {
		o.megabytes += rank.Megabytes
	}
	return o, nil
}

// converge is attempt for a run that must converge.
func (s *runner) converge(name string, l launch, arguments ...string) (outcome, error) {
	o, err := s.attempt(name, l, arguments...)
	if err == nil && !o.Converged {
		err = fmt.Errorf("%s did not converge: %s", o.folder, o.Reason)
	}
	return o, err
}

// set turns KEY=VALUE pairs into flags.
func set(overrides ...string) (flags []string) {
	for _, override := range overrides {
		flags = append(flags, "--set", override)
	}
	return flags
}

// onExample runs a command on an example case with overrides, on two ranks.
func (s *runner) onExample(name, command, example string, overrides ...string) (outcome, error) {
	return s.converge(name, s.twoRanks(), append([]string{command, s.example(example)}, set(overrides...)...)...)
}

func (o outcome) dof() (dof int) {
	for _, p := range o.Points {
		dof += p.DOF
	}
	return dof
}

// drag returns the weighted drag, and the same corrected by its error estimate.
func (o outcome) drag() (drag, corrected float64) {
	for _, p := range o.Points {
		drag, corrected = drag+p.Weight*p.CD, corrected+p.Weight*(p.CD-p.Error["cd"])
	}
	return drag, corrected
}

// fresh returns an empty folder for a run.
func (s *runner) fresh(name string) (folder string, err error) {
	folder = filepath.Join(s.folder, s.Study, name)
	return folder, errors.Join(os.RemoveAll(folder), os.MkdirAll(folder, 0o755))
}
