package casefile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"camber/shape"
)

// format is the newest version of the case format.
const format = 1

// key reads one key into the field that it is bound to, and prints it back.
type key struct {
	name string
	read func(value) error
	// show returns TOML, or "" if the key is to be left out.
	show func() string
}

var tableNames = []string{"geometry", "mesh", "reference", "flow", "point", "solver", "adapt", "design"}

// rivals are keys that exclude each other, by their names within a table.
var rivals = map[string]string{
	"alpha": "cl", "cl": "alpha", "tolerance": "dof", "dof": "tolerance", "minimize": "maximize", "maximize": "minimize",
}

// keys returns the keys of one table, bound to c, or to p for a point's.
func (c *Case) keys(table string, p *Point) []key {
	switch table {
	case "":
		return []key{{"format", readFormat, func() string { return strconv.Itoa(format) }}}
	case "geometry":
		return []key{{"airfoil", c.Geometry.readAirfoil, c.Geometry.showAirfoil}}
	case "mesh":
		return []key{
			countKey("elements", &c.Mesh.Elements, 200, 1_000_000),
			numberKey("farfield", &c.Mesh.Farfield, 5, 1e8),
			keywordKey("mesh.generator", &c.Mesh.Generator, Unstructured),
			keywordKey("mesh.deformation", &c.Mesh.Deformation, InverseDistance, Elasticity),
		}
	case "reference":
		return []key{
			numberKey("area", &c.Reference.Area, 1e-9, 1e9),
			numberKey("chord", &c.Reference.Chord, 1e-9, 1e9),
			{"point", c.Reference.readPoint, func() string { return showList(c.Reference.Point[:2], formatNumber) }},
		}
	case "flow":
		return []key{
			keywordKey("flow.model", &p.Model, Euler),
			numberKey("mach", &p.Mach, 0.001, 10),
			numberKey("alpha", &p.Alpha, -90, 90).selects(&p.Trim, false, func() { p.CL = 0 }),
			numberKey("cl", &p.CL, -10, 10).selects(&p.Trim, true, func() { p.Alpha = 0 }),
		}
	case "point":
		return append(c.keys("flow", p), numberKey("weight", &p.Weight, 0, 1e6))
	case "solver":
		return []key{
			wholeKey("order", &c.Solver.Order, 0, 4),
			keywordKey("solver.flux", &c.Solver.Flux, Roe, LaxFriedrichs),
			wholeKey("fill", &c.Solver.Fill, 0, 10),
			wholeKey("overlap", &c.Solver.Overlap, 0, 1),
			countKey("iterations", &c.Solver.Iterations, 1, 1_000_000),
		}
	case "adapt":
		a := &c.Adapt
		return []key{
			keywordKey("adapt.method", &a.Method, MOESS, Hessian),
			{"outputs", a.readOutputs, func() string { return showList(a.Outputs, quote) }},
			{"tolerance", a.readTolerances, a.showTolerances},
			{"dof", a.readDOF, func() string { return showList(a.DOF, strconv.Itoa) }},
		}
	case "design":
		d := &c.Design
		return []key{
			keywordKey("design.shape", &d.Shape, HicksHenne, CST),
			wholeKey("variables", &d.Variables, 1, 1000),
			outputKey("minimize", &d.Objective).selects(&d.Maximize, false, func() {}),
			outputKey("maximize", &d.Objective).selects(&d.Maximize, true, func() {}),
			{"constraints", d.readConstraints, func() string {
				return showList(d.Constraints, func(c Constraint) string { return quote(c.Text) })
			}},
			countKey("iterations", &d.Iterations, 1, 1_000_000),
		}
	}
	return nil
}

// namesIn lists what a table may hold, with what is planned for it last.
func namesIn(table string) []string {
	var names, later []string
	for _, k := range new(Case).keys(table, new(Point)) {
		names = append(names, k.name)
	}
	if table == "" {
		names = append(names, tableNames...)
	}
	for path := range planned {
		if name := lastPart(path); isPlanned(table, name) {
			later = append(later, name)
		}
	}
	slices.Sort(later)
	return append(names, later...)
}

