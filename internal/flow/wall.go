package flow

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"camber/dg"
	"camber/mesh"
	"camber/parallel"
)

// WallPoint is the flow at a quadrature point of a wall.
type WallPoint struct {
	// Side is in the whole mesh. Its points come in order.
	Side mesh.Side
	// Boundary indexes the mesh's boundaries. Counted says that this wall is in the totals.
	Boundary int
	Counted  bool
	// Share is the point's part of its wall's coefficients.
	Share Coefficients
	// Chart is the place in the coordinates of [Domain.Chart].
	Place, Chart mesh.Point
	Cp, Mach     float64
	// Cf is positive where the friction points aft, and FrictionDrag is the point's share of that coefficient.
	Cf, FrictionDrag float64
	// Friction is the friction coefficient as a vector.
	Friction mesh.Point
	// YPlus is the first element's height in wall units.
	YPlus float64
	// Area is the point's share of the wall's area.
	Area float64
	// Paint is the quantity that was given to [Flow.Wall].
	Paint float64
}

// Wall returns the points of all walls, on the leader. Unless it is empty, paint is like the points of [Flow.Move], and its x is a quantity to interpolate.
func (f *Flow) Wall(paint []mesh.Point) []WallPoint {
	var points []WallPoint
	if len(paint) > 0 {
		paint, _ = f.ownNodes(paint)
	}
	if len(paint) > 0 && f.curved != nil { // a node may lie at a fixed offset from its control points
		for n, offset := range f.curved.Nodes(make([]mesh.Point, f.nodeCount)) {
			paint[n][0] -= offset[0]
		}
	}
	drag, lift := f.windAxes()
	f.level.Evaluate(dg.Output{Boundaries: f.walls, Integrand: func(p *dg.BoundaryPoint) float64 {
		w := WallPoint{
			Side: mesh.Side{Element: f.block.Elements[p.Side.Element], Face: p.Side.Face}, Place: p.Place, Chart: f.chartAt(p),
			Cp: f.wallPressure(p), Mach: f.gas.LocalMach(p.State), Area: floats.Norm(p.Normal[:], 2),
			Boundary: p.Boundary, Counted: f.roles[p.Boundary].counted, Share: f.shareOf(p, drag, lift),
		}
		if len(paint) > 0 {
			w.Paint = f.interpolate(paint, p)[0]
		}
		floats.Scale(1/(f.gas.DynamicPressure()*f.settings.Reference.Area), w.Share[:])
		if f.model.Viscous && !f.roles[p.Boundary].slip {
			var friction mesh.Point
			floats.ScaleTo(friction[:f.dim], 1/f.gas.DynamicPressure(), p.Flux[1:1+f.dim])
			floats.AddScaled(friction[:], -w.Cp, p.Normal[:])
			viscosity, _ := f.gas.Viscosity(p.State)
			w.Cf = math.Copysign(floats.Norm(friction[:], 2)/w.Area, friction[0])
			floats.ScaleTo(w.Friction[:], 1/w.Area, friction[:])
			w.FrictionDrag = floats.Dot(friction[:], drag[:]) / f.settings.Reference.Area
			w.YPlus = p.Height * math.Sqrt(f.gas.DynamicPressure()*math.Abs(w.Cf)*p.State[0]) / viscosity
		}
		points = append(points, w)
		return 0
	}}, f.level.state())
	return slices.Concat(parallel.Gather(f.comm, points)...)
}

// chartAt returns a wall point's coordinates in [Domain.Chart].
func (f *Flow) chartAt(p *dg.BoundaryPoint) mesh.Point { return f.interpolate(f.chart, p) }

func (f *Flow) interpolate(atNodes []mesh.Point, p *dg.BoundaryPoint) (at mesh.Point) {
	for n, node := range f.block.Mesh.Elements[p.Side.Element].Nodes {
		floats.AddScaled(at[:], p.Basis[n], atNodes[node][:])
	}
	return at
}
