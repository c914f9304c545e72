package opt

import "fmt"

// Reason says why the optimizer stopped, or that it has not.
type Reason uint8

const (
	// Running means that no stopping test is met.
	Running Reason = iota
	// Optimal means that the Karush-Kuhn-Tucker conditions hold to tolerance.
	Optimal
	// SmallImprovement means that the point is feasible, and that both the last
	// three iterations together achieved, and the model now predicts, less than
	// the objective tolerance. A search that finds nothing stands for all three.
	SmallImprovement
	// IterationLimit means that the iterations are used up.
	IterationLimit
	// NoProgress means that the point is feasible and no better one was found,
	// though the gradients say there is one. They may be wrong, the functions
	// noisy, or the evaluations failing.
	NoProgress
	// Infeasible means that the constraints are violated and no nearby point
	// was found to violate them less.
	Infeasible
)

// Converged reports whether the reason is Optimal or SmallImprovement.
func (r Reason) Converged() bool { return r == Optimal || r == SmallImprovement }

func (r Reason) String() string {
	names := [...]string{"running", "optimal", "improvement below tolerance", "iteration limit", "no progress", "infeasible"}
	if int(r) >= len(names) {
		return fmt.Sprintf("Reason(%d)", r)
	}
	return names[r]
}

// Result describes the current point, which is the last one accepted. Until an
// evaluation has succeeded, the objective is NaN and the constraints are nil.
type Result struct {
	Reason      Reason
	X           []float64
	Objective   float64
	Constraints []float64
	// Feasible says whether all constraints hold to the feasibility tolerance.
	Feasible bool
	// Multipliers has an entry for each constraint, and BoundMultipliers for
	// each variable. The package comment gives their signs.
	Multipliers, BoundMultipliers []float64
	// PredictedImprovement is what the quadratic model says is left to gain,
	// with violations priced by their multipliers.
	PredictedImprovement float64
	// Evaluations and Gradients count calls, and Failures those of either kind
	// that failed.
	Iterations, Evaluations, Gradients, Failures int
}
