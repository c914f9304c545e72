package record

import (
	"fmt"
	"io"
	"math"

	"camber/internal/body"
	"camber/internal/memory"
	"camber/internal/result"
	"camber/internal/straight"
	"camber/mesh"
)

// straightFile holds the mesh as straight cells.
const straightFile = "straight.su2"

// A straight cell takes about cellBytes while it is made, and its nodes must have 32-bit numbers.
const cellBytes, mostCells = 400, 1e9

// Straighten returns a body's mesh with each element cut into straight pieces, a number along each edge, and its wall nodes on the true surface.
func Straighten(b body.Body, curved *mesh.Mesh, pieces int) (cut *mesh.Mesh, err error) {
	cells := float64(len(curved.Elements)) * math.Pow(float64(pieces), float64(curved.Dim))
	if cells > mostCells || cells*cellBytes > float64(memory.Limit()) {
		return nil, fmt.Errorf("%.3g cells would need about %.1f GB of memory", cells, cells*cellBytes/1e9)
	}
	if wing, ok := b.(body.Sampled); ok {
		cut = wing.Recipe().Corners().Straight(pieces, wing.Control())
	} else {
		cut, err = straight.Cut(curved, pieces)
	}
	if err != nil {
		return nil, err
	}
	if planar, ok := b.(body.Planar); ok {
		straight.Snap(cut, curved, planar.Curves())
	}
	if ratio, worst := cut.MinJacobian(); !(ratio > 0) {
		at := cut.Nodes[cut.Elements[worst].Nodes[0]]
		return nil, fmt.Errorf("a straight cell near %.4g is inverted; try more pieces", at[:cut.Dim])
	}
	return straight.CloseAxes(cut), nil
}

// WriteStraight writes a mesh of straight cells for other solvers.
func (f *Folder) WriteStraight(m *mesh.Mesh) error {
	return result.WriteFile(f.join(straightFile), func(w io.Writer) error { return straight.WriteSU2(w, m) })
}
