package syntax

import (
	"regexp"
	"strings"
)

var (
	numberedLabel = regexp.MustCompile(`^([A-Za-z])_?\d+[a-z]?$`)
	// shortName matches the names that can only be those of processes.
	shortName      = regexp.MustCompile(`^(?:[A-Za-z]|[PpTt]_?[ij]|[PT]_?\d+|(?i:process|thread|proc|task)_?(?:\d+|[A-Za-z]))$`)
	commentHeading = regexp.MustCompile(`^(?:(?:code|program|algorithm) )?(?:(?:for|of) )?(?:(process|thread|task) ?([a-z]?\d+|[a-z]|p[ij])|([pt]\d+|[pq]|p[ij]|producer|consumer))(?: code)?$`)

	saysLocal = regexp.MustCompile(`(?i)^\s*(?:(?:thread.)?local(?: variables?| to .*)?|private to .*|(?:one )?per (?:process|thread))[:.]?\s*$`)

	headingWords = setOf("process thread task proc procedure def function")
	// partWords name a part of a text or of a process, and mean nothing more.
	partWords = regexp.MustCompile(`^(?:(?:entry|exit|trying|enter|leave)(?: ?(?:section|protocol|code))|(?:pre|post) ?protocol|doorway|` +
		`(?:shared|global|local|common) (?:variables?|vars?|data|memory|state)|shared|globals?|locals?|variables|declarations|code)$`)
)

// stripLineNumbers turns the numbers that start the lines into labels.
func stripLineNumbers(tokens []token) []token {
	numbered := func(i int) int { // the length of the line number at i
		switch t := &tokens[i]; {
		case t.is("(") && t.first && tokens[i+1].kind == number && tokens[i+2].is(")"):
			return 3
		case t.kind != number || !t.first:
			return 0
		case tokens[i+1].is(":", ".", ")") && !tokens[i+1].spaced:
			return 2
		case tokens[i+1].spaced || tokens[i+1].first:
			return 1
		}
		return 0
	}
	count := 0
	for i := range tokens {
		if numbered(i) > 0 && (i == 0 || !continues(&tokens[i-1])) {
			count++
		}
	}
	if count < 2 {
		return tokens
	}
	out := tokens[:0]
	for i := 0; i < len(tokens); i++ {
		if n := numbered(i); n > 0 && (n != 2 || count > 2 || !tokens[i+1].is(")")) {
			name := tokens[i+n/3].text
			passLabel(tokens, i, n, name)
			i += n - 1
			continue
		}
		out = append(out, tokens[i])
	}
	return out
}

// passLabel makes tokens[i:i+n] a label of the token that follows them.
func passLabel(tokens []token, i, n int, name string) {
	t, last, after := &tokens[i], &tokens[i+n-1], &tokens[i+n]
	l := &label{Pos: t.Pos, name: name, start: t.x, end: last.x + int32(len(last.text)), alone: after.first, outer: t.label}
	if after.label != nil {
		after.label.outer = l
	} else {
		after.label = l
	}
	after.first = after.first || t.first
}

// attachLabels takes the labels out of tokens and hangs each on the next token.
func attachLabels(tokens []token) []token {
	bare := func(i int) int { // the length of "p1" or "p1." before a statement
		if t := &tokens[i]; t.kind != word || !t.first || !numberedLabel.MatchString(t.text) {
			return 0
		}
		n := 1
		if tokens[i+1].is(".", ")") {
			n++
		}
		if t := &tokens[i+n]; t.first || !t.spaced || t.kind != word && t.kind != section || continues(t) || t.is("then", "do") {
			return 0
		}
		return n
	}
	count := 0
	for i := range tokens {
		count += min(bare(i), 1)
	}
	out := tokens[:0]
	for i := 0; i < len(tokens); i++ {
		var last *token
		if len(out) > 0 {
			last = &out[len(out)-1]
		}
		n := 0
		switch t := &tokens[i]; {
		case last != nil && last.kind == heading:
		case isLabel(tokens[i:]) && (t.label != nil || startsStatement(last, t) && (t.first || last == nil || !last.is(")"))):
			n = 2
		case count > 1:
			n = bare(i)
		}
		if n == 0 {
			out = append(out, tokens[i])
			continue
		}
		passLabel(tokens, i, n, tokens[i].text)
		i += n - 1
	}
	return out
}

