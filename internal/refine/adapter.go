package refine

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"camber/adapt"
	"camber/internal/dispatch"
	"camber/internal/evaluate"
	"camber/internal/parts"
	"camber/internal/progress"
	"camber/internal/remedy"
)

// LeastElements is the size of the smallest mesh of triangles.
const LeastElements = 300.0

// otherMesh is a factor on the cost that is enough to give another mesh.
const otherMesh = 1.03

// Adapter adapts an evaluator's meshes to the errors of some goals.
type Adapter struct {
	Flows  *evaluate.Evaluator
	Method Method
	Goals  evaluate.Goals
	// Impatient leaves out the remedies that start again, each of which can take many times as long as a mesh should.
	// It is for an analysis that a run can do without, so a shape that cannot be meshed is a remedy.Failure too.
	Impatient bool
}

// Begin solves at the first design on a coarse mesh, and estimates the errors.
func (a Adapter) Begin(elements int) error {
	flows := a.Flows
	if err := flows.Place(flows.Start); err != nil {
		return err
	}
	solveOn := func(elements int, quickly bool) error {
		if err := flows.Generate(elements); err != nil && a.Impatient {
			return remedy.Failure{Cause: err}
		} else if err != nil {
			return err
		}
		_, costs := a.byPoint()
		r, jobs := a.newRound(costs), make([]dispatch.Job, len(costs))
		for i, p := range flows.Points {
			jobs[i] = flows.NewGridJob(p, a.Goals(p), parts.Solution{})
			if r.canSettle() && quickly {
				jobs[i].Iterations = evaluate.WarmIterations
			}
		}
		err := r.settle(r.do(jobs))
		if err == nil {
			flows.RecordEstimates()
		}
		return err
	}
	err := solveOn(elements, true)
	if a.Impatient {
		return err
	}
	return flows.Log.Recorder().Rescue(err,
		remedy.Step{Name: remedy.FinerFirstMesh, Try: func() error { return solveOn(2*elements, false) }},
		remedy.Step{Name: remedy.FinerFirstMesh, Try: func() error { return solveOn(3*elements, false) }})
}

// byPoint returns each point's weighted error bar and its cost.
func (a Adapter) byPoint() (errs, costs []float64) {
	for _, p := range a.Flows.Points {
		errs, costs = append(errs, a.Flows.GoalError(p)), append(costs, a.Flows.ElementsFor(p.DOF(a.Flows.Settings)))
	}
	return errs, costs
}

// Totals returns the error bar, or NaN if it is not known, and the cost of all points together.
func (a Adapter) Totals() (bar, cost float64) {
	errs, costs := a.byPoint()
	return floats.Sum(errs), floats.Sum(costs)
}

// Growth returns the factor on the cost that should bring the error to three quarters of a tolerance.
func (a Adapter) Growth(tolerance float64) float64 {
	bar, _ := a.Totals()
	return math.Pow(bar/(0.75*tolerance), 1/cmp.Or(a.Method.Traits().Rate, adapt.Rate(a.Flows.Settings.Order)))
}

// MeshesToward returns about how many adaptations a tolerance still needs, and at least 1.
func (a Adapter) MeshesToward(tolerance float64) int {
	return int(min(max(math.Ceil(math.Log(a.Growth(tolerance))/math.Log(a.Method.Traits().Growth)), 1), 1000))
}

// GiveUp returns a remedy.Failure if an adaptation, counted from 1, is one too many on the way to a tolerance.
func GiveUp(adaptation int, tolerance float64) error {
	const most = 60
	if adaptation > most {
		return remedy.Failf("the error did not reach %g in %d adaptations", tolerance, most)
	}
	return nil
}

// GrowToward takes one cautious step toward the cost that a tolerance needs.
func (a Adapter) GrowToward(tolerance float64) error {
	_, cost := a.Totals()
	return a.AdaptToCost(cost * max(leastGrowth, min(a.Growth(tolerance), a.Method.Traits().Growth)))
}

// AdaptToCost shares a total cost among the points, and adapts them all (Chen & Fidkowski 2020, equation 30).
func (a Adapter) AdaptToCost(total float64) error {
	errs, costs := a.byPoint()
	shares := adapt.Shares(errs, costs, a.Flows.Settings.Order)
	floats.Scale(total, shares)
	return a.adapt(shares)
}

// RefineToward shares a tolerance among the points, and refines those that miss their share (equation 31).
func (a Adapter) RefineToward(tolerance float64) error {
	errs, costs := a.byPoint()
	for i, share := range adapt.Shares(errs, costs, a.Flows.Settings.Order) {
		costs[i] *= a.Method.Traits().Growth
		if errs[i] <= share*tolerance {
			costs[i] = 0
		}
	}
	return a.adapt(costs)
}

// adapt gives each point with a positive cost a new grid, solves there and estimates the error.
// If every remedy fails, the point returns to its old grid.
func (a Adapter) adapt(costs []float64) error {
	flows, traits, remedies := a.Flows, a.Method.Traits(), a.Flows.Log.Recorder()
	defer flows.Log.Enter(progress.Meshing)()
	if err := flows.CheckMemory(floats.Sum(costs)/float64(len(costs)), true); err != nil {
		return err
	}
	for i, p := range flows.Points {
		if costs[i] > flows.ElementsFor(traits.MostDOF) {
			return remedy.Failf("Mach %g needs more than %d dof, the most that a point may have", p.Mach, traits.MostDOF)
		}
		if costs[i] > 0 && traits.Remeshes {
			costs[i] = max(costs[i], LeastElements)
		}
	}
	r := a.newRound(costs)
	err := r.settle(r.solve(1, true))
	if traits.Remeshes && !a.Impatient {
		err = remedies.Rescue(err,
			remedy.Step{Name: remedy.AnotherMesh, Try: func() error { return r.solve(otherMesh, true) }},
			remedy.Step{Name: remedy.ColdStart, Try: func() error { return r.solve(0.97, false) }},
			remedy.Step{Name: remedy.ColdStart, Try: func() error { return r.solve(1.1, false) }})
	}
	if err == nil {
		flows.RecordEstimates()
	}
	return cmp.Or(remedies.Rescue(err, remedy.Step{Name: remedy.LastGoodMesh, Try: r.undo}), err)
}
