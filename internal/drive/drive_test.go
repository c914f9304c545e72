package drive

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"camber/internal/casefile"
	"camber/internal/design"
	"camber/internal/difference"
	"camber/internal/dispatch"
	"camber/internal/flow"
	"camber/internal/progress"
	"camber/internal/refine"
	"camber/internal/remedy"
	"camber/internal/setup"
	"camber/internal/testsystem"
	"camber/opt"
	"camber/parallel"
)

// withRun gives a test an opened run of a case on some ranks.
func withRun(comm *parallel.Comm, command setup.Command, path, keys string, test func(r *run) error) error {
	return dispatch.Run(comm, dispatch.NewStop(context.Background()), func(ranks *dispatch.Dispatcher) error {
		c, err := casefile.Load(path, strings.Fields(keys))
		if err != nil {
			return err
		}
		r, err := open(ranks, Request{Command: command, Case: c, Progress: func(progress.Event) {}})
		if err != nil {
			return err
		}
		return test(r)
	})
}

// withFirstMesh runs a test on a solved coarse mesh, on several rank counts.
func withFirstMesh(t *testing.T, test func(t *testing.T, r *run, a refine.Adapter)) {
	t.Parallel()
	testsystem.OnRanks(t, func(t *testing.T, comm *parallel.Comm) error {
		const keys = "geometry.airfoil=naca0012 flow.mach=0.5 flow.alpha=2 mesh.elements=300 solver.order=1 adapt.method=moess"
		return withRun(comm, setup.Optimize, "", keys, func(r *run) error {
			err := r.outputAdapter().Begin(r.plan.FirstElements)
			if err == nil {
				test(t, r, r.outputAdapter())
			}
			return err
		})
	})
}

func TestFailedWarmStartIsRecovered(t *testing.T) {
	withFirstMesh(t, func(t *testing.T, r *run, a refine.Adapter) {
		p := r.flows.Points[0]
		before := p.Forces[flow.Drag]
		for _, block := range p.Solution.Blocks {
			block[0] = math.NaN()
		}
		if err := a.AdaptToCost(600); err != nil || r.log.Remedies[remedy.ColdStart] != 1 || !(p.Forces[flow.Drag] < before/2) {
			t.Errorf("error %v; drag went from %g to %g, with the remedies %v", err, before, p.Forces[flow.Drag], r.log.Remedies)
		}
	})
}

// With two Newton steps to a mesh, only a chain of meshes that each start from the last one's flow gets far enough.
func TestANearlySteadyFlowGuidesTheNextMesh(t *testing.T) {
	withFirstMesh(t, func(t *testing.T, r *run, a refine.Adapter) {
		p := r.flows.Points[0]
		r.flows.Settings.Iterations = 2
		err := a.AdaptToCost(600)
		if used := r.log.Remedies; err != nil || used[remedy.UnsettledGuide] == 0 || len(used) > 1 || p.ResidualDrop > 1e-6 || len(p.History) != 2 {
			t.Errorf("error %v, with the remedies %v; residual %g, and %d meshes on record", err, used, p.ResidualDrop, len(p.History))
		}
	})
}

func TestHopelessMeshesReturnToTheLastGoodOne(t *testing.T) {
	withFirstMesh(t, func(t *testing.T, r *run, a refine.Adapter) {
		p := r.flows.Points[0]
		if err := a.AdaptToCost(300); err != nil { // the far field now has its vortex
			t.Error(err)
		}
		old, before := p.Mesh, p.Forces[flow.Drag]
		r.flows.Settings.Iterations = 1
		if err := a.AdaptToCost(600); !remedy.IsFailure(err) || p.Mesh != old || math.Abs(p.Forces[flow.Drag]-before) > 1e-7 || !r.flows.KnowsErrors() {
			t.Errorf("error %v; drag went from %g to %g", err, before, p.Forces[flow.Drag])
		}
	})
}

func TestBadDesignsOnlyShortenTheStep(t *testing.T) {
	withFirstMesh(t, func(t *testing.T, r *run, _ refine.Adapter) {
		problem := design.NewProblem(r.flows, r.journal, r.Case.Design)
		crossed, unsolved := make([]float64, len(r.flows.X)), make([]float64, len(r.flows.X))
		crossed[4], unsolved[2] = -0.5, 0.03
		if _, err := problem.Evaluate(nil, crossed); !errors.Is(err, opt.ErrEvaluation) {
			t.Errorf("a crossed airfoil gave %v", err)
		}
		r.flows.Settings.Iterations = 1
		if err := r.flows.ColdStart(dispatch.Job{}); err != nil {
			t.Error(err)
		}
		if _, err := problem.Evaluate(nil, unsolved); !errors.Is(err, opt.ErrEvaluation) || r.log.Remedies[remedy.ShorterStep] != 2 {
			t.Errorf("an unconverged flow gave %v, with the remedies %v", err, r.log.Remedies)
		}
	})
}

func TestAnEstimateThatDoesNotFitCostsOnlyTheErrorBar(t *testing.T) {
	withFirstMesh(t, func(t *testing.T, r *run, _ refine.Adapter) {
		err := r.optimizer.Start(r.initialSnapshot)
		if err == nil {
			r.flows.Points[0].Errors = flow.Errors{}
			r.flows.Settings.Order = 1000 // no machine could hold this degree; the loaded flows keep theirs
			err = r.optimizer.Finish()
		}
		if notices := strings.Join(r.log.Notices, "\n"); err != nil || !strings.Contains(notices, "no error bar") || !strings.Contains(notices, "GB of memory") {
			t.Errorf("error %v, and the notices %q", err, notices)
		}
	})
}

func TestCheckNamesEachDerivativeThatIsOnePercentOff(t *testing.T) {
	const keys = "geometry.airfoil=naca2412 flow.mach=0.5 flow.alpha=2 solver.order=1 mesh.elements=200 design.variables=2"
	err := withRun(parallel.Self(), setup.Gradient, "", keys, func(r *run) error {
		if err := r.gradient(); err != nil {
			return err
		}
		r.gradients["cd"].Adjoint[1] *= 1.01
		r.gradients["cd"].Mach.Adjoint *= 0.99
		r.gradients["cm"].Alpha.Adjoint *= 1.01
		return difference.Check(r.flows, r.gradients)
	})
	const want = "the check against differences failed for cd by variable 2, Mach; cm by alpha"
	if !errors.As(err, new(difference.Failure)) || err.Error() != want {
		t.Errorf("%v\nwant %s", err, want)
	}
}
