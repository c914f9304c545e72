package dg_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"camber/dg"
	"camber/internal/testsystem"
	"camber/internal/vortex"
	"camber/linalg"
	"camber/mesh"
	"camber/mesh/element"
	"camber/parallel"
	"camber/partition"
)

// rough is a discretization of mixed orders, at a state rough enough to turn the viscosity on.
type rough struct {
	*dg.Discretization
	block    *partition.Block
	settings dg.Settings
	state    []float64
	output   dg.Output
}

func eachRough(t *testing.T, test func(*testing.T, *parallel.Comm, rough)) {
	for shape, n := range map[element.Shape]int{element.Triangle: 3, element.Quadrilateral: 3, element.Hexahedron: 2} {
		t.Run(shape.String(), func(t *testing.T) {
			testsystem.OnRanks(t, func(t *testing.T, comm *parallel.Comm) (err error) {
				var r rough
				if r.block, err = partition.Distribute(comm, vortex.Mesh(shape, 3, n)); err != nil {
					return err
				}
				r.settings = vortex.Settings(r.block.Mesh, 0)
				for _, global := range r.block.Elements {
					r.settings.Orders = append(r.settings.Orders, int(global)%(9-2*shape.Dim()))
				}
				if r.Discretization, err = dg.New(comm, r.block, r.settings); err != nil {
					return err
				}
				r.state = vortex.Project(r.Discretization, r.block)
				count := shape.Dim() + 2
				for e := range r.block.Owned { // scale the whole state by a highest mode
					block := r.Layout().Block(r.state, e)
					floats.AddScaled(block[len(block)-count:], 0.06, block[:count])
					if len(block) > count { // and compress it along the channel
						floats.AddScaled(block[2*count:3*count], 0.04, block[:count])
					}
				}
				r.output = dg.Output{Boundaries: []int{0}, Weights: []float64{0, 1, -2, 0.5, 0}[:count], Slopes: make([]mesh.Point, count)}
				r.output.Slopes[1], r.output.Slopes[2] = mesh.Point{0, 1}, mesh.Point{-1}
				test(t, comm, r)
				return nil
			})
		})
	}
}

const step = 1e-6

// difference returns the central difference of a vector function of one number.
func difference(f func(float64) []float64) []float64 {
	d := f(step)
	floats.Sub(d, f(-step))
	floats.Scale(0.5/step, d)
	return d
}

func (r rough) residual(state []float64) []float64 {
	dst := make([]float64, len(state))
	r.Residual(dst, state)
	return dst
}

func (r rough) shifted(by float64, direction []float64) []float64 {
	return floats.AddScaledTo(make([]float64, len(r.state)), r.state, by, direction)
}

func checkVector(t *testing.T, comm *parallel.Comm, name string, got, want []float64) {
	scale := linalg.Norm(comm, want)
	floats.Sub(got, want)
	if miss := linalg.Norm(comm, got) / scale; !(miss < 1e-7) {
		t.Errorf("%s misses its central difference by %g", name, miss)
	}
}

func checkNumber(t *testing.T, name string, got, want float64) {
	if !(math.Abs(got-want) < 1e-7*math.Abs(want)) {
		t.Errorf("%s is %.12g, and its central difference %.12g", name, got, want)
	}
}

func TestDerivativesByState(t *testing.T) {
	eachRough(t, func(t *testing.T, comm *parallel.Comm, r rough) {
		direction, got := testsystem.Vector(r.Layout(), 1), make([]float64, len(r.state))
		jacobian := r.NewMatrix()
		r.Jacobian(jacobian, r.state)
		jacobian.Apply(got, direction)
		checkVector(t, comm, "the Jacobian", got, difference(func(h float64) []float64 { return r.residual(r.shifted(h, direction)) }))

		r.OutputByState(got, r.output, r.state)
		checkNumber(t, "the output's derivative", linalg.Dot(comm, got, direction),
			difference(func(h float64) []float64 { return []float64{r.Evaluate(r.output, r.shifted(h, direction))} })[0])
	})
}

func TestViscosityIsOnAndConservative(t *testing.T) {
	eachRough(t, func(t *testing.T, comm *parallel.Comm, r rough) {
		r.settings.NoShockCapturing = true
		inviscid, err := dg.New(comm, r.block, r.settings)
		if err != nil {
			t.Error(err)
			return
		}
		viscous, without := r.residual(r.state), make([]float64, len(r.state))
		inviscid.Residual(without, r.state)
		floats.Sub(viscous, without)
		net, dissipation := 0.0, 0.0
		for e := range r.block.Owned {
			block := r.Layout().Block(viscous, e)
			net += block[0] * r.Perimeter(e)
			dissipation += floats.Dot(block, r.Layout().Block(r.state, e)) * r.Perimeter(e)
		}
		if net, dissipation = comm.Sum(net), comm.Sum(dissipation); !(dissipation > 1e-3) || math.Abs(net) > 1e-12 {
			t.Errorf("viscosity dissipates %g and creates mass %g", dissipation, net)
		}
	})
}

func TestDerivativeByOuterState(t *testing.T) {
	eachRough(t, func(t *testing.T, comm *parallel.Comm, r rough) {
		change, got := []float64{2, -6, 4, 10, 8}[:r.block.Mesh.Dim+2], make([]float64, len(r.state))
		r.ResidualByOuter(got, r.state, change)
		checkVector(t, comm, "the derivative by the outer state", got, difference(func(h float64) []float64 {
			for b := 2; b < len(r.settings.Conditions); b++ {
				r.settings.Conditions[b].Outer = func(state []float64, at mesh.Point) {
					vortex.State(state, at)
					floats.AddScaled(state, h, change)
				}
			}
			return r.residual(r.state)
		}))
	})
}

func TestDerivativeByNodes(t *testing.T) {
	eachRough(t, func(t *testing.T, comm *parallel.Comm, r rough) {
		m := r.block.Mesh
		for b := 2; b < len(r.settings.Conditions); b++ {
			r.settings.Conditions[b].Outer = func(state []float64, _ mesh.Point) { vortex.State(state, mesh.Point{1, 0.5}) }
		}
		adjoint, reference := testsystem.Vector(r.Layout(), 3), slices.Clone(m.Nodes)
		motion, got := make([]mesh.Point, len(m.Nodes)), 0.0
		for n, by := range r.ByNodes(r.output, r.state, adjoint) {
			rng := rand.New(rand.NewPCG(4, uint64(r.block.Nodes[n])))
			for k := range m.Dim {
				motion[n][k] = 0.1 * rng.NormFloat64()
				got += by[k] * motion[n][k]
			}
		}
		checkNumber(t, "the derivative by the nodes", comm.Sum(got), difference(func(h float64) []float64 {
			for n := range m.Nodes {
				floats.AddScaledTo(m.Nodes[n][:], reference[n][:], h, motion[n][:])
			}
			r.UpdateGeometry()
			return []float64{r.Evaluate(r.output, r.state) + linalg.Dot(comm, adjoint, r.residual(r.state))}
		})[0])
	})
}
