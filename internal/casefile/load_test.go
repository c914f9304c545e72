package casefile

import (
	"bytes"
	"encoding/gob"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

const (
	minimal = "[geometry]\nairfoil = \"naca0012\"\n[flow]\nmach = 0.8\n" // four lines
	full    = `format = 1
# 2° nose up
[geometry]
airfoil = "onera-m6"
[mesh]
elements = 1_500
farfield = 100
generator = "unstructured"
deformation = "elasticity"
[reference]
area = 2
chord = 0.5
point = [0, 0.1]
[flow]
model = "euler"
mach = 0.7
cl = 0.5
[[point]]
weight = 0
[[point]]
mach = 0.75
alpha = 0
[solver]
order = 0
flux = "lax-friedrichs"
fill = 0
overlap = 0
iterations = 50
[adapt]
method = "hessian"
outputs = ["cl", "cm"]
dof = [1e3, 2000]
[design]
shape = "cst"
variables = 8
maximize = "cm"
constraints = ["area>=95%", "cd == 1e-2"]
iterations = 7
`
)

func mustParse(t *testing.T, text string, overrides ...string) *Case {
	t.Helper()
	c, err := parse("case.toml", []byte(text), overrides)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// meaning drops how a case was written.
func meaning(c *Case) Case {
	m := *c
	m.Path, m.Source, m.Overrides, m.Origins = "", "", nil, nil
	m.Design.Constraints = nil
	for _, constraint := range c.Design.Constraints {
		constraint.Text = strings.ToLower(constraint.Text)
		m.Design.Constraints = append(m.Design.Constraints, constraint)
	}
	return m
}

func wantSame(t *testing.T, name string, got, want *Case) {
	t.Helper()
	if !reflect.DeepEqual(meaning(got), meaning(want)) {
		t.Errorf("%s:\n got %+v\nwant %+v", name, meaning(got), meaning(want))
	}
}

func TestEveryKeyReachesItsField(t *testing.T) {
	wantSame(t, "full", mustParse(t, full), &Case{
		Geometry:  Geometry{Airfoil: "onera-m6"},
		Mesh:      Mesh{Elements: 1500, Farfield: 100, Generator: Unstructured, Deformation: Elasticity},
		Reference: Reference{Area: 2, Chord: 0.5, Point: [3]float64{0, 0.1}, HasPoint: true},
		Points:    []Point{{Model: Euler, Mach: 0.7, Trim: true, CL: 0.5}, {Model: Euler, Mach: 0.75, Weight: 0.5}},
		Solver:    Solver{Flux: LaxFriedrichs, Iterations: 50},
		Adapt:     Adapt{Present: true, Method: Hessian, Outputs: []string{CL, CM}, DOF: []int{1000, 2000}},
		Design: Design{Present: true, Shape: CST, Surface: Both, Variables: 8, Objective: CM, Maximize: true, Constraints: []Constraint{
			{"area>=95%", Area, "", AtLeast, 95, true, ChordRange{}}, {"cd == 1e-2", CD, "", Equal, 0.01, false, ChordRange{}},
		}, Iterations: 7, OffDesign: true},
	})
}

func TestAnEmptyTableIsPresentWithItsDefaults(t *testing.T) {
	without, with := mustParse(t, minimal), mustParse(t, minimal+"[adapt]\n[design]\n")
	if without.Adapt.Present || without.Design.Present {
		t.Error("absent tables are marked as present")
	}
	without.Adapt.Present, without.Design.Present = true, true
	wantSame(t, "empty tables", with, without)
	if !reflect.DeepEqual(with.Adapt.Tolerances, []float64{1e-4}) || with.Adapt.Listed {
		t.Errorf("got %+v", with.Adapt)
	}
}

func TestSpellingsOfOneCase(t *testing.T) {
	variants := map[string]string{
		"capitals": strings.ToUpper(full),
		"mark":     "\ufeff" + full,
		"CRLF":     strings.ReplaceAll(full, "\n", "\r\n"),
		"CR":       strings.ReplaceAll(full, "\n", "\r"),
		"Latin-1":  strings.ReplaceAll(full, "°", "\xb0"),
		"keywords": strings.NewReplacer("lax-f", "Lax_F", "onera-m6", "ONERA M6").Replace(full),
		"typeset":  strings.NewReplacer(" = ", "\u00a0=\u202f", "\n[", "\n\u200b[").Replace(full),
		"mixed":    strings.Replace(full, "[[point]]", "[[Point]]", 1),
		"printed":  mustParse(t, full).TOML(),
	}
	for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
		for _, mark := range []unicode.BOMPolicy{unicode.UseBOM, unicode.IgnoreBOM} {
			variants[fmt.Sprint("UTF-16 ", order, mark)], _ = unicode.UTF16(order, mark).NewEncoder().String(variants["CRLF"])
		}
	}
	for name, text := range variants {
		wantSame(t, name, mustParse(t, text), mustParse(t, full))
	}
	wantSame(t, "inline", mustParse(t, "geometry.airfoil = 'naca0012'\nflow = {mach = 0.8}\npoint = [{cl = 1}, {}]"),
		mustParse(t, minimal+"[[point]]\ncl = 1\n[[point]]"))
	wantSame(t, "minus", mustParse(t, minimal+"alpha = \u22122"), mustParse(t, minimal+"alpha = -2"))
	if quoted := "a = ['\u00a0', \"\\\"\u2212\"] # it's\u00a0"; untypeset(quoted) != quoted {
		t.Errorf("strings and comments became %q", untypeset(quoted))
	}
}

func TestOverridesEqualAnEditedFile(t *testing.T) {
	const two = "[[point]]\ncl = 1\n[[point]]\nmach = 0.6\n"
	for _, test := range []struct{ file, overrides, edited string }{
		{"", "solver.order=3|Solver.Order = 1|solver.flux=Lax-Friedrichs", "[solver]\norder = 1\nflux = 'lax-friedrichs'"},
		{"cl = 0.4", "flow.alpha=-.5", "alpha = -0.5"},
		{"alpha = 2", "flow.cl=0", "cl = 0"},
		{"", "flow.alpha=010", "alpha = 10"},
		{"[adapt]\ntolerance = [1e-3]", "adapt.dof=5000", "[adapt]\ndof = [5000]"},
		{"[adapt]\ndof = 5000", "adapt.tolerance=1e-3,1e-4", "[adapt]\ntolerance = [1e-3, 1e-4]"},
		{"", "adapt.outputs=[cd, cl]", "[adapt]\noutputs = ['cd', 'cl']"},
		{"", "adapt={}", "[adapt]"},
		{"[design]\nminimize = 'cd'", `design.maximize="cl"`, "[design]\nmaximize = 'cl'"},
		{"", "design.constraints=area >= 95%", "[design]\nconstraints = ['area >= 95%']"},
		{"[design]\nconstraints = 'cm=0'", "design.constraints=[]", "[design]"},
		{two, "flow.alpha=2", "[[point]]\nalpha = 2\n[[point]]\nmach = 0.6\nalpha = 2"},
		{two, "point[1].mach=0.5|flow.mach=0.7", "[[point]]\ncl = 1\nmach = 0.5\n[[point]]\nmach = 0.7"},
		{two, "point.3.alpha=1", two + "[[point]]\nalpha = 1"},
		{two, "point=[{alpha = 1}]", "alpha = 1"},
		{two, "point=[]", ""},
	} {
		wantSame(t, test.overrides, mustParse(t, minimal+test.file, strings.Split(test.overrides, "|")...), mustParse(t, minimal+test.edited))
	}
}

func TestErrorsNamePlaceKeyAndCause(t *testing.T) {
	for text, want := range map[string]string{
		"alhpa = 1":                 "5: flow.alhpa: unknown key; did you mean alpha?",
		"AoA = 1":                   "5: flow.aoa: unknown key; did you mean alpha?",
		"order = 1":                 "5: flow.order: unknown key; did you mean solver.order?",
		"weight = 1":                "5: flow.weight: unknown key; did you mean point.weight?",
		"xyzzy = 1":                 "5: flow.xyzzy: unknown key; the keys here are model, reynolds, temperature, mach, alpha, cl",
		"\n[slover]":                "6: slover: unknown key; did you mean solver?",
		"[[points]]":                "5: points: unknown key; did you mean point?",
		"[point]":                   "5: point: start each point with [[point]]",
		"[[solver]]":                "5: solver: must be one table",
		"alpha.x = 1":               "5: flow.alpha.x: alpha takes a value",
		"Mach = 0.7":                "5: flow.mach: is already given at case.toml:4",
		"mach = 0.7":                "5: mach = 0.7: ",
		"alpha = 1\ncl = 1":         "6: flow.cl: give alpha or cl, not both; alpha is at case.toml:5",
		"alpha = nan":               "5: flow.alpha: must be a number from -90 to 90, not nan",
		"alpha = -inf":              "5: flow.alpha: must be a number from -90 to 90, not -inf",
		"alpha = true":              "5: flow.alpha: must be a number from -90 to 90, not true",
		"alpha = '2'":               "leave out the quotes",
		"alpha = 1,5":               "use a decimal point",
		"alpha = .5":                "needs a digit on each side",
		"model = euler":             "text needs quotes",
		"model = 'RANS'":            `5: flow.reynolds: missing`,
		"[[point]]\nreynolds = 1e6": "6: flow.reynolds: the default model is inviscid",
		"[[body]]\nname = 'a'\n[[body]]\nname = 'A'": `8: body.2.name: there is already a body "A"`,
		"[[body]]\nx = 50\n[mesh]\nfarfield = 35":    `8: mesh.farfield: is too near for the body "body1"`,
		"[design]\nshape = 'naca4'\nvariables = 3":   "7: design.variables: design.shape makes 2, not 3",
		"[[point]]\n[[point]]\nmach = 0":             "7: point.2.mach: must be a number from 0.001 to 10, not 0",
		"[[point]]\nweight = 0":                      "6: point.1.weight: at least one point needs a weight",
		"[solver]\norder = 2.5":                      "6: solver.order: must be a whole number from 0 to 4, not 2.5",
		"[solver]\nflux = 'reo'":                     `6: solver.flux: must be "roe", "roe-turkel" or "lax-friedrichs", not "reo"; did you mean "roe"?`,
		"[mesh]\nelements = 199":                     "6: mesh.elements: must be a whole number from 200 to 1000000, not 199",
		"[reference]\npoint = [1, 2, 3]":             "6: reference.point: must be [x, y]",
		"[adapt]\ntolerance = [\n0.1,\n0.2]":         "8: adapt.tolerance: must decrease, but 0.2 follows 0.1",
		"[adapt]\ndof = [900, 900]":                  "6: adapt.dof: must increase",
		"[adapt]\ndof = []":                          "6: adapt.dof: the list must not be empty",
		"[adapt]\ndof = 900\ntolerance = 1":          "7: adapt.tolerance: give dof or tolerance, not both",
		"[adapt]\noutputs = ['cd', 'CD']":            `6: adapt.outputs: lists "cd" twice`,
		"[adapt]\noutputs = ['cl/cdd']":              `6: adapt.outputs: in "cl/cdd": a name must be "cd", "cl", "cm" or "cp_min", not "cdd"`,
		"[design]\nminimize = 'cm(1)'":               "is written cm(x, y)",
		"cl = 1\n[design]\nmaximize = 'cl'":          "7: design.maximize: trimming fixes the lift",
	} {
		_, err := parse("case.toml", []byte(minimal+text), nil)
		if err == nil || !strings.HasPrefix(err.Error(), "case.toml:") || !strings.Contains(err.Error(), want) {
			t.Errorf("%q:\n got %v\nwant %s", text, err, want)
		}
	}
}

func TestBadOverridesAndMissingKeys(t *testing.T) {
	for overrides, want := range map[string]string{
		"solver.order":                   "--set solver.order: write KEY=VALUE",
		"solver.order=5":                 "--set solver.order=5: solver.order: must be a whole number from 0 to 4, not 5",
		"mach=0.5":                       "--set mach=0.5: mach: unknown key; did you mean flow.mach?",
		"flow=0.5":                       "--set flow=0.5: flow: must be one table",
		"flow.mach=0,8":                  "--set flow.mach=0,8: flow.mach: must be a number",
		"flow.mach=0.5, alpha = 2":       "--set flow.mach=0.5, alpha = 2: flow.mach: must be a number",
		"flow.cl=1|flow.alpha=1":         "--set flow.alpha=1: flow.alpha: give cl or alpha, not both",
		"point.mach=1":                   "--set point.mach=1: point.mach: name a point by its number",
		"point.2.mach=1":                 "--set point.2.mach=1: point.2.mach: there is no such point",
		"format=2":                       "--set format=2: format: this version of camber reads format 1, not 2",
		"flow.mach=1":                    "command line: geometry.airfoil: missing",
		"geometry.airfoil=a":             "command line: flow.mach: missing",
		"geometry.airfoil=a|point.1.cl=": "--set point.1.cl=: write KEY=VALUE",
		"geometry.airfoil=a|point.1={}":  "--set point.1={}: point.1.mach: missing",
	} {
		if _, err := Load("", strings.Split(overrides, "|")); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q:\n got %v\nwant %s", overrides, err, want)
		}
	}
}

