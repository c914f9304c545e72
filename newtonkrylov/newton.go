// Package newtonkrylov solves nonlinear systems by pseudo-transient Newton
// steps, with flexible GMRES for each step. It knows no physics.
package newtonkrylov

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"camber/internal/knob"
	"camber/linalg"
	"camber/parallel"
)

var (
kCap = knob.F("CAP", 1e4)
kHold = knob.F("HOLD", 1.2)
kIdle = int(knob.F("IDLE", 8))
	kRounds   = int(knob.F("ROUNDS", 3))
	kRelaxCFL = knob.F("RELAXCFL", 50)
	kTrigger  = knob.F("TRIGGER", 0.2)
	kEta      = knob.F("ETA", 0.03)
	kGrow     = knob.F("GROW", 2)
	kGrowMx   = knob.F("GROWMAX", 10)
	kAllow    = knob.F("ALLOW", 3)
	kLocal    = knob.F("LOCAL", 0.1)
	kShrink   = knob.F("SHRINK", 0.5)
	kMaxLin   = knob.F("MAXLIN", 100)
)

// System is a steady problem with a pseudo-time term. Its methods are collective.
type System interface {
	// Residual may give NaN at a state that is not physical.
	Residual(dst, state []float64)
	// Linearize returns the derivative of the residual plus the pseudo-time
	// term, and a preconditioner of it. An infinite CFL number leaves that term out.
	// Unless refactor is set, the last preconditioner may serve again.
	Linearize(state []float64, cfl float64, refactor bool) (matrix, preconditioner linalg.Transposable, err error)
	// AddInertia adds the pseudo-time term of a step to a residual.
	AddInertia(residual, step []float64, cfl float64)
	// Limit returns the largest fraction of a step, at most 1, that is safe.
	Limit(state, step []float64) float64
	// Relax may improve a state by cheap local work, given its residual. It reports whether it tried.
	Relax(state, residual []float64) bool
}

// Settings control one solve.
type Settings struct {
	// Tolerance is the residual norm to reach.
	Tolerance float64
	// Acceptable, if larger, also counts as converged once round-off stops progress.
	Acceptable float64
	// CFL is the first step's CFL number. The default is 1.
	CFL float64
	// Iterations is the most steps to take. The default is 300.
	Iterations   int
	NoRelaxation bool
	// Monitor, if not nil, is called after each step. Returning false stops the
	// solve, and all ranks must return the same.
	Monitor func(Step) bool
}

// Step describes one Newton step.
type Step struct {
	Iteration, LinearIterations int
	Residual, CFL               float64
	// Fraction is how much of the step was taken; 0 if it was rejected.
	Fraction float64
}

// Reason says why a solve stopped.
type Reason int

// The reasons for stopping.
const (
	Converged Reason = iota
	IterationLimit
	Stalled
	NotPhysical
	Stopped
)

func (r Reason) String() string {
	return [...]string{
		"converged", "the Newton iteration limit was reached", "no Newton step makes progress",
		"the starting state is not physical", "stopped on request",
	}[r]
}

// Result reports on a solve.
type Result struct {
	Reason                       Reason
	Iterations, LinearIterations int
	Residual                     float64
}

const (
	restart     = 60
	minCFL      = 1e-4
	maxCFL      = 1e14
	minFraction = 0.01
)

// Solver holds the work space for systems of one size.
type Solver struct {
	relaxing                       bool
	linear                         linearPolicy
	comm                           *parallel.Comm
	krylov                         *FGMRES
	residual, step, safe           []float64
	trial, trialResidual, unsteady []float64
}

// NewSolver returns a solver for states of a local length.
func NewSolver(comm *parallel.Comm, length int) *Solver {
	s := &Solver{comm: comm, krylov: NewFGMRES(comm, length, restart)}
	for _, vector := range []*[]float64{&s.residual, &s.step, &s.safe, &s.trial, &s.trialResidual, &s.unsteady} {
		*vector = make([]float64, length)
	}
	return s
}

