package syntax

import "strings"

var fileWords = setOf("algorithm description source claim bound invariant")

// atFileStatement reports whether a statement about the whole file starts
// here. Its keywords remain free as names of variables.
func (c *cursor) atFileStatement() bool {
	t, after := c.peek(), c.ahead(1)
	switch {
	case !fileWords.has(t) || after.first && !t.is("invariant"):
		return false
	case t.is("bound"):
		return after.kind == word
	case t.is("invariant"):
		return !after.is("[", ";") && !isAssignment(after)
	}
	return after.kind == quoted
}

// fileStatement = "algorithm" STRING | "description" STRING+ | "source" STRING [STRING]
//
//	| "claim" claim | "bound" NAME {"," NAME} "≤" expr | "invariant" expr
func (p *parser) fileStatement() {
	switch t := p.next(); t.key {
	case "algorithm":
		if p.Title != "" {
			p.fail(t.Pos, "the algorithm already has the title %s", quote(shorten(p.Title)))
		}
		p.Title = p.next().key
	case "description":
		texts := []string{p.paragraph()}
		for p.peek().is("description") && p.ahead(1).kind == quoted {
			p.next()
			texts = append(texts, p.paragraph())
		}
		if p.Description != "" {
			p.fail(t.Pos, "the lines of the description must stand together")
		}
		p.Description = strings.Join(texts, " ")
	case "source":
		s := Source{Who: p.next().key}
		if p.peek().kind == quoted {
			s.Where = p.next().key
		}
		p.Sources = append(p.Sources, s)
	case "claim":
		p.claim(t.Pos)
	case "bound":
		b := &Bound{Pos: t.Pos}
		for more := true; more; more = p.accept(",") {
			b.Names = append(b.Names, p.name("the name of a variable").text)
		}
		p.expect("≤")
		b.Limit = p.plain(p.expr())
		p.Bounds = append(p.Bounds, b)
	case "invariant":
		p.accept(":")
		p.inMembers = true
		p.Invariants = append(p.Invariants, &Invariant{t.Pos, p.plain(p.expr())})
		p.inMembers = false
	}
}

// paragraph = STRING+
func (p *parser) paragraph() string {
	texts := []string{p.quoted()}
	for p.peek().kind == quoted {
		texts = append(texts, p.next().key)
	}
	return strings.Join(texts, " ")
}

func (p *parser) quoted() string {
	if p.peek().kind != quoted {
		p.expected("text in quotation marks")
	}
	return p.next().key
}

// claim = STRING PROPERTY ("holds" | "violated")
//
//	{"as" STRING | "under" ("ncs" "progress" | "fairness" "strong") | "note" STRING+}
func (p *parser) claim(pos Pos) {
	c := Claim{Pos: pos, Who: p.quoted()}
	var words []string
	for more := true; more; more = p.acceptHere("-") {
		if p.peek().kind != word {
			p.expected("a property such as mutual-exclusion")
		}
		words = append(words, p.next().key)
	}
	c.Property = strings.Join(words, "-")
	if c.Holds = p.accept("holds"); !c.Holds && !p.accept("violated") {
		p.expected(`"holds" or "violated"`)
	}
	for {
		switch {
		case p.ahead(1).kind == quoted && p.accept("as"):
			c.Term = p.quoted()
		case p.ahead(1).kind == quoted && p.accept("note"):
			c.Note = p.paragraph()
		case p.ahead(1).kind == word && p.accept("under"):
			switch {
			case p.peek().is("ncs") && p.ahead(1).is("progress", "halt"):
				c.NCSProgress = p.ahead(1).is("progress")
			case p.peek().is("fairness") && p.ahead(1).is("strong", "weak"):
				c.StrongFairness = p.ahead(1).is("strong")
			default:
				p.expected(`"ncs progress" or "fairness strong"`)
			}
			p.at += 2
		default:
			p.Claims = append(p.Claims, c)
			return
		}
	}
}
