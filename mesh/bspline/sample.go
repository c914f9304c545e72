package bspline

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"camber/mesh"
	"camber/mesh/element"
)

// order is the degree of a sampling's elements.
const order = 3

// Sampling is a mesh of curved hexahedra whose nodes have fixed parameters in a grid's volumes.
type Sampling struct {
	// Mesh is at the grid's own control points.
	Mesh *mesh.Mesh
	grid *Grid
	// cells counts those along each direction.
	cells []int
	// parameters holds those of the nodes along each direction.
	parameters [][]float64
	nodes      []sampledNode
}

// sampledNode does not keep its basis, which would take four times the memory of the mesh.
type sampledNode struct {
	volume int32
	// steps indexes the parameters along each of the volume's axes.
	steps [3]int32
}

// Sample returns a mesh of about that many elements, or of the default size for 0.
func (g *Grid) Sample(elements int) *Sampling {
	s := g.sample(g.cellsFor(elements), order, order)
	s.Apply(s.Mesh.Nodes, g.Points)
	return s
}

// Corners is like Sample, but its elements are straight. They come in the same order.
func (g *Grid) Corners(elements int) *Sampling {
	s := g.sample(g.cellsFor(elements), 1, 1)
	s.Apply(s.Mesh.Nodes, g.Points)
	return s
}

// Piece returns some of the elements that Sample would, in time proportional to their number.
// Its mesh has no boundaries, and two elements share nodes only within a volume. It does not place the nodes.
func (g *Grid) Piece(elements int, chosen []int32) *Sampling {
	s := g.newSampling(g.cellsFor(elements), order)
	s.Mesh.Boundaries = nil
	ends, mirrored, total := make([]int, len(g.Volumes)), make([]bool, len(g.Volumes)), 0
	for index := range g.Volumes {
		cells := s.cellsOf(index)
		total += cells[0] * cells[1] * cells[2]
		ends[index], mirrored[index] = total, g.isLeftHanded(index)
	}
	numbers, offsets := map[sampledNode]int32{}, element.Hexahedron.Lattice(order)
	for _, e := range chosen {
		volume, _ := slices.BinarySearch(ends, int(e)+1)
		cells := s.cellsOf(volume)
		within := int(e) - ends[volume] + cells[0]*cells[1]*cells[2]
		cell, nodes := [3]int{within % cells[0], within / cells[0] % cells[1], within / (cells[0] * cells[1])}, make([]int32, len(offsets))
		for n, offset := range offsets {
			node := sampledNode{volume: int32(volume)}
			for axis := range cell {
				node.steps[axis] = int32(order*cell[axis] + offset[axis])
			}
			if mirrored[volume] {
				node.steps[0] = int32(order*cells[0]) - node.steps[0]
			}
			number, seen := numbers[node]
			if !seen {
				number, s.nodes = int32(len(s.nodes)), append(s.nodes, node)
				numbers[node] = number
			}
			nodes[n] = number
		}
		s.Mesh.Elements = append(s.Mesh.Elements, mesh.Element{Shape: element.Hexahedron, Order: order, Nodes: nodes})
	}
	s.Mesh.Nodes = make([]mesh.Point, len(s.nodes))
	return s
}

// cellsOf counts a volume's cells along each axis.
func (s *Sampling) cellsOf(volume int) (cells [3]int) {
	for a, axis := range s.grid.Volumes[volume].Axes {
		cells[a] = s.cells[axis.Direction]
	}
	return cells
}

// newSampling returns one without elements, whose nodes lie at a number of steps across each cell.
func (g *Grid) newSampling(cells []int, steps int) *Sampling {
	s := &Sampling{Mesh: g.emptyMesh(), grid: g, cells: cells}
	for d, direction := range g.Directions {
		s.parameters = append(s.parameters, direction.nodes(cells[d], steps))
	}
	return s
}

// Straight returns the sampling's mesh at some control points, with each element cut into trilinear ones, a number along each edge.
func (s *Sampling) Straight(pieces int, points []mesh.Point) *mesh.Mesh {
	fine := s.grid.sample(s.cells, pieces, 1)
	fine.Apply(fine.Mesh.Nodes, points)
	return fine.Mesh
}

