package record

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"camber/internal/setup"
)

// mostLinks bounds the symbolic links that one path may lead through, as Linux does.
const mostLinks = 40

// findInputs returns the entries of the output folder that the case is read from, or
// through. Those stay where they are, so the run is refused if it would have to write one.
func (f *Folder) findInputs(plan *setup.Plan) (names []string, err error) {
	entries, err := os.ReadDir(f.Path)
	if err != nil {
		return nil, err
	}
	for _, input := range plan.Case.Inputs() {
		route := routeTo(input.Path)
		for _, entry := range entries {
			name := entry.Name()
			if !slices.ContainsFunc(route, func(path string) bool { return sameEntry(path, f.join(name)) }) {
				continue
			}
			// Some file systems take Mesh.msh for mesh.msh.
			lower := strings.ToLower(name)
			if mustWrite(lower, plan) && sameEntry(f.join(name), f.join(lower)) {
				return nil, fmt.Errorf("%s is an input (%s), and this run would replace it with its own %s; give another folder with --out",
					input.Path, input.Name, lower)
			}
			names = append(names, name)
		}
	}
	return names, nil
}

// mustWrite reports whether a name may be that of a result that this command cannot do without.
func mustWrite(name string, plan *setup.Plan) bool {
	if strings.HasPrefix(name, "optimized") && plan.Command != setup.Optimize {
		return false
	}
	if name == straightFile {
		return plan.Command == setup.Mesh && plan.Case.Mesh.Subdivide > 0
	}
	if strings.HasSuffix(name, ".cgns") && !plan.Case.Mesh.CGNS {
		return false
	}
	// A command that makes no new mesh of a given one loses nothing by not writing that.
	if strings.HasPrefix(name, "mesh") && plan.Command != setup.Mesh && plan.Command != setup.Optimize && !plan.Adapts {
		return false
	}
	return ownFile.MatchString(name)
}

// isInput reports whether writing a name in the output folder would replace an input.
func (f *Folder) isInput(name string) bool {
	return slices.ContainsFunc(f.inputs, func(input string) bool { return sameEntry(f.join(input), f.join(name)) })
}

func (f *Folder) join(name string) string { return filepath.Join(f.Path, name) }

// routeTo returns every folder, link and file that opening a path passes through.
// Paths are not cleaned, since ".." after a link leads up from the link's target.
func routeTo(path string) (route []string) {
	for links, pending := 0, []string{path}; len(pending) > 0 && links <= mostLinks; pending = pending[1:] {
		parts := strings.Split(pending[0], "/")
		for i := range parts {
			step := strings.Join(parts[:i+1], "/")
			if slices.Contains(route, step) {
				continue
			}
			route = append(route, step)
			target, err := os.Readlink(step)
			if err != nil {
				continue
			}
			if !filepath.IsAbs(target) {
				parent, _ := filepath.Split(step)
				target = parent + target
			}
			links, pending = links+1, append(pending, target)
		}
	}
	return route
}

// sameEntry reports whether two paths name one entry of one folder. A link elsewhere is
// another entry, whether hard or symbolic: replacing it does not touch the file.
func sameEntry(a, b string) bool {
	same := func(stat func(string) (os.FileInfo, error), a, b string) bool {
		first, firstErr := stat(a)
		second, secondErr := stat(b)
		return firstErr == nil && secondErr == nil && os.SameFile(first, second)
	}
	folderOfA, nameOfA := filepath.Split(a)
	folderOfB, nameOfB := filepath.Split(b)
	return strings.EqualFold(nameOfA, nameOfB) && same(os.Lstat, a, b) && same(os.Stat, folderOfA+".", folderOfB+".")
}
