package wingdesign

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"camber/mesh"
)

func TestPullbackMatchesDifferences(t *testing.T) {
	for _, c := range []struct {
		freedom Freedom
		share   float64
	}{{everything, 0.3}, {Freedom{Variables: 31}, 0}} {
		d := designFor(t, cranked(t), c.freedom)
		random := rand.New(rand.NewPCG(3, 4))
		byPoints := make([]mesh.Point, len(d.grid.Points))
		for i := range byPoints {
			byPoints[i] = mesh.Point{random.NormFloat64(), random.NormFloat64(), random.NormFloat64()}
		}
		value := func(x []float64) (sum float64) {
			points, err := d.Move(x)
			must(t, err)
			for i := range points {
				sum += dot(minus(points[i], d.grid.Points[i]), byPoints[i])
			}
			return sum
		}
		x, direction := randomSteps(d, 1, c.share), randomSteps(d, 2, 1)
		want := slopeAlong(x, direction, value)
		value(x)
		gradient := make([]float64, len(x))
		must(t, d.Pullback(gradient, byPoints))
		near(t, "the slope", floats.Dot(gradient, direction), want, 1e-8*math.Abs(want))
	}
}

func TestMorphOfTheOneraM6IsValid(t *testing.T) {
	from, to := gridFor(t, oneraM6(t), Freedom{}), gridFor(t, rectangle(t, 0.49664, 1.47602), Freedom{})
	points, err := Morph(from, to, 5)
	must(t, err)
	if ratio := minJacobian(from.Sample(1500), points); ratio <= 0 {
		t.Errorf("the smallest Jacobian ratio is %v", ratio)
	}
	from.Points = points
	morphed, err := New(from, Freedom{})
	must(t, err)
	target, err := New(to, Freedom{})
	must(t, err)
	near(t, "the volume", morphed.Volume().Value, target.Volume().Value, 1e-3*target.Volume().Value)
	if _, err := Morph(from, gridFor(t, cranked(t), Freedom{}), 5); err == nil {
		t.Error("a wing with other panels was accepted")
	}
}

// risingTip returns the design of a rectangular wing of semispan 1.5, and variables
// that stretch it to 2.5 and raise its outer part by 0.5 at the given slope.
func risingTip(t testing.TB, slope float64) (*Design, []float64) {
	f := Freedom{Twist: true, Height: true, Span: true, Scale: true, Stations: defaultSpanwise}
	d := designFor(t, rectangle(t, 1, 1.5), f)
	x := slices.Repeat([]float64{3}, f.Stations-1)
	open := d.planform.sections[d.fullRows-1].pivot[1]
	stretch := (2.5 - 0.6*(1.5-open)) / open
	for _, s := range d.planform.sections {
		x = append(x, max(-0.25, 0.25-slope*(2.5-stretch*s.pivot[1])))
	}
	return d, append(x, stretch-1, -0.4)
}

func TestStretchedWingWithRaisedTipIsValid(t *testing.T) {
	d, x := risingTip(t, steepestEdge)
	points, err := d.Move(x)
	must(t, err)
	if ratio := minJacobian(d.grid.Sample(1500), points); ratio <= 0 {
		t.Errorf("the smallest Jacobian ratio is %v", ratio)
	}
	least := math.Inf(1)
	for _, guard := range d.Guards() {
		least = min(least, guard.Value)
	}
	near(t, "the tightest guard", least, 0, 1e-6)
	near(t, "the span", d.Span().Value, 5, 1e-9)
	near(t, "the root chord", d.chord(points, 0), 0.6, 1e-12)
	line := d.chordLine(points, d.fullRows-1)
	near(t, "the tip's twist", math.Atan2(-line[2], line[0]), 3*math.Pi/180, 1e-9)
	near(t, "the tip's quarter chord", norm(minus(d.quarterChord(points, d.fullRows+1), mesh.Point{0.25, 2.5, 0.25})), 0, 1e-9)
}

func TestTypicalStepsKeepTheMeshValid(t *testing.T) {
	for seed, f := range []Freedom{{Variables: 210}, {Variables: 300, Directions: []int{0, 1, 2}}, everything} {
		d := designFor(t, oneraM6(t), f)
		points, err := d.Move(randomSteps(d, uint64(seed), 1))
		must(t, err)
		if ratio := minJacobian(d.grid.Sample(800), points); ratio <= 0 {
			t.Errorf("%+v: the smallest Jacobian ratio is %v", f, ratio)
		}
	}
}

