package syntax

import (
	"slices"
	"strings"
)

// A unit is a process or a function as it is written, before its role is known.
type unit struct {
	Pos
	name     string
	keyword  string  // "process", "task", "def" …; "" for a bare name; "{" for a C function
	header   []token // the brackets after the name
	params   []param
	tokens   []token // the body
	class    string
	atomic   bool
	read     bool
	lastLine int
}

type param struct {
	name      string
	reference bool // a pointer, an array or a var parameter
	typeName  string
}

func (u *unit) isFunction() bool {
	return u.keyword == "{" || u.keyword == "procedure" || u.keyword == "def" || u.keyword == "function" ||
		u.keyword == "" && (entryNames[squash(u.name)] || exitNames[squash(u.name)])
}

// functionAt returns the place of the name, plus one, if tokens start with the
// definition or the prototype of a function.
func functionAt(tokens []token) int {
	c := cursor{tokens: tokens}
	for c.at < 8 && (c.peek().kind == word || c.at > 0 && c.peek().is("*", "&")) {
		if t := c.next(); reserved[t.key] && typeWords[t.key] == nil && !t.is("atomic", "const") {
			return 0
		}
	}
	name := c.at
	if name == 0 || !c.peek().is("(") || c.peek().first || reserved[c.ahead(-1).key] {
		return 0
	}
	for c.next(); !c.peek().is(")"); c.next() {
		if c.at > 60 || c.peek().is("(", "{") || c.peek().kind == endOfFile {
			return 0
		}
	}
	if c.next(); c.accept("throws") {
		c.next()
	}
	typed := name > 1 && !tokens[name-1].first && (tokens[0].is("void", "extern") || typeWords[tokens[0].key] != nil)
	for i := 1; i < name-1; i++ {
		if tokens[i].first {
			return 0
		}
	}
	if name > 1 && tokens[name-1].first && !tokens[0].is("void") {
		return 0
	}
	if c.peek().is("{") || typed && c.peek().is(";") {
		return name
	}
	return 0
}

// A cutter divides the tokens of a file into units and what lies outside them.
type cutter struct {
	*parser
	top   []token
	found []*unit
	open  []wrapper
}

// A wrapper is a class or a struct.
type wrapper struct {
	name   string
	thread bool // each thread is an object of it, with fields of its own
	fields []token
	units  []*unit
}

func (p *parser) cut(tokens []token) (top []token, units []*unit) {
	p.cursor = cursor{tokens: tokens}
	c := &cutter{parser: p, top: make([]token, 0, len(tokens))}
	for depth := 0; p.peek().kind != endOfFile; {
		t := p.peek()
		if depth == 0 && (t.first || p.ahead(-1).is(";", "{", "}")) && c.piece() {
			continue
		}
		if t.is("{") {
			depth++
		} else if t.is("}") && depth > 0 {
			depth--
		}
		c.top = append(c.top, *p.next())
	}
	for len(c.open) > 0 {
		c.closeWrapper()
	}
	return finish(c.top, p.peek()), c.found
}

// finish ends a list of tokens, at the place of the token end.
func finish(tokens []token, end *token) []token {
	tokens = append(tokens, token{Pos: end.Pos, kind: endOfFile, first: true, row: end.row, indent: -1 << 30})
	if end.is("}") {
		tokens[len(tokens)-1].label = end.label
	}
	tokens[0].first = true
	layout(tokens)
	return tokens
}

// piece takes whatever starts here, unless it belongs to the top of the file.
func (c *cutter) piece() bool {
	t := c.peek()
	n := 0
	for modifiers.has(c.ahead(n)) && n < 8 {
		n++
	}
	switch {
	case t.kind == heading:
		c.add(c.headed())
	case t.is("import", "package", "using") && c.ahead(1).kind == word && !c.ahead(1).first, t.is("@"):
		c.skipLine()
	case c.ahead(n).is("class") && c.ahead(n+1).kind == word:
		c.at += n + 1
		w := wrapper{name: c.next().text}
		for !c.accept("{") {
			if c.peek().first && !c.peek().is("extends", "implements") {
				c.expected(`"{"`)
			}
			w.thread = c.next().is("thread", "runnable") || w.thread
		}
		c.open = append(c.open, w)
	case t.is("struct") && c.ahead(2).is("{"), t.is("typedef") && c.ahead(1).is("struct"):
		c.structure()
	case t.is("}") && len(c.open) > 0:
		c.next()
		c.closeWrapper()
	case functionAt(c.tokens[c.at:]) > 0:
		c.add(c.function())
	case len(c.open) > 0 && c.open[len(c.open)-1].thread && c.atDeclaration() &&
		!slices.ContainsFunc(c.tokens[c.at:c.at+n], func(t token) bool { return t.is("static") }):
		w, start := &c.open[len(c.open)-1], c.at
		for c.peek().kind != endOfFile && !c.next().is(";") {
			continue
		}
		w.fields = append(w.fields, c.tokens[start:c.at]...)
	default:
		return false
	}
	return true
}

