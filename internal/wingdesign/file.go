package wingdesign

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"

	"camber/internal/bend"
	"camber/internal/loft"
	"camber/mesh/bspline"
)

const (
	fileKind = "camber wing"
	// Format 1 holds volumes that fill the space around the wing. Format 2 holds a skin, and the distance to its far field.
	// Format 3 holds either, of an unrolled wing, and the bend that gives it its winglet.
	volumesFormat, skinFormat, bentFormat = 1, 2, 3
	// maxFileBytes has room for over 200,000 control points.
	maxFileBytes = 32 << 20
)

type fileHeader struct {
	Kind   string `json:"kind"`
	Format int    `json:"format"`
}

type savedWing struct {
	fileHeader
	Wing
}

// Wing is what a file holds.
type Wing struct {
	Grid bspline.Grid `json:"grid"`
	// Farfield is the distance to the far field if the grid is a skin, and otherwise 0.
	Farfield float64 `json:"farfield,omitempty"`
	// Bend is nil unless the wing has a winglet.
	Bend *bend.Bend `json:"bend,omitempty"`
}

// Skin returns the wall of a wing whose volumes fill the space around it, with a far field as distant as theirs.
func (w *Wing) Skin() (*Wing, error) {
	n, err := newNet(&w.Grid)
	if err != nil {
		return nil, err
	}
	skin := &Wing{Grid: *loft.SkinOf(&w.Grid, 2*n.panels()), Bend: w.Bend}
	nose, _ := n.edges(0)
	for _, p := range w.Grid.Points {
		skin.Farfield = max(skin.Farfield, norm(minus(p, w.Grid.Points[nose])))
	}
	return skin, nil
}

// Save writes the present design as JSON, in full precision. Farfield is as in [Wing].
func (d *Design) Save(w io.Writer, farfield float64) error {
	saved := savedWing{fileHeader{fileKind, volumesFormat}, Wing{Grid: *d.grid, Farfield: farfield}}
	if d.winglet != nil {
		saved.Format, saved.Bend = bentFormat, d.winglet.Posed(d.poseOf(d.present))
	} else if d.IsSkin() {
		saved.Format = skinFormat
	}
	saved.Grid.Points = d.present.points
	return json.NewEncoder(w).Encode(&saved)
}

// Load reads a file that Save wrote.
func Load(path string) (*Wing, error) {
	// Opening a pipe could wait for ever.
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s: not a regular file", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxFileBytes+1))
	if err != nil {
		return nil, err
	}
	g, err := decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return g, nil
}

func decode(data []byte) (*Wing, error) {
	if len(data) > maxFileBytes {
		return nil, fmt.Errorf("too large for a wing file, which has at most %d MiB", maxFileBytes>>20)
	}
	// The header is read alone, since a newer grid may not decode.
	var header fileHeader
	switch err := json.Unmarshal(data, &header); {
	case err != nil:
		return nil, fmt.Errorf("damaged, or not a wing file: %w", err)
	case header.Kind != fileKind || header.Format < 1:
		return nil, errors.New("not a wing file; camber optimize writes one as optimized.wing")
	case header.Format > bentFormat:
		return nil, fmt.Errorf("format %d is from a newer version of Camber; this one reads formats up to %d", header.Format, bentFormat)
	}
	g, err := decodeGrid(data)
	if err != nil {
		return nil, fmt.Errorf("damaged wing file: %w", err)
	}
	return g, nil
}

func decodeGrid(data []byte) (*Wing, error) {
	var saved savedWing
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&saved); err != nil {
		return nil, err
	}
	if err := saved.Grid.Check(); err != nil {
		return nil, err
	}
	n, err := newNet(&saved.Grid)
	if err != nil {
		return nil, err
	}
	isSkin, isBent := len(saved.Grid.Volumes) == 2*n.panels(), saved.Format == bentFormat
	if isBent != (saved.Bend != nil) || !isBent && isSkin != (saved.Format == skinFormat) || isSkin != (saved.Farfield > 0) || n.isRound() && !isSkin {
		return nil, fmt.Errorf("its volumes and far field are not those of format %d", saved.Format)
	}
	if isBent {
		err = saved.Bend.Check()
	}
	return &saved.Wing, err
}
