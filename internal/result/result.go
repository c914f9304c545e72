// Package result holds what a run produces, as plain data, and writes it to
// the output folder. The files are described in docs/output.md.
//
// Every file is written under a temporary name and then renamed, so a reader
// sees the old file or the new one and never a part.
package result

import (
	"fmt"
	"regexp"
)

// format is the version of result.json. It changes only when a field changes
// its meaning or goes away.
const format = 1

// Result is the content of result.json. What does not apply is nil or empty,
// and is left out of the file. A number that is not finite is written as null.
type Result struct {
	// Format is filled in by the writer.
	Format    int    `json:"format"`
	Command   string `json:"command,omitempty"`
	Converged bool   `json:"converged"`
	// Reason says why the run stopped.
	Reason  string  `json:"reason,omitempty"`
	Ranks   int     `json:"ranks"`
	Seconds float64 `json:"seconds"`
	// Phases divides Seconds among the phases of the run, and Usage has an entry for each rank.
	Phases   map[string]float64 `json:"phases,omitempty"`
	Usage    []Usage            `json:"usage,omitempty"`
	Notices  []string           `json:"notices,omitempty"`
	Geometry *Geometry          `json:"geometry,omitempty"`
	Mesh     *Mesh              `json:"mesh,omitempty"`
	// Reference holds the area, chord and moment point of the coefficients.
	Reference *Reference `json:"reference,omitempty"`
	// Sweep names what a polar varies over its points.
	Sweep  string  `json:"sweep,omitempty"`
	Points []Point `json:"points,omitempty"`
	Design *Design `json:"design,omitempty"`
	// Gradient is keyed by output.
	Gradient map[string]Gradient `json:"gradient,omitempty"`
	// Measured compares a wing's first point with the pressures that the case names.
	Measured []Deviation `json:"measured,omitempty"`
	// Remedies counts the uses of each remedy for a failing solve or mesh, by its name.
	Remedies map[string]int `json:"remedies"`
}

// Usage is what one rank used. Goroutine ranks share one process's peak memory.
type Usage struct {
	Megabytes float64 `json:"peak_megabytes"`
	Messages  int     `json:"messages"`
	Bytes     int     `json:"bytes"`
}

// Geometry measures the final shape.
type Geometry struct {
	Area      float64 `json:"area"`
	Thickness float64 `json:"thickness"`
	// Span, Volume and Height are a wing's, for both halves.
	Span   float64 `json:"span,omitempty"`
	Volume float64 `json:"volume,omitempty"`
	Height float64 `json:"height,omitempty"`
	// Placements says where the rigged bodies stand.
	Placements []Placement `json:"rigging,omitempty"`
}

// Placement is a body's leading edge, and its angle in degrees, nose up.
type Placement struct {
	Body  string  `json:"body"`
	X     float64 `json:"x"`
	Y     float64 `json:"y"`
	Angle float64 `json:"angle"`
}

// Mesh describes the final mesh.
type Mesh struct {
	Elements int `json:"elements"`
	// MinJacobian is the smallest ratio min det J / max det J of any element.
	MinJacobian float64 `json:"min_jacobian"`
}

// Point is the outcome at one operating point. Alpha is in degrees.
type Point struct {
	Mach   float64 `json:"mach"`
	Alpha  float64 `json:"alpha"`
	Weight float64 `json:"weight"`
	CL     float64 `json:"cl"`
	CD     float64 `json:"cd"`
	CM     float64 `json:"cm"`
	// RootBending is a half wing's moment about its root, over the dynamic pressure, its own area and the reference chord.
	RootBending float64 `json:"root_bending,omitempty"`
	// Converged and Failure are set only in a polar. Failure says why a point did not converge.
	Converged *bool  `json:"converged,omitempty"`
	Failure   string `json:"reason,omitempty"`
	// Bodies has each wall's coefficients, if there are several. The totals are the sums over Reference.Walls.
	Bodies map[string]Coefficients `json:"bodies,omitempty"`
	// These are for viscous flow. YPlus is the tallest first element, in wall units.
	Model      string  `json:"model,omitempty"`
	Reynolds   float64 `json:"reynolds,omitempty"`
	CDPressure float64 `json:"cd_pressure,omitempty"`
	CDFriction float64 `json:"cd_friction,omitempty"`
	YPlus      float64 `json:"y_plus,omitempty"`
	Elements   int     `json:"elements"`
	DOF        int     `json:"dof"`
	// Orders counts the elements of each degree, from 0, after order adaptation.
	Orders []int `json:"orders,omitempty"`
	// ResidualDrop is the final residual over the free stream's.
	ResidualDrop     float64 `json:"residual_drop"`
	NewtonIterations int     `json:"newton_iterations"`
	LinearIterations int     `json:"linear_iterations"`
	// Outputs holds each output that the mesh was adapted to.
	Outputs map[string]float64 `json:"outputs,omitempty"`
	// Error estimates, by output, the computed value minus the exact one.
	Error map[string]float64 `json:"error,omitempty"`
	// ErrorBar is the half width of the interval around each output that should hold the exact value.
	ErrorBar   map[string]float64 `json:"error_bar,omitempty"`
	Adaptation []AdaptStep        `json:"adaptation,omitempty"`
}

