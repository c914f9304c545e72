package casefile

import (
	"cmp"
	"fmt"
	"slices"

	"camber/internal/model"
)

const savedWing = "geometry.wing"

// check looks at what no single key can show, and fills in the defaults that
// follow from other keys.
func (l *loader) check() error {
	for _, check := range []func() error{l.checkGeometry, l.checkGenerator, l.checkPoints, l.checkShape, l.checkVariables, l.checkObjective} {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

func (l *loader) fail(key, cause string) error {
	return fmt.Errorf("%s: %s: %s", l.Where(key), key, cause)
}

// failInList is fail for a key of one table in a list. If the key is not given, the error points at the start of that table.
func (l *loader) failInList(name string, index int, key, cause string) error {
	key = keyInList(name, index, key)
	return fmt.Errorf("%s: %s: %s", cmp.Or(l.Origins[key], l.opened[name][index]), key, cause)
}

func (l *loader) isGiven(key string) bool { return l.Origins[key] != "" }

func (l *loader) isOverridden(key string) bool {
	return slices.ContainsFunc(l.settings, func(s setting) bool { return s.override && s.name() == key })
}

func (l *loader) checkGeometry() error {
	switch {
	case l.Mesh.Given != nil:
		return l.checkMeshFile()
	case len(l.Bodies) > 0:
		return l.checkBodies()
	case l.Geometry.Wing != "":
		return l.displaceSections()
	case l.IsWing():
		return l.checkSections()
	case l.Geometry.Plate && l.Geometry.Airfoil != "":
		return l.fail("geometry.plate", "give this or geometry.airfoil, not both")
	case l.Geometry.Airfoil == "" && !l.Geometry.Plate:
		return l.fail("geometry.airfoil", `missing; give a name such as "naca0012" or a coordinate file, in the case file or with --airfoil, a wing as [[wing.section]], or mesh.file`)
	}
	return nil
}

// displaceSections drops the sections, airfoil and far field when the case names a saved wing, which has
// its own. The case that made a wing can then also analyse it. Overriding one of those keys is an error.
func (l *loader) displaceSections() error {
	for _, s := range l.settings {
		if s.override && (s.table == sections || s.table == "wing" || s.name() == "geometry.airfoil" || s.name() == "mesh.farfield") {
			return s.fail(fmt.Errorf("the saved wing at %s has its own shape and far field", l.Where(savedWing)))
		}
	}
	l.Sections, l.Tip, l.Geometry.Airfoil, l.Mesh.Farfield = nil, "", "", 0
	return nil
}

func (l *loader) checkSections() error {
	l.Origins[sections] = l.opened[sections][0]
	if len(l.Sections) < 2 {
		return l.fail(sections, "a wing needs at least two sections, its root and its tip")
	}
	airfoil, origin := l.Geometry.Airfoil, l.Origins["geometry.airfoil"]
	left := l.leftHalf()
	for i := range l.Sections {
		s, key := &l.Sections[i], keyInList(sections, i, "airfoil")
		airfoil, origin = cmp.Or(s.Airfoil, airfoil), cmp.Or(l.Origins[key], origin)
		if airfoil == "" {
			return l.failInList(sections, i, "airfoil", `missing; give a name such as "naca0012" or a coordinate file, in this section or with --airfoil`)
		}
		s.Airfoil, l.Origins[key] = airfoil, origin
		if i > 0 && !follows(l.Sections[i-1], *s, 1) && !l.isFullSpan() && left == nil {
			return l.failInList(sections, i, "y", fmt.Sprintf("must increase from the root to the tip, but %s follows %s; on a winglet, z must change",
				formatNumber(s.Y), formatNumber(l.Sections[i-1].Y)))
		}
	}
	l.Geometry.Airfoil = ""
	if l.isFullSpan() {
		return l.halveSpan()
	}
	if left != nil {
		l.keepHalf(left)
	}
	return nil
}

func (l *loader) checkPoints() error {
	weight := 0.0
	for i, p := range l.Points {
		if p.Mach == 0 && l.opened[points] == nil {
			return l.fail("flow.mach", "missing; give the Mach number in the case file or with --mach")
		} else if p.Mach == 0 {
			return l.failInList(points, i, "mach", "missing; give the Mach number in this point or in [flow]")
		}
		if err := l.checkModel(i); err != nil {
			return err
		}
		for _, c := range p.Constraints {
			if c.IsGeometric() {
				return l.failInList(points, i, "constraints", fmt.Sprintf("%q is the same at every point; give it in design.constraints", c.Text))
			} else if c.Quantity == CL && p.Trim {
				return l.failInList(points, i, "constraints", fmt.Sprintf("%q constrains a lift that trimming already fixes; drop it, or %s", c.Text, untrim))
			}
		}
		weight += p.Weight
	}
	if weight == 0 {
		return l.failInList(points, 0, "weight", "at least one point needs a weight above 0")
	}
	return nil
}

// checkModel refuses a Reynolds number that would be ignored, unless the model is inviscid by choice.
func (l *loader) checkModel(index int) error {
	p, key := &l.Points[index], keyInList(points, index, "model")
	viscous := model.Named(p.Model).Viscous
	switch {
	case viscous && p.Reynolds == 0:
		return fmt.Errorf("%s: flow.reynolds: missing; the model %q needs the Reynolds number, in the case file or with --reynolds", l.Where(key), p.Model)
	case !viscous && p.Reynolds != 0 && !l.isGiven(key):
		return fmt.Errorf(`%s: flow.reynolds: the default model is inviscid; give flow.model = "rans" or "laminar" too`, l.Where(keyInList(points, index, "reynolds")))
	case !viscous:
		p.Reynolds = 0
	case !l.isGiven("mesh.deformation"):
		l.Mesh.Deformation = Elasticity
	}
	return nil
}

const untrim = "give alpha in place of cl"

func (l *loader) trimmedPoints() (count int) {
	for _, p := range l.Points {
		if p.Trim {
			count++
		}
	}
	return count
}

func (l *loader) checkVariables() error {
	d := &l.Design
	if (d.Planform != nil || d.Rigging != nil) && !l.isGiven("design.variables") && d.Positions == nil && d.Shape != NACA4 {
		d.Variables = 0
	}
	switch {
	case d.Rigging != nil:
	case d.Variables == 0 && !l.IsWing():
		return l.fail("design.variables", "an airfoil needs at least 1")
	case d.Variables == 0 && d.Planform == nil && !d.Alpha:
		return l.fail("design.variables", "0 leaves nothing to vary; give more, or design.planform or design.alpha")
	case len(l.Bodies) > 0 && !d.Alpha && !slices.ContainsFunc(l.Bodies, func(b Body) bool { return b.Variables != 0 }):
		return l.failInList(bodies, 0, "variables", "0 on every body leaves nothing to vary")
	}
	if d.Alpha && l.trimmedPoints() > 0 {
		return l.fail("design.alpha", "trimming already sets the angle of attack; drop this, or "+untrim)
	}
	return nil
}

func (l *loader) checkObjective() error {
	d, key := &l.Design, "design.minimize"
	if d.Maximize {
		key = "design.maximize"
	}
	if d.Target != "" && !l.isGiven(key) {
		d.Objective = Misfit
	}
	lift := slices.IndexFunc(d.Constraints, func(c Constraint) bool { return c.Quantity == CL })
	switch {
	case lift >= 0 && l.trimmedPoints() > 0:
		return l.fail("design.constraints", fmt.Sprintf("%q constrains a lift that trimming already fixes; drop it, or %s", d.Constraints[lift].Text, untrim))
	case d.Objective == CL && l.trimmedPoints() == len(l.Points):
		return l.fail(key, "trimming fixes the lift; choose another objective, or "+untrim)
	case d.Objective == Misfit && d.Target == "":
		return l.fail(key, `"misfit" needs design.target, a table of the pressure to match`)
	case d.Objective == Misfit || d.Target == "":
	case l.isOverridden(key) && !l.isOverridden("design.target"):
		d.Target = ""
	default:
		return l.fail("design.target", fmt.Sprintf(`is for the objective "misfit", but %s at %s is %q`, key, l.Where(key), d.Objective))
	}
	return nil
}
