// Package dg discretizes conservation laws by the discontinuous Galerkin
// method: residual, exact Jacobian, outputs, and their derivatives by the mesh.
// All element shapes and dimensions share one code path. Like elements, and like faces, are
// taken in batches: matrix products with reference tables bring a batch to its quadrature points,
// and generated vector kernels evaluate the physics there. The Jacobian and its transpose
// are applied in the same way, without a matrix.
//
// A state is a vector of package linalg with one block for each element. The
// block holds, for each function of the element's modal basis, the
// coefficients of all equations. Each element's residual is divided by its
// perimeter, so that elements of very different size weigh alike.
//
// Two kinds of viscosity appear. "Diffusion" is that of the equations, discretized
// by the second scheme of Bassi and Rebay (BR2). "Artificial" viscosity captures shocks.
// A function named pull... is a reverse-mode derivative: it takes the derivative of
// a scalar by some quantity, and adds the derivative by that quantity's inputs.
package dg

import (
	"fmt"

	"camber/dg/physics"
	"camber/linalg"
	"camber/linalg/dense"
	"camber/mesh"
	"camber/mesh/element"
	"camber/parallel"
	"camber/partition"
)

// Condition is a boundary condition.
type Condition struct {
	physics.Boundary
	// Outer gives the state outside at a place. It is nil if the boundary needs none.
	Outer func(state []float64, at mesh.Point)
}

// Fields gives the values that a source takes at each place.
type Fields interface {
	At(values []float64, place mesh.Point)
	// Pullback takes a derivative by the values at a place, and returns the derivative by the place.
	Pullback(byValues []float64, place mesh.Point) mesh.Point
}

// Settings define a discretization.
type Settings struct {
	Equations physics.Equations
	// Conditions has one entry for each boundary of the mesh.
	Conditions []Condition
	// Fields is needed if the equations have any. They are read whenever the geometry is.
	Fields Fields
	// Order is the polynomial degree. Orders, if not nil, gives it instead for
	// each element of the block, ghosts included.
	Order  int
	Orders []int
	Family element.Family
	// Penalty is the BR2 penalty divided by an element's number of faces. It is stable from 1, and 1.5 by default.
	Penalty float64
	// NoShockCapturing turns the artificial viscosity off.
	NoShockCapturing bool
	// Damping, if not nil, gives each element of the block a share of the artificial viscosity that is always on.
	Damping []float64
	// Ancestors, if not nil, gives each element's cell on ever coarser meshes. They are offered
	// to the preconditioner. If all degrees are 0, [NewSteady] then uses geometric multigrid.
	Ancestors [][]int32
}

// Discretization is one rank's part of a discrete problem. Its methods are
// collective unless they say otherwise, and it is not safe for concurrent use.
type Discretization struct {
	block    *partition.Block
	layout   *linalg.Layout
	settings Settings
	count    int // equations
	dim      int

	tables tables
	cells  []cell // owned, then ghosts
	faces  []face
	// enriched marks the result of Enriched or Frozen.
	enriched bool

	volumeBatches []volumeBatch
	faceBatches   []faceBatch
	// The batches from firstGhostBatch on touch a ghost, and so must wait for the halo.
	firstGhostBatch int
	// paced lists the batches of faces in the order in which an assembly takes them.
	paced  []*faceBatch
	fluxes fluxes

	extended []float64 // a state with its ghosts
	// ghostsIn and ghostsOut stand for the ghosts of an operation's source and of its destination.
	ghostsIn, ghostsOut []float64
	// liftings holds each element's correction of its gradient. It is nil unless the equations have diffusion or a source.
	liftings []float64

	artificial linearArtificialViscosity
	// A patch shares these with the discretization that it is cut from.
	work      *workspace
	batchWork *batchWork
	assembler *assembler[float32]
}

// slot is a place in a list of batches.
type slot struct{ batch, lane int32 }

// cell is an element with its tables.
type cell struct {
	order  int
	volume *site
	slot   slot    // of an owned element
	faces  []int32 // of a ghost, only those that it shares with owned elements
	scale  float64 // of the residual; 0 for a ghost
	shock  shockCell
	// diffusionRow and feedback are the element's places in the linearArtificialViscosity, counted from 1. They are 0 for none.
	diffusionRow, feedback int32
}

// face joins an owned element to a neighbour or to a boundary. Across a mortar, the inner side may be the ghost.
type face struct {
	// cells and sites are the inner side's and the outer's. The outer cell is negative on a boundary.
	cells    [2]int32
	sites    [2]*site
	boundary int32
	side     int32 // its number among the inner cell's faces
	slot     slot
	places   []mesh.Point // on a boundary
	// penalties holds each side's factor on the jump, if the penalty is pointwise.
	penalties [2]float64
}

