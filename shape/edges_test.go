package shape

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"camber/internal/testlayout"
)

// The formula of a NACA four-digit section gives a nose radius of 1.1019 t², and a closed edge's half angle of atan(1.21125 t).
func TestEdgesOfAKnownSection(t *testing.T) {
	section := load(t, "naca0012")
	if got, want := NoseRadius(section, 1e-7).Value, 1.1019*0.12*0.12; math.Abs(got/want-1) > 1e-3 {
		t.Errorf("the nose radius is %g, want %g", got, want)
	}
	if got, want := EdgeAngle(section, 1-1e-5).Value, 2*math.Atan(1.21125*0.12); math.Abs(got/want-1) > 1e-3 {
		t.Errorf("the trailing edge's angle is %g, want %g", got, want)
	}
}

func TestCovesAreReadWithTheirLipsAndWithoutSteps(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 6 {
		text, label := testlayout.Draw(rng)
		path := filepath.Join(t.TempDir(), "layout.mses")
		if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
		elements, _, err := LoadElements(path)
		if err != nil {
			t.Fatalf("%s: %v", label, err)
		}
		for i, e := range elements[:len(elements)-1] {
			corners := Corners(e)
			if len(corners) != 1 {
				t.Fatalf("%s: element %d has the corners %v, and one lip", label, i+1, corners)
			}
			if a, b := e.At(corners[0]), e.At(math.Nextafter(corners[0], 1)); math.Hypot(a[0]-b[0], a[1]-b[1]) > 1e-11 {
				t.Errorf("%s: element %d steps from %v to %v at its lip", label, i+1, a, b)
			}
		}
	}
}
