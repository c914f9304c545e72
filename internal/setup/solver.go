package setup

import (
	"slices"
	"strconv"

	"camber/dg/physics"
	"camber/internal/casefile"
	"camber/internal/flow"
	"camber/internal/refine"
	"camber/mesh"
	"camber/mesh/element"
	"camber/precond"
)

// The ILU levels that solve flows soonest, and the most that thin elements at
// shocks may raise them to. A wing's is that of its coarse level.
const (
	airfoilFill, mostAirfoilFill = 4, 10
	wingFill, mostWingFill       = 1, 3
)

// wingShift under-relaxes the Gauss-Seidel smoother. A plain sweep amplifies some waves a little in each
// long, skewed element, and so without bound as a mesh grows. Small meshes lose about 3% to the shift.
const wingShift = 0.3

// In a plane, the coarse space pays for its extra product from this many ranks for each point, or from this many elements.
const coarseRanks, coarseTriangles = 4, 4000

// Every rank repeats the solve of that coarse space. From manyRanks for each point, a multigrid that they share takes its place.
const manyRanks = 8

// A far field of at least freeAir chords stands for an unbounded flow. A nearer one is part of the problem as posed.
const freeAir = 10_000

func (b *builder) chooseSolver(ranks int) {
	c := b.Case
	b.Settings = flow.Settings{
		Order: c.Solver.Order, Iterations: c.Solver.Iterations, Uncoupled: c.Adapt.ObjectiveOnly, Balanced: c.Adapt.DOF != nil,
		Preconditioner: b.preconditioner(ranks), Axes: axesOf(c), Slip: c.Mesh.Slip, FreeAir: c.Mesh.Farfield >= freeAir && !c.Geometry.Plate,
	}
	b.Settings.ContinuousAdjoint = c.Design.Adjoint == casefile.Continuous
	b.Settings.LocalSolves = c.Adapt.Sampling == casefile.Solves && b.remeshes()
	b.chooseReference()
	b.CostShape, b.Nested = element.Triangle, c.Solver.Order == 0 && c.Solver.Preconditioner == ""
	if c.IsWing() {
		b.CostShape = element.Hexahedron
	}
	if c.Solver.Basis == casefile.TotalDegree || c.Solver.Basis == "" && c.IsWing() {
		b.Settings.Family = element.TotalDegree
	} else if c.Solver.Basis == casefile.Collocated {
		b.Settings.Family = element.Collocated
	}
	b.useFlux(c.Solver.Flux)
}

// Below slowMach, Roe's flux dissipates sound so much more than the flow that its equations are slow to solve.
const slowMach = 0.15

// chooseFlux slows sound in the flux if the case names none, and all its points are slow.
func chooseFlux(c *casefile.Case) {
	if c.Origins[fluxKey] == "" && !slices.ContainsFunc(c.Points, func(p casefile.Point) bool { return p.Mach >= slowMach }) {
		c.Solver.Flux = casefile.RoeTurkel
	}
}

const fluxKey = "solver.flux"

// useFlux sets the flux between elements, by its name in a case file.
func (p *Plan) useFlux(name string) {
	p.Case.Solver.Flux = name
	p.Settings.Riemann = map[string]physics.Riemann{casefile.Roe: physics.Roe, casefile.RoeTurkel: physics.RoeTurkel, casefile.LaxFriedrichs: physics.LaxFriedrichs}[name]
}

// KeepDefaults takes a checkpoint's choices where they were once the defaults, and the case leaves them open:
// Roe's flux at every Mach number, and adaptation by degree alone for a wing.
func (p *Plan) KeepDefaults(earlier casefile.Identity) {
	was := func(key, value string) bool { return p.Case.Origins[key] == "" && earlier[key] == strconv.Quote(value) }
	if was(fluxKey, casefile.Roe) {
		p.useFlux(casefile.Roe)
	}
	if was("adapt.method", casefile.Order) && p.Case.IsWing() {
		p.Case.Adapt.Method, p.Method = casefile.Order, refine.Degrees{Setup: &p.Setup}
	}
	p.TOML = p.Case.TOML()
}

func (b *builder) preconditioner(ranks int) precond.Settings {
	given, spatial := b.Case.Solver, b.Case.IsWing()
	s := precond.Settings{Fill: airfoilFill, MaxFill: mostAirfoilFill, Overlap: given.Overlap > 0, Schur: given.Preconditioner == casefile.Schur}
	if spatial {
		s.Fill, s.MaxFill, s.SmootherShift, s.Multigrid, s.Half = wingFill, mostWingFill, wingShift, true, true
	}
	switch {
	case given.Fill != casefile.AutomaticFill:
		s.Fill, s.MaxFill = given.Fill, 0
	case spatial || given.Preconditioner != "":
	case b.remeshes():
		// Adapted meshes have short separators, which makes complete factors cheap, and sizes so unlike that ILU is weak.
		s.Complete, s.Multigrid, s.Half = precond.Always, true, true
	default:
		s.Complete = precond.WhenWeak
	}
	pays := spatial || (b.givenElements() >= coarseTriangles || ranks >= coarseRanks*len(b.Case.Points)) && s.Complete != precond.Always
	coarse := given.Coarse == casefile.Aggregates || given.Coarse == "" && pays
	distributed := spatial || ranks >= manyRanks*len(b.Case.Points) && s.Complete != precond.Always
	s.Aggregates, s.Agglomerates = coarse && !distributed, coarse && distributed
	return s
}

// checkOptions refuses a basis or an adjoint that the body or the outputs do not suit.
func (b *builder) checkOptions() error {
	c := b.Case
	switch {
	case b.Settings.Family == element.Collocated && !b.hasPlainHexahedra():
		return b.refuse("solver.basis", `solver.basis: "collocated" needs hexahedra without an axis: a wing with a sharp tip in inviscid flow, or such a mesh.file`)
	case b.Adapts && c.Adapt.Sampling == casefile.Solves && c.Adapt.Method != casefile.MOESS:
		return b.refuse("adapt.sampling", `adapt.sampling: is for the method "moess"`)
	case b.Adapts && c.Adapt.Method != casefile.Multimesh && (c.Adapt.Split == casefile.Quarter || c.Adapt.Trees == casefile.Coefficients):
		return b.refuse("adapt.method", `adapt.split and adapt.trees are for the method "multimesh"`)
	case b.Adapts && c.Adapt.Split == casefile.Quarter && b.Command == Optimize:
		return b.refuse("adapt.split", `adapt.split: "quarter" is for analyses; a design would move hanging nodes off their edges`)
	case !b.Settings.ContinuousAdjoint:
	case c.IsWing() || b.isViscous():
		return b.refuse("design.adjoint", `design.adjoint: "continuous" is for airfoils in inviscid flow`)
	case b.Settings.LeastCp || b.Target != nil:
		return b.refuse("design.adjoint", `design.adjoint: "continuous" is for forces and moments, and not for cp_min or a target pressure`)
	}
	return nil
}

// hasPlainHexahedra reports whether the Jacobian is positive even at the elements' corners, where Gauss-Lobatto nodes lie.
func (b *builder) hasPlainHexahedra() bool {
	given := b.Case.Mesh.Given
	if given == nil {
		return !b.isWrapped
	}
	return !slices.ContainsFunc(given.Elements, func(e mesh.Element) bool { return e.Shape != element.Hexahedron }) &&
		!slices.ContainsFunc(given.Boundaries, func(own mesh.Boundary) bool { return own.Kind == mesh.Axis })
}