// sideOf returns the side of the face that an element is on.
func (f *face) sideOf(element int32) int {
	if f.cells[0] == element {
		return 0
	}
	return 1
}

// across returns an element's neighbour, which is negative at a boundary.
func (f *face) across(element int32) int32 { return f.cells[1-f.sideOf(element)] }

// New discretizes the equations on a rank's block. It keeps the block, and
// takes its present nodes as the reference for residual scales and for the
// artificial viscosity. It is not collective.
func New(comm *parallel.Comm, block *partition.Block, s Settings) (*Discretization, error) {
	m := block.Mesh
	switch {
	case s.Equations.Dim != m.Dim:
		return nil, fmt.Errorf("dg: equations of dimension %d on a mesh of dimension %d", s.Equations.Dim, m.Dim)
	case len(s.Conditions) != len(m.Boundaries):
		return nil, fmt.Errorf("dg: %d conditions for %d boundaries", len(s.Conditions), len(m.Boundaries))
	case s.Damping != nil && len(s.Damping) != len(m.Elements):
		return nil, fmt.Errorf("dg: damping for %d of %d elements", len(s.Damping), len(m.Elements))
	case s.Equations.Fields > 0 && s.Fields == nil:
		return nil, fmt.Errorf("dg: the equations take %d fields, and none is given", s.Equations.Fields)
	case s.Orders != nil && len(s.Orders) != len(m.Elements):
		return nil, fmt.Errorf("dg: %d orders for %d elements", len(s.Orders), len(m.Elements))
	}
	links, err := m.Links()
	if err != nil {
		return nil, err
	}
	d := &Discretization{block: block, settings: s, count: s.Equations.Count, dim: m.Dim, tables: tables{family: s.Family, count: s.Equations.Count}, cells: make([]cell, len(m.Elements))}
	sizes := make([]int, len(m.Elements))
	for e, geometry := range m.Elements {
		c := &d.cells[e]
		c.order = s.Order
		if s.Orders != nil {
			c.order = s.Orders[e]
		}
		if c.order < 0 {
			return nil, fmt.Errorf("dg: negative order %d", c.order)
		}
		c.volume = d.tables.volume(geometry, c.order)
		sizes[e] = c.volume.basis.Functions * d.count
	}
	d.layout = linalg.NewLayout(comm, block.Neighbors, block.Elements, sizes, block.Owned)
	d.connect(links)
	d.extended, d.fluxes = make([]float64, d.layout.LenWithGhosts()), newFluxes(s)
	d.work, d.batchWork, d.assembler = newWorkspace(d), newBatchWork(d), newAssembler(dense.Mul32, dense.MulAdd32)
	d.formBatches()
	d.UpdateGeometry()
	d.measureReference()
	return d, nil
}

// connect lists the faces of the owned elements.
func (d *Discretization) connect(links [][]mesh.Link) {
	mortars := make([][]mesh.Mortar, len(links))
	for _, m := range d.block.Mesh.Mortars {
		first := min(m.Sides[0].Element, m.Sides[1].Element)
		mortars[first] = append(mortars[first], m)
	}
	for e := range int32(d.block.Owned) {
		for _, m := range mortars[e] {
			d.addFace(face{cells: [2]int32{m.Sides[0].Element, m.Sides[1].Element}, boundary: -1, side: m.Sides[0].Face, sites: d.faceSites(m)})
		}
		for side, link := range links[e] {
			// A face with no neighbour of its own is on a boundary, or else covered by mortars.
			if link.Element < e && (link.Boundary < 0 || d.block.Mesh.Boundaries[link.Boundary].Kind == mesh.Axis) {
				continue
			}
			f := face{
				cells: [2]int32{e, link.Element}, boundary: link.Boundary, side: int32(side),
				sites: d.faceSites(d.block.Mesh.Join(mesh.Side{Element: e, Face: int32(side)}, link.Side)),
			}
			if f.boundary >= 0 {
				f.places = make([]mesh.Point, len(f.sites[0].points))
			}
			d.addFace(f)
		}
	}
}

func (d *Discretization) addFace(f face) {
	for _, e := range f.cells {
		if e >= 0 {
			d.cells[e].faces = append(d.cells[e].faces, int32(len(d.faces)))
		}
	}
	d.faces = append(d.faces, f)
}

// Enriched returns the discretization one degree higher, for error estimates. The result
// serves for adjoints, and not for Newton's method. Enriched is not collective.
//
// The result keeps d's shock sensor and artificial viscosity, so that a converted state
// meets the same equations. Its Jacobian takes the artificial viscosity as a given field:
// the sensor's feedback would make the Jacobian nearly singular at shocks, and the exact
// flow has no such feedback. Its residual lifts jumps to d's degree only: a stronger
// penalty would give neighbours large errors that cancel, and so mislead the indicators.
func (d *Discretization) Enriched() (*Discretization, error) { return d.derived(d.settings, 1) }

