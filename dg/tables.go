package dg

import (
	"camber/mesh"
	"camber/mesh/element"
)

// site holds the reference tables at one set of quadrature points: an
// element's interior, or one of its faces in one orientation.
type site struct {
	weights  []float64
	points   []mesh.Point  // in the element's reference coordinates
	basis    element.Table // of the solution
	geometry element.Table // of the mesh nodes
	normal   mesh.Point    // of a face: outward, with the face's reference area

	// products holds, for each site whose functions are the columns, the
	// products of this site's test functions with those.
	products map[*site][]float64
	// stiffness holds an interior's integrals of gradient products, by pair of axes.
	stiffness []float64
}

type siteKey struct {
	shape                        element.Shape
	order, geometryOrder, degree int
	face                         int    // negative for the interior
	corners                      [4]int // of the element, in the order that spans the face
}

// tables shares sites among the elements of a discretization.
type tables struct {
	sites map[siteKey]*site
}

// exactness is the degree of quadrature: enough for the nonlinear fluxes to
// keep their order, and to integrate the metric terms of a uniform flow exactly.
func exactness(e mesh.Element, order int) int {
	return max(2*order+2, order+(e.Shape.Dim()-1)*e.Order)
}

func (t *tables) volume(e mesh.Element, order int) *site {
	return t.site(siteKey{shape: e.Shape, order: order, geometryOrder: e.Order, degree: exactness(e, order), face: -1})
}

func (t *tables) site(key siteKey) *site {
	if s, ok := t.sites[key]; ok {
		return s
	}
	s := &site{products: map[*site][]float64{}}
	if key.face < 0 {
		rule := key.shape.Quadrature(key.degree)
		s.points, s.weights = rule.Points, rule.Weights
	} else {
		own := key.shape.Faces()[key.face]
		rule := own.Shape.Quadrature(key.degree)
		s.points, s.weights = element.Face{Shape: own.Shape, Corners: key.corners[:]}.Embed(rule.Points), rule.Weights
		s.normal = referenceNormal(own)
	}
	s.basis, s.geometry = key.shape.Modal(key.order, s.points), key.shape.Lagrange(key.geometryOrder, s.points)
	if t.sites == nil {
		t.sites = map[siteKey]*site{}
	}
	t.sites[key] = s
	return s
}

func referenceNormal(f element.Face) mesh.Point {
	origin, axes := f.Frame()
	switch f.Shape {
	case element.Vertex:
		return mesh.Point{2*origin[0] - 1}
	case element.Line:
		return cross(axes[0], mesh.Point{0, 0, 1})
	}
	return cross(axes[0], axes[1])
}

// faceSites returns the tables of both sides of a face, at the same physical points.
func (d *Discretization) faceSites(inner, outer mesh.Side) (sites [2]*site) {
	sides := []mesh.Side{inner, outer}
	if outer.Element < 0 {
		sides = sides[:1]
	}
	elements, degree := d.block.Mesh.Elements, 0
	for _, side := range sides {
		degree = max(degree, exactness(elements[side.Element], d.cells[side.Element].order))
	}
	first := elements[inner.Element]
	for i, side := range sides {
		e := elements[side.Element]
		key := siteKey{shape: e.Shape, order: d.cells[side.Element].order, geometryOrder: e.Order, degree: degree, face: int(side.Face)}
		for c, corner := range first.Shape.Faces()[inner.Face].Corners {
			for _, own := range e.Shape.Faces()[side.Face].Corners {
				if e.Corner(own) == first.Corner(corner) {
					key.corners[c] = own
				}
			}
		}
		sites[i] = d.tables.site(key)
	}
	return sites
}

// largest returns the most points, basis functions and mesh nodes of any site.
func (t *tables) largest() (points, functions, nodes int) {
	for _, s := range t.sites {
		points, functions, nodes = max(points, len(s.points)), max(functions, s.basis.Functions), max(nodes, s.geometry.Functions)
	}
	return points, functions, nodes
}

// productsWith returns, for each row r of tests, the matrix (j, i) of the
// other site's function j times tests[r][i]. Tests has this site's values, or
// for an interior its gradients.
func (s *site) productsWith(other *site, tests []float64) []float64 {
	if table, ok := s.products[other]; ok {
		return table
	}
	functions := s.basis.Functions
	rows := len(tests) / functions
	table := make([]float64, 0, len(tests)*other.basis.Functions)
	for r := range rows {
		for _, trial := range other.basis.ValuesAt(r * len(s.points) / rows) {
			for _, test := range tests[r*functions:][:functions] {
				table = append(table, trial*test)
			}
		}
	}
	s.products[other] = table
	return table
}
