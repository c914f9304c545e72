package casefile

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"

	"camber/shape"
)

const mostPoints = 1000

// Load reads the case file at path, unless that is empty, and applies the
// overrides, each KEY=VALUE. An error names the line or the override at fault.
func Load(path string, overrides []string) (*Case, error) {
	var data []byte
	if path != "" {
		var err error
		if data, err = readFile(path); err != nil {
			return nil, err
		}
	}
	return parse(path, data, overrides)
}

func parse(path string, data []byte, overrides []string) (*Case, error) {
	source, err := decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	entries, err := parseFile(path, source)
	if err != nil {
		return nil, err
	}
	for _, override := range overrides {
		more, err := parseOverride(override)
		if err != nil {
			return nil, err
		}
		entries = append(entries, more...)
	}
	l := loader{Case: defaults()}
	l.Path, l.Source, l.Overrides = path, source, slices.Clone(overrides)
	for _, e := range entries {
		if err := l.add(e); err != nil {
			return nil, err
		}
	}
	if err := l.apply(); err != nil {
		return nil, err
	}
	if err := l.check(); err != nil {
		return nil, err
	}
	return l.Case, nil
}

// loader sorts entries into layers, and then lays those over the defaults.
type loader struct {
	*Case
	settings []setting
	// points says where each [[point]] was opened.
	points []string
}

// setting is an entry for a known key.
type setting struct {
	entry
	table, key string
	point      int // from 1; 0 outside [[point]]
}

// layer ranks a setting: a point beats [flow], and the command line beats both.
func (s setting) layer() int {
	if s.override {
		return 2 + min(s.point, 1)
	}
	return min(s.point, 1)
}

// add checks that an entry has a place in a case.
func (l *loader) add(e entry) error {
	s, rest := setting{entry: e}, e.path
	if slices.Contains(tableNames, rest[0]) {
		s.table, rest = rest[0], rest[1:]
	}
	l.Adapt.Present = l.Adapt.Present || s.table == "adapt"
	l.Design.Present = l.Design.Present || s.table == "design"
	if s.table == "point" {
		var err error
		if s.point, err = l.findPoint(e); err != nil || s.point == 0 {
			return err
		}
		rest = rest[1:]
	}
	switch {
	case len(rest) == 0 && e.value.kind == table:
		return nil
	case len(rest) == 0:
		return e.fail(fmt.Errorf("must be one table, written [%s], with keys such as %s.%s", s.table, e.name(), namesIn(s.table)[0]))
	case isPlanned(s.table, rest[0]):
		return e.fail(errNotSupported)
	case !slices.Contains(namesIn(s.table), rest[0]):
		return e.fail(unknown(s.table, rest[0]))
	case len(rest) > 1:
		return e.fail(fmt.Errorf("%s takes a value, and is not a table", rest[0]))
	}
	s.key = rest[0]
	l.settings = append(l.settings, s)
	return nil
}

// findPoint returns the number of the point that an entry is in, and opens it
// if it is new. For the entry that starts the list of points it returns 0.
func (l *loader) findPoint(e entry) (int, error) {
	if len(e.path) == 1 && (e.value.kind == tables || e.value.kind == list && len(e.value.items) == 0) {
		if !e.override && l.points != nil {
			return 0, e.fail(fmt.Errorf("is already given at %s", l.points[0]))
		}
		l.points = nil
		l.settings = slices.DeleteFunc(l.settings, func(s setting) bool { return s.point > 0 })
		return 0, nil
	}
	number := 0
	if len(e.path) > 1 {
		number, _ = strconv.Atoi(e.path[1])
	}
	switch {
	case number < 1 && e.override:
		return 0, e.fail(errors.New("name a point by its number, from 1, as in point.1.mach"))
	case number < 1:
		return 0, e.fail(errors.New("start each point with [[point]], in double brackets"))
	case number > mostPoints:
		return 0, e.fail(fmt.Errorf("a case has at most %d points", mostPoints))
	case number > len(l.points)+1:
		return 0, e.fail(fmt.Errorf("there is no such point; the next new one is point.%d", len(l.points)+1))
	case number > len(l.points):
		l.points = append(l.points, e.where)
	}
	return number, nil
}

