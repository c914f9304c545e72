package fidelity

import (
	"cmp"

	"camber/opt"
)

const (
	// iterationsPerMesh is how many design iterations a mesh serves. The paper adapts at each one.
	iterationsPerMesh = 15
	// Most of a mesh's error is the same for nearby designs. So a mesh that misses the tolerance still
	// pursues gains down to coarseShare of its excess error, which spares iterations on the finer meshes.
	coarseShare = 0.1
	// A mesh is stale once its error has changed by this factor since it was made.
	staleness = 2
	// Under a tolerance, the cost grows between these factors from one level to the next.
	leastLevelGrowth, mostLevelGrowth = 1.15, 2
	// A level whose cost is within this factor of the present one keeps the meshes. Any other is adapted levelCycles times.
	sameCost, levelCycles = 1.1, 2
	// An error within nearTolerance times the tolerance may meet it soon, so the cost then grows by shortStride at most.
	nearTolerance, shortStride = 8, 1.3
)

// ByCost is algorithm 2. At each cost it optimizes until the gains are lost in the error, and
// redistributes the meshes as the design moves. Given tolerances, it chooses costs that meet them.
func ByCost(problem Problem, settings Settings, state *State) error {
	r := costBased{&run{State: state, problem: problem, settings: settings}}
	for r.unfinished() {
		for r.due(Adapting) { // lines 2 to 10
			r.redistribute()
		}
		if r.due(Refreshing) { // the objective and its gradient, on the new meshes
			r.refresh()
		}
		for r.due(Stepping) { // the design update, with the error as its tolerance
			r.step(r.leastGain(r.FreshError), cmp.Or(r.settings.IterationsPerMesh, iterationsPerMesh))
		}
		if r.due(Estimating) { // the tests of lines 1 and 3
			r.estimate(r.chooseTask)
		}
	}
	return r.err
}

type costBased struct{ *run }

// leastGain returns the least gain that is worth a step, at an estimate of the error.
func (r costBased) leastGain(estimate float64) float64 {
	if r.settings.Tolerances == nil {
		return max(r.share()*estimate, r.problem.Status().SmallGain)
	}
	tolerance := r.gainTolerance(estimate)
	if r.settings.Persistence > 0 { // the gains of a cheap mesh carry over, so the last one has little left to find
		return min(finalShare, 1-r.settings.Persistence) * tolerance
	}
	return max(finalShare*tolerance, coarseShare*(estimate-tolerance))
}

func (r costBased) redistribute() {
	switch {
	case r.Cycles == 0:
		r.Task = Refreshing
	case r.settings.Tolerances == nil || r.FreshError == 0:
		r.err = r.problem.AdaptToCost(r.Grow(r.settings.Stride))
	default:
		r.growToTolerance()
	}
}

// growToTolerance takes one step toward a cost that was chosen on a mesh made for an earlier design, and
// is often too high. So near the tolerance the steps are short, and the first mesh that meets it ends the growth.
func (r costBased) growToTolerance() {
	stride := r.settings.Stride
	if r.problem.Status().Error < nearTolerance*r.tolerance() {
		stride, r.Cycles = shortStride, 1
	}
	r.err = r.problem.AdaptToCost(r.Grow(stride))
	if r.err == nil && r.problem.Growth(r.tolerance()) <= 1 {
		r.Target, r.Cycles = r.Reached, 0
	}
}

func (r costBased) chooseTask() {
	now := r.problem.Status().Error
	// A stop counts only if the error that it was judged by still holds.
	converged := r.Reason != opt.Running && now < staleness*r.FreshError && r.leastGain(r.FreshError) < staleness*r.leastGain(now)
	switch {
	case !converged:
		r.Aim(r.Target, r.Target, 1)
	case r.settings.Tolerances != nil && now > r.tolerance():
		r.startLevel(r.Target * max(leastLevelGrowth, min(r.problem.Growth(r.tolerance()), mostLevelGrowth)))
	case r.atLastLevel():
		r.Task = Finished
	case r.settings.Tolerances == nil:
		r.Level++
		r.startLevel(r.settings.Costs[r.Level])
	default:
		r.Level++
		r.startLevel(r.Target)
	}
}

func (r costBased) startLevel(cost float64) {
	if now := r.problem.Status().Cost; cost > sameCost*now || cost < now/sameCost {
		r.Aim(now, cost, min(levelCycles, r.settings.Cycles))
		return
	}
	r.Target = cost
	r.startStepping()
}