func TestAnyNumberOfSurfaceVariablesIsIndependent(t *testing.T) {
	for _, directions := range [][]int{nil, {0, 1, 2}, {1}} {
		for _, count := range []int{1, 2, 3, 4, 7, 29, 100, 179, 210, 301} {
			f := Freedom{Variables: count, Directions: directions}
			d := designFor(t, rectangle(t, 1, 1.5), f)
			if len(d.Variables()) != count {
				t.Fatalf("%+v: %d variables", f, len(d.Variables()))
			}
			for _, v := range d.Variables() {
				if !(v.Lower < 0 && 0 < v.Step && v.Step < v.Upper && v.Upper < 1) {
					t.Fatalf("%+v: variable %+v", f, v)
				}
			}
			moves := map[[2]int][]term{}
			for k, m := range d.modes {
				for _, term := range m.stencil {
					key := [2]int{int(term.node), m.axis}
					term.node = int32(k)
					moves[key] = append(moves[key], term)
				}
			}
			gram := mat.NewDense(count, count, nil)
			for _, terms := range moves {
				for _, a := range terms {
					for _, b := range terms {
						gram.RawRowView(int(a.node))[b.node] += a.weight * b.weight
					}
				}
			}
			if condition := mat.Cond(gram, 1); condition > 1e4 {
				t.Errorf("%+v: the modes' Gram matrix has condition %.3g", f, condition)
			}
		}
	}
}

func TestSurfaceVariablesLeaveEdgesAndRootPlane(t *testing.T) {
	d := designFor(t, cranked(t), Freedom{Variables: 40, Directions: []int{0, 1, 2}})
	start, moved := d.grid.Points, d.wallFor(randomSteps(d, 5, 1)).points
	d.each(func(row int, node int32) {
		front, back := d.edges(row)
		onEdge := node == front || node == back
		if onEdge != (moved[node] == start[node]) || row == 0 && moved[node][1] != start[node][1] {
			t.Errorf("row %d: %v went to %v", row, start[node], moved[node])
		}
	})
}

func TestFullSetOfVariablesIsTheControlPoints(t *testing.T) {
	d := designFor(t, rectangle(t, 2, 3), Freedom{Variables: 2 * (defaultChordwise - 2) * defaultSpanwise})
	if d.width() != defaultChordwise || d.fullRows != defaultSpanwise {
		t.Fatalf("the default net is %d by %d", d.width(), d.fullRows)
	}
	if m := d.modes[defaultChordwise]; len(m.stencil) != 1 || m.stencil[0].node != d.rows[upper][1][3] || math.Abs(m.stencil[0].weight-2) > 1e-12 {
		t.Errorf("mode %+v is not one control point, in chords", m)
	}
}

func TestFailedMoveKeepsThePresentDesign(t *testing.T) {
	d := designFor(t, rectangle(t, 1, 1.5), Freedom{Variables: 2})
	points, err := d.Move([]float64{0, 0})
	must(t, err)
	if !slices.Equal(points, d.grid.Points) || d.mover != nil {
		t.Error("zeros moved the grid, or built a mover")
	}
	_, err = d.Move([]float64{0.01, 0})
	must(t, err)
	volume := d.Volume().Value
	for _, x := range [][]float64{{50, 0}, {math.NaN(), 0}, {0, math.Inf(1)}, {0}} {
		if _, err := d.Move(x); err == nil || d.Volume().Value != volume {
			t.Errorf("%v: error %v, volume %v", x, err, d.Volume().Value)
		}
	}
}

func TestImpossibleFreedomIsRefused(t *testing.T) {
	g := gridFor(t, rectangle(t, 1, 1.5), Freedom{})
	for _, f := range []Freedom{
		{Variables: -1}, {Variables: 1000}, {Variables: 4, Directions: []int{3}}, {Variables: 4, Directions: []int{2, 2}},
		{Twist: true, Stations: 1}, {Chord: true, Stations: 20},
	} {
		if _, err := New(g, f); err == nil {
			t.Errorf("%+v was accepted", f)
		}
	}
}

func BenchmarkMoveAndPullback(b *testing.B) {
	planform, bent := risingTip(b, steepestEdge)
	surface := designFor(b, oneraM6(b), Freedom{Variables: 100})
	run := func(d *Design, x []float64) func(*testing.B) {
		return func(b *testing.B) {
			for b.Loop() {
				x[0] += 1e-6
				points, err := d.Move(x)
				must(b, err)
				must(b, d.Pullback(make([]float64, len(x)), points))
			}
		}
	}
	b.Run("planform", run(planform, bent))
	b.Run("surface", run(surface, randomSteps(surface, 1, 1)))
}
