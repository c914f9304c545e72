package report

import (
	"maps"
	"math"
	"slices"

	"camber/internal/result"
)

func designFigures(run *result.Run) []figure {
	output := objectiveOf(run.Result.Design)
	factor, _ := unitOf(output)
	var values, upper, lower, violations []xy
	for _, step := range run.Design {
		x, y := float64(step.Iteration), factor*step.Objective
		values, violations = append(values, xy{x, y}), append(violations, xy{x, step.Violation})
		if step.ErrorBar != nil && isFinite(y+*step.ErrorBar) {
			size := factor * math.Abs(*step.ErrorBar)
			upper, lower = append(upper, xy{x, y + size}), append(lower, xy{x, y - size})
		}
	}
	slices.Reverse(lower)
	iterations := axis{label: "design iteration", whole: true}
	objective := chart{caption: "Objective: " + output, x: iterations, y: axis{label: withUnit("objective", output)}}
	objective.add("objective", dotted, blue, values)
	_, y := objective.extent()
	objective.y.log = y.low > 0 && y.high > 8*y.low
	if upper != nil {
		objective.series = slices.Insert(objective.series, 0, series{"estimated error", band, paleBlue, append(upper, lower...)})
	}
	violation := chart{caption: "Constraint violation, where there is any", x: iterations, y: axis{label: "largest violation", log: true}}
	violation.add("", dotted, blue, violations)
	return append(objective.figures(), violation.figures()...)
}

// adaptationFigures gives each output two charts: its value, and its error.
func adaptationFigures(run *result.Run) (figures []figure) {
	points, outputs := first(run.Result.Points, mostCharted), map[string]float64{}
	for _, point := range points {
		for _, step := range point.Adaptation {
			maps.Copy(outputs, step.Error)
		}
	}
	for _, output := range slices.Sorted(maps.Keys(outputs)) {
		factor, _ := unitOf(output)
		dof := axis{label: "degrees of freedom", log: true}
		errors := chart{caption: "Estimated error of " + output, x: dof, y: axis{label: withUnit("error", output), log: true}}
		values := chart{caption: output + " on each mesh", x: dof, y: axis{label: withUnit("value", output)}}
		for i, point := range points {
			var sizes, computed, corrected []xy
			for _, step := range point.Adaptation {
				estimate, estimated := step.Error[output]
				x := float64(step.DOF)
				if estimated {
					sizes = append(sizes, xy{x, factor * math.Abs(estimate)})
				}
				if value, ok := step.Outputs[output]; ok && estimated {
					computed, corrected = append(computed, xy{x, factor * value}), append(corrected, xy{x, factor * (value - estimate)})
				}
			}
			colour := colours[i%len(colours)]
			errors.add(pointName(run, i), dotted, colour, sizes)
			values.add(pointName(run, i), dotted, colour, computed)
			values.add("less its estimated error", dashed, colour, corrected)
		}
		figures = slices.Concat(figures, errors.figures(), values.figures())
	}
	return figures
}

// newtonFigures counts steps itself, since each solve may number its own from the start.
func newtonFigures(run *result.Run) []figure {
	c := chart{caption: "Flow residual", x: axis{label: "Newton step", whole: true}, y: axis{label: "relative residual", log: true}}
	for i, steps := range first(run.Newton, mostCharted) {
		var points []xy
		for n, step := range steps {
			if n > 0 && step.Order != steps[n-1].Order {
				c.caption = "Flow residual, with a break where the order changes"
				points = append(points, gap)
			}
			points = append(points, xy{float64(n + 1), step.Residual})
		}
		c.add(pointName(run, i), dotted, colours[i%len(colours)], points)
	}
	return c.figures()
}
