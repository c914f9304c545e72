package refine

import (
	"cmp"
	"slices"

	"camber/internal/dispatch"
	"camber/internal/evaluate"
	"camber/internal/parts"
	"camber/internal/remedy"
)

// A flow that stalls below nearlySteady, of the free stream's residual, mostly does so in a few elements that are too coarse.
// Its error estimate finds those, so it guides the next grid better than the flow before it. That is tried mostGuides times.
const nearlySteady, mostGuides = 1e-3, 3

// round is one adaptation of all points.
type round struct {
	Adapter
	// before holds the points as they were, and guides the flows that their next grids are made from.
	before, guides []evaluate.Point
	// pending is the cost of each point that still needs a new grid, and otherwise 0.
	pending []float64
	// unsettled marks the points whose last solve failed, with a flow that is nearly steady.
	unsettled []bool
}

func (a Adapter) newRound(costs []float64) *round {
	r := &round{Adapter: a, pending: costs, unsettled: make([]bool, len(costs))}
	for _, p := range a.Flows.Points {
		r.before = append(r.before, *p)
	}
	r.guides = slices.Clone(r.before)
	return r
}

// solve makes the pending grids, at a factor times their cost, and solves on them: warm, or from the free stream.
func (r *round) solve(factor float64, warm bool) error {
	jobs := make([]dispatch.Job, len(r.pending))
	clear(r.unsettled)
	for i, p := range r.Flows.Points {
		if r.pending[i] == 0 {
			continue
		}
		guide := &r.guides[i]
		grid, err := r.Method.Next(guide, factor*r.pending[i])
		if err != nil {
			return remedy.Failf("adapting at Mach %g: %w", p.Mach, err)
		} else if grid.Mesh == nil && factor == 1 {
			r.pending[i] = 0
			continue
		} else if grid.Mesh == nil {
			grid = guide.Grid
		}
		p.Grid, p.Flow = grid, guide.Flow
		start, iterations := parts.Solution{}, 0
		if warm && grid.Mesh == guide.Mesh {
			start = guide.Solution
		} else if warm {
			iterations = evaluate.WarmIterations
			start, err = r.Method.Transfer(grid, guide)
			if err != nil {
				return err
			}
		}
		jobs[i] = r.Flows.NewGridJob(p, r.Goals(p), start)
		jobs[i].Iterations = iterations
	}
	return r.do(jobs)
}

// do carries out a solve for each point, and notes how it ended.
func (r *round) do(jobs []dispatch.Job) error {
	replies, err := r.Flows.Do(func(p *evaluate.Point) dispatch.Job { return jobs[p.Index] })
	for i, reply := range replies {
		if reply.Failure == "" {
			r.pending[i] = 0
		}
		r.unsettled[i] = reply.Outcome.Failure != "" && reply.Outcome.ResidualDrop < nearlySteady
	}
	return err
}

// canSettle reports whether an unsettled flow may guide a grid. In space the ranks keep one solution only, which must be the last good one.
func (r *round) canSettle() bool {
	return r.Method.Traits().Remeshes && r.Flows.CostShape.Dim() == 2
}

// settle takes the error of the last solve. While flows fail that are nearly steady, it adapts to those and solves again.
func (r *round) settle(err error) error {
	factor := 1.0
	for range mostGuides {
		if !r.canSettle() || !remedy.IsFailure(err) || !slices.Contains(r.unsettled, true) {
			break
		}
		r.Flows.Log.Recorder().Record(remedy.UnsettledGuide, err)
		_, failure := r.Flows.Do(func(p *evaluate.Point) (job dispatch.Job) {
			if r.unsettled[p.Index] {
				job = r.Flows.SolveJob(r.Goals(p))
				job.Solve = false
			}
			return job
		})
		if failure != nil {
			return cmp.Or(remedy.UnlessFailure(failure), err)
		}
		for i, p := range r.Flows.Points {
			if r.unsettled[i] {
				r.guides[i] = *p
			}
		}
		factor *= otherMesh
		err = r.solve(factor, true)
	}
	return err
}

// undo returns the pending points to their old grids and flows.
func (r *round) undo() error {
	_, err := r.Flows.Do(func(p *evaluate.Point) (job dispatch.Job) {
		if r.pending[p.Index] > 0 {
			*p = r.before[p.Index]
			job = r.Flows.NewGridJob(p, r.Goals(p), p.Solution)
		}
		return job
	})
	return err
}
