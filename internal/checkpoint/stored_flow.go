package checkpoint

import (
	"camber/adapt"
	"camber/adjoint"
	"camber/internal/flow"
	"camber/internal/parts"
)

type storedSolution struct {
	Order  int
	Count  int
	Family uint8
	Blocks [][]float64
	ID     uint64
	Parts  []storedPart
}

func (s *storedSolution) link(d direction, u *parts.Solution) {
	plain(d, &s.Order, &u.Order)
	plain(d, &s.Count, &u.Count)
	code(d, &s.Family, &u.Family)
	plain(d, &s.Blocks, &u.Blocks)
	plain(d, &s.ID, (*uint64)(&u.ID))
	list(d, &s.Parts, &u.Records)
}

type storedPart struct {
	File string
	Sum  [32]byte
	Data []byte
}

func (s *storedPart) link(d direction, u *parts.Record) {
	plain(d, &s.File, &u.File)
	plain(d, &s.Sum, &u.Sum)
	plain(d, &s.Data, &u.Data)
}

type storedSolve struct {
	Solution storedSolution
	Alpha    float64
	CFL      float64
	Damping  int
}

func (s *storedSolve) link(d direction, u *flow.Partial) {
	s.Solution.link(d, &u.Solution)
	plain(d, &s.Alpha, &u.Alpha)
	plain(d, &s.CFL, &u.CFL)
	plain(d, &s.Damping, &u.Damping)
}

type storedErrors struct {
	Estimates  []storedEstimate
	Indicators []storedIndicator
	Each       [][]float64
}

func (s *storedErrors) link(d direction, u *flow.Errors) {
	list(d, &s.Estimates, &u.Estimates)
	list(d, &s.Indicators, &u.Indicators)
	plain(d, &s.Each, &u.Each)
}

type storedEstimate struct {
	Error   float64
	Scatter float64
	Doubt   float64
}

func (s *storedEstimate) link(d direction, u *adjoint.Estimate) {
	plain(d, &s.Error, &u.Error)
	plain(d, &s.Scatter, &u.Scatter)
	plain(d, &s.Doubt, &u.Doubt)
}

type storedIndicator struct {
	Error   float64
	Refined [4]float64
}

func (s *storedIndicator) link(d direction, u *adapt.Indicator) {
	plain(d, &s.Error, &u.Error)
	plain(d, &s.Refined, &u.Refined)
}
