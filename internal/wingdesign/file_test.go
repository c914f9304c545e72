package wingdesign

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"camber/mesh"
)

func TestSavedWingLoadsExactly(t *testing.T) {
	d := designFor(t, cranked(t), Freedom{Variables: 10})
	points, err := d.Move(randomSteps(d, 8, 1))
	must(t, err)
	var saved bytes.Buffer
	must(t, d.Save(&saved, 0))
	path := filepath.Join(t.TempDir(), "optimized.wing")
	must(t, os.WriteFile(path, saved.Bytes(), 0o600))
	g, err := Load(path)
	must(t, err)
	loaded, err := New(&g.Grid, everything)
	must(t, err)
	if !slices.Equal(g.Grid.Points, points) || loaded.Area().Value != d.Area().Value {
		t.Error("the loaded wing differs")
	}

	text := saved.String()
	for _, c := range []struct{ text, cause string }{
		{"", "damaged"},
		{text[:len(text)/2], "damaged"},
		{text + "x", "damaged"},
		{`{"format": 1}`, "not a wing file"},
		{`{"kind": "camber wing", "format": 1}`, "damaged"},
		{`{"kind": "camber wing", "format": 4, "grid": 7}`, "newer"},
		{strings.Replace(text, `"Control":[`, `"Control":[1,`, 1), "damaged"},
		{strings.Replace(text, `"format":1`, `"format":2`, 1), "not those of format 2"},
		{strings.Replace(text, `"Points"`, `"Pints"`, 1), "Pints"},
		{strings.Replace(text, `"Kind":0`, `"Kind":1`, 1), "panels"},
		{text + strings.Repeat(" ", maxFileBytes), "too large"},
	} {
		must(t, os.WriteFile(path, []byte(c.text), 0o600))
		if _, err := Load(path); err == nil || !strings.Contains(err.Error(), c.cause) || !strings.Contains(err.Error(), path) {
			t.Errorf("%.40q: got %v, want %q", c.text, err, c.cause)
		}
	}
	if _, err := Load(filepath.Dir(path)); err == nil {
		t.Error("a folder was loaded")
	}
}

func TestSTLIsWatertightAndFacesOutward(t *testing.T) {
	d := designFor(t, cranked(t), Freedom{})
	var file bytes.Buffer
	top, bottom := d.Surface(80, 41)
	must(t, WriteSTL(&file, top, bottom))
	facets := make([]facet, binary.LittleEndian.Uint32(file.Next(84)[80:]))
	must(t, binary.Read(&file, binary.LittleEndian, facets))
	if len(top) != 41 || file.Len() != 0 {
		t.Errorf("%d rows, and %d bytes left over", len(top), file.Len())
	}
	widen := func(p [3]float32) mesh.Point { return mesh.Point{float64(p[0]), float64(p[1]), float64(p[2])} }
	edges, volume := map[[2][3]float32]int{}, 0.0
	for _, f := range facets {
		for k := range f.Corners {
			edges[[2][3]float32{f.Corners[k], f.Corners[(k+1)%3]}]++
		}
		a, b, c := widen(f.Corners[0]), widen(f.Corners[1]), widen(f.Corners[2])
		volume += dot(a, cross(b, c)) / 6
		if dot(widen(f.Normal), cross(minus(b, a), minus(c, a))) <= 0 {
			t.Fatalf("facet %v faces against its corners", f)
		}
	}
	for edge, count := range edges {
		if back := edges[[2][3]float32{edge[1], edge[0]}]; count != 1 || back != 1 {
			t.Fatalf("edge %v is used %d times, and %d in reverse", edge, count, back)
		}
	}
	near(t, "the enclosed volume", volume, d.Volume().Value, 2e-3*volume)
	if WriteSTL(&file, top, bottom[1:]) == nil || WritePlot3D(&file, nil, nil) == nil {
		t.Error("unequal or empty surfaces were written")
	}
}

func TestPlot3DReadsBack(t *testing.T) {
	top, bottom := designFor(t, oneraM6(t), Freedom{}).Surface(7, 5)
	var file bytes.Buffer
	must(t, WritePlot3D(&file, top, bottom))
	next := func() (value float64) {
		_, err := fmt.Fscan(&file, &value)
		must(t, err)
		return value
	}
	for _, want := range []float64{2, 7, 5, 1, 7, 5, 1} {
		near(t, "a size", next(), want, 0)
	}
	for _, row := range bottom {
		slices.Reverse(row)
	}
	for _, block := range [][]mesh.Point{slices.Concat(top...), slices.Concat(bottom...)} {
		for axis := range 3 {
			for _, p := range block {
				near(t, "a coordinate", next(), p[axis], 0)
			}
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte(`{"kind":"camber wing","format":1,"grid":{}}`))
	var saved bytes.Buffer
	must(f, designFor(f, cranked(f), Freedom{}).Save(&saved, 0))
	f.Add(saved.Bytes())
	f.Fuzz(func(t *testing.T, data []byte) {
		if grid, err := decode(data); err == nil && grid.Grid.Check() != nil {
			t.Error("a broken grid was accepted")
		}
	})
}
