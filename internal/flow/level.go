package flow

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"camber/adjoint"
	"camber/dg"
	"camber/internal/model"
	"camber/linalg"
	"camber/mesh"
	"camber/newtonkrylov"
	"camber/opt"
	"camber/precond"
)

// level is the flow's problem at one polynomial order.
type level struct {
	*dg.Steady
	flow  *Flow
	order int
	// trim is nil unless alpha is an unknown.
	trim *opt.Trim
	// system is what Newton's method solves: trim, or else Steady.
	system newtonkrylov.System
	// unknowns holds the state and then, if trimmed, this rank's share of alpha.
	unknowns []float64
	newton   *newtonkrylov.Solver

	// wallOutput, integrand and streamChange are work space, kept so that a Newton step allocates nothing for them.
	wallOutput   dg.Output
	integrand    integrand
	streamChange []float64
	// targets caches the target Cp at each wall point.
	targets map[mesh.Side][]float64
}

// discretization returns the settings of a level. No element goes above its own degree.
func (f *Flow) discretization(order int, gas model.Gas) dg.Settings {
	s := dg.Settings{
		Equations: gas.Equations(), Conditions: f.conditions(gas),
		Family: f.settings.Family, Orders: make([]int, len(f.orders)), Ancestors: f.ancestors,
	}
	for e, own := range f.orders {
		s.Orders[e] = min(own, order)
	}
	if f.condition.Damping > 0 && f.damping != nil {
		s.Damping = floats.ScaleTo(make([]float64, len(f.damping)), dampingSteps[f.condition.Damping], f.damping)
	} else if f.leastDamping != nil {
		s.Damping = floats.ScaleTo(make([]float64, len(f.leastDamping)), leastDampingSwitch, f.leastDamping)
	}
	if f.distance != nil {
		s.Fields = f.distance.Field
	}
	return s
}

// preconditioner returns the settings' preconditioner, suited to the flow.
func (f *Flow) preconditioner() precond.Builder {
	s := f.settings.Preconditioner
	// On the thin triangles of a boundary layer, a multigrid takes up to three times the iterations of one level, unless its coarse level is exact.
	s.Multigrid = s.Multigrid && (!f.model.Viscous || f.dim == 3 || s.Complete == precond.Always)
	s.Half, s.InPlace = s.Half && !f.model.Viscous, f.model.Viscous && f.dim == 3
	return s
}

// newLevel returns a level whose state is the free stream. It measures the
// undeformed mesh, so that its equations at a design do not depend on when it was made.
func (f *Flow) newLevel(order int, gas model.Gas) (*level, error) {
	m := f.block.Mesh
	present := m.Nodes
	m.Nodes = f.undeformed
	d, err := dg.New(f.comm, f.block, f.discretization(order, gas))
	m.Nodes = present
	if err != nil {
		return nil, err
	}
	if !slices.Equal(present, f.undeformed) {
		d.UpdateGeometry()
	}
	return f.levelOf(d, order, f.condition.Trim), nil
}

// levelOf returns the level of a discretization, at the free stream.
func (f *Flow) levelOf(d *dg.Discretization, order int, trimmed bool) *level {
	l := &level{
		Steady: dg.NewSteadyWith(d, f.preconditioner()), flow: f, order: order,
		unknowns: d.Uniform(f.stream), streamChange: make([]float64, len(f.stream)),
	}
	l.system = l.Steady
	if trimmed {
		l.trim = opt.NewTrim(f.comm, l, len(l.unknowns), maxTrimmedAlpha)
		l.system, l.unknowns = l.trim, append(l.unknowns, 0)
	}
	return l
}

// withoutSolvers returns a level that holds only l's discretization and state, which frees memory for the next level.
func (l *level) withoutSolvers() *level {
	return &level{Steady: &dg.Steady{Discretization: l.Discretization}, flow: l.flow, order: l.order, unknowns: l.unknowns}
}

func (l *level) state() []float64 { return l.unknowns[:l.Layout().Len()] }

func (l *level) newtonSolver() *newtonkrylov.Solver {
	if l.newton == nil {
		l.newton = newtonkrylov.NewSolver(l.flow.comm, len(l.unknowns))
	}
	return l.newton
}

// currentUnknowns returns the unknowns, with the flow's present alpha.
func (l *level) currentUnknowns() []float64 {
	if l.trim != nil {
		l.unknowns[len(l.unknowns)-1] = l.trim.Spread(l.flow.Alpha())
	}
	return l.unknowns
}

// freeStreamResidual is the norm against which convergence is judged.
func (l *level) freeStreamResidual() float64 { return l.residualNorm(l.Uniform(l.flow.stream)) }

func (l *level) residualNorm(state []float64) float64 {
	residual := make([]float64, l.Layout().Len())
	l.Residual(residual, state)
	return linalg.Norm(l.flow.comm, residual)
}

// newAdjointSolver returns a solver for the adjoints of a system whose vectors have a local length.
func (f *Flow) newAdjointSolver(system newtonkrylov.System, length int) *adjoint.Solver {
	solver := adjoint.NewSolver(f.comm, system, length)
	solver.Remedy = f.recordRemedy
	return solver
}
