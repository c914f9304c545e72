package refine

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"camber/adapt"
	"camber/internal/evaluate"
	"camber/internal/flow"
	"camber/internal/hexforest"
	"camber/internal/parts"
)

// HP halves hexahedra or quadrilaterals along single axes, raises degrees, and undoes both where they do little.
// It takes each step that removes more error than its work is worth (after Ceze & Fidkowski 2013),
// at the one price of work that gives the grid its cost.
type HP struct{ Setup *evaluate.Setup }

const (
	// hpGrowth is the most that one adaptation multiplies the cost by. All earlier meshes then cost about as much as the last.
	hpGrowth = 1.7
	// One adaptation takes at most mostSteps in an element, since the model of its error holds only nearby.
	mostSteps = 3
	// Halving along all axes is taken to remove at most mostRemoved of the error.
	mostRemoved = 0.85
	// Undoing a halving is taken to multiply the error along its axis by undoneLoss.
	undoneLoss = 16
	// A step is undone only if it is worth less than keptShare of the price, so that it is not taken again next time.
	keptShare = 0.3
)

// Traits bounds the dof by the estimate, which needs several times the memory of its flow.
func (h HP) Traits() Traits {
	// Edges and shocks keep the error from falling as fast as that of a smooth flow would.
	rate := float64(h.Setup.Settings.Order+1) / float64(h.Setup.CostShape.Dim())
	return Traits{Remeshes: true, Cycles: 1, Stride: hpGrowth, Growth: hpGrowth, Rate: rate, Persistence: 0.9, MostDOF: math.MaxInt32}
}

func (h HP) Next(p *evaluate.Point, cost float64) (evaluate.Grid, error) {
	forest := p.Split
	if forest == nil {
		var err error
		forest, err = hexforest.Plant(p.Reference)
		if err != nil {
			return evaluate.Grid{}, err
		}
	}
	c := newChooser(h.Setup, forest, p)
	// Balancing adds leaves, so the choice is made again for as much less.
	next, orders := c.forestOf(c.choose(cost))
	if excess := c.costOf(next, orders) - cost; excess > 0 {
		added := max(cost-c.costOf(forest, c.orders), 0.2*cost)
		next, orders = c.forestOf(c.choose(cost - excess*added/(added+excess)))
	}
	if slices.Equal(next.Leaves, forest.Leaves) && slices.Equal(orders, c.orders) {
		return evaluate.Grid{}, nil
	}
	return evaluate.SplitGrid(next, p.FittedRoots().Nodes, orders), nil
}

// Transfer leaves a solution that the ranks keep as it is, since they project it as they load it.
func (HP) Transfer(to evaluate.Grid, from *evaluate.Point) (parts.Solution, error) {
	if from.Solution.ID != 0 {
		return from.Solution, nil
	}
	sources := hexforest.Whole(len(from.Mesh.Elements))
	if from.Split != nil {
		sources = from.Split.Leaves
	}
	return parts.Solution{Solution: hexforest.Transfer(to.Mesh.Dim, to.Split.Leaves, sources, from.Solution.Solution)}, nil
}

// step is one change of a leaf: a halving along an axis, or else flow.Raised.
type step struct {
	kind int
	// merit is the error that it removes, over the work that it adds.
	merit float64
}

// merger is a pair of leaves that are the halves of one.
type merger struct {
	halves [2]int32
	step
}

// chooser holds what each leaf of a forest could gain or lose.
type chooser struct {
	setup   *evaluate.Setup
	forest  *hexforest.Forest
	orders  []int
	viscous bool
	// steps lists each leaf's, in the order in which they would be taken.
	steps [][]step
	// lowering holds the merit of each leaf's last raise, and mergers are sorted by the merit of their halving.
	lowering []float64
	mergers  []merger
}

func newChooser(setup *evaluate.Setup, forest *hexforest.Forest, p *evaluate.Point) *chooser {
	orders, indicators := p.Degrees(setup.Settings), p.Errors.Indicators
	c := &chooser{setup: setup, forest: forest, orders: orders, viscous: p.Reynolds > 0}
	type parent struct {
		hexforest.Leaf
		axis int
	}
	firstHalf := map[parent]int32{}
	for i, leaf := range forest.Leaves {
		own, order := indicators[i], orders[i]
		c.steps, c.lowering = append(c.steps, c.stepsOf(leaf, order, own)), append(c.lowering, math.Inf(1))
		if order > setup.Settings.Order && own.Error > 0 {
			c.lowering[i] = own.Error * (own.Error/own.Refined[flow.Raised] - 1) / (c.work(leaf, order) - c.work(leaf, order-1))
		}
		for axis, level := range leaf.Level {
			if level == 0 {
				continue
			}
			key := parent{leaf.Parent(axis), axis}
			if other, found := firstHalf[key]; !found {
				firstHalf[key] = int32(i)
			} else if orders[other] == order {
				loss := 0.0
				for _, half := range []adapt.Indicator{own, indicators[other]} {
					along, _ := errorsByAxis(half)
					loss += half.Error + undoneLoss*along[axis]
				}
				c.mergers = append(c.mergers, merger{[2]int32{other, int32(i)}, step{axis, loss / c.work(leaf, order)}})
			}
		}
	}
	slices.SortStableFunc(c.mergers, func(a, b merger) int { return cmp.Compare(a.merit, b.merit) })
	return c
}

func (c *chooser) functions(leaf hexforest.Leaf, order int) int {
	return c.setup.Settings.Family.Count(c.forest.Roots.Elements[leaf.Root].Shape, order)
}