func TestConstraints(t *testing.T) {
	for text, bound := range map[string]float64{"Area ≥ 50 %": 0.25, "cm>=-0.092": -0.092, " thickness <= .1": 0.1} {
		if c, err := parseConstraint(text, false); err != nil || c.Bound(0.5) != bound {
			t.Errorf("%q: got %+v and %v, want a bound of %g", text, c, err, bound)
		}
	}
	for text, want := range map[string]string{
		"area":                     "write a quantity",
		"0.1 <= area <= 0.2":       "write a quantity",
		"aera >= 1%":               `did you mean "area"?`,
		"area > 1%":                "the relation must be",
		"cm >= nan":                "the right side",
		"area >= -1":               "must be positive",
		"area >= 95":               "for a percentage, add %",
		"cl >= 0.5":                "trimming already fixes",
		"area <= 90%, area >= 95%": "cannot both hold",
		"cm = 1, cm = 0":           "cannot both hold",
	} {
		_, err := parse("", []byte(minimal+"cl = 1"), []string{"design.constraints=" + text})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q:\n got %v\nwant %s", text, err, want)
		}
	}
}

func TestAirfoilPaths(t *testing.T) {
	for _, test := range []struct{ casePath, inFile, override, want string }{
		{"runs/case.toml", "foil.dat", "", "runs/foil.dat"},
		{"runs/case.toml", "/data/Foil.dat", "", "/data/Foil.dat"},
		{"runs/case.toml", "NACA 23012", "", "naca23012"},
		{"case.toml", "./naca0012", "", "./naca0012"},
		{"runs/case.toml", "foil.dat", "Other.dat", "Other.dat"},
		{"runs/case.toml", "foil.dat", "2412", "2412"},
		{"runs/case.toml", "foil.dat", "12#3.dat", "12#3.dat"},
	} {
		var overrides []string
		if test.override != "" {
			overrides = []string{"geometry.airfoil=" + test.override}
		}
		c, err := parse(test.casePath, []byte(strings.Replace(minimal, "naca0012", test.inFile, 1)), overrides)
		if err != nil || c.Geometry.Airfoil != test.want {
			t.Errorf("%+v: got %+v and %v", test, c, err)
		}
	}
}

