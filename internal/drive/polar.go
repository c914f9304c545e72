package drive

import (
	"fmt"
	"io"
	"math"
	"slices"

	"camber/internal/casefile"
	"camber/internal/checkpoint"
	"camber/internal/dispatch"
	"camber/internal/evaluate"
	"camber/internal/record"
	"camber/internal/remedy"
	"camber/internal/result"
	"camber/opt/fidelity"
)

// inherited is the share of its elements that a mesh keeps for the next point of a polar, so that meshes can shrink too.
const inherited = 0.8

// Sweep lists the values of "alpha", "cl" or "mach".
type Sweep struct {
	Key    string
	Values []float64
}

func (w Sweep) describe() string {
	if w.Values == nil {
		return ""
	}
	return fmt.Sprintf(" over %s %v", w.Key, w.Values)
}

func (w Sweep) at(p casefile.Point, index int) casefile.Point {
	*map[string]*float64{"alpha": &p.Alpha, "cl": &p.CL, "mach": &p.Mach}[w.Key] = w.Values[index]
	return p
}

// polar holds the finished points of a sweep. loaded indexes the one whose flow is on the ranks.
type polar struct {
	points []checkpoint.PolarPoint
	loaded int
}

// sweep solves one condition after another, each from the last that converged.
func (r *run) sweep() error {
	values := r.Sweep.Values
	for index := len(r.polar.points); index < len(values); index++ {
		r.flows.Conditions[0], r.log.Place = r.Sweep.at(r.Case.Points[0], index), fmt.Sprintf("point %d of %d: ", index+1, len(values))
		r.log.Linef("%s%s %g", r.log.Place, r.Sweep.Key, values[index])
		var err error
		if !r.journal.HasState() || r.plan.Adapts && r.plan.Method.Traits().OnlyRefines {
			err = r.solveCold()
		} else {
			err = r.log.Recorder().Rescue(r.solveWarm(), remedy.Step{Name: remedy.ColdStart, Try: r.solveCold})
		}
		if remedy.IsFailure(err) {
			err = r.addFailedPoint(fmt.Sprintf("%s %g: %v", r.Sweep.Key, values[index], err))
		} else if err == nil {
			err = r.addPoint()
		}
		if err != nil {
			return err
		}
	}
	if failed := slices.DeleteFunc(r.polar.results(), func(p result.Point) bool { return *p.Converged }); len(failed) > 0 {
		return remedy.Failf("%d of %d points failed", len(failed), len(values))
	}
	return nil
}

// solveWarm starts from the last point's mesh and flow.
func (r *run) solveWarm() error {
	a, p, levels := r.outputAdapter(), r.flows.Points[0], r.Case.Adapt
	p.Point, p.History, p.Newton, p.Linear = r.flows.Conditions[0], nil, 0, 0
	if !p.Trim {
		p.Angle = p.Alpha * evaluate.Degree
	}
	job := r.flows.NewGridJob(p, a.Goals(p), p.Solution)
	job.Iterations = evaluate.WarmIterations
	if !r.plan.Adapts {
		job.Tolerance = 0
	}
	if _, err := r.flows.DoAll(job); err != nil || !r.plan.Adapts {
		return err
	}
	r.flows.RecordEstimates()
	r.place = fidelity.State{Level: len(levels.DOF) + len(levels.Tolerances) - 1}
	if _, cost := a.Totals(); levels.DOF == nil {
		r.place.Aim(cost, inherited*cost, 1)
	}
	return r.adaptUnsaved()
}

func (r *run) solveCold() error {
	a := r.outputAdapter()
	r.place = fidelity.State{}
	if r.plan.Adapts {
		if err := a.Begin(r.plan.FirstElements); err != nil {
			return err
		}
		return r.adaptUnsaved()
	}
	if err := r.flows.Generate(r.Case.Mesh.Elements); err != nil {
		return err
	}
	job := r.flows.SolveJob(a.Goals(r.flows.Points[0]))
	job.Tolerance = 0
	return r.flows.ColdStart(job)
}

// adaptUnsaved adapts to the end. A polar is checkpointed between its points only.
func (r *run) adaptUnsaved() error {
	for r.place.Task != fidelity.Finished {
		if err := r.adaptOnce(); err != nil {
			return err
		}
	}
	return r.convergeFully()
}

func (r *run) addPoint() error {
	replies, err := r.flows.DoAll(dispatch.Job{Wall: true, Save: true})
	if err != nil {
		return err
	}
	p, wall := r.flows.Points[0], replies[0].Wall
	r.polar = polar{append(r.polar.points, checkpoint.PolarPoint{Point: record.Point(r.flows, p, wall), Surfaces: record.Surfaces(p, wall)}), len(r.polar.points)}
	return r.Checkpoint()
}

// addFailedPoint records a point without forces, and returns to the last one that has them.
func (r *run) addFailedPoint(failure string) error {
	r.log.Linef("FAILED at %s", failure)
	condition, none := r.flows.Conditions[0], math.NaN()
	failed := result.Point{Mach: condition.Mach, Alpha: condition.Alpha, Weight: condition.Weight, CL: none, CD: none, CM: none, ResidualDrop: none, Failure: failure}
	if condition.Trim {
		failed.Alpha = none
	}
	r.polar.points = append(r.polar.points, checkpoint.PolarPoint{Point: failed})
	if !r.journal.HasState() {
		return nil
	}
	r.journal.State.PolarPoints = r.polar.points
	if err := r.restore(); err != nil {
		return err
	}
	r.journal.Unsaved = true
	return r.Checkpoint()
}

func (p polar) results() (points []result.Point) {
	for _, finished := range p.points {
		finished.Point.Converged = new(finished.Point.Failure == "")
		points = append(points, finished.Point)
	}
	return points
}

// flows returns each point's surfaces. Only the loaded point has its field.
func (p polar) flows(loaded result.Flow) []result.Flow {
	flows := make([]result.Flow, len(p.points))
	for i, finished := range p.points {
		flows[i] = result.Flow{Viscous: loaded.Viscous, Surfaces: finished.Surfaces}
		if i == p.loaded && finished.Point.Failure == "" {
			flows[i] = loaded
		}
	}
	return flows
}

// volumes puts the loaded point's writer, if it has one, at that point's index.
func (p polar) volumes(loaded []func(io.Writer) error) []func(io.Writer) error {
	if p.loaded >= len(p.points) || p.points[p.loaded].Point.Failure != "" {
		return nil
	}
	return append(make([]func(io.Writer) error, p.loaded), loaded...)
}