func lastPart(path string) string { return path[strings.LastIndex(path, ".")+1:] }

func bind[T any](name string, field *T, read func(value) (T, error), show func(T) string) key {
	return key{name, func(v value) (err error) {
		*field, err = read(v)
		return err
	}, func() string { return show(*field) }}
}

func numberKey(name string, field *float64, least, most float64) key {
	return bind(name, field, func(v value) (float64, error) { return v.number(least, most) }, formatNumber)
}

// wholeKey is not shown while its field is below the range, which stands for unset.
func wholeKey(name string, field *int, least, most int) key {
	return bind(name, field, func(v value) (int, error) { return v.whole(least, most) }, func(n int) string {
		if n < least {
			return ""
		}
		return strconv.Itoa(n)
	})
}

// countKey is a wholeKey that also takes 0, for the default.
func countKey(name string, field *int, least, most int) key {
	k := wholeKey(name, field, least, most)
	k.read = func(v value) (err error) {
		if *field, err = v.whole(least, most); err == nil || v.float() == 0 {
			return nil
		}
		return fmt.Errorf("%w (0 is for the default)", err)
	}
	return k
}

func keywordKey(path string, field *string, choices ...string) key {
	return bind(lastPart(path), field, func(v value) (string, error) { return v.keyword(choices, planned[path]) }, quote)
}

func outputKey(name string, field *string) key {
	return bind(name, field, func(v value) (string, error) { return readOutput(v) }, quote)
}

// selects makes k one of two rivals, with a flag that says which is in force.
func (k key) selects(flag *bool, state bool, clearRival func()) key {
	return key{k.name, func(v value) error {
		*flag = state
		clearRival()
		return k.read(v)
	}, func() string {
		if *flag != state {
			return ""
		}
		return k.show()
	}}
}

func readFormat(v value) error {
	if v.float() != format {
		return fmt.Errorf("this version of camber reads format %d, not %v", format, v)
	}
	return nil
}

func (g *Geometry) readAirfoil(v value) (err error) {
	if g.Airfoil, err = v.string(); err == nil && shape.IsName(g.Airfoil) {
		g.Airfoil = strings.Replace(fold(g.Airfoil), "oneram6", "onera-m6", 1)
	}
	return err
}

func (r *Reference) readPoint(v value) error {
	x, err := readList(v, func(item value, _ []float64) (float64, error) { return item.number(-1e9, 1e9) })
	if err != nil {
		return err
	}
	if len(x) != 2 && (len(x) != 3 || x[2] != 0) {
		return errors.New("must be [x, y] for an airfoil, as in [0.25, 0]")
	}
	r.Point = [3]float64{x[0], x[1]}
	return nil
}

var errEmptyList = errors.New("the list must not be empty")

func (a *Adapt) readOutputs(v value) (err error) {
	a.Outputs, err = readList(v, func(item value, before []string) (string, error) {
		output, err := readOutput(item)
		if err == nil && slices.Contains(before, output) {
			err = fmt.Errorf("lists %q twice", output)
		}
		return output, err
	})
	if err == nil && a.Outputs == nil {
		return errEmptyList
	}
	return err
}

func (a *Adapt) readTolerances(v value) (err error) {
	a.Tolerances, err = readList(v, func(item value, before []float64) (float64, error) {
		x, err := item.number(1e-12, 1)
		if n := len(before); err == nil && n > 0 && x >= before[n-1] {
			err = fmt.Errorf("must decrease, but %v follows %s", item, formatNumber(before[n-1]))
		}
		return x, err
	})
	if err == nil && a.Tolerances == nil {
		return errEmptyList
	}
	a.DOF, a.Listed = nil, v.kind == list || len(a.Tolerances) > 1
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
	if err == nil && a.DOF == nil {
		return errEmptyList
	}
	a.Tolerances, a.Listed = nil, false
	return err
}

func (d *Design) readConstraints(v value) (err error) {
	d.Constraints, err = readList(v, readConstraint)
	return err
}
