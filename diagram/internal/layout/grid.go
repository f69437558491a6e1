package layout

import (
	"slices"

	"interleave/diagram/internal/geom"
	"interleave/diagram/internal/ink"
	"interleave/diagram/internal/text"
	"interleave/diagram/internal/view"
)

const (
	tread        = 5 * pitch // how far each state of a cell stands right of the one above
	rowGap       = 5 * pitch
	columnGap    = 5 * pitch
	stubGap      = 4 * pitch
	stubHeight   = 3 * pitch
	headingWidth = 112.0
)

// A grid is one attempt at placing the cells.
type grid struct {
	*cells
	*Layout
	spare float64
	// stubs has the label of each step that is drawn as a stub, and stubBoxes the room for it.
	stubs     []text.Block
	stubBoxes []geom.Rect
	columns   []column
	rows      []row
}

type column struct {
	width, stubWidth float64 // of a box, and of the labels after the column if it has any
	x, stubX         float64 // the centres of the first box and of the labels
}

type row struct {
	heights  []float64 // by stair
	ys       []float64
	hasStubs bool
	stubY    float64
}

// Grid puts the first process's statements down and the second's across, or the
// other way round if transposed. Steps back to the top of a loop become stubs.
func Grid(v *view.View, transposed bool) (*Layout, error) {
	c := newCells(v, transposed)
	return roomy(func(spare float64) (*lattice, error) {
		g := &grid{cells: c, Layout: newLayout(v), spare: spare}
		g.labelStubs()
		g.measure()
		g.position()
		obstacles := slices.Concat(g.Boxes, slices.DeleteFunc(slices.Clone(g.stubBoxes), func(r geom.Rect) bool { return r == geom.Rect{} }))
		m, err := newLattice(g.Layout, obstacles, 8*pitch+spare)
		if err != nil {
			return nil, err
		}
		g.attachAll(m)
		if g.routeAll(m); m.crowded == 0 {
			g.addHeadings()
		}
		return m, nil
	})
}

// labelStubs names the line that a stub leads to, or the state if its cell has several.
func (g *grid) labelStubs() {
	g.stubs = make([]text.Block, len(g.v.Steps))
	for i, back := range g.returns() {
		if !back {
			continue
		}
		s := g.v.Steps[i]
		label := text.Plain("to "+g.v.States[s.To].Name, ink.Process(s.Process))
		if len(g.members[g.place[s.To]]) == 1 {
			label = g.lineLabel(s)
		}
		g.stubs[i] = label.Wrap(220, 1)
	}
}

func (g *grid) lineLabel(s view.Step) text.Line {
	return text.Plain("to "+g.v.Locations[s.Process][g.v.States[s.To].Cell[s.Process]].Name, ink.Process(s.Process))
}

func (g *grid) measure() {
	g.rows, g.columns = make([]row, len(g.locations[0])), make([]column, len(g.locations[1]))
	for i := range g.rows {
		g.rows[i].heights = slices.Repeat([]float64{3 * pitch}, g.stairs[0][i])
	}
	for i, s := range g.v.States {
		size := snap(boxSize(s))
		height, c := &g.rows[g.place[i][0]].heights[g.stair[i]], &g.columns[g.place[i][1]]
		*height, c.width = max(*height, size.Y), max(c.width, size.X, 9*pitch)
	}
	for i, s := range g.v.Steps {
		width, c := snap(g.stubs[i].Size()).X, &g.columns[g.place[s.From][1]]
		switch {
		case g.stubs[i] == nil:
		case g.axisOf(s.Process) == 0:
			g.rows[g.place[s.From][0]].hasStubs = true
			c.width = max(c.width, width)
		default:
			c.stubWidth = max(c.stubWidth, snap(g.stubs[i].Size().Add(geom.Pt(3, 0))).X)
		}
	}
}

// gaps returns the room after each row and each column: enough for the arrows
// that must pass along it, and for badges.
func (g *grid) gaps() (gaps [2][]float64) {
	for axis, least := range []float64{rowGap, columnGap} {
		gaps[axis] = make([]float64, len(g.locations[axis]))
		for line, stairs := range g.stairs[axis] {
			gaps[axis][line] = least + g.spare + pitch*float64(min(stairs-1, 8))
		}
	}
	for i, s := range g.v.Steps {
		if axis := g.axisOf(s.Process); axis >= 0 && g.Arrows[i].Badge.Text != nil {
			size := badgeSize(g.Arrows[i].Badge.Text)
			gap := &gaps[axis][g.place[s.From][axis]]
			*gap = max(*gap, roundUp([]float64{size.Y, size.X}[axis]+18))
		}
	}
	return gaps
}

