package dispatch

import (
	"time"

	"camber/internal/fields"
	"camber/internal/flow"
	"camber/internal/parts"
	"camber/mesh"
)

// Job is what one point is to do, in the order of the fields. The zero Job is nothing.
type Job struct {
	Load *Load
	// DropSolvers makes room for the output files. Only a Load brings them back.
	DropSolvers bool
	// Restore returns to the state that was last saved.
	Restore bool
	// Nodes, if not nil, moves the mesh. They are control points if it has a recipe.
	Nodes []mesh.Point
	// With SetAlpha, Alpha becomes the angle of attack.
	SetAlpha bool
	Alpha    float64
	// Mach, if positive, becomes the Mach number.
	Mach float64
	// Solve converges the flow to Tolerance, or fully if that is 0. If it
	// fails, only Wall and Picture are still done.
	Solve     bool
	Tolerance float64
	// Iterations, if positive, gives up sooner than the settings would.
	Iterations int
	// Save remembers the state, and replies with its Solution too.
	Save bool
	// Gradients and Estimates list the outputs to find them for.
	Gradients        []flow.Output
	AdjointTolerance float64
	ByMach           bool
	Estimates        []flow.Output
	// Driving counts the leading Estimates that make up the error indicators.
	Driving       int
	Wall, Picture bool
	// Paint, if not nil, is like Nodes. Its x is a quantity that the wall's points are to have.
	Paint []mesh.Point
	// Volume asks for a Picture of the whole flow, also in space.
	Volume bool
	// Forces asks for those of the present state, which a solve gives anyway.
	Forces bool
}

// Load gives a point a new mesh. When all points get one, the groups are sized anew.
type Load struct {
	Domain    flow.Domain
	Condition flow.Condition
	// Solution, unless it is zero, replaces the start from the free stream.
	Solution parts.Solution
	// CFL is positive if the solution is that of a partial solve.
	CFL float64
}

// Reply is the outcome of a Job.
type Reply struct {
	// Failure is empty unless a flow or adjoint solve did not converge.
	Failure string
	// Halted says that a stop was due. Partial then has any solve that it cut short.
	Halted    bool
	Partial   flow.Partial
	Outcome   flow.Outcome
	Remedies  []flow.Remedy
	Times     Times
	Steps     []flow.Step
	Forces    flow.Forces
	Alpha     float64
	Gradients []flow.Gradient
	Errors    flow.Errors
	Solution  parts.Solution
	Wall      []flow.WallPoint
	Picture   []fields.Piece
}

// Times says how long each part of a job took.
type Times struct{ Load, Move, Solve, Gradients, Estimates, Output time.Duration }
