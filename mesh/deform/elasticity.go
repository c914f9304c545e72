package deform

import (
	"fmt"
	"math"

	"camber/mesh"
	"camber/mesh/deform/internal/frontal"
	"camber/mesh/element"
)

// lameRatio is lambda over mu, for a Poisson ratio of 0.3.
const lameRatio = 1.5

// Elasticity returns the map that moves the mesh as a linear elastic solid, on
// the elements' own Lagrange bases. The stiffness is inversely proportional to
// the local volume, det J (Stein, Tezduyar & Benney 2003), so small elements move
// almost rigidly and large ones take up the strain.
//
// The matrix is factored once, which makes the map linear to round-off. In 2D
// that takes memory in proportion to n log n for n nodes.
func Elasticity(m *mesh.Mesh) (Map, error) {
	e := &elasticity{constraints: newConstraints(m), dim: m.Dim}
	if len(e.walls) == 0 {
		return e, nil
	}
	pieces, err := e.numberUnknowns(m)
	if err != nil {
		return nil, err
	}
	stiffness := stiffnessBuilder{mesh: m, bases: map[[2]int]*quadratureBasis{}}
	e.factor, err = frontal.Factor(len(e.work), pieces, func(dst []float64, index int) error {
		if err := stiffness.build(dst, index); err != nil {
			return err
		}
		e.addCouplings(m.Elements[index].Nodes, pieces[index].Unknowns, dst)
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("elastic mesh deformation: %w", err)
	}
	return e, nil
}

type elasticity struct {
	constraints
	dim       int
	unknowns  []int32 // by node and axis; negative where there is none
	couplings []coupling
	factor    *frontal.Cholesky
	work      []float64
}

// coupling is the force on an unknown from a unit displacement of a wall node.
type coupling struct {
	unknown, slot int32
	axis          uint8
	force         float64
}

func (e *elasticity) numberUnknowns(m *mesh.Mesh) ([]frontal.Element, error) {
	links, err := m.Links()
	if err != nil {
		return nil, err
	}
	e.unknowns = make([]int32, len(m.Nodes)*e.dim)
	for i := range e.unknowns {
		e.unknowns[i] = -1
	}
	pieces, count := make([]frontal.Element, len(m.Elements)), int32(0)
	for i, el := range m.Elements {
		piece := &pieces[i]
		piece.Unknowns = make([]int32, 0, len(el.Nodes)*e.dim)
		for _, node := range el.Nodes {
			addScaled(&piece.Centre, 1/float64(len(el.Nodes)), &m.Nodes[node])
			for axis := range e.dim {
				unknown := &e.unknowns[int(node)*e.dim+axis]
				if *unknown < 0 && !e.held[node].has(axis) {
					*unknown = count
					count++
				}
				piece.Unknowns = append(piece.Unknowns, *unknown)
			}
		}
		for _, link := range links[i] {
			if link.Element >= 0 {
				piece.Neighbours = append(piece.Neighbours, link.Element)
			}
		}
	}
	e.work = make([]float64, count)
	return pieces, nil
}

func (e *elasticity) addCouplings(nodes, unknowns []int32, matrix []float64) {
	for column := range unknowns {
		slot := e.slot[nodes[column/e.dim]]
		if slot < 0 {
			continue
		}
		for row, unknown := range unknowns {
			if unknown >= 0 {
				e.couplings = append(e.couplings, coupling{unknown, slot, uint8(column % e.dim), -matrix[row*len(unknowns)+column]})
			}
		}
	}
}

func (e *elasticity) Apply(dst, wall []mesh.Point) {
	e.checkLengths(dst, wall)
	clear(dst)
	if len(wall) == 0 {
		return
	}
	clear(e.work)
	for _, c := range e.couplings {
		e.work[c.unknown] += c.force * wall[c.slot][c.axis]
	}
	e.factor.Solve(e.work)
	for i, unknown := range e.unknowns {
		if unknown >= 0 {
			dst[i/e.dim][i%e.dim] = e.work[unknown]
		}
	}
	for i, node := range e.walls {
		dst[node] = wall[i]
	}
}

func (e *elasticity) ApplyTranspose(wall, src []mesh.Point) {
	e.checkLengths(src, wall)
	if len(wall) == 0 {
		return
	}
	for i, unknown := range e.unknowns {
		if unknown >= 0 {
			e.work[unknown] = src[i/e.dim][i%e.dim]
		}
	}
	e.factor.Solve(e.work)
	for i, node := range e.walls {
		wall[i] = src[node]
	}
	for _, c := range e.couplings {
		wall[c.slot][c.axis] += c.force * e.work[c.unknown]
	}
}

type quadratureBasis struct {
	element.Table
	weights   []float64
	gradients []mesh.Point // scratch, by function
}

type stiffnessBuilder struct {
	mesh  *mesh.Mesh
	bases map[[2]int]*quadratureBasis // by shape and order
}

// build sets dst to an element's stiffness matrix, with a row for each node and axis.
func (s *stiffnessBuilder) build(dst []float64, index int) error {
	e, dim := s.mesh.Elements[index], s.mesh.Dim
	key := [2]int{int(e.Shape), e.Order}
	if s.bases[key] == nil {
		rule := e.Shape.Quadrature(2 * e.Order)
		s.bases[key] = &quadratureBasis{e.Shape.Lagrange(e.Order, rule.Points), rule.Weights, make([]mesh.Point, len(e.Nodes))}
	}
	basis, size := s.bases[key], len(e.Nodes)*dim
	clear(dst)
	// Only the products of gradients are summed here. The modulus 1/det J cancels
	// the volume in the quadrature, and also stiffens a curved element's tight corner.
	for p, weight := range basis.weights {
		if !s.physicalGradients(basis, e, p) {
			return fmt.Errorf("element %d is inverted or flat", index)
		}
		for i := range basis.gradients {
			for a, left := range basis.gradients[i][:dim] {
				row := dst[(i*dim+a)*size:][:size]
				left *= weight
				for j := range i + 1 {
					for b, right := range basis.gradients[j][:dim] {
						row[j*dim+b] += left * right
					}
				}
			}
		}
	}
	for i := range e.Nodes {
		for j := range i + 1 {
			var products [3][3]float64
			trace := 0.0
			for a := range dim {
				copy(products[a][:dim], dst[(i*dim+a)*size+j*dim:])
				trace += products[a][a]
			}
			for a := range dim {
				for b := range dim {
					entry := lameRatio*products[a][b] + products[b][a]
					if a == b {
						entry += trace
					}
					dst[(i*dim+a)*size+j*dim+b], dst[(j*dim+b)*size+i*dim+a] = entry, entry
				}
			}
		}
	}
	return nil
}

// physicalGradients fills basis.gradients at a point, and reports whether the
// element is valid there.
func (s *stiffnessBuilder) physicalGradients(basis *quadratureBasis, e mesh.Element, point int) bool {
	tangents := [3]mesh.Point{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}
	for axis := range basis.Dim {
		tangents[axis] = mesh.Point{}
		for i, slope := range basis.GradientsAt(point, axis) {
			offset := minus(s.mesh.Nodes[e.Nodes[i]], s.mesh.Nodes[e.Nodes[0]])
			addScaled(&tangents[axis], slope, &offset)
		}
	}
	determinant := dot(tangents[0], cross(tangents[1], tangents[2]))
	clear(basis.gradients)
	for axis := range basis.Dim {
		cofactor := cross(tangents[(axis+1)%3], tangents[(axis+2)%3])
		for i, slope := range basis.GradientsAt(point, axis) {
			addScaled(&basis.gradients[i], slope/determinant, &cofactor)
		}
	}
	return determinant > 0 && !math.IsInf(determinant, 0)
}
