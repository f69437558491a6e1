package syntax

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A row is a line of the text, or the part of one that lies in a column.
type row struct {
	Pos  // of its first character
	text string
	x    int // the cell in which it starts
}

// A scanner cuts rows into tokens.
type scanner struct {
	*reading
	rows   []row
	tokens []token

	row    int
	rest   string // of the current row
	pos    Pos
	x      int
	first  bool
	spaced bool
	groups int // open LaTeX groups such as \textbf{
}

func (r *reading) scan(rows []row) []token {
	size := 0
	for _, row := range rows {
		size += len(row.text)
	}
	s := &scanner{reading: r, rows: rows, tokens: make([]token, 0, min(size/2, maxTokens)+1)}
	end := Pos{1, 1}
	for ; s.row < len(rows); s.row++ {
		s.startRow()
		for s.rest != "" {
			s.next()
			end = s.pos
		}
	}
	return append(s.tokens, token{Pos: end, kind: endOfFile, first: true, row: int32(len(rows)), indent: -1 << 30})
}

func (s *scanner) startRow() {
	r := s.rows[s.row]
	s.rest, s.pos, s.x, s.first, s.spaced, s.groups = r.text, r.Pos, r.x, true, true, 0
}

// advanceCell returns the cell after r, which stands in cell x.
func advanceCell(x int, r rune, tab int) int {
	if r == '\t' {
		return x + tab - x%tab
	}
	return x + runeWidth(r)
}

func (s *scanner) skip(bytes int) {
	for _, r := range s.rest[:bytes] {
		s.pos.Column++
		s.x = advanceCell(s.x, r, s.tab)
	}
	s.rest = s.rest[bytes:]
}

// emit makes a token of the next bytes.
func (s *scanner) emit(k kind, key string, bytes int) *token {
	if len(s.tokens) == maxTokens {
		s.fail(s.pos, "the text is too long: the limit is %d words and symbols", maxTokens)
	}
	s.tokens = append(s.tokens, token{
		Pos: s.pos, kind: k, text: s.rest[:bytes], key: key,
		row: int32(s.row), x: int32(s.x), first: s.first, spaced: s.spaced,
	})
	s.skip(bytes)
	s.first, s.spaced = s.first && k == comment, k == comment
	return &s.tokens[len(s.tokens)-1]
}

func isBlank(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) || r == 0x1A }

func isNameRune(r rune) bool {
	return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) || r >= '₀' && r <= '₉' || unicode.IsMark(r)
}

func isDigit(r rune) bool { return r >= '0' && r <= '9' }

// span returns the length of the longest prefix of text whose runes pass test.
func span(text string, test func(rune) bool) int {
	return len(text) - len(strings.TrimLeftFunc(text, test))
}

func (s *scanner) next() {
	r, size := utf8.DecodeRuneInString(s.rest)
	switch {
	case isBlank(r):
		s.skip(size)
		s.spaced = true
	case r == '$' || r == '`': // around mathematics and code
		s.skip(size)
	case r == '}' && s.groups > 0:
		s.groups--
		s.skip(size)
	case isDigit(r):
		n := span(s.rest, isDigit)
		s.emit(number, s.rest[:n], n)
	case r == '_' || unicode.IsLetter(r):
		s.word()
	case r == '"' || r == '“' || r == '„' || r == '”':
		s.quoted(size)
	case s.comment():
	case r == '\\' && s.macro():
	default:
		s.symbol(size)
	}
}

// hyphenated matches the words that a hyphen does not split.
var hyphenated = regexp.MustCompile(`(?i)^(?:test-and-set|fetch-and-(?:add|increment|inc)|compare-and-(?:swap|set)|` +
	`load-link(?:ed)?|store-conditional|non-(?:critical|cs\w?)|no-op|busy-wait(?:ing)?)\b`)

var subscript = regexp.MustCompile(`^_\{(\w+)\}`)

var plainName = strings.NewReplacer(
	"₀", "0", "₁", "1", "₂", "2", "₃", "3", "₄", "4", "₅", "5", "₆", "6", "₇", "7", "₈", "8", "₉", "9",
	"ᵢ", "i", "ⱼ", "j", "ﬂ", "fl", "ﬁ", "fi", "ﬀ", "ff", `\_`, "_")

func isDash(r rune) bool { return r == '-' || r == '−' || r >= '‐' && r <= '—' }

func (s *scanner) word() {
	n := span(s.rest, isNameRune)
	for strings.HasPrefix(s.rest[n:], `\_`) {
		n += 2 + span(s.rest[n+2:], isNameRune)
	}
	name := plainName.Replace(s.rest[:n])
	if m := subscript.FindStringSubmatch(s.rest[n-1:]); m != nil {
		name, n = name+m[1], n+len(m[0])-1
	}
	if r, _ := utf8.DecodeRuneInString(s.rest[n:]); isDash(r) {
		ahead := []rune(s.rest[:min(len(s.rest), 40)])
		plain := strings.Map(func(r rune) rune {
			if isDash(r) {
				return '-'
			}
			return r
		}, string(ahead))
		if m := hyphenated.FindString(plain); m != "" {
			name, n = m, len(string(ahead[:utf8.RuneCountInString(m)]))
		}
	}
	if len(name) > maxName {
		s.fail(s.pos, "this name is too long: the limit is %d characters", maxName)
	}
	s.emit(word, strings.ToLower(name), n).text = name
}

