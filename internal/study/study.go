// Package study carries out the commands on rank 0. It holds the shape and the
// whole meshes, drives the flows through a crew, and writes the output folder.
package study

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"time"

	"camber/dg/physics"
	"camber/internal/casefile"
	"camber/internal/crew"
	"camber/internal/flow"
	"camber/internal/result"
	"camber/mesh"
	"camber/mesh/generate"
	"camber/mesh/remesh"
	"camber/precond"
	"camber/shape"
)

// Request is a command with its case.
type Request struct {
	// Command is mesh, solve, adapt, gradient or optimize.
	Command string
	Case    *casefile.Case
	Folder  string
	// Check adds central differences to the gradients.
	Check             bool
	Progress, Summary io.Writer
}

// InputError is a fault in what the user gave.
type InputError struct{ error }

// shortfall is a reason to stop short of convergence. The results so far are still written.
type shortfall struct{ error }

func (s shortfall) Unwrap() error { return s.error }

func stopShort(format string, arguments ...any) error {
	return shortfall{fmt.Errorf(format, arguments...)}
}

// automaticFill is the ILU level that solves airfoil flows soonest. Thin
// elements at shocks can need more, up to mostFill.
const automaticFill, mostFill = 4, 10

const degree = math.Pi / 180

type study struct {
	Request
	crew    *crew.Crew
	started time.Time

	design  shape.Design
	x       []float64
	airfoil shape.Airfoil // at x
	points  []*point
	run     result.Run
}

// Run carries out a request, and reports whether it converged.
func Run(c *crew.Crew, r Request) (converged bool, err error) {
	s := &study{Request: r, crew: c, started: time.Now()}
	if err := s.prepare(); err != nil {
		return false, InputError{err}
	}
	commands := map[string]func() error{
		"mesh": s.meshOnly, "solve": s.solve, "adapt": s.adapt, "gradient": s.gradient, "optimize": s.optimize,
	}
	err = commands[r.Command]()
	if err != nil && !errors.As(err, new(shortfall)) {
		return false, err
	}
	if s.run.Result.Converged = err == nil; err != nil {
		s.run.Result.Reason = err.Error()
	}
	if err := s.write(); err != nil {
		return false, err
	}
	s.summarize()
	return s.run.Result.Converged, nil
}

// prepare reads the airfoil and makes the output folder.
func (s *study) prepare() error {
	c := s.Case
	base, notices, err := shape.Load(c.Geometry.Airfoil)
	if err != nil {
		return fmt.Errorf("%s: %w", c.Where("geometry.airfoil"), err)
	}
	parameterize := shape.HicksHenne
	if c.Design.Shape == casefile.CST {
		parameterize = shape.CST
	}
	if s.design, err = parameterize(base, c.Design.Variables); err != nil {
		return fmt.Errorf("%s: %w", c.Where("design.variables"), err)
	}
	s.x, s.airfoil = make([]float64, c.Design.Variables), base
	if err := os.MkdirAll(s.Folder, 0o755); err != nil {
		return fmt.Errorf("output folder: %w", err)
	}
	probe, err := os.CreateTemp(s.Folder, ".probe")
	if err != nil {
		return fmt.Errorf("output folder %s cannot be written: %w", s.Folder, errors.Unwrap(err))
	}
	if err := errors.Join(probe.Close(), os.Remove(probe.Name())); err != nil {
		return err
	}
	for _, notice := range notices {
		s.notice(notice)
	}

	name := filepath.Base(c.Geometry.Airfoil)
	s.run.Title, s.run.Case = strings.TrimSuffix(name, filepath.Ext(name)), c.TOML()
	s.crew.Settings = flow.Settings{
		Order: c.Solver.Order, Iterations: c.Solver.Iterations,
		Preconditioner: precond.Settings{Fill: c.Solver.Fill, Overlap: c.Solver.Overlap > 0},
		Reference:      flow.Reference(c.Reference),
	}
	if c.Solver.Fill == casefile.AutomaticFill {
		s.crew.Settings.Preconditioner.Fill, s.crew.Settings.Preconditioner.MaxFill = automaticFill, mostFill
	}
	if c.Solver.Flux == casefile.LaxFriedrichs {
		s.crew.Settings.Riemann = physics.LaxFriedrichs
	}
	return nil
}

func (s *study) bodies() []remesh.Curve {
	return []remesh.Curve{{Name: "airfoil", Kind: mesh.Wall, At: s.airfoil.At}}
}

// generate gives every point the same first mesh.
func (s *study) generate(elements int) error {
	m, err := generate.Airfoils(s.bodies(), generate.Settings{Elements: elements, Farfield: s.Case.Mesh.Farfield})
	if err != nil {
		return fmt.Errorf("meshing %s: %w", s.Case.Geometry.Airfoil, err)
	}
	s.logf("mesh: %d cubic triangles", len(m.Elements))
	s.points = nil
	for _, spec := range s.Case.Points {
		p := &point{Point: spec, alpha: spec.Alpha * degree}
		p.setMesh(m)
		s.points = append(s.points, p)
	}
	return nil
}

func (s *study) meshOnly() error { return s.generate(s.Case.Mesh.Elements) }

func (s *study) solve() error {
	if err := s.meshOnly(); err != nil {
		return err
	}
	s.showNewtonSteps()
	return s.start(crew.Job{Solve: true, Save: true})
}

// start loads every point's mesh and does a job from the free stream.
func (s *study) start(job crew.Job) error {
	_, err := s.each(func(p *point) crew.Job {
		job.Load = p.load()
		return job
	})
	return err
}

// each gives every point a job and takes in the replies. The first point's
// failure, if any, comes back as a shortfall.
func (s *study) each(job func(*point) crew.Job) ([]crew.Reply, error) {
	jobs := make([]crew.Job, len(s.points))
	for i, p := range s.points {
		jobs[i] = job(p)
	}
	replies, err := s.crew.Do(jobs)
	for i, reply := range replies {
		s.points[i].absorb(jobs[i], reply)
		if reply.Failure != "" && err == nil {
			err = stopShort("Mach %g: %s", s.points[i].Mach, reply.Failure)
		}
	}
	return replies, err
}

// all gives every point the same job.
func (s *study) all(job crew.Job) ([]crew.Reply, error) {
	return s.each(func(*point) crew.Job { return job })
}

// forceWeights picks out a coefficient by its name in a case file.
var forceWeights = map[string]flow.Forces{casefile.CD: {Drag: 1}, casefile.CL: {Lift: 1}, casefile.CM: {Moment: 1}}

// weighted returns the sum of a coefficient over the points, by their weights.
func (s *study) weighted(output string) (sum float64) {
	for _, p := range s.points {
		sum += p.Weight * p.forces.Dot(forceWeights[output])
	}
	return sum
}
