// Package setup turns a case into a body, a method of adaptation and solver settings. It alone
// asks whether the case is of airfoils, a wing or a mesh file.
package setup

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"camber/internal/body"
	"camber/internal/body/airfoil"
	"camber/internal/casefile"
	"camber/internal/dispatch"
	"camber/internal/evaluate"
	"camber/internal/flow"
	"camber/internal/meshinfo"
	"camber/internal/progress"
	"camber/internal/refine"
	"camber/internal/result"
)

// Command is what a run does with its case.
type Command string

// The commands, by their names on the command line.
const (
	Mesh     Command = "mesh"
	Solve    Command = "solve"
	Adapt    Command = "adapt"
	Gradient Command = "gradient"
	Optimize Command = "optimize"
	Polar    Command = "polar"
)

// Plan is all that a command needs to know of its case.
type Plan struct {
	Command Command
	// Case has what was inferred from its files filled in. TOML is that case as text.
	Case *casefile.Case
	TOML string
	evaluate.Setup

	// Method adapts the meshes, of which the first has FirstElements.
	Method        refine.Method
	FirstElements int
	// MeshLevels are the sizes of the fixed meshes to optimize on, coarsest first.
	MeshLevels []int
	// StartingElements is the size of the mesh that the command starts with, or 0 if that is small.
	StartingElements int
	coarseElements   int

	// Reference is what the coefficients are for, and Extent says how much of the whole the meshes hold.
	Reference result.Reference
	Extent    meshinfo.Extent
	// Taps holds the measured pressures, if the case names any.
	Taps []result.Taps
	// Planform is the body's own area. TipArea is the reference area of a wing with tips, and otherwise 0.
	Planform, TipArea float64
}

// Designs reports whether the command reads the [design] table.
func (p *Plan) Designs() bool { return p.Command == Gradient || p.Command == Optimize }

// builder fills in a plan. Each kind of body sets its own fields.
type builder struct {
	*Plan
	ranks *dispatch.Dispatcher
	log   *progress.Log

	// planar is nil unless the body can be meshed anew.
	planar body.Planar
	// sizes are the body's own reference sizes. A wing's area is that of both halves.
	sizes flow.Reference
	// walls names those of the meshes that are solved on, and bodies the airfoils among them.
	walls, bodies []string
	// wingElements is the size of a generated wing's default mesh, and otherwise 0.
	wingElements int
	// isWrapped says that package wrap meshes that wing.
	isWrapped bool
}

// New reads a case's geometry, and plans a command on some ranks. It keeps the case and may change it.
func New(c *casefile.Case, command Command, ranks *dispatch.Dispatcher, log *progress.Log) (*Plan, error) {
	b := builder{Plan: &Plan{Command: command, Case: c, Extent: meshinfo.Slab}, ranks: ranks, log: log}
	c.Adapt.Present = c.Adapt.Present || command == Adapt
	b.Adapts = c.Adapt.Present && (command == Adapt || command == Optimize || command == Polar)
	if command == Polar && len(c.Points) > 1 {
		return nil, b.refuse("point", "a polar starts from one point, and the case has %d; keep one, as with --set 'point=[]'", len(c.Points))
	}
	if err := b.readBody(); err != nil {
		return nil, err
	}
	if err := b.readDesign(); err != nil {
		return nil, err
	}
	if path := c.Reference.Pressures; path != "" {
		var err error
		b.Taps, err = result.ReadTaps(path, c.IsWing())
		if err != nil {
			return nil, b.refuse("reference.pressures", "%w", err)
		}
	}
	b.noteWeights()
	chooseFlux(c)
	b.Title, b.TOML, b.Conditions = title(c), c.TOML(), slices.Clone(c.Points)
	b.chooseSolver(ranks.Ranks())
	b.chooseMeshes()
	return b.Plan, cmp.Or(b.bindOutputs(), b.checkOptions())
}

// noteWeights explains an objective that is smaller than a user expects, since a point without weight still counts in the others' default.
func (b *builder) noteWeights() {
	sum, hasDefault := 0.0, false
	for i, p := range b.Case.Points {
		sum, hasDefault = sum+p.Weight, hasDefault || b.Case.Origins[fmt.Sprintf("point.%d.weight", i+1)] == ""
	}
	if b.Command == Optimize && hasDefault && math.Abs(sum-1) > 1e-9 {
		b.log.Noticef("the points' weights add up to %.4g, so the objective is %.4[1]g times their mean; a point's weight is 1/%d unless it is given", sum, len(b.Case.Points))
	}
}

func (b *builder) readBody() error {
	switch c := b.Case; {
	case c.Mesh.Given != nil:
		return b.readMeshFile()
	case c.IsWing():
		return b.readWing()
	case !c.Geometry.Plate:
		return b.readAirfoils()
	case b.Designs():
		return b.refuse("geometry.plate", "%w", body.ErrNoDesign)
	}
	plate := airfoil.Plate{Remedies: b.log.Recorder()}
	b.Body, b.planar, b.walls = plate, plate, []string{"plate"}
	b.sizes = flow.Reference{Area: airfoil.PlateLength, Chord: 1}
	return nil
}

// refuse returns an error that starts with where a key was given.
func (b *builder) refuse(key, format string, arguments ...any) error {
	return fmt.Errorf("%s: %w", b.Case.Where(key), fmt.Errorf(format, arguments...))
}

func title(c *casefile.Case) string {
	name := cmp.Or(c.Geometry.Wing, c.Geometry.Airfoil, c.Mesh.File, "flat plate")
	if len(c.Sections) > 0 {
		name = cmp.Or(c.Path, "wing")
	} else if len(c.Bodies) > 0 {
		name = cmp.Or(c.Path, "airfoils")
	}
	return strings.TrimSuffix(filepath.Base(name), filepath.Ext(name))
}
