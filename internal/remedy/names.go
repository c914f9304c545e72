package remedy

// The remedies, by their names in result.json. docs/output.md says what each does.

// Those of a run's loops, on rank 0.
const (
	FinerFirstMesh  = "finer-first-mesh"
	UnsettledGuide  = "unsettled-guide"
	AnotherMesh     = "another-mesh"
	AnotherLastMesh = "another-last-mesh"
	ColdStart       = "cold-start"
	LastGoodMesh    = "last-good-mesh"
	ShorterStep     = "shorter-step"
	FinerSampling   = "finer-sampling"
)

// Those of one flow and its adjoints.
const (
	DiffusiveFlux                 = "diffusive-flux"
	MoreDamping                   = "more-damping"
	StrongerPreconditioner        = "stronger-preconditioner"
	StrongerAdjointPreconditioner = "stronger-adjoint-preconditioner"
)

// Those of the mesh generators.
const (
	ThinnerLayer = "thinner-layer"
	NoColumns    = "no-columns"
)

// Those of the optimizer.
const (
	DiagonalHessian    = "diagonal-hessian"
	Detour             = "detour"
	RepeatedEvaluation = "repeated-evaluation"
	Retreat            = "retreat"
)
