package casefile

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"camber/internal/cgns"
)

// Load reads the case file at path, unless that is empty, and applies the
// overrides, each KEY=VALUE. An error names the line or the override at fault.
func Load(path string, overrides []string) (*Case, error) {
	var data []byte
	if path != "" {
		var err error
		data, err = readFile(path)
		if err != nil {
			return nil, err
		}
	}
	return parse(path, data, overrides)
}

// Parse is like Load, for the text of a case file in the working directory.
func Parse(text string, overrides []string) (*Case, error) {
	return parse("case", []byte(text), overrides)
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
	l := loader{Case: &Case{Origins: map[string]string{}}, opened: map[string][]string{}}
	l.Path, l.Source, l.Overrides = path, source, slices.Clone(overrides)
	for _, e := range entries {
		if err := l.add(e); err != nil {
			return nil, err
		}
	}
	if err := l.apply(); err != nil {
		return nil, err
	}
	if l.Mesh.CGNS && !cgns.Available {
		return nil, l.fail("mesh.cgns", cgns.ErrAbsent.Error())
	}
	if err := l.check(); err != nil {
		return nil, err
	}
	return l.Case, nil
}

// loader collects the entries of the file and the command line, and applies them over the defaults in order of precedence.
type loader struct {
	*Case
	settings []setting
	// opened says, for each list of tables, where each of them starts.
	opened map[string][]string
}

// setting is an entry for a known key.
type setting struct {
	entry
	table, key string
	number     int // in a list of tables, from 1; otherwise 0
}

// layer is a setting's precedence. A table in a list, such as [[point]], beats the table
// that it inherits from, such as [flow]. The command line beats both.
func (s setting) layer() int {
	if s.override {
		return 2 + min(s.number, 1)
	}
	return min(s.number, 1)
}

// add checks that an entry has a place in a case.
func (l *loader) add(e entry) error {
	if e.path[0] == boundaryTable {
		return l.addBoundary(e)
	}
	s, rest := setting{entry: e}, e.path
	for len(rest) > 0 && rest[0] == lastPart(rest[0]) && slices.Contains(tableNames, pathOf(s.table, rest[0])) {
		s.table, rest = pathOf(s.table, rest[0]), rest[1:]
	}
	l.Adapt.Present = l.Adapt.Present || s.table == "adapt"
	l.Design.Present = l.Design.Present || s.table == "design"
	if _, isList := lists[s.table]; isList {
		var err error
		s.number, err = l.findInList(s.table, e, rest)
		if err != nil || s.number == 0 {
			return err
		}
		rest = rest[1:]
	}
	switch {
	case len(rest) == 0 && e.value.kind == table:
		return nil
	case len(rest) == 0 && s.table == "wing":
		return e.fail(errors.New("start each section with [[wing.section]], or give a saved wing as geometry.wing"))
	case len(rest) == 0:
		return e.fail(fmt.Errorf("must be one table, written [%s], with keys such as %s.%s", s.table, e.name(), namesIn(s.table)[0]))
	case !slices.Contains(keyNames(s.table), rest[0]):
		return e.fail(unknown(s.table, rest[0]))
	case len(rest) > 1:
		return e.fail(fmt.Errorf("%s takes a value, and is not a table", rest[0]))
	}
	s.key = rest[0]
	l.settings = append(l.settings, s)
	return nil
}

func (l *loader) apply() error {
	l.Points = make([]Point, max(1, len(l.opened[points])))
	l.Sections = append(l.Sections, make([]Section, len(l.opened[sections]))...)
	l.Bodies = append(l.Bodies, make([]Body, len(l.opened[bodies]))...)
	slices.SortStableFunc(l.settings, func(a, b setting) int { return a.layer() - b.layer() })
	// The defaults, and what other keys accept, depend on whether this is a wing.
	for _, s := range l.settings {
		if s.name() == savedWing || s.name() == meshFile {
			if err := l.set(s); err != nil {
				return s.fail(err)
			}
		}
	}
	if err := l.readMesh(); err != nil {
		return err
	}
	if l.Mesh.Given != nil && l.isOverridden(meshFile) {
		l.settings = slices.DeleteFunc(l.settings, func(s setting) bool {
			return !s.override && (s.table == sections || s.table == "wing" || s.table == bodies || s.table == "geometry")
		})
		l.Sections, l.Bodies, l.Geometry = nil, nil, Geometry{}
	}
	l.setDefaults()
	type slot struct {
		table, key    string
		number, layer int
	}
	given := map[slot]setting{}
	for _, s := range l.settings {
		if earlier, ok := given[slot{s.table, s.key, s.number, s.layer()}]; ok && !s.override {
			return s.fail(fmt.Errorf("is already given at %s", earlier.where))
		}
		if rival, ok := given[slot{s.table, rivals[s.key], s.number, s.layer()}]; ok {
			return s.fail(fmt.Errorf("give %s or %s, not both; %[1]s is at %[3]s", rival.key, s.key, rival.where))
		}
		given[slot{s.table, s.key, s.number, s.layer()}] = s
		if err := l.set(s); err != nil {
			return s.fail(err)
		}
	}
	return nil
}

func (l *loader) set(s setting) error {
	if !s.override {
		s.value.folder, _ = filepath.Split(l.Path)
	}
	read := func(table string, index int) error {
		if _, isList := lists[table]; isList {
			l.Origins[keyInList(table, index, s.key)] = s.where
		}
		keys := l.keys(table, index)
		return keys[slices.IndexFunc(keys, func(k key) bool { return k.name == s.key })].read(s.value)
	}
	l.Origins[s.name()] = s.where
	err := read(s.table, max(s.number-1, 0))
	heirs, count := "", 0
	switch {
	case s.table == "flow":
		heirs, count = points, len(l.Points)
	case s.name() == "geometry.airfoil" && s.override:
		heirs, count = sections, len(l.Sections)
		if count == 0 {
			heirs, count = bodies, len(l.Bodies)
		}
	}
	for i := 0; i < count && err == nil; i++ {
		err = read(heirs, i)
	}
	return err
}
