package layout

import (
	"cmp"
	"context"
	"math"
	"slices"

	"interleave/diagram/internal/geom"
	"interleave/diagram/internal/graphviz"
	"interleave/diagram/internal/view"
)

const (
	// maxSlots bounds Graphviz's work, which cannot be interrupted.
	maxSlots = 3000
	// maxStretched is the most steps for which a second try at the badges is worth its time.
	maxStretched = 500
	boxMargin    = 8.0 // on each side of a box and its fittings
	slotMargin   = 4.0
	portPitch    = 10.0 // between arrows on one side of a box
	portInset    = 5.0  // from a corner
)

// A node takes up room in a layer. It is a state, or a slot through which an arrow passes.
// Layers are worked out as if they ran downwards, and transposed at the end if need be.
type node struct {
	state       int // -1 for a slot
	layer, rank int // rank is the place in the layer
	x           float64
	size        geom.Point
	room        [2]float64   // what the node needs to the left and right of x
	fittings    [2][]fitting // on its left and right
	below       []fitting    // omitted steps, in the last layer
	up, down    []*link
}

// A link is the part of an arrow between two neighbouring layers.
type link struct {
	step         int
	upper, lower *node
	from, to     port
}

type layers struct {
	*Layout
	v     *view.View
	right bool
	nodes []*node // the states come first
	rows  [][]*node
	links [][]*link // of each step, downwards
	// middle and half are the centre line and half the height of each layer.
	middle, half []float64
}

// Layered puts each breadth-first level in a row, or with right in a column.
func Layered(ctx context.Context, v *view.View, right bool) (*Layout, error) {
	g := &layers{Layout: newLayout(v), v: v, right: right}
	if !g.connect() {
		return nil, ErrTooLarge
	}
	g.measure()
	if err := g.arrange(ctx); err != nil {
		return nil, err
	}
	g.centre()
	g.plumb()
	// Deeper gaps draw the arrows apart, until every badge has a place of its own.
	for _, stretch := range []float64{1, 1.4, 2, 3} {
		g.Layout = newLayout(v)
		g.stack(stretch)
		g.choosePorts()
		for i, links := range g.links {
			if links != nil {
				g.Arrows[i].Path = g.route(v.Steps[i], links).Map(g.orient)
			}
		}
		for _, n := range g.nodes[:len(v.States)] {
			g.place(n)
		}
		if g.placeLabels() || len(v.Steps) > maxStretched {
			break
		}
	}
	return g.Layout, nil
}

func (g *layers) orient(p geom.Point) geom.Point {
	if g.right {
		return p.Transpose()
	}
	return p
}

func (g *layers) add(state, layer int) *node {
	n := &node{state: state, layer: layer, room: [2]float64{slotMargin, slotMargin}}
	for len(g.rows) <= layer {
		g.rows = append(g.rows, nil)
	}
	g.nodes, g.rows[layer] = append(g.nodes, n), append(g.rows[layer], n)
	return n
}

// connect cuts each step into links. A step within a layer hangs from a slot in the next.
func (g *layers) connect() bool {
	for i, level := range g.v.Levels() {
		g.add(i, level)
	}
	g.links = make([][]*link, len(g.v.Steps))
	for i, s := range g.v.Steps {
		join := func(upper, lower *node) *node {
			k := &link{step: i, upper: upper, lower: lower}
			upper.down, lower.up, g.links[i] = append(upper.down, k), append(lower.up, k), append(g.links[i], k)
			return lower
		}
		upper, lower := g.nodes[s.From], g.nodes[s.To]
		switch {
		case upper == lower:
			continue
		case upper.layer == lower.layer:
			join(lower, join(upper, g.add(-1, upper.layer+1)))
			continue
		case upper.layer > lower.layer:
			upper, lower = lower, upper
		}
		for upper.layer+1 < lower.layer {
			upper = join(upper, g.add(-1, upper.layer+1))
		}
		join(upper, lower)
		if len(g.nodes) > maxSlots {
			return false
		}
	}
	return len(g.nodes) <= maxSlots
}

