package syntax

import (
	"maps"
	"slices"
)

var (
	// idleWords start a statement that takes time and changes nothing.
	idleWords = setOf(`delay sleep usleep nanosleep pause yield schedyield pthreadyield threadyield backoff randomdelay
		think work dowork dosomething compute print printf println puts produce consume cpurelax onspinwait`)
	fenceWords = setOf(`fence mfence memorybarrier membar syncsynchronize atomicthreadfence memoryfence`)
	// nothingWords are the empty body of a waiting loop.
	nothingWords = setOf(`nothing donothing noop nop null pass busywait busywaiting busy spin wait`)
)

func isNothing(t *token) bool { return t.kind == word && nothingWords[squash(t.key)] }

func isAssignment(t *token) bool { return t.is("←", "=", "+=", "-=", "*=", "%=", "++", "--") }

// statement reads one statement, which may come to none or to several.
func (p *parser) statement() []Stmt {
	t, after := p.peek(), p.ahead(1)
	head := Head{Pos: t.Pos}
	switch {
	case t.kind == section:
		return p.section()
	case t.is("{", "begin"):
		return p.enclosed()
	case t.is("⟨", "<", "<<", "[", "atomic"), t.is("atomically") && !isAssignment(after):
		return p.atomicStatement()
	case p.atFileStatement():
		p.fileStatement()
		return nil
	case p.atDeclaration():
		return p.declaration()
	case p.atInitially():
		p.initially()
		return nil
	case p.atList():
		p.declarators(&declarer{}, Var{Type: inferred})
		return nil
	case t.is("..."):
		p.next()
		if t.label == nil {
			p.assume(`"..." on line %d is left out.`, t.Line)
			return nil
		}
		return p.idle(p.at - 1)
	case t.kind != word || !reserved[t.key] && (isAssignment(after) || after.is("[")):
		return p.simpleStatement()
	case reserved[t.key] && after.is("←", "="):
		p.fail(t.Pos, "%s is a keyword, and cannot name a variable", t.describe())
	}
	forever := after.is("forever") && !after.first
	switch {
	case t.is("if"):
		return p.ifStatement()
	case t.is("while"):
		return p.whileStatement()
	case t.is("for"), t.is("foreach", "forall") && after.kind == word:
		return p.forStatement()
	case t.is("loop"), t.is("repeat", "do") && forever:
		return p.loopStatement()
	case t.is("repeat"):
		return p.repeatStatement()
	case t.is("do") && !after.first && isNothing(after) && !p.ahead(2).is("while", "until"):
		p.at += 2
		return nil
	case t.is("do") && !after.first && after.is("something", "work"):
		p.skipWords()
		return p.idle(p.at - 2)
	case t.is("do"):
		return p.doStatement()
	case t.is("wait", "await", "spin", "busy-wait") && after.is("until", "for", "while", "till") && !after.first:
		p.at += 2
		if after.is("while") {
			return p.wait(t.Pos, negate(p.expr()))
		}
		return p.wait(t.Pos, p.expr())
	case p.accept("await", "waituntil", "wait_until"):
		return p.wait(t.Pos, p.expr())
	case p.accept("assert"):
		return []Stmt{&Assert{head, p.plain(p.expr())}}
	case p.accept("skip"):
		s := &Skip{Head: head}
		if after.kind == quoted && !after.first {
			s.Text = p.next().key
		}
		return []Stmt{s}
	case t.is("goto"), t.is("go") && after.is("to"):
		return p.gotoStatement()
	case t.is("exit") && after.is("when"):
		p.at += 2
		before, cond := p.hoist(p.expr())
		s := &If{Head: head, Cond: cond, Then: []Stmt{&Break{head}}}
		p.draft.exits[s] = true
		return append(before, s)
	case p.accept("break"):
		return []Stmt{&Break{head}}
	case p.accept("continue"):
		return []Stmt{&Continue{head}}
	case t.is("try", "finally") && after.is("{"):
		p.next()
		body := p.enclosed()
		for p.peek().is("catch") && p.ahead(1).is("(") {
			p.assume("The catch on line %d is left out, since nothing throws.", p.next().Line)
			p.skipGroup()
			p.skipGroup()
		}
		return body
	case t.is("return"):
		return p.returnStatement()
	}
	return p.wordyStatement()
}

