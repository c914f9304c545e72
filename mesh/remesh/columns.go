package remesh

import "math"

// thinLayer is the bow of a wall edge, in the metric, above which the layer on
// it is too thin for free vertices.
const thinLayer = 0.125

// layer is the length of the two short sides of a right triangle of unit area,
// and so the spacing in a layer, both along the wall and across it.
const layer = 0.9306

// raiseColumns stacks fixed vertices on the normal at each boundary vertex
// where the metric is thin compared with the bow of the edges. There, straight
// triangles are valid only if their vertices line up with those of the wall,
// and the strip between two columns can then bend as a whole.
func (w *mesher) raiseColumns() {
	o := w.outline
	for i, j := range o.following() {
		before, after := &o.segments[i], &o.segments[j]
		curve, inward := o.curves[after.curve], 1.0
		if o.isBody(after.curve) {
			inward = -1
		}
		arriving := curve.tangent(before.t[3]).left().times(inward)
		leaving := curve.tangent(after.t[0]).left().times(inward)
		depth := func(s *segment) float64 { return math.Abs(s.chord().unit().cross(s.bow().at(0.5))) }
		if arriving.dot(leaving) > 0.9 {
			w.raiseColumn(j, after.t[0], arriving.plus(leaving).unit(), max(depth(before), depth(after)))
		} else if o.isBody(after.curve) {
			w.raiseColumn(j, before.t[3], arriving, depth(before))
			w.raiseColumn(j, after.t[0], leaving, depth(after))
		}
	}
}

// raiseColumn climbs from a boundary vertex until the layers are thick enough,
// or many enough, to take up a bow of the given depth.
func (w *mesher) raiseColumn(foot int32, t float64, normal vector, depth float64) {
	curve := w.outline.curves[w.outline.segments[foot].curve]
	// across returns how many unit heights, on a base along the wall, fit in a length of 1.
	across := func(m Metric) float64 { return math.Sqrt(m.Det()) / curve.align(m, t).length(normal.left()) }
	if !w.vertices[foot].metric.isStretched() {
		return
	}
	top := foot
	for height := 0.0; height < 16*depth && len(w.vertices) <= maxVertices; {
		density := across(w.vertices[top].metric)
		if depth*density < thinLayer {
			return
		}
		midway := w.at(foot).plus(normal.times(height + layer/density/2))
		height += layer / max(across(w.metricAt(midway, top).metric), density/2)
		p := w.at(foot).plus(normal.times(height))
		w.vertices[foot].column, w.vertices[foot].below = foot, foot
		s := w.metricAt(p, top)
		s.metric = curve.align(s.metric, t)
		if s.metric.length(normal.left()) > farTooLong*w.vertices[foot].metric.length(normal.left()) {
			return // the column has run into something finer along the wall than its strips
		}
		s.log = s.metric.Log()
		top = w.addVertex(vertex{at: p, sizing: s, edge: none, column: foot, below: top})
	}
}

// inColumn reports whether one vertex stands directly on the other.
func (w *mesher) inColumn(a, b int32) bool {
	upper := &w.vertices[max(a, b)]
	return upper.column != none && upper.below == min(a, b)
}

// inLayer reports whether an edge lies in a column or between two neighbouring ones.
func (w *mesher) inLayer(a, b int32) bool {
	p, q := w.vertices[a].column, w.vertices[b].column
	return p != none && q != none && (w.successor[p] == q || w.successor[q] == p || w.inColumn(a, b))
}

// slant returns the difference in height between the ends of an edge in a
// layer. It picks the diagonals there, since the metric sees only chords.
func (w *mesher) slant(a, b int32) float64 {
	return math.Abs(w.at(a).distance(w.at(w.vertices[a].column)) - w.at(b).distance(w.at(w.vertices[b].column)))
}
