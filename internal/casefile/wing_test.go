package casefile

import (
	"reflect"
	"strings"
	"testing"
)

const (
	minimalWing = "[[wing.section]]\nairfoil = 'naca0012'\n[[wing.section]]\ny = 2\n[flow]\nmach = 0.5\n" // six lines
	fullWing    = `[geometry]
airfoil = "RAE 2822"
[[wing.section]]
y = -1
chord = 4000
[[wing.section]]
airfoil = "/data/tip.dat"
x = 100
y = 2e3
z = -5
twist = -2.5
[[wing.section]]
y = 3000
[mesh]
farfield = 40
[reference]
area = 2e10
point = [1, 2, 3]
[flow]
mach = 0.8
[solver]
basis = "tensor"
[design]
variables = 30
directions = ["Z", "x"]
planform = ["twist", "span"]
stations = 4
alpha = true
start = [0.5, -1e-7]
target = "/data/cp.csv"
constraints = ["volume >= 3e9", "area = 100%", "span <= 8000", "height <= 2"]
`
)

func TestEveryWingKeyReachesItsField(t *testing.T) {
	want := &Case{
		Sections: []Section{
			{Airfoil: "rae2822", Y: -1, Chord: 4000}, {"/data/tip.dat", 100, 2000, -5, 1, -2.5}, {Airfoil: "/data/tip.dat", Y: 3000, Chord: 1},
		},
		Mesh:      Mesh{Farfield: 40, Deformation: Elasticity},
		Reference: Reference{Area: 2e10, Point: [3]float64{1, 2, 3}, HasPoint: true},
		Points:    []Point{{Model: Euler, Mach: 0.8, Weight: 1}},
		Solver:    Solver{Order: 2, Basis: Tensor, Flux: Roe, Fill: AutomaticFill, Overlap: 1},
		Adapt:     Adapt{Method: HP, Outputs: []string{CD}, Tolerances: []float64{1e-4}, Automatic: true},
		Design: Design{
			OffDesign: true,
			Present:   true, Shape: BSpline, Variables: 30, Directions: []string{"z", "x"}, Planform: []string{Twist, Span}, Stations: 4,
			Alpha: true, Start: []float64{0.5, -1e-7}, Target: "/data/cp.csv", Objective: Misfit,
			Constraints: []Constraint{
				{"volume >= 3e9", Volume, "", AtLeast, 3e9, false, ChordRange{}}, {"area = 100%", Area, "", Equal, 100, true, ChordRange{}},
				{"span <= 8000", Span, "", AtMost, 8000, false, ChordRange{}}, {"height <= 2", Height, "", AtMost, 2, false, ChordRange{}},
			},
		},
	}
	c := mustParse(t, fullWing)
	wantSame(t, "full", c, want)
	for key, want := range map[string]string{sections: "3", "wing.section.1.airfoil": "2", "wing.section.3.airfoil": "7", "wing.section.3.y": "13"} {
		if got := c.Where(key); got != "case.toml:"+want {
			t.Errorf("%s: got %s, want line %s", key, got, want)
		}
	}
}

func TestWingsPrintAsTheyRead(t *testing.T) {
	for _, c := range []*Case{
		mustParse(t, fullWing), mustParse(t, minimalWing), mustParse(t, fullWing, "geometry.wing=/a.wing", "design.maximize=cl"),
		mustParse(t, minimalWing, "design.planform=scale", "adapt={}"), mustParse(t, minimalWing, "design.planform=[]", "point=[{cl = 1}, {}]"),
		mustParse(t, minimal, "design.target=/a.csv", "design.alpha=true", "adapt.method=order", "solver.basis=total-degree"),
	} {
		wantSame(t, c.TOML(), mustParse(t, c.TOML()), c)
	}
}

func TestWingDefaults(t *testing.T) {
	c := mustParse(t, minimalWing)
	if !c.IsWing() || !reflect.DeepEqual(c.Reference, Reference{}) || c.Mesh.Farfield != 0 || c.Design.Variables != 100 || c.Design.Objective != CD {
		t.Errorf("got %+v", c)
	}
	if d := mustParse(t, minimalWing, "design.planform=twist").Design; d.Variables != 0 {
		t.Errorf("a planform leaves %d surface variables", d.Variables)
	}
}

func TestWingOverridesEqualAnEditedFile(t *testing.T) {
	for overrides, edit := range map[string][]string{
		"wing.section.2.chord=0.5":                            {"y = 2", "y = 2\nchord = 0.5"},
		"wing.section[3].y=4":                                 {"y = 2", "y = 2\n[[wing.section]]\ny = 4"},
		"geometry.airfoil=rae2822":                            {"naca0012", "rae2822"},
		"wing.section.1.airfoil=a.dat|geometry.airfoil=b.dat": {"naca0012", "a.dat", "y = 2", "y = 2\nairfoil = 'b.dat'"},
		"wing.section=[{airfoil = 'naca0012'}, {y = 3}]":      {"y = 2", "y = 3"},
		"geometry.wing=a.wing":                                {minimalWing, "geometry.wing = 'a.wing'\nflow.mach = 0.5"},
		"wing.section=[]|geometry.airfoil=naca0012":           {minimalWing, strings.Replace(minimal, "0.8", "0.5", 1)},
		"design.alpha=true|design.variables=0":                {"0.5", "0.5\n[design]\nalpha = true\nvariables = 0"},
	} {
		wantSame(t, overrides, mustParse(t, minimalWing, strings.Split(overrides, "|")...), mustParse(t, strings.NewReplacer(edit...).Replace(minimalWing)))
	}
}

