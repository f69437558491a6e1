package syntax

import "strings"

// forStatement = "for" (others | range | "(" C's three parts ")") ["do"] body ["end for"]
func (p *parser) forStatement() []Stmt {
	h := &header{token: p.next(), kind: "for"}
	if p.peek().is("(") && p.hasThreeParts() {
		return p.threePartFor(h)
	}
	open := p.peek()
	enclosed := p.accept("(", "[")
	others := false
	for p.peek().is("all", "each", "every", "other", "process", "processes", "thread", "threads", "int") && p.ahead(1).kind == word && !p.ahead(1).first && !p.ahead(1).is("in", "from", "do") {
		others = p.next().is("other") || others
	}
	s := &For{Head: Head{Pos: h.Pos}, Others: others}
	name := p.name("the name of the loop variable")
	down := false
	switch {
	case others:
	case p.accept("≠"):
		s.Others = true
		p.excludeSelf()
	case p.accept("in", "=", "←", "from"):
		p.draft.counted[s] = !p.ahead(-1).is("in")
		down = p.forRange(s)
	default:
		p.expected(`"in" and a range, as in "for j in 0..N-1"`)
	}
	defer p.bindLoopVariable(name, s)()
	var filter Expr
	if p.acceptHere("st", "where", "with", ",") {
		filter = p.plain(p.expr())
	}
	if enclosed {
		p.closeBracket(open, map[string]string{"(": ")", "[": "]"}[open.key])
	}
	p.forBody(h, s)
	if filter != nil {
		s.Body = []Stmt{&If{Head: Head{Pos: filter.Position()}, Cond: filter, Then: s.Body}}
	}
	if down {
		p.draft.local(name.Pos, s.Var, Integer)
		return p.countingLoop(s, -1)
	}
	return []Stmt{s}
}

func (p *parser) forBody(h *header, s *For) {
	p.opener(h, "do", "loop")
	s.Body = p.body(h)
	p.needBody(h, s.Body)
	p.close(h)
}

// forRange = expr (".." | "to" | "downto") expr | "range" "(" [expr ","] expr ")" | TYPE
func (p *parser) forRange(s *For) (down bool) {
	t := p.peek()
	if pattern := p.types[t.key]; pattern != nil && pattern.High != nil {
		p.next()
		s.Low, s.High = p.copy(pattern.Low), p.copy(pattern.High)
		return false
	}
	if t.is("range") && p.ahead(1).is("(") {
		p.next()
		ends := append([]Expr{&Number{Pos: t.Pos}}, p.list(")")...)
		if len(ends) != 2 && len(ends) != 3 {
			p.fail(t.Pos, "range takes an end, or a start and an end")
		}
		s.Low, s.High = p.plain(ends[len(ends)-2]), offset(p.plain(ends[len(ends)-1]), -1)
		return false
	}
	enclosed := p.accept("[", "{")
	s.Low = p.plain(p.expr())
	down = p.accept("downto")
	if !down {
		p.expect("..", "to", "...")
	}
	s.High = p.plain(p.expr())
	if enclosed {
		p.expect("]", "}")
	}
	return down
}

// bindLoopVariable names the variable of s, and returns the function that ends
// its scope. In an inlined function it must not capture an argument.
func (p *parser) bindLoopVariable(name *token, s *For) func() {
	s.Var = name.text
	if p.bindings == nil {
		return func() {}
	}
	outer, wasBound := p.bindings[name.text]
	if wasBound && p.own[name.text] {
		s.Var = outer.(*Ref).Name
		return func() {}
	}
	if p.taken[name.text] || name.text == p.draft.Index {
		s.Var = p.fresh(name.text)
	}
	p.bindings[name.text] = &Ref{Name: s.Var}
	return func() {
		if delete(p.bindings, name.text); wasBound {
			p.bindings[name.text] = outer
		}
	}
}

func (p *parser) hasThreeParts() bool {
	for n := 1; n < 200; n++ {
		if t := p.ahead(n); t.is(";") {
			return true
		} else if t.first || t.is("..", "to", "in", "≠") {
			break
		}
	}
	return false
}