// work is what a leaf's flow and estimate take. Their blocks grow as the square of the functions, and all else in proportion.
// The blocks of a viscous flow, which stores those between neighbours too, take most of its work.
func (c *chooser) work(leaf hexforest.Leaf, order int) float64 {
	if c.viscous {
		return math.Pow(float64(c.functions(leaf, order)), 2)
	}
	return math.Pow(float64(c.functions(leaf, order)), 1.5)
}

// errorsByAxis divides an error among the axes. Halving along one leaves a share of that axis's part.
func errorsByAxis(indicator adapt.Indicator) (along [3]float64, left float64) {
	removed := 0.0
	for axis := range along {
		along[axis] = max(indicator.Error-indicator.Refined[axis], 0)
		removed += along[axis]
	}
	if removed == 0 {
		return along, 1
	}
	floats.Scale(indicator.Error/removed, along[:])
	return along, 1 - min(removed/indicator.Error, mostRemoved)
}

// stepsOf takes the best step in a leaf, again and again. A halving applies to all the parts so far.
func (c *chooser) stepsOf(leaf hexforest.Leaf, order int, indicator adapt.Indicator) (steps []step) {
	along, left := errorsByAxis(indicator)
	canSplit, parts, errorNow := hexforest.CanSplit(c.forest.Roots.Elements[leaf.Root].Shape), 1.0, indicator.Error
	// Each further degree brings more kinds of face, and so emptier batches. A leaf that can be halved gets only one.
	canRaise := order < highestDegree && (!canSplit || order <= c.setup.Settings.Order)
	// A triangle's indicator describes other steps, so a higher degree is taken to halve its error.
	leftByRaise := 0.5
	if canSplit && indicator.Error > 0 {
		leftByRaise = indicator.Refined[flow.Raised] / indicator.Error
	}
	for range mostSteps {
		var best step
		for axis, part := range along {
			if merit := part * (1 - left) / (parts * c.work(leaf, order)); canSplit && leaf.Level[axis] < hexforest.MostLevels && merit > best.merit {
				best = step{axis, merit}
			}
		}
		if merit := errorNow * (1 - leftByRaise) / (parts * (c.work(leaf, order+1) - c.work(leaf, order))); canRaise && merit > best.merit {
			best = step{flow.Raised, merit}
		}
		switch {
		case best.merit == 0:
			return steps
		case best.kind == flow.Raised:
			floats.Scale(leftByRaise, along[:])
			errorNow, order, canRaise = errorNow*leftByRaise, order+1, false
		default:
			errorNow -= along[best.kind] * (1 - left)
			along[best.kind] *= left
			leaf, parts = leaf.Halves(best.kind)[0], 2*parts
		}
		steps = append(steps, best)
	}
	return steps
}

// change is what becomes of one leaf.
type change struct {
	// box is the leaf, or its parent if it takes in its other half. That half is then gone.
	box      hexforest.Leaf
	gone     bool
	halvings [3]int
	order    int
}

// at returns the changes that pay at a price of work, and the cost after them.
func (c *chooser) at(price float64) (changes []change, cost float64) {
	changes = make([]change, len(c.steps))
	settled := make([]bool, len(changes))
	for i, steps := range c.steps {
		changes[i] = change{box: c.forest.Leaves[i], order: c.orders[i]}
		for k := 0; k < len(steps) && steps[k].merit > price; k++ {
			settled[i] = true
			if steps[k].kind == flow.Raised {
				changes[i].order++
			} else {
				changes[i].halvings[steps[k].kind]++
			}
		}
		if !settled[i] && c.lowering[i] < keptShare*price {
			changes[i].order, settled[i] = c.orders[i]-1, true
		}
	}
	for _, m := range c.mergers {
		if first, second := m.halves[0], m.halves[1]; m.merit < keptShare*price && !settled[first] && !settled[second] {
			changes[first].box, changes[second].gone = changes[first].box.Parent(m.kind), true
			settled[first], settled[second] = true, true
		}
	}
	dof := 0
	for _, own := range changes {
		if !own.gone {
			dof += c.functions(own.box, own.order) << (own.halvings[0] + own.halvings[1] + own.halvings[2])
		}
	}
	return changes, c.setup.ElementsFor(dof)
}

// choose finds the price at which the changes give a cost, by bisection.
func (c *chooser) choose(cost float64) []change {
	low, high := 1e-100, 1e100
	for high > 1.001*low {
		price := math.Sqrt(low * high)
		if _, reached := c.at(price); reached > cost {
			low = price
		} else {
			high = price
		}
	}
	changes, _ := c.at(high)
	return changes
}

// forestOf carries out some changes, and returns the balanced forest with its leaves' degrees.
func (c *chooser) forestOf(changes []change) (next *hexforest.Forest, orders []int) {
	var leaves []hexforest.Leaf
	for _, own := range changes {
		if !own.gone {
			leaves = own.box.AppendParts(leaves, own.halvings)
		}
	}
	next = c.forest.Balanced(leaves)
	for _, leaf := range next.Leaves {
		orders = append(orders, changes[c.forest.Overlapping(leaf)[0]].order)
	}
	return next, orders
}

func (c *chooser) costOf(forest *hexforest.Forest, orders []int) float64 {
	dof := 0
	for i, leaf := range forest.Leaves {
		dof += c.functions(leaf, orders[i])
	}
	return c.setup.ElementsFor(dof)
}
