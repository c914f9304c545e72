package record

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"camber/internal/evaluate"
	"camber/internal/progress"
	"camber/internal/report"
	"camber/internal/result"
	"camber/internal/setup"
	"camber/mesh/write"
)

// ownFile matches the names that a run writes, and leftover those that a killed one may leave.
var (
	ownFile  = regexp.MustCompile(`^(result\.json|report\.html|(history|surface|polar)\.csv|(flow|surface)(-\d+)?\.(vtu|cgns)|mesh(-\d+)?\.(msh|cgns)|optimized(-\d+)?\.(dat|wing)|wing\.(stl|xyz)|straight\.su2|checkpoint(\.new|\.previous|\.parts)?)$`)
	leftover = regexp.MustCompile(`^\.(.*)\.[0-9a-f]+\.tmp$`)
)

// Folder is an output folder that this run holds alone.
type Folder struct {
	Path string
	lock *lock
	// inputs names the entries that the case is read from. They are never moved or written.
	inputs []string
}

// Open makes and locks a folder. Before anything in it is changed, it checks that a plan's results will spare the plan's inputs.
func Open(path string, plan *setup.Plan) (_ *Folder, err error) {
	f := &Folder{Path: path}
	f.lock, err = systemLocking().take(path)
	if err != nil {
		return nil, err
	}
	if strings.Contains(path, "..") { // joining a name to the path would drop "link/..", and so lead to another folder
		f.Path, err = filepath.EvalSymlinks(path)
	}
	if err == nil {
		f.inputs, err = f.findInputs(plan)
	}
	if err != nil {
		return nil, errors.Join(err, f.Close())
	}
	f.removeLeftovers()
	return f, nil
}

// Close lets other runs use the folder.
func (f *Folder) Close() error { return f.lock.release() }

// removeLeftovers deletes the temporary files of a run that was killed.
func (f *Folder) removeLeftovers() {
	entries, _ := os.ReadDir(f.Path)
	for _, entry := range entries {
		parts := leftover.FindStringSubmatch(entry.Name())
		if parts != nil && ownFile.MatchString(parts[1]) && !slices.Contains(f.inputs, entry.Name()) {
			os.Remove(f.join(entry.Name()))
		}
	}
}

// SetAside moves an earlier run's files into a new folder previous-N, but for those that are inputs of this run.
func (f *Folder) SetAside(log *progress.Log) error {
	entries, err := os.ReadDir(f.Path)
	aside := ""
	for _, entry := range entries {
		if !ownFile.MatchString(entry.Name()) || slices.Contains(f.inputs, entry.Name()) {
			continue
		}
		for n := 1; aside == ""; n++ {
			aside = filepath.Join(f.Path, fmt.Sprint("previous-", n))
			if err := os.Mkdir(aside, 0o755); errors.Is(err, os.ErrExist) {
				aside = ""
			} else if err != nil {
				return err
			}
		}
		if err := os.Rename(f.join(entry.Name()), filepath.Join(aside, entry.Name())); err != nil {
			return err
		}
	}
	if aside != "" {
		log.Noticef("the folder's earlier results were moved to %s", aside)
	}
	return err
}

// Write writes a described run, with its meshes and its shape. A file that fails does not keep the others from being written.
func (f *Folder) Write(run *result.Run, flows *evaluate.Evaluator) error {
	files := map[string]func(io.Writer) error{"report.html": func(w io.Writer) error { return report.Write(w, run) }}
	maps.Copy(files, flows.Body.Files(run.Title, run.Redesigned))
	for i, p := range flows.Points {
		if hasOwnMesh(flows, p) {
			files[result.FileName("mesh", i, ".msh")] = func(w io.Writer) error { return write.Gmsh(w, flows.Curved(p)) }
		}
	}
	// These files are rank 0's alone, so they use the cores that the other ranks leave idle.
	var writing sync.WaitGroup
	failures := make([]error, 1+len(files))
	for i, name := range slices.Sorted(maps.Keys(files)) {
		if !f.isInput(name) {
			writing.Go(func() { failures[1+i] = result.WriteFile(f.join(name), files[name]) })
		}
	}
	failures[0] = result.Write(f.Path, run)
	writing.Wait()
	return errors.Join(failures...)
}

// hasOwnMesh reports whether a point's mesh gets a file: the first point's does, and any other that differs in more than its splitting.
func hasOwnMesh(flows *evaluate.Evaluator, p *evaluate.Point) bool {
	return p == flows.Points[0] || p.Reference != flows.Points[0].Reference && p.Split == nil
}
