package record

import (
	"errors"
	"io"

	"camber/internal/cgns"
	"camber/internal/dispatch"
	"camber/internal/evaluate"
	"camber/internal/fields"
	"camber/internal/result"
)

// WriteCGNS writes a described run's meshes, flows and surfaces, each in a file like that of VTK. Rank 0 gathers one flow at a time.
// The walls that slip names have no friction.
func (f *Folder) WriteCGNS(run *result.Run, flows *evaluate.Evaluator, slip []string) error {
	var failures []error
	write := func(stem string, point int, content func(io.Writer) error) {
		if name := result.FileName(stem, point, ".cgns"); !f.isInput(name) {
			failures = append(failures, result.WriteFile(f.join(name), content))
		}
	}
	for i, p := range flows.Points {
		if hasOwnMesh(flows, p) {
			write("mesh", i, func(w io.Writer) error { return cgns.WriteMesh(w, flows.Curved(p), slip) })
		}
	}
	dim := flows.Points[0].Mesh.Dim
	for i, own := range run.Final.Flows {
		// Few programs read a CGNS file whose cells are lines.
		if surface := own.Surface(); surface != nil && dim == 3 {
			write("surface", i, func(w io.Writer) error { return result.WriteCGNS(w, surface, dim) })
		}
		volume := own.Field
		if i < len(run.Volumes) && run.Volumes[i] != nil {
			// A polar has only its last flow on the ranks.
			p := flows.Points[min(i, len(flows.Points)-1)]
			replies, err := flows.Do(func(other *evaluate.Point) dispatch.Job { return dispatch.Job{Volume: other == p} })
			if err != nil {
				return err
			}
			volume = fields.Join(replies[p.Index].Picture, wholeElements(p.Mesh))
		}
		if volume != nil && len(volume.Arrays) > 0 {
			write("flow", i, func(w io.Writer) error { return result.WriteCGNS(w, volume, dim) })
		}
	}
	return errors.Join(failures...)
}
