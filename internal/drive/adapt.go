package drive

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"camber/internal/casefile"
	"camber/internal/dispatch"
	"camber/internal/evaluate"
	"camber/internal/flow"
	"camber/internal/refine"
	"camber/internal/remedy"
	"camber/opt/fidelity"
)

// An estimate is believed after leastMeshes.
const leastMeshes = 3

// adapt finds the outputs to the case's tolerance, or on its cost levels.
func (r *run) adapt() error {
	if r.flows.Points == nil {
		if err := r.outputAdapter().Begin(r.plan.FirstElements); err != nil {
			return err
		}
	}
	if err := r.repeat(r.adaptOnce); err != nil {
		return err
	}
	if err := r.convergeFully(); err != nil {
		return err
	}
	return r.Checkpoint()
}

// adaptOnce makes the next meshes, or goes to the next level.
func (r *run) adaptOnce() error {
	a, place, levels := r.outputAdapter(), &r.place, r.Case.Adapt
	switch {
	case place.Cycles > 0:
		return a.AdaptToCost(place.Grow(a.Method.Traits().Stride))
	case place.Level < len(levels.DOF):
		_, cost := a.Totals()
		place.Aim(cost, r.flows.ElementsFor(levels.DOF[place.Level]), a.Method.Traits().Cycles)
	case place.Level >= len(levels.Tolerances):
		place.Task = fidelity.Finished
	case !r.meets(levels.Tolerances[place.Level]):
		return r.growToward(levels.Tolerances[place.Level])
	}
	place.Level++
	return nil
}

func (r *run) growToward(tolerance float64) error {
	r.place.Steps++
	if err := refine.GiveUp(r.place.Steps, tolerance); err != nil {
		return err
	}
	a := r.outputAdapter()
	made, outer := len(r.flows.Points[0].History), r.log.Place
	r.log.Place += fmt.Sprintf("mesh %d of about %d: ", made+1, max(made+a.MeshesToward(tolerance), leastMeshes))
	defer func() { r.log.Place = outer }()
	r.log.Detailf("  %ssolving", r.log.Place)
	return a.GrowToward(tolerance)
}

// convergeFully finishes the last flows. A shock may have no steady place on one mesh, and have one on the next.
func (r *run) convergeFully() error {
	a := r.outputAdapter()
	_, cost := a.Totals()
	_, err := r.flows.DoAll(dispatch.Job{Solve: true, Iterations: evaluate.WarmIterations, Save: true})
	if !a.Method.Traits().Remeshes {
		return err
	} else if a.Method.Traits().OnlyRefines {
		cost *= 1.03
	}
	return r.log.Recorder().Rescue(err, remedy.Step{Name: remedy.AnotherLastMesh, Try: func() error {
		err := a.AdaptToCost(cost)
		for tolerances := r.Case.Adapt.Tolerances; err == nil && len(tolerances) > 0 && !r.meets(slices.Min(tolerances)); {
			err = r.growToward(slices.Min(tolerances))
		}
		if err == nil {
			_, err = r.flows.DoAll(dispatch.Job{Solve: true, Save: true})
		}
		return err
	}})
}

// outputAdapter is driven by the case's outputs.
func (r *run) outputAdapter() refine.Adapter {
	return refine.Adapter{Flows: r.flows, Method: r.plan.Method, Goals: func(p *evaluate.Point) (goals []flow.Output) {
		for _, output := range r.Case.Adapt.Outputs {
			goal := flow.Output{}.Plus(p.Weight/r.unit(output, p), r.flows.Outputs[output])
			if r.Case.Adapt.Trees == casefile.Coefficients {
				goals = append(goals, goal.ByInput()...)
			} else {
				goals = append(goals, goal)
			}
		}
		return goals
	}}
}

// unit scales the default tolerance to an output: it is the most error that a unit error in each force would make.
func (r *run) unit(output string, p *evaluate.Point) float64 {
	_, weights := r.flows.Outputs[output].Linearize(p.Forces)
	if size := floats.Norm(weights[:], 1); r.Case.Adapt.Automatic && size > 0 && size < 1e12 {
		return size
	}
	return 1
}

// meets reports whether the error is under a tolerance, and the last two meshes agree on the corrected outputs.
func (r *run) meets(tolerance float64) bool {
	disagreement := 0.0
	for _, p := range r.flows.Points {
		if len(p.History) < leastMeshes {
			return false
		}
		before, now, worst := p.History[len(p.History)-2], p.History[len(p.History)-1], 0.0
		for _, output := range r.Case.Adapt.Outputs {
			worst = max(worst, math.Abs(now.Outputs[output]-now.Error[output]-before.Outputs[output]+before.Error[output])/r.unit(output, p))
		}
		disagreement += p.Weight * worst
	}
	bar, _ := r.outputAdapter().Totals()
	return bar <= tolerance && disagreement <= 2*tolerance
}
