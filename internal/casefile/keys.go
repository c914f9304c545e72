package casefile

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"camber/internal/model"
	"camber/internal/parameterization"
)

// format is the newest version of the case format.
const format = 1

var tableNames = []string{"geometry", "wing", sections, bodies, "mesh", "reference", "flow", points, "solver", "adapt", "design"}

// rivals are keys that exclude each other, by their names within a table.
var rivals = map[string]string{
	"alpha": "cl", "cl": "alpha", "tolerance": "dof", "dof": "tolerance", "minimize": "maximize", "maximize": "minimize",
}

// largestLength bounds a wing's coordinates, which may be in any unit.
const largestLength = 1e6

const forWings = "is for wings, and this case has no [[wing.section]]"

// keys returns the keys of one table, bound to c. In a list of tables, they
// are bound to the one at index.
func (c *Case) keys(table string, index int) []key {
	wing := c.IsWing()
	switch table {
	case "":
		return []key{{"format", readFormat, func() string { return strconv.Itoa(format) }}}
	case "geometry":
		return []key{
			airfoilKey(&c.Geometry.Airfoil), pathKey("wing", &c.Geometry.Wing),
			flagKey("blunt", &c.Geometry.Blunt).onlyIf(!wing, "is for airfoils; a wing's trailing edge is always closed"),
			flagKey("in_place", &c.Geometry.InPlace).onlyIf(!wing, "is for airfoils; a wing's sections are placed by their own keys"),
			flagKey("plate", &c.Geometry.Plate).onlyIf(!wing, "cannot go with a wing"),
		}
	case "wing":
		return []key{keywordKey("tip", &c.Tip, Sharp, Round).onlyIf(wing, forWings)}
	case sections:
		s := &c.Sections[index]
		return []key{
			airfoilKey(&s.Airfoil),
			numberKey("x", &s.X, -largestLength, largestLength),
			numberKey("y", &s.Y, -largestLength, largestLength),
			numberKey("z", &s.Z, -largestLength, largestLength),
			numberKey("chord", &s.Chord, 1/largestLength, largestLength),
			numberKey("twist", &s.Twist, -45, 45),
		}
	case bodies:
		b := &c.Bodies[index]
		return []key{
			bind("name", &b.Name, readBodyName, quote), airfoilKey(&b.Airfoil),
			numberKey("x", &b.X, -1000, 1000),
			numberKey("y", &b.Y, -1000, 1000),
			numberKey("chord", &b.Chord, 0.001, 1000),
			numberKey("angle", &b.Angle, -90, 90),
			flagKey("in_place", &b.InPlace),
			wholeKey("variables", &b.Variables, 0, 1000),
		}
	case "mesh":
		return []key{
			pathKey("file", &c.Mesh.File),
			countKey("elements", &c.Mesh.Elements, 200, 1_000_000),
			countKey("join", &c.Mesh.Join, 1, 4),
			flagKey("cgns", &c.Mesh.CGNS),
			countKey("subdivide", &c.Mesh.Subdivide, 1, 64),
			numberKey("farfield", &c.Mesh.Farfield, 5, 1e8),
			keywordKey("generator", &c.Mesh.Generator, Unstructured, Hyperbolic).onlyIf(!wing, "is for airfoils; a wing always gets blocks of hexahedra"),
			keywordKey("deformation", &c.Mesh.Deformation, InverseDistance, Elasticity, RadialBasis).
				refusing(wing, `is for airfoils; a wing's mesh moves by "elasticity"`, InverseDistance, RadialBasis),
			keywordKey("up", &c.Mesh.Up, "y", "z").refusing(!wing || c.Mesh.Given == nil, "is for a mesh.file in three dimensions", "y", "z"),
		}
	case "reference":
		return []key{
			numberKey("area", &c.Reference.Area, 1e-12, 1e12),
			numberKey("chord", &c.Reference.Chord, 1e-9, 1e9),
			{"point", c.readReferencePoint, c.showReferencePoint},
			setKey("walls", &c.Reference.Walls, readWallName).filled(),
			pathKey("pressures", &c.Reference.Pressures),
		}
	case "flow":
		p := &c.Points[index]
		return []key{
			keywordKey("model", &p.Model, model.Names()...),
			numberKey("reynolds", &p.Reynolds, 1, 1e10),
			numberKey("temperature", &p.Temperature, 20, 3000),
			numberKey("mach", &p.Mach, LeastMach, MostMach),
			numberKey("alpha", &p.Alpha, -MostAlpha, MostAlpha).selects(&p.Trim, false, func() { p.CL = 0 }),
			numberKey("cl", &p.CL, -10, 10).selects(&p.Trim, true, func() { p.Alpha = 0 }),
		}
	case points:
		return append(c.keys("flow", index), numberKey("weight", &c.Points[index].Weight, 0, 1e6), constraintsKey(&c.Points[index].Constraints, wing))
	case "solver":
		return []key{
			wholeKey("order", &c.Solver.Order, 0, 4),
			keywordKey("basis", &c.Solver.Basis, TotalDegree, Tensor, Collocated).
				refusing(!wing, "is for the hexahedra of a wing, and an airfoil has triangles", Tensor, Collocated),
			keywordKey("flux", &c.Solver.Flux, Roe, RoeTurkel, LaxFriedrichs),
			keywordKey("preconditioner", &c.Solver.Preconditioner, Schwarz, Schur),
			keywordKey("coarse", &c.Solver.Coarse, Aggregates, None),
			wholeKey("fill", &c.Solver.Fill, 0, 10),
			wholeKey("overlap", &c.Solver.Overlap, 0, 1),
			countKey("iterations", &c.Solver.Iterations, 1, 1_000_000),
		}
	case "adapt":
		a := &c.Adapt
		return []key{
			keywordKey("method", &a.Method, MOESS, Hessian, Multimesh, Order, HP).
				refusing(wing, `remeshes triangles, and is for airfoils; a wing adapts by "hp" or "order"`, MOESS, Hessian, Multimesh),
			setKey("outputs", &a.Outputs, outputOf(wing)).filled(),
			key{"tolerance", a.readTolerances, a.showTolerances}.filled(),
			key{"dof", a.readDOF, func() string { return showList(a.DOF, strconv.Itoa) }}.filled(),
			flagKey("objective_only", &a.ObjectiveOnly),
			countKey("every", &a.Every, 1, 1000),
			keywordKey("sampling", &a.Sampling, Projection, Solves),
			keywordKey("split", &a.Split, Bisect, Quarter),
			keywordKey("trees", &a.Trees, ByOutput, Coefficients),
		}
	case "design":
		return c.Design.keys(wing)
	}
	return nil
}

