// Package render writes figures in each file format. The pictures (SVG, PNG, PDF
// and TikZ) are written from a scene, and so have the same geometry. DOT and
// Mermaid are written from a view, and leave the layout to their own tools.
package render

import (
	"math"
	"strconv"

	"interleave/diagram/internal/geom"
)

// pixelsPerPoint is the ratio that CSS fixes.
const pixelsPerPoint = 96.0 / 72

// number spells a length to a hundredth of a point.
func number(x float64) string {
	hundredths := int64(math.Round(x * 100))
	b := make([]byte, 0, 12)
	if hundredths < 0 {
		b, hundredths = append(b, '-'), -hundredths
	}
	b = strconv.AppendInt(b, hundredths/100, 10)
	if fraction := byte(hundredths % 100); fraction%10 != 0 {
		b = append(b, '.', '0'+fraction/10, '0'+fraction%10)
	} else if fraction != 0 {
		b = append(b, '.', '0'+fraction/10)
	}
	return string(b)
}

// A page maps a scene's bounds to an area that starts at the origin.
type page struct {
	bounds geom.Rect
	scale  float64
}

// fit returns a page at the given scale, or less if a side would be longer than limit.
func fit(bounds geom.Rect, scale, limit float64) page {
	size := bounds.Size()
	return page{bounds, min(scale, limit/max(size.X, size.Y))}
}

func (p page) at(q geom.Point) geom.Point { return q.Sub(p.bounds.Min).Mul(p.scale) }
func (p page) size() geom.Point           { return p.at(p.bounds.Max) }

func (p page) lengths(lengths []float64) []float64 {
	scaled := make([]float64, len(lengths))
	for i, length := range lengths {
		scaled[i] = length * p.scale
	}
	return scaled
}

// A plotter is a library's way to build a path.
type plotter struct {
	move, line func(x, y float64)
	curve      func(x1, y1, x2, y2, x, y float64)
	close      func()
}

func (p plotter) plot(path geom.Path, closed bool) {
	p.move(path.Start().X, path.Start().Y)
	for _, c := range path {
		if c.IsLine() {
			p.line(c[3].X, c[3].Y)
		} else {
			p.curve(c[1].X, c[1].Y, c[2].X, c[2].Y, c[3].X, c[3].Y)
		}
	}
	if closed {
		p.close()
	}
}
