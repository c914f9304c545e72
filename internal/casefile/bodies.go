package casefile

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
)

var bodyName = regexp.MustCompile(`^[A-Za-z][\w -]{0,39}$`)

func readBodyName(v value) (string, error) {
	name, err := v.string()
	if err == nil && (!bodyName.MatchString(name) || fold(name) == "farfield") {
		err = fmt.Errorf(`must start with a letter, have at most 40 letters, digits, spaces, hyphens and underscores, and not be "farfield"; %v will not do`, v)
	}
	return name, err
}

func (l *loader) checkBodies() error {
	l.Origins[bodies] = l.opened[bodies][0]
	if l.IsWing() || l.Geometry.Plate {
		return l.fail(bodies, "airfoils as bodies cannot go with a wing or the plate")
	}
	for i := range l.Bodies {
		b, key := &l.Bodies[i], keyInList(bodies, i, "airfoil")
		b.Airfoil, l.Origins[key] = cmp.Or(b.Airfoil, l.Geometry.Airfoil), cmp.Or(l.Origins[key], l.Origins["geometry.airfoil"])
		if err := l.checkInPlace(i); err != nil {
			return err
		}
		switch reach := math.Hypot(b.X-0.5, b.Y) + b.Chord; {
		case b.Airfoil == "":
			return l.failInList(bodies, i, "airfoil", `missing; give a name such as "naca0012" or a coordinate file`)
		case slices.ContainsFunc(l.Bodies[:i], func(other Body) bool { return SameName(other.Name, b.Name) }):
			return l.failInList(bodies, i, "name", fmt.Sprintf("there is already a body %q", b.Name))
		case reach > 0.9*l.Mesh.Farfield:
			return l.fail("mesh.farfield", fmt.Sprintf("is too near for the body %q; give more than %.0f", b.Name, math.Ceil(reach/0.9)))
		}
	}
	l.Geometry.Airfoil, l.Geometry.InPlace = "", false
	return nil
}

// checkInPlace gives a body the in_place of [geometry] by default. A body that keeps its file's coordinates may not also be placed by keys.
func (l *loader) checkInPlace(index int) error {
	b := &l.Bodies[index]
	if !l.isGiven(keyInList(bodies, index, "in_place")) {
		b.InPlace = l.Geometry.InPlace
	}
	moved := slices.Index([]bool{b.X != 0, b.Y != 0, b.Chord != 1, b.Angle != 0}, true)
	if b.InPlace && moved >= 0 {
		return l.failInList(bodies, index, []string{"x", "y", "chord", "angle"}[moved], "the body stands in place, so it is not moved, turned or scaled; drop this, or give it in_place = false")
	}
	return nil
}

func (l *loader) checkGenerator() error {
	if l.Mesh.Generator == Hyperbolic && (len(l.Bodies) > 1 || l.Geometry.Blunt || l.Geometry.Plate) {
		return l.fail("mesh.generator", `"hyperbolic" is for one airfoil with a sharp trailing edge`)
	}
	return nil
}

// checkShape makes the count of an airfoil's variables agree with its shape and positions.
func (l *loader) checkShape() error {
	d, count, cause := &l.Design, 0, "design.positions"
	switch {
	case d.Symmetric && (d.Shape == NACA4 || d.Surface == Upper || d.Surface == Lower):
		return l.fail("design.symmetric", `moves both surfaces alike, which neither the camber of "naca4" nor one design.surface does`)
	case d.Shape != HicksHenne && d.Surface != Both && d.Surface != "":
		return l.fail("design.surface", `is for the shape "hicks-henne"`)
	case d.Shape != HicksHenne && d.Shape != NACA4 && d.Positions != nil, d.Shape == NACA4 && len(d.Positions) > 1:
		return l.fail(cause, `takes those of the bumps of "hicks-henne", or the one of the camber of "naca4"`)
	case d.Shape == NACA4:
		count, cause = 2, "design.shape"
	case d.Positions == nil:
		return nil
	case d.Surface == Both && !d.Symmetric:
		count = 2 * len(d.Positions)
	default:
		count = len(d.Positions)
	}
	const key = "design.variables"
	if l.isGiven(key) && d.Variables != count && (l.isOverridden(key) || !l.isOverridden(cause)) {
		return l.fail(key, fmt.Sprintf("%s makes %d, not %d", cause, count, d.Variables))
	}
	for i, b := range l.Bodies {
		if b.Variables > 0 && b.Variables != count {
			return l.failInList(bodies, i, "variables", fmt.Sprintf("%s makes %d; give that, or 0 to keep the body as it is", cause, count))
		}
	}
	d.Variables = count
	return nil
}

// Motions lists the ways in which design.rigging can move a body.
var Motions = []string{"x", "y", "angle"}

func readRigging(v value) (string, error) {
	text, err := v.string()
	if name, motion, isOne := strings.Cut(text, "."); err == nil && (!bodyName.MatchString(name) || isOne && !slices.Contains(Motions, motion)) {
		err = fmt.Errorf(`must name a body, or one of its motions as in "flap.x", "flap.y" or "flap.angle", not %v`, v)
	}
	return text, err
}