func (d *Design) keys(wing bool) []key {
	return []key{
		keywordKey("shape", &d.Shape, append(parameterization.Names(), BSpline)...).
			refusing(wing, `is for airfoils; a wing's shape is "bspline"`, parameterization.Names()...).refusing(!wing, forWings, BSpline),
		wholeKey("variables", &d.Variables, 0, 1000),
		numbersKey("positions", &d.Positions, 0.001, 0.999).onlyIf(!wing, "is for airfoils"),
		keywordKey("surface", &d.Surface, Both, Upper, Lower).onlyIf(!wing, "is for airfoils"),
		setKey("directions", &d.Directions, oneOf("x", "y", "z")).filled().onlyIf(wing, forWings),
		setKey("planform", &d.Planform, oneOf(Twist, Height, Span, Chord, Scale, Sweep, Dihedral, Cant)).onlyIf(wing, forWings),
		wholeKey("stations", &d.Stations, 2, 20).onlyIf(wing, forWings),
		countKey("levels", &d.Levels, 1, 10).onlyIf(wing, forWings),
		keywordKey("adjoint", &d.Adjoint, Discrete, Continuous),
		flagKey("symmetric", &d.Symmetric),
		setKey("rigging", &d.Rigging, readRigging).onlyIf(!wing, "is for airfoils"),
		flagKey("alpha", &d.Alpha),
		numbersKey("start", &d.Start, -1e9, 1e9), numbersKey("lower", &d.Lower, -1e9, 1e9), numbersKey("upper", &d.Upper, -1e9, 1e9),
		pathKey("target", &d.Target),
		outputKey("minimize", &d.Objective, wing, Misfit).selects(&d.Maximize, false, func() {}),
		outputKey("maximize", &d.Objective, wing).selects(&d.Maximize, true, func() {}),
		constraintsKey(&d.Constraints, wing),
		countKey("iterations", &d.Iterations, 1, 1_000_000),
		{"off_design", flagKey("", &d.OffDesign).read, func() string { return map[bool]string{false: "false"}[d.OffDesign] }},
		setKey("gradients", &d.Gradients, outputOf(wing)),
	}
}

