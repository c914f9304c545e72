// Package evaluate finds the forces, gradients and errors of one design at every operating point.
// It runs on rank 0, holds the whole meshes, and hands the flows to the ranks as jobs.
package evaluate

import (
	"cmp"
	"fmt"
	"time"

	"camber/internal/body"
	"camber/internal/casefile"
	"camber/internal/checkpoint"
	"camber/internal/dispatch"
	"camber/internal/flow"
	"camber/internal/model"
	"camber/internal/progress"
	"camber/internal/sampled"
	"camber/mesh/element"
	"camber/shape"
)

// Setup is what stays the same from one design to the next.
type Setup struct {
	// Title names the body in messages.
	Title      string
	Body       body.Body
	Conditions []casefile.Point
	Settings   flow.Settings
	// Variables lists the body's, and then each point's change of alpha in degrees, if that is free. Start is the first design.
	Variables []shape.Variable
	Start     []float64
	Target    []flow.TargetPoint
	// Outputs holds every formula of the case by its text. Estimated names those whose errors are reported.
	Outputs   map[string]flow.Output
	Estimated []string
	// CostShape is that of the element which, at the case's degree, is the unit of cost.
	CostShape element.Shape
	// Adapts says that the meshes are adapted, and Nested that refinement trees also serve as a multigrid's levels.
	Adapts, Nested bool
}

// ElementsFor converts dof to the unit of cost.
func (s *Setup) ElementsFor(dof int) float64 {
	return float64(dof) / float64(s.Settings.Family.Count(s.CostShape, s.Settings.Order))
}

// ShapeVariables counts the variables that are the body's.
func (s *Setup) ShapeVariables() int { return len(s.Body.Variables()) }

// Evaluator holds the present design, and its mesh and flow at each operating point.
type Evaluator struct {
	Setup
	X []float64
	// Points is nil until there are meshes.
	Points []*Point
	Log    *progress.Log
	// ShowNewton logs each Newton step of the first solve.
	ShowNewton bool

	ranks   *dispatch.Dispatcher
	journal *checkpoint.Journal
	// acceptedX is the design of the flows last saved, and generated the size last asked of the mesh generator.
	acceptedX []float64
	generated int
	origin    origin
	// longest is the most time that any one estimate or loading of meshes has taken. Neither can be cut short.
	longest time.Duration
}

// New returns an evaluator at the design 0, without meshes.
func New(setup Setup, ranks *dispatch.Dispatcher, log *progress.Log, journal *checkpoint.Journal) *Evaluator {
	return &Evaluator{Setup: setup, X: make([]float64, len(setup.Variables)), Log: log, ranks: ranks, journal: journal}
}

// Generate starts all points afresh, on one new mesh of the present design.
func (e *Evaluator) Generate(elements int) error {
	e.Points = nil
	for i, condition := range e.Conditions {
		e.Points = append(e.Points, &Point{Point: condition, Index: i, Flow: Flow{Angle: e.angleOf(i)}})
	}
	return e.Regenerate(elements)
}

// Regenerate is like Generate, but the points keep their angles and records.
func (e *Evaluator) Regenerate(elements int) error {
	defer e.Log.Enter(progress.Meshing)()
	reference, fitted, err := e.Body.Generate(elements, e.wallSpacing())
	if err != nil {
		return fmt.Errorf("meshing %s: %v", e.Title, err)
	}
	e.generated = elements
	e.markOrigin()
	for _, p := range e.Points {
		p.Grid = Grid{Mesh: fitted, Reference: reference}
	}
	order := fitted.Elements[0].Order
	if e.sampled() != nil {
		order = sampled.Order
	}
	e.Log.Linef("mesh: %d elements of order %d", len(fitted.Elements), order)
	return nil
}

// wallSpacing returns the height of the first element that the thinnest boundary layer needs, or 0 if there is none.
func (e *Evaluator) wallSpacing() (spacing float64) {
	for _, p := range e.Points {
		if own := model.Named(p.Model).WallSpacing(p.Reynolds / e.Settings.Reference.Chord); own > 0 {
			spacing = min(cmp.Or(spacing, own), own)
		}
	}
	return spacing
}

// Weighted returns the sum of an output over the points, by their weights.
func (e *Evaluator) Weighted(output string) (sum float64) {
	for _, p := range e.Points {
		sum += flow.Output{}.Plus(p.Weight, e.Outputs[output]).Value(p.Forces)
	}
	return sum
}

// DOF counts the basis functions of all points' meshes.
func (e *Evaluator) DOF() (dof int) {
	for _, p := range e.Points {
		dof += p.DOF(e.Settings)
	}
	return dof
}

// PeakMach returns the largest Mach number on each point's walls.
func (e *Evaluator) PeakMach() ([]float64, error) {
	replies, err := e.DoAll(dispatch.Job{Wall: true})
	peaks := make([]float64, len(replies))
	for i, reply := range replies {
		for _, at := range reply.Wall {
			peaks[i] = max(peaks[i], at.Mach)
		}
	}
	return peaks, err
}