// Coefficients are one body's, for the case's reference sizes and point.
type Coefficients struct {
	CL float64 `json:"cl"`
	CD float64 `json:"cd"`
	CM float64 `json:"cm"`
}

// AdaptStep is one mesh of an adaptation. Seconds count from the start of the run.
type AdaptStep struct {
	Elements int                `json:"elements"`
	DOF      int                `json:"dof"`
	Orders   []int              `json:"orders,omitempty"`
	Outputs  map[string]float64 `json:"outputs,omitempty"`
	Error    map[string]float64 `json:"error,omitempty"`
	ErrorBar map[string]float64 `json:"error_bar,omitempty"`
	Seconds  float64            `json:"seconds"`
}

// Design is the outcome of an optimization. Objectives have the output's own
// sign, also when it is maximized.
type Design struct {
	// Output names the objective, such as "cd".
	Output            string       `json:"output,omitempty"`
	Maximize          bool         `json:"maximize,omitempty"`
	InitialObjective  float64      `json:"initial_objective"`
	Objective         float64      `json:"objective"`
	ObjectiveError    *float64     `json:"objective_error,omitempty"`
	ObjectiveErrorBar *float64     `json:"objective_error_bar,omitempty"`
	Iterations        int          `json:"iterations"`
	Evaluations       int          `json:"evaluations"`
	Variables         []float64    `json:"variables,omitempty"`
	Constraints       []Constraint `json:"constraints,omitempty"`
	// Optimality is the first-order measure at the end, over its value at the start.
	Optimality *float64 `json:"optimality,omitempty"`
	// AtLower and AtUpper number, from 1, the variables that are at a bound.
	AtLower []int `json:"at_lower_bound,omitempty"`
	AtUpper []int `json:"at_upper_bound,omitempty"`
	// OffDesign compares the first shape and the last at the design's condition, and then at some near it.
	OffDesign []OffDesign `json:"off_design,omitempty"`
}

// OffDesign is one condition, with its lift if that is trimmed to, and otherwise its angle of attack.
type OffDesign struct {
	Mach  float64  `json:"mach"`
	CL    *float64 `json:"cl,omitempty"`
	Alpha *float64 `json:"alpha,omitempty"`
	// Initial and Final are the objectives of the two shapes. Each is nil if its flow did not converge.
	Initial *float64 `json:"initial,omitempty"`
	Final   *float64 `json:"final,omitempty"`
}

// Constraint is one design constraint at the final shape.
type Constraint struct {
	Text  string  `json:"text"`
	Value float64 `json:"value"`
	// Bound is in the units of Value, also where Text gives a percentage.
	Bound      float64 `json:"bound"`
	Active     bool    `json:"active"`
	Multiplier float64 `json:"multiplier"`
}

// Gradient holds the derivatives of one output by each design variable.
type Gradient struct {
	Adjoint    []float64 `json:"adjoint,omitempty"`
	Difference []float64 `json:"difference,omitempty"`
	// Alpha is the derivative by the angle of attack, per degree.
	Alpha *Derivative `json:"alpha,omitempty"`
	// Mach is the derivative by the Mach number, changed at all operating points together.
	Mach *Derivative `json:"mach,omitempty"`
	// Directional is the derivative along a step in every variable, with the signs of Adjoint.
	Directional *Derivative `json:"directional,omitempty"`
}

// Derivative is one derivative, by the adjoint and perhaps by central differences.
type Derivative struct {
	Adjoint    float64  `json:"adjoint"`
	Difference *float64 `json:"difference,omitempty"`
}

var dragForm = regexp.MustCompile(`(?i)^(\w+\.)?cd$`)

// IsDrag reports whether an output is a drag coefficient, which people read in counts.
func IsDrag(output string) bool { return dragForm.MatchString(output) }

// String names the condition.
func (o OffDesign) String() string {
	if o.CL != nil {
		return fmt.Sprintf("Mach %.4g and cl %.4g", o.Mach, *o.CL)
	}
	return fmt.Sprintf("Mach %.4g and alpha %.4g", o.Mach, *o.Alpha)
}
