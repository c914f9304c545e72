package report

import (
	"math"
	"math/cmplx"

	"camber/internal/result"
	"camber/mesh/element"
)

// joukowski is potential flow around the image of a circle through 1, with the
// speed scaled to stand in for a Mach number.
type joukowski struct {
	centre      complex128
	alpha, mach float64
}

// at takes an angle from the trailing edge, in turns, and a share of the
// logarithmic way to the far field.
func (j joukowski) at(turn, outward float64) (x element.Point, mach float64) {
	radius := 1 - j.centre
	offset := radius * cmplx.Exp(complex(math.Log(4e4)*outward*(0.25+0.75*outward)+1e-7, 2*math.Pi*turn))
	circle, wind := j.centre+offset, cmplx.Rect(1, j.alpha)
	size := cmplx.Abs(radius)
	velocity := 1/wind - complex(size*size, 0)*wind/(offset*offset) + complex(0, 2*size*math.Sin(j.alpha-cmplx.Phase(radius)))/offset
	z := (circle + 1/circle + 2) / 4
	return element.Point{real(z), imag(z)}, j.mach * cmplx.Abs(velocity/(1-1/(circle*circle)))
}

// mapped covers the unit square with cells, and maps their nodes.
func mapped(cell result.Cell, columns, rows int, at func(s, t float64) (element.Point, float64)) *result.Field {
	f, sides := &result.Field{Dim: 2, Arrays: []result.Array{{Name: "mach", Components: 1}}}, []float64{0}
	if cell.Shape == element.Triangle {
		sides = []float64{0, 1}
	}
	nodes := cell.Shape.Nodes(cell.Order)
	for n := range columns * rows {
		for _, flip := range sides {
			f.Cells = append(f.Cells, cell)
			for _, node := range nodes {
				x, value := at((float64(n%columns)+math.Abs(flip-node[0]))/float64(columns), (float64(n/columns)+math.Abs(flip-node[1]))/float64(rows))
				f.Points, f.Arrays[0].Values = append(f.Points, x), append(f.Arrays[0].Values, value)
			}
		}
	}
	return f
}

func (j joukowski) snapshot(columns, rows int) result.Snapshot {
	var outline []element.Point
	wall := result.Surface{Boundary: "wall"}
	for n := range 6*columns + 1 {
		x, mach := j.at(float64(n)/float64(6*columns), 0)
		outline, wall.Samples = append(outline, x), append(wall.Samples, result.Sample{X: x[0], Y: x[1], Cp: 1 - mach*mach/(j.mach*j.mach), Mach: mach})
	}
	field := mapped(result.Cell{Shape: element.Triangle, Order: 3}, columns, rows, j.at)
	return result.Snapshot{Outlines: [][]element.Point{outline}, Flows: []result.Flow{{Surfaces: []result.Surface{wall}, Field: field}}}
}

// fullRun has something for every part of the report, on 2*columns*rows triangles.
func fullRun(columns, rows int) *result.Run {
	run := &result.Run{
		Title: "Joukowski airfoil", Case: "[geometry]\nairfoil = \"joukowski.dat\"\n",
		Initial: joukowski{-0.1, 0.07, 0.75}.snapshot(columns, rows),
		Final:   joukowski{-0.09 + 0.06i, 0.01, 0.75}.snapshot(columns, rows),
		Newton:  make([][]result.NewtonStep, 1),
	}
	point := result.Point{
		Mach: 0.75, Alpha: 0.573, Weight: 1, CL: 0.4, CD: 0.00114, CM: -0.11, Elements: 2 * columns * rows, DOF: 12 * columns * rows,
		ResidualDrop: 1.2e-11, NewtonIterations: 36, Error: map[string]float64{"cd": -6e-5}, ErrorBar: map[string]float64{"cd": 6e-5},
	}
	var gradient result.Gradient
	for n := range 36 {
		x := float64(n)
		run.Newton[0] = append(run.Newton[0], result.NewtonStep{Order: n / 12, Residual: math.Pow(10, -math.Pow(float64(n%12)/11, 3)*(3+x/4))})
		run.Design = append(run.Design, result.DesignStep{
			Iteration: n, Objective: 0.00114 + 0.024*math.Exp(-x/3), ErrorBar: new(0.004 / math.Pow(4, float64(n/9))), Violation: float64(n%5) * math.Exp(-9-x/3),
		})
		if n < 16 {
			gradient.Adjoint, gradient.Difference = append(gradient.Adjoint, math.Sin(x/2)), append(gradient.Difference, math.Sin(x/2)+3e-7)
		}
		if estimate := 0.004 / math.Pow(3, x); n < 5 {
			point.Adaptation = append(point.Adaptation, result.AdaptStep{
				DOF: 1000 << n, Outputs: map[string]float64{"cd": 0.0011 + 1.2*estimate}, Error: map[string]float64{"cd": estimate},
			})
		}
	}
	gradient.Alpha = &result.Derivative{Adjoint: 0.0123456, Difference: new(0.0123457)}
	run.Result = result.Result{
		Command: "optimize", Converged: true, Reason: "optimal", Ranks: 2, Seconds: 41.2,
		Notices:  []string{"joukowski.dat: the open trailing edge was closed"},
		Geometry: &result.Geometry{Area: 0.0776, Thickness: 0.112}, Mesh: &result.Mesh{Elements: point.Elements, MinJacobian: 0.41},
		Points: []result.Point{point}, Gradient: map[string]result.Gradient{"cd": gradient},
		Design: &result.Design{
			Output: "cd", InitialObjective: 0.02514, Objective: 0.00114, ObjectiveError: new(-6e-5), ObjectiveErrorBar: new(6e-5), Iterations: 35, Evaluations: 41,
			Constraints: []result.Constraint{{Text: "area >= 95%", Value: 0.0776, Bound: 0.0776, Active: true, Multiplier: 0.031}},
		},
	}
	return run
}
