package read

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"camber/mesh"
	"camber/mesh/element"
)

// draft is a file's content, in any format.
type draft struct {
	nodes   []mesh.Point
	cells   []cell
	groups  []group
	groupOf map[group]int
	// overlaps holds the pairs of groups that share a cell. The first of a pair keeps it.
	overlaps [][2]group
	// blocks is nil unless the cells are those of structured grids.
	blocks []joinedBlock
	// conditions holds CGNS's type of each boundary that has one, by name.
	conditions map[string]string
	notices    []string

	alphaOffset, sideslipOffset float64
}

// cell is an element or a boundary face, with its number in the file.
type cell struct {
	mesh.Element
	number, group int
}

type group struct {
	dim, tag int
	name     string
}

func (d *draft) add(e mesh.Element, number int, g group) {
	if d.groupOf == nil {
		d.groupOf = map[group]int{}
	}
	if _, known := d.groupOf[g]; !known {
		d.groupOf[g], d.groups = len(d.groups), append(d.groups, g)
	}
	d.cells = append(d.cells, cell{e, number, d.groupOf[g]})
}

func (d *draft) addOverlap(keeper, other group) {
	// No real mesh needs more of these notices, and more would bury the other notices.
	const mostOverlaps = 100
	pair := [2]group{keeper, other}
	if keeper != other && len(d.overlaps) < mostOverlaps && !slices.Contains(d.overlaps, pair) {
		d.overlaps = append(d.overlaps, pair)
	}
}

// assembly is a mesh being made and checked.
type assembly struct {
	Mesh
	numbers []int // of the elements, in the file
}

func (d *draft) assemble() (*Mesh, error) {
	a := assembly{Mesh: Mesh{Mesh: new(mesh.Mesh), Notices: d.notices, Conditions: d.conditions, AlphaOffset: d.alphaOffset, SideslipOffset: d.sideslipOffset}}
	for _, c := range d.cells {
		if slices.Min(c.Nodes) < 0 || int(slices.Max(c.Nodes)) >= len(d.nodes) {
			return nil, fmt.Errorf("element %d has a node that is not among the file's %d", c.number, len(d.nodes))
		}
		a.Dim = max(a.Dim, c.Shape.Dim())
	}
	if a.Dim < 2 {
		return nil, errors.New("it has no surface or volume elements; in Gmsh, the fluid needs a physical group too")
	}
	faces := a.takeElements(d)
	if err := a.flatten(); err != nil {
		return nil, err
	}
	a.orient()
	links, err := a.Links()
	if err != nil {
		return nil, errors.New("a face is shared by more than two elements; some may be given twice")
	}
	// An element's validity depends on whether it touches an axis, and a fold explains faces without a boundary.
	unbounded := a.findBoundaries(links, faces, d)
	if err := cmp.Or(a.checkValid(links), unbounded); err != nil {
		return nil, err
	}
	for _, pair := range d.overlaps {
		if pair[0].dim == a.Dim-1 {
			a.Notices = append(a.Notices, fmt.Sprintf("the faces that are in both %q and %q are taken for %[1]q alone; put each face in one group", pair[0].name, pair[1].name))
		}
	}
	return &a.Mesh, nil
}

// takeElements keeps the nodes that elements use, and returns the group of each face.
func (a *assembly) takeElements(d *draft) map[[4]int32]int {
	index := slices.Repeat([]int32{-1}, len(d.nodes))
	renumber := func(c cell) {
		for i, node := range c.Nodes {
			if index[node] < 0 && c.Shape.Dim() == a.Dim {
				index[node], a.Nodes = int32(len(a.Nodes)), append(a.Nodes, d.nodes[node])
			}
			c.Nodes[i] = index[node]
		}
	}
	for _, c := range d.cells {
		if c.Shape.Dim() == a.Dim {
			renumber(c)
			a.Elements, a.numbers = append(a.Elements, c.Element), append(a.numbers, c.number)
		}
	}
	for _, b := range d.blocks {
		for i, node := range b.nodes {
			b.nodes[i] = index[node]
		}
	}
	if !slices.ContainsFunc(d.blocks, func(b joinedBlock) bool { return b.size[a.Dim-1] == 1 }) {
		a.blocks = d.blocks
	}
	faces := map[[4]int32]int{}
	for _, c := range d.cells {
		if c.Shape.Dim() != a.Dim-1 {
			continue
		}
		renumber(c)
		key := faceKey(c.Element, []int{0, 1, 2, 3}[:c.Shape.Count(1)])
		if first, known := faces[key]; !known {
			faces[key] = c.group
		} else if slices.Min(c.Nodes) >= 0 {
			d.addOverlap(d.groups[first], d.groups[c.group])
		}
	}
	return faces
}

func faceKey(e mesh.Element, corners []int) [4]int32 {
	key := [4]int32{-2, -2, -2, -2}
	for i, corner := range corners {
		key[i] = e.Corner(corner)
	}
	slices.Sort(key[:])
	return key
}

func (a *assembly) flatten() error {
	var extent mesh.Point
	for _, node := range a.Nodes {
		for k, x := range node {
			extent[k] = max(extent[k], math.Abs(x-a.Nodes[0][k]))
		}
	}
	size, up := slices.Max(extent[:]), 1
	switch {
	case !(size < 1e30 && size > 1e-30):
		return fmt.Errorf("the nodes span %g, which cannot be a mesh", size)
	case a.Dim == 3:
		return nil
	case extent[2] <= 1e-9*size:
	case extent[1] <= 1e-9*size:
		up, a.Notices = 2, append(a.Notices, "the mesh lies in the x-z plane, so z is taken for y")
	default:
		return errors.New("it has a surface in space, and no volume elements")
	}
	for i, node := range a.Nodes {
		a.Nodes[i] = mesh.Point{node[0], node[up]}
	}
	return nil
}

