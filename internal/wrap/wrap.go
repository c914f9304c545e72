// Package wrap meshes the space around a wing's skin with cubic hexahedra, in layers that follow the wall.
//
// Each section gets a C-grid: rays leave the wall and the wake behind it, nearly at right angles (section.go).
// Outside the last section the upper and the lower half of its grid turn outboard, about the mean line, until they meet.
// The elements next to that line are wedges, whose face of no area is on a [mesh.Axis] boundary.
//
// A ray moves rigidly with its foot on the wall. The nodes are then linear in the skin's control points,
// and the thin layers keep their shape in any design.
package wrap

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"camber/internal/bend"
	"camber/internal/loft"
	"camber/mesh"
	"camber/mesh/bspline"
)

// Settings size a mesh. Lengths are in the skin's units.
type Settings struct {
	// Farfield is the least distance to the far field.
	Farfield float64
	// WallSpacing is the height of the wall's elements in a mesh of the default size, or 0 if there is no boundary layer.
	WallSpacing float64
	// Bend, if not nil, is what the mesh will be bent by. It needs more cells.
	Bend *bend.Bend
}

// Wrapper makes the meshes of one skin.
type Wrapper struct {
	skin *bspline.Grid
	Settings
	// panels counts those before the tip's closure, and round says that this is round.
	panels int
	round  bool
	// chord is the geometric mean of the root's and the tip's.
	chord, semispan float64
	// outboard is the direction in which the tip's rays turn. Far rays lean along leaning.
	outboard, leaning mesh.Point
	spacings
}

const (
	// mostLean is the slope, outboard, of the tip section's rays far from the wing. It widens the cells there,
	// which would otherwise stay as narrow as on the wall.
	mostLean = 0.6
	// sharpTurn is how far the rays turn outboard over a sharp tip's closure. They do the rest around its edge.
	sharpTurn = math.Pi / 6
)

// New prepares to mesh a skin from package loft, which it keeps and does not change.
func New(skin *bspline.Grid, s Settings) *Wrapper {
	w := &Wrapper{skin: skin, Settings: s, panels: len(skin.Volumes)/2 - 1}
	w.round = skin.Volumes[2*w.panels].Axes[1].Count() == 4
	root, tip := w.edges(0, 0), w.edges(w.panels, 0)
	w.chord, w.semispan = math.Sqrt(distance(root[0], root[1])*distance(tip[0], tip[1])), tip[0][1]-root[0][1]

	middle := func(edges [2]mesh.Point) mesh.Point {
		return loft.Blend(edges[0], 0.5, loft.Blend(edges[1], -1, edges[0]))
	}
	w.outboard = slope(middle(w.edges(w.panels-1, 0.95)), middle(tip))
	w.outboard[0] = 0
	// Rays that lean along the mean sweep and dihedral cannot cross, unless an edge departs far from those.
	along, departure := slope(middle(root), middle(tip)), 1.0
	const steps = 8
	for panel := range w.panels {
		for step := range steps {
			inner, outer := w.edges(panel, float64(step)/steps), w.edges(panel, float64(step+1)/steps)
			departure = max(departure, distance(along, slope(inner[0], outer[0])), distance(along, slope(inner[1], outer[1])))
		}
	}
	w.leaning = loft.Blend(mesh.Point{}, mostLean/departure, along)
	w.spacings = w.newSpacings()
	return w
}

func distance(a, b mesh.Point) float64 { return floats.Distance(a[:], b[:], 2) }

// slope returns the way from one point to another, for each unit of y.
func slope(from, to mesh.Point) mesh.Point {
	return loft.Blend(mesh.Point{}, 1/(to[1]-from[1]), loft.Blend(to, -1, from))
}

// wall returns a point of the upper surface for side 0, or of the lower for side 1.
func (w *Wrapper) wall(side, panel int, u, v float64) mesh.Point {
	return w.skin.At(2*panel+side, mesh.Point{u, v}, w.skin.Points)
}

// edges returns the leading and the trailing edge at a place across a panel.
func (w *Wrapper) edges(panel int, v float64) [2]mesh.Point {
	return [2]mesh.Point{w.wall(0, panel, 0, v), w.wall(0, panel, 1, v)}
}

// station is one surface of nodes, from the wall to the far field.
type station struct {
	// panel and v place the rays' feet.
	panel int
	v     float64
	// turn is the angle by which the rays have turned outboard, and lean their share of Wrapper.leaning.
	turn, lean float64
}

// stations lists them for some numbers of cells, each of some steps. From the one at closure on, the first ray is one line. From that at axis on, so is the wake.
func (w *Wrapper) stations(c cells, steps int) (list []station, closure, axis int) {
	list = []station{{}}
	for panel, count := range c.panels[:w.panels] {
		for _, v := range w.across[panel].nodes(count * steps)[1:] {
			list = append(list, station{panel: panel, v: v})
		}
	}
	for j := range list {
		list[j].lean = float64(j) / float64(len(list)-1)
	}
	closure, turned := len(list)-1, 0.0
	if !w.round {
		turned = sharpTurn
		for _, v := range w.across[w.panels].nodes(c.panels[w.panels] * steps)[1:] {
			list = append(list, station{w.panels, v, v * turned, 1})
		}
	}
	axis = len(list) - 1
	for j := 1; j <= c.around*steps; j++ {
		share := float64(j) / float64(c.around*steps)
		s := station{w.panels, 1, turned + share*(math.Pi/2-turned), 1}
		if w.round {
			s.v = share
		}
		list = append(list, s)
	}
	return list, closure, axis
}

// offset returns a node's place from its foot, on one side of a station. The section's grid has that node, and its
// partner on the other side, at two offsets in the section's plane. Reach is how far the node leans.
func (w *Wrapper) offset(s station, own, other complex128, reach float64) mesh.Point {
	mean, half := (own+other)/2, (own-other)/2
	sine, cosine := math.Sincos(s.turn)
	inPlane := mesh.Point{real(mean) + cosine*real(half), 0, imag(mean) + cosine*imag(half)}
	return loft.Blend(loft.Blend(inPlane, sine*math.Hypot(real(half), imag(half)), w.outboard), s.lean*reach, w.leaning)
}

// reach returns how far the nodes lean that lie at a distance behind the trailing edge, and at one from the wall or the wake.
// Lean sets in late along the wake, so that the axis stays near the tip vortex.
func (w *Wrapper) reach(behind, away float64) float64 {
	return behind*behind/(behind+4*w.semispan) + away*away/(away+0.3*w.chord)
}
