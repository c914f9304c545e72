package result

import "camber/mesh/element"

// SensitivityArray names the surface sensitivity in fields and tables.
const SensitivityArray = "sensitivity"

// Surface returns the walls as a field, or nil if there are none. In the plane it has a line from each sample to the next.
func (f Flow) Surface() *Field {
	if f.Wall != nil && len(f.Wall.Cells) > 0 {
		return f.Wall
	}
	var ends []Sample
	for _, surface := range f.Surfaces {
		for n := 1; n < len(surface.Samples); n++ {
			ends = append(ends, surface.Samples[n-1:][:2]...)
		}
	}
	if ends == nil {
		return nil
	}
	lines := &Field{Dim: 1}
	for n, s := range ends {
		lines.Points = append(lines.Points, element.Point{s.X, s.Y})
		if n%2 == 0 {
			lines.Cells = append(lines.Cells, Cell{element.Line, 1})
		}
	}
	add := func(name string, value func(Sample) float64) {
		array := Array{Name: name, Components: 1}
		for _, s := range ends {
			array.Values = append(array.Values, value(s))
		}
		lines.Arrays = append(lines.Arrays, array)
	}
	add("mach", func(s Sample) float64 { return s.Mach })
	add("cp", func(s Sample) float64 { return s.Cp })
	if f.Viscous {
		add("cf", func(s Sample) float64 { return s.Cf })
	}
	if f.HasSensitivity {
		add(SensitivityArray, func(s Sample) float64 { return s.Sensitivity })
	}
	return lines
}
