package flow

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"camber/adapt"
	"camber/dg"
	"camber/linalg/dense"
	"camber/mesh"
	"camber/mesh/element"
	"camber/newtonkrylov"
	"camber/parallel"
	"camber/partition"
	"camber/precond"
)

// MOESS may sample a triangle's refinements by solving the flow on its children, with its neighbours held, and weighting the residual of
// that solution with the fine adjoint (after Yano & Darmofal 2012). One mesh holds the children of all this rank's triangles, apart
// from each other, and has the whole block as its ghosts. So the local problems are solved together, and with no message.

// A local solve starts at the pseudo-time step localCFL. It ends after localIterations, or once its residual has fallen by localTolerance.
const localCFL, localIterations, localTolerance = 1e3, 4, 0.01

// mostRemaining is the largest share of its error that a refinement is taken to leave.
const mostRemaining = 0.7

// solveLocally returns, by owned element and refinement, the error that remains of the forces, summed by positive weights.
func (fine *fineSpace) solveLocally(magnitudes Forces) ([][len(adapt.Splits)]float64, error) {
	f, l := fine.flow, fine.flow.level
	remaining, held := make([][len(adapt.Splits)]float64, f.block.Owned), make([]float64, l.Layout().LenWithGhosts())
	l.Layout().Extend(held, l.state())
	heldFine := make([]float64, fine.Layout().LenWithGhosts())
	fine.Layout().Extend(heldFine, fine.injected)
	for option, children := range adapt.Splits {
		block, err := splitBlock(f.block, children)
		if err != nil {
			return nil, err
		}
		settings := f.discretization(l.order, f.gas)
		settings.Order, settings.Orders, settings.Damping, settings.Ancestors = l.order, nil, nil, nil
		local, err := dg.New(parallel.Self(), block, settings)
		if err != nil {
			return nil, err
		}
		local.Hold(held)
		state := onChildren(children, l.order, l.Count(), l.state())
		local.MakePhysical(state)
		residual := make([]float64, len(state))
		local.Residual(residual, state)
		newtonkrylov.NewSolver(parallel.Self(), len(state)).Solve(state, uncoupled{dg.NewSteady(local, precond.Settings{Fill: 2})},
			newtonkrylov.Settings{Tolerance: localTolerance * floats.Norm(residual, 2), CFL: localCFL, Iterations: localIterations})
		enriched, err := local.Enriched()
		if err != nil {
			return nil, err
		}
		enriched.Hold(heldFine)
		injected := enriched.Convert(local, state)
		enriched.MakePhysical(injected)
		residual = make([]float64, len(injected))
		enriched.Residual(residual, injected)
		for k, size := range magnitudes {
			if size == 0 {
				continue
			}
			psi := onChildren(children, fine.order, l.Count(), fine.psi[k])
			for child := range block.Owned {
				parent, layout := child/len(children), enriched.Layout()
				remaining[parent][option] += size * fine.Scale(parent) / enriched.Scale(child) * math.Abs(floats.Dot(layout.Block(psi, child), layout.Block(residual, child)))
			}
		}
	}
	return remaining, nil
}

// uncoupled has no use for relaxation, being local already.
type uncoupled struct{ *dg.Steady }

func (uncoupled) Relax(_, _ []float64) bool { return false }

// inParent maps points of a child into its parent.
func inParent(child [3]mesh.Point, points []mesh.Point) []mesh.Point {
	window := mesh.Window{Origin: child[0]}
	floats.SubTo(window.Axes[0][:], child[1][:], child[0][:])
	floats.SubTo(window.Axes[1][:], child[2][:], child[0][:])
	return window.Embed(points)
}

