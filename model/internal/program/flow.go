package program

import (
	"slices"
	"strconv"
	"strings"

	"interleave/model/internal/syntax"
)

// A point is a place in the control flow. It is a location, or it stands for
// another point: that is how else, loops and break take no step.
type point struct {
	location int
	same     *point
	pos      syntax.Pos
	resolved bool
}

// A region is what surrounds a statement.
type region struct {
	scope          *scope
	labels         *labelScope
	leave, again   *point // for break and continue
	waits          bool   // inside a loop that can hold a process up
	suffix, values string // for the Name and Where of locations
}

// A labelScope holds the labels of a process or of one round of a for loop, so
// that a goto stays in its own round.
type labelScope struct {
	parent *labelScope
	points map[string]*point
}

type jump struct {
	from   *point
	stmt   *syntax.Goto
	labels *labelScope
}

// A builder lays out the locations of one process, in the order of the text.
type builder struct {
	*compiler
	self      int
	locations []Location
	exits     [][]*point // of each location
	jumps     []jump
	end       *point
}

func (c *compiler) buildProcesses() {
	for p, m := range c.members {
		b := &builder{compiler: c, self: p, end: &point{resolved: true}}
		start := &point{pos: m.decl.Pos}
		b.block(m.decl.Body, start, b.end, region{scope: m.scope, labels: &labelScope{points: map[string]*point{}}})
		b.link(start)
		if c.err != nil {
			return
		}
		process := &c.prog.Processes[p]
		markTrying(process)
		clearTemporaries(process)
		c.prog.Initial[p] = int32(process.Start)
	}
}

// block makes control flow from one point to another through body.
func (b *builder) block(body []syntax.Stmt, from, to *point, r region) {
	for _, s := range body {
		if !b.spendStatement(s.Position()) {
			return
		}
		next := &point{pos: s.Position()}
		b.stmt(s, from, next, r)
		from = next
	}
	from.same = to
}

func (b *builder) spendStatement(pos syntax.Pos) bool {
	if b.statements++; b.statements > MaxStatements {
		b.errorf(pos, "too many statements once loops and families are unrolled: the limit is %d", MaxStatements)
	}
	return b.err == nil
}

func (b *builder) stmt(s syntax.Stmt, from, to *point, r region) {
	fresh := func() *point { return &point{pos: s.Position()} }
	switch s := s.(type) {
	case *syntax.If:
		if s.Atomic {
			b.step(s, from, to, r)
			return
		}
		then, otherwise := fresh(), fresh()
		b.test(s, s.Cond, from, then, otherwise, r)
		b.block(s.Then, then, to, r)
		b.block(s.Else, otherwise, to, r)
	case *syntax.While:
		body := fresh()
		r.waits, r.leave, r.again = true, to, from
		b.test(s, s.Cond, from, body, to, r)
		b.block(s.Body, body, from, r)
	case *syntax.Repeat:
		until := fresh()
		r.waits, r.leave, r.again = true, to, until
		b.block(s.Body, from, until, r)
		b.test(s, s.Cond, until, to, from, r)
	case *syntax.Loop:
		// Inside the protocol, loop forever with a break is a while loop by another name.
		r.waits, r.leave, r.again = r.waits || !hasCritical(s.Body), to, from
		from.pos = s.Pos
		b.block(s.Body, from, from, r)
	case *syntax.For:
		r.leave = to
		b.rounds(s, r, func(round region) {
			round.again = fresh()
			round.labels = &labelScope{r.labels, map[string]*point{}}
			b.block(s.Body, from, round.again, round)
			from = round.again
		})
		from.same = to
	case *syntax.Break, *syntax.Continue:
		from.same = b.target(s, r)
	default:
		b.step(s, from, to, r)
	}
}

func hasCritical(body []syntax.Stmt) (found bool) {
	syntax.Walk(body, func(s syntax.Stmt) {
		if section, ok := s.(*syntax.Section); ok && section.Critical {
			found = true
		}
	})
	return found
}

