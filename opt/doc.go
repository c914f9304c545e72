// Package opt minimizes an expensive function under bounds, equalities and
// inequalities, by sequential quadratic programming (SQP):
//
//	minimize f(x)  subject to  c_i(x) = 0,  c_j(x) >= 0,  lower <= x <= upper.
//
// [Minimize] runs to the end. [SQP.Step] takes one iteration, so that a caller
// can adapt its mesh or tighten the tolerance in between.
//
// # Multipliers
//
// The Lagrangian is f - sum(lambda_i c_i), so at a solution
//
//	grad f = sum(lambda_i grad c_i) + z.
//
// An inequality's lambda is not negative. The bound multiplier z is positive at
// a lower bound and negative at an upper one. Asking for c_i = e, or c_i >= e,
// raises the optimal f by lambda_i e. All are in the caller's units.
//
// # Method
//
// The cost is taken to be the number of evaluations, and a long step to be the
// likeliest to fail.
//
// Variables are measured in typical steps and constraints by the length of
// their gradients, and the Hessian takes its size from the first gradient, so
// the units of the objective and constraints do not matter. The Hessian of the
// Lagrangian is approximated by BFGS with Powell's damping, and shrunk when it
// proves too stiff: BFGS is quick to raise a curvature but slow to lower one.
// It starts from the shape of [Space.Stiffness], if that is given.
//
// Each iteration solves a quadratic program and searches along its solution on
// the l1 merit function. The first trial is no longer than a radius that grows
// after well-predicted steps and shrinks after rejected ones. Later trials are
// interpolated, and get a second-order correction for the curvature that the
// rejected trial showed in the constraints, which also cures the Maratos effect.
// Where the linearized constraints are inconsistent, the step lowers their
// violation instead (the elastic mode).
//
// A search that fails is repeated with a diagonal Hessian, and, if evaluations
// failed, along other descent directions. [Settings.Rescued] is told of each.
// Before it stops for any reason, the optimizer tries to project the point onto
// the constraints. It aims just inside each inequality, and never evaluates
// outside the bounds.
//
// # Convergence
//
// No test depends on the objective's scale or, rounding apart, its offset, if
// [Settings.ObjectiveTolerance] is scaled with it. Neither small steps nor a
// failed search count as convergence by themselves: see [SmallImprovement].
package opt