// measure makes each box large enough for its text, its arrows and its fittings.
func (g *layers) measure() {
	across := g.orient(geom.Pt(1, 0))
	sideFor := func(ports int) float64 { return float64(ports-1)*portPitch + 2*portInset }
	usual := 0 // every box has room for this many, so that most have the same size
	for _, n := range g.nodes {
		usual = min(max(usual, len(n.up), len(n.down)), 3)
	}
	for i, own := range fittings(g.v) {
		n := g.nodes[i]
		n.size = g.orient(boxSize(g.v.States[i]))
		n.size.X = max(n.size.X, sideFor(max(len(n.up), len(n.down), usual)))
		var length, reach [2]float64
		for _, f := range own {
			if f.step < 0 && n.down == nil && n.layer == len(g.rows)-1 {
				n.below = append(n.below, f)
				n.size.X = max(n.size.X, sideFor(len(n.below)))
				continue
			}
			side := max(f.process, 0) % 2
			if len(n.fittings[side]) > len(n.fittings[1-side]) {
				side = 1 - side
			}
			along, out := g.extent(f, across)
			n.fittings[side] = append(n.fittings[side], f)
			length[side], reach[side] = length[side]+along, max(reach[side], out)
		}
		n.size.Y = max(n.size.Y, length[0], length[1])
		for side := range n.room {
			n.room[side] = n.size.X/2 + reach[side] + boxMargin
			if !g.v.States[i].Centred {
				n.room[side] += boxMargin
			}
		}
	}
}

func (g *layers) arrange(ctx context.Context) error {
	index := make(map[*node]int, len(g.nodes))
	widths := make([]float64, len(g.nodes))
	for i, n := range g.nodes {
		index[n], widths[i] = i, n.room[0]+n.room[1]
	}
	var edges []graphviz.Edge
	for i, links := range g.links {
		for _, k := range links {
			weight := 2
			switch slots := k.upper.state < 0 && k.lower.state < 0; {
			case slots || g.v.Steps[i].Bold() && len(links) == 1:
				weight = 6
			case len(links) > 1:
				weight = 1
			}
			edges = append(edges, graphviz.Edge{From: index[k.upper], To: index[k.lower], Weight: weight})
		}
	}
	xs, err := graphviz.Arrange(ctx, widths, edges)
	if err != nil {
		return err
	}
	for i, n := range g.nodes {
		n.x = xs[i] + (n.room[0]-n.room[1])/2
	}
	// Graphviz may give either mirror image. The first process should go left, or up.
	var lean float64
	for _, k := range g.nodes[0].down {
		if s := g.v.Steps[k.step]; s.From == 0 {
			lean += (k.lower.x - k.upper.x) * (float64(s.Process) - float64(len(g.v.Processes)-1)/2)
		}
	}
	for i, n := range g.nodes {
		if lean < 0 {
			n.x = -xs[i] + (n.room[0]-n.room[1])/2
		}
	}
	for _, row := range g.rows {
		slices.SortStableFunc(row, func(a, b *node) int { return cmp.Compare(a.x, b.x) })
		for i, n := range row {
			if n.rank = i; i > 0 {
				n.x = max(n.x, row[i-1].x+row[i-1].room[1]+n.room[0])
			}
		}
	}
	return nil
}

// limits returns how far a node could move between its neighbours.
func (g *layers) limits(n *node) (low, high float64) {
	low, high = math.Inf(-1), math.Inf(1)
	row := g.rows[n.layer]
	if n.rank > 0 {
		low = row[n.rank-1].x + row[n.rank-1].room[1] + n.room[0]
	}
	if n.rank+1 < len(row) {
		high = row[n.rank+1].x - row[n.rank+1].room[0] - n.room[1]
	}
	return low, high
}

