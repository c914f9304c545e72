package report

import (
	"fmt"
	"html/template"
	"image/color"
	"math"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// The series' colours stay apart for readers who are colour-blind.
var (
	blue      = rgb(0x0b63b6)
	orange    = rgb(0xd9660b)
	paleBlue  = rgb(0xd3e4f5)
	grey      = rgb(0x8a94a0)
	slate     = rgb(0x5b6775)
	ink       = rgb(0x1c2530)
	gridLines = rgb(0xe6eaef)
	colours   = []color.RGBA{blue, orange, rgb(0x0f9670), rgb(0xb9589b), rgb(0x56b4e9), ink}
)

func rgb(hex uint32) color.RGBA {
	return color.RGBA{uint8(hex >> 16), uint8(hex >> 8), uint8(hex), 255}
}

// mark is how a series is drawn, and the class of its swatch in the legend.
type mark string

const (
	solid  mark = "solid"
	dashed mark = "dashed"
	dotted mark = "dotted" // a line with a dot at each point
	rings  mark = "rings"
	band   mark = "band" // a filled polygon
)

type xy struct{ x, y float64 }

type series struct {
	label  string // may be empty
	mark   mark
	colour color.RGBA
	points []xy
}

type legendEntry struct {
	Label, Colour string
	Mark          mark
}

func newLegendEntry(label string, m mark, c color.RGBA) legendEntry {
	return legendEntry{label, fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B), m}
}

type chart struct {
	caption string
	x, y    axis
	wide    bool
	// toScale gives both axes the same unit of length.
	toScale bool
	series  []series
}

func (c *chart) add(label string, m mark, colour color.RGBA, points []xy) {
	if len(points) > 0 {
		c.series = append(c.series, series{label, m, colour, points})
	}
}

func (c *chart) extent() (x, y interval) {
	for _, s := range c.series {
		for _, p := range s.points {
			if px, py := c.x.place(p.x), c.y.place(p.y); !math.IsNaN(px + py) {
				x.include(px)
				y.include(py)
			}
		}
	}
	return x, y
}

// figures returns the chart as one figure, or as none if it has nothing to show.
func (c *chart) figures() []figure {
	x, y := c.extent()
	if !x.filled {
		return nil
	}
	x, y = c.x.frame(x), c.y.frame(y)
	width, height := vg.Length(400), vg.Length(260)
	c.x.divisions, c.y.divisions = 8, 8
	if c.wide {
		width, height, c.x.divisions = 820, 300, 14
	}
	if c.toScale {
		const labels = 50
		height = labels + width*vg.Length(min(max(1.1*y.size()/x.size(), 0.12), 0.5))
		c.y.divisions = float64(height / 30)
	}
	canvas, p := vgsvg.New(width, height), plot.New()
	area := draw.Crop(draw.New(canvas), 1, -12, 2, -5) // room for the last ticks' labels
	setAxis(&p.X, c.x, x)
	setAxis(&p.Y, c.y, y)
	p.Add(c)
	if c.toScale {
		inner := p.DataCanvas(area).Size()
		unit := max(x.size()/float64(inner.X), y.size()/float64(inner.Y))
		setAxis(&p.X, c.x, around(x.middle(), unit*float64(inner.X)))
		setAxis(&p.Y, c.y, around(y.middle(), unit*float64(inner.Y)))
	}
	p.Draw(area)
	var svg strings.Builder
	_, _ = canvas.WriteTo(&svg) // writing to memory cannot fail
	_, element, _ := strings.Cut(svg.String(), "<svg")
	f := figure{Caption: c.caption, Wide: c.wide, SVG: template.HTML("<svg" + element)}
	for _, s := range c.series {
		if s.label != "" && len(c.series) > 1 {
			f.Legend = append(f.Legend, newLegendEntry(s.label, s.mark, s.colour))
		}
	}
	return []figure{f}
}

func setAxis(dst *plot.Axis, a axis, shown interval) {
	dst.Min, dst.Max, dst.Padding, dst.Tick.Marker = shown.low, shown.high, 0, a
	if a.inverted {
		dst.Scale = plot.InvertedScale{Normalizer: plot.LinearScale{}}
	}
	sans := font.Font{Typeface: "Liberation", Variant: "Sans"}
	dst.Label.Text, dst.Label.Padding = a.label, 4
	dst.Label.TextStyle.Font, dst.Label.TextStyle.Color = font.From(sans, 10), slate
	dst.Tick.Label.Font, dst.Tick.Label.Color = font.From(sans, 9), slate
	dst.Color, dst.Tick.Color, dst.Tick.Length = grey, grey, 3
}

// Plot implements plot.Plotter.
func (c *chart) Plot(canvas draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&canvas)
	grid := draw.LineStyle{Color: gridLines, Width: 0.5}
	for _, tick := range c.x.Ticks(p.X.Min, p.X.Max) {
		canvas.StrokeLine2(grid, toX(tick.Value), canvas.Min.Y, toX(tick.Value), canvas.Max.Y)
	}
	for _, tick := range c.y.Ticks(p.Y.Min, p.Y.Max) {
		canvas.StrokeLine2(grid, canvas.Min.X, toY(tick.Value), canvas.Max.X, toY(tick.Value))
	}
	for _, s := range c.series {
		var run []vg.Point
		for _, point := range s.points {
			x, y := c.x.place(point.x), c.y.place(point.y)
			if s.mark == band && math.IsNaN(y) {
				y = p.Y.Min // the band reaches zero on a logarithmic axis
			}
			if math.IsNaN(x + y) {
				s.draw(canvas, run)
				run = nil
				continue
			}
			// Points closer than the eye can tell would only make the file large.
			next := vg.Point{X: toX(x), Y: toY(y)}
			if run == nil || next.Sub(run[len(run)-1]).Dot(next.Sub(run[len(run)-1])) > 0.25 {
				run = append(run, next)
			}
		}
		s.draw(canvas, run)
	}
}

func (s series) draw(canvas draw.Canvas, points []vg.Point) {
	const mostDots = 80
	line, glyph := draw.LineStyle{Color: s.colour, Width: 1.3}, draw.GlyphStyle{Color: s.colour, Radius: 1.8, Shape: draw.CircleGlyph{}}
	switch s.mark {
	case band:
		canvas.FillPolygon(s.colour, points)
		return
	case rings:
		glyph.Radius, glyph.Shape = 3.6, draw.RingGlyph{}
	case dashed:
		line.Width, line.Dashes = 1, []vg.Length{4, 2.5}
	}
	if s.mark != rings && len(points) > 1 {
		canvas.StrokeLines(line, points)
	}
	if s.mark == rings || s.mark == dotted && len(points) <= mostDots || len(points) == 1 {
		for _, point := range points {
			canvas.DrawGlyph(glyph, point)
		}
	}
}
