package wingdesign

import (
	"errors"
	"fmt"
	"math"

	"camber/mesh"
	"camber/shape"
)

// How far one surface variable may move the wall, and typically does, in chords.
const (
	largestDisplacement = 0.05
	typicalDisplacement = 0.005
)

// largestStrain bounds, for each axis, how much one variable may move a control
// point relative to its neighbour, over their distance. Along x and y, two
// neighbours that move toward each other must not meet.
var largestStrain = mesh.Point{0.4, 0.4, 1}

// typicalThinning is the share of the local thickness that a typical step takes.
const typicalThinning = 0.1

// mode is the displacement for a unit of one surface variable.
type mode struct {
	axis int
	stencil
}

// surfaceModes returns the modes of the surface variables, and their ranges.
func surfaceModes(n *net, points []mesh.Point, f Freedom) (modes []mode, variables []shape.Variable, err error) {
	interior, room := n.width()-2, n.fullRows-f.heldRows()
	if f.Symmetric && !n.isSymmetric(points) {
		return nil, nil, errors.New("design.symmetric needs sections that are symmetric and not twisted to begin with; twist can be a variable")
	}
	for side, sites := range f.sites() {
		if sites > interior*room {
			return nil, nil, fmt.Errorf("the wing's control points have room for %d surface variables, not %d",
				2*interior*room*len(f.directions()), f.Variables)
		}
		if sites == 0 {
			continue
		}
		rows := min(room, max(idealRows(sites), divideUp(sites, interior)))
		bySpan := coarseBasis(rows, n.spanSites(points))
		// Leaving out a function at an end keeps that end in place.
		bySpanOffRoot := coarseBasis(rows+f.heldRows(), n.spanSites(points))[f.heldRows():]
		for row := range rows {
			count := (sites + rows - 1 - row) / rows
			for _, byChord := range coarseBasis(count+2, arcLengths(pick(points, n.rows[side][0])))[1 : count+1] {
				for _, axis := range f.directions()[:min(len(f.directions()), f.Variables-len(modes))] {
					b := bump{n, points, side, axis, bySpan[row], byChord}
					if axis == 1 {
						b.bySpan = bySpanOffRoot[row]
					}
					m := b.mode()
					if f.Symmetric {
						m.stencil = append(m.stencil, b.mirrored()...)
					}
					modes, variables = append(modes, m), append(variables, b.variable())
				}
			}
		}
	}
	return modes, variables, nil
}

// arcLengths returns the distance of each point along the polygon through the points. Modes that are
// smooth in arc length do not overstrain the closely spaced points at the leading and trailing edges.
func arcLengths(points []mesh.Point) []float64 {
	lengths := make([]float64, len(points))
	for i := 1; i < len(points); i++ {
		lengths[i] = lengths[i-1] + norm(minus(points[i], points[i-1]))
	}
	return lengths
}

// bump is the shape of one surface variable: a spanwise function times a chordwise one.
type bump struct {
	*net
	points          []mesh.Point
	side, axis      int
	bySpan, byChord []float64
}

// at returns the displacement of a control point. The rows that close the tip follow the last full
// row. The thinner they are, the more they take from its other surface: the tip's row takes half from each.
func (b *bump) at(row, i int) float64 {
	source := min(row, b.fullRows-1)
	weight := b.bySpan[source] * b.byChord[i] * b.chord(b.points, source)
	if row >= b.fullRows {
		return weight * (1 + b.closure[row-b.fullRows]) / 2
	}
	return weight
}

func (b *bump) mode() mode {
	m := mode{axis: b.axis}
	for r, row := range b.rows[b.side] {
		for i, node := range row {
			if weight := b.at(r, i); weight != 0 {
				m.stencil = append(m.stencil, term{node, weight})
			}
			if other, rest := b.rows[1-b.side][r][i], b.at(min(r, b.fullRows-1), i)-b.at(r, i); other != node && rest != 0 {
				m.stencil = append(m.stencil, term{other, rest})
			}
		}
	}
	return m
}

// mirrored returns the terms of the bump's mirror image on the other surface.
func (b bump) mirrored() stencil {
	b.side = 1 - b.side
	terms := b.mode().stencil
	for i := 0; i < len(terms) && b.axis == 2; i++ {
		terms[i].weight *= -1
	}
	return terms
}

// isSymmetric reports whether each full row's surfaces are mirror images in z, to within the rounding of a file.
func (n *net) isSymmetric(points []mesh.Point) bool {
	const tolerance = 2e-4 // chords
	for r, row := range n.rows[upper][:n.fullRows] {
		for i, node := range row {
			top, bottom := points[node], points[n.rows[lower][r][i]]
			if math.Hypot(top[0]-bottom[0], top[2]+bottom[2]-2*points[row[0]][2]) > tolerance*n.chord(points, r) {
				return false
			}
		}
	}
	return true
}

// variable returns the bounds and the typical step, from the limits on displacement, strain and thinning.
func (b *bump) variable() shape.Variable {
	rows := b.rows[b.side]
	bound, step := math.Inf(1), math.Inf(1)
	limitStrain := func(r, i, r2, i2 int) {
		if change := math.Abs(b.at(r, i) - b.at(r2, i2)); change > 0 {
			bound = min(bound, largestStrain[b.axis]*norm(minus(b.points[rows[r][i]], b.points[rows[r2][i2]]))/change)
		}
	}
	for r, row := range rows {
		for i := 1; i < len(row); i++ {
			limitStrain(r, i, r, i-1)
			// The tip moves along z by half, which shears the closure but cannot fold it.
			if r > 0 && (r < b.fullRows || b.axis == 1 && !b.isRound()) {
				limitStrain(r, i, r-1, i)
			}
			if weight := b.at(r, i); weight > 0 && r < b.fullRows {
				bound = min(bound, largestDisplacement*b.chord(b.points, r)/weight)
				if thickness := norm(minus(b.points[row[i]], b.points[b.rows[1-b.side][r][i]])); thickness > 0 && b.axis == 2 {
					step = min(step, typicalThinning*thickness/weight)
				}
			}
		}
	}
	return shape.Variable{Lower: -bound, Upper: bound, Step: min(step, bound*typicalDisplacement/largestDisplacement)}
}