func (l *loader) apply() error {
	l.Points = make([]Point, max(1, len(l.points)))
	for i := range l.Points {
		l.Points[i] = Point{Model: Euler, Weight: 1 / float64(len(l.Points))}
	}
	slices.SortStableFunc(l.settings, func(a, b setting) int { return a.layer() - b.layer() })
	type slot struct {
		table, key   string
		point, layer int
	}
	given := map[slot]setting{}
	for _, s := range l.settings {
		if earlier, ok := given[slot{s.table, s.key, s.point, s.layer()}]; ok && !s.override {
			return s.fail(fmt.Errorf("is already given at %s", earlier.where))
		}
		if rival, ok := given[slot{s.table, rivals[s.key], s.point, s.layer()}]; ok {
			return s.fail(fmt.Errorf("give %s or %s, not both; %[1]s is at %[3]s", rival.key, s.key, rival.where))
		}
		given[slot{s.table, s.key, s.point, s.layer()}] = s
		if err := l.set(s); err != nil {
			return s.fail(err)
		}
	}
	return nil
}

func (l *loader) set(s setting) error {
	read := func(name string, p *Point) error {
		keys := l.keys(s.table, p)
		l.Origins[name] = s.where
		return keys[slices.IndexFunc(keys, func(k key) bool { return k.name == s.key })].read(s.value)
	}
	if s.table == "flow" || s.table == "point" {
		l.Origins[s.name()] = s.where
		for i := range l.Points {
			if s.point != 0 && s.point != i+1 {
				continue
			}
			if err := read(pointKey(i, s.key), &l.Points[i]); err != nil {
				return err
			}
		}
		return nil
	}
	err := read(s.name(), nil)
	if err == nil && s.key == "airfoil" && !s.override {
		l.Geometry.Airfoil = besideCase(l.Path, l.Geometry.Airfoil)
	}
	return err
}

func pointKey(index int, key string) string { return fmt.Sprintf("point.%d.%s", index+1, key) }

// besideCase makes an airfoil's path relative to the working directory. It does
// not clean the path: ".." may follow a symbolic link, and "./naca0012" is a file.
func besideCase(casePath, airfoil string) string {
	if shape.IsName(airfoil) || filepath.IsAbs(airfoil) {
		return airfoil
	}
	folder, _ := filepath.Split(casePath)
	return folder + airfoil
}

// check looks at what no single key can show.
func (l *loader) check() error {
	fail := func(key, cause string) error { return fmt.Errorf("%s: %s: %s", l.Where(key), key, cause) }
	if l.Geometry.Airfoil == "" {
		return fail("geometry.airfoil", `missing; give a name such as "naca0012" or a coordinate file, in the case file or with --airfoil`)
	}
	weight, trimmed := 0.0, 0
	for i, p := range l.Points {
		if p.Mach == 0 && l.points == nil {
			return fail("flow.mach", "missing; give the Mach number in the case file or with --mach")
		} else if p.Mach == 0 {
			return fmt.Errorf("%s: %s: missing; give the Mach number in this point or in [flow]", l.points[i], pointKey(i, "mach"))
		}
		weight += p.Weight
		if p.Trim {
			trimmed++
		}
	}
	if weight == 0 {
		return fail(pointKey(0, "weight"), "at least one point needs a weight above 0")
	}
	const remedy = "give alpha in place of cl"
	if i := slices.IndexFunc(l.Design.Constraints, func(c Constraint) bool { return c.Quantity == CL }); i >= 0 && trimmed > 0 {
		return fail("design.constraints", fmt.Sprintf("%q constrains a lift that trimming already fixes; drop it, or %s", l.Design.Constraints[i].Text, remedy))
	}
	if l.Design.Objective == CL && trimmed == len(l.Points) {
		key := "design.minimize"
		if l.Design.Maximize {
			key = "design.maximize"
		}
		return fail(key, "trimming fixes the lift; choose another objective, or "+remedy)
	}
	return nil
}
