package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"camber/internal/testsystem"
	"camber/mesh"
	"camber/mesh/element"
	"camber/mesh/read"
	"camber/mesh/write"
)

func saveMesh(t *testing.T, m *mesh.Mesh) (flag string) {
	var text strings.Builder
	if err := write.Gmsh(&text, m); err != nil {
		t.Fatal(err)
	}
	return " --set mesh.file=" + writeFile(t, "mesh.msh", text.String()) + " "
}

func TestOwnMeshesReadBackGiveTheSameForces(t *testing.T) {
	t.Parallel()
	for _, c := range [][2]string{
		{"--airfoil naca2412 --set mesh.elements=400 ", "--mach .5 --alpha 2"},
		{smallWing, "--mach .5 --cl .3 --order 1 --set reference.area=3"},
	} {
		want, folder := runCamber(t, converged, "solve "+c[0]+c[1])
		got, _ := runCamber(t, converged, "solve --ranks 3 --set mesh.file="+filepath.Join(folder, "mesh.msh")+" "+c[1])
		checkSameForces(t, got, want)
		if math.Abs(got.Geometry.Area/want.Geometry.Area-1) > 0.01 {
			t.Errorf("%+v, want %+v", got.Geometry, want.Geometry)
		}
	}
}

func TestStraightSidedMeshIsCurvedAdaptedAndOptimized(t *testing.T) {
	t.Parallel()
	const flow = " --mach .5 --alpha 2 "
	want, folder := runCamber(t, converged, "solve --airfoil naca0012 --set mesh.elements=700 --set mesh.farfield=50"+flow)
	m, err := read.File(filepath.Join(folder, "mesh.msh"))
	if err != nil {
		t.Fatal(err)
	}
	for i, e := range m.Elements {
		m.Elements[i] = mesh.Element{Shape: element.Triangle, Order: 1, Nodes: []int32{e.Corner(0), e.Corner(1), e.Corner(2)}}
	}
	file := saveMesh(t, m.Mesh)
	for _, command := range []string{"solve", "adapt"} {
		r, _ := runCamber(t, converged, command+file+flow)
		if p, q := r.Points[0], want.Points[0]; math.Abs(p.CL/q.CL-1) > 0.005 || math.Abs(p.CD-q.CD) > 1e-4 {
			t.Errorf("%s: %+v\nwant %+v", command, p, q)
		}
	}
	r, _ := runCamber(t, converged, "optimize"+file+"--mach .78 --cl .3 --order 1 --set design.variables=4 --set design.constraints=area>=95%")
	if r.Design.Objective > 0.6*r.Design.InitialObjective || r.Design.ObjectiveErrorBar == nil {
		t.Errorf("%+v", r.Design)
	}
}

func TestLatticeMovesMixedElements(t *testing.T) {
	t.Parallel()
	m := testsystem.Mixed(2)
	floor := mesh.Boundary{Name: "wall"}
	var rest []mesh.Side
	for _, side := range m.Boundaries[0].Sides {
		e, height := m.Elements[side.Element], 0.0
		for _, corner := range e.Shape.Faces()[side.Face].Corners {
			height = max(height, m.Nodes[e.Corner(corner)][2])
		}
		if height < 0.5 {
			floor.Sides = append(floor.Sides, side)
		} else {
			rest = append(rest, side)
		}
	}
	m.Boundaries = append(m.Boundaries, floor)
	m.Boundaries[0].Sides = rest
	file := saveMesh(t, m)
	for ranks := 1; ranks <= 3; ranks++ {
		r, _ := runCamber(t, converged, fmt.Sprint("gradient --check --mach .3 --set design.variables=4 --ranks ", ranks, file))
		for output, g := range r.Gradient {
			if d := g.Directional; !(math.Abs(*d.Difference/d.Adjoint-1) < 1e-6) {
				t.Errorf("%s: the derivative is %g, and its difference %g", output, d.Adjoint, *d.Difference)
			}
		}
	}
}

func TestLatticeHoldsTheVolumeOfAWing(t *testing.T) {
	t.Parallel()
	start, folder := runCamber(t, converged, "mesh"+smallWing)
	r, _ := runCamber(t, stoppedShort, "optimize --mach .8 --cl .3 --order 1 --set design.variables=12 --set design.iterations=3 --set design.constraints=volume>=100% --set mesh.file="+filepath.Join(folder, "mesh.msh"))
	if c := r.Design.Constraints[0]; r.Design.Objective > 0.97*r.Design.InitialObjective || !c.Active || math.Abs(c.Value/c.Bound-1) > 1e-6 || math.Abs(c.Bound/start.Geometry.Volume-1) > 0.02 {
		t.Errorf("%+v, from %+v", r.Design, start.Geometry)
	}
}

func TestBoundariesMustHaveKinds(t *testing.T) {
	t.Parallel()
	_, folder := runCamber(t, converged, "mesh --airfoil naca0012 --mach .5 --set mesh.elements=200")
	text, _ := os.ReadFile(filepath.Join(folder, "mesh.msh"))
	words := "mesh --mach .5 --set mesh.file=" + writeFile(t, "m.msh", strings.Replace(string(text), "airfoil", "Thing", 1))
	for more, want := range map[string]string{
		"": `the kind of "Thing" is not obvious`, " --set boundary.thang=wall": `it has "Thing", "farfield"`,
		" --set boundary.thing=inflow": "is a wall", " --set boundary.1=wall --airfoil naca0012": "has its own shape",
	} {
		if status, progress := inFolder(t.TempDir(), words+more); status != badInput || !strings.Contains(progress, want) {
			t.Errorf("%s: status %d\n%s", more, status, progress)
		}
	}
	runCamber(t, converged, words+" --set boundary.THING=Wall")
}
