package setup

import (
	"fmt"
	"maps"
	"slices"

	"camber/internal/casefile"
	"camber/internal/expression"
	"camber/internal/flow"
)

var forceEntries = map[string]int{casefile.CD: flow.Drag, casefile.CL: flow.Lift, casefile.CM: flow.Moment, casefile.Misfit: flow.Misfit, casefile.RootBending: flow.Bending, casefile.CpMin: flow.LeastCp}

// findBody returns -1 for no name, which stands for all bodies.
func findBody(names []string, written string) (int, error) {
	index := findWall(names, written)
	if index < 0 && written != "" {
		return 0, fmt.Errorf("there is no body %q; the case has %q", written, names)
	}
	return index, nil
}

// bindOutputs binds every formula of the case to the forces.
func (b *builder) bindOutputs() error {
	c := b.Case
	b.Estimated = c.Adapt.Outputs
	for _, output := range []string{casefile.CD, casefile.CL} {
		if b.Command == Polar && !slices.Contains(b.Estimated, output) {
			b.Estimated = append(slices.Clip(b.Estimated), output)
		}
	}
	var constrained []string
	for _, constraint := range c.Design.Constraints {
		if _, err := findBody(b.bodies, constraint.Body); err != nil {
			return b.refuse("design.constraints", "design.constraints: %w", err)
		} else if constraint.Quantity == casefile.Gap && len(b.bodies) < 2 {
			return b.refuse("design.constraints", "design.constraints: a gap is between two bodies, and the case has only one")
		} else if !constraint.IsGeometric() {
			constrained = append(constrained, constraint.Quantity)
		}
	}
	formulas := map[string][]string{
		"": {casefile.CD, casefile.CL, casefile.CM, casefile.Misfit}, "adapt.outputs": c.Adapt.Outputs, "design.gradients": c.Design.Gradients,
		"design.constraints": constrained, map[bool]string{false: "design.minimize", true: "design.maximize"}[c.Design.Maximize]: {c.Design.Objective},
	}
	for i, p := range c.Points {
		for _, constraint := range p.Constraints {
			key := fmt.Sprintf("point.%d.constraints", i+1)
			formulas[key] = append(formulas[key], constraint.Quantity)
		}
	}
	if err := b.chooseWalls(slices.Concat(slices.Collect(maps.Values(formulas))...)); err != nil {
		return err
	}
	b.Outputs = map[string]flow.Output{}
	for key, texts := range formulas {
		for _, text := range texts {
			var err error
			b.Outputs[text], err = b.bind(text)
			if err != nil {
				return b.refuse(key, "%s: %w", key, err)
			}
		}
	}
	return nil
}

// chooseWalls tells the flows which walls make the totals, and which the formulas need on their own.
func (b *builder) chooseWalls(formulas []string) (err error) {
	settings, walls := &b.Settings, b.walls
	b.Reference.Walls, err = b.countedWalls()
	if err != nil {
		return err
	}
	if len(b.Case.Reference.Walls) > 0 {
		settings.Reference.Walls = b.Reference.Walls
	}
	var named []string
	for _, text := range formulas {
		formula, _ := expression.Parse(text) // bind reports the faults
		for _, name := range formula.Names {
			settings.LeastCp = settings.LeastCp || name.Quantity == casefile.CpMin
			if wall := findWall(walls, name.Body); wall >= 0 {
				named = append(named, walls[wall])
			}
		}
	}
	settings.Tracked, err = trackedWalls(walls, named)
	if err != nil {
		return b.refuse("mesh.file", "%w", err)
	}
	return nil
}

// Bind returns the output of a formula in the totals of the forces, which the case need not have named.
func (p *Plan) Bind(text string) (flow.Output, error) {
	if known, ok := p.Outputs[text]; ok {
		return known, nil
	}
	formula, err := expression.Parse(text)
	if err != nil {
		return nil, err
	}
	for _, name := range formula.Names {
		if _, known := forceEntries[name.Quantity]; !known || name.Body != "" || name.Quantity == casefile.CpMin {
			return nil, fmt.Errorf("%q is no formula in cl, cd, cm and root_bending; name any other in the case's design.gradients", text)
		}
	}
	return (&builder{Plan: p}).bind(text)
}

func (b *builder) bind(text string) (flow.Output, error) {
	formula, err := expression.Parse(text)
	term, reference := flow.Term{Weight: 1, Formula: formula}, b.Settings.Reference
	for _, name := range formula.Names {
		wall, err := findBody(b.walls, name.Body)
		if err != nil {
			return nil, err
		}
		if name.Quantity == casefile.RootBending && (wall >= 0 || reference.Outboard == 0) {
			return nil, fmt.Errorf("%s is of a whole half wing, with a plane of symmetry at its root", name.Quantity)
		}
		if wall >= 0 {
			wall = slices.Index(b.Settings.Tracked, b.walls[wall])
		}
		var weights flow.Forces
		weights[flow.OfWall(wall, forceEntries[name.Quantity])] = 1
		if up := upOf(b.Case); name.About != nil {
			weights[flow.OfWall(wall, flow.Normal)] = (name.About[0] - reference.Point[0]) / reference.Chord
			weights[flow.OfWall(wall, flow.Axial)] = (reference.Point[up] - name.About[up]) / reference.Chord
		}
		term.Inputs = append(term.Inputs, weights)
	}
	return flow.Output{term}, err
}
