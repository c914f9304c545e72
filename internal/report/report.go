// Package report writes report.html: one file that needs no network and no
// scripts, and shows whatever a run has.
//
// Charts are inline SVG. Fields and meshes are PNG pictures of a fixed size, so
// the file does not grow with the mesh. A user's text reaches the page only
// through html/template, and never enters a chart.
package report

import (
	"cmp"
	_ "embed" // for the page and its style
	"fmt"
	"html/template"
	"io"
	"slices"

	"camber/internal/result"
)

var (
	//go:embed page.html
	pageTemplate string
	//go:embed style.css
	style string
)

// Only the first operating points are drawn; the tables have them all.
const (
	mostCharted  = 24
	mostPictured = 6
)

type page struct {
	Title, Case string
	Result      result.Result
	Style       template.CSS
	Duration    string
	Cards       []card
	Sections    []section
}

// card is one headline figure.
type card struct {
	Label, Value, Error, Unit, Note string
}

type section struct {
	Title   string
	Figures []figure
	Tables  []table
}

// figure is a chart or a picture.
type figure struct {
	Caption string
	Wide    bool
	SVG     template.HTML
	PNG     template.URL
	Legend  []legendEntry
	Bar     *colourBar
}

type table struct {
	// A table with a Summary is folded away under it.
	Summary string
	Header  []string
	Rows    [][]string
}

// Write writes the report of a run. Numbers that are not finite are left out
// of charts and pictures.
func Write(w io.Writer, run *result.Run) error {
	for _, flow := range slices.Concat(run.Initial.Flows, run.Final.Flows) {
		for _, f := range []*result.Field{flow.Field, flow.Wall} {
			if f == nil {
				continue
			}
			if err := f.Check(); err != nil {
				return fmt.Errorf("report: %w", err)
			}
		}
	}
	layout, err := template.New("page").Parse(pageTemplate)
	if err != nil {
		return err
	}
	bodySections := airfoilSections
	if run.Final.Wing != nil || slices.ContainsFunc(run.Final.Flows, func(f result.Flow) bool { return f.Wall != nil }) {
		bodySections = wingSections
	}
	sections := slices.Concat([]section{
		{Title: "Polar", Figures: polarFigures(run.Result)},
		{Title: "Operating points", Tables: pointTables(run.Result.Points)},
		{Title: "Constraints", Tables: constraintTables(run.Result.Design)},
	}, bodySections(run), []section{
		{Title: "Thickness and curvature", Figures: sectionFigures(run)},
		{Title: "Off the design point", Figures: offDesignFigures(run.Result.Design)},
		{Title: "Convergence", Figures: slices.Concat(designFigures(run), adaptationFigures(run), newtonFigures(run)), Tables: orderTables(run.Result.Points)},
		gradientSection(run.Result.Gradient),
	})
	return layout.Execute(w, page{
		Title: cmp.Or(run.Title, "Camber report"), Case: run.Case, Result: run.Result, Style: template.CSS(style),
		Duration: duration(run.Result.Seconds), Cards: headline(run),
		Sections: slices.DeleteFunc(sections, func(s section) bool { return len(s.Figures)+len(s.Tables) == 0 }),
	})
}

func airfoilSections(run *result.Run) []section {
	return []section{
		{Title: "Shape", Figures: shapeFigures(run)},
		{Title: "Surface pressure", Figures: pressureFigures(run)},
		{Title: "Boundary layer", Figures: frictionFigures(run)},
		{Title: "Mach number", Figures: machFigures(run)},
		{Title: "Surface sensitivity", Figures: sensitivityFigures(run)},
		{Title: "Adjoint", Figures: adjointFigures(run)},
		{Title: "Mesh", Figures: meshFigures(run)},
	}
}

// pointName tells an operating point from the others.
func pointName(run *result.Run, index int) string {
	points := run.Result.Points
	switch {
	case index >= len(points):
		return fmt.Sprintf("point %d", index+1)
	case run.Result.Sweep == "alpha" || run.Result.Sweep == "cl":
		return fmt.Sprintf("point %d, alpha %s°", index+1, fixed(points[index].Alpha, 2))
	case len(points) == 1:
		return "Mach " + general(points[0].Mach, 4)
	}
	return fmt.Sprintf("point %d, Mach %s", index+1, general(points[index].Mach, 4))
}

// pictured lists the first points that have a field or a wall.
func pictured(run *result.Run) (points []int) {
	for i, flow := range run.Final.Flows {
		if flow.Field != nil || flow.Wall != nil {
			points = append(points, i)
		}
	}
	return first(points, mostPictured)
}

// flowAt returns an empty flow where a snapshot has none.
func flowAt(s result.Snapshot, index int) result.Flow {
	if index >= len(s.Flows) {
		return result.Flow{}
	}
	return s.Flows[index]
}

func first[T any](items []T, most int) []T { return items[:min(len(items), most)] }
