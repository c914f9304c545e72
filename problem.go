package camber

import (
	"context"
	"fmt"
	"math"
	"slices"

	"camber/internal/casefile"
	"camber/internal/drive"
)

// Problem is a case's [design] table as a minimization, for an optimizer of your own:
// the objective is the case's, negated if the case maximizes it.
//
// Each solve starts from the last flows that converged. After [ErrNotConverged], try a design nearer to those.
// The exported fields are for reading.
type Problem struct {
	// Start is the first design, Lower and Upper are the bounds, and Step is a typical change of each variable.
	Start, Lower, Upper, Step []float64
	// Constraints names each constraint: the case's, and those that keep the shape valid.
	// The first Equalities of them must be 0, and the others must not be negative.
	Constraints []string
	Equalities  int
	// Mach and Alpha are the case's, at each operating point. Alpha is in degrees, and NaN where the lift is given.
	Mach, Alpha []float64

	session *Session
	design  *drive.Outside
	setting drive.Setting
}

// Conditions are what a design is solved at. The zero value is for the case's own.
type Conditions struct {
	// Mach and Alpha are nil, or have a value for each operating point. Alpha is not read where the lift is given.
	Mach, Alpha []float64
	// Precise converges flows and adjoints far enough to be differenced, which takes longer than an optimizer needs.
	Precise bool
}

// Values are those of one design.
type Values struct {
	Objective   float64
	Constraints []float64
	Points      []Point
}

// Gradients are the derivatives of [Values] by each variable. Those of a trimmed point are at constant lift.
type Gradients struct {
	Objective   []float64
	Constraints [][]float64
	// ByMach and ByAlpha hold the derivatives by each operating point's conditions, at a constant Reynolds number.
	ByMach, ByAlpha *Gradients
}

// Output is a formula in the forces of one operating point, with its derivatives by the variables and by that point's conditions.
type Output struct {
	Value           float64
	Gradient        []float64
	ByMach, ByAlpha float64
}

// Problem meshes a case and solves it at its first design, on adapted meshes if it has an [adapt] table.
// It writes no file. progress may be nil.
func (s *Session) Problem(ctx context.Context, c *Case, progress func(Event)) (p *Problem, err error) {
	err = s.do(ctx, func() error {
		loaded, err := c.take()
		if err != nil {
			return err
		}
		s.loaded = nil
		design, err := drive.NewOutside(s.ranks, loaded, relayTo(progress))
		if err != nil {
			return err
		}
		space := design.Space
		p = &Problem{
			Start: space.Start, Lower: space.Lower, Upper: space.Upper, Step: space.TypicalStep, Constraints: design.ConstraintTexts(), Equalities: space.Equalities,
			session: s, design: design, setting: design.FirstSetting(),
		}
		for _, point := range p.setting.Points {
			p.Mach, p.Alpha = append(p.Mach, point.Mach), append(p.Alpha, map[bool]float64{false: point.Alpha, true: math.NaN()}[point.Trim])
		}
		s.loaded = p
		return nil
	})
	return p, err
}

// SetConditions applies to all later calls. It solves nothing.
func (p *Problem) SetConditions(c Conditions) error {
	setting := p.design.FirstSetting()
	if count := len(setting.Points); c.Mach != nil && len(c.Mach) != count || c.Alpha != nil && len(c.Alpha) != count {
		return kindError{ErrInput, fmt.Errorf("mach and alpha need a value for each of the %d operating points", count)}
	}
	for i, mach := range c.Mach {
		setting.Points[i].Mach = mach
		if !(mach >= casefile.LeastMach && mach <= casefile.MostMach) {
			return kindError{ErrInput, fmt.Errorf("mach must be from %g to %g, not %g", casefile.LeastMach, casefile.MostMach, mach)}
		}
	}
	for i, alpha := range c.Alpha {
		if setting.Points[i].Trim {
			continue
		}
		setting.Points[i].Alpha = alpha
		if !(math.Abs(alpha) <= casefile.MostAlpha) {
			return kindError{ErrInput, fmt.Errorf("alpha must be from -%g to %[1]g, not %g", casefile.MostAlpha, alpha)}
		}
	}
	setting.Precise = c.Precise
	p.setting = setting
	return nil
}

