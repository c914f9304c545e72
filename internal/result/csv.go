package result

import (
	"encoding/csv"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// table is a header and its rows.
type table [][]string

func (t table) write(w io.Writer) error { return csv.NewWriter(w).WriteAll(t) }

// historyRows returns the history of the run's outermost loop.
func historyRows(run *Run) table {
	if len(run.Design) > 0 {
		return designRows(run.Design)
	}
	if rows := adaptationRows(run.Result.Points); len(rows) > 1 {
		return rows
	}
	return newtonRows(run.Newton)
}

func designRows(steps []DesignStep) table {
	rows := table{{"iteration", "evaluations", "objective", "objective_error", "constraint_violation", "dof", "seconds"}}
	for _, s := range steps {
		estimate := ""
		if s.ObjectiveError != nil {
			estimate = number(*s.ObjectiveError)
		}
		rows = append(rows, []string{
			strconv.Itoa(s.Iteration), strconv.Itoa(s.Evaluations), number(s.Objective), estimate,
			number(s.Violation), strconv.Itoa(s.DOF), number(s.Seconds),
		})
	}
	return rows
}

func adaptationRows(points []Point) table {
	outputs := map[string]float64{}
	for _, point := range points {
		for _, step := range point.Adaptation {
			maps.Copy(outputs, step.Outputs)
			maps.Copy(outputs, step.Error)
		}
	}
	names, header := slices.Sorted(maps.Keys(outputs)), []string{"point", "iteration", "elements", "dof"}
	for _, name := range names {
		header = append(header, inert(name), inert(name+"_error"))
	}
	rows := table{append(header, "seconds")}
	for p, point := range points {
		for i, s := range point.Adaptation {
			row := []string{strconv.Itoa(p + 1), strconv.Itoa(i), strconv.Itoa(s.Elements), strconv.Itoa(s.DOF)}
			for _, name := range names {
				row = append(row, numberAt(s.Outputs, name), numberAt(s.Error, name))
			}
			rows = append(rows, append(row, number(s.Seconds)))
		}
	}
	return rows
}

func polarRows(points []Point) table {
	rows := table{{"point", "mach", "alpha", "cl", "cd", "cm", "cl_error_bar", "cd_error_bar", "cm_error_bar", "dof", "converged"}}
	for i, p := range points {
		row := []string{strconv.Itoa(i + 1)}
		for _, x := range []float64{p.Mach, p.Alpha, p.CL, p.CD, p.CM} {
			row = append(row, strings.TrimPrefix(number(x), "NaN"))
		}
		rows = append(rows, append(row, numberAt(p.ErrorBar, "cl"), numberAt(p.ErrorBar, "cd"), numberAt(p.ErrorBar, "cm"), strconv.Itoa(p.DOF), strconv.FormatBool(p.Failure == "")))
	}
	return rows
}

func newtonRows(points [][]NewtonStep) table {
	rows := table{{"point", "iteration", "order", "residual", "cfl", "linear_iterations", "cl", "cd", "seconds"}}
	for p, steps := range points {
		for _, s := range steps {
			rows = append(rows, []string{
				strconv.Itoa(p + 1), strconv.Itoa(s.Iteration), strconv.Itoa(s.Order), number(s.Residual), number(s.CFL),
				strconv.Itoa(s.LinearIterations), number(s.CL), number(s.CD), number(s.Seconds),
			})
		}
	}
	return rows
}

func surfaceRows(s Snapshot) table {
	rows := table{{"point", "boundary", "x", "y", "cp", "mach"}}
	columns := func(s Sample) []float64 { return []float64{s.X, s.Y, s.Cp, s.Mach} }
	if s.Wing != nil || slices.ContainsFunc(s.Flows, func(f Flow) bool { return f.Wall != nil }) {
		rows = table{{"point", "boundary", "x", "y", "z", "cp", "mach", "x0", "y0", "z0"}}
		columns = func(s Sample) []float64 { return append([]float64{s.X, s.Y, s.Z, s.Cp, s.Mach}, s.Origin[:]...) }
	}
	if slices.ContainsFunc(s.Flows, func(f Flow) bool { return f.Viscous }) {
		inviscid := columns
		rows[0] = append(rows[0], "cf", "y_plus")
		columns = func(s Sample) []float64 { return append(inviscid(s), s.Cf, s.YPlus) }
	}
	if slices.ContainsFunc(s.Flows, func(f Flow) bool { return f.HasSensitivity }) {
		others := columns
		rows[0] = append(rows[0], SensitivityArray)
		columns = func(s Sample) []float64 { return append(others(s), s.Sensitivity) }
	}
	for p, flow := range s.Flows {
		for _, surface := range flow.Surfaces {
			for _, sample := range surface.Samples {
				row := append(make([]string, 0, len(rows[0])), strconv.Itoa(p+1), inert(surface.Boundary))
				for _, x := range columns(sample) {
					row = append(row, number(x))
				}
				rows = append(rows, row)
			}
		}
	}
	return rows
}

// number gives the shortest text that reads back as x.
func number(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

func numberAt(values map[string]float64, name string) string {
	if x, ok := values[name]; ok {
		return number(x)
	}
	return ""
}

// inert keeps a spreadsheet from running a user's name as a formula.
func inert(text string) string {
	if strings.IndexAny(text, "=+-@\t\r") == 0 {
		return "'" + text
	}
	return text
}