// centre moves each state midway between the states that it is joined to, where
// Graphviz would put it right under one of them. Symmetric graphs then look it.
func (g *layers) centre() {
	for range 8 {
		for _, n := range g.nodes[:len(g.v.States)] {
			var sum, count float64
			for _, k := range slices.Concat(n.up, n.down) {
				if len(g.links[k.step]) == 1 {
					sum, count = sum+k.upper.x+k.lower.x-n.x, count+1
				}
			}
			if low, high := g.limits(n); count > 0 {
				n.x = min(max(sum/count, low), high)
			}
		}
		// Where an arrow steps the same way twice running, even out the stairs into a slant.
		for _, n := range g.nodes[len(g.v.States):] {
			if len(n.down) == 0 {
				continue
			}
			before, after := n.up[0].upper, n.down[0].lower
			if low, high := g.limits(n); before.state < 0 && after.state < 0 && min(before.x, after.x)+2 < n.x && n.x < max(before.x, after.x)-2 {
				n.x = min(max((before.x+after.x)/2, low), high)
			}
		}
	}
}

// plumb stands each run of states that does not branch upright on its last state.
func (g *layers) plumb() {
	for _, row := range slices.Backward(g.rows) {
		for _, n := range row {
			if n.state < 0 || len(n.down) != 1 || len(n.up) > 1 {
				continue
			}
			next := n.down[0].lower
			if low, high := g.limits(n); next.state >= 0 && len(next.up) == 1 && low <= next.x && next.x <= high {
				n.x = next.x
			}
		}
	}
}

// stack gives the layers their heights. The further the arrows of a gap go sideways, the deeper it is.
func (g *layers) stack(stretch float64) {
	g.middle, g.half = nil, nil
	y := 0.0
	for _, row := range g.rows {
		half, gap, badges := 0.0, 28.0, false
		for _, n := range row {
			half = max(half, n.size.Y/2)
			for _, k := range n.down {
				gap = max(gap, min(0.2*math.Abs(k.upper.x-k.lower.x), 120))
				a := g.Arrows[k.step]
				if a.Name.Text != nil {
					gap = max(gap, 24+g.orient(a.Name.Text.Size()).Y)
				}
				if a.Badge.Text != nil {
					gap, badges = max(gap, 28+g.orient(badgeSize(a.Badge.Text)).Y), true
				}
			}
		}
		if g.right {
			gap += 12
		}
		if badges {
			gap *= stretch
		}
		g.middle, g.half = append(g.middle, y+half), append(g.half, half)
		y += 2*half + gap
	}
}

func (g *layers) box(n *node) geom.Rect { return geom.Around(geom.Pt(n.x, g.middle[n.layer]), n.size) }

// place records a state's box and draws what is fixed to it.
func (g *layers) place(n *node) {
	box := g.box(n)
	g.Boxes[n.state] = geom.Rect{Min: g.orient(box.Min), Max: g.orient(box.Max)}
	if g.v.States[n.state].Initial && n.layer == 0 {
		g.fix(fitting{n.state, Entry, -1}, g.orient(geom.Pt(n.x, box.Min.Y)), g.orient(geom.Pt(0, -1)))
	}
	for i, f := range n.below {
		x := n.x + (float64(i)-float64(len(n.below)-1)/2)*min(n.size.X/float64(len(n.below)), 2*portPitch)
		g.fix(f, g.orient(geom.Pt(x, box.Max.Y)), g.orient(geom.Pt(0, 1)))
	}
	for side, own := range n.fittings {
		sign := float64(2*side - 1)
		out := g.orient(geom.Pt(sign, 0))
		spare := n.size.Y
		for _, f := range own {
			along, _ := g.extent(f, out)
			spare -= along
		}
		y := box.Min.Y
		for _, f := range own {
			along, _ := g.extent(f, out)
			y += spare / float64(len(own)+1)
			g.fix(f, g.orient(geom.Pt(n.x+sign*n.size.X/2, y+along/2)), out)
			y += along
		}
	}
}