// Solve drives the system's residual to zero, starting from state and updating it.
func (s *Solver) Solve(state []float64, system System, settings Settings) Result {
	cfl := cmp.Or(settings.CFL, 1)
	result := Result{Residual: s.evaluate(s.residual, system, state)}
	s.linear = linearPolicy{forcing: kEta}
	s.relaxing = !settings.NoRelaxation && kRounds > 0
	if cfl >= kRelaxCFL {
		result.Residual = s.relax(state, s.residual, system, result.Residual, settings.Tolerance)
	}
	copy(s.safe, state)
	best, idle := math.Inf(1), 0
	for {
		switch {
		case result.Residual <= settings.Tolerance:
			return result
		case math.IsNaN(result.Residual):
			result.Reason = NotPhysical
		case cfl < minCFL:
			result.Reason = Stalled
		case result.Iterations >= cmp.Or(settings.Iterations, 300):
			result.Reason = IterationLimit
		}
		if result.Reason != Converged {
			return result
		}
		before := result.Residual
		step := s.advance(state, system, cfl, before, settings.Tolerance)
		ratio := step.Residual / before
		switch {
		case step.Fraction == 0 && before > settings.Acceptable:
			copy(state, s.safe)
			step.Residual, cfl = s.evaluate(s.residual, system, state), min(cfl, kCap)/10
		case step.Fraction < 0.9:
			cfl = min(cfl, kCap) * kShrink
		case step.Fraction < 1:
		case ratio < 1:
			cfl = min(cfl*min(kGrow/ratio, kGrowMx), maxCFL)
		default:
			cfl *= kHold / ratio
		}
		if step.Fraction == 1 {
			copy(s.safe, state)
		}
		if idle++; step.Residual < 0.7*best {
			best, idle = step.Residual, 0
		} else if idle >= kIdle && cfl > 30 {
			cfl, idle = min(cfl, kCap)/10, 0
		}
		s.linear.observe(step.Residual / before)
		result.Iterations++
		result.LinearIterations += step.LinearIterations
		result.Residual, step.Iteration = step.Residual, result.Iterations
		if settings.Monitor != nil && !settings.Monitor(step) {
			result.Reason = Stopped
			return result
		}
		if result.Residual <= settings.Acceptable && result.Residual > before/2 {
			return result
		}
	}
}

func (s *Solver) evaluate(residual []float64, system System, state []float64) float64 {
	system.Residual(residual, state)
	return linalg.Norm(s.comm, residual)
}

// advance takes as much of one implicit pseudo-time step as lowers the unsteady residual.
func (s *Solver) advance(state []float64, system System, cfl, norm, tolerance float64) Step {
	step := Step{CFL: cfl, Residual: norm}
	var solved bool
	if step.LinearIterations, solved = s.solveLinear(state, system, cfl, tolerance/norm); !solved {
		return step
	}
	floats.Scale(-1, s.step)
	limit := system.Limit(state, s.step)
	cap := 1.0
	if kLocal > 0 {
		if limit < kLocal {
			cap = 0.99
		}
		limit = 1
	}
	for fraction := limit; fraction >= minFraction; fraction /= 2 {
		floats.AddScaledTo(s.trial, state, fraction, s.step)
		steady := s.evaluate(s.trialResidual, system, s.trial)
		copy(s.unsteady, s.trialResidual)
		system.AddInertia(s.unsteady, s.step, cfl/fraction)
		merit := linalg.Norm(s.comm, s.unsteady)
		if cfl >= kRelaxCFL && merit > kTrigger*norm && fraction > 0.2*limit {
			steady = s.relax(s.trial, s.trialResidual, system, steady, kTrigger*norm)
			merit = min(merit, steady)
		}
		if merit < kAllow*norm {
			copy(state, s.trial)
			s.residual, s.trialResidual = s.trialResidual, s.residual
			step.Fraction, step.Residual = fraction*cap, steady
			break
		}
	}
	return step
}

// relax lets the system lower its residual locally, while that pays.
func (s *Solver) relax(state, residual []float64, system System, norm, target float64) float64 {
	for round := 0; s.relaxing && round < kRounds && norm > target && system.Relax(state, residual); round++ {
		before := norm
		if norm = s.evaluate(residual, system, state); norm > 0.7*before {
			break
		}
	}
	return norm
}
