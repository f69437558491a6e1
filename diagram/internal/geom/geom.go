// Package geom has the points, rectangles and curves that figures are made of.
// Lengths are in points, and y grows downwards.
package geom

import "math"

// A Point is a position or a displacement.
type Point struct{ X, Y float64 }

// Pt returns the point (x, y).
func Pt(x, y float64) Point { return Point{x, y} }

// Add returns p + q.
func (p Point) Add(q Point) Point { return Point{p.X + q.X, p.Y + q.Y} }

// Sub returns p - q.
func (p Point) Sub(q Point) Point { return Point{p.X - q.X, p.Y - q.Y} }

// Mul returns p scaled by k. The conversions keep the compiler from fusing this
// with a later addition, which only some processors can do.
func (p Point) Mul(k float64) Point { return Point{float64(p.X * k), float64(p.Y * k)} }

// Len returns the length of a displacement.
func (p Point) Len() float64 { return math.Sqrt(p.X*p.X + p.Y*p.Y) }

// Unit returns the direction of a displacement.
func (p Point) Unit() Point { return p.Mul(1 / max(p.Len(), 1e-9)) }

// Normal returns p turned by a right angle.
func (p Point) Normal() Point { return Point{-p.Y, p.X} }

// Transpose swaps the axes.
func (p Point) Transpose() Point { return Point{p.Y, p.X} }

// Towards returns the point that lies the fraction t of the way to q.
func (p Point) Towards(q Point, t float64) Point { return p.Add(q.Sub(p).Mul(t)) }

// A Rect is an upright rectangle. The zero Rect stands for nothing.
type Rect struct{ Min, Max Point }

// Around returns the rectangle with this centre and size.
func Around(centre, size Point) Rect {
	return Rect{centre.Sub(size.Mul(0.5)), centre.Add(size.Mul(0.5))}
}

// Spanning returns the rectangle with these opposite corners.
func Spanning(a, b Point) Rect {
	return Rect{Point{min(a.X, b.X), min(a.Y, b.Y)}, Point{max(a.X, b.X), max(a.Y, b.Y)}}
}

// Size returns the width and height.
func (r Rect) Size() Point { return r.Max.Sub(r.Min) }

// Centre returns the middle.
func (r Rect) Centre() Point { return r.Min.Towards(r.Max, 0.5) }

// Grow moves each side out by d.
func (r Rect) Grow(d float64) Rect { return Rect{r.Min.Sub(Point{d, d}), r.Max.Add(Point{d, d})} }

// Transpose swaps the axes.
func (r Rect) Transpose() Rect { return Rect{r.Min.Transpose(), r.Max.Transpose()} }

// Union returns the smallest rectangle around both.
func (r Rect) Union(s Rect) Rect {
	if r == (Rect{}) {
		return s
	}
	if s == (Rect{}) {
		return r
	}
	return Rect{Spanning(r.Min, s.Min).Min, Spanning(r.Max, s.Max).Max}
}

// Overlaps reports whether the insides of the rectangles meet.
func (r Rect) Overlaps(s Rect) bool {
	return r.Min.X < s.Max.X && s.Min.X < r.Max.X && r.Min.Y < s.Max.Y && s.Min.Y < r.Max.Y
}

// Contains reports whether s lies within r.
func (r Rect) Contains(s Rect) bool {
	return r.Min.X <= s.Min.X && s.Max.X <= r.Max.X && r.Min.Y <= s.Min.Y && s.Max.Y <= r.Max.Y
}

// CrossedBy reports whether the segment from a to b passes through r.
func (r Rect) CrossedBy(a, b Point) bool {
	if !r.Overlaps(Spanning(a, b)) {
		return false
	}
	// It does unless all four corners lie on one side of the line.
	normal, half := b.Sub(a).Normal(), r.Size().Mul(0.5)
	d := r.Centre().Sub(a)
	return math.Abs(d.X*normal.X+d.Y*normal.Y) <= half.X*math.Abs(normal.X)+half.Y*math.Abs(normal.Y)
}
