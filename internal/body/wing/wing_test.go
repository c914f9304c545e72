package wing

import (
	"slices"
	"strings"
	"testing"

	"camber/internal/body"
	"camber/internal/sampled"
	"camber/internal/wingdesign"
	"camber/mesh"
	"camber/mesh/generate"
	"camber/parallel"
	"camber/shape"
)

type oneRank struct{}

func (oneRank) Inspect(r *sampled.Recipe, asked sampled.Inspection) sampled.Verdict {
	return sampled.NewInspector(parallel.Self(), r).Inspect(asked)
}

func TestTipViscosityFromTheStartHasANotice(t *testing.T) {
	section, _, err := shape.Load("naca0012")
	if err != nil {
		t.Fatal(err)
	}
	grid, err := generate.Wing(shape.Wing{{Airfoil: section, Chord: 1}, {Airfoil: section, Chord: 1, LeadingEdge: mesh.Point{0, 2, 0}}}, generate.WingSettings{})
	if err != nil {
		t.Fatal(err)
	}
	w, err := New(&wingdesign.Wing{Grid: *grid}, nil, wingdesign.Freedom{}, 200, oneRank{}, nil)
	if err == nil {
		_, _, err = w.Generate(0, 0)
	}
	if err != nil {
		t.Fatal(err)
	}
	for elements, want := range map[int]body.Strength{
		undampedElements: body.Undamped, undampedElements + 1: body.WeaklyDamped, weaklyDampedElements: body.WeaklyDamped, weaklyDampedElements + 1: body.FullyDamped,
	} {
		// Only the count matters, so one element stands for all.
		w.corners.Mesh.Elements = slices.Repeat(w.mesh.Elements[:1], elements)
		got := w.Damping(w.mesh, true)
		if len(got.Shares) != elements || got.AtStart != want || strings.Contains(got.Notice, "artificial viscosity") != (want != body.Undamped) {
			t.Errorf("%d elements have %d shares, the strength %d and the notice %q", elements, len(got.Shares), got.AtStart, got.Notice)
		}
	}
}
