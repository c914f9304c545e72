package study

import (
	"fmt"
	"slices"

	"camber/adapt"
	"camber/internal/casefile"
	"camber/internal/crew"
	"camber/internal/flow"
	"camber/internal/result"
	"camber/mesh"
	"camber/mesh/deform"
	"camber/shape"
)

// leastJacobian is the worst element that a design may leave, as min det J / max det J.
const leastJacobian = 0.02

// point is rank 0's record of an operating point.
type point struct {
	casefile.Point

	// mesh fits the present shape. It is deformed from reference, which has the same elements.
	mesh, reference *mesh.Mesh
	mover           deform.Map
	wall            []float64 // the airfoil's parameter at each of the mover's wall nodes

	alpha        float64
	forces       flow.Forces
	solved       bool
	residualDrop float64
	steps        []flow.Step // of the first solve
	// newton and linear count the iterations of all solves.
	newton, linear int

	solution adapt.Solution // as last fetched
	errors   flow.Errors    // empty unless estimated on this mesh and shape
	history  []result.AdaptStep
	// adjointErrors holds each step's estimates, before any extrapolation.
	adjointErrors []map[string]float64
}

func (p *point) setMesh(m *mesh.Mesh) { p.mesh, p.reference, p.mover = m, m, nil }

func (p *point) load() *crew.Load {
	return &crew.Load{Mesh: p.mesh, Condition: flow.Condition{Mach: p.Mach, Alpha: p.alpha, Trim: p.Trim, Lift: p.CL}}
}

func (p *point) absorb(job crew.Job, reply crew.Reply) {
	p.alpha = reply.Alpha
	if job.Solve {
		p.solved, p.forces, p.residualDrop = true, reply.Forces, reply.Outcome.ResidualDrop
		p.newton += reply.Outcome.Iterations
		p.linear += reply.Outcome.LinearIterations
		if p.steps == nil {
			p.steps = reply.Steps
		}
	}
	if job.Solution {
		p.solution = reply.Solution
	}
	if len(job.Estimates) > 0 || job.Load != nil {
		p.errors = reply.Errors
	}
}

// prepareMover builds the deformation of the reference mesh, once.
func (p *point) prepareMover(method string) (err error) {
	if p.mover != nil {
		return nil
	}
	build := deform.InverseDistance
	if method == casefile.Elasticity {
		build = deform.Elasticity
	}
	if p.mover, err = build(p.reference); err != nil {
		return fmt.Errorf("mesh deformation: %w", err)
	}
	parameter := map[int32]float64{}
	for _, anchor := range p.reference.Anchors {
		parameter[anchor.Node] = anchor.T
	}
	p.wall = p.wall[:0]
	for _, node := range p.mover.WallNodes() {
		p.wall = append(p.wall, parameter[node])
	}
	return nil
}

// deformed returns the reference mesh moved onto an airfoil.
func (p *point) deformed(airfoil shape.Airfoil) *mesh.Mesh {
	displacement := make([]mesh.Point, len(p.wall))
	for i, node := range p.mover.WallNodes() {
		for k, coordinate := range airfoil.At(p.wall[i]) {
			displacement[i][k] = coordinate - p.reference.Nodes[node][k]
		}
	}
	moved := *p.reference
	moved.Nodes = make([]mesh.Point, len(moved.Nodes))
	p.mover.Apply(moved.Nodes, displacement)
	for n, node := range p.reference.Nodes {
		for k, coordinate := range node {
			moved.Nodes[n][k] += coordinate
		}
	}
	return &moved
}

// moveTo deforms every point's mesh to a design, and does a job there from the
// saved state. A design that crosses itself or spoils a mesh changes nothing.
func (s *study) moveTo(x []float64, job crew.Job) ([]crew.Reply, error) {
	airfoil := s.design.Airfoil(x)
	if err := shape.Check(airfoil); err != nil {
		return nil, shortfall{err}
	}
	meshes := map[*point]*mesh.Mesh{}
	for _, p := range s.points {
		if err := p.prepareMover(s.Case.Mesh.Deformation); err != nil {
			return nil, err
		}
		meshes[p] = p.deformed(airfoil)
		if ratio, worst := meshes[p].MinJacobian(); !(ratio > leastJacobian) {
			return nil, stopShort("the deformation spoils element %d", worst)
		}
	}
	if !slices.Equal(x, s.x) {
		for _, p := range s.points {
			p.errors = flow.Errors{}
		}
	}
	s.x, s.airfoil = append(s.x[:0], x...), airfoil
	return s.each(func(p *point) crew.Job {
		p.mesh = meshes[p]
		job.Restore, job.Nodes = true, p.mesh.Nodes
		return job
	})
}

// addDesignGradient pulls a point's derivative by its nodes back through the
// deformation and the parameterization, and adds it to dst times a weight.
func (s *study) addDesignGradient(dst []float64, weight float64, p *point, byNodes []mesh.Point) error {
	if err := p.prepareMover(s.Case.Mesh.Deformation); err != nil {
		return err
	}
	byWall := make([]mesh.Point, len(p.wall))
	p.mover.ApplyTranspose(byWall, byNodes)
	for i := range byWall {
		for k := range byWall[i] {
			byWall[i][k] *= weight
		}
	}
	s.design.Pullback(dst, s.x, p.wall, byWall)
	return nil
}
