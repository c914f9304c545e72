// Package read reads other programs' meshes: Gmsh 2.2 and 4.1, as text or
// binary; SU2, also of high order; multiblock Plot3D with a neutral map
// file; and, in a build with the tag "cgns", CGNS. Any of them may be compressed by gzip or zstd.
//
// Elements may be of any shape, mixed, and of order 1 to 4. Those that are inside
// out are turned. A flat mesh is returned in the x-y plane.
package read

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"camber/internal/cgns"
	"camber/mesh"
)

// mostItems limits any count in a file.
const mostItems = 200_000_000

// Mesh is a mesh as read. The kinds of its boundaries are not set, but for a [mesh.Axis].
type Mesh struct {
	*mesh.Mesh
	// Tags holds each boundary's physical number in a Gmsh file, or 0. A boundary without a name is named by that.
	Tags []int
	// Notices say what was changed or passed over.
	Notices []string
	// MapFile is the path of the neutral map file that was read with a Plot3D grid, or empty.
	MapFile string
	// AlphaOffset and SideslipOffset are an SU2 file's AOA_OFFSET and AOS_OFFSET, in degrees.
	AlphaOffset, SideslipOffset float64
	// Conditions holds, by name, the type that a CGNS file gives a boundary, such as "BCFarfield".
	Conditions map[string]string

	// blocks is nil unless the elements are the cells of structured grids.
	blocks []joinedBlock
}

// File reads a mesh, and tells its format by its content. A Plot3D grid needs
// its map beside it, under the same name but with the ending .nmf.
func File(path string) (*Mesh, error) {
	data, err := contents(path)
	if err != nil {
		return nil, err
	}
	if cgns.Starts(data) {
		m, err := parseCGNS(path, data)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		return m, nil
	}
	var mapFile string
	m, err := parse(data, func() ([]byte, string, error) {
		stem := strings.TrimSuffix(strings.TrimSuffix(path, ".gz"), ".zst")
		for _, ending := range []string{".nmf", ".NMF", ".nmf.gz", ".nmf.zst"} {
			name := strings.TrimSuffix(stem, filepath.Ext(stem)) + ending
			if data, err := contents(name); !errors.Is(err, os.ErrNotExist) {
				mapFile = name
				return data, filepath.Base(name), err
			}
		}
		return nil, "", errors.New("it is not a Gmsh, SU2 or CGNS mesh; a Plot3D grid needs its boundary map beside it, with the ending .nmf")
	})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	m.MapFile = mapFile
	return m, nil
}

func parse(data []byte, boundaryMap func() (data []byte, name string, err error)) (*Mesh, error) {
	var d draft
	var err error
	switch head := bytes.ToUpper(data[:min(len(data), 1<<16)]); {
	case len(bytes.TrimSpace(head)) == 0:
		err = errors.New("the file is empty")
	case bytes.Contains(head, []byte("$MESHFORMAT")):
		err = d.readGmsh(data)
	case bytes.Contains(head, []byte("NDIME")):
		err = d.readSU2(data)
	default:
		var text []byte
		var name string
		text, name, err = boundaryMap()
		if err == nil {
			err = d.readPlot3D(data, text, name)
		}
	}
	if err != nil {
		return nil, err
	}
	return d.assemble()
}