// threePartFor reads C's for. One that counts up by one becomes a For.
func (p *parser) threePartFor(h *header) []Stmt {
	open := p.next()
	s := &For{Head: Head{Pos: h.Pos}}
	declares := false
	for typeWords[p.peek().key] != nil && p.ahead(1).kind == word {
		p.next()
		declares = true
	}
	if p.peek().kind == word {
		defer p.bindLoopVariable(p.peek(), s)()
	}
	part := func(end string) (stmts []Stmt) {
		for more := !p.peek().is(end); more; more = p.accept(",") {
			stmts = append(stmts, p.simpleStatement()...)
		}
		p.closeBracket(open, end)
		return stmts
	}
	start := part(";")
	var cond Expr
	if !p.peek().is(";") {
		cond = p.expr()
	}
	p.expect(";")
	step := part(")")
	if cond == nil {
		h.kind = "loop"
	}
	counts := countsUp(s, start, cond, step)
	if counts || cond == nil || !p.accept(";") {
		p.forBody(h, s)
	}
	if counts {
		p.draft.counted[s] = true
		s.Low, s.High = p.plain(s.Low), p.plain(s.High)
		return []Stmt{s}
	}
	if declares {
		p.draft.local(h.Pos, s.Var, Integer)
	}
	body := p.withStep(s.Body, step)
	switch {
	case cond == nil:
		return append(start, &Loop{s.Head, body})
	case len(body) == 0:
		return append(start, p.wait(h.Pos, negate(cond))...)
	}
	return append(start, p.whileLoop(h.Pos, cond, body))
}

// countsUp fills in the range of s if the parts are j = a; j < b; j++.
func countsUp(s *For, start []Stmt, cond Expr, step []Stmt) bool {
	test, _ := cond.(*Binary)
	if len(start) != 1 || len(step) != 1 || test == nil || test.Op != Lt && test.Op != Le || ExprText(test.X) != s.Var {
		return false
	}
	first, ok := start[0].(*Assign)
	if !ok || ExprText(first.Target) != s.Var || StepText(step[0]) != s.Var+" ← "+s.Var+" + 1" {
		return false
	}
	s.Low, s.High = first.Value, test.Y
	if test.Op == Lt {
		s.High = offset(test.Y, -1)
	}
	return true
}

// countingLoop turns s into a while loop that really counts, in a variable.
func (p *parser) countingLoop(s *For, by int) []Stmt {
	counter := func() *Ref { return &Ref{Pos: s.Pos, Name: s.Var} }
	cond := &Binary{s.Pos, Le, counter(), s.High}
	if by < 0 {
		cond.Op = Ge
	}
	p.assume("The for of line %d cannot be unrolled, so %s is a variable, and testing and changing it are steps.", s.Line, s.Var)
	step := &Assign{s.Head, counter(), offset(counter(), by)}
	return []Stmt{&Assign{s.Head, counter(), s.Low}, &While{s.Head, cond, p.withStep(s.Body, []Stmt{step})}}
}

// withStep puts step at the end of body and before each continue of that loop.
func (p *parser) withStep(body, step []Stmt) []Stmt {
	var patch func([]Stmt) []Stmt
	patch = func(list []Stmt) (out []Stmt) {
		for _, s := range list {
			switch s := s.(type) {
			case *If:
				s.Then, s.Else = patch(s.Then), patch(s.Else)
			case *Atomic:
				s.Body = patch(s.Body)
			case *Continue:
				for _, part := range step {
					a, ok := part.(*Assign)
					if !ok {
						p.fail(part.Position(), "only an assignment can stand here")
					}
					out = append(out, &Assign{a.Head, p.copy(a.Target).(*Ref), p.copy(a.Value)})
				}
			}
			out = append(out, s)
		}
		return out
	}
	return append(patch(body), step...)
}

// settleLoops makes a real variable of each counter that cannot be unrolled,
// and drops the declarations of those that can.
func (p *parser) settleLoops(d *draft) {
	variables, written := set{}, writtenNames(d.Body)
	for _, v := range d.Vars {
		variables[v.Name] = true
	}
	isVariable := func(name string) bool { return variables[name] || p.shared[strings.ToLower(name)] != nil }
	counters := set{}
	var varies func(body []Stmt)
	varies = func(body []Stmt) {
		for _, s := range body {
			if s, ok := s.(*For); ok && d.counted[s] {
				changes := written[s.Var]
				for _, end := range []Expr{s.Low, s.High} {
					eachRef(end, func(r *Ref) { changes = changes || written[r.Name] || isVariable(r.Name) && !counters[r.Name] })
				}
				written[s.Var] = changes
			}
			if s, ok := s.(*For); ok {
				counters[s.Var] = true
			}
			for _, b := range Blocks(s) {
				varies(*b)
			}
		}
	}
	varies(d.Body)
	d.Body = rewrite(d.Body, func(s Stmt) []Stmt {
		if s, ok := s.(*For); ok && d.counted[s] && written[s.Var] {
			p.makeLocal(d, s.Pos, s.Var)
			return p.countingLoop(s, 1)
		}
		return []Stmt{s}
	})
	free := freeNames(d.Body)
	unused := func(v *Var) bool { return counters[v.Name] && free[v.Name] == nil && v.High == nil }
	d.dropVars(unused)
	if len(p.drafts) == 1 {
		p.dropShared(unused)
	}
}
