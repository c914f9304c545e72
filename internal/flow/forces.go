package flow

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"camber/dg"
	"camber/mesh"
)

// Forces holds the coefficients of the reference's walls together, the misfit, the coefficients
// of each tracked wall by [OfWall], the bending moment and the least pressures. As weights, it stands for a linear combination of them.
// Checkpoints store it, so its order is fixed.
type Forces [LeastCp + 1 + MostWalls]float64

// The entries of Forces.
const (
	Drag = iota
	Lift
	Moment
	// Axial and Normal are the force along the mesh's x and upward.
	Axial
	Normal
	// Misfit is half the integral of the square of Cp less its target, over the reference area.
	Misfit
	coefficients = Misfit
	// Bending is the moment of the reference's walls about the root's line along x, tip up.
	Bending = Misfit + 1 + MostWalls*coefficients
	// LeastCp is a smooth bound from below on the pressure of the reference's walls. That of each tracked wall follows.
	LeastCp = Bending + 1
)

// MostWalls is how many walls can be tracked.
const MostWalls = 16

// OfWall returns the entry of a coefficient of one of [Settings.Tracked]. Wall -1 stands for the totals.
func OfWall(wall, coefficient int) int {
	if wall < 0 {
		return coefficient
	} else if coefficient == LeastCp {
		return LeastCp + 1 + wall
	}
	return Misfit + 1 + wall*coefficients + coefficient
}

// Dot returns the combination of the forces with the given weights.
func (c Forces) Dot(weights Forces) float64 { return floats.Dot(c[:], weights[:]) }

// Plus returns c + factor * other.
func (c Forces) Plus(factor float64, other Forces) Forces {
	floats.AddScaled(c[:], factor, other[:])
	return c
}

func (c Forces) abs() Forces {
	for k := range c {
		c[k] = math.Abs(c[k])
	}
	return c
}

// only returns the weights that pick one entry.
func only(entry int) (weights Forces) {
	weights[entry] = 1
	return weights
}

// weightsByAlpha returns the weights of a combination's derivative by alpha at a fixed state, as the wind axes turn.
func (f *Flow) weightsByAlpha(c Forces) (turned Forces) {
	_, lift := f.windAxes()
	up, forward := f.up(), math.Cos(f.settings.Axes.Sideslip)
	for wall := -1; wall < MostWalls; wall++ {
		turned[OfWall(wall, Lift)] = forward * c[OfWall(wall, Drag)]
		turned[OfWall(wall, Axial)] = -lift[up] * c[OfWall(wall, Lift)]
		turned[OfWall(wall, Normal)] = lift[0] * c[OfWall(wall, Lift)]
	}
	return turned
}

// Coefficients holds the entries Drag to Normal of some part of the walls.
type Coefficients [coefficients]float64

// Add adds another part's coefficients.
func (c *Coefficients) Add(other Coefficients) { floats.Add(c[:], other[:]) }

// shareOf returns a wall point's share of the coefficients, before the division by the dynamic pressure and the area.
func (f *Flow) shareOf(p *dg.BoundaryPoint, drag, lift mesh.Point) Coefficients {
	reference, up, force := f.settings.Reference, f.up(), p.Flux[1:1+f.dim]
	return reference.whole(Coefficients{
		Drag: floats.Dot(force, drag[:len(force)]), Lift: floats.Dot(force, lift[:len(force)]), Axial: force[0], Normal: force[up],
		Moment: (force[0]*(p.Place[up]-reference.Point[up]) - force[up]*(p.Place[0]-reference.Point[0])) / reference.Chord,
	})
}

// whole drops the coefficients, or their weights, that a mirror half cancels.
func (r Reference) whole(c Coefficients) Coefficients {
	if r.UpperHalf {
		c[Lift], c[Moment], c[Normal] = 0, 0, 0
	}
	return c
}

// bendingLever returns what multiplies a force at a place in space, to give its bending moment over the reference chord.
func (f *Flow) bendingLever(at mesh.Point) (lever mesh.Point) {
	reference, up := f.settings.Reference, f.up()
	span, scale := 3-up, reference.Outboard/reference.Chord
	lever[up], lever[span] = scale*(at[span]-reference.Root), -scale*(at[up]-reference.Point[up])
	return lever
}

// Forces returns the coefficients at the present state.
func (f *Flow) Forces() (c Forces) {
	reference := f.settings.Reference
	drag, lift := f.windAxes()
	f.level.Evaluate(dg.Output{Boundaries: f.walls, Integrand: func(p *dg.BoundaryPoint) float64 {
		share, role := f.shareOf(p, drag, lift), f.roles[p.Boundary]
		if role.tracked >= 0 {
			floats.Add(c[OfWall(role.tracked, 0):][:coefficients], share[:])
		}
		if role.counted {
			floats.Add(c[:coefficients], share[:])
		}
		if role.counted && f.dim == 3 {
			lever := f.bendingLever(p.Place)
			c[Bending] += floats.Dot(lever[:], p.Flux[1:4])
		}
		if f.settings.LeastCp {
			power := f.suctionShare(f.wallPressure(p), floats.Norm(p.Normal[:], 2))
			role.eachTotal(func(wall int) { c[OfWall(wall, LeastCp)] += power })
		}
		return 0
	}}, f.level.state())
	f.comm.SumAll(c[:])
	floats.Scale(1/(f.gas.DynamicPressure()*reference.Area), c[:LeastCp])
	for k := LeastCp; k < len(c) && f.settings.LeastCp; k++ {
		c[k] = leastCpOf(c[k])
	}
	f.last = c
	if f.target != nil {
		c[Misfit] = f.level.force(only(Misfit), f.level.state())
	}
	return c
}

// wallPressure returns the Cp of a wall's flux.
func (f *Flow) wallPressure(p *dg.BoundaryPoint) float64 {
	normal := p.Normal[:f.dim]
	return floats.Dot(p.Flux[1:1+len(normal)], normal) / (floats.Dot(normal, normal) * f.gas.DynamicPressure())
}
