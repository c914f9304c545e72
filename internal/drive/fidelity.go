package drive

import (
	"cmp"

	"camber/internal/casefile"
	"camber/internal/refine"
	"camber/opt"
	"camber/opt/fidelity"
)

// loosestTolerance bounds the first of the tolerance levels that Camber chooses itself.
const loosestTolerance = 5e-4

// optimizeAdaptively runs one of the variable-fidelity algorithms: the error-based one for Hessian adaptation to a tolerance.
func (r *run) optimizeAdaptively() error {
	problem := adaptiveDesign{r, refine.Adapter{Flows: r.flows, Method: r.plan.Method, Goals: r.optimizer.Goals}}
	table, traits, algorithm := r.Case.Adapt, r.plan.Method.Traits(), fidelity.ByCost
	settings := fidelity.Settings{Tolerances: table.Tolerances, Stride: traits.Stride, Cycles: traits.Cycles, Persistence: traits.Persistence, IterationsPerMesh: table.Every}
	for _, dof := range table.DOF {
		settings.Costs = append(settings.Costs, r.flows.ElementsFor(dof))
	}
	if table.DOF == nil && table.Method == casefile.Hessian {
		algorithm = fidelity.ByError
		for !table.Listed && 10*settings.Tolerances[0] <= loosestTolerance {
			settings.Tolerances = append([]float64{10 * settings.Tolerances[0]}, settings.Tolerances...)
		}
	}
	if r.flows.Points == nil {
		if err := problem.Begin(r.plan.FirstElements); err != nil {
			return err
		}
		_, cost := problem.Totals()
		r.place.Aim(cost, cmp.Or(cmp.Or(settings.Costs...), cost), settings.Cycles)
	}
	return algorithm(problem, settings, &r.place)
}

// adaptiveDesign is a fidelity.Problem. The run gives its checkpoints, and the adapter its meshes.
type adaptiveDesign struct {
	*run
	refine.Adapter
}

func (d adaptiveDesign) Status() (s fidelity.Status) {
	s.Error, s.Cost = d.Totals()
	s.SmallGain, s.LargeGain = d.optimizer.Gains()
	return s
}

func (d adaptiveDesign) Tolerance(level float64) float64 {
	return d.optimizer.Tolerance(level, d.Case.Adapt.Automatic)
}
func (d adaptiveDesign) Step(leastGain float64) (opt.Reason, error) {
	return d.optimizer.Step(leastGain)
}
func (d adaptiveDesign) Estimate() error { return d.optimizer.Estimate() }

func (d adaptiveDesign) Refresh() (err error) {
	if d.optimizer.Started() {
		err = d.optimizer.Refresh()
	} else {
		err = d.optimizer.Start(d.initialSnapshot)
	}
	if err == nil && !d.flows.KnowsErrors() { // the optimizer had to retreat to another design
		return d.optimizer.Estimate()
	}
	return err
}
