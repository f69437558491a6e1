package paint

import (
	"slices"

	"interleave/diagram/internal/geom"
	"interleave/diagram/internal/ink"
	"interleave/diagram/internal/layout"
	"interleave/diagram/internal/scene"
	"interleave/diagram/internal/text"
	"interleave/diagram/internal/view"
)

// An item of the legend is a sample, if it has one, and what that means.
type item struct {
	sample  func(room geom.Rect) []scene.Shape
	meaning text.Line
}

const (
	sampleWidth = 26.0
	sampleGap   = 5.0
	itemGap     = 16.0
)

func across(room geom.Rect) geom.Path {
	y := room.Centre().Y
	return geom.Through(geom.Pt(room.Min.X, y), geom.Pt(room.Max.X, y))
}

func arrowItem(s view.Step, meaning string) item {
	return item{func(room geom.Rect) []scene.Shape {
		shapes := penOf(s).arrow(across(room))
		if s.Cycle {
			return append([]scene.Shape{band(across(room))}, shapes...)
		}
		return shapes
	}, text.Plain(meaning, ink.Text)}
}

func boxItem(s view.State, word text.Line, meaning string) item {
	return item{func(room geom.Rect) []scene.Shape { return border(s, room) }, append(word, text.Plain(meaning, ink.Text)...)}
}

// items lists what the figure uses, and nothing else.
func items(v *view.View, l *layout.Layout) []item {
	var all []item
	add := func(used bool, it item) {
		if used {
			all = append(all, it)
		}
	}
	state := func(f func(view.State) bool) bool { return slices.ContainsFunc(v.States, f) }
	step := func(f func(view.Step) bool) bool { return slices.ContainsFunc(v.Steps, f) }

	add(state(func(s view.State) bool { return s.Initial }), item{func(room geom.Rect) []scene.Shape {
		room.Min.X += 3
		return entry(across(room))
	}, text.Plain("initial state", ink.Text)})
	for i, name := range v.Processes {
		it := arrowItem(view.Step{Process: i}, "step of ")
		it.meaning = append(it.meaning, text.Bold(name, ink.Process(i))...)
		add(len(v.Processes) <= ink.Processes, it)
	}
	add(len(v.Processes) > ink.Processes, arrowItem(view.Step{Process: -1}, "step of the process named on it"))
	add(state(func(s view.State) bool { return s.Omitted != nil }), item{func(room geom.Rect) []scene.Shape {
		room.Max.X -= layout.DotsReach - 1
		return omitted(across(room), 0, ink.Muted)
	}, text.Plain("step left out", ink.Text)})
	add(l.Panels != nil, item{func(room geom.Rect) []scene.Shape {
		return []scene.Shape{{Rect: room, Radius: 3, Fill: ink.Panel}}
	}, text.Plain("states at the same two statements", ink.Text)})
	add(v.ShowsCritical, item{meaning: append(text.Bold("bold statement: ", ink.Text), text.Plain("the process is critical", ink.Text)...)})
	add(state(func(s view.State) bool { return s.Cut }),
		boxItem(view.State{Cut: true}, text.Bold("cut: ", ink.Muted), "that process's step would pass a bound"))
	for _, w := range v.Words {
		add(true, boxItem(view.State{Violation: true}, text.Bold(w.Text+": ", ink.Violation), w.Meaning))
	}
	add(state(func(s view.State) bool { return s.Fault == view.Missing }), boxItem(view.State{Fault: view.Missing}, nil, "missing state"))
	for _, fault := range []view.Fault{view.Missing, view.Unreachable, view.Wrong} {
		add(step(func(s view.Step) bool { return s.Fault == fault }), arrowItem(view.Step{Process: -1, Fault: fault}, string(fault)+" step"))
	}
	add(step(func(s view.Step) bool { return s.Path }), arrowItem(view.Step{Process: -1, Path: true}, v.PathMeaning))
	add(step(func(s view.Step) bool { return s.Cycle }), arrowItem(view.Step{Process: -1, Cycle: true}, v.CycleMeaning))
	return all
}

// legend flows the items into rows of at most this width, with the key and the
// notes below them. The block hangs from the middle of its top edge.
func legend(v *view.View, l *layout.Layout, top geom.Point, width float64) scene.Group {
	type placed struct {
		item
		block text.Block
		at    geom.Point
	}
	var all []placed
	var at geom.Point
	var rowHeight, widest float64
	place := func(it item, ownRow bool) {
		indent := 0.0
		if it.sample != nil {
			indent = sampleWidth + sampleGap
		}
		block := it.meaning.Wrap(width-indent, 4)
		size := block.Size().Add(geom.Pt(indent, 0))
		if at.X > 0 && (ownRow || at.X+size.X > width) {
			at, rowHeight = geom.Pt(0, at.Y+rowHeight+4), 0
		}
		all = append(all, placed{it, block, at.Add(geom.Pt(indent, 0))})
		rowHeight, widest = max(rowHeight, size.Y), max(widest, at.X+size.X)
		at.X += size.X + itemGap
	}
	for _, it := range items(v, l) {
		place(it, false)
	}
	if v.Key != nil {
		place(item{meaning: v.Key}, true)
	}
	for _, note := range v.Notes {
		place(item{meaning: text.Plain(note, ink.Text)}, true)
	}

	origin := top.Add(geom.Pt(-widest/2, 8))
	g := scene.Group{Class: "legend"}
	if all == nil {
		return g
	}
	g.Shapes = []scene.Shape{{Path: geom.Through(top.Sub(geom.Pt(widest/2, 0)), top.Add(geom.Pt(widest/2, 0))), Stroke: ink.Muted, Width: 0.3}}
	for _, p := range all {
		at := origin.Add(p.at)
		if p.sample != nil {
			for _, shape := range p.sample(geom.Spanning(at.Sub(geom.Pt(sampleWidth+sampleGap, 0)), at.Add(geom.Pt(-sampleGap, text.Leading)))) {
				shape.Class = "" // scripts and tests must not take a sample for the real thing
				g.Shapes = append(g.Shapes, shape)
			}
		}
		g.Texts = append(g.Texts, set(layout.Label{Text: p.block, At: geom.Rect{Min: at}, Left: true}, at.Y)...)
	}
	return g
}