// sample puts nodes at a number of steps across each cell, and joins them into elements of a degree. It does not place the nodes.
func (g *Grid) sample(cells []int, steps, degree int) *Sampling {
	type name struct {
		part   [3]int32
		within [3]int
	}
	s, shared := g.newSampling(cells, steps), map[name]int32{}
	parameters, most := s.parameters, 0
	for _, v := range g.Volumes {
		most += len(parameters[v.Axes[0].Direction]) * len(parameters[v.Axes[1].Direction]) * len(parameters[v.Axes[2].Direction])
	}
	s.nodes = make([]sampledNode, 0, most)
	for index := range g.Volumes {
		v := &g.Volumes[index]
		counts := [3]int{len(parameters[v.Axes[0].Direction]), len(parameters[v.Axes[1].Direction]), len(parameters[v.Axes[2].Direction])}
		lattice := make([]int32, 0, counts[0]*counts[1]*counts[2])
		eachIndex(counts, func(i [3]int) {
			node := int32(len(s.nodes))
			if p, within := v.locate(i, counts); p != (part{inside, inside, inside}) {
				key := name{v.nameOf(p), within}
				if earlier, seen := shared[key]; seen {
					lattice = append(lattice, earlier)
					return
				}
				shared[key] = node
			}
			at := [3]int32{int32(i[0]), int32(i[1]), int32(i[2])}
			s.nodes, lattice = append(s.nodes, sampledNode{int32(index), at}), append(lattice, node)
		})
		g.addElements(s.Mesh, index, degree, lattice, counts)
	}
	s.Mesh.Nodes = make([]mesh.Point, len(s.nodes))
	return s
}

// nameOf identifies a part by its first, second and last control points along its diagonal.
func (v *Volume) nameOf(p part) [3]int32 {
	var first, second, last [3]int
	for a, count := range v.counts() {
		first[a], second[a], last[a] = p[a]/2*(count-1), p[a]/2*(count-1)+p[a]%2, min(p[a], 1)*(count-1)
	}
	return [3]int32{v.controlAt(first), v.controlAt(second), v.controlAt(last)}
}

// cellsFor returns each direction's number of cells, all scaled alike.
func (g *Grid) cellsFor(elements int) []int {
	count := func(cells []int) (total int) {
		for _, v := range g.Volumes {
			total += cells[v.Axes[0].Direction] * cells[v.Axes[1].Direction] * cells[v.Axes[2].Direction]
		}
		return total
	}
	at := func(scale float64) (cells []int, total int) {
		for _, d := range g.Directions {
			cells = append(cells, max(1, int(math.Round(scale*d.Cells))))
		}
		return cells, count(cells)
	}
	best, bestTotal := at(1)
	for scale := 0.05; elements > 0; scale *= 1.005 {
		cells, total := at(scale)
		if math.Abs(math.Log(float64(total)/float64(elements))) < math.Abs(math.Log(float64(bestTotal)/float64(elements))) {
			best, bestTotal = cells, total
		}
		if total > elements {
			break
		}
	}
	// Several small counts round up at once. The finest direction can make up for that.
	for finest := slices.Index(best, slices.Max(best)); elements > 0; {
		step := cmp.Compare(elements, bestTotal)
		best[finest] += step
		total := count(best)
		if miss := total - elements; best[finest] < 1 || max(miss, -miss) >= step*(elements-bestTotal) {
			best[finest] -= step
			break
		}
		bestTotal = total
	}
	return best
}

// nodes returns the parameters of the nodes along a direction with the given number of cells. They are evenly spaced within each cell.
func (d Direction) nodes(cells, steps int) []float64 {
	parameters, last := []float64{0}, len(d.Spacing)-1
	for cell := 1; cell <= cells; cell++ {
		place := float64(cell*last) / float64(cells)
		below := min(int(place), last-1)
		from, to := parameters[len(parameters)-1], d.Spacing[below]+(place-float64(below))*(d.Spacing[below+1]-d.Spacing[below])
		for n := 1; n <= steps; n++ {
			parameters = append(parameters, from+(to-from)*float64(n)/float64(steps))
		}
	}
	parameters[len(parameters)-1] = 1
	return parameters
}