// quoted scans a string. Only \" and \\ are escapes, so that LaTeX stays text.
func (s *scanner) quoted(opener int) {
	var value strings.Builder
	for i := opener; i < len(s.rest); {
		r, size := utf8.DecodeRuneInString(s.rest[i:])
		i += size
		switch {
		case r == '"' || opener > 1 && (r == '”' || r == '“'):
			s.emit(quoted, printable(value.String()), i)
			return
		case r == '\\' && i < len(s.rest) && (s.rest[i] == '"' || s.rest[i] == '\\'):
			r = rune(s.rest[i])
			i++
		}
		value.WriteRune(r)
	}
	s.fail(s.pos, "this quotation mark is not closed on its line")
}

var (
	groupMacro = regexp.MustCompile(`^\\(?:text(?:bf|it|tt|sf|rm|sc)?|math(?:it|rm|tt|sf|bf)|mbox|emph)\{`)
	spaceMacro = regexp.MustCompile(`^\\(?:[\\,;:!() ]|q?quad\b)`)
)

// macro scans a LaTeX macro that stands for a symbol, a font or a space.
func (s *scanner) macro() bool {
	if m := groupMacro.FindString(s.rest); m != "" {
		s.groups++
		s.skip(len(m))
		return true
	}
	if m := spaceMacro.FindString(s.rest); m != "" {
		s.skip(len(m))
		s.spaced = true
		return true
	}
	n := 1 + span(s.rest[1:], unicode.IsLetter)
	if n == 1 || strings.HasPrefix(s.rest, `\not=`) {
		return false
	}
	key, ok := spellings[s.rest[:n]]
	if !ok {
		s.fail(s.pos, "unknown LaTeX macro %s%s", shorten(s.rest[:n]),
			suggestion(s.rest[1:n], []string{"leftarrow", "gets", "neq", "leq", "geq", "land", "lor", "neg"}))
	}
	s.emit(symbol, key, n)
	return true
}

func (s *scanner) symbol(size int) {
	const longest = 5 // bytes
	for n := min(longest, len(s.rest)); n > 0; n-- {
		if key, ok := spellings[s.rest[:n]]; ok {
			s.emit(symbol, key, n)
			return
		}
	}
	// The parser reports it, and so only if it stands in code that matters.
	s.emit(symbol, s.rest[:size], size)
}

var directive = regexp.MustCompile(`^#\s*(define|ifdef|ifndef|endif|undef)\s|^#(if|else)\b`)

// comment scans a comment, if one starts here. Its key is its text.
func (s *scanner) comment() bool {
	toEnd := func(opener string) bool {
		s.emit(comment, strings.TrimLeft(s.rest, opener), len(s.rest))
		return true
	}
	switch text := s.rest; {
	case strings.HasPrefix(text, "//"):
		return toEnd("/")
	case strings.HasPrefix(text, "▷"), strings.HasPrefix(text, "⊳"):
		return toEnd("▷⊳")
	case strings.HasPrefix(text, "/*"):
		s.blockComment("/*", "*/")
		return true
	case strings.HasPrefix(text, "(* "):
		s.blockComment("(*", "*)")
		return true
	case text[0] == '#':
		m := directive.FindStringSubmatch(text)
		if m == nil || !s.first || text[1] == ' ' && (m[1] != "define" || len(strings.Fields(text)) != 4) {
			return toEnd("#")
		}
		if m[1] != "define" {
			s.fail(s.pos, "conditional compilation is not supported; keep only the lines that apply")
		}
		s.emit(symbol, "#define", len(m[0])-1)
		return true
	case strings.HasPrefix(text, "--") && !s.decrements():
		return toEnd("-")
	}
	return false
}

var decremented = regexp.MustCompile(`^--(?:[\d(]|[\pL_][\pL\d_]*\s*(?:$|[;\[)}⟩>%]|//|/\*))|^--\s+\w+\s*;\s*$`)

// decrements tells the -- of C from the one that starts a comment.
func (s *scanner) decrements() bool {
	if !s.spaced && len(s.tokens) > 0 {
		if last := &s.tokens[len(s.tokens)-1]; last.kind == word || last.is("]", ")") {
			after := strings.TrimLeft(s.rest[2:], " \t")
			if after == "" || strings.ContainsAny(after[:1], ";)}>/") || strings.HasPrefix(after, "⟩") {
				return true
			}
		}
	}
	if _, named := sectionNamed(s.rest[2:]); named {
		return false
	}
	return decremented.MatchString(s.rest)
}

// blockComment scans a comment that may run over several rows. One that is
// never closed, or not before a later row opens another, ends with its row.
func (s *scanner) blockComment(opener, closer string) {
	if end := strings.Index(s.rest[2:], closer); end >= 0 {
		s.emit(comment, s.rest[2:2+end], end+4)
		return
	}
	pos := s.pos
	t := s.emit(comment, s.rest[2:], len(s.rest))
	for i := s.row + 1; i < len(s.rows); i++ {
		inside, _, closed := strings.Cut(s.rows[i].text, closer)
		if strings.Contains(inside, opener) {
			break
		}
		if !closed {
			continue
		}
		texts := []string{t.key}
		for _, r := range s.rows[s.row+1 : i] {
			texts = append(texts, r.text)
		}
		t.key = strings.Join(append(texts, inside), " ")
		s.row = i
		s.startRow()
		s.skip(len(inside) + 2)
		return
	}
	s.assume("The comment on line %d is not closed, and is taken to end with that line.", pos.Line)
}
