// Package fidelity optimizes on meshes that follow the design and grow as it converges, so that
// most iterations are cheap and the optimum is not an artefact of the discretization error.
// [ByError] and [ByCost] are algorithms 1 and 2 of Chen & Fidkowski (2020).
package fidelity

import "camber/opt"

// Problem is an optimization whose discretization can be adapted. It must have been solved
// at its first design, and its error estimated.
type Problem interface {
	Status() Status
	// Tolerance converts one of [Settings.Tolerances] to the units of [Status.Error].
	Tolerance(level float64) float64
	// Growth returns the factor on the cost that should bring the error safely under a tolerance.
	Growth(tolerance float64) float64

	// AdaptToCost makes new meshes of a total cost, solves on them and estimates the error.
	// RefineToward does the same, but refines only the meshes that miss their share of a tolerance.
	AdaptToCost(cost float64) error
	RefineToward(tolerance float64) error

	// Refresh gives the optimizer values and gradients on the new meshes. The error is known afterward.
	Refresh() error
	// Step takes one design iteration, which pursues no gain below leastGain.
	Step(leastGain float64) (opt.Reason, error)
	// Estimate finds the error at the optimizer's design.
	Estimate() error

	// Checkpoint is called between any two of the calls above that do work, once the State is up to date.
	Checkpoint() error
}

// Status describes the present meshes and design.
type Status struct {
	// Error is the objective's error bar, and Cost the size of all meshes.
	Error, Cost float64
	// SmallGain is a gain that is not worth pursuing, however accurate a cost level is.
	// LargeGain is one that is worth pursuing if the meshes can tell it, however loose a tolerance is.
	SmallGain, LargeGain float64
}

// Settings give the levels of fidelity, and say how fast meshes may change.
type Settings struct {
	// Either Tolerances, which decrease, or Costs, which increase, are given.
	Tolerances, Costs []float64
	// Stride is the largest factor by which one adaptation may raise the cost.
	Stride float64
	// Cycles is how often a mesh is best adapted at one cost.
	Cycles int
	// Persistence is the share of a mesh's error that is the same for nearby designs, and so hides no gain.
	Persistence float64
	// IterationsPerMesh, if not 0, is how many design iterations a mesh serves under [ByCost]. The paper has 1.
	IterationsPerMesh int
}

// Task is what an algorithm does next.
type Task int

// The tasks, in the order of one pass.
const (
	Adapting Task = iota
	Refreshing
	Stepping
	Estimating
	Finished
)

// State is an algorithm's place in its loops. An algorithm goes on from any State that it had at a checkpoint.
type State struct {
	Task  Task
	Level int
	// The cost is to grow from Reached to Target, where the meshes are adapted Cycles times more.
	Target, Reached float64
	Cycles          int
	// Steps counts the design iterations on the present meshes. FreshError was their error when they were new,
	// and is 0 before the first iteration.
	Steps      int
	FreshError float64
	// Reason is that of the last iteration.
	Reason opt.Reason
}

// Aim plans to grow the cost to a target, and to adapt there some times. A run starts by aiming at its first cost.
func (s *State) Aim(cost, target float64, cycles int) {
	s.Task, s.Reached, s.Target, s.Cycles = Adapting, cost, target, cycles
}

// Grow takes one step of that plan, by at most a factor, and returns the cost to adapt to.
func (s *State) Grow(factor float64) float64 {
	s.Reached = min(s.Target, s.Reached*factor)
	if s.Reached == s.Target {
		s.Cycles--
	}
	return s.Reached
}
