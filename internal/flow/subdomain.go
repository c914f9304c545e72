package flow

import (
	"slices"

	"camber/internal/hexforest"
	"camber/internal/sampled"
	"camber/mesh"
	"camber/parallel"
	"camber/partition"
)

// subdomain is one rank's share of a [Domain].
type subdomain struct {
	block *partition.Block
	dim   int
	// leaves holds the identity of each of the block's elements. Curved is nil unless the domain has a recipe.
	leaves []hexforest.Leaf
	curved *sampled.Block
	// control holds the points that the curved elements are at.
	control []mesh.Point
	// undeformed holds the block's nodes as they were loaded, and chart their coordinates in [Domain.Chart].
	undeformed, chart []mesh.Point
	// These are as in Domain, for the block's elements, ghosts included. Orders is never nil; hasOrders says that the domain gave them.
	orders                []int
	hasOrders             bool
	damping, leastDamping []float64
	ancestors             [][]int32
	// target is nil unless the domain has a pressure to match.
	target *target

	// mirrorAxes holds the axis that each boundary is at right angles to, or -1.
	mirrorAxes []int
	wakes      []wake

	// nodeCount counts the whole mesh's nodes, or else its control points, which every rank then knows.
	nodeCount int
	// Only the leader has these: each rank's nodes and owned elements, and the whole mesh's number of elements.
	nodesOf, elementsOf [][]int32
	elementCount        int
}

// dampedWork is the work of an element with added viscosity, over that of another. All such elements lie at a wing's tip, and so on few ranks.
const dampedWork = 1.5

// work returns what each element costs, or nil if all cost the same. Damped says that [Domain.Damping] is on.
func (d Domain) work(s Settings, damped bool) (work []float64) {
	for e, order := range d.Orders {
		// The preconditioner's blocks take most of the time.
		functions := float64(s.Family.Count(d.Mesh.Elements[e].Shape, order))
		work = append(work, functions*functions)
	}
	shares := d.LeastDamping
	if damped {
		shares = d.Damping
	}
	if work == nil && shares != nil {
		work = slices.Repeat([]float64{1}, len(shares))
	}
	for e, share := range shares {
		if share > 0 {
			work[e] *= dampedWork
		}
	}
	return work
}

// distribute partitions the leader's domain, and returns this rank's share.
func distribute(comm *parallel.Comm, whole Domain, s Settings, damped bool) (subdomain, error) {
	weights := partition.Weights{Elements: whole.work(s, damped), Stretch: true}
	block, err := weights.Distribute(comm, whole.Mesh)
	if err != nil {
		return subdomain{}, err
	}
	nodesOf, withGhosts := parallel.Gather(comm, block.Nodes), parallel.Gather(comm, block.Elements)
	share := parallel.Scatter(comm, func(rank int) Domain { return whole.part(nodesOf[rank], withGhosts[rank]) })
	own := subdomain{
		block: block, dim: block.Mesh.Dim, leaves: share.Leaves, chart: share.Chart,
		orders: share.Orders, hasOrders: share.Orders != nil, damping: share.Damping, leastDamping: share.LeastDamping, ancestors: share.Ancestors, target: newTarget(share.Target, block.Mesh.Dim),
		mirrorAxes: parallel.Broadcast(comm, normalAxes(whole.Mesh)), wakes: parallel.Broadcast(comm, wakesOf(whole.Mesh)),
		nodesOf: nodesOf, elementsOf: parallel.Gather(comm, block.Elements[:block.Owned]),
	}
	if comm.Rank() == 0 {
		own.nodeCount, own.elementCount = len(whole.Mesh.Nodes), len(whole.Mesh.Elements)
	}
	if own.leaves == nil {
		for _, e := range block.Elements {
			own.leaves = append(own.leaves, hexforest.Leaf{Root: e})
		}
	}
	if common := parallel.Broadcast(comm, Domain{Recipe: whole.Recipe, Control: whole.Control}); common.Recipe != nil {
		own.curved, own.nodeCount = common.Recipe.Curve(block.Mesh, own.leaves), len(common.Control)
		block.Mesh.Nodes, own.chart, own.control = own.curved.Nodes(common.Control), nil, common.Control
		if !slices.Equal(common.Control, common.Recipe.Grid.Points) {
			own.chart = own.curved.Nodes(common.Recipe.Grid.Points)
		}
	}
	own.undeformed = slices.Clone(block.Mesh.Nodes)
	if own.chart == nil || slices.Equal(own.chart, own.undeformed) {
		own.chart = own.undeformed
	}
	if own.orders == nil {
		own.orders = slices.Repeat([]int{s.Order}, len(block.Elements))
	}
	return own, nil
}

// part returns the domain's values at some nodes and elements, without a mesh.
func (d Domain) part(nodes, elements []int32) Domain {
	part := Domain{
		Leaves: pick(d.Leaves, elements), Orders: pick(d.Orders, elements), Chart: pick(d.Chart, nodes), Target: d.Target,
		Damping: pick(d.Damping, elements), LeastDamping: pick(d.LeastDamping, elements),
	}
	for _, cells := range d.Ancestors {
		part.Ancestors = append(part.Ancestors, pick(cells, elements))
	}
	return part
}

// pick returns the values at some indices, or nil if there are no values.
func pick[T any](values []T, indices []int32) []T {
	if values == nil {
		return nil
	}
	picked := make([]T, len(indices))
	for i, index := range indices {
		picked[i] = values[index]
	}
	return picked
}

// gatherByElement gathers a value of each owned element on the leader, in the whole mesh's order.
func gatherByElement[T any](f *Flow, local []T) []T {
	whole := make([]T, f.elementCount)
	for rank, share := range parallel.Gather(f.comm, local) {
		for i, element := range f.elementsOf[rank] {
			whole[element] = share[i]
		}
	}
	return whole
}
