package layout

import (
	"cmp"
	"math"
	"slices"

	"interleave/diagram/internal/geom"
	"interleave/diagram/internal/view"
)

// A port is where a link meets its node.
type port struct {
	at geom.Point
	// flank says that it is on the left or right of a box, not on the side that faces the link.
	flank bool
	// slope is the sideways drift of an arrow as it passes through a slot.
	slope float64
}

// An end is a link as one of its two nodes sees it.
type end struct {
	port  *port
	other *node
	step  int
}

func (g *layers) choosePorts() {
	for _, n := range g.nodes {
		if n.state < 0 {
			g.passThrough(n)
			continue
		}
		var above, below []end
		for _, k := range n.up {
			above = append(above, end{&k.to, k.upper, k.step})
		}
		for _, k := range n.down {
			other := k.lower
			if links := g.links[k.step]; hanging(links) {
				other = links[0].upper
				if other == n {
					other = links[1].upper
				}
			}
			below = append(below, end{&k.from, other, k.step})
		}
		taken := [2]bool{n.fittings[0] != nil, n.fittings[1] != nil}
		g.spread(n, above, -1, &taken)
		g.spread(n, below, +1, &taken)
	}
}

// hanging reports whether the links are those of a step within a layer.
func hanging(links []*link) bool { return len(links) == 2 && links[0].lower == links[1].lower }

// passThrough lets an arrow cross a layer at a slant, as far as the boxes beside it allow.
func (g *layers) passThrough(n *node) {
	if len(n.down) == 0 {
		return
	}
	in, out := n.up[0], n.down[0]
	middle, half := g.middle[n.layer], g.half[n.layer]
	before := (n.x - in.upper.x) / (middle - g.middle[n.layer-1])
	after := (out.lower.x - n.x) / (g.middle[n.layer+1] - middle)
	var slope float64
	if before*after > 0 {
		free := math.Inf(1)
		for _, other := range g.rows[n.layer] {
			if other.state >= 0 {
				free = min(free, max(other.x-other.room[0]-n.x, n.x-other.x-other.room[1])+2)
			}
		}
		slope = math.Copysign(min(math.Abs(before), math.Abs(after), free/max(half, 1)), before)
	}
	in.to = port{at: geom.Pt(n.x-slope*half, middle-half), slope: slope}
	out.from = port{at: geom.Pt(n.x+slope*half, middle+half), slope: slope}
}

// spread gives the links on the top (-1) or bottom (+1) of a box their own ports,
// in the order of their other ends.
func (g *layers) spread(n *node, ends []end, facing float64, flankTaken *[2]bool) {
	slices.SortStableFunc(ends, func(a, b end) int {
		return cmp.Or(cmp.Compare(a.other.x, b.other.x), cmp.Compare(a.step, b.step))
	})
	box := g.box(n)
	for side, sign := range []float64{-1, +1} {
		if len(ends) == 0 {
			return
		}
		outer := side * (len(ends) - 1)
		if e := ends[outer]; !flankTaken[side] && e.other.state < 0 && g.flankIsOpen(n, e.other.x, sign) {
			*e.port = port{at: geom.Pt(n.x+sign*n.size.X/2, box.Centre().Y), flank: true}
			ends, flankTaken[side] = slices.Delete(ends, outer, outer+1), true
		}
	}
	xs := make([]float64, len(ends))
	for i, e := range ends {
		offset := e.other.x - n.x
		if e.other.state >= 0 { // aim from centre to centre, but keep to the middle of the side
			offset *= min(n.size.X/(n.size.X+math.Abs(offset))*0.6, 0.5)
		}
		xs[i] = n.x + offset
	}
	// A long side spreads them further, which keeps slanting arrows apart.
	separate(xs, box.Min.X+portInset, box.Max.X-portInset, min(max(n.size.X/float64(len(xs)+2), portPitch), 2*portPitch))
	for i, e := range ends {
		e.port.at = geom.Pt(xs[i], box.Centre().Y+facing*n.size.Y/2)
	}
}

// flankIsOpen reports whether an arrow can swing out of the side of a box to x.
func (g *layers) flankIsOpen(n *node, x, sign float64) bool {
	if sign*(x-n.x) < n.size.X/2+14 {
		return false
	}
	row, next := g.rows[n.layer], n.rank+int(sign)
	if next < 0 || next == len(row) {
		return true
	}
	return sign*(row[next].x-x) > row[next].room[int(1-sign)/2]
}

// separate moves positions as little as it can to keep their order, their distance and the bounds.
func separate(xs []float64, low, high, apart float64) {
	// Less those distances, the positions need only be in order, so pool those that are not.
	type pool struct{ sum, count float64 }
	var pools []pool
	for i, x := range xs {
		p := pool{min(max(x, low), high) - float64(i)*apart, 1}
		for len(pools) > 0 {
			last := pools[len(pools)-1]
			if last.sum/last.count <= p.sum/p.count {
				break
			}
			p, pools = pool{p.sum + last.sum, p.count + last.count}, pools[:len(pools)-1]
		}
		pools = append(pools, p)
	}
	i := 0
	for _, p := range pools {
		base := min(max(p.sum/p.count, low), high-float64(len(xs)-1)*apart)
		for range int(p.count) {
			xs[i] = base + float64(i)*apart
			i++
		}
	}
}

