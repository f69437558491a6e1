package syntax

import (
	"regexp"
	"strings"
	"unicode"
)

const (
	sectionNoun  = `(?: ?(?:section|region|sec|code|area|part|zone|actions?))`
	sectionOwner = `(?:(?: of| for)?(?: process| thread)?(?: [a-z]| [pt]?\d+| [pt][ij]| id|[ijpq]|\d+))?`
)

var (
	sectionPhrase = regexp.MustCompile(`^(?:(?:do|execute|perform|run|in|inside) )?(?:the |its |my )?(?:` +
		`((?:critical|crit)` + sectionNoun + `?|cs|c s)|` +
		`(?:non|not|un) ?(?:(?:critical|crit)` + sectionNoun + `?|cs)|ncs|rs|remainder` + sectionNoun + `?|remaining section|` +
		`(?:rest|remainder) of (?:the )?(?:code|program|process))` +
		sectionOwner + `(?: cs| ncs| code)?(?: goes| is)?(?: here)?$`)
	// sectionStart matches comments that put the section where they stand.
	sectionStart = regexp.MustCompile(`^(?:begin|start|beginning)(?: of)? (.*)|(.*) (?:begins|starts|start|begin)(?: here)?$`)
	speaksOfIt   = regexp.MustCompile(`(?i)critical[ _-]?(?:section|region)|\bCS\b`)
)

// plainWords reduces text to its words, in lower case.
func plainWords(text string) string {
	return strings.Join(strings.FieldsFunc(strings.ToLower(plainName.Replace(text)), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r)
	}), " ")
}

// sectionNamed returns "cs" or "ncs" if text names a section and nothing else.
func sectionNamed(text string) (key string, ok bool) {
	if len(text) > 200 || strings.ContainsAny(text, "?") {
		return "", false
	}
	switch m := sectionPhrase.FindStringSubmatch(plainWords(text)); {
	case m == nil:
		return "", false
	case m[1] != "":
		return "cs", true
	}
	return "ncs", true
}

func commentNames(text string) (key string, ok bool) {
	if key, ok = sectionNamed(text); ok || len(text) > 200 {
		return key, ok
	}
	if m := sectionStart.FindStringSubmatch(plainWords(text)); m != nil {
		return sectionNamed(m[1] + m[2])
	}
	// "critical section: update the counter"
	if end := strings.IndexAny(text, ":("); end > 0 {
		return sectionNamed(text[:end])
	}
	return "", false
}

// continues reports whether a line that ends with t must go on.
func continues(t *token) bool {
	_, operator := binaryOps[t.key]
	return t.kind != comment && t.kind != quoted && (operator && !t.is(">") || t.is(",", "(", "[", "←", "not", "!"))
}

// startsStatement reports whether a statement may start at t, after last.
func startsStatement(last, t *token) bool {
	return last == nil || t.first && !continues(last) || last.kind == heading ||
		last.is(";", "{", "}", ":", "do", "then", "else", "begin", "loop", "repeat", "forever") ||
		last.is(")") && t.kind == word || last.first && numberedLabel.MatchString(last.text) && t.kind == word
}

// sectionAt returns the section that tokens start with, and its length.
func sectionAt(tokens []token) (key string, length int) {
	c := cursor{tokens: tokens}
	wrapped := false
	for c.at < 4 && (c.at == 0 || !c.peek().first) && c.accept("<", "<<", "⟨", "[", "(", "...", "*", "..") {
		wrapped = true
	}
	start := c.at
	var words []string
	for t := c.peek(); c.at < start+8 && (c.at == 0 || !t.first); t = c.peek() {
		if t.kind != word && t.kind != number && t.kind != quoted && !t.is("-") || reserved.has(t) && !t.is("for") {
			break
		}
		words = append(words, c.next().text)
	}
	if len(words) == 0 || len(words) == 1 && (isAssignment(c.peek()) || tokens[start].kind == quoted && !strings.Contains(words[0], " ")) {
		return "", 0
	}
	key, ok := sectionNamed(strings.Join(words, " "))
	if !ok {
		return "", 0
	}
	if c.peek().is("(", "[") && !c.peek().first {
		if c.ahead(1).is(")") {
			c.at += 2
		} else if c.ahead(2).is(")", "]") {
			c.at += 3
		}
	}
	for c.acceptHere("...", "..", ".") || wrapped && c.acceptHere(">", ">>", "⟩", "]", ")", "*") {
		continue
	}
	defined := c.peek().is("{") && c.ahead(-1).is(")")
	if t := c.peek(); t.first && !defined || t.kind == comment || t.is(";", "}", ":") || endsBlock(t) {
		return key, c.at
	}
	return "", 0
}

