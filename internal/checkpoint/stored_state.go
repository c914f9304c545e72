package checkpoint

import (
	"camber/internal/flow"
	"camber/opt/fidelity"
)

type storedHead struct {
	Command string
	Case    map[string]string
}

func (s *storedHead) link(d direction, u *Checkpoint) {
	plain(d, &s.Command, &u.Command)
	plain(d, &s.Case, (*map[string]string)(&u.Case))
}

type storedState struct {
	Progress  storedProgress
	X         []float64
	Sampled   int
	Meshes    []storedMeshPointer
	Points    []storedPoint
	Origin    []float64
	Roots     int
	Optimizer []byte
	Bounds    []float64
	Designs   []storedDesignStep
	Records   []storedRecord
	Swept     []storedSwept
	Held      int
	Notices   []string
	Seconds   float64
	Phases    map[string]float64
	Remedies  map[string]int
}

func (s *storedState) link(d direction, u *State) {
	s.Progress.link(d, &u.Progress)
	plain(d, &s.X, &u.X)
	plain(d, &s.Sampled, &u.Sampled)
	list(d, &s.Meshes, &u.Meshes)
	list(d, &s.Points, &u.Points)
	plain(d, &s.Origin, &u.Origin)
	plain(d, &s.Roots, &u.Roots)
	plain(d, &s.Optimizer, &u.Optimizer)
	plain(d, &s.Bounds, &u.Bounds)
	list(d, &s.Designs, &u.Designs)
	list(d, &s.Records, &u.Records)
	list(d, &s.Swept, &u.PolarPoints)
	plain(d, &s.Held, &u.PolarLoaded)
	plain(d, &s.Notices, &u.Notices)
	plain(d, &s.Seconds, &u.Seconds)
	plain(d, &s.Phases, &u.Phases)
	plain(d, &s.Remedies, &u.Remedies)
}

type storedRecord struct {
	Iteration int
	Objective float64
	X         []float64
}

func (s *storedRecord) link(d direction, u *Record) {
	plain(d, &s.Iteration, &u.Iteration)
	plain(d, &s.Objective, &u.Objective)
	plain(d, &s.X, &u.X)
}

type storedProgress struct {
	Task       int
	Level      int
	Elements   float64
	Reached    float64
	Cycles     int
	Steps      int
	FreshError float64
	Reason     uint8
}

func (s *storedProgress) link(d direction, u *fidelity.State) {
	code(d, &s.Task, &u.Task)
	plain(d, &s.Level, &u.Level)
	plain(d, &s.Elements, &u.Target)
	plain(d, &s.Reached, &u.Reached)
	plain(d, &s.Cycles, &u.Cycles)
	plain(d, &s.Steps, &u.Steps)
	plain(d, &s.FreshError, &u.FreshError)
	code(d, &s.Reason, &u.Reason)
}

type storedPoint struct {
	Mesh         int
	Nodes        [][3]float64
	Leaves       []storedLeaf
	Orders       []int
	Forest       storedForest
	Solution     storedSolution
	Errors       storedErrors
	Forces       [86]float64
	Bending      float64
	LeastCp      [17]float64
	Alpha        float64
	VortexLift   float64
	ResidualDrop float64
	Damping      int
	Newton       int
	Linear       int
	Steps        []storedNewtonStep
	History      []storedAdaptStep
}

func (s *storedPoint) link(d direction, u *Point) {
	plain(d, &s.Mesh, &u.Mesh)
	plain(d, &s.Nodes, &u.Nodes)
	list(d, &s.Leaves, &u.Leaves)
	plain(d, &s.Orders, &u.Orders)
	s.Forest.link(d, &u.Forest)
	s.Solution.link(d, &u.Solution)
	s.Errors.link(d, &u.Errors)
	plain(d, &s.Forces, (*[86]float64)(u.Forces[:]))
	plain(d, &s.Bending, &u.Forces[flow.Bending])
	plain(d, &s.LeastCp, (*[17]float64)(u.Forces[flow.LeastCp:]))
	plain(d, &s.Alpha, &u.Alpha)
	plain(d, &s.VortexLift, &u.VortexLift)
	plain(d, &s.ResidualDrop, &u.ResidualDrop)
	plain(d, &s.Damping, &u.Damping)
	plain(d, &s.Newton, &u.Newton)
	plain(d, &s.Linear, &u.Linear)
	list(d, &s.Steps, &u.Steps)
	list(d, &s.History, &u.History)
}

type storedSwept struct {
	Point    storedOutcome
	Surfaces []storedSurface
}

func (s *storedSwept) link(d direction, u *PolarPoint) {
	s.Point.link(d, &u.Point)
	list(d, &s.Surfaces, &u.Surfaces)
}

type storedRecent struct {
	Trials   []storedTrial
	Partials []storedPartial
}

func (s *storedRecent) link(d direction, u *Recent) {
	list(d, &s.Trials, &u.Trials)
	list(d, &s.Partials, &u.Partials)
}

type storedTrial struct {
	X           []float64
	Constraints []float64
	Objective   float64
	Failure     string
}

func (s *storedTrial) link(d direction, u *Trial) {
	plain(d, &s.X, &u.X)
	plain(d, &s.Constraints, &u.Constraints)
	plain(d, &s.Objective, &u.Objective)
	plain(d, &s.Failure, &u.Failure)
}

type storedPartial struct {
	Partial storedSolve
	Point   int
	Mesh    uint32
}

func (s *storedPartial) link(d direction, u *Partial) {
	s.Partial.link(d, &u.Partial)
	plain(d, &s.Point, &u.Point)
	plain(d, &s.Mesh, &u.Mesh)
}
