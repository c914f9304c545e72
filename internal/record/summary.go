package record

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"camber/internal/casefile"
	"camber/internal/result"
	"camber/internal/setup"
)

// Summary returns a result as a few lines for people. verdict is the optimizer's doubt of its gain, and folder may be empty.
func Summary(r result.Result, plan *setup.Plan, verdict, folder string) string {
	out := new(strings.Builder)
	if len(r.Points) == 0 {
		fmt.Fprintf(out, "%d elements, least Jacobian ratio %.2g\n", r.Mesh.Elements, r.Mesh.MinJacobian)
	}
	for _, p := range r.Points {
		summarizePoint(out, p, plan)
	}
	fmt.Fprintf(out, "reference: %v\n", r.Reference)
	for _, d := range r.Measured {
		fmt.Fprintf(out, "at %.3g%% of the half span, Cp is %.3f from the measured on average\n", 100*d.Station, d.Mean)
	}
	for _, output := range slices.Sorted(maps.Keys(r.Gradient)) {
		g := r.Gradient[output]
		fmt.Fprintf(out, "gradient of %s by %d variables", output, len(g.Adjoint))
		if g.Difference != nil || g.Directional != nil {
			fmt.Fprintf(out, ": within %.1e of central differences", mismatch(g))
		}
		fmt.Fprintln(out)
	}
	if d := r.Design; d != nil {
		fmt.Fprintf(out, "%s: from %s to %s, in %d iterations\n", d.Output,
			result.WithError(d.Output, d.InitialObjective, nil), result.WithError(d.Output, d.Objective, d.ObjectiveErrorBar), d.Iterations)
		if d.Optimality != nil {
			fmt.Fprintf(out, "optimality: the projected gradient is %.2g of its length at the start\n", *d.Optimality)
		}
		for _, c := range d.Constraints {
			if c.Active {
				fmt.Fprintf(out, "active: %s\n", c.Text)
			}
		}
		if d.AtLower != nil || d.AtUpper != nil {
			fmt.Fprintf(out, "active: the lower bounds of variables %v, and the upper of %v\n", d.AtLower, d.AtUpper)
		}
		for _, p := range r.Geometry.Placements {
			fmt.Fprintf(out, "%s: x = %.6g, y = %.6g, angle = %.4f\n", p.Body, p.X, p.Y, p.Angle)
		}
		if verdict != "" {
			fmt.Fprintf(out, "Note that %s.\n", verdict)
		}
	}
	if r.Converged {
		fmt.Fprintf(out, "Done in %.1f s: %s.", r.Seconds, cmp.Or(r.Reason, goalMet(plan)))
	} else {
		fmt.Fprintf(out, "NOT CONVERGED: %s.", r.Reason)
	}
	if folder != "" {
		fmt.Fprintf(out, " Report: %s", filepath.Join(folder, "report.html"))
	}
	return out.String() + "\n"
}

func goalMet(plan *setup.Plan) string {
	switch {
	case plan.Command == setup.Mesh:
		return "every element is valid"
	case !plan.Adapts:
		return "converged"
	case plan.Case.Adapt.DOF != nil:
		return "the last cost level was reached"
	}
	return "the error is within the tolerance"
}

func summarizePoint(out io.Writer, p result.Point, plan *setup.Plan) {
	show := func(output string, value float64) string {
		if bar := p.ErrorBar[output]; bar > 0 {
			return output + " " + result.WithError(output, value, &bar)
		}
		return output + " " + result.WithError(output, value, nil)
	}
	if p.Failure != "" {
		fmt.Fprintf(out, "FAILED at %s\n", p.Failure)
		return
	}
	fmt.Fprintf(out, "Mach %g, alpha %.4f: %s, %s, %s (%d dof)\n", p.Mach, p.Alpha, show(casefile.CL, p.CL), show(casefile.CD, p.CD), show(casefile.CM, p.CM), p.DOF)
	if p.Reynolds > 0 && plan.Command != setup.Polar {
		fmt.Fprintf(out, "  of which pressure %.3f and friction %.3f counts\n", p.CDPressure/result.Count, p.CDFriction/result.Count)
	}
	for _, name := range slices.Sorted(maps.Keys(p.Bodies)) {
		b := p.Bodies[name]
		fmt.Fprintf(out, "  %s, %s, %s\n", show(name+".cl", b.CL), show(name+".cd", b.CD), show(name+".cm", b.CM))
	}
	for _, output := range slices.Sorted(maps.Keys(p.Outputs)) {
		formula := plan.Outputs[output][0].Formula
		isShown := slices.Contains([]string{casefile.CD, casefile.CL, casefile.CM, casefile.Misfit}, output) || p.Bodies != nil && formula.IsName() && formula.Names[0].About == nil
		if !isShown {
			fmt.Fprintf(out, "  %s\n", show(output, p.Outputs[output]))
		}
	}
}

// mismatch returns the largest gap between a gradient and its differences, over its largest entry.
func mismatch(g result.Gradient) float64 {
	gap, size := 0.0, math.SmallestNonzeroFloat64
	if g.Difference == nil {
		return math.Abs(*g.Directional.Difference-g.Directional.Adjoint) / max(size, math.Abs(g.Directional.Adjoint))
	}
	for i, difference := range g.Difference {
		gap, size = max(gap, math.Abs(difference-g.Adjoint[i])), max(size, math.Abs(g.Adjoint[i]))
	}
	return gap / size
}
