// Package design poses a case's objective and constraints as an optimization [Problem] on an evaluator's flows.
// An [Optimizer] steps the SQP on that problem, keeps its history, and judges its optimum.
package design

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"camber/internal/body"
	"camber/internal/casefile"
	"camber/internal/checkpoint"
	"camber/internal/dispatch"
	"camber/internal/evaluate"
	"camber/internal/flow"
	"camber/internal/progress"
	"camber/internal/remedy"
	"camber/opt"
)

// FlowTolerance and adjointTolerance converge flows and adjoints far enough for an optimizer.
const FlowTolerance, adjointTolerance = 1e-8, 1e-6

// costlyAdjointTolerance is for viscous flow in space, where each digit takes a tenth of a design iteration. It leaves about four in the gradient.
const costlyAdjointTolerance = 1e-4

// Problem is an opt.Problem: the case's design as a minimization.
type Problem struct {
	Space opt.Space

	flows       *evaluate.Evaluator
	journal     *checkpoint.Journal
	table       casefile.Design
	objective   objective
	constraints []constraint
	// tolerance is that of the flow solves.
	tolerance, adjointTolerance float64
	evaluations                 int
	// unsolved is the last design, if its values came from a checkpoint.
	unsolved []float64
}

// NewProblem takes the present design and flows as the start. Its objective is the case's, negated if that is maximized.
func NewProblem(flows *evaluate.Evaluator, journal *checkpoint.Journal, table casefile.Design) *Problem {
	pr := &Problem{flows: flows, journal: journal, table: table, objective: wholeObjective(flows, table), tolerance: FlowTolerance, adjointTolerance: adjointTolerance}
	pr.constraints, pr.Space.Equalities = constraintsOf(flows, table)
	pr.Space.Start, pr.Space.Inequalities = slices.Clone(flows.X), len(pr.constraints)-pr.Space.Equalities
	for _, v := range flows.Variables {
		pr.Space.Lower, pr.Space.Upper = append(pr.Space.Lower, v.Lower), append(pr.Space.Upper, v.Upper)
		pr.Space.TypicalStep = append(pr.Space.TypicalStep, v.Step)
	}
	pr.Space.Stiffness = stiffnessOf(flows)
	if table.Objective == casefile.Misfit {
		pr.tolerance = 0
	} else if pr.constrainsOutputs() {
		pr.tolerance = FlowTolerance / 100
	}
	return pr
}

// stiffnessOf returns the body's guess at the Hessian, with the identity for the angles of attack, or nil if it has none.
func stiffnessOf(flows *evaluate.Evaluator) (matrix [][]float64) {
	stiff, has := flows.Body.(body.Stiff)
	if !has {
		return nil
	}
	own := stiff.Stiffness()
	for i := range flows.Variables {
		row := make([]float64, len(flows.Variables))
		row[i] = 1
		if i < len(own) {
			copy(row, own[i])
		}
		matrix = append(matrix, row)
	}
	return matrix
}

func (pr *Problem) constrainsOutputs() bool {
	return slices.ContainsFunc(pr.constraints, func(c constraint) bool { return c.isOutput })
}

// preciseAdjointTolerance goes with flows that are converged fully.
const preciseAdjointTolerance = 1e-9

// Precise returns the same problem with its flows and adjoints converged far enough to be differenced.
func (pr *Problem) Precise() *Problem {
	precise := *pr
	precise.tolerance, precise.adjointTolerance = flow.RoundOff, preciseAdjointTolerance
	return &precise
}

// OutputGradients returns, by point and output, rows as for [Problem.Gradient] with the derivatives by the flight conditions.
func (pr *Problem) OutputGradients(outputs []flow.Output) ([][][]float64, error) {
	flows := pr.flows
	replies, err := flows.DoAll(dispatch.Job{Gradients: outputs, AdjointTolerance: pr.adjointTolerance, ByMach: true})
	rows := make([][][]float64, len(flows.Points))
	for i, own := range flows.Points {
		for k := 0; k < len(outputs) && err == nil; k++ {
			rows[i] = append(rows[i], make([]float64, len(flows.X)+2*len(flows.Points)))
			err = flows.AddGradient(rows[i][k], replies, k, only(own))
		}
	}
	return rows, err
}

// only returns weights that pick one point.
func only(point *evaluate.Point) func(*evaluate.Point) float64 {
	return func(p *evaluate.Point) float64 { return map[*evaluate.Point]float64{point: 1}[p] }
}

