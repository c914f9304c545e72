package study

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"camber/internal/report"
	"camber/internal/result"
	"camber/mesh/write"
	"camber/shape"
)

// dofOf counts the basis functions of a point's mesh.
func (s *study) dofOf(p *point) (dof int) {
	for _, e := range p.mesh.Elements {
		dof += e.Shape.Count(s.Case.Solver.Order)
	}
	return dof
}

func (s *study) dof() (dof int) {
	for _, p := range s.points {
		dof += s.dofOf(p)
	}
	return dof
}

// describe fills in the result from the present shape, meshes and flows.
func (s *study) describe() {
	r := &s.run.Result
	r.Command, r.Ranks = s.Command, s.crew.Ranks()
	r.Geometry = &result.Geometry{Area: shape.Area(s.airfoil).Value, Thickness: shape.Thickness(s.airfoil).Value}
	r.Mesh = &result.Mesh{Elements: len(s.points[0].mesh.Elements), MinJacobian: 1}
	for _, p := range s.points {
		ratio, _ := p.mesh.MinJacobian()
		if r.Mesh.MinJacobian = min(r.Mesh.MinJacobian, ratio); !p.solved {
			continue
		}
		described := result.Point{
			Mach: p.Mach, Alpha: p.Alpha, Weight: p.Weight, CL: p.forces.Lift, CD: p.forces.Drag, CM: p.forces.Moment,
			Elements: len(p.mesh.Elements), DOF: s.dofOf(p), ResidualDrop: p.residualDrop,
			NewtonIterations: p.newton, LinearIterations: p.linear, Adaptation: p.history,
		}
		if p.Trim {
			described.Alpha = p.alpha / degree
		}
		described.Outputs, described.Error, described.ErrorBar = s.outputsOf(p)
		r.Points = append(r.Points, described)

		var steps []result.NewtonStep
		for i, step := range p.steps {
			steps = append(steps, result.NewtonStep{
				Iteration: i + 1, Order: step.Order, Residual: step.Residual, CFL: step.CFL, LinearIterations: step.LinearIterations,
				CL: step.Forces.Lift, CD: step.Forces.Drag, Seconds: step.At.Sub(s.started).Seconds(),
			})
		}
		s.run.Newton = append(s.run.Newton, steps)
	}
}

// write fills the output folder. A file that fails does not keep the others from being written.
func (s *study) write() (err error) {
	if s.run.Final, err = s.snapshot(); err != nil {
		return err
	}
	s.describe()
	s.run.Result.Seconds = s.seconds()
	failures := []error{result.Write(s.Folder, &s.run)}
	file := func(name string, content func(io.Writer) error) {
		failures = append(failures, result.WriteFile(filepath.Join(s.Folder, name), content))
	}
	for i, p := range s.points {
		if i == 0 {
			file("mesh.msh", func(w io.Writer) error { return write.Gmsh(w, p.mesh) })
		} else if p.reference != s.points[0].reference {
			file(fmt.Sprintf("mesh-%d.msh", i+1), func(w io.Writer) error { return write.Gmsh(w, p.mesh) })
		}
	}
	if s.run.Result.Design != nil {
		file("optimized.dat", func(w io.Writer) error { return shape.Write(w, s.run.Title+" optimized by Camber", s.airfoil) })
	}
	file("report.html", func(w io.Writer) error { return report.Write(w, &s.run) })
	return errors.Join(failures...)
}
