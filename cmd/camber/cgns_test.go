//go:build cgns

package main

import (
	"bytes"
	"compress/gzip"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// checkCGNS runs CGNS's own checker on a folder's files.
func checkCGNS(t *testing.T, folder string, stems ...string) {
	t.Helper()
	if _, err := exec.LookPath("cgnscheck"); err != nil && os.Getenv("CI") == "" {
		t.Log("cgnscheck is not installed")
		return
	}
	for _, stem := range stems {
		said, err := exec.Command("cgnscheck", filepath.Join(folder, stem+".cgns")).CombinedOutput()
		if err != nil || bytes.Contains(said, []byte("ERROR")) || bytes.Contains(said, []byte("INTERNAL")) || !bytes.Contains(said, []byte("checking complete")) {
			t.Errorf("cgnscheck %s: %v\n%s", stem, err, said)
		}
	}
}

func TestCGNSMeshReadsBackWithTheSameForces(t *testing.T) {
	t.Parallel()
	const flight = "solve --mach .4 --alpha 3 --order 1 --set reference.area=3 --set reference.chord=1 "
	for name, c := range map[string]struct {
		shape string
		files []string
	}{
		"airfoil":   {"--airfoil naca2412 --set mesh.elements=300 --ranks 1", []string{"mesh", "flow"}},
		"sharp tip": {"../../examples/wing-rectangular.toml --set mesh.elements=400 --ranks 3", []string{"mesh", "flow", "surface"}},
		"round tip": {"../../examples/wing-rectangular.toml --set mesh.elements=400 --set wing.tip=round --ranks 2", []string{"mesh", "flow", "surface"}},
	} {
		written, folder := runCamber(t, converged, flight+"--set mesh.cgns=true "+c.shape)
		checkCGNS(t, folder, c.files...)
		read, _ := runCamber(t, converged, flight+"--set mesh.file="+filepath.Join(folder, "mesh.cgns"))
		if p, q := written.Points[0], read.Points[0]; math.Abs(p.CL-q.CL) > 1e-9 || math.Abs(p.CD-q.CD) > 1e-9 {
			t.Errorf("%s: cl %g and cd %g, but %g and %g as read back", name, p.CL, p.CD, q.CL, q.CD)
		}
	}
}

func TestDamagedCGNSGetsOneLine(t *testing.T) {
	t.Parallel()
	_, folder := runCamber(t, converged, "mesh --airfoil naca0012 --mach .5 --set mesh.elements=200 --set mesh.cgns=true")
	whole, err := os.ReadFile(filepath.Join(folder, "mesh.cgns"))
	if err != nil {
		t.Fatal(err)
	}
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	packer.Write(whole)
	packer.Close()
	runCamber(t, converged, "mesh --mach .5 --set mesh.file="+writeFile(t, "mesh.cgns.gz", packed.String()))
	rng, refused := rand.New(rand.NewPCG(20, 3)), 0
	for trial := range 24 {
		data, isCut := bytes.Clone(whole), trial%4 == 0
		if isCut {
			data = data[:8+rng.IntN(len(data)-8)]
		}
		for i, from := 0, 8+rng.IntN(len(whole)-300); i < 200 && !isCut; i++ {
			data[from+i] = byte(rng.Uint32())
		}
		var stdout, stderr strings.Builder
		status := run([]string{"mesh", "--mach", ".5", "--set", "mesh.file=" + writeFile(t, "bad.cgns", string(data)), "--out", t.TempDir()}, &stdout, &stderr)
		// Damage to a file's padding does no harm.
		if status == badInput && strings.Count(stderr.String(), "\n") == 1 && strings.Contains(stderr.String(), "bad.cgns") {
			refused++
		} else if isCut || status != converged {
			t.Errorf("trial %d: status %d, and\n%s", trial, status, &stderr)
		}
	}
	if refused < 12 {
		t.Errorf("only %d were refused", refused)
	}
}
