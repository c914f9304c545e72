package design

import (
	"cmp"
	"math"
	"slices"

	"camber/internal/body"
	"camber/internal/casefile"
	"camber/internal/checkpoint"
	"camber/internal/dispatch"
	"camber/internal/evaluate"
	"camber/internal/flow"
	"camber/internal/remedy"
	"camber/internal/result"
	"camber/opt"
)

// resolution is the least relative change of an objective that stands clear of rounding.
const resolution = 1e-14

// forceFeasibility replaces the optimizer's own tolerance, which is below the
// flow solver's noise, where a coefficient is constrained. It is relative to a
// constraint's change over a typical step.
const forceFeasibility = 1e-5

const (
	// A cost level may be far more accurate than anyone asked for. It pursues no gain below this share of a coefficient.
	leastRelativeGain = 1e-3
	// usualError is the error of a coefficient, one count, down to which gains are pursued even under a looser tolerance.
	usualError = 1e-4
)

// Optimizer runs the SQP on the reduced objective.
type Optimizer struct {
	// History has a step for each accepted design, and Initial is the shape and flow of the first.
	History []result.DesignStep
	Initial result.Snapshot
	// Verdict is empty unless the finished design's gain is in doubt.
	Verdict string
	// InitialSections and Sections are empty until the last shape has been examined, as is offDesign.
	InitialSections, Sections []result.Section
	offDesign                 []result.OffDesign
	// firstSizes and lastSizes list the measures of each of fragileSizes.
	firstSizes, lastSizes [][]body.Measure

	flows     *evaluate.Evaluator
	journal   *checkpoint.Journal
	table     casefile.Design
	objective objective
	// problem and sqp are nil until the optimizer has started.
	problem *Problem
	sqp     *opt.SQP
	// hadNothingToGain says that the objective proved to be all discretization error.
	hadNothingToGain bool
	// halvings counts those of the way from the first design to the last, to keep clear of a stall.
	halvings int
	// records holds the designs that were the best so far. Earlier, unless nil, is the one that the run ends with.
	records []checkpoint.Record
	earlier *checkpoint.Record
}

// NewOptimizer returns an optimizer that has not started.
func NewOptimizer(flows *evaluate.Evaluator, journal *checkpoint.Journal, table casefile.Design) *Optimizer {
	return &Optimizer{flows: flows, journal: journal, table: table, objective: reducedObjective(flows, table)}
}

// Started reports whether the first design has its values and gradients.
func (o *Optimizer) Started() bool { return o.sqp != nil }

func (o *Optimizer) newSQP() (*opt.SQP, error) {
	o.problem = NewProblem(o.flows, o.journal, o.table)
	o.problem.objective = o.objective
	if o.flows.CostShape.Dim() == 3 && o.flows.Conditions[0].Reynolds > 0 {
		o.problem.tolerance, o.problem.adjointTolerance = FlowTolerance, costlyAdjointTolerance
	}
	settings := opt.Settings{MaxIterations: o.table.Iterations, Rescued: o.flows.Log.Recorder()}
	if o.problem.constrainsOutputs() {
		settings.FeasibilityTolerance = forceFeasibility
	}
	return opt.NewSQP(o.problem, o.problem.Space, settings)
}

// Start takes the present design and flows as the first. snapshot samples them for the report.
func (o *Optimizer) Start(snapshot func() (result.Snapshot, error)) (err error) {
	if !isFinite(o.flows.Weighted(o.table.Objective)) {
		return remedy.Failf("the objective %s has no finite value at the start", o.table.Objective)
	}
	if least := o.FixedMeshGain(); least > 0 && least < resolution*math.Abs(o.objective.minimized(o.flows.Points)) {
		return remedy.Failf("the objective %s is so large beside its changes that rounding hides them; take out its constant term", o.table.Objective)
	}
	if err := checkSizes(o.flows, o.table); err != nil {
		return err
	}
	o.Initial, err = snapshot()
	if err != nil {
		return err
	}
	o.journal.SetInitial(o.Initial)
	sqp, err := o.newSQP()
	if err == nil {
		err = sqp.Refresh()
	}
	if err == nil {
		o.sqp = sqp
		o.record()
	}
	return err
}

// Refresh tells the SQP of new meshes. Its Hessian survives.
func (o *Optimizer) Refresh() error {
	defer o.record()
	return o.sqp.Refresh()
}

// Regenerate goes on from the optimizer's design, on a new fixed mesh.
func (o *Optimizer) Regenerate(elements int) error {
	if err := o.flows.Place(o.sqp.Result().X); err != nil {
		return err
	}
	if err := o.flows.Regenerate(elements); err != nil {
		return err
	}
	if err := o.flows.ColdStart(dispatch.Job{Solve: true, Tolerance: o.problem.tolerance, Save: true}); err != nil {
		return err
	}
	return o.Refresh()
}

