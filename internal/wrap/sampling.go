package wrap

import (
	"cmp"
	"math/cmplx"
	"slices"

	"camber/internal/loft"
	"camber/mesh"
	"camber/mesh/element"
)

// order is the degree of a sampling's elements.
const order = 3

// The boundaries of a mesh.
const (
	onWall = iota
	onFarfield
	onSymmetry
	onAxis
)

// Sampling is a mesh whose nodes lie at fixed offsets from points of the wall.
type Sampling struct {
	// Mesh is at the skin's own control points. Its elements' axes run along the chord, along the span and off the wall.
	Mesh    *mesh.Mesh
	wrapper *Wrapper
	cells   cells
	feet    []foot
	offsets []mesh.Point
}

// foot is a point of the wall, as a weighted sum of control points. The nodes from first up to last move with it.
type foot struct {
	first, last int
	control     []int32
	weights     []float64
}

// Sample returns a mesh of about that many elements.
func (w *Wrapper) Sample(elements int) *Sampling {
	s := w.sample(w.cellsFor(elements), order, order)
	s.Apply(s.Mesh.Nodes, w.skin.Points)
	return s
}

// Corners is like Sample, but its elements are straight. They come in the same order.
func (w *Wrapper) Corners(elements int) *Sampling {
	s := w.sample(w.cellsFor(elements), 1, 1)
	s.Apply(s.Mesh.Nodes, w.skin.Points)
	return s
}

// Straight returns the sampling's mesh at some control points, with each element cut into trilinear ones, a number along each edge.
func (s *Sampling) Straight(pieces int, points []mesh.Point) *mesh.Mesh {
	fine := s.wrapper.sample(s.cells, pieces, 1)
	fine.Apply(fine.Mesh.Nodes, points)
	return fine.Mesh
}

// lattice holds the nodes by side, station, ray and layer.
type lattice [2][][][]int32

// rays makes the offsets of a mesh's nodes, one ray at a time.
type rays struct {
	*Wrapper
	cells         cells
	steps         int
	stations      []station
	closure, axis int
	tip           *section
	// sections and reaches hold those of each station and ray, once they are needed.
	sections []*section
	reaches  [][]float64
}

func (w *Wrapper) newRays(c cells, steps int) *rays {
	r := &rays{Wrapper: w, cells: c, steps: steps, tip: w.newSection(w.panels, 0, c, steps)}
	r.stations, r.closure, r.axis = w.stations(c, steps)
	r.sections, r.reaches = make([]*section, len(r.stations)), make([][]float64, r.tip.rays())
	return r
}

// at returns the wall's parameter at the foot of a station's ray, and the offsets of that ray's nodes on each side.
func (r *rays) at(j, ray int) (u float64, offsets [2][]mesh.Point) {
	at := r.stations[j]
	if r.sections[j] == nil && at.panel < r.panels {
		r.sections[j] = r.newSection(at.panel, at.v, r.cells, r.steps)
	}
	// Every station leans by the tip's distances, so that neighbours always lean apart.
	if r.reaches[ray] == nil {
		_, behind := r.tip.foot(ray)
		_, fromStart := r.tip.ray(0, ray)
		for _, offset := range fromStart {
			r.reaches[ray] = append(r.reaches[ray], r.reach(behind*r.chord, cmplx.Abs(offset)))
		}
	}
	grid := cmp.Or(r.sections[j], r.tip)
	upper, _ := grid.ray(0, ray)
	lower, _ := grid.ray(1, ray)
	for k, reach := range r.reaches[ray] {
		offsets[0] = append(offsets[0], r.offset(at, upper[k], lower[k], reach))
		offsets[1] = append(offsets[1], r.offset(at, lower[k], upper[k], reach))
	}
	u, _ = grid.foot(ray)
	return u, offsets
}

// shared counts the first nodes of a ray that the lower side shares with the upper: ahead of the nose, on the wake, and outboard.
func (r *rays) shared(j, ray int) int {
	switch u, _ := r.tip.foot(ray); {
	case j == len(r.stations)-1, ray == 0 && j <= r.closure:
		return len(r.tip.out)
	case u == 1 && j <= r.axis:
		return 1
	}
	return 0
}

// addNodes adds some that move with one foot, and returns their numbers.
func (s *Sampling) addNodes(side int, at station, u float64, offsets []mesh.Point) (numbers []int32) {
	f := s.wrapper.footAt(side, at, u, len(s.offsets))
	for _, offset := range offsets {
		numbers, s.offsets = append(numbers, int32(len(s.offsets))), append(s.offsets, offset)
	}
	f.last = len(s.offsets)
	s.feet = append(s.feet, f)
	return numbers
}