// orient mirrors the elements whose Jacobian is negative in the middle.
func (a *assembly) orient() {
	type reference struct {
		middle element.Table
		mirror []int
	}
	references := map[[2]int]*reference{}
	for _, e := range a.Elements {
		key := [2]int{int(e.Shape), e.Order}
		if references[key] == nil {
			references[key] = &reference{middle: e.Shape.Lagrange(e.Order, e.Shape.Quadrature(1).Points)}
			for _, at := range e.Shape.Lattice(e.Order) {
				references[key].mirror = append(references[key].mirror, e.Shape.Node(e.Order, [3]int{at[1], at[0], at[2]}))
			}
		}
		r, t := references[key], [3]mesh.Point{2: {0, 0, float64(3 - a.Dim)}}
		for axis := range a.Dim {
			for n, slope := range r.middle.GradientsAt(0, axis) {
				for k := range a.Dim {
					t[axis][k] += slope * (a.Nodes[e.Nodes[n]][k] - a.Nodes[e.Nodes[0]][k])
				}
			}
		}
		volume := 0.0
		for k := range 3 {
			volume += t[0][k] * (t[1][(k+1)%3]*t[2][(k+2)%3] - t[1][(k+2)%3]*t[2][(k+1)%3])
		}
		for n, other := range r.mirror {
			if volume < 0 && n < other {
				e.Nodes[n], e.Nodes[other] = e.Nodes[other], e.Nodes[n]
			}
		}
	}
}

// name tells a user how to find an element.
func (a *assembly) name(element int) string {
	e := a.Elements[element]
	return fmt.Sprintf("element %d, a %v at %.6g,", a.numbers[element], e.Shape, a.Nodes[e.Nodes[0]][:a.Dim])
}

// checkValid also finds an element that lies on top of its neighbours, which turning it would hide.
func (a *assembly) checkValid(links [][]mesh.Link) error {
	worst, covered, mostFolds := 0, 0, 0
	for i, e := range a.Elements {
		folds, other := 0, 0
		for f, link := range links[i] {
			if link.Element >= 0 && a.Elements[link.Element].Order != e.Order {
				return fmt.Errorf("%s has another order than its neighbour", a.name(i))
			} else if link.Element >= 0 && windsUp(e, f) == windsUp(a.Elements[link.Element], int(link.Face)) {
				folds, other = folds+1, int(link.Element)
			}
		}
		if folds > mostFolds {
			worst, covered, mostFolds = i, other, folds
		}
	}
	if mostFolds > 0 {
		return fmt.Errorf("%s is inverted: it overlaps element %d", a.name(worst), a.numbers[covered])
	}
	if element, spoilt := a.Spoilt(0); spoilt {
		return fmt.Errorf("%s is inverted in part, or has no volume", a.name(element))
	}
	return nil
}

// windsUp reports whether the way round a face leads from its least node to the lesser of that one's neighbours.
func windsUp(e mesh.Element, face int) bool {
	var store [4]int32
	ring := store[:0]
	for _, corner := range e.Shape.Faces()[face].Corners {
		ring = append(ring, e.Corner(corner))
	}
	n := len(ring)
	if n == 2 {
		return ring[0] < ring[1]
	} else if n == 4 {
		ring[2], ring[3] = ring[3], ring[2]
	}
	least := slices.Index(ring, slices.Min(ring))
	return ring[(least+1)%n] < ring[(least+n-1)%n]
}

func (a *assembly) findBoundaries(links [][]mesh.Link, faces map[[4]int32]int, d *draft) error {
	sides, loose, first := make([][]mesh.Side, len(d.groups)), 0, 0
	for i, e := range a.Elements {
		for f, link := range links[i] {
			if link.Element >= 0 {
				continue
			}
			if g, listed := faces[faceKey(e, e.Shape.Faces()[f].Corners)]; listed {
				sides[g] = append(sides[g], mesh.Side{Element: int32(i), Face: int32(f)})
			} else {
				loose++
				if loose == 1 {
					first = i
				}
			}
		}
	}
	if loose > 0 {
		return fmt.Errorf("%d faces on the mesh's edge belong to no boundary, and %s has the first; give them a marker, a physical group or a boundary condition", loose, a.name(first))
	}
	for g, own := range d.groups {
		isHidden := slices.ContainsFunc(d.overlaps, func(pair [2]group) bool { return pair[1] == own })
		if sides[g] != nil {
			a.Boundaries, a.Tags = append(a.Boundaries, mesh.Boundary{Name: own.name, Kind: a.kindOf(sides[g]), Sides: sides[g]}), append(a.Tags, own.tag)
		} else if own.dim == a.Dim-1 && !isHidden {
			a.Notices = append(a.Notices, fmt.Sprintf("the group %q is not on the mesh's edge, and was passed over", own.name))
		}
	}
	return nil
}

// kindOf returns mesh.Axis for faces of hexahedra that have all collapsed to lines, and otherwise the zero Kind.
func (a *assembly) kindOf(sides []mesh.Side) (kind mesh.Kind) {
	for _, side := range sides {
		e := a.Elements[side.Element]
		if e.Shape != element.Hexahedron {
			return kind
		}
		corners := e.Shape.Faces()[side.Face].Corners
		apart := func(i, j int) float64 {
			return floats.Distance(a.Nodes[e.Corner(corners[i])][:], a.Nodes[e.Corner(corners[j])][:], 2)
		}
		if along, across := apart(0, 1)+apart(2, 3), apart(0, 2)+apart(1, 3); min(along, across) > 1e-10*max(along, across) {
			return kind
		}
	}
	return mesh.Axis
}
