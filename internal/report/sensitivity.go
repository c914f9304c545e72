package report

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"camber/internal/result"
)

// sensitivityCaption says how to read a figure of the surface sensitivity.
func sensitivityCaption(run *result.Run, where string) string {
	return "Change of " + run.AdjointOf + " as the wall moves outward, " + where + ". To lower it, push in where this is positive"
}

func sensitivityFigures(run *result.Run) (figures []figure) {
	for i, flow := range first(run.Final.Flows, mostCharted) {
		if !flow.HasSensitivity {
			continue
		}
		c := chart{caption: sensitivityCaption(run, "at "+pointName(run, i)), x: axis{label: "x"}, y: axis{label: "sensitivity"}, wide: len(run.Final.Flows) == 1}
		var upper, lower []xy
		limit := usualSensitivity(flow.Surfaces)
		for _, surface := range flow.Surfaces {
			for n, s := range surface.Samples {
				// The samples run around the body counterclockwise, so forward on its upper side.
				before, after := surface.Samples[max(n-1, 0)], surface.Samples[min(n+1, len(surface.Samples)-1)]
				at := xy{s.X, s.Sensitivity}
				if math.Abs(at.y) > limit {
					at = gap
				}
				if after.X < before.X {
					upper, lower = append(upper, at), append(lower, gap)
				} else {
					upper, lower = append(upper, gap), append(lower, at)
				}
			}
			upper, lower = append(upper, gap), append(lower, gap)
		}
		c.add("upper side", solid, blue, upper)
		c.add("lower side", solid, orange, lower)
		figures = append(figures, c.figures()...)
	}
	return figures
}

// usualSensitivity returns twice the size that most of the walls' length stays below. A sharp trailing edge is singular, and would flatten the rest.
func usualSensitivity(surfaces []result.Surface) float64 {
	var sizes, lengths []float64
	for _, surface := range surfaces {
		for n := 1; n < len(surface.Samples); n++ {
			from, to := surface.Samples[n-1], surface.Samples[n]
			sizes, lengths = append(sizes, math.Abs(to.Sensitivity)), append(lengths, math.Hypot(to.X-from.X, to.Y-from.Y))
		}
	}
	if sizes == nil {
		return 0
	}
	stat.SortWeighted(sizes, lengths)
	return 2 * stat.Quantile(0.9, stat.Empirical, sizes, lengths)
}

// wingSensitivityFigures draws both surfaces on one scale, whose middle is 0.
func wingSensitivityFigures(run *result.Run, point int, v planView) (figures []figure) {
	s := skinOf(run, run.Final, point, result.SensitivityArray)
	if !s.hasValues {
		return nil
	}
	rasters := []raster{v.values(s, true), v.values(s, false)}
	// The edges have peaks that would take most of the scale.
	var sizes []float64
	for _, value := range slices.Concat(rasters...) {
		if !isBlank(value) {
			sizes = append(sizes, math.Abs(float64(value)))
		}
	}
	slices.Sort(sizes)
	if sizes == nil {
		return nil
	}
	var shown interval
	shown.include(-sizes[len(sizes)*97/100])
	shown.include(sizes[len(sizes)*97/100])
	scale := bandsOver(shown, 60)
	for i, side := range []string{"upper", "lower"} {
		picture, _ := scale.paint(rasters[i], 0)
		picture.Palette[scale.bands] = color.White
		figures = append(figures, figure{
			Caption: sensitivityCaption(run, "on the "+side+" surface at "+pointName(run, point)+", from above"),
			PNG:     dataURL(picture.SubImage(v.shown)), Bar: scale.bar(picture.Palette), Legend: []legendEntry{newLegendEntry("no change", solid, ink)},
		})
	}
	return figures
}