func (g *grid) position() {
	gaps := g.gaps()
	riser := pitch + g.spare // between the states of a cell
	x, y := pitch/2, pitch/2
	for i := range g.columns {
		c := &g.columns[i]
		c.x = x + c.width/2
		x += c.width + tread*float64(g.stairs[1][i]-1) + gaps[1][i]
		if c.stubWidth > 0 {
			c.stubX = x + c.stubWidth/2
			x += c.stubWidth + stubGap + g.spare
		}
	}
	for i := range g.rows {
		r := &g.rows[i]
		for _, height := range r.heights {
			r.ys, y = append(r.ys, y+height/2), y+height+riser
		}
		y += gaps[0][i] - riser
		if r.hasStubs {
			r.stubY = y + stubHeight/2
			y += float64(len(r.heights))*(stubHeight+riser) - riser + stubGap + g.spare
		}
	}
	for i, s := range g.v.States {
		c, stair := g.columns[g.place[i][1]], g.stair[i]
		centre := geom.Pt(c.x+tread*float64(stair), g.rows[g.place[i][0]].ys[stair])
		g.Boxes[i] = geom.Around(centre, geom.Pt(c.width, snap(boxSize(s)).Y))
	}
	g.stubBoxes = make([]geom.Rect, len(g.v.Steps))
	for i, s := range g.v.Steps {
		from, r, c := g.Boxes[s.From].Centre(), g.rows[g.place[s.From][0]], g.columns[g.place[s.From][1]]
		switch {
		case g.stubs[i] == nil:
		case g.axisOf(s.Process) == 0:
			g.stubBoxes[i] = geom.Around(geom.Pt(from.X, r.stubY+float64(g.stair[s.From])*(stubHeight+riser)), geom.Pt(c.width, stubHeight))
		default:
			g.stubBoxes[i] = geom.Around(geom.Pt(c.stubX, from.Y), geom.Pt(c.stubWidth, stubHeight))
		}
	}
}

// attachAll puts a fitting where its process's arrow would leave, unless the lanes of a staircase run there.
func (g *grid) attachAll(m *lattice) {
	for i, own := range fittings(g.v) {
		if g.v.States[i].Initial {
			m.attach(fitting{i, Entry, -1}, spot{west, 0.5}, spot{north, 0})
		}
		for _, f := range own {
			spots := []spot{{south, 0.5}}
			if g.axisOf(f.process) == 1 {
				spots = []spot{{east, 0.5}}
			}
			if shared := min(g.stairs[0][g.place[i][0]], g.stairs[1][g.place[i][1]]) > 1; shared && f.step >= 0 {
				spots = []spot{{south, 0.15}, {north, 0.85}}
				if g.stair[i] == 0 {
					slices.Reverse(spots)
				}
			}
			m.attach(f, spots...)
		}
	}
}

func (g *grid) routeAll(m *lattice) {
	ends := func(i int) (from, to geom.Rect) {
		if g.stubs[i] != nil {
			return g.Boxes[g.v.Steps[i].From], g.stubBoxes[i]
		}
		return g.Boxes[g.v.Steps[i].From], g.Boxes[g.v.Steps[i].To]
	}
	for _, i := range shortestFirst(g.v, ends) {
		s := g.v.Steps[i]
		from, to := ends(i)
		sideways, way := towards(from, to)
		if g.axisOf(s.Process) == 1 {
			way = sideways
		}
		if m.route(i, from, to, way, way); m.crowded > 0 {
			return
		}
		if label := g.stubs[i]; label != nil {
			if g.v.States[s.To].Blank {
				label = g.lineLabel(s).Wrap(label.Size().X+1, 1)
			}
			// The label stands as near to the arrow's tip as its room allows.
			size := label.Size()
			slack := max(to.Size().X-size.X, 0) / 2
			if way == east {
				slack = max(slack-3, 0)
			}
			x := min(max(g.Arrows[i].Path.End().X, to.Centre().X-slack), to.Centre().X+slack)
			g.Arrows[i].Stub = Label{Text: label, At: geom.Around(geom.Pt(x, to.Centre().Y), size)}
		}
	}
}

// addHeadings writes the statements above and to the left of all that is drawn, and groups the cells.
func (g *grid) addHeadings() {
	var drawn geom.Rect
	for _, box := range g.Boxes {
		drawn = drawn.Union(box.Grow(4))
	}
	for _, a := range g.Arrows {
		drawn = drawn.Union(a.Path.Flatten().Bounds()).Union(a.Badge.At).Union(a.Name.At)
	}
	for _, s := range g.Spurs {
		drawn = drawn.Union(s.Path.Flatten().Bounds().Grow(4))
	}
	heading := func(axis, line int) (name, statement text.Line) {
		process := g.process[axis]
		at, in := g.v.Locations[process][g.locations[axis][line]], ink.Process(process)
		return text.Bold(at.Name+": ", in), text.Line{{Text: at.Text, Ink: in, Bold: at.Critical}}
	}
	var widest float64
	for i, r := range g.rows {
		block := slices.Concat(heading(0, i)).Wrap(headingWidth, 2+len(r.ys))
		widest = max(widest, block.Size().X)
		g.Headings = append(g.Headings, Label{block, geom.Around(geom.Pt(0, (r.ys[0]+r.ys[len(r.ys)-1])/2), block.Size()), true})
	}
	for i := range g.Headings {
		at := &g.Headings[i].At
		at.Min.X, at.Max.X = drawn.Min.X-8-widest, drawn.Min.X-8
	}
	blocks, tallest := make([]text.Block, len(g.columns)), 0.0
	for i, c := range g.columns {
		width := c.width + tread*float64(g.stairs[1][i]-1) + columnGap - 4
		name, statement := heading(1, i)
		blocks[i] = slices.Concat(name.Wrap(width, 1), statement.Wrap(width, 5))
		tallest = max(tallest, blocks[i].Size().Y)
	}
	for i, block := range blocks {
		centre := geom.Pt(g.columns[i].x+tread*float64(g.stairs[1][i]-1)/2, drawn.Min.Y-7-tallest+block.Size().Y/2)
		g.Headings = append(g.Headings, Label{Text: block, At: geom.Around(centre, block.Size())})
	}
	for i, place := range g.place {
		if members := g.members[place]; len(members) > 1 && members[0] == i {
			var panel geom.Rect
			for _, member := range members {
				panel = panel.Union(g.Boxes[member].Grow(4))
			}
			g.Panels = append(g.Panels, panel)
		}
	}
}
