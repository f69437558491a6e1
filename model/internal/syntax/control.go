package syntax

// ifStatement = "if" expr ["then"] body {"elif" expr ["then"] body} ["else" body] ["end if"]
func (p *parser) ifStatement() []Stmt {
	h := &header{token: p.next(), kind: "if"}
	before, cond := p.hoist(p.expr())
	s := &If{Head: Head{Pos: h.Pos}, Cond: cond}
	p.opener(h, "then", "do")
	outer := p.openIf
	p.openIf = h
	s.Then = p.body(h)
	p.openIf = outer
	if p.peek().is(";") && p.ahead(1).is("else") {
		p.next()
	}
	t := p.peek()
	hasElse := t.is("else", "elif", "elsif", "elseif")
	if hasElse && t.first && t.indent < h.indent && outer != nil && !p.closedByWord(h) {
		if h.cLike && p.ahead(-1).is(";", "}") {
			p.fail(t.Pos, "this else could belong to the if of line %d, as the layout suggests, or to that of line %d, as in C; add braces", outer.Line, h.Line)
		}
		hasElse = false
	}
	switch {
	case !hasElse:
		p.needBody(h, s.Then)
		p.close(h)
	case !t.is("else"), p.ahead(1).is("if") && !p.ahead(1).first && p.closing != closeAll:
		p.accept("else")
		s.Else = append(p.marks(t), p.nested(p.ifStatement)...)
		if !h.braced && p.closing == byIndentation && p.peek().indent == h.indent && p.ahead(1).is("if") && outer == nil {
			p.close(h)
		}
	default:
		e := &header{token: new(*p.next()), kind: "if", cLike: h.cLike}
		e.indent = min(e.indent, h.indent)
		p.acceptHere(":")
		s.Else = p.body(e)
		if !e.braced {
			p.needBody(e, s.Else)
		}
		p.close(e)
	}
	if isEmpty(s.Else) {
		s.Else = nil
		p.needBody(h, s.Then)
	} else if isEmpty(s.Then) {
		s.Cond, s.Then, s.Else = negate(s.Cond), s.Else, nil
	}
	return append(before, s)
}

// nested runs read one level deeper.
func (p *parser) nested(read func() []Stmt) []Stmt {
	defer p.deeper()()
	return read()
}

// hasStepLabel reports whether t has a label such as p3, which makes a step
// even of a test that is always true.
func hasStepLabel(t *token) bool {
	return t.label != nil && !t.label.alone && stepLabel.MatchString(t.label.name)
}

// whileStatement = "while" expr ["do"] body ["end while"]
func (p *parser) whileStatement() []Stmt {
	above := p.lineAbove()
	h := &header{token: p.next(), kind: "while"}
	cond := p.expr()
	p.opener(h, "do", "loop")
	if always, _ := truth(cond); always && !p.peek().is(";") {
		h.kind = "loop"
	}
	body := p.body(h)
	closed := p.close(h)
	if len(body) == 1 && (is[*Continue](body[0]) && !hasStepLabel(h.token) || h.inline && StepText(body[0]) == "skip") {
		h.braced, body = true, nil // while c do skip
	}
	if isEmpty(body) {
		if !h.braced && !h.inline && !closed && !isNothing(p.ahead(-1)) && !p.ahead(-1).is(";") {
			p.checkEmptyWhile(h, above)
		}
		return append(body, p.wait(h.Pos, negate(cond))...)
	}
	if last := body[len(body)-1]; h.kind == "while" && !h.braced && !closed && isCritical(last) && !hasStepLabel(h.token) && !contains(body, isNonCritical) {
		p.fail(last.Position(), "this critical section could be inside the while of line %d, as the layout suggests, or after it; line it up with the while, or put the body in braces", h.Line)
	}
	if h.kind == "loop" && !hasStepLabel(h.token) {
		return []Stmt{&Loop{Head{Pos: h.Pos}, body}}
	}
	return []Stmt{p.whileLoop(h.Pos, cond, body)}
}

// checkEmptyWhile decides about a while that has neither a body nor a
// semicolon: it waits, or its body has lost its indentation.
func (p *parser) checkEmptyWhile(h *header, above *token) {
	t := p.peek()
	if p.atBlockEnd() || t.indent < h.indent {
		return
	}
	c := p.cursor
	c.skipLine()
	cLike := h.cLike && c.ahead(-1).is(";") && !t.hint
	// A test, or a second assignment to one variable, is how a loop backs off.
	backsOff := t.is("if") || t.kind == word && !reserved[t.key] && t.key == above.key
	if cLike || t.kind != section && (!p.indented || h.opened || backsOff) {
		p.fail(h.Pos, `nothing is indented under this while, so it could be an empty waiting loop, or its body could start on line %d; indent the body, or end this line with ";"`, t.Line)
	}
	p.assume("Nothing is indented under the while of line %d, so it is taken as an empty waiting loop.", h.Line)
}

func (p *parser) whileLoop(pos Pos, cond Expr, body []Stmt) Stmt {
	head := Head{Pos: pos}
	before, cond := p.hoist(cond)
	if len(before) == 0 {
		return &While{head, cond, body}
	}
	leave := &If{Head: head, Cond: negate(cond), Then: []Stmt{&Break{head}}}
	return &Loop{head, append(append(before, leave), body...)}
}