// isLabel reports whether tokens start with "name:", other than to declare it.
func isLabel(tokens []token) bool {
	t := &tokens[0]
	return t.kind == word && !reserved[t.key] && !t.is("invariant") && !setupWords[t.key] && !strings.Contains(t.key, "-") &&
		tokens[1].is(":") && !tokens[1].first && !startsType(tokens[2:])
}

// A headingFinder tells the headings of processes from labels and statements.
type headingFinder struct {
	tokens   []token
	jumps    set  // the targets of gotos
	keyword  bool // some heading says "process"
	critical bool // the text has a critical section
	series   set  // the letters of names such as P0: that are headings
}

// findHeadings puts a heading token before the name of each process, and
// removes the comments and the captions such as "Shared variables:".
func (r *reading) findHeadings(tokens []token) []token {
	code, byComment := dropComments(tokens)
	h := headingFinder{tokens: code, jumps: set{}}
	for i := range code {
		if t := &code[i]; t.is("goto") || t.is("to") && i > 0 && code[i-1].is("go") {
			h.jumps[code[i+1].key] = true
		}
		h.keyword = h.keyword || code[i].is("process") && h.keywordAt(i) > 0
	}
	h.findSeries()
	out := make([]token, 0, len(code)+2)
	depth, found := 0, false
	for i := 0; i < len(code); i++ {
		t := code[i]
		start := token{Pos: t.Pos, kind: heading, row: t.row, x: t.x, first: true, text: t.text}
		if n := captionAt(code[i:]); n > 0 && !h.jumps[t.key] {
			if code[i+n].first && !code[i+n-1].is(":") && !code[i+n-1].is("variables", "data") {
				r.assume("%s on line %d is taken as a caption, not as a step.", quote((&cursor{code, i + n}).text(i)), t.Line)
			}
			if !h.critical && (t.is("exit", "leave") || strings.HasPrefix(t.key, "post")) {
				out = append(out, token{Pos: t.Pos, kind: section, key: "cs", hint: true, first: true, row: t.row, x: t.x})
			}
			code[i+n].first, code[i+n].captioned, code[i+n].local = true, true, t.is("local", "locals")
			i += n - 1
			continue
		}
		switch n := h.keywordAt(i); {
		case depth > 0 || !t.first || i > 0 && continues(&code[i-1]):
		case n > 0:
			start.key, found = t.key, true
			if !headingWords[t.key] {
				start.key = "process"
			}
			out = append(out, start)
			i += n - 1
			continue
		case h.nameAt(i):
			found = true
			out = append(out, start)
			t.first = false
		case byComment[i] != nil && !h.keyword && functionAt(code[i:]) == 0:
			c := byComment[i]
			start.Pos, start.x, start.key = c.Pos, c.x, "comment"
			out = append(out, start, token{Pos: c.Pos, kind: word, text: c.text, key: strings.ToLower(c.text), row: c.row})
		}
		if t.is("{") {
			depth++
		} else if t.is("}") {
			depth--
		}
		out = append(out, t)
	}
	return keepCommentHeadings(out, !found && len(byComment) > 1)
}

func keepCommentHeadings(tokens []token, keep bool) []token {
	out := tokens[:0]
	for i := 0; i < len(tokens); i++ {
		if !keep && tokens[i].kind == heading && tokens[i].key == "comment" {
			i++
			continue
		}
		out = append(out, tokens[i])
	}
	return out
}

// dropComments returns the code, and the names of processes that comments put
// before its tokens.
func dropComments(tokens []token) ([]token, map[int]*token) {
	code := tokens[:0]
	names := map[int]*token{}
	line := 0 // where the current line starts in code
	for i, t := range tokens {
		if t.kind != comment {
			if t.first {
				line = len(code)
			}
			code = append(code, t)
			continue
		}
		if local := saysLocal.MatchString(t.key); t.first {
			tokens[i+1].local, tokens[i+1].captioned = local, true
		} else if local && line < len(code) {
			code[line].local, code[line].captioned = true, false
		}
		if after := &tokens[i+1]; after.label == nil && !after.first {
			after.label = t.label
		}
		if !t.first || len(t.key) > 100 {
			continue
		}
		if m := commentHeading.FindStringSubmatch(plainWords(t.key)); m != nil {
			t.text = m[2] + m[3]
			if isDigit(rune(t.text[0])) {
				t.text = m[1][:1] + t.text
			}
			if strings.Contains(t.key, strings.ToUpper(t.text[:1])+t.text[1:]) || m[2] != "" && t.text != m[2] {
				t.text = strings.ToUpper(t.text[:1]) + t.text[1:]
			}
			names[len(code)] = &t
		}
	}
	return code, names
}

