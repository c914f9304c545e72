package main

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// continuous solves the adjoint's own differential equation about the exact flow, by marching
//
//	dL/dt = B' dL/dx - S' L + dcost/du
//
// to a steady state with Steger-Warming splitting (Xie 2002, section 3.4). B and S are the derivatives of F and G.
type continuous struct {
	flow  exactFlow
	cells []cell
	// ends holds the first cell of each smooth piece, and then the count of all.
	ends []int
	// inlet, before, after and exit are the states at those ends, around the shock.
	inlet, before, after, exit []float64
	// limited turns on the minmod limiter.
	limited bool
}

type cell struct {
	x, width float64
	state    []float64
	// waves are B's right eigenvectors, and duals its left ones.
	waves, duals [3][3]float64
	speeds, rest [3]float64 // rest is dcost/du
	source       [3][3]float64
}

func wavesOf(state []float64) (waves [3][3]float64, speeds [3]float64) {
	u, a := state[1]/state[0], soundSpeed(state)
	return [3][3]float64{{1, u, u * u / 2}, {1, u + a, enthalpy + u*a}, {1, u - a, enthalpy - u*a}}, [3]float64{u, u + a, u - a}
}

// newContinuous puts some cells in each of up to three pieces, with more of them near the throat.
func newContinuous(flow exactFlow, count int) *continuous {
	c, throat := &continuous{flow: flow, ends: []int{0}}, flow.throat()
	c.inlet, c.before, c.after, c.exit = flow.at(flow.inlet), flow.at(flow.shock), flow.at(flow.shock+1e-12), flow.at(flow.exit)
	cluster := func(s float64) float64 { return s * (0.1 + 0.9*s) }
	add := func(place func(s float64) float64) {
		for i := range count {
			at := func(offset float64) float64 { return place((float64(i) + offset) / float64(count)) }
			c.cells = append(c.cells, c.newCell(at(0.5), at(1)-at(0), flow.at(at(0.5))))
		}
	}
	add(func(s float64) float64 { return throat + (flow.inlet-throat)*cluster(1-s) })
	add(func(s float64) float64 { return throat + (flow.shock-throat)*cluster(s) })
	c.ends = append(c.ends, len(c.cells))
	if flow.shock < flow.exit {
		add(func(s float64) float64 { return flow.shock + (flow.exit-flow.shock)*s })
		c.ends = append(c.ends, len(c.cells))
	}
	return c
}

// newCapturing takes a flow whose shock is smeared, on even cells. The adjoint has no condition at the shock, and is limited there.
func newCapturing(flow exactFlow, smeared func(x float64) []float64, count int) *continuous {
	c := &continuous{flow: flow, ends: []int{0, count}, inlet: flow.at(flow.inlet), exit: flow.at(flow.exit), limited: true}
	width := (flow.exit - flow.inlet) / float64(count)
	for i := range count {
		x := flow.inlet + (float64(i)+0.5)*width
		c.cells = append(c.cells, c.newCell(x, width, smeared(x)))
	}
	return c
}

// compression is the limiter's (3 - kappa) / (1 - kappa), as in equation 3.4.28.
const compression = 4

func minmod(a, b float64) float64 { return max(min(a, b), 0) + min(max(a, b), 0) }

func (c *continuous) newCell(x, width float64, state []float64) cell {
	own := cell{x: x, width: width, state: state}
	own.waves, own.speeds = wavesOf(own.state)
	_, slope := c.flow.cost(x, pressure(own.state))
	for k, byState := range pressureByState(own.state) {
		unit, moved := make([]float64, 3), slices.Clone(own.state)
		unit[k], moved[k] = 1, moved[k]+1e-7
		own.duals[k], own.rest[k] = [3]float64(solve3(slices.Concat(own.waves[0][:], own.waves[1][:], own.waves[2][:]), unit)), slope*byState
		for i, flux := range carried(moved) {
			own.source[k][i] = c.flow.widening(x) * (flux - carried(own.state)[i]) / 1e-7
		}
	}
	return own
}

