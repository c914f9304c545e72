package flow

import (
	"gonum.org/v1/gonum/floats"

	"camber/dg"
	"camber/mesh"
)

// force returns a combination of the coefficients at a state.
func (l *level) force(weights Forces, state []float64) float64 {
	return l.Evaluate(l.output(weights), state)
}

// integrand gives a combination of the coefficients at each wall point, with its derivatives.
type integrand struct {
	*level
	walls []wallWeights // by boundary
}

// wallWeights multiply one wall's force, pitching moment, bending moment, misfit and power of the suction.
type wallWeights struct {
	force                         mesh.Point
	arm, bending, misfit, suction float64
}

// output returns a combination of the coefficients as a wall integral, which is valid until the next call.
// Of a least Cp, that has the right derivatives and not the right value.
func (l *level) output(weights Forces) dg.Output {
	f, reference := l.flow, l.flow.settings.Reference
	if l.wallOutput.Integrand == nil {
		l.integrand = integrand{l, make([]wallWeights, len(f.roles))}
		l.wallOutput = dg.Output{Boundaries: f.walls, Integrand: l.integrand.at}
	}
	scale := 1 / (f.gas.DynamicPressure() * reference.Area)
	drag, lift := f.windAxes()
	for _, b := range f.walls {
		var own Coefficients
		var w wallWeights
		if f.roles[b].counted {
			own, w.misfit = Coefficients(weights[:]), weights[Misfit]/reference.Area
			w.bending = scale * weights[Bending]
		}
		if tracked := f.roles[b].tracked; tracked >= 0 {
			own.Add(Coefficients(weights[OfWall(tracked, 0):]))
		}
		f.roles[b].eachTotal(func(wall int) {
			if k := OfWall(wall, LeastCp); weights[k] != 0 {
				w.suction += weights[k] * byPower(f.last[k])
			}
		})
		own = reference.whole(own)
		w.force[0], w.force[f.up()] = own[Axial], own[Normal]
		for k := range w.force {
			w.force[k] = scale * (own[Drag]*drag[k] + own[Lift]*lift[k] + w.force[k])
		}
		w.arm = scale * own[Moment] / reference.Chord
		l.integrand.walls[b] = w
	}
	return l.wallOutput
}

// at returns a point's share of the combination, and sets the derivatives in the point.
func (in *integrand) at(p *dg.BoundaryPoint) float64 {
	dim, centre, wall := in.flow.dim, in.flow.settings.Reference.Point, &in.walls[p.Boundary]
	force, weights, up, arm := p.Flux[1:1+dim], p.ByFlux[1:1+dim], in.flow.up(), wall.arm
	copy(weights, wall.force[:])
	// Nose up is positive: a force aft above the reference point, or upward ahead of it.
	weights[0] += arm * (p.Place[up] - centre[up])
	weights[up] -= arm * (p.Place[0] - centre[0])
	p.ByPlace[up], p.ByPlace[0] = arm*force[0], -arm*force[up]
	if wall.bending != 0 {
		reference, lever := in.flow.settings.Reference, in.flow.bendingLever(p.Place)
		floats.AddScaled(weights, wall.bending, lever[:])
		p.ByPlace[3-up] += wall.bending * reference.Outboard / reference.Chord * force[up]
		p.ByPlace[up] -= wall.bending * reference.Outboard / reference.Chord * force[3-up]
	}
	share := floats.Dot(weights, force)
	if wall.misfit == 0 && wall.suction == 0 {
		return share
	}
	// The rest is the area times a function of Cp, which has a value and a slope.
	cp, area := in.flow.wallPressure(p), floats.Norm(p.Normal[:], 2)
	var value, slope float64
	if wall.misfit != 0 {
		miss := cp - in.targetAt(p)
		value, slope = wall.misfit*miss*miss/2, wall.misfit*miss
	}
	if power := wall.suction * in.flow.suctionShare(cp, 1); power != 0 {
		value, slope = value+power, slope+suctionPower*power/cp
	}
	for k, normal := range p.Normal[:dim] {
		weights[k] += slope * normal / (area * in.flow.gas.DynamicPressure())
		p.ByNormal[k] = (slope*(force[k]/in.flow.gas.DynamicPressure()-2*cp*normal) + value*normal) / area
	}
	return share + area*value
}
