package syntax

import (
	"slices"
	"strings"
)

// A closing says what ends a block that has no braces.
type closing int

const (
	byIndentation closing = iota // and by "end if", where that agrees
	closeBlocks                  // by "end if", unless the body starts on the line of the if
	closeAll                     // by "end if"
)

var closers = setOf("end endif fi endwhile wend od done endfor endloop enddo endatomic")

func endsBlock(t *token) bool {
	return t.kind == endOfFile || t.is("}", "⟩", "else", "elif", "elsif", "elseif", "until", "forever") || closers.has(t)
}

func (p *parser) atBlockEnd() bool {
	t := p.peek()
	assigned := closers.has(t) && (isAssignment(p.ahead(1)) || p.ahead(1).is("[")) && !p.ahead(1).first
	return endsBlock(t) && !assigned
}

// A mark is a label on its way to a step; see labels.go.
type mark struct {
	Head
	weak bool // it stood on something that is no step
}

// marks returns the labels of t, outermost first.
func (p *parser) marks(t *token) []Stmt {
	var marks []Stmt
	for l := t.label; l != nil; l = l.outer {
		marks = append(marks, &mark{Head: Head{l.Pos, l.name + p.suffix}})
	}
	slices.Reverse(marks)
	return marks
}

// deeper enters a block, and returns the function that leaves it.
func (p *parser) deeper() func() {
	if p.depth++; p.depth > maxNesting {
		p.fail(p.peek().Pos, "blocks are nested too deeply: the limit is %d levels", maxNesting)
	}
	return func() { p.depth-- }
}

// sequence = {statement (";" | NEWLINE)}, up to the end of a block or to a
// line that stop accepts.
func (p *parser) sequence(stop func(*token) bool) []Stmt {
	defer p.deeper()()
	var body []Stmt
	for {
		t := p.peek()
		if p.atBlockEnd() {
			if p.marked != t && (t.is("until", "}", "end") || t.kind == endOfFile) && (stop == nil || !t.first || !stop(t)) {
				p.marked = t
				body = append(body, p.marks(t)...)
			}
			return body
		}
		if stop != nil && stop(t) {
			return body
		}
		body = append(body, p.marks(t)...)
		if p.accept(";") {
			continue
		}
		steps := p.statement()
		p.draft.statements += len(steps)
		body = append(body, steps...)
		if t := p.peek(); !t.first && !t.is(";") && !p.atBlockEnd() && !p.ahead(-1).is(";", "}") && p.ahead(-1).kind != section && t.kind != section && !t.is("while") {
			if t.is("←") {
				p.fail(t.Pos, `%s assigns, which an expression cannot do; to compare, write "="`, t.describe())
			}
			p.fail(t.Pos, "expected the end of the statement, found %s%s", t.describe(), suggestion(t.text, []string{"and", "or", "mod", "then", "else"}))
		}
	}
}

// enclosed = "{" sequence "}" | "begin" sequence "end"
func (p *parser) enclosed() []Stmt {
	open := p.next()
	outer := p.openIf
	p.openIf = nil
	body := p.sequence(nil)
	p.openIf = outer
	closer := map[string]string{"{": "}", "begin": "end", "⟨": "⟩"}[open.key]
	if p.peek().kind == endOfFile {
		p.fail(open.Pos, "this %s is not closed", open.describe())
	}
	if !p.accept(closer) {
		p.failStray()
	}
	return body
}

func (p *parser) failStray() {
	t := p.peek()
	switch {
	case t.is("else", "elif", "elsif", "elseif"):
		p.fail(t.Pos, "this %s belongs to no if; check the indentation and the braces above it", t.describe())
	case t.is("until", "forever"):
		p.fail(t.Pos, "this %s belongs to no repeat", t.describe())
	}
	p.fail(t.Pos, "this %s closes nothing", t.describe())
}

// A header is the first line of a statement that has a body.
type header struct {
	*token
	kind   string // "if", "while", "for", "loop", "do" or "atomic"
	cLike  bool   // its condition stands in parentheses, and no "then" or "do" follows
	opened bool   // "then", "do" or ":" promises a body
	braced bool   // set by body: the body had its own end
	inline bool   // set by body: the body started on the header's line
}

// opener reads the word that may stand between a header and its body.
func (p *parser) opener(h *header, words ...string) {
	parenthesised := p.ahead(-1).is(")")
	h.opened = p.acceptHere(words...) || p.acceptHere(":") || h.kind == "if" && p.accept("then")
	if !h.opened && p.peek().is("do") && p.peek().indent > h.indent && h.kind == "while" && !p.ahead(1).first && isNothing(p.ahead(1)) {
		h.opened = p.accept("do")
	}
	h.cLike = parenthesised && !h.opened
}

