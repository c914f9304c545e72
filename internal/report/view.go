package report

import (
	"bytes"
	"encoding/base64"
	"html/template"
	"image"
	"image/png"
	"iter"
	"math"
	"slices"

	"camber/internal/result"
	"camber/mesh/element"
)

// A picture has about two pixels to each of the page's, which smooths its edges.
const (
	pictureWidth  = 1040
	pictureHeight = 680
)

// view is the part of the plane that a picture shows.
type view struct {
	centre xy
	width  float64
}

// pixel maps a point into the picture, where pixel (i, j) is centred on
// (i+0.5, j+0.5) and j runs down.
func (v view) pixel(x, y float64) xy {
	scale := pictureWidth / v.width
	return xy{pictureWidth/2 + scale*(x-v.centre.x), pictureHeight/2 - scale*(y-v.centre.y)}
}

// nearView frames the bodies, with more room above, where the shock usually is.
func nearView(run *result.Run) view {
	var x, y interval
	for _, p := range slices.Concat(outlinePoints(run.Initial), outlinePoints(run.Final)) {
		x.include(p.x)
		y.include(p.y)
	}
	if x.size() == 0 {
		x = around(0.5, 1)
	}
	width := 2 * max(x.size(), y.size()*pictureWidth/pictureHeight)
	return view{xy{x.middle(), y.middle() + 0.08*width}, width}
}

func isPlanar(f *result.Field) bool { return f != nil && f.Dim == 2 && len(f.Cells) > 0 }

// shownCell is a cell that may be in the picture.
type shownCell struct {
	result.Cell
	firstPoint int
	nodes      []xy // in pixels; valid until the next cell
	// pieces is how many straight pieces a side needs to look smooth: a power of 2.
	pieces int
}

// cells passes over what is out of view, which is most of the domain.
func (v view) cells(f *result.Field) iter.Seq[shownCell] {
	const piecePixels, mostPieces = 8, 64
	return func(yield func(shownCell) bool) {
		var c shownCell
		for _, cell := range f.Cells {
			c = shownCell{cell, c.firstPoint + len(c.nodes), c.nodes[:0], 1}
			var x, y interval
			sum := 0.0
			for _, point := range f.Points[c.firstPoint:][:cell.Shape.Count(cell.Order)] {
				p := v.pixel(point[0], point[1])
				x.include(p.x)
				y.include(p.y)
				c.nodes, sum = append(c.nodes, p), sum+math.Abs(p.x)+math.Abs(p.y)
			}
			size := max(x.size(), y.size())
			bulge := size / 4 // a curved side may pass outside its nodes
			if !(sum < largestPlotted) || x.high < -bulge || y.high < -bulge || x.low > pictureWidth+bulge || y.low > pictureHeight+bulge {
				continue
			}
			for c.pieces < mostPieces && float64(c.pieces*piecePixels) < size {
				c.pieces *= 2
			}
			if !yield(c) {
				return
			}
		}
	}
}

// bases caches Lagrange bases, tabulated on the lattice of some number of pieces.
type bases map[[3]int]element.Table

func (b bases) at(shape element.Shape, order, pieces int) element.Table {
	key := [3]int{int(shape), order, pieces}
	table, ok := b[key]
	if !ok {
		table = shape.Lagrange(order, shape.Nodes(pieces))
		b[key] = table
	}
	return table
}

func dataURL(picture image.Image) template.URL {
	var file bytes.Buffer
	_ = png.Encode(&file, picture) // fails only for an empty picture or a failing writer
	return template.URL("data:image/png;base64," + base64.StdEncoding.EncodeToString(file.Bytes()))
}
