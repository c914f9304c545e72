package remesh

import (
	"math"
	"math/rand/v2"
	"testing"

	"camber/mesh"
	"camber/mesh/element"
)

func mustLocator(t testing.TB, m *mesh.Mesh) *Locator {
	t.Helper()
	l, err := NewLocator(m)
	if err != nil {
		t.Fatal(err)
	}
	return l
}

func checkRoundTrip(t *testing.T, m *mesh.Mesh) {
	t.Helper()
	l, random := mustLocator(t, m), rand.New(rand.NewPCG(1, 1))
	shape := m.Elements[0].Shape
	points := shape.Quadrature(4).Points
	table := shape.Lagrange(m.Elements[0].Order, points)
	for i, e := range m.Elements {
		for q, want := range points {
			p, _ := image(m, e, table, q, vector{})
			hint := [3]int{-1, i, random.IntN(len(m.Elements))}[q%3]
			if got, r := l.Locate(p.point(), hint); got != i || planar(r).distance(planar(want)) > 1e-6 {
				t.Fatalf("element %d at %v, from hint %d: got %d at %v", i, want, hint, got, r)
			}
		}
	}
}

func TestLocateInvertsTheMap(t *testing.T) {
	for _, p := range randomProblems(1)[:3] {
		checkRoundTrip(t, mustGenerate(t, p.curves, p.metric))
	}
	checkRoundTrip(t, warped(mustGenerate(t, []Curve{section(0.1, 0.05, 2), farfield(1e4)}, graded(0.05, 0.5))))
}

func TestLocateInQuadrilaterals(t *testing.T) {
	const cells, order = 5, 2
	m, row := &mesh.Mesh{Dim: 2}, cells*order+1
	for n := range row * row {
		radius, angle := 1+0.001*float64(n%row), 0.1*float64(n/row)
		m.Nodes = append(m.Nodes, mesh.Point{radius * math.Cos(angle), radius * math.Sin(angle)})
	}
	for cell := range cells * cells {
		e := mesh.Element{Shape: element.Quadrilateral, Order: order}
		for _, index := range e.Shape.Lattice(order) {
			e.Nodes = append(e.Nodes, int32(cell%cells*order+index[0]+row*(cell/cells*order+index[1])))
		}
		m.Elements = append(m.Elements, e)
	}
	checkRoundTrip(t, m)
}

func TestLocateKeepsToItsSideOfACusp(t *testing.T) {
	body := section(0.05, 0.05, 2)
	m := mustGenerate(t, []Curve{body, farfield(10)}, graded(0.03, 0.5))
	l, hint := mustLocator(t, m), -1
	for s := 0.9; s < 0.999; s += 0.001 {
		// Each query starts from the other side. Some are inside the body.
		for _, depth := range []float64{-1, 0.2} {
			for _, side := range []float64{s, -s} {
				surface := body.at(side)
				p := surface.lerp(body.at(-side), depth)
				var r mesh.Point
				hint, r = l.Locate(p.point(), hint)
				got, _ := image(m, m.Elements[hint], element.Triangle.Lagrange(3, []mesh.Point{r}), 0, vector{})
				want := surface.lerp(body.at(-side), min(depth, 0))
				if got.distance(want) > 0.1*surface.distance(body.at(-side)) {
					t.Fatalf("t = %g, depth %g: got %v, want %v", side, depth, got, want)
				}
			}
		}
	}
	e, r := l.Locate(mesh.Point{0.5, 50}, hint)
	if got, _ := image(m, m.Elements[e], element.Triangle.Lagrange(3, []mesh.Point{r}), 0, vector{}); got.distance(vector{0.5, 10}) > 0.02 {
		t.Errorf("the point nearest to one far outside is %v", got)
	}
}

// BenchmarkLocate finds the quadrature points of one mesh in a deformed other.
func BenchmarkLocate(b *testing.B) {
	p := randomProblems(0)[0]
	l := mustLocator(b, warped(mustGenerate(b, p.curves, p.metric)))
	m := warped(mustGenerate(b, p.curves, func(x mesh.Point) Metric { return p.metric(x).Scale(1.5) }))
	table := element.Triangle.Lagrange(3, element.Triangle.Quadrature(4).Points)
	var points []mesh.Point
	for _, e := range m.Elements {
		for q := range table.Points {
			at, _ := image(m, e, table, q, vector{})
			points = append(points, at.point())
		}
	}
	for i, hint := 0, -1; b.Loop(); i++ {
		hint, _ = l.Locate(points[i%len(points)], hint)
	}
}