func TestWingPathsAreBesideTheCase(t *testing.T) {
	text := strings.ReplaceAll(fullWing, "/data/", "")
	c, err := parse("runs/case.toml", []byte(text), nil)
	if err != nil || c.Sections[2].Airfoil != "runs/tip.dat" || c.Design.Target != "runs/cp.csv" {
		t.Errorf("got %+v and %v", c, err)
	}
	c, err = parse("runs/case.toml", []byte(strings.Replace(text, "[geometry]", "[geometry]\nwing = 'naca0012'", 1)), []string{"design.target=cp.csv"})
	if err != nil || c.Geometry != (Geometry{Wing: "runs/naca0012"}) || c.Sections != nil || c.Design.Target != "cp.csv" {
		t.Errorf("got %+v and %v", c, err)
	}
}

func TestWingErrorsNamePlaceKeyAndCause(t *testing.T) {
	for _, test := range []struct{ text, override, want string }{
		{minimal + "[[wing.section]]", "", "case.toml:5: wing.section: a wing needs at least two sections"},
		{minimal + "[wing.section]", "", "case.toml:5: wing.section: start each section with [[wing.section]]"},
		{minimal + "[[wing]]", "", "case.toml:5: wing: start each section with [[wing.section]]"},
		{minimal + "[[wing.sections]]", "", "case.toml:5: wing.sections: unknown key; did you mean section?"},
		{minimal + "[[section]]", "", "case.toml:5: section: unknown key; did you mean wing.section?"},
		{minimal + "[wing]\nsweep = 30", "", "case.toml:6: wing.sweep: unknown key; each section's x sets the sweep"},
		{"'wing.section' = 1", "", "case.toml:1: wing.section: unknown key"},
		{"[[wing.section]]\n[[wing.section]]\nairfoil = 'a'", "", "case.toml:1: wing.section.1.airfoil: missing"},
		{minimalWing + "[[wing.section]]", "", "case.toml:7: wing.section.3.y: must increase from the root to the tip, but 0 follows 2"},
		{minimalWing + "[[wing.section]]\ny = 2", "", "case.toml:8: wing.section.3.y: must increase"},
		{minimalWing + "[[wing.section]]\ncord = 2", "", "case.toml:8: wing.section.3.cord: unknown key; did you mean chord?"},
		{minimalWing + "[[wing.section]]\nchord = 0", "", "case.toml:8: wing.section.3.chord: must be a number from 1e-6 to 1e6, not 0"},
		{minimalWing + "[design]\nconstraints = [\n'thickness >= 12']", "", "case.toml:9: design.constraints: \"thickness >= 12\": the thickness is for a unit chord"},
		{minimalWing + "[design]\ntarget = 'a'\nminimize = 'cd'", "", `case.toml:8: design.target: is for the objective "misfit", but design.minimize at case.toml:9`},
		{minimalWing + "cl = 1", "design.alpha=true", "trimming already sets the angle"},
		{"geometry.wing = 'a'", "geometry.airfoil=b", "the saved wing at case.toml:1 has its own shape"},
		{minimalWing, "wing.section.chord=1", "name a section by its number, from 1, as in wing.section.1.chord"},
		{minimalWing, "wing.section.4.y=9", "the next new one is wing.section.3"},
		{minimalWing, "mesh.generator=unstructured", "is for airfoils"},
		{minimalWing, "mesh.deformation=inverse-distance", "is for airfoils"},
		{minimalWing, "adapt.method=MOESS", "is for airfoils"},
		{minimalWing, "design.shape=cst", "is for airfoils"},
		{minimalWing, "reference.point=0.25,0", "must be [x, y, z]"},
		{minimalWing, "design.variables=0", "leaves nothing to vary"},
		{minimalWing, "design.directions=[]", "must not be empty"},
		{minimalWing, "design.planform=span,span", "twice"},
		{minimalWing, "design.alpha=2", "must be true or false"},
		{minimalWing, "design.start=1,nan", "must be a number"},
		{minimalWing, "design.minimize=misfit", "needs design.target"},
		{minimal, "design.variables=0", "at least 1"},
		{minimal, "design.shape=bspline", "is for wings"},
		{minimal, "design.planform=twist", "is for wings"},
		{minimal, "design.constraints=volume >= 100%", "volume is for wings"},
		{minimal, "solver.basis=tensor", "an airfoil has triangles"},
	} {
		overrides, start := []string(nil), test.want
		if test.override != "" {
			overrides, start = []string{test.override}, "--set "+test.override
		}
		if _, err := parse("case.toml", []byte(test.text), overrides); err == nil || !strings.HasPrefix(err.Error(), start) || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%+v:\n got %v", test, err)
		}
	}
}