// atEnd returns the adjoint where a smooth piece ends. Each wave there either arrives from inside, or is set by a condition.
func (c *continuous) atEnd(adjoint []float64, end int) []float64 {
	f, first := c.flow, c.ends[end]
	arriving := func(wave [3]float64, cell, further int) float64 {
		return 1.5*floats.Dot(wave[:], adjoint[3*cell:][:3]) - 0.5*floats.Dot(wave[:], adjoint[3*further:][:3])
	}
	if first == len(c.cells) && f.backPressure == 0 {
		return make([]float64, 3)
	} else if first == len(c.cells) {
		waves, _ := wavesOf(c.exit)
		u := waves[0][1]
		return solve3(append(waves[2][:], 1, 2*u, enthalpy+u*u, 0, u, enthalpy+u*u/2), []float64{arriving(waves[2], first-1, first-2), 0, 0})
	}
	waves, _ := wavesOf(c.inlet)
	condition, value := []float64{1, waves[0][1], enthalpy}, 0.0
	if first > 0 { // a move of the shock must not change the Lagrangian
		before, after := c.before, c.after
		costBefore, _ := f.cost(f.shock, pressure(before))
		costAfter, _ := f.cost(f.shock, pressure(after))
		waves, _ = wavesOf(after)
		condition, value = []float64{0, f.widening(f.shock) * (carried(after)[1] - carried(before)[1]), 0}, costAfter-costBefore
	}
	return solve3(slices.Concat(waves[0][:], waves[1][:], condition), []float64{arriving(waves[0], first, first+1), arriving(waves[1], first, first+1), value})
}

// rate sets the change of the adjoint over each cell's own time step.
func (c *continuous) rate(change, adjoint []float64) {
	const courant = 1.2
	for piece := range len(c.ends) - 1 {
		first, last, ends := c.ends[piece], c.ends[piece+1]-1, [2][]float64{c.atEnd(adjoint, piece), c.atEnd(adjoint, piece+1)}
		value := func(cell, k int) float64 {
			if cell < first {
				return 2*ends[0][k] - adjoint[3*first+k]
			} else if cell > last {
				return 2*ends[1][k] - adjoint[3*last+k]
			}
			return adjoint[3*cell+k]
		}
		// face extrapolates from a cell toward one side, by MUSCL with kappa = 1/3.
		face := func(cell, side, k int) float64 {
			if cell < first || cell > last {
				return ends[(1-side)/2][k]
			}
			ahead, behind := value(cell+side, k)-value(cell, k), value(cell, k)-value(cell-side, k)
			if c.limited {
				ahead, behind = minmod(ahead, compression*behind), minmod(behind, compression*ahead)
			}
			return value(cell, k) + (2*ahead+behind)/6
		}
		for i := first; i <= last; i++ {
			own, sum := &c.cells[i], change[3*i:][:3]
			var forward, backward [3]float64
			for k := range sum {
				forward[k], backward[k] = face(i+1, -1, k)-face(i, -1, k), face(i, 1, k)-face(i-1, 1, k)
				sum[k] = own.width * (own.rest[k] - floats.Dot(own.source[k][:], adjoint[3*i:][:3]))
			}
			for w, speed := range own.speeds {
				floats.AddScaled(sum, max(speed, 0)*floats.Dot(own.waves[w][:], forward[:])+min(speed, 0)*floats.Dot(own.waves[w][:], backward[:]), own.duals[w][:])
			}
			floats.Scale(courant/math.Abs(own.speeds[1]), sum)
		}
	}
}

// step returns the adjoint after one step of four Runge-Kutta stages.
func (c *continuous) step(adjoint []float64) []float64 {
	stage, change := slices.Clone(adjoint), make([]float64, len(adjoint))
	for _, share := range []float64{1.0 / 4, 1.0 / 3, 1.0 / 2, 1} {
		c.rate(change, stage)
		floats.AddScaledTo(stage, adjoint, share, change)
	}
	return stage
}

func (c *continuous) gradient(adjoint []float64) (sum float64) {
	const step = 1e-6
	for i, own := range c.cells {
		flux, byAlpha := carried(own.state), (c.flow.nozzle.at(c.flow.alpha+step).widening(own.x)-c.flow.widening(own.x))/step
		sum -= own.width * byAlpha * floats.Dot(flux[:], adjoint[3*i:][:3])
	}
	return sum
}

// adjointAt is as for the discrete adjoint.
func (c *continuous) adjointAt(adjoint []float64, cell int) (x float64, effects []float64) {
	x = c.cells[cell].x
	return x, floats.ScaleTo(make([]float64, 3), 1/c.flow.area(x), adjoint[3*cell:][:3])
}
