package dg

import (
	"gonum.org/v1/gonum/floats"

	"camber/linalg/dense"
	"camber/mesh"
)

// frame holds three vectors, one for each reference axis.
type frame [3]mesh.Point

func cross(a, b mesh.Point) mesh.Point {
	return mesh.Point{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

func dot(a, b mesh.Point) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

// cofactors returns det J times the gradient of each reference coordinate.
func (t frame) cofactors() frame {
	return frame{cross(t[1], t[2]), cross(t[2], t[0]), cross(t[0], t[1])}
}

func (t frame) determinant() float64 { return dot(t[0], cross(t[1], t[2])) }

// pullCofactors turns derivatives by the cofactors into derivatives by the tangents.
func (t frame) pullCofactors(by frame) (pulled frame) {
	for a := range 3 {
		b, c := (a+1)%3, (a+2)%3
		first, second := cross(t[b], by[c]), cross(by[b], t[c])
		for k := range 3 {
			pulled[a][k] = first[k] + second[k]
		}
	}
	return pulled
}

// loadTangents computes the element's tangent vectors at a site's points, for tangentsAt.
func (d *Discretization) loadTangents(element int, s *site) {
	m := d.block.Mesh
	nodes := m.Elements[element].Nodes
	// Coordinates relative to the element keep a tiny one accurate.
	origin := m.Nodes[nodes[0]]
	for n, node := range nodes {
		for k := range d.dim {
			d.work.nodes[n*d.dim+k] = m.Nodes[node][k] - origin[k]
		}
	}
	dense.Mul(d.work.tangents, s.geometry.Gradients, d.work.nodes, len(s.points)*d.dim, len(nodes), d.dim)
}

// tangentsAt returns dx/dxi at a point, completed by unit vectors beyond the dimension.
func (d *Discretization) tangentsAt(point int) frame {
	t := frame{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}
	for a := range d.dim {
		for k := range d.dim {
			t[a][k] = d.work.tangents[(point*d.dim+a)*d.dim+k]
		}
	}
	return t
}

// arena hands out consecutive slices, so that neighbours in a loop are neighbours in memory.
type arena []float64

func (a *arena) take(n int) []float64 {
	if len(*a) < n {
		*a = make([]float64, max(n, 1<<14))
	}
	taken := (*a)[:n:n]
	*a = (*a)[n:]
	return taken
}

func (d *Discretization) allocateGeometry() {
	var store arena
	for e := range d.layout.Owned {
		d.cells[e].normals = store.take(len(d.cells[e].volume.points) * d.dim * d.dim)
	}
	for i := range d.faces {
		f := &d.faces[i]
		f.normals = store.take(len(f.sites[0].points) * d.dim)
		if f.boundary >= 0 {
			f.places = make([]mesh.Point, len(f.sites[0].points))
		}
	}
}

// UpdateGeometry takes in a move of the block's nodes. It is not collective.
func (d *Discretization) UpdateGeometry() {
	for e := range d.layout.Owned {
		c := &d.cells[e]
		d.loadTangents(e, c.volume)
		for q, weight := range c.volume.weights {
			cofactors := d.tangentsAt(q).cofactors()
			for a := range d.dim {
				for k := range d.dim {
					c.normals[(q*d.dim+a)*d.dim+k] = weight * cofactors[a][k]
				}
			}
		}
	}
	for i := range d.faces {
		f := &d.faces[i]
		s := f.sites[0]
		d.loadTangents(int(f.cells[0]), s)
		for q, weight := range s.weights {
			cofactors := d.tangentsAt(q).cofactors()
			for k := range d.dim {
				f.normals[q*d.dim+k] = weight * dot(s.normal, mesh.Point{cofactors[0][k], cofactors[1][k], cofactors[2][k]})
			}
		}
		for q := range f.places {
			f.places[q] = d.block.Mesh.Place(int(f.cells[0]), s.geometry.ValuesAt(q))
		}
	}
}

// measureReference fixes what stays as it is when the nodes move.
func (d *Discretization) measureReference() {
	for e := range d.cells {
		c := &d.cells[e]
		perimeter := 0.0
		for _, f := range c.faces {
			for normals := d.faces[f].normals; len(normals) > 0; normals = normals[d.dim:] {
				perimeter += floats.Norm(normals[:d.dim], 2)
			}
		}
		c.scale = 1 / perimeter
		d.prepareShockCell(e)
	}
}

// pullTangents adds to byNodes the effect of derivatives by the cofactors at a site's points.
func (d *Discretization) pullTangents(byNodes []mesh.Point, element int, s *site, byCofactors func(point int) frame) {
	d.loadTangents(element, s)
	for q := range s.points {
		pulled := d.tangentsAt(q).pullCofactors(byCofactors(q))
		for a := range d.dim {
			copy(d.work.tangents[(q*d.dim+a)*d.dim:], pulled[a][:d.dim])
		}
	}
	nodes := d.block.Mesh.Elements[element].Nodes
	clear(d.work.nodes)
	dense.TransMulAdd(d.work.nodes, 1, s.geometry.Gradients, d.work.tangents, len(nodes), len(s.points)*d.dim, d.dim)
	for n, node := range nodes {
		for k := range d.dim {
			byNodes[node][k] += d.work.nodes[n*d.dim+k]
		}
	}
}