// sample puts nodes at a number of steps across each cell, and joins them into elements of a degree. It does not place the nodes.
func (w *Wrapper) sample(c cells, steps, degree int) *Sampling {
	s, r := &Sampling{wrapper: w, cells: c}, w.newRays(c, steps)
	var nodes lattice
	for j, at := range r.stations {
		var upper, lower [][]int32
		for ray := range r.tip.rays() {
			u, offsets := r.at(j, ray)
			shared := r.shared(j, ray)
			upper = append(upper, s.addNodes(0, at, u, offsets[0]))
			lower = append(lower, slices.Concat(upper[ray][:shared], s.addNodes(1, at, u, offsets[1][shared:])))
		}
		nodes[0], nodes[1] = append(nodes[0], upper), append(nodes[1], lower)
	}
	s.Mesh = w.join(nodes, degree, c.chord*steps, r.closure, r.axis)
	s.Mesh.Nodes = make([]mesh.Point, len(s.offsets))
	return s
}

func (w *Wrapper) footAt(side int, at station, u float64, first int) foot {
	f := foot{first: first}
	w.skin.Weights(2*at.panel+side, mesh.Point{u, at.v}, func(control int32, value float64, _ mesh.Point) {
		if value != 0 {
			f.control, f.weights = append(f.control, control), append(f.weights, value)
		}
	})
	return f
}

// join cuts a lattice into right-handed elements of a degree. Tail is the trailing edge's ray, and the others are as for stations.
func (w *Wrapper) join(nodes lattice, degree, tail, closure, axis int) *mesh.Mesh {
	m := &mesh.Mesh{Dim: 3, Boundaries: []mesh.Boundary{
		onWall: {Name: "wing", Kind: mesh.Wall}, onFarfield: {Name: "farfield", Kind: mesh.Farfield},
		onSymmetry: {Name: "symmetry", Kind: mesh.Symmetry}, onAxis: {Name: "axis", Kind: mesh.Axis},
	}}
	mark := func(applies bool, boundary, face int) {
		if applies {
			m.Boundaries[boundary].Sides = append(m.Boundaries[boundary].Sides, mesh.Side{Element: int32(len(m.Elements)), Face: int32(face)})
		}
	}
	lastStation, lastRay, lastLayer, steps := len(nodes[0])-1, len(nodes[0][0])-1, len(nodes[0][0][0])-1, element.Hexahedron.Lattice(degree)
	for j := 0; j < lastStation; j += degree {
		for side := range nodes {
			for i := 0; i < lastRay; i += degree {
				for k := 0; k < lastLayer; k += degree {
					e := mesh.Element{Shape: element.Hexahedron, Order: degree, Nodes: make([]int32, len(steps))}
					for n, step := range steps {
						if side == 1 { // the lower side's first axis runs forward
							step[0] = degree - step[0]
						}
						e.Nodes[n] = nodes[side][j+step[1]][i+step[0]][k+step[2]]
					}
					isWall := i < tail && (w.round || j < axis)
					mark(i == 0 && j >= closure, onAxis, side)
					mark(i+degree == lastRay, onFarfield, 1-side)
					mark(j == 0, onSymmetry, 2)
					mark(k == 0 && isWall, onWall, 4)
					mark(k == 0 && !isWall && j >= axis, onAxis, 4)
					mark(k+degree == lastLayer, onFarfield, 5)
					m.Elements = append(m.Elements, e)
				}
			}
		}
	}
	return m
}

// Apply sets the nodes from control points.
func (s *Sampling) Apply(nodes, points []mesh.Point) {
	for _, f := range s.feet {
		// Sums from one control point keep the root exactly in its plane.
		var place mesh.Point
		origin := points[f.control[0]]
		for i, control := range f.control {
			place = loft.Blend(place, f.weights[i], loft.Blend(points[control], -1, origin))
		}
		place = loft.Blend(origin, 1, place)
		for n := f.first; n < f.last; n++ {
			nodes[n] = loft.Blend(place, 1, s.offsets[n])
		}
	}
}

// ApplyTranspose sets byPoints to the transpose of Apply's derivative times byNodes.
func (s *Sampling) ApplyTranspose(byPoints, byNodes []mesh.Point) {
	clear(byPoints)
	for _, f := range s.feet {
		var byPlace mesh.Point
		for _, by := range byNodes[f.first:f.last] {
			byPlace = loft.Blend(byPlace, 1, by)
		}
		for i, control := range f.control {
			byPoints[control] = loft.Blend(byPoints[control], f.weights[i], byPlace)
		}
	}
}
