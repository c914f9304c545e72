package casefile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"camber/mesh"
	"camber/mesh/read"
)

const meshFile, boundaryTable = "mesh.file", "boundary"

// Boundary is one entry of [boundary].
type Boundary struct{ Name, Kind string }

// addBoundary takes an entry of [boundary], whose keys are the mesh's own names.
func (l *loader) addBoundary(e entry) error {
	if len(e.path) == 1 && e.value.kind == table {
		return nil
	} else if len(e.path) == 1 {
		return e.fail(errors.New(`must be one table, written [boundary], with keys such as airfoil = "wall"`))
	}
	kind, err := e.value.keyword(boundaryKinds)
	if err != nil {
		return e.fail(err)
	}
	name := strings.Join(e.path[1:], ".")
	if before := l.Origins[e.name()]; before != "" && !e.override {
		return e.fail(fmt.Errorf("is already given at %s", before))
	}
	l.Boundaries = append(slices.DeleteFunc(l.Boundaries, func(b Boundary) bool { return b.Name == name }), Boundary{name, kind})
	l.Origins[e.name()] = e.where
	return nil
}

// readMesh reads mesh.file. It runs before the other keys are read, since they depend on the mesh's dimension.
func (l *loader) readMesh() (err error) {
	if l.Mesh.File == "" && l.Boundaries != nil {
		return l.fail("boundary."+l.Boundaries[0].Name, "names a boundary of mesh.file, and there is none")
	} else if l.Mesh.File == "" {
		return nil
	}
	l.Mesh.Given, err = read.File(l.Mesh.File)
	if err != nil {
		return l.fail(meshFile, err.Error())
	}
	return l.assignKinds()
}

func (l *loader) assignKinds() error {
	m := l.Mesh.Given
	var names, unassigned []string
	for b := range m.Boundaries {
		own := &m.Boundaries[b]
		kind, takenAs := l.kindOf(b)
		names = append(names, printable(own.Name))
		if own.Kind == mesh.Axis {
			continue
		}
		switch kind {
		case "":
			unassigned = append(unassigned, printable(own.Name))
		case slipKind:
			own.Kind, l.Mesh.Slip = mesh.Wall, append(l.Mesh.Slip, own.Name)
		default:
			own.Kind = mesh.Kind(slices.Index(kindNames, kind))
		}
		if takenAs != "" {
			m.Notices = append(m.Notices, fmt.Sprintf("%q is taken as %s", own.Name, takenAs))
		}
	}
	joint := slices.IndexFunc(unassigned, func(name string) bool { return joinName.MatchString(fold(name)) })
	unused := slices.IndexFunc(l.Boundaries, func(given Boundary) bool {
		for b := range m.Boundaries {
			if given.names(m, b) {
				return false
			}
		}
		return true
	})
	switch {
	case unused >= 0:
		return l.fail("boundary."+l.Boundaries[unused].Name, "the mesh has no such boundary; it has "+join(names, quote))
	case joint >= 0:
		return l.fail(meshFile, fmt.Sprintf(`Camber has no periodic, patched, overset or collapsed boundary, as %s seems to be; if another kind will do, give it under [boundary], as in %[1]s = "symmetry"`, quote(unassigned[joint])))
	case unassigned != nil:
		return l.fail(meshFile, fmt.Sprintf(`the kind of %s is not obvious; under [boundary], give each as %s, as in %s = "wall"`,
			join(unassigned, quote), either(boundaryKinds), quote(unassigned[0])))
	case !slices.ContainsFunc(m.Boundaries, func(b mesh.Boundary) bool { return b.Kind == mesh.Wall }):
		return l.fail(meshFile, "none of the boundaries "+join(names, quote)+" is a wall; name one under [boundary]")
	}
	return nil
}

// checkMeshFile refuses keys that describe a shape or a far field beside mesh.file. If mesh.file
// comes from the command line, such keys in the case file are dropped instead.
func (l *loader) checkMeshFile() error {
	for _, s := range l.settings {
		displaced := s.table == "geometry" || s.table == sections || s.table == bodies || s.name() == "mesh.farfield" || s.name() == "mesh.generator"
		if displaced && (s.override || !l.isOverridden(meshFile)) {
			return s.fail(fmt.Errorf("the mesh at %s has its own shape and far field", l.Where(meshFile)))
		}
	}
	l.Geometry, l.Sections, l.Mesh.Farfield, l.Mesh.Generator = Geometry{}, nil, 0, ""
	return nil
}
