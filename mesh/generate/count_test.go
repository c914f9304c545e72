package generate

import (
	"testing"

	"camber/mesh"
)

func TestSizesStopGrowingAtTheFloorOfTheCount(t *testing.T) {
	for _, c := range []struct{ floor, target, least, most int }{{0, 1000, 960, 1040}, {800, 1000, 960, 1040}, {3000, 1000, 3050, 4000}} {
		m, err := withCount(c.target, func(scale float64) (*mesh.Mesh, error) {
			return &mesh.Mesh{Elements: make([]mesh.Element, c.floor+int(10_000/(scale*scale)))}, nil
		})
		if err != nil || len(m.Elements) < c.least || len(m.Elements) > c.most {
			t.Errorf("%+v: %d elements, %v", c, len(m.Elements), err)
		}
	}
}