func TestWhere(t *testing.T) {
	c := mustParse(t, full, "solver.order=1")
	for key, want := range map[string]string{
		"geometry.airfoil": "case.toml:4", "point.1.mach": "case.toml:16", "point.2.mach": "case.toml:21",
		"solver.order": "--set solver.order=1", "adapt.tolerance": "case.toml",
	} {
		if got := c.Where(key); got != want {
			t.Errorf("%s: got %s, want %s", key, got, want)
		}
	}
}

func TestCaseSurvivesGob(t *testing.T) {
	for _, text := range []string{full, fullWing} {
		var wire bytes.Buffer
		sent, received := mustParse(t, text), new(Case)
		if err := errors.Join(gob.NewEncoder(&wire).Encode(sent), gob.NewDecoder(&wire).Decode(received)); err != nil {
			t.Fatal(err)
		}
		if !reflect.DeepEqual(sent, received) {
			t.Errorf("sent %+v, received %+v", sent, received)
		}
	}
}

func TestUnreadableFiles(t *testing.T) {
	folder := t.TempDir()
	if _, err := Load(filepath.Join(folder, "absent.toml"), nil); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("an absent file: got %v", err)
	}
	if _, err := Load(folder, nil); err == nil || !strings.HasPrefix(err.Error(), folder+": cannot read") {
		t.Errorf("a folder: got %v", err)
	}
	for want, content := range map[string]string{
		"too large": strings.Repeat("\n", largestFile+1), "binary data": "\x7fELF\x00\x00", "--airfoil": "NACA 0012\n1.0 0.0\n",
	} {
		path := filepath.Join(folder, "case.toml")
		if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
		if _, err := Load(path, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestDeepDocumentsAreRefused(t *testing.T) {
	const depth = 30_000
	var keys strings.Builder
	for n := range 5000 {
		fmt.Fprintf(&keys, "k%d=1\n", n)
	}
	for _, text := range []string{
		"alpha = " + strings.Repeat("[", depth) + strings.Repeat("]", depth),
		"alpha = " + strings.Repeat("{a=", depth) + "1" + strings.Repeat("}", depth),
		"[" + strings.Repeat("a.", depth) + "a]\n" + keys.String(),
	} {
		if _, err := parse("case.toml", []byte(minimal+text), nil); err == nil || !strings.HasPrefix(err.Error(), "case.toml:5: ") || len(err.Error()) > 400 {
			t.Errorf("%.20s: got %.500v", text, err)
		}
	}
}

func TestExamplesLoad(t *testing.T) {
	paths, _ := filepath.Glob("../../examples/*.toml")
	if paths == nil {
		t.Skip("there are no example cases")
	}
	for _, path := range paths {
		if _, err := Load(path, nil); err != nil {
			t.Error(err)
		}
	}
}

// Whatever is accepted prints as a case file that is accepted and prints the same.
func FuzzParse(f *testing.F) {
	f.Add([]byte(full), "flow.alpha=1")
	f.Add([]byte(minimal), "point=[{cl = 1}, {weight = 2}]")
	f.Add([]byte(minimal+"[adapt]\ntolerance = [1e-3]"), `geometry.airfoil="a\tb\\.dat"`)
	f.Add([]byte(fullWing), "wing.section.4.y=9")
	f.Add([]byte(fullWing), "geometry.wing=a.wing")
	f.Fuzz(func(t *testing.T, data []byte, override string) {
		c, err := parse("case.toml", data, []string{override})
		if err != nil {
			if text := err.Error(); !strings.HasPrefix(text, "case.toml:") && !strings.HasPrefix(text, "--set ") || strings.Contains(text, "\n") {
				t.Fatalf("the error is not one line that starts with a place: %q", text)
			}
			return
		}
		again := mustParse(t, c.TOML())
		// A path is printed in full, and may then end in a space.
		again.Geometry, again.Design.Target = c.Geometry, c.Design.Target
		for i := range min(len(c.Sections), len(again.Sections)) {
			again.Sections[i].Airfoil = c.Sections[i].Airfoil
		}
		wantSame(t, "printed", again, c)
	})
}

func ExampleLoad() {
	c, err := Load("", []string{"geometry.airfoil=NACA 0012", "flow.mach=0.8", "flow.cl=0.4"})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Print(c.TOML())
	// Output:
	// format = 1
	//
	// [geometry]
	// airfoil = "naca0012"
	//
	// [mesh]
	// farfield = 10000
	// generator = "unstructured"
	// deformation = "inverse-distance"
	//
	// [reference]
	// area = 1
	// chord = 1
	// point = [0.25, 0]
	//
	// [flow]
	// model = "euler"
	// mach = 0.8
	// cl = 0.4
	//
	// [solver]
	// order = 2
	// flux = "roe"
	// overlap = 1
}
