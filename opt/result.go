package opt

import "fmt"

// Reason says why the optimizer stopped, or that it has not.
type Reason uint8

const (
	// Running means that no stopping test is met.
	Running Reason = iota
	// Optimal means that the Karush-Kuhn-Tucker conditions hold to tolerance.
	Optimal
	// SmallImprovement means that the point is feasible, and that three gains are
	// each less than the objective tolerance: that of the last three iterations,
	// that which the model predicts, and that which a trial finds to be left along
	// the steepest descent. Where a search finds nothing, a second trial stands in
	// for the three iterations: it must show that the gradient is right.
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
	// Conflict is empty unless the reason is Infeasible. It then lists the constraints that are violated, or that keep
	// those from being met. BoundsConflict says that the variables' bounds do so too.
	Conflict       []int
	BoundsConflict bool
	// PredictedImprovement is what the quadratic model says is left to gain,
	// with violations priced by their multipliers.
	PredictedImprovement float64
	// Optimality is the length of the gradient, projected onto the constraints
	// and bounds, over its length at the start. It is NaN until the start has been
	// evaluated, and after loading a state that was saved without that length.
	Optimality float64
	// Evaluations and Gradients count calls, and Failures those of either kind
	// that failed.
	Iterations, Evaluations, Gradients, Failures int
}