func (p *parser) section() []Stmt {
	t := p.next()
	s := &Section{Head{Pos: t.Pos}, t.key == "cs"}
	if t.hint {
		if p.atDeclaration() && p.draft.statements == 0 && p.depth == 1 && s.Critical {
			return nil // a title
		}
		if before := p.ahead(-2); p.at > 1 && before.hint && before.key == t.key {
			return nil
		}
		if s.Critical {
			p.draft.hinted = append(p.draft.hinted, t.Pos)
		}
		p.assume("The %s is taken to be where line %d names it.", StepText(s), t.Line)
	}
	return []Stmt{s}
}

// gotoStatement = ("goto" | "go" "to") LABEL
func (p *parser) gotoStatement() []Stmt {
	t := p.next()
	if t.is("go") {
		p.next()
	}
	if p.peek().is("line", "step") && p.ahead(1).kind == number {
		p.next()
	}
	if target := p.peek(); target.first || target.kind != word && target.kind != number {
		p.expected("a label")
	}
	return []Stmt{&Goto{Head{Pos: t.Pos}, p.next().text + p.suffix}}
}

func (p *parser) atStatementEnd() bool {
	return p.peek().first || p.peek().is(";") || p.atBlockEnd()
}

// skipWords moves to the end of the statement.
func (p *parser) skipWords() {
	for p.next(); !p.atStatementEnd(); {
		if p.peek().is("(") {
			p.skipGroup()
		} else {
			p.next()
		}
	}
}

// idle makes a skip of the tokens from start up to the cursor.
func (p *parser) idle(start int) []Stmt {
	t := &p.tokens[start]
	for i := start; i < p.at; i++ {
		if isAssignment(&p.tokens[i]) {
			p.fail(p.tokens[i].Pos, "a statement that only takes time cannot also assign; write the assignment on its own")
		}
	}
	s := &Skip{Head{Pos: t.Pos}, p.text(start)}
	p.assume("%s on line %d is taken as a step that changes nothing.", quote(s.Text), t.Line)
	return []Stmt{s}
}

// wordyStatement reads a statement that starts with no keyword.
func (p *parser) wordyStatement() []Stmt {
	start, t := p.at, p.peek()
	if p.units[t.key] != nil || p.declared(t.key) {
		return p.simpleStatement()
	}
	last := 0 // of System.out.println
	for last < 6 && p.ahead(last+1).is(".") && p.ahead(last+2).kind == word {
		last += 2
	}
	switch name := squash(p.ahead(last).key); {
	case idleWords[name], t.is("wait") && p.ahead(1).is("a", "some", "random"):
		p.skipWords()
		return p.idle(start)
	case fenceWords[name]:
		p.skipWords()
		p.assume("The fence on line %d is left out: here every write is seen at once.", t.Line)
		return nil
	case isNothing(t):
		p.next()
		if t.is("busy") {
			p.acceptHere("wait", "waiting")
		}
		if p.peek().is("(") && p.ahead(1).is(")") && !t.is("wait") {
			p.at += 2
		}
		if p.atStatementEnd() || p.peek().is("while") {
			if hasStepLabel(t) {
				return []Stmt{&Skip{Head: Head{Pos: t.Pos}}}
			}
			return nil
		}
		p.at = start
	}
	return p.simpleStatement()
}

var compoundOps = map[string]Op{"+=": Add, "++": Add, "-=": Sub, "--": Sub, "*=": Mul, "%=": Mod}

