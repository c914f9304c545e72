package casefile

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"camber/mesh"
	"camber/mesh/read"
)

// slipKind is a wall without friction.
const slipKind = "slip"

// kindNames is indexed by mesh.Kind.
var kindNames = []string{"wall", "farfield", "symmetry", "inflow", "outflow"}

// boundaryKinds are the values of [boundary].
var boundaryKinds = slices.Insert(slices.Clone(kindNames), 1, slipKind)

// obviousNames tell a boundary's kind from its folded name, if only one of them matches.
var obviousNames = [...]*regexp.Regexp{
	mesh.Wall:     regexp.MustCompile(`wall|foil|wing|body|solid|tangency|cylinder|sphere|blade|slat|flap|fuselage|plate|naca|^rae|^profile|^(upper|lower)(side|surface)`),
	mesh.Farfield: regexp.MustCompile(`^far|farfield|freestream|infinity`),
	mesh.Symmetry: regexp.MustCompile(`^sym|symmetry`),
	mesh.Inflow:   regexp.MustCompile(`inlet|inflow`),
	mesh.Outflow:  regexp.MustCompile(`outlet|outflow|^exit`),
}

// These say whether a wall has friction. Where nothing else matches, they also say that a boundary is a wall.
var (
	noSlipName = regexp.MustCompile(`(?i)no[nt]?[-_ ]?slip`)
	slipName   = regexp.MustCompile(`(?i)slip|inviscid|euler|tangency|(friction|shear|stress)[-_ ]?(less|free)|(no|zero)[-_ ]?(friction|shear)|non[-_ ]?viscous`)
	slipstream = regexp.MustCompile(`(?i)slip[-_ ]?stream`)
)

// Camber's boundaries take their values from the free stream, where FUN3D's take them from its namelist.
const (
	atStreamPressure = "an outflow at the free stream's pressure"
	atStreamTotals   = "an inflow at the free stream's total pressure, total temperature and direction"
	smoothWall       = "a smooth wall without wall functions or transition"
	characteristic   = "a characteristic far field"
)

// nasaNames holds the folded names of FUN3D's boundaries, as NASA's neutral maps use them, that are not
// obvious or that Camber has only approximately. For those, takenAs says what stands in.
var nasaNames = map[string]struct{ kind, takenAs string }{
	"riemann":             {"farfield", ""},
	"dirichlet":           {"farfield", characteristic},
	"farfieldextr":        {"farfield", characteristic},
	"farfieldpbck":        {"farfield", characteristic},
	"extrapolate":         {"outflow", "an outflow, which extrapolates where it is supersonic and elsewhere holds the free stream's pressure"},
	"backpressure":        {"outflow", atStreamPressure},
	"subsonicoutflowp0":   {"outflow", atStreamPressure},
	"subsonicoutflowmach": {"outflow", atStreamPressure},
	"fixedoutflow":        {"outflow", atStreamPressure},
	"massflowout":         {"outflow", atStreamPressure},
	"massfluxout":         {"outflow", atStreamPressure},
	"subsonicinflowpt":    {"inflow", atStreamTotals},
	"subsonicinflowvel":   {"inflow", atStreamTotals},
	"fixedinflow":         {"inflow", atStreamTotals},
	"massflowin":          {"inflow", atStreamTotals},
	"massfluxin":          {"inflow", atStreamTotals},
	"viscouswallrough":    {"wall", smoothWall},
	"viscouswallfunction": {"wall", smoothWall},
	"viscoussolidtrs":     {"wall", smoothWall},
	"viscousweaktrs":      {"wall", smoothWall},
	"viscouswftrs":        {"wall", smoothWall},
}

// cgnsTypes holds the starts of CGNS's types of boundary condition that Camber has. The first that fits counts.
var cgnsTypes = []struct{ start, kind, takenAs string }{
	{"BCWallInviscid", slipKind, ""},
	{"BCWallViscousIsothermal", "wall", "an adiabatic wall"},
	{"BCWall", "wall", ""},
	{"BCFarfield", "farfield", ""},
	{"BCSymmetryPlane", "symmetry", ""},
	{"BCInflowSupersonic", "farfield", ""},
	{"BCInflow", "inflow", atStreamTotals},
	{"BCTunnelInflow", "inflow", atStreamTotals},
	{"BCOutflow", "outflow", atStreamPressure},
	{"BCTunnelOutflow", "outflow", atStreamPressure},
	{"BCExtrapolate", "outflow", atStreamPressure},
}

// joinName matches the folded names of boundaries that join blocks in ways that Camber has not.
var joinName = regexp.MustCompile(`^(periodic|patched|pole|collapsed|overset|blockinterface|tostitch)`)

// obviousKind returns the kind of boundary that a name implies, or "". If Camber has that
// boundary condition only approximately, takenAs describes the substitute.
func obviousKind(name string) (kind, takenAs string) {
	if known, ok := nasaNames[fold(name)]; ok {
		return known.kind, known.takenAs
	}
	var kinds []string
	for k, obvious := range obviousNames {
		if obvious.MatchString(fold(name)) {
			kinds = append(kinds, kindNames[k])
		}
	}
	noSlip := noSlipName.MatchString(name)
	slip := !noSlip && slipName.MatchString(slipstream.ReplaceAllString(name, ""))
	if kinds == nil && (slip || noSlip) {
		kinds = []string{kindNames[mesh.Wall]}
	}
	switch {
	case len(kinds) != 1:
		return "", ""
	case slip && kinds[0] == kindNames[mesh.Wall]:
		return slipKind, ""
	}
	return kinds[0], ""
}

// names reports whether an entry of [boundary] is for one of a mesh's, by its name or its physical number.
func (given Boundary) names(m *read.Mesh, b int) bool {
	return strings.EqualFold(given.Name, m.Boundaries[b].Name) || m.Tags[b] != 0 && given.Name == strconv.Itoa(m.Tags[b])
}

// kindOf returns the kind of the mesh file's boundary b. The last entry for it in [boundary] decides, or else its type in CGNS, or else obviousKind.
func (c *Case) kindOf(b int) (kind, takenAs string) {
	for _, given := range slices.Backward(c.Boundaries) {
		if given.names(c.Mesh.Given, b) {
			return given.Kind, ""
		}
	}
	name := c.Mesh.Given.Boundaries[b].Name
	kind, takenAs = obviousKind(name)
	condition := c.Mesh.Given.Conditions[name]
	for _, known := range cgnsTypes {
		switch {
		case !strings.HasPrefix(condition, known.start):
		case condition == "BCWall" && kind == slipKind: // that type leaves the friction open
			return kind, ""
		case kind != "" && kind != known.kind && known.kind != slipKind:
			return known.kind, fmt.Sprintf("%q, by its type %s and not by its name", known.kind, condition)
		default:
			return known.kind, known.takenAs
		}
	}
	return kind, takenAs
}