// body reads the statements that belong to h.
func (p *parser) body(h *header) []Stmt {
	t := p.peek()
	h.braced, h.inline = false, !t.first
	switch {
	case t.is("{", "begin"):
		h.braced = true
		return p.enclosed()
	case p.closedByWord(h) && (h.opened || !t.is(";")):
		return p.sequence(nil)
	case t.is(";") && (h.kind != "loop" || t.first || h.cLike):
		p.next()
		return p.afterSemicolon(h)
	case t.first && t.indent <= h.indent && h.kind == "loop":
		return p.sequence(func(next *token) bool { return next.first && next.indent < t.indent })
	case t.first && t.indent <= h.indent:
		return nil
	case h.kind == "loop" && h.inline && !h.cLike:
		return p.sequence(func(next *token) bool { return next.first && next.indent < h.indent+int32(min(p.depth-1, 1)) })
	}
	p.indented = p.indented || t.first

	var second *token
	count, cLike, oneLine := 0, false, false
	body := p.sequence(func(next *token) bool {
		switch {
		case next.first && next.indent <= h.indent:
			return true
		case next.is(";"), p.atBlockEnd():
			return false
		case next.first && t.first && next.indent < t.indent-slack(t, next):
			p.fail(next.Pos, "this line is indented less than line %d and more than line %d, so it could be inside that %s or after it; line it up with one of them",
				t.Line, h.Line, h.text)
		}
		// Books indent the sections, also below a loop that has ended.
		if count == 1 && p.ahead(-1).is(";") && (next.kind == section && h.kind == "while" && (h.cLike || h.inline) || h.inline && isIdling(p.ahead(-2))) {
			return true
		}
		if count == 1 && h.cLike && !next.first && h.inline && p.ahead(-1).is(";", "}") && h.kind != "do" {
			if p.ahead(-1).is(";") && next.kind != section {
				p.assume("As in C, only the first statement after the %s on line %d is its body.", h.text, h.Line)
			}
			return true
		}
		if count++; count == 2 {
			second, cLike, oneLine = next, (h.cLike || h.inline) && p.ahead(-1).is(";"), h.inline && !next.first
			if h.kind == "do" {
				return next.is("while") && !next.first
			}
		}
		return false
	})
	if second != nil && (cLike || oneLine) && h.kind != "do" && !p.atCloser(h) && !p.peek().is("else") {
		p.fail(second.Pos, "this statement could be inside the %s of line %d, as the layout suggests, or after it, as in C; put the body in braces, or this statement on a line of its own below the %[1]s",
			h.text, h.Line)
	}
	return body
}

func isIdling(t *token) bool { return isNothing(t) || t.is("skip") }

// afterSemicolon finishes a header that a semicolon follows.
func (p *parser) afterSemicolon(h *header) []Stmt {
	h.braced = true
	t := p.peek()
	switch {
	case h.kind == "while" && t.is("{") && p.ahead(1).kind != section:
		p.assume(`The ";" ends the while of line %d, so the block after it is not its body.`, h.Line)
	case h.kind != "while" && !t.is("else"):
		p.fail(p.ahead(-1).Pos, `this ";" leaves the %s without a body; remove it if the statements after it are the body`, h.text)
	case t.first && t.indent > h.indent && t.kind != section && !p.atBlockEnd():
		p.assume(`The ";" ends the while of line %d, so line %d is not in its body although it is indented.`, h.Line, t.Line)
	}
	return nil
}

// closerKinds returns the kinds of statement that the closer at the cursor
// can end, and its length.
func (c *cursor) closerKinds() (kinds string, length int) {
	t := c.peek()
	if !closers.has(t) {
		return "", 0
	}
	key, length := strings.TrimPrefix(t.key, "end"), 1
	if after := c.ahead(1); key == "" && after.kind == word && !after.first && !endsBlock(after) {
		key, length = after.key, 2
	}
	switch key {
	case "":
		return "if while for loop atomic bare", length
	case "fi":
		return "if", length
	case "while", "wend":
		return "while loop", length
	case "loop", "od", "done", "do":
		return "while for loop", length
	case "repeat":
		return "loop", length
	case "if", "for", "atomic":
		return key, length
	}
	return "", length
}

func (p *parser) closes(kinds, kind string) bool {
	return strings.Contains(kinds, kind) && (!p.words["begin"] || !strings.HasSuffix(kinds, "bare"))
}

// closedByWord reports whether only a closing word ends the body of h.
func (p *parser) closedByWord(h *header) bool {
	if p.closing == byIndentation || p.closing == closeBlocks && h.inline || h.kind == "do" {
		return false
	}
	if p.closerList == nil {
		p.closerList = set{}
		for c := (cursor{tokens: p.tokens}); c.peek().kind != endOfFile; c.next() {
			kinds, _ := c.closerKinds()
			p.closerList[kinds] = true
		}
	}
	for kinds := range p.closerList {
		if p.closes(kinds, h.kind) {
			return true
		}
	}
	return false
}

// atCloser reports whether a word that closes h comes next.
func (p *parser) atCloser(h *header) bool {
	kinds, _ := p.closerKinds()
	t := p.peek()
	return p.atBlockEnd() && p.closes(kinds, h.kind) &&
		(!t.first || p.closedByWord(h) || t.indent >= h.indent && p.closing == byIndentation)
}

// close reads the "end if" of h, if there is one.
func (p *parser) close(h *header) bool {
	if !h.braced && p.atCloser(h) {
		_, length := p.closerKinds()
		p.at += length
		return true
	}
	if !h.braced && p.closedByWord(h) && h.kind != "loop" {
		p.fail(h.Pos, `this %s has no "end %s", as others in this text have`, h.text, h.kind)
	}
	return false
}

// needBody refuses a statement whose body is missing or not indented.
func (p *parser) needBody(h *header, body []Stmt) {
	if !isEmpty(body) {
		return
	}
	if t := p.peek(); !h.braced && !p.atBlockEnd() {
		p.fail(h.Pos, "nothing is indented under this %s, so its body could be line %d alone or more of the lines below; indent the body or put it in braces", h.text, t.Line)
	}
	p.fail(h.Pos, "this %s has no body", h.text)
}

// isEmpty reports whether body holds nothing but labels.
func isEmpty(body []Stmt) bool {
	for _, s := range body {
		if !is[*mark](s) {
			return false
		}
	}
	return true
}
