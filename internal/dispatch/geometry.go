package dispatch

import (
	"io"

	"camber/internal/result"
	"camber/internal/sampled"
	"camber/parallel"
)

// inspection has no recipe if that is the last one's.
type inspection struct {
	Recipe *sampled.Recipe
	sampled.Inspection
}

// Inspect has all ranks judge the elements of a recipe, which must not change afterward.
func (d *Dispatcher) Inspect(recipe *sampled.Recipe, asked sampled.Inspection) sampled.Verdict {
	given := inspection{Inspection: asked}
	if recipe != d.inspected {
		given.Recipe, d.inspected = recipe, recipe
	}
	parallel.Broadcast(d.world, instruction{Inspection: &given})
	return d.inspect(given)
}

func (d *Dispatcher) inspect(given inspection) sampled.Verdict {
	if given.Recipe != nil {
		d.inspector = sampled.NewInspector(d.world, given.Recipe)
	}
	return d.inspector.Inspect(given.Inspection)
}

// WriteVolume has the ranks sample and compress a point's flow, and writes that as a VTK file.
func (d *Dispatcher) WriteVolume(point int, w io.Writer) error {
	parallel.Broadcast(d.world, instruction{Volume: &point})
	return d.writeVolume(point, w)
}

func (d *Dispatcher) writeVolume(point int, w io.Writer) error {
	own := new(result.Field)
	if f := d.flows[point]; f != nil {
		own = f.Volume().Field
	}
	return result.WriteVolume(d.world, w, own)
}