// captionAt returns the length of the caption that tokens start with.
func captionAt(tokens []token) int {
	if !tokens[0].first {
		return 0
	}
	var words []string
	n := 0
	for ; n < 4 && (n == 0 || !tokens[n].first) && (tokens[n].kind == word || tokens[n].is("-")); n++ {
		words = append(words, tokens[n].key)
	}
	switch {
	case n == 0 || !partWords.MatchString(plainWords(strings.Join(words, " "))):
		return 0
	case tokens[n].is(":") && (n > 1 || !startsType(tokens[n+1:])), tokens[n].is(";") && n > 1:
		return n + 1
	case tokens[n].first && (n > 1 || len(words[0]) > 8):
		return n
	}
	return 0
}

// keywordAt returns the length of "process" or "task body" at i, if a name follows.
func (h *headingFinder) keywordAt(i int) int {
	t := &h.tokens[i]
	if !t.first {
		return 0
	}
	// "Code for process i:"
	c := cursor{h.tokens, i}
	for c.at < i+4 && c.accept("code", "algorithm", "program", "structure", "for", "of", "each") {
		continue
	}
	if c.at > i && c.accept("process", "thread") && c.ahead(1).is(":") && shortName.MatchString(c.peek().text) && !c.peek().is("j", "k") {
		return c.at - i
	}
	if !headingWords.has(t) {
		return 0
	}
	switch after := &h.tokens[i+1]; {
	case after.first || t.text == "Thread" && after.kind == word && h.tokens[i+2].is("="):
		return 0
	case t.is("task") && after.is("body", "type"):
		return 2
	case after.kind == word || after.kind == number:
		return 1
	}
	return 0
}

// nameAt reports whether the word at i is a heading by itself.
func (h *headingFinder) nameAt(i int) bool {
	c := cursor{h.tokens, i}
	t := c.next()
	if t.kind != word || reserved[t.key] || h.jumps[t.key] || closers[t.key] || typeWords[t.key] != nil || modifiers[t.key] || t.is("invariant") || setupWords[t.key] {
		return false
	}
	short := shortName.MatchString(t.text)
	if c.peek().is("(", "[") && !c.peek().first {
		for c.next(); c.at < i+12 && !c.peek().first && !c.next().is(")", "]"); {
			continue
		}
		return c.ahead(-1).is(")", "]") && (c.peek().is(":", "::") && c.ahead(1).first || short && t.text < "a" && c.peek().first && !c.peek().is("{"))
	}
	colon := c.acceptHere(":", "::")
	after := c.peek()
	if h.keyword || after.kind == endOfFile || colon && startsType(h.tokens[c.at:]) {
		return false
	}
	if m := numberedLabel.FindStringSubmatch(t.text); m != nil {
		return colon && h.series[m[1]] || !colon && after.first && (short || t.key[0] == 'p')
	}
	if !after.first {
		return colon && short && (len(t.text) > 1 || t.is("p", "q"))
	}
	if colon && h.critical && (entryNames[squash(t.key)] || exitNames[squash(t.key)]) {
		return false // a caption inside a process
	}
	return short || colon || after.is("loop") && !idleWords[t.key] && c.ahead(1).is("forever")
}

// findSeries finds the letters for which P0:, P1: … are processes and not
// labels: each has a critical section, or each has a line to itself.
func (h *headingFinder) findSeries() {
	type tally struct{ names, alone, critical, since int }
	tallies := map[string]*tally{}
	sections := 0
	finish := func(t *tally) {
		if t.names > 0 && sections > t.since {
			t.critical++
		}
		t.since = sections
	}
	for i := range h.tokens {
		t := &h.tokens[i]
		if t.kind == section && t.key == "cs" {
			sections++
		}
		if t.kind != word || !t.first || !h.tokens[i+1].is(":", "::") {
			continue
		}
		if m := numberedLabel.FindStringSubmatch(t.text); m != nil {
			if tallies[m[1]] == nil {
				tallies[m[1]] = &tally{}
			}
			count := tallies[m[1]]
			finish(count)
			count.names++
			if h.tokens[i+2].first {
				count.alone++
			}
		}
	}
	h.series, h.critical = set{}, sections > 0
	for letter, t := range tallies {
		finish(t)
		h.series[letter] = t.names > 1 && t.critical == t.names || sections == 0 && t.alone == t.names && (letter == "P" || letter == "T")
	}
}