// wait returns the statements that wait until cond is true.
func (p *parser) wait(pos Pos, cond Expr) []Stmt {
	head := Head{Pos: pos}
	if q, ok := cond.(*quantifier); ok && !q.exists {
		p.assume("The condition on line %d is tested for one other process after another, not for all in one step.", pos.Line)
		return []Stmt{&For{Head: head, Var: q.name, Others: true, Body: p.wait(pos, q.cond)}}
	}
	before, cond := p.hoist(cond)
	if len(before) > 0 {
		return []Stmt{&Repeat{head, before, cond}}
	}
	return []Stmt{&Await{head, cond}}
}

// loopStatement = ("loop" ["forever"] | "repeat" "forever" | "do" "forever") body ["end loop"]
func (p *parser) loopStatement() []Stmt {
	h := &header{token: p.next(), kind: "loop"}
	forever := p.acceptHere("forever")
	p.acceptHere("do", ":")
	body := p.body(h)
	p.needBody(h, body)
	p.close(h)
	// Ada's "loop …; exit when c; end loop" is a repeat.
	last := len(body) - 1
	for is[*mark](body[last]) {
		last--
	}
	if exit, ok := body[last].(*If); ok && !forever && p.draft.exits[exit] && !contains(body, is[*Continue]) {
		return p.repeatUntil(exit.Pos, body[:last], exit.Cond, false)
	}
	return []Stmt{&Loop{Head{Pos: h.Pos}, body}}
}

// repeatStatement = "repeat" sequence ("until" expr | "forever")
func (p *parser) repeatStatement() []Stmt {
	start := p.next()
	p.acceptHere(":")
	p.indented = p.indented || p.peek().first && p.peek().indent > start.indent
	outer := p.openIf
	p.openIf = nil
	body := p.sequence(nil)
	p.openIf = outer
	t := p.peek()
	switch {
	case p.accept("until"):
		return p.repeatUntil(t.Pos, body, p.expr(), hasStepLabel(t))
	case p.accept("forever"):
		return p.repeatUntil(t.Pos, body, &Bool{Pos: t.Pos}, false)
	}
	p.fail(start.Pos, `this repeat has no "until"; for an endless loop write "loop forever"`)
	return nil
}

// doStatement = "do" body ("while" | "until") expr
func (p *parser) doStatement() []Stmt {
	h := &header{token: p.next(), kind: "do"}
	p.acceptHere(":")
	body := p.body(h)
	t := p.peek()
	if p.marked != t {
		body = append(body, p.marks(t)...)
	}
	if !p.accept("while", "until", "forever") {
		p.fail(h.Pos, `this do has no "while" after its body`)
	}
	if isEmpty(body) && !h.braced && t.first && !h.inline {
		p.fail(h.Pos, "nothing is indented under this do, so the while of line %d could end it or start its body; put the body in braces", t.Line)
	}
	var cond Expr = &Bool{Pos: t.Pos}
	if t.is("until") {
		cond = p.expr()
	} else if t.is("while") {
		if cond = p.expr(); ExprText(cond) == "not done" && !p.declared("done") && contains(body, isCritical) {
			p.assume(`"done" on line %d is not declared, and is taken to stay false.`, t.Line)
			cond = &Bool{t.Pos, true}
		}
		if value, ok := truth(cond); ok {
			cond = &Bool{t.Pos, value}
		}
		cond = negate(cond)
	}
	return p.repeatUntil(t.Pos, body, cond, hasStepLabel(t))
}

func (p *parser) repeatUntil(pos Pos, body []Stmt, cond Expr, labelled bool) []Stmt {
	if isEmpty(body) {
		return append(body, p.wait(pos, cond)...)
	}
	if value, ok := truth(cond); ok && !value && !labelled {
		return []Stmt{&Loop{Head{Pos: body[0].Position()}, body}}
	}
	before, cond := p.hoist(cond)
	if len(before) > 0 && contains(body, is[*Continue]) {
		p.fail(pos, "a call in this condition cannot be combined with continue; assign its result to a variable first")
	}
	return []Stmt{&Repeat{Head{Pos: pos}, append(body, before...), cond}}
}

// atomicStatement = "atomic" body | "⟨" sequence "⟩" | "<" sequence ">" | "[" sequence "]"
func (p *parser) atomicStatement() []Stmt {
	h := &header{token: p.peek(), kind: "atomic"}
	var body []Stmt
	if p.accept("atomic", "atomically") {
		p.acceptHere(":", "do")
		if p.peek().is("⟨", "<") && !p.peek().first {
			return p.atomicStatement()
		}
		body = p.body(h)
		p.close(h)
	} else {
		p.matchAngle()
		h.braced = true
		body = p.enclosed()
	}
	p.needBody(h, body)
	return []Stmt{&Atomic{Head{Pos: h.Pos}, body}}
}

// matchAngle respells "<" or "[" and its partner as ⟨ and ⟩. The partner of
// "<" is the first ">" that no value follows.
func (p *parser) matchAngle() {
	open := p.peek()
	if open.is("⟨") {
		return
	}
	c := p.cursor
	if open.is("[") {
		c.skipGroup()
	} else {
		for c.next(); c.peek().kind != endOfFile; {
			if t, after := c.next(), c.peek(); t.is(">", ">>") && (after.first || after.is(";") || endsBlock(after)) {
				break
			}
		}
	}
	p.spend(open.Pos, (c.at-p.at)/8)
	if !c.ahead(-1).is(">", ">>", "]") {
		p.fail(open.Pos, "this %s is not closed", open.describe())
	}
	open.key, c.ahead(-1).key = "⟨", "⟩"
}
