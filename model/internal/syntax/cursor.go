package syntax

import "strings"

// A cursor is a place in a list of tokens that ends with endOfFile.
type cursor struct {
	tokens []token
	at     int
}

func (c *cursor) peek() *token { return &c.tokens[c.at] }

func (c *cursor) ahead(n int) *token { return &c.tokens[max(min(c.at+n, len(c.tokens)-1), 0)] }

func (c *cursor) next() *token {
	t := c.peek()
	if t.kind != endOfFile {
		c.at++
	}
	return t
}

// accept takes the next token if it has one of the keys.
func (c *cursor) accept(keys ...string) bool {
	ok := c.peek().is(keys...)
	if ok {
		c.at++
	}
	return ok
}

// acceptHere is accept for a token on the current line.
func (c *cursor) acceptHere(keys ...string) bool { return !c.peek().first && c.accept(keys...) }

// lineAbove returns the first token of the line before the next token.
func (c *cursor) lineAbove() *token {
	n := -1
	for n > -100 && !c.ahead(n).first {
		n--
	}
	return c.ahead(n)
}

// skipLine moves past the next semicolon, or to the next line.
func (c *cursor) skipLine() {
	for !c.next().is(";") && !c.peek().first {
		continue
	}
}

// skipGroup moves past the bracket that closes the next token.
func (c *cursor) skipGroup() {
	for depth := 0; c.peek().kind != endOfFile; {
		if t := c.next(); t.is("(", "[", "{") {
			depth++
		} else if t.is(")", "]", "}") {
			depth--
		}
		if depth <= 0 {
			return
		}
	}
}

// text returns the tokens from start up to the cursor, much as they were typed.
func (c *cursor) text(start int) string {
	var b strings.Builder
	for i, t := range c.tokens[start:min(c.at, start+40)] {
		if i > 0 && t.spaced {
			b.WriteByte(' ')
		}
		b.WriteString(t.text)
	}
	return printable(shorten(b.String()))
}

// expected fails at the next token, or at the end of the line if that comes first.
func (p *parser) expected(what string) {
	t := p.peek()
	if t.first && p.at > 0 {
		last := p.ahead(-1)
		p.fail(Pos{last.Line, last.Column + len([]rune(last.text))}, "expected %s after %s", what, last.describe())
	}
	p.fail(t.Pos, "expected %s, found %s", what, t.describe())
}

func (p *parser) expect(keys ...string) {
	if !p.accept(keys...) {
		p.expected(quote(keys[0]))
	}
}

// name reads a word that may name something.
func (p *parser) name(what string) *token {
	t := p.peek()
	if t.kind != word || strings.Contains(t.key, "-") {
		p.expected(what)
	}
	if reserved[t.key] {
		p.fail(t.Pos, "expected %s, found the keyword %s", what, t.describe())
	}
	return p.next()
}
