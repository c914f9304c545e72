package main

import (
	"path/filepath"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
)

// curve is a named line of a plot.
type curve struct {
	name   string
	points plotter.XYs
}

func (c *curve) add(x, y float64) {
	if x > 0 && y > 0 {
		c.points = append(c.points, plotter.XY{X: x, Y: y})
	}
}

// plot draws curves on logarithmic axes, into STUDY.png.
func (s *runner) plot(xLabel, yLabel string, curves []curve) error {
	return s.plotAs(s.Study, xLabel, yLabel, curves)
}

func (s *runner) plotAs(name, xLabel, yLabel string, curves []curve) error {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text, p.Legend.Top = name+": "+s.Hardware, xLabel, yLabel, true
	p.Add(plotter.NewGrid())
	for i, c := range curves {
		line, marks, err := plotter.NewLinePoints(c.points)
		if err != nil {
			return err
		}
		line.Color, marks.Color, marks.Shape = plotutil.Color(i), plotutil.Color(i), plotutil.Shape(i)
		p.Add(line, marks)
		p.Legend.Add(c.name, line, marks)
	}
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Scale, axis.Tick.Marker, axis.Min, axis.Max = plot.LogScale{}, plot.LogTicks{Prec: 2}, axis.Min/1.5, axis.Max*1.5
	}
	return p.Save(22*vg.Centimeter, 14*vg.Centimeter, filepath.Join(s.folder, name+".png"))
}
