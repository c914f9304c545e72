package dg

import (
	"gonum.org/v1/gonum/floats"

	"camber/internal/lanes"
	"camber/linalg/dense"
	"camber/mesh"
	"camber/mesh/element"
)

// site holds the reference tables at one set of quadrature points: an
// element's interior, or one of its faces in one orientation.
type site struct {
	shape    element.Shape // of the element
	weights  []float64
	points   []mesh.Point  // in the element's reference coordinates
	basis    element.Table // of the solution
	geometry element.Table // of the mesh nodes
	// normals holds an interior's axes, or a face's outward normal with the face's reference area.
	normals []mesh.Point
	// share is the part of its face that a site covers. The normal includes that factor.
	share  float64
	metric metricRule
	// factors is nil unless the basis is a product of those of three axes.
	factors *factorization

	// values and slopes are the basis, for batches.
	values, slopes operator
	// inOrder lays an element's block out in a batch.
	inOrder lanes.Order
	// artificial holds a table for each site across a face.
	artificial []*artificialTable
	// lifting is made when it is first needed.
	lifting *liftingTables
}

// metricRule holds the points where a site's normals are measured. A uniform
// flow stays uniform only if they are integrated exactly. On a curved hexahedron
// that takes twice the points that the fluxes need, so the normals are measured
// at more points, and projected onto the polynomials that the site's own rule
// integrates exactly.
type metricRule struct {
	weights    []float64
	geometry   element.Table
	projection []float64 // nil if the points are the site's own
}

type siteKey struct {
	shape                element.Shape
	order, geometryOrder int
	degrees              degrees
	face                 int // negative for the interior
	window               mesh.Window
}

// tables shares sites among the elements of a discretization.
type tables struct {
	family element.Family
	count  int // equations
	sites  map[siteKey]*site
}

// degrees returns the degrees of quadrature: enough for the nonlinear fluxes to keep their
// order, and to integrate the metric terms of a uniform flow exactly.
type degrees struct{ flux, metric int }

func (t *tables) exactness(e mesh.Element, order int) degrees {
	if e.Shape == element.Hexahedron || t.family == element.Collocated {
		return degrees{2*order + 1, max(2*order+1, order+2*e.Order-1)}
	}
	degree := max(2*order+2, order+(e.Shape.Dim()-1)*e.Order)
	if e.Shape.Dim() == 3 {
		degree = max(2*order+1, order+2*e.Order-1)
	}
	return degrees{degree, degree}
}

func (t *tables) volume(e mesh.Element, order int) *site {
	return t.site(siteKey{shape: e.Shape, order: order, geometryOrder: e.Order, degrees: t.exactness(e, order), face: -1})
}

func (t *tables) site(key siteKey) *site {
	if s, ok := t.sites[key]; ok {
		return s
	}
	s, domain := &site{shape: key.shape, normals: []mesh.Point{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}[:key.shape.Dim()]}, key.shape
	embed := func(points []mesh.Point) []mesh.Point { return points }
	if key.face >= 0 {
		own := key.shape.Faces()[key.face]
		var whole mesh.Window
		whole.Origin, whole.Axes = own.Frame()
		normal := referenceNormal(own)
		s.share = sizeOf(key.window, own.Shape.Dim()) / sizeOf(whole, own.Shape.Dim())
		floats.Scale(s.share, normal[:])
		s.normals, domain, embed = []mesh.Point{normal}, own.Shape, key.window.Embed
	}
	rule := t.family.Rule(domain, key.degrees.flux)
	s.points, s.weights = embed(rule.Points), rule.Weights
	s.basis, s.geometry = t.family.Modal(key.shape, key.order, s.points), key.shape.Lagrange(key.geometryOrder, s.points)
	s.values = newOperator(s.basis.Values, len(s.points), s.basis.Functions)
	s.slopes = newOperator(s.basis.Gradients, len(s.points)*s.basis.Dim, s.basis.Functions)
	s.inOrder = lanes.InOrder(s.basis.Functions * t.count)
	s.metric = metricRule{weights: s.weights, geometry: s.geometry}
	if fine := domain.Quadrature(key.degrees.metric); len(fine.Weights) > len(rule.Weights) || t.family == element.Collocated {
		s.metric = metricRule{fine.Weights, key.shape.Lagrange(key.geometryOrder, embed(fine.Points)), projection(domain, key.degrees.flux/2, rule, fine)}
	}
	if key.face < 0 && key.shape == element.Hexahedron && t.family != element.TotalDegree && key.order > 1 {
		s.factors = newFactorization(key.order, t.family.Rule(element.Line, key.degrees.flux))
	}
	if t.sites == nil {
		t.sites = map[siteKey]*site{}
	}
	t.sites[key] = s
	return s
}

// projection returns the matrix that takes weighted values at the points of one rule to those of their projection, onto the
// polynomials of an order, at another's. Gauss-Lobatto points keep those orthogonal, but give the highest another norm.
func projection(domain element.Shape, order int, to, from element.Rule) []float64 {
	rows, columns := domain.Modal(order, to.Points), domain.Modal(order, from.Points)
	matrix, norms := make([]float64, rows.Points*columns.Points), make([]float64, rows.Functions)
	for q, weight := range to.Weights {
		for n, value := range rows.ValuesAt(q) {
			norms[n] += weight * value * value
		}
	}
	for q, weight := range to.Weights {
		dense.MulVecAdd(matrix[q*columns.Points:][:columns.Points], weight*norms[0], columns.Values, floats.DivTo(make([]float64, len(norms)), rows.ValuesAt(q), norms))
	}
	return matrix
}

// sizeOf returns the length or the area of a window of some dimension.
func sizeOf(w mesh.Window, dim int) float64 {
	span := []mesh.Point{{1}, w.Axes[0], cross(w.Axes[0], w.Axes[1])}[dim]
	return floats.Norm(span[:], 2)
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
func (d *Discretization) faceSites(m mesh.Mortar) (sites [2]*site) {
	sides := m.Sides[:]
	if sides[1].Element < 0 {
		sides = sides[:1]
	}
	elements, degree := d.block.Mesh.Elements, degrees{}
	for _, side := range sides {
		own := d.tables.exactness(elements[side.Element], d.cells[side.Element].order)
		degree = degrees{max(degree.flux, own.flux), max(degree.metric, own.metric)}
	}
	for i, side := range sides {
		e := elements[side.Element]
		sites[i] = d.tables.site(siteKey{e.Shape, d.cells[side.Element].order, e.Order, degree, int(side.Face), m.Windows[i]})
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

// mostMetricPoints returns the most points at which any site measures its normals. No site has more of its own.
func (t *tables) mostMetricPoints() (points int) {
	for _, s := range t.sites {
		points = max(points, len(s.metric.weights))
	}
	return points
}