func (c *cutter) add(u *unit) {
	if u == nil {
		return
	}
	if len(c.found) == maxUnits {
		c.fail(u.Pos, "too many processes and functions: the limit is %d", maxUnits)
	}
	// Ada declares a task before it gives the body.
	if last := len(c.found) - 1; last >= 0 && u.keyword == "task" {
		if i := slices.IndexFunc(c.found, func(old *unit) bool { return old.name == u.name && len(old.tokens) == 1 }); i >= 0 {
			u.header, u.params = c.found[i].header, c.found[i].params
			c.found = slices.Delete(c.found, i, i+1)
		}
	}
	if len(c.open) > 0 {
		w := &c.open[len(c.open)-1]
		u.class, w.units = w.name, append(w.units, u)
	}
	c.found = append(c.found, u)
}

// closeWrapper makes the fields of a thread's class locals of its run method.
func (c *cutter) closeWrapper() {
	w := c.open[len(c.open)-1]
	c.open = c.open[:len(c.open)-1]
	i := slices.IndexFunc(w.units, func(u *unit) bool { return u.name == "run" })
	if i < 0 {
		c.top = append(c.top, w.fields...)
	} else if len(w.fields) > 0 {
		c.assume("The fields of %s that are not static are local to each process.", w.name)
		w.units[i].tokens = append(w.fields, w.units[i].tokens...)
	}
}

// structure = ["typedef"] "struct" [NAME] "{" declarations "}" [NAME]
//
// A text has one lock, so the fields are simply shared variables.
func (c *cutter) structure() {
	start := c.peek()
	named := c.accept("typedef")
	if c.next(); c.peek().kind == word {
		c.types[c.next().key] = record
	}
	if len(c.fields) > 0 || !c.peek().is("{") {
		c.fail(start.Pos, "only one struct is supported; declare each field as a variable")
	}
	open := c.at
	c.skipGroup()
	for _, t := range c.tokens[open+1 : max(c.at-1, open+1)] {
		c.fields[t.key] = true
		c.top = append(c.top, t)
	}
	if t := c.peek(); t.kind == word && !t.first && named {
		c.types[c.next().key] = record
	} else if t.kind == word && !t.first {
		c.instance = c.next().text
	}
	if t := c.peek(); !t.first && !t.is(";") {
		c.fail(t.Pos, "only one plain variable of a struct type is supported; declare each field as a variable")
	}
}

// function = {MODIFIER} [TYPE] NAME "(" parameters ")" ("{" body "}" | ";")
func (c *cutter) function() *unit {
	u := &unit{keyword: "{"}
	for range functionAt(c.tokens[c.at:]) {
		t := c.next()
		u.Pos, u.name, u.atomic = t.Pos, t.text, u.atomic || t.is("atomic", "synchronized")
	}
	c.parameters(u)
	if c.accept("throws") {
		c.next()
	}
	if c.accept(";") {
		return nil
	}
	if !c.peek().is("{") {
		c.fail(u.Pos, "the brackets in the parameters of %s do not match", u.name)
	}
	c.braced(u)
	return u
}

