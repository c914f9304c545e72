// Package walldistance finds the distance from any place to the nearest curved
// wall of a mesh, and its derivatives by the place and by the wall's nodes.
package walldistance

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"camber/mesh"
	"camber/mesh/element"
)

// Walls is the part of a mesh that distances need. It is small enough for every rank to hold.
type Walls struct {
	// Faces index Places. Nodes gives the number in the mesh of each of those.
	Faces  []mesh.Element
	Nodes  []int32
	Places []mesh.Point
}

// Extract returns the walls of a mesh. In 3D the faces' edges are listed too,
// so that a nearest point is always inside a face or on a curve.
func Extract(m *mesh.Mesh) (w Walls) {
	local, edges := map[int32]int32{}, map[[2]int32]bool{}
	var add func(e mesh.Element, face int)
	add = func(e mesh.Element, face int) {
		side := mesh.Element{Shape: e.Shape.Faces()[face].Shape, Order: e.Order}
		for _, n := range e.Shape.FaceNodes(e.Order, face) {
			side.Nodes = append(side.Nodes, e.Nodes[n])
		}
		if first, last := side.Nodes[0], side.Nodes[len(side.Nodes)-1]; m.Dim == 3 && side.Shape == element.Line {
			if edges[[2]int32{min(first, last), max(first, last)}] {
				return
			}
			edges[[2]int32{min(first, last), max(first, last)}] = true
		}
		for edge := 0; side.Shape.Dim() == 2 && edge < len(side.Shape.Faces()); edge++ {
			add(side, edge)
		}
		for n, node := range side.Nodes {
			if _, seen := local[node]; !seen {
				local[node], w.Nodes = int32(len(w.Nodes)), append(w.Nodes, node)
			}
			side.Nodes[n] = local[node]
		}
		w.Faces = append(w.Faces, side)
	}
	for _, boundary := range m.Boundaries {
		for _, side := range boundary.Sides {
			if boundary.Kind == mesh.Wall {
				add(m.Elements[side.Element], int(side.Face))
			}
		}
	}
	w.Places = w.Pick(m.Nodes)
	return w
}

// Join returns the walls of several meshes together. They have no Nodes.
func Join(parts []Walls) (w Walls) {
	for _, part := range parts {
		for _, face := range part.Faces {
			face.Nodes = slices.Clone(face.Nodes)
			for n := range face.Nodes {
				face.Nodes[n] += int32(len(w.Places))
			}
			w.Faces = append(w.Faces, face)
		}
		w.Places = append(w.Places, part.Places...)
	}
	return w
}

// Pick returns the places of the walls' nodes among those of the mesh.
func (w Walls) Pick(nodes []mesh.Point) []mesh.Point {
	places := make([]mesh.Point, len(w.Nodes))
	for i, node := range w.Nodes {
		places[i] = nodes[node]
	}
	return places
}

// Field is the distance to some walls, as a dg.Fields. It is not safe for concurrent use.
type Field struct {
	Walls
	// ByPlaces sums the derivatives by the walls' nodes of all pullbacks since it was cleared.
	ByPlaces []mesh.Point

	patches []patch
	// boxes is a tree over the patches: box i has the children 2i+1 and 2i+2.
	boxes []box
	last  int // the patch that was nearest last time
	// found holds the nearest patch to each place since the walls last moved. Every adjoint's pullback asks for the same places again.
	found map[mesh.Point]int32
}

// New returns the field of some walls.
func New(w Walls) *Field {
	f := &Field{Walls: w, ByPlaces: make([]mesh.Point, len(w.Places)), boxes: make([]box, 4*len(w.Faces)), found: map[mesh.Point]int32{}}
	kinds := map[[2]int]*monomials{}
	for _, face := range w.Faces {
		kind := [2]int{int(face.Shape), face.Order}
		if kinds[kind] == nil {
			kinds[kind] = newMonomials(face.Shape, face.Order)
		}
		f.patches = append(f.patches, patch{monomials: kinds[kind], nodes: face.Nodes})
	}
	f.fit()
	return f
}