// onChildren returns a vector of triangles of one degree as the same polynomials on each one's children.
func onChildren(children [][3]mesh.Point, order, count int, vector []float64) []float64 {
	rule, size := element.Triangle.Quadrature(2*order), element.Triangle.Count(order)
	own, result := element.Triangle.Modal(order, rule.Points), make([]float64, len(children)*len(vector))
	for c, child := range children {
		parent, matrix := element.Triangle.Modal(order, inParent(child, rule.Points)), make([]float64, size*size)
		for q, weight := range rule.Weights {
			dense.MulAdd(matrix, 2*weight, own.ValuesAt(q), parent.ValuesAt(q), size, 1, size)
		}
		for e := range len(vector) / (size * count) {
			dense.Mul(result[(e*len(children)+c)*size*count:], matrix, vector[e*size*count:], size, size, count)
		}
	}
	return result
}

// splitBlock returns a block that owns the children of a block's own triangles. All the first block's elements follow as ghosts, which mortars join the children to.
func splitBlock(whole *partition.Block, children [][3]mesh.Point) (*partition.Block, error) {
	from := whole.Mesh
	links, err := from.Links()
	if err != nil {
		return nil, err
	}
	m, owned := &mesh.Mesh{Dim: 2, Nodes: slices.Clone(from.Nodes)}, whole.Owned*len(children)
	for _, b := range from.Boundaries {
		m.Boundaries = append(m.Boundaries, mesh.Boundary{Name: b.Name, Kind: b.Kind})
	}
	order, places, bases := from.Elements[0].Order, make([][]mesh.Point, len(children)), make([]element.Table, len(children))
	for c, child := range children {
		places[c] = inParent(child, element.Triangle.Nodes(order))
		bases[c] = element.Triangle.Lagrange(order, places[c])
	}
	for parent := range whole.Owned {
		nodeAt := map[[2]int]int32{}
		for c, child := range children {
			e := mesh.Element{Shape: element.Triangle, Order: order}
			for n, place := range places[c] {
				key := [2]int{int(math.Round(2 * float64(order) * place[0])), int(math.Round(2 * float64(order) * place[1]))}
				if _, known := nodeAt[key]; !known {
					nodeAt[key], m.Nodes = int32(len(m.Nodes)), append(m.Nodes, from.Place(parent, bases[c].ValuesAt(n)))
				}
				e.Nodes = append(e.Nodes, nodeAt[key])
			}
			for face := range 3 {
				side := mesh.Side{Element: int32(len(m.Elements)), Face: int32(face)}
				onParent, start, end := edgeOfParent(child[face], child[(face+1)%3])
				if onParent < 0 {
					continue
				} else if link := links[parent][onParent]; link.Element < 0 {
					m.Boundaries[link.Boundary].Sides = append(m.Boundaries[link.Boundary].Sides, side)
					continue
				}
				mortar := from.Join(mesh.Side{Element: int32(parent), Face: int32(onParent)}, links[parent][onParent].Side)
				mortar.Sides[0], mortar.Sides[1].Element = side, mortar.Sides[1].Element+int32(owned)
				mortar.Windows[0].Origin, mortar.Windows[0].Axes = element.Triangle.Faces()[face].Frame()
				outer := &mortar.Windows[1]
				floats.AddScaled(outer.Origin[:], start, outer.Axes[0][:])
				floats.Scale(end-start, outer.Axes[0][:])
				m.Mortars = append(m.Mortars, mortar)
			}
			m.Elements = append(m.Elements, e)
		}
	}
	m.Elements = append(m.Elements, from.Elements...)
	block := &partition.Block{Mesh: m, Owned: owned}
	for e := range int32(len(m.Elements)) {
		block.Elements = append(block.Elements, e)
	}
	return block, nil
}

// edgeOfParent returns the reference triangle's edge that two points lie on, or -1, and how far along it each lies.
func edgeOfParent(a, b mesh.Point) (face int, start, end float64) {
	shares := func(p mesh.Point) [3]float64 { return [3]float64{1 - p[0] - p[1], p[0], p[1]} }
	for face := range 3 {
		if opposite := (face + 2) % 3; shares(a)[opposite] == 0 && shares(b)[opposite] == 0 {
			return face, shares(a)[(face+1)%3], shares(b)[(face+1)%3]
		}
	}
	return -1, 0, 0
}
