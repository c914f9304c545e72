package bend

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"camber/mesh"
	"camber/shape"
)

// wingAlong has unit chords, and panels of some lengths and angles in degrees, in pairs.
func wingAlong(panels ...float64) shape.Wing {
	foil, _, _ := shape.Load("naca0012")
	w := shape.Wing{{Airfoil: foil, Chord: 1}}
	for i := 0; i < len(panels); i += 2 {
		next := w[len(w)-1]
		sine, cosine := math.Sincos(panels[i+1] * math.Pi / 180)
		floats.AddScaled(next.LeadingEdge[:], panels[i], []float64{0.2, cosine, sine})
		w = append(w, next)
	}
	return w
}

func TestRandomWingletsAreRestoredOnAValidMap(t *testing.T) {
	rng := rand.New(rand.NewPCG(21, 1))
	for range 20 {
		dihedral, cant := 10*rng.Float64(), math.Copysign(30+70*rng.Float64(), rng.NormFloat64())
		given := wingAlong(2+4*rng.Float64(), dihedral, 0.3+rng.Float64(), cant)
		if rng.IntN(2) == 0 {
			given = wingAlong(3, dihedral, 0.3, math.Copysign(28, cant), 0.3+0.5*rng.Float64(), cant)
		}
		flat, b, err := Unroll(given)
		if err != nil || b.Check() != nil {
			t.Fatal(err, b)
		}
		tip, want := b.Map(flat[len(flat)-1].LeadingEdge, b.Pose()), given[len(given)-1].LeadingEdge
		if floats.Distance(tip[:], want[:], 2) > 1e-7 {
			t.Errorf("%+v: the tip is at %v, not %v", b, tip, want)
		}
		for range 500 {
			size := math.Pow(10, 3*rng.Float64()-2)
			p := mesh.Point{size * rng.NormFloat64(), math.Abs(b.Y + size*rng.NormFloat64()), b.Z + size*rng.NormFloat64()}
			ofY, _ := b.Pullback(p, b.Pose(), mesh.Point{0, 1, 0})
			ofZ, _ := b.Pullback(p, b.Pose(), mesh.Point{0, 0, 1})
			onPlane := mesh.Point{p[0], 0, p[2]}
			if det := ofY[1]*ofZ[2] - ofY[2]*ofZ[1]; !(det > 0.05) || b.Map(onPlane, b.Pose()) != onPlane {
				t.Fatalf("%+v: the Jacobian at %v is %g", b, p, det)
			}
		}
	}
}

func TestPullbackMatchesDifferences(t *testing.T) {
	_, b, _ := Unroll(wingAlong(3, 4, 0.4, 45, 0.5, 85))
	rng := rand.New(rand.NewPCG(21, 2))
	random := func(size float64) mesh.Point {
		return mesh.Point{size * rng.NormFloat64(), size * rng.NormFloat64(), size * rng.NormFloat64()}
	}
	for range 300 {
		const step = 1e-6
		p, weights, move, turn := random(math.Pow(10, 2*rng.Float64()-1.5)), random(1), random(1), random(1)
		p[1], p[2] = math.Abs(p[1]+b.Y), p[2]+b.Z
		byPoint, byPose := b.Pullback(p, b.Pose(), weights)
		want := 0.0
		for _, side := range []float64{step, -step} {
			at, pose := p, b.Pose()
			floats.AddScaled(at[:], side, move[:])
			floats.AddScaled(pose[:], side, turn[:])
			mapped := b.Map(at, pose)
			want += floats.Dot(weights[:], mapped[:]) / (2 * side)
		}
		if got := floats.Dot(byPoint[:], move[:]) + floats.Dot(byPose[:], turn[:]); !(math.Abs(got-want) < 1e-6*(1+math.Abs(want))) {
			t.Fatalf("at %v: %g, and %g by differences", p, got, want)
		}
	}
}

func TestOnlyOuterSteepPanelsAreWinglets(t *testing.T) {
	for _, w := range []shape.Wing{wingAlong(3, 40), wingAlong(3, 0, 1, 20), wingAlong(1, 0, 3, 45)} {
		if _, b, err := Unroll(w); b != nil || err != nil {
			t.Errorf("%+v, %v", b, err)
		}
	}
	for want, w := range map[string]shape.Wing{"stands upright": wingAlong(1, 0, 3, 95), "turns by 180": wingAlong(4, 0, 1, 90, 1, 0)} {
		if _, _, err := Unroll(w); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