// rounds calls each for every value of a for loop's variable.
func (b *builder) rounds(s *syntax.For, r region, each func(region)) {
	var values []int
	if s.Others {
		values = b.others(s)
	} else {
		low := b.constant(s.Low, r.scope, "the start of a for loop")
		high := b.constant(s.High, r.scope, "the end of a for loop")
		for k := low; k <= high && b.spendStatement(s.Pos); k++ {
			values = append(values, k)
		}
	}
	for _, k := range values {
		round := r
		round.scope = &scope{parent: r.scope, consts: map[string]Const{s.Var: Const(k)}}
		round.values += ", " + s.Var + "=" + strconv.Itoa(k)
		if len(values) > 1 {
			round.suffix += "." + strconv.Itoa(k)
		}
		if b.err == nil {
			each(round)
		}
	}
}

func (b *builder) others(s *syntax.For) (indexes []int) {
	me := b.members[b.self]
	if me.decl.Index == "" {
		b.errorf(s.Pos, "for all other processes needs a family, such as process %s[i in 0..N-1]", me.decl.Name)
	}
	for _, m := range b.members {
		if m.decl == me.decl && m.index != me.index {
			indexes = append(indexes, m.index)
		}
	}
	return indexes
}

// target returns where a goto, break or continue leads.
func (b *builder) target(s syntax.Stmt, r region) *point {
	to := r.again
	switch s := s.(type) {
	case *syntax.Goto:
		to = &point{pos: s.Pos}
		b.jumps = append(b.jumps, jump{to, s, r.labels})
	case *syntax.Break:
		to = r.leave
	}
	if to == nil {
		b.errorf(s.Position(), "break and continue need a loop around them (inside an atomic block, not a for loop)")
		return b.end
	}
	return to
}

// test adds the location of an if, while or until.
func (b *builder) test(s syntax.Stmt, cond syntax.Expr, at, whenTrue, whenFalse *point, r region) {
	code := []Op{Branch{Cond: b.expr(cond, r.scope), Else: []Op{Leave{1}}}}
	b.add(Location{Stmt: s, Code: code}, at, []*point{whenTrue, whenFalse}, r)
}

func (b *builder) add(l Location, at *point, exits []*point, r region) {
	if _, ok := b.texts[l.Stmt]; !ok {
		b.texts[l.Stmt] = syntax.StepText(l.Stmt)
	}
	l.Text = b.texts[l.Stmt]
	l.Name = l.Label() + r.suffix
	l.Where = strings.TrimPrefix(r.values, ", ")
	l.Waits = l.Waits || l.Await || r.waits
	at.location, at.resolved = len(b.locations), true
	r.labels.points[l.Label()] = at
	b.locations = append(b.locations, l)
	b.exits = append(b.exits, exits)
}

// link turns points into location numbers.
func (b *builder) link(start *point) {
	for _, j := range b.jumps {
		for in := j.labels; in != nil && j.from.same == nil; in = in.parent {
			j.from.same = in.points[j.stmt.Target]
		}
		if j.from.same == nil {
			b.errorf(j.stmt.Pos, "goto cannot jump into a for loop: it would not say which round %s is in", j.stmt.Target)
		}
	}
	if b.err != nil {
		return
	}
	b.end.location = len(b.locations)
	process := &b.prog.Processes[b.self]
	process.Start = b.follow(start)
	ends := process.Start == b.end.location
	for k, exits := range b.exits {
		for _, exit := range exits {
			to := b.follow(exit)
			ends = ends || to == b.end.location
			b.locations[k].Exits = append(b.locations[k].Exits, Exit{To: to})
		}
	}
	if ends {
		b.locations = append(b.locations, Location{Name: "end", Text: "ended"})
	}
	process.Locations = slices.Clip(b.locations)
}

func (b *builder) follow(from *point) int {
	p := from
	for hops := 0; !p.resolved; hops++ {
		if b.err != nil || hops > 4*MaxStatements {
			b.errorf(p.pos, "this loop can go round without taking a step; put a statement in it, such as skip")
			return 0
		}
		p = p.same
	}
	for q := from; !q.resolved; q = q.same {
		q.location, q.resolved = p.location, true
	}
	return p.location
}
