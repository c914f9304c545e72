package checkpoint

import "camber/internal/result"

type storedSnapshot struct {
	Outlines [][][3]float64
	Wing     *storedWingShape
	Flows    []storedFlow
}

func (s *storedSnapshot) link(d direction, u *result.Snapshot) {
	plain(d, &s.Outlines, &u.Outlines)
	optional(d, &s.Wing, &u.Wing)
	list(d, &s.Flows, &u.Flows)
}

type storedWingShape struct {
	Upper [][][3]float64
	Lower [][][3]float64
	Cap   float64
}

func (s *storedWingShape) link(d direction, u *result.WingShape) {
	plain(d, &s.Upper, &u.Upper)
	plain(d, &s.Lower, &u.Lower)
	plain(d, &s.Cap, &u.Cap)
}

type storedFlow struct {
	Viscous        bool
	HasSensitivity bool
	Surfaces       []storedSurface
	Field          *storedField
	Wall           *storedField
}

func (s *storedFlow) link(d direction, u *result.Flow) {
	plain(d, &s.Viscous, &u.Viscous)
	plain(d, &s.HasSensitivity, &u.HasSensitivity)
	list(d, &s.Surfaces, &u.Surfaces)
	optional(d, &s.Field, &u.Field)
	optional(d, &s.Wall, &u.Wall)
}

type storedSurface struct {
	Boundary string
	Samples  []storedSample
}

func (s *storedSurface) link(d direction, u *result.Surface) {
	plain(d, &s.Boundary, &u.Boundary)
	list(d, &s.Samples, &u.Samples)
}

type storedSample struct {
	X           float64
	Y           float64
	Z           float64
	Cp          float64
	Mach        float64
	Origin      [3]float64
	Cf          float64
	YPlus       float64
	Sensitivity float64
}

func (s *storedSample) link(d direction, u *result.Sample) {
	plain(d, &s.X, &u.X)
	plain(d, &s.Y, &u.Y)
	plain(d, &s.Z, &u.Z)
	plain(d, &s.Cp, &u.Cp)
	plain(d, &s.Mach, &u.Mach)
	plain(d, &s.Origin, &u.Origin)
	plain(d, &s.Cf, &u.Cf)
	plain(d, &s.YPlus, &u.YPlus)
	plain(d, &s.Sensitivity, &u.Sensitivity)
}

type storedField struct {
	Dim    int
	Cells  []storedCell
	Points [][3]float64
	Arrays []storedArray
}

func (s *storedField) link(d direction, u *result.Field) {
	plain(d, &s.Dim, &u.Dim)
	list(d, &s.Cells, &u.Cells)
	plain(d, &s.Points, &u.Points)
	list(d, &s.Arrays, &u.Arrays)
}

type storedCell struct {
	Shape uint8
	Order int
}

func (s *storedCell) link(d direction, u *result.Cell) {
	code(d, &s.Shape, &u.Shape)
	plain(d, &s.Order, &u.Order)
}

type storedArray struct {
	Name       string
	Components int
	Values     []float64
}

func (s *storedArray) link(d direction, u *result.Array) {
	plain(d, &s.Name, &u.Name)
	plain(d, &s.Components, &u.Components)
	plain(d, &s.Values, &u.Values)
}
