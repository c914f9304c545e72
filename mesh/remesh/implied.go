package remesh

import (
	"math"

	"camber/mesh"
	"camber/mesh/element"
)

// ImpliedField returns the metric, by node, that makes Adapt give a mesh of
// triangles like m again. Nodes that are no triangle's corner get zero.
//
// It is the log-Euclidean mean of the implied metrics around each corner, with
// two corrections. Each is taken from the curved element's tangents at that
// corner, because in a thin layer on a curved wall the chords point the wrong
// way by many times the layer's thickness. And the sizes are rescaled so that
// the elements have unit area on average, since a plain mean blunts the finest
// places and adds a few percent to the count on every pass.
func ImpliedField(m *mesh.Mesh) []Metric {
	var rule areaRule
	field, counts := make([]Metric, len(m.Nodes)), make([]float64, len(m.Nodes))
	type triangle struct {
		corners [3]int32
		area    float64 // in unit triangles of the identity metric
	}
	var triangles []triangle
	tables := map[int]element.Table{}
	for _, e := range m.Elements {
		if e.Shape != element.Triangle {
			continue
		}
		if _, ok := tables[e.Order]; !ok {
			tables[e.Order] = e.Shape.Lagrange(e.Order, e.Shape.Nodes(1))
		}
		t := triangle{area: rule.of(m, e) / unitArea}
		for corner := range t.corners {
			u, v := tangent(m, e, tables[e.Order].GradientsAt(corner, 0)), tangent(m, e, tables[e.Order].GradientsAt(corner, 1))
			node := e.Corner(corner)
			field[node] = field[node].Add(Implied(mesh.Point{}, u.point(), v.point()).Log())
			counts[node]++
			t.corners[corner] = node
		}
		triangles = append(triangles, t)
	}
	for node, count := range counts {
		field[node] = field[node].Scale(1 / max(count, 1))
	}
	areas := make([]float64, len(m.Nodes))
	for _, t := range triangles {
		area := t.area * math.Exp((field[t.corners[0]].Trace()+field[t.corners[1]].Trace()+field[t.corners[2]].Trace())/6)
		for _, node := range t.corners {
			areas[node] += area / counts[node]
		}
	}
	for node, count := range counts {
		if count > 0 {
			field[node] = field[node].Exp().Scale(1 / areas[node])
		}
	}
	return field
}

// areaRule measures curved elements. It remembers the rule for the last kind.
type areaRule struct {
	shape   element.Shape
	order   int
	weights []float64
	table   element.Table
}

func (a *areaRule) of(m *mesh.Mesh, e mesh.Element) (area float64) {
	if a.shape != e.Shape || a.order != e.Order {
		rule := e.Shape.Quadrature(2*e.Order - 1)
		*a = areaRule{e.Shape, e.Order, rule.Weights, e.Shape.Lagrange(e.Order, rule.Points)}
	}
	for q, weight := range a.weights {
		area += weight * tangent(m, e, a.table.GradientsAt(q, 0)).cross(tangent(m, e, a.table.GradientsAt(q, 1)))
	}
	return math.Abs(area)
}

// tangent returns an element's derivative, given that of each nodal function.
func tangent(m *mesh.Mesh, e mesh.Element, slopes []float64) (sum vector) {
	origin := planar(m.Nodes[e.Nodes[0]])
	for n, node := range e.Nodes {
		sum = sum.plus(planar(m.Nodes[node]).minus(origin).times(slopes[n]))
	}
	return sum
}
