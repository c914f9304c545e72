package main

import (
	"fmt"
	"go/ast"
	"slices"
	"strings"

	"camber/dg/internal/pointwise"
)

// flux is a formula with one of its marks.
type flux struct {
	formula      *ast.FuncDecl
	kind, method string
}

// size is a dimension and a number of unknowns. Turbulent flow has one more than dim+2.
type size struct{ dim, count int }

func (f flux) name(s size) string { return fmt.Sprint(f.method, s.dim*10+s.count) }

func (f flux) takesGradient() bool { return strings.HasPrefix(f.kind, "viscous") || f.kind == "source" }

func (f flux) sizes() []size {
	sizes := []size{{2, 5}, {3, 6}}
	if f.kind != "source" {
		sizes = append(sizes, size{2, 4}, size{3, 5})
	}
	if !f.takesGradient() {
		sizes = append(sizes, size{1, 3})
	}
	return sizes
}

func (f flux) shape(s size) pointwise.Shape {
	shape := pointwise.Shape{Inner: s.count, Outer: s.count, Normal: s.dim, Flux: s.count, Gradient: f.takesGradient()}
	if strings.HasSuffix(f.kind, "volume") {
		shape.Outer, shape.Normal, shape.Flux = 0, s.dim*s.dim, s.dim*s.count
	}
	if shape.Gradient {
		shape.Outer = s.dim * s.count
	}
	if f.kind == "source" {
		shape.Normal = 1
	}
	return shape
}

// array is an argument of a kernel, with the nodes that it holds at each point. Its name is that of the field
// of pointwise.Arguments. A nil node is a result that the kernel leaves as it is.
type array struct {
	name  string
	nodes []*node
}

func (g *graph) inputs(name string, rows int) array {
	a := array{name: name}
	for row := range rows {
		a.nodes = append(a.nodes, g.input(place{name, row}))
	}
	return a
}

func (a array) mapped(name string, f func(*node) *node) array {
	result := array{name: name}
	for _, n := range a.nodes {
		result.nodes = append(result.nodes, f(n))
	}
	return result
}

// kernel computes its results from its inputs, at each point.
type kernel struct {
	*graph
	name            string
	results, inputs []array
}

// arrays lists the results, and then the inputs.
func (k kernel) arrays() []array { return slices.Concat(k.results, k.inputs) }

// needed lists the nodes that the results depend on, operands first.
func (k kernel) needed() []*node {
	needed := map[*node]bool{}
	for _, result := range k.results {
		for _, n := range result.nodes {
			needed[n] = true
		}
	}
	for _, n := range slices.Backward(k.nodes) {
		if needed[n] {
			needed[n.a], needed[n.b], needed[n.c] = true, true, true
		}
	}
	return slices.DeleteFunc(slices.Clone(k.nodes), func(n *node) bool { return !needed[n] })
}

// stores gives the places that each node is written to.
func (k kernel) stores() map[*node][]place {
	stores := map[*node][]place{}
	for _, result := range k.results {
		for row, n := range result.nodes {
			stores[n] = append(stores[n], place{result.name, row})
		}
	}
	return stores
}

// uses reports whether the kernel reads or writes an array.
func (k kernel) uses(a array) bool {
	needed := k.needed()
	return slices.ContainsFunc(a.nodes, func(n *node) bool { return slices.Contains(needed, n) })
}

// traced is a flux of one size, as a graph.
type traced struct {
	*graph
	shape                       pointwise.Shape
	inner, outer, normal, value array
}

func (f flux) trace(t *tracer, s size) traced {
	t.graph = newGraph()
	shape := f.shape(s)
	r := traced{t.graph, shape, t.inputs("Inner", shape.Inner), t.inputs("Outer", shape.Outer), t.inputs("Normal", shape.Normal), array{"Flux", make([]*node, shape.Flux)}}
	normals, parameters := shape.Flux/s.count, []value{{scalar: t.input(place{"SoundShare", -1})}}
	if shape.Gradient {
		parameters = []value{{scalar: t.input(place{"Viscosity", -1})}, {scalar: t.input(place{"Sutherland", -1})}}
	}
	for d := range normals {
		t.call(f.formula, append([]value{
			{list: r.value.nodes[d*s.count:][:s.count]}, {list: r.inner.nodes}, {list: r.outer.nodes},
			{list: r.normal.nodes[d*shape.Normal/normals:][:shape.Normal/normals]},
		}, parameters...))
	}
	return r
}

// pointKernels returns Value and Pullback of a physics.Flux.
func (t traced) pointKernels() []kernel {
	weights := t.inputs("Weights", t.shape.Flux)
	pull, byOuter := t.reverse(t.value.nodes, weights.nodes), array{name: "DOuter"}
	if t.shape.Gradient {
		byOuter = t.outer.mapped("DOuter", pull)
	}
	return []kernel{
		{t.graph, "Value", []array{t.value}, []array{t.inner, t.outer, t.normal}},
		{t.graph, "Pullback", []array{t.inner.mapped("DInner", pull), byOuter, t.normal.mapped("DNormal", pull)}, []array{weights, t.inner, t.outer, t.normal}},
	}
}

// batchKernels returns those of pointwise.Kernels.
func (t traced) batchKernels() []kernel {
	dInner, dOuter, weights := t.inputs("DInner", t.shape.Inner), t.inputs("DOuter", t.shape.Outer), t.inputs("Flux", t.shape.Flux)
	change := t.forward(slices.Concat(t.inner.nodes, t.outer.nodes), slices.Concat(dInner.nodes, dOuter.nodes))
	pull := t.reverse(t.value.nodes, weights.nodes)
	return []kernel{
		{t.graph, "Value", []array{t.stored(t.value)}, []array{t.inner, t.outer, t.normal}},
		{t.graph, "Tangent", []array{t.stored(t.value.mapped("Flux", change))}, []array{t.inner, t.outer, t.normal, dInner, dOuter}},
		{t.graph, "Cotangent", []array{t.stored(t.inner.mapped("DInner", pull)), t.stored(t.outer.mapped("DOuter", pull))}, []array{t.inner, t.outer, t.normal, weights}},
	}
}

// stored returns what a batch kernel writes for a result. A flux that takes a gradient adds a multiple of it.
func (t traced) stored(result array) array {
	if !t.shape.Gradient {
		return result
	}
	sums := array{result.name, make([]*node, len(result.nodes))}
	for row, n := range result.nodes {
		if !n.is(0) {
			sums.nodes[row] = t.add(t.input(place{result.name, row}), t.multiply(t.input(place{"Scale", -1}), n))
		}
	}
	return sums
}
