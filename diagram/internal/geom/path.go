package geom

import "slices"

// A Curve is a cubic Bézier curve: its start, two control points and its end.
type Curve [4]Point

// Line returns the straight curve from a to b.
func Line(a, b Point) Curve { return Curve{a, a, b, b} }

// IsLine reports whether Line made the curve.
func (c Curve) IsLine() bool { return c[0] == c[1] && c[2] == c[3] }

// upTo returns the part of the curve before the parameter t.
func (c Curve) upTo(t float64) Curve {
	if c.IsLine() {
		return Line(c[0], c[0].Towards(c[3], t))
	}
	a, b := c[0].Towards(c[1], t), c[1].Towards(c[2], t)
	ab := a.Towards(b, t)
	return Curve{c[0], a, ab, ab.Towards(b.Towards(c[2].Towards(c[3], t), t), t)}
}

// A Path is a run of curves, each starting where the last one ends.
type Path []Curve

// Through returns the straight path through the points.
func Through(points ...Point) Path {
	var p Path
	for i := 1; i < len(points); i++ {
		p = append(p, Line(points[i-1], points[i]))
	}
	return p
}

// kappa places the control points of a quarter circle.
const kappa = 0.5523

// Quarter returns a quarter ellipse from a to b that bulges towards the corner.
func Quarter(a, corner, b Point) Curve {
	return Curve{a, a.Towards(corner, kappa), b.Towards(corner, kappa), b}
}

// Rounded returns the path through the points with its corners rounded.
func Rounded(points []Point, radius float64) Path {
	var p Path
	at := points[0]
	for i := 1; i+1 < len(points); i++ {
		corner := points[i]
		back, ahead := points[i-1].Sub(corner), points[i+1].Sub(corner)
		r := min(radius, back.Len()/2, ahead.Len()/2)
		in, out := corner.Add(back.Unit().Mul(r)), corner.Add(ahead.Unit().Mul(r))
		if in.Sub(at).Len() > 1e-6 {
			p = append(p, Line(at, in))
		}
		p, at = append(p, Quarter(in, corner, out)), out
	}
	return append(p, Line(at, points[len(points)-1]))
}

// Outline returns the border of the rectangle with rounded corners.
func (r Rect) Outline(radius float64) Path {
	top := Pt(r.Centre().X, r.Min.Y)
	corners := []Point{Pt(r.Max.X, r.Min.Y), r.Max, Pt(r.Min.X, r.Max.Y), r.Min}
	if radius == 0 {
		return Through(append(corners, corners[0])...)
	}
	var p Path
	at := top
	for i, corner := range corners {
		in := corner.Add(corners[(i+3)%4].Sub(corner).Unit().Mul(radius))
		out := corner.Add(corners[(i+1)%4].Sub(corner).Unit().Mul(radius))
		p, at = append(p, Line(at, in), Quarter(in, corner, out)), out
	}
	return append(p, Line(at, top))
}

// Start returns the first point.
func (p Path) Start() Point { return p[0][0] }

// End returns the last point.
func (p Path) End() Point { return p[len(p)-1][3] }

// Map returns the path with f applied to every point.
func (p Path) Map(f func(Point) Point) Path {
	mapped := make(Path, len(p))
	for i, c := range p {
		mapped[i] = Curve{f(c[0]), f(c[1]), f(c[2]), f(c[3])}
	}
	return mapped
}

// Reverse returns the path from its end to its start.
func (p Path) Reverse() Path {
	reversed := make(Path, len(p))
	for i, c := range p {
		reversed[len(p)-1-i] = Curve{c[3], c[2], c[1], c[0]}
	}
	return reversed
}

// Shorten returns the path up to the last point that is this far from its end.
func (p Path) Shorten(distance float64) Path {
	end, last := p.End(), len(p)-1
	for last > 0 && p[last][0].Sub(end).Len() < distance {
		last--
	}
	// Search back from the end, since a loop also starts near it.
	const coarse = 1.0 / 8
	far := 1.0
	for far > 0 && p[last].upTo(far)[3].Sub(end).Len() < distance {
		far -= coarse
	}
	for step := coarse / 2; step > 1e-4; step /= 2 {
		if p[last].upTo(far + step)[3].Sub(end).Len() >= distance {
			far += step
		}
	}
	return append(slices.Clone(p[:last]), p[last].upTo(min(far, 1)))
}

// A Polyline is a path reduced to straight pieces, for measuring.
type Polyline []Point

// Flatten returns points along the path.
func (p Path) Flatten() Polyline {
	const pieces = 12
	points := Polyline{p.Start()}
	for _, c := range p {
		for i := 1; i < pieces && !c.IsLine(); i++ {
			points = append(points, c.upTo(float64(i) / pieces)[3])
		}
		points = append(points, c[3])
	}
	return points
}

// Bounds returns the smallest rectangle around the line.
func (l Polyline) Bounds() Rect {
	r := Rect{l[0], l[0]}
	for _, p := range l {
		r = Rect{Spanning(r.Min, p).Min, Spanning(r.Max, p).Max}
	}
	return r
}

// Crosses reports whether the line passes through r.
func (l Polyline) Crosses(r Rect) bool {
	for i := 1; i < len(l); i++ {
		if r.CrossedBy(l[i-1], l[i]) {
			return true
		}
	}
	return false
}

// Len returns the length of the line.
func (l Polyline) Len() float64 {
	var sum float64
	for i := 1; i < len(l); i++ {
		sum += l[i].Sub(l[i-1]).Len()
	}
	return sum
}

// At returns the point this far along the line, and the direction there.
func (l Polyline) At(distance float64) (point, direction Point) {
	for i := 1; i < len(l); i++ {
		piece := l[i].Sub(l[i-1])
		point, direction = l[i-1].Add(piece.Unit().Mul(distance)), piece.Unit()
		if distance -= piece.Len(); distance <= 0 {
			break
		}
	}
	return point, direction
}