// route joins a step's links into its arrow.
func (g *layers) route(s view.Step, links []*link) geom.Path {
	if hanging(links) {
		return g.sag(links[0].from.at, links[1].from.at, links[0].upper.layer)
	}
	var path geom.Path
	for i, k := range links {
		if i > 0 {
			path = extend(path, geom.Line(path.End(), k.from.at))
		}
		for _, c := range g.cross(k) {
			path = extend(path, c)
		}
	}
	if links[0].upper.state != s.From {
		return path.Reverse()
	}
	return path
}

// extend adds a curve to a path, merging upright lines.
func extend(path geom.Path, c geom.Curve) geom.Path {
	if c[0] == c[3] {
		return path
	}
	upright := func(c geom.Curve) bool { return c.IsLine() && math.Abs(c[0].X-c[3].X) < 0.01 }
	if last := len(path) - 1; last >= 0 && upright(c) && upright(path[last]) {
		path[last] = geom.Line(path[last][0], c[3])
		return path
	}
	return append(path, c)
}

// sag returns an arrow that dips into the gap below a layer and comes back.
func (g *layers) sag(from, to geom.Point, layer int) geom.Path {
	top := g.middle[layer] + g.half[layer]
	gap := g.middle[layer+1] - g.half[layer+1] - top
	span := math.Abs(to.X - from.X)
	bottom := geom.Pt((from.X+to.X)/2, top+min(14+span/12, gap-8))
	a, b := geom.Pt(from.X, top), geom.Pt(to.X, top)
	var path geom.Path
	for _, c := range []geom.Curve{
		geom.Line(from, a),
		{a, geom.Pt(a.X, bottom.Y), geom.Pt(a.X, bottom.Y).Towards(bottom, 0.4), bottom},
		{bottom, geom.Pt(b.X, bottom.Y).Towards(bottom, 0.4), geom.Pt(b.X, bottom.Y), b},
		geom.Line(b, to),
	} {
		path = extend(path, c)
	}
	return path
}

// cross returns the curves that take a link over the gap between its layers.
func (g *layers) cross(k *link) geom.Path {
	a, b := k.from.at, k.to.at
	switch {
	case k.from.flank:
		return geom.Path{swing(a, k.to)}
	case k.to.flank:
		return geom.Path{swing(b, k.from)}.Reverse()
	}
	direct := geom.Path{bridge(k, a, b)}
	top := geom.Pt(a.X, g.middle[k.upper.layer]+g.half[k.upper.layer])
	bottom := geom.Pt(b.X, g.middle[k.lower.layer]-g.half[k.lower.layer])
	if top.Y-a.Y < 0.01 && b.Y-bottom.Y < 0.01 {
		return direct
	}
	// A box that is lower than its layer must get its arrow past the taller ones.
	line := direct.Flatten()
	for _, n := range slices.Concat(g.rows[k.upper.layer], g.rows[k.lower.layer]) {
		if n.state < 0 || n == k.upper || n == k.lower {
			continue
		}
		room := g.box(n).Grow(3)
		room.Min.X, room.Max.X = n.x-n.room[0], n.x+n.room[1]
		if line.Crosses(room) {
			return geom.Path{geom.Line(a, top), bridge(k, top, bottom), geom.Line(bottom, b)}
		}
	}
	return direct
}

// swing returns a curve from the flank of a box round to a slot.
func swing(flank geom.Point, slot port) geom.Curve {
	x := slot.at.X + slot.slope*(flank.Y-slot.at.Y)
	room := geom.Spanning(flank.Towards(slot.at, 0.3), slot.at)
	return geom.Quarter(flank, geom.Pt(min(max(x, room.Min.X), room.Max.X), flank.Y), slot.at)
}

// bridge returns a curve that stays between the heights of its ends. It is
// straight if it can be, meets a box steeply enough to show its arrowhead, and
// meets a slot at the slot's own slope.
func bridge(k *link, a, b geom.Point) geom.Curve {
	d := b.Sub(a)
	if math.Abs(d.X) < 0.01 && k.from.slope == 0 && k.to.slope == 0 ||
		k.upper.state >= 0 && k.lower.state >= 0 && math.Abs(d.X) <= 1.6*d.Y {
		return geom.Line(a, b)
	}
	handle := func(n *node, p port) geom.Point {
		if n.state < 0 {
			return geom.Pt(p.slope, 1).Mul(d.Y / 2)
		}
		return geom.Pt(math.Copysign(min(math.Abs(d.X)/4, d.Y*0.25), d.X), d.Y*0.55)
	}
	return geom.Curve{a, a.Add(handle(k.upper, k.from)), b.Sub(handle(k.lower, k.to)), b}
}
