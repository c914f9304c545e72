package flow

import (
	"slices"
	"unsafe"

	"camber/internal/walldistance"
	"camber/mesh"
	"camber/parallel"
)

// distance is the wall distance. Each rank gives its own faces of the walls, and all ranks hold all of them.
type distance struct {
	*walldistance.Field
	comm *parallel.Comm
	own  walldistance.Walls
	// first is where this rank's places start among those of all ranks.
	first int
}

// newDistance is collective, as are its methods.
func newDistance(comm *parallel.Comm, block *mesh.Mesh) *distance {
	d := &distance{comm: comm, own: walldistance.Extract(block)}
	all := parallel.AllGather(comm, walldistance.Walls{Faces: d.own.Faces, Places: d.own.Places})
	for _, earlier := range all[:comm.Rank()] {
		d.first += len(earlier.Places)
	}
	d.Field = walldistance.New(walldistance.Join(all))
	return d
}

// move takes in the block's new nodes.
func (d *distance) move(nodes []mesh.Point) {
	d.Move(slices.Concat(parallel.AllGather(d.comm, d.own.Pick(nodes))...))
}

// addPullbacks adds to the derivatives by the block's nodes those that all ranks' pullbacks have found for its walls.
func (d *distance) addPullbacks(byNodes []mesh.Point) {
	d.comm.SumAll(coordinates(d.ByPlaces))
	for i, node := range d.own.Nodes {
		for k, by := range d.ByPlaces[d.first+i] {
			byNodes[node][k] += by
		}
	}
	clear(d.ByPlaces)
}

// coordinates returns the memory of some points, as one list.
func coordinates(points []mesh.Point) []float64 {
	return unsafe.Slice((*float64)(unsafe.Pointer(unsafe.SliceData(points))), 3*len(points))
}