// simpleStatement = target ("←" | "+=" | …) expr | target "++" | "++" target | call
func (p *parser) simpleStatement() []Stmt {
	start, first := p.at, p.peek()
	op := first
	prefixed := p.accept("++", "--")
	enclosed := p.peek().is("(") && p.ahead(1).is("*") && p.accept("(")
	p.accept("*")
	if t := p.peek(); t.kind != word || reserved[t.key] {
		p.fail(t.Pos, "expected a statement, found %s", t.describe())
	}
	p.operators = 0
	e := p.reference()
	if enclosed {
		p.expect(")")
	}
	if call, ok := e.(*invocation); ok && !prefixed && !isAssignment(p.peek()) {
		return p.invoke(call, nil, false)
	}
	if !prefixed {
		if op = p.peek(); op.first || !isAssignment(op) {
			if p.units[first.key] != nil && p.at == start+1 {
				return p.invoke(&invocation{Pos: first.Pos, name: first.text}, nil, false)
			}
			p.failStatement(start, e)
		}
		p.next()
	}
	target, ok := e.(*Ref)
	if !ok {
		p.fail(first.Pos, "only a variable can be assigned to")
	}
	before, _ := p.hoist(target)
	if op.is("←", "=") {
		return append(before, p.assignment(target, op)...)
	}
	var amount Expr = &Number{op.Pos, 1}
	if !op.is("++", "--") {
		amount = p.expr()
	}
	return append(before, p.assign(target, &Binary{target.Pos, compoundOps[op.key], p.copy(target), amount})...)
}

// assignment reads what follows the arrow.
func (p *parser) assignment(target *Ref, arrow *token) []Stmt {
	if p.peek().first && p.peek().indent <= arrow.indent {
		p.expected("a value")
	}
	if p.peek().is("new") && p.inSetup {
		return p.allocation(target)
	}
	c := p.cursor
	if c.next(); c.peek().is("[") {
		c.skipGroup()
	}
	if p.peek().kind == word && arrow.is("=") && c.peek().is("=") && !c.peek().first {
		if !p.inSetup {
			p.fail(c.peek().Pos, `"a = b = c" could assign c to both, or assign to a whether b equals c; write two assignments, or "a = (b == c)"`)
		}
		rest := p.nested(p.simpleStatement)
		if len(rest) == 0 || !is[*Assign](rest[0]) {
			p.fail(arrow.Pos, "expected a constant value")
		}
		return append(p.assign(target, p.copy(rest[0].(*Assign).Value)), rest...)
	}
	return p.assign(target, p.expr())
}

func (p *parser) assign(target *Ref, value Expr) []Stmt {
	if call, ok := value.(*invocation); ok {
		return p.invoke(call, target, true)
	}
	before, value := p.hoist(value)
	if ref, ok := value.(*Ref); ok && ref.Index == nil && target.Index == nil && ref.Name == target.Name && ref.Name == p.draft.Index {
		return nil // i = ThreadID.get()
	}
	return append(before, &Assign{Head{Pos: target.Pos}, target, value})
}

// failStatement explains why the words from start on make no statement.
func (p *parser) failStatement(start int, e Expr) {
	first, t := &p.tokens[start], p.peek()
	switch {
	case t.is("==") && !t.first:
		p.fail(t.Pos, `%s compares; to assign, write "←" or "="`, t.describe())
	case t.is(":") && !t.first && p.ahead(1).is("="):
		p.fail(t.Pos, `write ":=" without a space`)
	case p.declared(first.key) || p.at > start+1:
		p.expected(`"←" and a value for ` + shorten(ExprText(e)))
	}
	p.at = start
	p.skipWords()
	text := p.text(start)
	hint := suggestion(text, []string{"critical section", "non-critical section", "remainder section", "loop forever"})
	if hint == "" {
		hint = suggestion(first.text, append(slices.Sorted(maps.Keys(p.units)), statementWords...))
	}
	second := &p.tokens[start+1]
	switch {
	case hint != "":
	case speaksOfIt.MatchString(text):
		hint = `; write just "critical section" where it is`
	case second.kind == word && !second.first && p.tokens[start+2].is(";", "[", "=", "←", ","):
		p.fail(first.Pos, "unknown type %s; a variable is an integer or a boolean", first.describe())
	case primitives[squash(first.key)] != "":
		hint = "; its arguments go in parentheses"
	default:
		hint = `; for a step that changes nothing, write: skip ` + quote(text)
	}
	p.fail(first.Pos, "%s is not a statement%s", quote(text), hint)
}
