package remesh

import "math"

// thinLayer is the bow of a wall edge, in the metric, above which the layer on
// it is too thin for free vertices.
const thinLayer = 0.125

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
			w.raiseColumn(j, arriving.plus(leaving).unit(), max(depth(before), depth(after)))
		} else if o.isBody(after.curve) {
			w.raiseColumn(j, arriving, depth(before))
			w.raiseColumn(j, leaving, depth(after))
		}
	}
}

// raiseColumn climbs from a boundary vertex until the layers are thick enough,
// or many enough, to take up a bow of the given depth.
func (w *mesher) raiseColumn(foot int32, normal vector, depth float64) {
	const layer = 2 * unitArea // the height of a unit triangle
	top := foot
	for height := 0.0; height < 16*depth && len(w.vertices) <= maxVertices; {
		density := w.vertices[top].metric.length(normal)
		if depth*density < thinLayer {
			return
		}
		midway := w.at(foot).plus(normal.times(height + layer/density/2))
		height += layer / max(w.metricAt(midway, top).metric.length(normal), density/2)
		p := w.at(foot).plus(normal.times(height))
		w.vertices[foot].column = foot
		top = w.addVertex(vertex{at: p, sizing: w.sizingAt(p, top), edge: none, column: foot})
	}
}

// inColumn reports whether two vertices stand on the same boundary vertex.
func (w *mesher) inColumn(a, b int32) bool {
	p, q := &w.vertices[a], &w.vertices[b]
	if p.column == none || p.column != q.column {
		return false
	}
	// A corner has a column on each side.
	foot := w.at(p.column)
	return p.at.minus(foot).dot(q.at.minus(foot)) >= 0.95*p.at.distance(foot)*q.at.distance(foot)
}

// inLayer reports whether an edge lies in a column or between two neighbouring ones.
func (w *mesher) inLayer(a, b int32) bool {
	p, q := w.vertices[a].column, w.vertices[b].column
	return p != none && q != none && (w.successor[p] == q || w.successor[q] == p || w.inColumn(a, b))
}