// Frozen returns the discretization of other equations, with d's artificial viscosity as a given field.
// It serves for an adjoint that is discretized on its own. Frozen is not collective.
func (d *Discretization) Frozen(equations physics.Equations, conditions []Condition) (*Discretization, error) {
	s := d.settings
	s.Equations, s.Conditions = equations, conditions
	return d.derived(s, 0)
}

// derived returns a discretization of some degrees more, with d's scales and its artificial viscosity.
func (d *Discretization) derived(s Settings, more int) (*Discretization, error) {
	s.Orders, s.NoShockCapturing = make([]int, len(d.cells)), true
	for e := range d.cells {
		s.Orders[e] = d.cells[e].order + more
	}
	fine, err := New(d.layout.Comm, d.block, s)
	if err != nil {
		return nil, err
	}
	for e := range d.cells {
		fine.cells[e].shock = d.cells[e].shock
		if more == 0 {
			fine.cells[e].scale = d.cells[e].scale
		}
	}
	for i := range d.faces {
		fine.faces[i].penalties = d.faces[i].penalties
	}
	fine.scaleBatches()
	fine.enriched = true
	return fine, nil
}

// Hold sets the state of the ghosts, in a block whose ghosts no rank owns. It is not collective.
func (d *Discretization) Hold(ghosts []float64) { copy(d.extended[d.layout.Len():], ghosts) }

// SetPhysics changes the parameters of the equations and conditions, which
// must otherwise be of the same form as before. It is not collective.
func (d *Discretization) SetPhysics(equations physics.Equations, conditions []Condition) {
	for e := range d.cells {
		d.cells[e].shock.scaleWaveSpeed(equations.WaveSpeed / d.settings.Equations.WaveSpeed)
	}
	d.settings.Equations, d.settings.Conditions = equations, conditions
	d.fluxes = newFluxes(d.settings)
}

// Scale returns the factor that an owned element's residual is multiplied by.
// An adjoint times this is the continuous adjoint's approximation.
func (d *Discretization) Scale(element int) float64 { return d.cells[element].scale }

// Layout describes the vectors of this discretization.
func (d *Discretization) Layout() *linalg.Layout { return d.layout }

// Count returns the number of unknowns at a point.
func (d *Discretization) Count() int { return d.count }

// Basis tabulates a local element's basis functions at reference points.
func (d *Discretization) Basis(e int, points []mesh.Point) element.Table {
	return d.settings.Family.Modal(d.cells[e].volume.shape, d.cells[e].order, points)
}

// Order returns the polynomial degree of a local element.
func (d *Discretization) Order(element int) int { return d.cells[element].order }

// Uniform returns the vector that has the same state everywhere. It is not collective.
func (d *Discretization) Uniform(state []float64) []float64 {
	vector := make([]float64, d.layout.Len())
	for e := range d.layout.Owned {
		copy(d.layout.Block(vector, e), state[:d.count])
	}
	return vector
}

// Convert returns a vector of another discretization of the same block at this
// one's orders: exactly where they are no lower, and by truncation elsewhere.
// It is not collective.
func (d *Discretization) Convert(from *Discretization, vector []float64) []float64 {
	converted := make([]float64, d.layout.Len())
	for e := range d.layout.Owned {
		copy(d.layout.Block(converted, e), from.layout.Block(vector, e))
	}
	return converted
}

func (d *Discretization) owns(cell int32) bool { return cell >= 0 && int(cell) < d.layout.Owned }

// workspace holds buffers large enough for any one element or face.
type workspace struct {
	// These hold values at points.
	inner, outer, flux, weights, gradient []float64
	byInner, byGradient, byNormal         []float64
	normals, inverses, volumes, fields    []float64
	before, after                         []float64 // positive quantities

	block                     []float64
	nodes, tangents, measured []float64
	shock                     shockWork
	point                     BoundaryPoint
}

func newWorkspace(d *Discretization) *workspace {
	_, functions, nodes := d.tables.largest()
	values := func(perPoint int) []float64 { return make([]float64, d.tables.mostMetricPoints()*perPoint) }
	vector, square, fields := d.dim*d.count, d.dim*d.dim, d.settings.Equations.Fields
	return &workspace{
		inner: values(d.count), outer: values(d.count), flux: values(vector), weights: values(vector), gradient: values(vector),
		byInner: values(d.count), byGradient: values(vector), byNormal: values(max(square, fields)),
		normals: values(square), inverses: values(square), volumes: values(1), fields: values(fields),
		block: make([]float64, functions*d.count),
		nodes: make([]float64, nodes*d.dim), tangents: values(square), measured: values(square),
		shock: newShockWork(functions, d.count, d.dim),
	}
}