// Step takes one design iteration, unless no shape can be better than the present one. It pursues no gain below leastGain.
func (o *Optimizer) Step(leastGain float64) (opt.Reason, error) {
	defer o.record()
	onlyError, err := o.onlyErrorIsLeft()
	if onlyError && !o.sqp.Result().Feasible {
		err = o.sqp.MakeFeasible()
		if err == nil && o.sqp.Result().Feasible {
			return opt.Running, nil // the new shape may have a shock
		}
	}
	if err != nil {
		return opt.Running, err
	}
	if o.sqp.Result().Feasible && (onlyError || o.objective.atFloor(o.flows.Points)) {
		return opt.Optimal, nil
	}
	o.sqp.SetObjectiveTolerance(leastGain)
	failures := o.sqp.Result().Failures
	reason, err := o.sqp.Step()
	if err == nil {
		err = o.checkStall(failures)
	}
	if last := o.sqp.Result(); reason == opt.NoProgress && o.flows.Settings.ContinuousAdjoint && last.Feasible && last.Optimality < continuousAccuracy {
		o.flows.Log.Noticef("what is left of the gradient is within the continuous adjoint's own error; the discrete adjoint may gain a little more")
		return opt.Optimal, err
	}
	return reason, err
}

// continuousAccuracy is the share of the first gradient by which a continuous one may differ from that of the mesh's own forces.
const continuousAccuracy = 0.02

// Estimate finds the errors at the optimizer's own design, which need not be the last one tried.
func (o *Optimizer) Estimate() error {
	defer o.record()
	if err := o.flows.SolveAt(o.sqp.Result().X, dispatch.Job{Tolerance: o.problem.tolerance, Save: true}); err != nil {
		return err
	}
	return o.flows.Estimate(o.Goals)
}

// Goals returns a point's part of the Lagrangian, whose error is that of the optimum (Chen & Fidkowski 2019, equation 26).
func (o *Optimizer) Goals(p *evaluate.Point) []flow.Output {
	sum := o.objective.part(p)
	if p.Weight == 0 && !o.Started() {
		for _, c := range slices.Concat(o.table.Constraints, p.Constraints) {
			if !c.IsGeometric() {
				sum = sum.Plus(leastMultiplier(c.Bound(1)), o.flows.Outputs[c.Quantity])
			}
		}
	}
	if !o.Started() || o.flows.Settings.Uncoupled && p.Weight > 0 {
		return []flow.Output{sum}
	}
	for i, multiplier := range o.sqp.Result().Multipliers {
		c := o.problem.constraints[i]
		if !c.isOutput || c.part != p.Index {
			continue
		}
		if p.Weight == 0 {
			multiplier = math.Copysign(max(math.Abs(multiplier), leastMultiplier(c.bound)*o.objective.sensitivity(o.flows.Points)), multiplier)
		}
		sum = sum.Plus(-o.objective.sign*c.sign()*multiplier, o.flows.Outputs[c.quantity])
	}
	return []flow.Output{sum}
}

// At a point without weight, only the constraints shape the mesh, and a coarse one could wrongly show them as slack.
// So there an error of heldWithin times a bound, or of leastHeldWithin, weighs at least as much as one of usualError in the objective.
const heldWithin, leastHeldWithin = 0.05, 0.01

func leastMultiplier(bound float64) float64 {
	return usualError / max(heldWithin*math.Abs(bound), leastHeldWithin)
}

// FixedMeshGain is what a step on a fixed mesh must promise.
func (o *Optimizer) FixedMeshGain() float64 {
	return o.objective.gainFrom(o.flows.Points, relativeImprovement, absoluteImprovement)
}

// Gains returns the small and the large gain of a fidelity.Status.
func (o *Optimizer) Gains() (small, large float64) {
	return o.objective.gainFrom(o.flows.Points, leastRelativeGain, 0), usualError * o.objective.sensitivity(o.flows.Points)
}

// Tolerance converts a tolerance to the units of the errors, which are those of the reduced objective.
// The default one is an error in the coefficients, and one that is given is in the case's objective.
func (o *Optimizer) Tolerance(tolerance float64, isDefault bool) float64 {
	if isDefault {
		return tolerance * cmp.Or(o.objective.sensitivity(o.flows.Points), 1)
	}
	_, slope := o.objective.stated(o.objective.minimized(o.flows.Points))
	return tolerance / math.Abs(slope)
}
