package sampled

import (
	"math"
	"slices"

	"camber/mesh"
	"camber/parallel"
)

// Inspection asks how valid a recipe's elements are at some control points.
type Inspection struct {
	Control []mesh.Point
	// Least, if positive, asks only for an element whose ratio is not above it, which is far quicker.
	Least float64
}

// Verdict holds the least ratio of an element's Jacobians, as from [mesh.Mesh.MinJacobian], and that element.
// If only a bound was asked for, the ratio is 0 where that is broken and infinite where it holds.
type Verdict struct {
	Ratio   float64
	Element int32
}

// Inspector judges one rank's share of a recipe's elements.
type Inspector struct {
	comm *parallel.Comm
	// The elements near an axis are the second piece, since they are judged by another rule.
	elements [2][]int32
	pieces   [2]Map
}

// NewInspector shares a recipe's elements among the ranks, in runs of equal length.
func NewInspector(comm *parallel.Comm, r *Recipe) *Inspector {
	in := &Inspector{comm: comm}
	for e := int32(comm.Rank() * r.Count / comm.Size()); int(e) < (comm.Rank()+1)*r.Count/comm.Size(); e++ {
		if _, isNear := slices.BinarySearch(r.NearAxis, e); isNear {
			in.elements[1] = append(in.elements[1], e)
		} else {
			in.elements[0] = append(in.elements[0], e)
		}
	}
	in.pieces[0], in.pieces[1] = r.piece(in.elements[0]), r.piece(in.elements[1])
	axis := mesh.Boundary{Kind: mesh.Axis}
	for e := range int32(len(in.elements[1])) {
		axis.Sides = append(axis.Sides, mesh.Side{Element: e})
	}
	in.pieces[1].Mesh.Boundaries = []mesh.Boundary{axis}
	return in
}

// Inspect returns the verdict on all elements, on rank 0. It is collective.
func (in *Inspector) Inspect(asked Inspection) Verdict {
	worst := Verdict{Ratio: math.Inf(1)}
	keep := func(v Verdict) {
		if v.Ratio < worst.Ratio || v.Ratio == worst.Ratio && v.Element < worst.Element {
			worst = v
		}
	}
	for i, piece := range in.pieces {
		ratio, element := 0.0, 0
		if m := piece.At(asked.Control); asked.Least > 0 {
			element, _ = m.Spoilt(asked.Least)
		} else {
			ratio, element = m.MinJacobian()
		}
		if element >= 0 {
			keep(Verdict{ratio, in.elements[i][element]})
		}
	}
	for _, other := range parallel.Gather(in.comm, worst) {
		keep(other)
	}
	return worst
}