// findSections makes one token of each phrase that names a section. A comment
// or a label that names one counts too, unless a statement does.
func (r *reading) findSections(tokens []token) []token {
	out := make([]token, 0, len(tokens))
	var last *token
	stated := set{}
	hints := map[int]bool{} // places in out
	add := func(t token, key string, hint bool) {
		t.kind, t.key = section, key
		hints[len(out)] = hint
		stated[key] = stated[key] || !hint
		out = append(out, t)
	}
	for i := 0; i < len(tokens); i++ {
		t := &tokens[i]
		if t.kind == comment {
			if key, ok := commentNames(t.key); ok && standsAlone(tokens, i, last) {
				add(*t, key, true)
			} else {
				out = append(out, *t)
			}
			continue
		}
		key, length := "", 0
		if startsStatement(last, t) && (t.kind != quoted || last == nil || last.kind != quoted) {
			key, length = sectionAt(tokens[i:])
		}
		switch {
		case length == 0:
			out = append(out, *t)
		case !tokens[i+length].is(":"):
			add(*t, key, false)
			i += length - 1
		case length > 1:
			add(*t, key, true)
			i += length
		case startsType(tokens[i+2:]):
			out = append(out, *t)
		default: // a label, which a goto may name
			out = append(out, *t, tokens[i+1])
			i++
			add(token{Pos: t.Pos, text: t.text, row: t.row, x: t.x + 1}, key, true)
		}
		last = &tokens[i]
	}
	return r.settleHints(out, hints, stated)
}

// standsAlone reports whether the comment tokens[i] stands where a statement
// could, and does not carry on a comment beside the line above.
func standsAlone(tokens []token, i int, last *token) bool {
	t := &tokens[i]
	if !t.first {
		after := &tokens[i+1]
		return last == nil || last.is(":") || last.first && numberedLabel.MatchString(last.text) ||
			last.is(";", "{", "...") && !after.first || last.first && last.is("...")
	}
	for top := max(i-20, 0); i > top && t.first; i-- {
		above := &tokens[i-1]
		if above.kind != comment || above.x != t.x || above.Line != t.Line-1 || t.x < 16 {
			break
		}
		t = above
	}
	return t.first && (last == nil || !continues(last))
}

// settleHints drops the hints that statements make needless, and as a last
// resort takes a comment beside a statement as the critical section.
func (r *reading) settleHints(tokens []token, hints map[int]bool, stated set) []token {
	found := stated["cs"]
	for i := range tokens {
		t, hint := &tokens[i], hints[i]
		if hint && stated[t.key] && (t.first || strings.IndexFunc(t.text, unicode.IsLetter) == 0 || !tokens[i+1].first) {
			if t.key == "cs" {
				r.overruled = append(r.overruled, t.Pos)
			}
			t.kind, t.key = comment, t.text
		} else if hint {
			t.hint = true
			found = found || t.key == "cs"
		}
	}
	if !found {
		found = markByExit(tokens)
	}
	out := make([]token, 0, len(tokens)+1)
	line := 0 // where the current line starts in out
	for _, t := range tokens {
		if t.first {
			line = len(out)
		}
		if t.kind == comment && speaksOfIt.MatchString(t.key) {
			if key, _ := commentNames(t.key); key == "cs" && !found && !t.first && isPayload(out[line:]) {
				t.kind, t.key, t.hint = section, key, true
				t.x, t.first, t.label, out[line].label = out[line].x, true, out[line].label, nil
				out = append(out[:line+1], out[line:]...)
				out[line] = t
				continue
			}
			r.mentions = append(r.mentions, t.Pos)
		}
		out = append(out, t)
	}
	return out
}

// markByExit puts the critical section at "// leave the critical section".
// "// enter …" would not do: it may head the entry protocol or follow it.
func markByExit(tokens []token) (found bool) {
	for i := range tokens {
		t := &tokens[i]
		if t.kind != comment || !t.first || len(t.key) > 200 {
			continue
		}
		verb, rest, _ := strings.Cut(plainWords(t.key), " ")
		if key, _ := sectionNamed(rest); key == "cs" && (verb == "exit" || verb == "leave" || verb == "leaving") {
			t.kind, t.key, t.hint, found = section, key, true, true
		}
	}
	return found
}

// isPayload reports whether line looks like the work that a lock protects.
func isPayload(line []token) bool {
	return len(line) > 1 && len(line) < 40 && line[0].kind == word && !reserved[line[0].key] &&
		(isAssignment(&line[1]) || idleWords[squash(line[0].key)] || line[0].is("system"))
}

// checkSections refuses a text whose critical section may have been missed:
// the verdicts would be about some other program.
func (p *parser) checkSections() {
	for _, d := range p.drafts {
		if len(d.hinted) > 1 {
			p.fail(d.hinted[1], `this comment and the one on line %d could each mark the critical section; write "critical section" as a statement where it is`, d.hinted[0].Line)
		}
		if contains(d.Body, isCritical) {
			continue
		}
		comments := p.overruled
		if d.informal {
			comments = p.mentions
		}
		for _, pos := range comments {
			if pos.Line >= d.Line && pos.Line <= d.lastLine {
				p.fail(pos, `this comment speaks of a critical section, but %s has none; write "critical section" on a line of its own where it is`, d.Name)
			}
		}
	}
}