// ConstraintTexts names each constraint.
func (pr *Problem) ConstraintTexts() (texts []string) {
	for _, c := range pr.constraints {
		texts = append(texts, c.text)
	}
	return texts
}

// Evaluate checkpoints each design. A resumed run comes to the same designs again, and need not solve them.
func (pr *Problem) Evaluate(constraints, x []float64) (objective float64, err error) {
	pr.evaluations++
	trial, replayed := pr.journal.ReplayTrial(x)
	pr.unsolved = trial.X
	if !replayed {
		trial, err = pr.try(x)
		if err != nil {
			return 0, err
		}
	}
	if trial.Failure != "" {
		return 0, pr.askForShorterStep(remedy.Failf("%s", trial.Failure))
	}
	copy(constraints, trial.Constraints)
	return trial.Objective, nil
}

func (pr *Problem) try(x []float64) (checkpoint.Trial, error) {
	trial := checkpoint.Trial{X: slices.Clone(x)}
	switch err := pr.solveAt(x); {
	case remedy.IsFailure(err):
		trial.Failure = err.Error()
	case err != nil:
		return trial, err
	case !isFinite(pr.flows.Weighted(pr.table.Objective)):
		trial.Failure = fmt.Sprintf("the objective %s has no finite value", pr.table.Objective)
	default:
		trial.Objective, trial.Constraints = pr.Values()
	}
	defer pr.flows.Log.Enter(progress.Writing)()
	return trial, pr.journal.AddTrial(trial)
}

// Values returns the objective and the constraints at the present design and flows.
func (pr *Problem) Values() (objective float64, constraints []float64) {
	values := newValues(pr.flows)
	for _, c := range pr.constraints {
		constraints = append(constraints, c.sign()*(values.of(c)-c.bound))
	}
	return pr.objective.minimized(pr.flows.Points), constraints
}

func (pr *Problem) solveAt(x []float64) error {
	pr.unsolved = nil
	pr.journal.DropTrials()
	pr.flows.Log.Detailf("  solving the flow around trial shape %d", pr.evaluations)
	return pr.flows.SolveAt(x, dispatch.Job{Tolerance: pr.tolerance, Iterations: evaluate.WarmIterations})
}

// Gradient also accepts the last design's flows, as the start of later solves. Its rows may be longer than the design, as for evaluate.Evaluator.AddGradient.
func (pr *Problem) Gradient(objective []float64, constraints [][]float64) error {
	if pr.unsolved != nil {
		if err := pr.solveAt(pr.unsolved); err != nil {
			return pr.askForShorterStep(err)
		}
	}
	// Each point needs the adjoint of the objective, if it has a weight, and one for each output that is held there.
	flows := pr.flows
	needed, indexOf := make([][]flow.Output, len(flows.Points)), map[constraint]int{}
	for i, p := range flows.Points {
		if p.Weight > 0 {
			needed[i] = []flow.Output{pr.objective.core}
		}
	}
	for _, c := range pr.constraints {
		if _, listed := indexOf[c.output()]; c.isOutput && !listed {
			indexOf[c.output()], needed[c.part] = len(needed[c.part]), append(needed[c.part], flows.Outputs[c.quantity])
		}
	}
	replies, err := flows.Do(func(p *evaluate.Point) dispatch.Job {
		return dispatch.Job{Gradients: needed[p.Index], AdjointTolerance: pr.adjointTolerance, ByMach: len(objective) > len(flows.X), Save: true}
	})
	if err != nil {
		return pr.askForShorterStep(err)
	}
	err = flows.AddGradient(objective, replies, 0, func(p *evaluate.Point) float64 { return pr.objective.sign * pr.objective.share(p) })
	values := newValues(flows)
	for i, c := range pr.constraints {
		if !c.isOutput {
			values.measures(c)[c.part].Gradient(constraints[i][:flows.ShapeVariables()])
		} else {
			err = errors.Join(err, flows.AddGradient(constraints[i], replies, indexOf[c.output()], only(flows.Points[c.part])))
		}
		floats.Scale(c.sign(), constraints[i])
	}
	return pr.askForShorterStep(err)
}

// askForShorterStep marks a remedy.Failure as one that another design may avoid.
func (pr *Problem) askForShorterStep(err error) error {
	if !remedy.IsFailure(err) {
		return err
	}
	pr.flows.Log.Recorder().Record(remedy.ShorterStep, err)
	return remedy.Failf("%w: %v", opt.ErrEvaluation, err)
}

func isFinite(value float64) bool { return !math.IsNaN(value) && !math.IsInf(value, 0) }