// parameters reads the parameters or the range after the name of u.
func (c *cutter) parameters(u *unit) {
	open, start := c.peek(), c.at
	if c.skipGroup(); !c.ahead(-1).is(")", "]") {
		c.fail(open.Pos, "this %s is not closed", open.describe())
	}
	u.header = finish(slices.Clone(c.tokens[start:c.at]), c.peek())
	var next param
	typed := false
	for _, t := range c.tokens[start+1 : c.at] {
		switch {
		case t.is(",", ";", ")") || t.Pos == c.ahead(-1).Pos:
			if next.name != "" && next.name != "void" && next.name != "self" {
				u.params = append(u.params, next)
			}
			next, typed = param{}, false
		case t.is("*", "&", "[", "var", "ref"):
			next.reference = true
		case t.is(":"):
			typed = true
		case t.kind == word && typed:
			next.typeName = t.key
		case t.kind == word:
			next.typeName, next.name = strings.ToLower(next.name), t.text
		}
	}
}

func (c *cutter) braced(u *unit) {
	open, start := c.next(), c.at
	for depth := 1; depth > 0; {
		switch t := c.next(); {
		case t.kind == endOfFile:
			c.fail(open.Pos, `this "{" is not closed`)
		case t.is("{"):
			depth++
		case t.is("}"):
			depth--
		}
	}
	u.tokens, u.lastLine = finish(slices.Clone(c.tokens[start:c.at-1]), c.ahead(-1)), c.ahead(-1).Line
}

// headed = HEADING NAME [brackets] [":" | "is"] body
func (c *cutter) headed() *unit {
	head, name := c.next(), c.next()
	u := &unit{Pos: name.Pos, name: name.text, keyword: head.key}
	if name.kind == number {
		u.name = strings.ToUpper(head.key[:1]) + name.text
	} else if name.kind != word || reserved[name.key] || strings.Contains(name.key, "-") {
		c.fail(name.Pos, "%s cannot name a process", name.describe())
	}
	if c.peek().is("(", "[") && !c.peek().first {
		c.parameters(u)
	}
	for c.acceptHere(":", "::", "is", ";", "=") {
		continue
	}
	if c.peek().is("{") {
		c.braced(u)
		return u
	}
	start := c.at
	c.skipBody(u)
	body := c.tokens[start:c.at]
	end := trailingDeclarations(c.parser, body)
	u.lastLine = c.peek().Line
	u.tokens = finish(withoutEndName(body[:end], u), c.peek())
	c.top = append(c.top, body[end:]...)
	return u
}

// skipBody moves to the end of a unit that has no braces.
func (c *cutter) skipBody(u *unit) {
	braces, begins := 0, 0
	for t := c.peek(); t.kind != endOfFile && t.kind != heading; t = c.peek() {
		switch {
		case braces == 0 && t.first && (functionAt(c.tokens[c.at:]) > 0 || t.is("cobegin", "parbegin", "coend", "parend")):
			return
		case t.is("{"):
			braces++
		case t.is("}") && braces == 0 && len(c.open) > 0:
			return
		case t.is("}"):
			braces--
		case t.is("begin"):
			begins++
		case t.is("end") && begins > 0 && (u.keyword == "procedure" || u.keyword == "task"):
			if after := c.ahead(1); after.first || !after.is("if", "loop", "while", "for") {
				if begins--; begins == 0 {
					c.next()
					c.acceptHere(strings.ToLower(u.name))
					return
				}
			}
		}
		c.next()
	}
}

// withoutEndName copies body, and makes a plain "end" of "end p".
func withoutEndName(body []token, u *unit) []token {
	out := make([]token, 0, len(body)+1)
	for i, t := range body {
		if i == 0 || !body[i-1].is("end") || t.first || !t.is(strings.ToLower(u.name), u.keyword, ".") {
			out = append(out, t)
		}
	}
	return out
}

// trailingDeclarations returns where the declarations after the last statement
// of body start. They belong to the file, not to the process.
func trailingDeclarations(p *parser, body []token) int {
	saved := p.cursor
	defer func() { p.cursor = saved }()
	end, margin, statements := len(body), int32(0), false
	for i := range body {
		t := &body[i]
		p.at = saved.at - len(body) + i
		switch {
		case !t.first && i > 0 && !body[i-1].is(";"), end < len(body) && t.x > margin && !body[i-1].is(";"):
		case p.atDeclaration() || p.atFileStatement():
			if statements && end == len(body) {
				end, margin = i, t.x
			}
		default:
			end, statements = len(body), true
		}
	}
	return end
}
