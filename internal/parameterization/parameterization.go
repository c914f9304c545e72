// Package parameterization lists the ways in which design variables can shape an airfoil.
package parameterization

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"camber/shape"
)

// Options are the keys of [design] that a parameterization may read.
type Options struct {
	Variables int
	// Positions are chord fractions. Upper and Lower say on which surfaces the variables act.
	Positions    []float64
	Upper, Lower bool
	// Symmetric makes each variable move both surfaces, as mirror images.
	Symmetric bool
}

// Family is one value of design.shape.
type Family struct {
	Name string
	New  func(base shape.Airfoil, o Options) (shape.Design, error)
}

// Families lists them all, the default first.
var Families = []Family{
	{"hicks-henne", hicksHenne},
	{"cst", func(base shape.Airfoil, o Options) (shape.Design, error) { return shape.CST(base, o.Variables) }},
	{"naca4", func(base shape.Airfoil, o Options) (shape.Design, error) {
		return shape.NACA4(base, cmp.Or(o.Positions...))
	}},
}

// Names returns the name of each family.
func Names() (names []string) {
	for _, family := range Families {
		names = append(names, family.Name)
	}
	return names
}

// New returns a design of the family with a name. With no variables, it is the base alone.
func New(name string, base shape.Airfoil, o Options) (shape.Design, error) {
	if o.Variables == 0 {
		return shape.Bumps(base, nil, nil)
	}
	family := Families[slices.Index(Names(), name)]
	if o.Symmetric {
		return newSymmetric(family, base, o)
	}
	return family.New(base, o)
}

func hicksHenne(base shape.Airfoil, o Options) (shape.Design, error) {
	peaks := o.Positions
	if peaks == nil && o.Upper && o.Lower {
		return shape.HicksHenne(base, o.Variables)
	} else if peaks == nil {
		peaks = floats.Span(make([]float64, o.Variables+2), 0, 1)[1 : o.Variables+1]
	}
	on := map[bool][]float64{true: peaks}
	return shape.Bumps(base, on[o.Upper], on[o.Lower])
}