// Move takes in new places of the walls' nodes.
func (f *Field) Move(places []mesh.Point) {
	if !slices.Equal(places, f.Places) {
		f.Places = slices.Clone(places)
		f.fit()
	}
}

func (f *Field) fit() {
	clear(f.found)
	for i := range f.patches {
		f.patches[i].fit(f.Places)
	}
	if len(f.patches) > 0 {
		f.build(0, f.patches)
	}
}

func (f *Field) build(index int, patches []patch) {
	// The box lies along the patch in the middle of the last sort.
	whole := patches[len(patches)/2].box
	for i := range patches {
		whole.addBox(&patches[i].box)
	}
	f.boxes[index] = whole
	if len(patches) == 1 {
		return
	}
	sides := whole.sides()
	axis := whole.axes[floats.MaxIdx(sides[:])]
	for i := range patches {
		patches[i].key, _ = patches[i].extent(axis)
	}
	slices.SortFunc(patches, func(a, b patch) int { return cmp.Compare(a.key, b.key) })
	f.build(2*index+1, patches[:len(patches)/2])
	f.build(2*index+2, patches[len(patches)/2:])
}

// foot is the nearest point of a patch.
type foot struct {
	patch     int
	parameter [2]float64
	offset    mesh.Point // from there to the place
	squared   float64
}

func (f *Field) nearest(place mesh.Point) foot {
	patch, known := f.found[place]
	if known {
		f.last = int(patch)
	}
	best := f.patches[f.last].nearest(place)
	best.patch = f.last
	if !known {
		f.search(&best, place, 0, 0, len(f.patches))
		f.last, f.found[place] = best.patch, int32(best.patch)
	}
	return best
}

// search improves on the best foot so far, among some patches whose box is nearer than that.
func (f *Field) search(best *foot, place mesh.Point, index, first, count int) {
	if count == 1 {
		if first == f.last {
			return
		}
		if found := f.patches[first].nearest(place); found.squared < best.squared {
			*best, best.patch = found, first
		}
		return
	}
	firsts, counts := [2]int{first, first + count/2}, [2]int{count / 2, count - count/2}
	squares, nearer := [2]float64{f.boxes[2*index+1].squaredDistance(place), f.boxes[2*index+2].squaredDistance(place)}, 0
	if squares[1] < squares[0] {
		nearer = 1
	}
	for _, child := range [2]int{nearer, 1 - nearer} {
		if squares[child] < best.squared {
			f.search(best, place, 2*index+1+child, firsts[child], counts[child])
		}
	}
}

// farAway stands for the distance where there is no wall.
const farAway = 1e30

// At sets values[0] to the distance from a place to the nearest wall.
func (f *Field) At(values []float64, place mesh.Point) {
	values[0] = farAway
	if len(f.patches) > 0 {
		values[0] = math.Sqrt(f.nearest(place).squared)
	}
}

// Pullback returns the derivative by the place, and adds to ByPlaces. The foot
// slides at right angles to the offset, so its sliding changes nothing.
func (f *Field) Pullback(byValues []float64, place mesh.Point) (byPlace mesh.Point) {
	if len(f.patches) == 0 {
		return byPlace
	}
	best := f.nearest(place)
	floats.ScaleTo(byPlace[:], byValues[0]/math.Sqrt(best.squared), best.offset[:])
	p := &f.patches[best.patch]
	for n, share := range p.lagrange(best.parameter) {
		floats.AddScaled(f.ByPlaces[p.nodes[n]][:], -share, byPlace[:])
	}
	return byPlace
}

func inside(shape element.Shape, s [2]float64) bool {
	return min(s[0], s[1]) >= 0 && max(s[0], s[1]) <= 1 && (shape != element.Triangle || s[0]+s[1] <= 1)
}
