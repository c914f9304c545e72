package camber

import (
	"math"

	"camber/internal/drive"
	"camber/internal/result"
)

// Result is the heart of result.json. Coefficients are not in counts, and angles are in degrees.
type Result struct {
	// Reason says why the command stopped.
	Converged bool
	Reason    string
	// Points has an entry for each operating point, or for each value of a sweep.
	Points []Point
	// Optimum is nil but for an optimization that has started.
	Optimum *Optimum
	// Gradients holds, by output, the derivatives by each design variable.
	Gradients map[string][]float64
	// Notices say what the program changed or doubts. Summary is the text that the camber command prints.
	Notices []string
	Summary string
}

// Point is the outcome at one operating point.
type Point struct {
	Mach, Alpha, CL, CD, CM float64
	// RootBending is the moment coefficient at the root of a half wing, and otherwise 0.
	RootBending float64
	// ErrorBar holds, for each output whose error was estimated, the half width of the interval that should hold its exact value.
	ErrorBar map[string]float64
	// Failure is empty but for a point of a sweep that did not converge. Its coefficients are then NaN.
	Failure string
}

// Optimum is the last design that an optimization accepted.
type Optimum struct {
	Variables                   []float64
	InitialObjective, Objective float64
	// ErrorBar is the objective's. It is NaN if a notice says why there is none, or if the run was stopped.
	ErrorBar   float64
	Iterations int
}

func resultOf(outcome drive.Outcome) *Result {
	whole := outcome.Result
	r := &Result{Converged: whole.Converged, Reason: whole.Reason, Points: pointsOf(whole.Points), Notices: whole.Notices, Summary: outcome.Summary}
	if d := whole.Design; d != nil {
		r.Optimum = &Optimum{d.Variables, d.InitialObjective, d.Objective, orNaN(d.ObjectiveErrorBar), d.Iterations}
	}
	if whole.Gradient != nil {
		r.Gradients = map[string][]float64{}
	}
	for output, gradient := range whole.Gradient {
		r.Gradients[output] = gradient.Adjoint
	}
	return r
}

func pointsOf(described []result.Point) (points []Point) {
	for _, p := range described {
		points = append(points, Point{p.Mach, p.Alpha, p.CL, p.CD, p.CM, p.RootBending, p.ErrorBar, p.Failure})
	}
	return points
}

func orNaN(value *float64) float64 {
	if value == nil {
		return math.NaN()
	}
	return *value
}