// Evaluate solves the flows at a design.
func (p *Problem) Evaluate(ctx context.Context, x []float64) (v Values, err error) {
	err = p.at(ctx, x, func() error {
		v = p.values()
		return nil
	})
	return v, err
}

// Gradient solves the adjoints at a design, and first its flows, unless that was the last design.
func (p *Problem) Gradient(ctx context.Context, x []float64) (Gradients, error) {
	rows := make([][]float64, 1+len(p.Constraints))
	for i := range rows {
		rows[i] = make([]float64, len(x)+2*len(p.Mach))
	}
	if err := p.at(ctx, x, func() error { return p.design.Gradient(rows[0], rows[1:]) }); err != nil {
		return Gradients{}, err
	}
	columns := func(first, count int) *Gradients {
		g := &Gradients{Objective: slices.Clip(rows[0][first:][:count])}
		for _, row := range rows[1:] {
			g.Constraints = append(g.Constraints, slices.Clip(row[first:][:count]))
		}
		return g
	}
	g := columns(0, len(x))
	g.ByAlpha, g.ByMach = columns(len(x), len(p.Mach)), columns(len(x)+len(p.Mach), len(p.Mach))
	return *g, nil
}

// Outputs returns, by operating point, some formulas in the forces, such as "cl" or "root_bending", with their derivatives.
func (p *Problem) Outputs(ctx context.Context, x []float64, formulas ...string) (byPoint []map[string]Output, err error) {
	err = p.at(ctx, x, func() error {
		outputs, err := p.design.Outputs(formulas)
		if err != nil {
			return err
		}
		rows, err := p.design.OutputGradients(outputs)
		for i := 0; i < len(rows) && err == nil; i++ {
			byPoint = append(byPoint, map[string]Output{})
			for k, row := range rows[i] {
				byPoint[i][formulas[k]] = Output{p.design.Value(outputs[k], i), slices.Clip(row[:len(x)]), row[len(x)+len(rows)+i], row[len(x)+i]}
			}
		}
		return err
	})
	return byPoint, err
}

// Write writes a design into a folder: the files of docs/output.md as for a solve, and its shape as optimized.dat or optimized.wing.
func (p *Problem) Write(ctx context.Context, x []float64, folder string) (r *Result, err error) {
	err = p.at(ctx, x, func() error {
		outcome, err := p.design.Write(folder)
		if err == nil {
			r = resultOf(outcome)
		}
		return err
	})
	return r, err
}

// Adapt makes new meshes for a design, as [Session.Adapt] does, and returns its values there with their error bars.
// Later designs are solved on those meshes, so their values do not compare with earlier ones.
func (p *Problem) Adapt(ctx context.Context, x []float64) (v Values, err error) {
	err = p.at(ctx, x, func() error {
		err := p.design.Adapt()
		if err == nil {
			v = p.values()
		}
		return err
	})
	return v, err
}

// at solves at a design, and then does some work there.
func (p *Problem) at(ctx context.Context, x []float64, work func() error) error {
	return p.session.do(ctx, func() error {
		if count := len(p.design.Space.Start); len(x) != count || slices.ContainsFunc(x, func(value float64) bool { return math.IsNaN(value) || math.IsInf(value, 0) }) {
			return kindError{ErrInput, fmt.Errorf("a design is %d finite numbers, not %v", count, x)}
		}
		if p.session.loaded != p {
			p.session.loaded = p
			if err := p.design.Reload(); err != nil {
				return err
			}
		}
		if err := p.design.Solve(x, p.setting); err != nil {
			return err
		}
		return work()
	})
}

func (p *Problem) values() Values {
	objective, constraints := p.design.Values()
	return Values{objective, constraints, pointsOf(p.design.Points())}
}
