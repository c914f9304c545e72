package airfoil

import (
	"fmt"
	"maps"
	"slices"

	"gonum.org/v1/gonum/floats"

	"camber/internal/body"
	"camber/internal/remedy"
	"camber/mesh"
	"camber/mesh/deform"
	"camber/mesh/remesh"
	"camber/shape"
)

// deformation moves one reference mesh with its walls.
type deformation struct {
	reference *mesh.Mesh
	mover     deform.Map
	wall      []wallNode // for each of the mover's wall nodes
}

// wallNode ties a node to a section's parameter. The node moves as far as that point of the section has moved from rest.
type wallNode struct {
	section int
	t       float64
	rest    mesh.Point
}

// deformationOf builds the deformation of a reference mesh, once.
func (a *Body) deformationOf(reference *mesh.Mesh) (*deformation, error) {
	if known := a.deformations[reference]; known != nil {
		return known, nil
	}
	mover, err := a.settings.Deform(reference)
	if err != nil {
		return nil, fmt.Errorf("mesh deformation: %w", err)
	}
	d, anchors := &deformation{reference: reference, mover: mover}, map[int32]mesh.Anchor{}
	for _, anchor := range reference.Anchors {
		anchors[anchor.Node] = anchor
	}
	for _, node := range mover.WallNodes() {
		own := wallNode{int(anchors[node].Boundary), anchors[node].T, reference.Nodes[node]}
		if a.settings.Given != nil { // a user's wall lies only near the airfoil that was fitted to it
			own.section = a.settings.SectionOf[own.section]
			atRest := a.sections[own.section]
			atRest.x = nil
			own.rest = atRest.Place(atRest.Base.At(own.t))
		}
		d.wall = append(d.wall, own)
	}
	a.deformations[reference] = d
	return d, nil
}

func (a *Body) Fit(reference *mesh.Mesh) (*mesh.Mesh, error) {
	d, err := a.deformationOf(reference)
	if err != nil {
		return nil, err
	}
	return d.onto(a.meshedWalls(a.sections)), nil
}

func (a *Body) Move(references []*mesh.Mesh, x []float64) (meshes []*mesh.Mesh, err error) {
	sections := slices.Clone(a.sections)
	for i := range sections {
		s := &sections[i]
		s.x, s.present = slices.Clone(s.own(x)), s.Design.Airfoil(s.ofShape(s.own(x)))
		if err := shape.Check(s.present); err != nil {
			return nil, remedy.Failure{Cause: err}
		}
		for j := 0; j < i && a.isRigged(); j++ {
			if s.Overlaps(&sections[j]) {
				return nil, remedy.Failf("the bodies %q and %q overlap or touch", sections[j].Name, s.Name)
			}
		}
	}
	maps.DeleteFunc(a.deformations, func(m *mesh.Mesh, _ *deformation) bool { return !slices.Contains(references, m) })
	for i, reference := range references {
		if first := slices.Index(references, reference); first < i {
			meshes = append(meshes, meshes[first])
			continue
		}
		d, err := a.deformationOf(reference)
		if err != nil {
			return nil, err
		}
		meshes = append(meshes, d.onto(a.meshedWalls(sections)))
		if err := body.CheckMoved(meshes[i], a.leastJacobian); err != nil {
			return nil, err
		}
	}
	a.sections = sections
	return meshes, nil
}

func (a *Body) Pullback(dst []float64, terms []body.NodeGradient) error {
	for _, term := range terms {
		d, err := a.deformationOf(term.Reference)
		if err != nil {
			return err
		}
		d.pullback(dst, a, term)
	}
	return nil
}

// onto returns the reference mesh moved onto the sections' walls.
func (d *deformation) onto(walls []remesh.Curve) *mesh.Mesh {
	displacement := make([]mesh.Point, len(d.wall))
	for i, node := range d.wall {
		displacement[i] = walls[node.section].At(node.t)
		floats.Sub(displacement[i][:], node.rest[:])
	}
	moved := *d.reference
	moved.Nodes = make([]mesh.Point, len(moved.Nodes))
	d.mover.Apply(moved.Nodes, displacement)
	for n, node := range d.reference.Nodes {
		for k, coordinate := range node {
			moved.Nodes[n][k] += coordinate
		}
	}
	return &moved
}

func (d *deformation) pullback(dst []float64, a *Body, term body.NodeGradient) {
	sections := a.sections
	byWall := make([]mesh.Point, len(d.wall))
	d.mover.ApplyTranspose(byWall, term.ByNodes)
	parameters, byPoints := make([][]float64, len(sections)), make([][]mesh.Point, len(sections))
	for i, node := range d.wall {
		floats.Scale(term.Weight, byWall[i][:])
		parameters[node.section], byPoints[node.section] = append(parameters[node.section], a.sectionParameter(node.t)), append(byPoints[node.section], byWall[i])
	}
	for i := range sections {
		sections[i].pullback(dst, parameters[i], byPoints[i])
	}
}