// eachBasis visits the nodes, with their volumes and bases.
func (s *Sampling) eachBasis(visit func(node int, v *Volume, b *basis[float64])) {
	var b basis[float64]
	for n, node := range s.nodes {
		v, at := &s.grid.Volumes[node.volume], mesh.Point{}
		for axis, step := range node.steps {
			at[axis] = s.parameters[v.Axes[axis].Direction][step]
		}
		b = basisAt(v, at, at, plain)
		visit(n, v, &b)
	}
}

// Apply sets the nodes from control points.
func (s *Sampling) Apply(nodes, points []mesh.Point) {
	s.eachBasis(func(n int, v *Volume, b *basis[float64]) { nodes[n] = v.combine(b, points) })
}

// ApplyTranspose sets byPoints to the transpose of Apply times byNodes.
func (s *Sampling) ApplyTranspose(byPoints, byNodes []mesh.Point) {
	clear(byPoints)
	s.eachBasis(func(n int, v *Volume, b *basis[float64]) {
		by := byNodes[n]
		v.eachRow(b, func(row []int32, weight float64) {
			for i, control := range row {
				p, share := &byPoints[control], weight*b.values[0][i&maxDegree]
				p[0], p[1], p[2] = p[0]+share*by[0], p[1]+share*by[1], p[2]+share*by[2]
			}
		})
	})
}

// ControlMesh returns trilinear hexahedra whose nodes are the control points.
func (g *Grid) ControlMesh() *mesh.Mesh {
	m := g.emptyMesh()
	m.Nodes = slices.Clone(g.Points)
	for index, v := range g.Volumes {
		g.addElements(m, index, 1, v.Control, v.counts())
	}
	return m
}

func (g *Grid) emptyMesh() *mesh.Mesh {
	m := &mesh.Mesh{Dim: 3}
	for _, boundary := range g.Boundaries {
		m.Boundaries = append(m.Boundaries, mesh.Boundary{Name: boundary.Name, Kind: boundary.Kind})
	}
	return m
}

func (g *Grid) isLeftHanded(volume int) bool {
	tangents := mat.NewDense(3, 3, nil)
	g.Weights(volume, mesh.Point{0.5, 0.5, 0.5}, func(control int32, _ float64, gradient mesh.Point) {
		tangents.RankOne(tangents, 1, mat.NewVecDense(3, gradient[:]), mat.NewVecDense(3, g.Points[control][:]))
	})
	return mat.Det(tangents) < 0
}

// addElements cuts a volume's lattice of nodes into right-handed elements of a degree.
func (g *Grid) addElements(m *mesh.Mesh, volume, degree int, lattice []int32, counts [3]int) {
	mirrored, sides := g.isLeftHanded(volume), g.Volumes[volume].Sides
	if mirrored {
		sides[0], sides[1] = sides[1], sides[0]
	}
	cells, offsets := [3]int{(counts[0] - 1) / degree, (counts[1] - 1) / degree, (counts[2] - 1) / degree}, element.Hexahedron.Lattice(degree)
	eachIndex(cells, func(cell [3]int) {
		e := mesh.Element{Shape: element.Hexahedron, Order: degree, Nodes: make([]int32, len(offsets))}
		for n, offset := range offsets {
			i := degree*cell[0] + offset[0]
			if mirrored {
				i = counts[0] - 1 - i
			}
			e.Nodes[n] = lattice[i+counts[0]*(degree*cell[1]+offset[1]+counts[1]*(degree*cell[2]+offset[2]))]
		}
		for face, boundary := range sides {
			if boundary >= 0 && cell[face/2] == face%2*(cells[face/2]-1) {
				m.Boundaries[boundary].Sides = append(m.Boundaries[boundary].Sides, mesh.Side{Element: int32(len(m.Elements)), Face: int32(face)})
			}
		}
		m.Elements = append(m.Elements, e)
	})
}
