package remesh

import (
	"cmp"
	"math"
	"slices"
)

// balance brings the number of elements to what the metric predicts. The
// bounds on edge length alone leave it free by a factor of two either way, so
// this splits where the triangles around an edge are large on average, and
// collapses where they are small.
func (w *mesher) balance() {
	const (
		slack = 1.25 // a patch this far from unit area is always mended
		fine  = 1.05 // and one this far is, while the total is off
	)
	areas, count, deficit := w.patchAreas()
	// Where sizes change quickly, no mesh of the right count has all its edges
	// under sqrt 2, and splitting them would undo the collapses.
	w.longest = min(max(w.longest-2*deficit/float64(count), longEdge), 1.8)
	type candidate struct {
		edge, from, to int32
		area, urgency  float32
	}
	var candidates []candidate
	for h := range w.edgeCount() {
		if !w.leads(h) {
			continue
		}
		a, b := w.edges[h].from, w.to(h)
		area, length := (areas[a]+areas[b])/2, w.length(h)
		if area > fine && length > 1.1 || area < 1/fine && length < 0.9 {
			candidates = append(candidates, candidate{h, a, b, float32(area), float32(math.Abs(math.Log(area * length)))})
		}
	}
	slices.SortFunc(candidates, func(a, b candidate) int { return cmp.Compare(b.urgency, a.urgency) })
	// An operation changes the areas around it, so its vertices sit out the rest.
	busy := make([]bool, len(w.vertices)+len(candidates))
	for _, c := range candidates {
		if w.edges[c.edge].from != c.from || w.to(c.edge) != c.to || busy[c.from] || busy[c.to] {
			continue
		}
		left, right := w.apex(c.edge), w.apex(w.edges[c.edge].twin)
		switch {
		case busy[left] || busy[right]:
			continue
		case (c.area > slack || c.area > 1 && deficit > 1) && w.split(c.edge, 0.5):
			deficit -= 2
			busy[len(w.vertices)-1] = true
		case (c.area < 1/slack || c.area < 1 && deficit < -1) && w.collapseEdge(c.edge):
			deficit += 2
		default:
			continue
		}
		busy[c.from], busy[c.to], busy[left], busy[right] = true, true, true, true
	}
}

// patchAreas returns the mean area of the triangles at each vertex, in unit
// triangles of the metric, and how many triangles the mesh has and lacks.
func (w *mesher) patchAreas() (areas []float64, count int, deficit float64) {
	total := 0.0
	areas = make([]float64, len(w.vertices))
	counts := make([]float64, len(w.vertices))
	for h := int32(0); h < w.edgeCount(); h += 3 {
		a, b, c := w.corners(h)
		if a == none {
			continue
		}
		logDet := (w.vertices[a].log.Trace() + w.vertices[b].log.Trace() + w.vertices[c].log.Trace()) / 3
		area := orient(w.at(a), w.at(b), w.at(c)) * math.Exp(logDet/2) / (2 * unitArea)
		count, total = count+1, total+area
		for _, v := range [3]int32{a, b, c} {
			areas[v] += area
			counts[v]++
		}
	}
	// Grading and the boundary's limits only ever add elements. A few percent
	// of that is taken back everywhere, or it would pile up from mesh to mesh.
	bias := 1.0
	if expected := w.field.count(); expected > 0 {
		bias = min(max(expected/total, 0.9), 1.05)
	}
	for v, n := range counts {
		areas[v] *= bias / max(n, 1)
	}
	return areas, count, bias*total - float64(count)
}
