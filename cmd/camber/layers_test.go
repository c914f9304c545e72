package main

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// layers lists the top-level packages, and the internal ones that the solver stands on. The root package is "". Each may import only those after it, and the leaves.
var layers = []string{
	"cmd", "bench", "", "internal", "examples", "opt", "adapt", "adjoint", "dg", "newtonkrylov", "internal/krylov", "precond",
	"partition", "mesh", "shape", "internal/half", "linalg", "parallel",
}

// leaves import nothing of Camber's.
var leaves = []string{"camber/internal/pages", "camber/internal/memory", "camber/internal/remedy", "camber/internal/lanes"}

func TestPackagesImportOnlyLowerLayers(t *testing.T) {
	listing, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "camber/...").Output()
	if err != nil {
		t.Fatal(err)
	}
	layer := func(path string) int {
		// These are among the packages of meshes, and not exported.
		path = strings.NewReplacer("internal/loft", "mesh/loft", "internal/cgns", "mesh/cgns", "internal/bend", "mesh/bend").Replace(path)
		if own := slices.Index(layers, strings.TrimPrefix(path, "camber/")); own >= 0 {
			return own
		}
		return slices.Index(layers, strings.Split(path+"/", "/")[1])
	}
	for line := range strings.Lines(string(listing)) {
		paths := strings.Fields(line)
		if layer(paths[0]) < 0 {
			t.Errorf("%s is in no layer", paths[0])
		}
		for _, imported := range paths[1:] {
			if !strings.HasPrefix(imported+"/", "camber/") {
				continue
			}
			if slices.Contains(leaves, paths[0]) || !slices.Contains(leaves, imported) && layer(imported) < layer(paths[0]) {
				t.Errorf("%s imports %s", paths[0], imported)
			}
		}
	}
}
