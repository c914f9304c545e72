package wingdesign

import (
	"math"

	"camber/mesh"

	"gonum.org/v1/gonum/floats"
)

// The energy of a change of the wall is the integral of its slope squared along the chord,
// plus spanShare times the same along the span, plus that of its curvature over bendLength chords.
const spanShare, bendLength = 0.3, 0.03

// leastStiffness, a share of the mean, keeps changes without any slope from being taken as free.
const leastStiffness = 1e-3

// Stiffness returns a guess at the shape of the drag's second derivatives by the variables, each in its typical steps.
//
// By linear theory the pressure follows the wall's slope, and drag is quadratic in that. So a smooth change, such as
// moving thickness along the span, may be far larger than a bump. Variables of the planform other than twist get the identity.
func (d *Design) Stiffness() [][]float64 {
	n, bending := len(d.variables), len(d.modes)
	if d.freedom.Twist {
		bending += d.freedom.stations() - 1
	}
	type entry struct {
		variable int
		value    float64
	}
	var byStrain [][]entry
	x, start := make([]float64, n), d.wallFor(make([]float64, n)).points
	for k := range bending {
		x[k] = d.variables[k].Step
		strains := d.strains(start, d.wallFor(x).points)
		x[k] = 0
		if byStrain == nil {
			byStrain = make([][]entry, len(strains))
		}
		for i, strain := range strains {
			if strain != 0 {
				byStrain[i] = append(byStrain[i], entry{k, strain})
			}
		}
	}
	matrix, trace := make([][]float64, n), 0.0
	for k := range matrix {
		matrix[k] = make([]float64, n)
	}
	for _, entries := range byStrain {
		for _, a := range entries {
			trace += a.value * a.value
			for _, b := range entries {
				matrix[a.variable][b.variable] += a.value * b.value
			}
		}
	}
	for k, row := range matrix {
		if k < bending {
			floats.Scale(float64(bending)/trace, row)
			row[k] += leastStiffness
		} else {
			row[k] = 1
		}
	}
	return matrix
}

// strains returns the terms whose squares sum to the energy of a move of the control points.
func (n *net) strains(from, to []mesh.Point) (terms []float64) {
	add := func(v mesh.Point, weight float64) { terms = append(terms, weight*v[0], weight*v[1], weight*v[2]) }
	// slope returns the change of the displacement from one point to another, over their distance.
	slope := func(a, b int32) (change mesh.Point, length float64) {
		change, length = minus(minus(to[b], from[b]), minus(to[a], from[a])), norm(minus(from[b], from[a]))
		floats.Scale(1/length, change[:])
		return change, length
	}
	ys := n.spanSites(from)
	for _, rows := range n.rows {
		for r, row := range rows[:n.fullRows] {
			width, last, lastLength := (ys[min(r+1, n.fullRows-1)]-ys[max(r-1, 0)])/2, mesh.Point{}, 0.0
			for i := 1; i < len(row); i++ {
				along, length := slope(row[i-1], row[i])
				add(along, math.Sqrt(width*length))
				if i > 1 {
					add(minus(along, last), bendLength*n.chord(from, r)*math.Sqrt(2*width/(length+lastLength)))
				}
				if r > 0 {
					across, _ := slope(rows[r-1][i], row[i])
					add(across, math.Sqrt(spanShare*(ys[r]-ys[r-1])*length))
				}
				last, lastLength = along, length
			}
		}
	}
	return terms
}
