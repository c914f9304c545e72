package read

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"camber/mesh"
)

// A boundary has a kink where it turns by sharpKink, or by weakKink and kinkContrast times as much as at the nodes beside.
const sharpKink, weakKink, kinkContrast = 60 * math.Pi / 180, 3 * math.Pi / 180, 4

// mostOrder is the highest order of an element in any mesh file.
const mostOrder = 4

// planes sorts the index planes of a structured grid into classes: those that meet across the joints of blocks.
// Joined elements fit each other if a class bounds elements everywhere, or nowhere.
type planes struct {
	*Mesh
	// first holds the number of the first plane of each block, along each axis. parent leads from a plane to its class.
	first  [][3]int
	parent []int
	// breaks holds the classes that no element may span.
	breaks map[int]bool
	// boundaryOf holds the boundary of each face, counted from 1.
	boundaryOf map[[4]int32]int
}

func newPlanes(m *Mesh) *planes {
	p := &planes{Mesh: m, first: make([][3]int, len(m.blocks)), breaks: map[int]bool{}, boundaryOf: map[[4]int32]int{}}
	for i, boundary := range m.Boundaries {
		for _, side := range boundary.Sides {
			e := m.Elements[side.Element]
			p.boundaryOf[faceKey(e, e.Shape.Faces()[side.Face].Corners)] = i + 1
		}
	}
	for b, own := range m.blocks {
		for axis, size := range own.size {
			p.first[b][axis] = len(p.parent)
			for range size {
				p.parent = append(p.parent, len(p.parent))
			}
		}
	}
	// Each edge on a block's face leads from one plane to the next, in every block that has it.
	starts := map[[2]int32]int{}
	p.eachLine(func(b, axis, _ int, at [3]int) {
		for i := range m.blocks[b].size[axis] - 1 {
			ends := [2]int32{m.blocks[b].node(with(at, axis, i)), m.blocks[b].node(with(at, axis, i+1))}
			for end, edge := range [][2]int32{ends, {ends[1], ends[0]}} {
				if other, known := starts[edge]; known {
					p.parent[p.class(b, axis, i+end)] = p.root(other)
				}
				starts[edge] = p.first[b][axis] + i + end
			}
		}
	})
	p.eachLine(p.findBreaks)
	return p
}

func with(at [3]int, axis, index int) [3]int {
	at[axis] = index
	return at
}

func (p *planes) root(plane int) int {
	for p.parent[plane] != plane {
		p.parent[plane] = p.parent[p.parent[plane]]
		plane = p.parent[plane]
	}
	return plane
}

func (p *planes) class(b, axis, index int) int { return p.root(p.first[b][axis] + index) }

// eachLine visits the first node of each grid line on a face of a block, with the line's axis and the face's normal.
func (p *planes) eachLine(visit func(b, axis, normal int, at [3]int)) {
	for b, own := range p.blocks {
		for normal := range p.Dim {
			for axis := range p.Dim {
				for at := range box(with(with(own.size, axis, 1), normal, 2)) {
					if axis != normal {
						visit(b, axis, normal, with(at, normal, at[normal]*(own.size[normal]-1)))
					}
				}
			}
		}
	}
}

// findBreaks follows the row of faces beside a line. It marks the row's ends, and where its boundary changes or has a kink.
func (p *planes) findBreaks(b, axis, normal int, at [3]int) {
	own, across := p.blocks[b], 3-axis-normal
	faces := own.size[axis] - 1
	if p.Dim == 3 && at[across] == own.size[across]-1 {
		return
	}
	boundaries, directions := make([]int, faces), make([]mesh.Point, faces)
	for i := range faces {
		face := mesh.Element{Shape: cubes[p.Dim-1], Order: 1}
		for corner := range 1 << (p.Dim - 1) {
			face.Nodes = append(face.Nodes, own.node(with(with(at, axis, i+corner%2), across, at[across]+corner/2)))
		}
		boundaries[i], directions[i] = p.boundaryOf[faceKey(face, []int{0, 1, 2, 3}[:len(face.Nodes)])], p.direction(face)
	}
	turns := make([]float64, faces+1)
	for i := 1; i < faces; i++ {
		if boundaries[i] != 0 && boundaries[i] == boundaries[i-1] {
			turns[i] = 2 * math.Asin(min(floats.Distance(directions[i][:], directions[i-1][:], 2)/2, 1))
		}
	}
	for i, turn := range turns {
		if i == 0 || i == faces || boundaries[i] != boundaries[i-1] || turn > sharpKink || faces > 2 && turn > max(weakKink, kinkContrast*max(turns[i-1], turns[i+1])) {
			p.breaks[p.class(b, axis, i)] = true
		}
	}
}

// direction returns a unit vector that turns with a face: a line's tangent, or a quadrilateral's normal.
func (p *planes) direction(face mesh.Element) (unit mesh.Point) {
	var first, second mesh.Point
	floats.SubTo(first[:], p.Nodes[face.Nodes[len(face.Nodes)-1]][:], p.Nodes[face.Nodes[0]][:])
	unit = first
	if len(face.Nodes) == 4 {
		floats.SubTo(second[:], p.Nodes[face.Nodes[2]][:], p.Nodes[face.Nodes[1]][:])
		for k := range unit {
			unit[k] = first[(k+1)%3]*second[(k+2)%3] - first[(k+2)%3]*second[(k+1)%3]
		}
	}
	floats.Scale(1/floats.Norm(unit[:], 2), unit[:])
	return unit
}

// cuts returns, for each block and axis, the indices of the planes that bound elements of about some cells along each edge.
func (p *planes) cuts(cells int) [][3][]int {
	isCut := map[int]bool{}
	for b, own := range p.blocks {
		for axis := range p.Dim {
			from := 0
			for to := 1; to < own.size[axis]; to++ {
				if !p.breaks[p.class(b, axis, to)] {
					continue
				}
				// A run between two breaks is divided in the first block that has it.
				length := to - from
				if _, isDivided := isCut[p.class(b, axis, from+1)]; !isDivided {
					parts := max(length/cells, (length+mostOrder-1)/mostOrder)
					for step := 1; step < length; step++ {
						class := p.class(b, axis, from+step)
						isCut[class] = isCut[class] || step*parts/length != (step-1)*parts/length
					}
				}
				from = to
			}
		}
	}
	cuts := make([][3][]int, len(p.blocks))
	for b, own := range p.blocks {
		for axis := range p.Dim {
			for i := range own.size[axis] {
				if class := p.class(b, axis, i); isCut[class] || p.breaks[class] {
					cuts[b][axis] = append(cuts[b][axis], i)
				}
			}
		}
	}
	return cuts
}