// keyNames lists the keys of a table.
func keyNames(table string) (names []string) {
	blank := Case{Points: make([]Point, 1), Sections: make([]Section, 1), Bodies: make([]Body, 1)}
	for _, k := range blank.keys(table, 0) {
		names = append(names, k.name)
	}
	return names
}

// namesIn lists what a table may hold.
func namesIn(table string) []string {
	names := keyNames(table)
	for _, inner := range tableNames {
		if name := lastPart(inner); pathOf(table, name) == inner {
			names = append(names, name)
		}
	}
	if table == "" {
		names = append(names, boundaryTable)
	}
	return names
}

// pathOf names a key of a table. The top level is "".
func pathOf(table, name string) string { return strings.TrimPrefix(table+"."+name, ".") }

func lastPart(path string) string { return path[strings.LastIndex(path, ".")+1:] }

func readFormat(v value) error {
	if v.float() != format {
		return fmt.Errorf("this version of camber reads format %d, not %v", format, v)
	}
	return nil
}

// readWallName also takes a physical tag's number, unquoted.
func readWallName(v value) (string, error) {
	if tag, err := v.whole(0, math.MaxInt32); err == nil {
		return strconv.Itoa(tag), nil
	}
	return v.string()
}

func (c *Case) readReferencePoint(v value) error {
	var x []float64
	switch err := numbersKey("", &x, -1e9, 1e9).read(v); {
	case err != nil:
		return err
	case c.IsWing() && len(x) != 3:
		return errors.New("must be [x, y, z] for a wing, as in [0.25, 0, 0]")
	case !c.IsWing() && len(x) != 2 && (len(x) != 3 || x[2] != 0):
		return errors.New("must be [x, y] for an airfoil, as in [0.25, 0]")
	}
	c.Reference.Point, c.Reference.HasPoint = [3]float64(append(x, 0)), true
	return nil
}

func (a *Adapt) readTolerances(v value) (err error) {
	a.Tolerances, err = readList(v, func(item value, before []float64) (float64, error) {
		x, err := item.number(1e-12, 1000)
		if n := len(before); err == nil && n > 0 && x >= before[n-1] {
			err = fmt.Errorf("must decrease, but %v follows %s", item, formatNumber(before[n-1]))
		}
		return x, err
	})
	a.DOF, a.Listed, a.Automatic = nil, v.kind == list || len(a.Tolerances) > 1, false
	return err
}

func (a *Adapt) readDOF(v value) (err error) {
	a.DOF, err = readList(v, func(item value, before []int) (int, error) {
		x, err := item.whole(200, 100_000_000)
		if n := len(before); err == nil && n > 0 && x <= before[n-1] {
			err = fmt.Errorf("must increase, but %v follows %d", item, before[n-1])
		}
		return x, err
	})
	a.Tolerances, a.Listed, a.Automatic = nil, false, false
	return err
}
