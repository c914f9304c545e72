package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
)

func (s *runner) airfoilFiles() error {
	paths, _ := filepath.Glob(filepath.Join(s.data, "airfoils", "*"))
	if len(paths) == 0 {
		return fmt.Errorf("%s has no folder of airfoils; give the public files with --data", s.data)
	}
	t := s.table("Airfoil files at Mach 0.4 and 2 degrees, on the default mesh", "File | Area | cl | cd, counts")
	for _, path := range paths {
		o, err := s.converge(filepath.Base(path), s.twoRanks(), "solve", "--airfoil", path, "--mach", "0.4", "--alpha", "2")
		if err != nil {
			return err
		}
		t.rowf("%s | %.4f | %.4f | %.2f", filepath.Base(path), o.Geometry.Area, o.Points[0].CL, o.Points[0].CD/count)
	}
	return nil
}

// files solves on other people's meshes, and again on a mesh adapted inside the same boundaries.
func files(s *runner) error {
	failure := s.airfoilFiles()
	t := s.table("Mesh files, and adapted meshes of the named section in free air",
		"File | Flow | Elements | Degree | cl | cd | Adapted inside its boundaries: cl | cd | Named section: cl | cd")
	euler := []string{"flow.mach=0.5", "flow.alpha=2"}
	for _, c := range []struct {
		file, section, label string
		flow, own            []string
	}{
		{"mesh_NACA0012_inv.su2", "naca0012", "Euler", euler, nil},
		{"Naca0012_nPoly4.su2", "naca0012", "Euler", euler, nil},
		{"naca0012-cubic.msh", "naca0012", "Euler", euler, []string{"boundary.1001=wall", "boundary.1004=farfield"}},
		{"n0012_113-33.p2dfmt", "naca0012", "Euler", euler, []string{"mesh.join=1"}},
		{"mesh_NACA0012_lam_hybrid_v1.su2", "naca0012", "laminar", []string{"flow.model=laminar", "flow.mach=0.5", "flow.reynolds=5000", "solver.order=1"}, nil},
		{"mesh_RAE2822_turb.su2", "rae2822", "RANS", []string{"flow.model=rans", "flow.mach=0.5", "flow.alpha=2", "flow.reynolds=6.5e6", "solver.order=1"}, nil},
		{"mesh_flatplate_turb_035x025.su2", "", "RANS", []string{"flow.model=rans", "flow.mach=0.2", "flow.reynolds=5e6", "reference.area=2"}, nil},
		{"inc-cylinder.msh", "", "laminar, Re 40", []string{"flow.model=laminar", "flow.mach=0.1", "flow.reynolds=40", "boundary.inlet=farfield", "boundary.outlet=farfield"}, nil},
	} {
		given := set(slices.Concat(c.flow, c.own, []string{"mesh.file=" + filepath.Join(s.data, "meshes", c.file)})...)
		o, err := s.converge(c.file, s.twoRanks(), append([]string{"solve"}, given...)...)
		others := "|  |  |"
		if adapt := []string{"adapt", "--set", "adapt.tolerance=3e-5"}; c.section != "" && err == nil {
			inside, first := s.converge(c.file+" adapted", s.twoRanks(), slices.Concat(adapt, given, set("solver.order=2"))...)
			named, second := s.converge(c.file+" named", s.twoRanks(), slices.Concat(adapt, set(c.flow...), set("solver.order=2", "geometry.airfoil="+c.section))...)
			if err = errors.Join(first, second); err == nil {
				others = fmt.Sprintf("%.4f | %.6f | %.4f | %.6f", inside.Points[0].CL, inside.Points[0].CD, named.Points[0].CL, named.Points[0].CD)
			}
		}
		failure = errors.Join(failure, err)
		if err == nil {
			degree := 2
			if slices.Contains(c.flow, "solver.order=1") {
				degree = 1
			}
			t.rowf("%s | %s | %d | %d | %.4f | %.6f | %s", c.file, c.label, o.Mesh.Elements, degree, o.Points[0].CL, o.Points[0].CD, others)
		}
	}
	return failure
}

var validCGNS = validated{cgnsWing, []band{
	{"inviscid", liftOf, exactly(0.285).widened(0.015), "SU2's tutorial has 0.28 to 0.29 for a sharp trailing edge; this grid's is blunt, and it is coarse"},
}}

// cgnsWing solves on a finite-volume grid of the ONERA M6, in metres and with its span along z.
func cgnsWing(s *runner) error {
	o, err := s.converge("inviscid", s.twoRanks(), append([]string{"solve", "--mach", "0.8395", "--alpha", "3.06"},
		set("mesh.file="+filepath.Join(s.data, "meshes", "onera-m6-adf.cgns"))...)...)
	if err == nil {
		s.table("The ONERA M6 from a structured CGNS grid", "Elements | CL | CD, counts | Seconds").rowf("%d | %.4f | %.1f | %.0f", o.Mesh.Elements, o.Points[0].CL, o.Points[0].CD/count, o.wall)
	}
	return err
}
