package syntax

import (
	"regexp"
	"strings"
	"unicode"
)

var (
	// numberedTitle matches "Algorithm 3.10. Dekker's algorithm".
	numberedTitle = regexp.MustCompile(`(?i)^(?:algorithm|figure|fig\.|listing|program|title)(?:\s+[A-Z]?[\d.-]*\d[.:]?|\s*:|\s)\s*[-–—:]?\s*(.*)$`)
	// prose matches words and punctuation that make no statement.
	prose = regexp.MustCompile("^[\\pL\\d][\\pL\\pM\\d\\s'’`.,:!?&/#()–—-]*$")
	// codeLike matches prose that is code all the same.
	codeLike = regexp.MustCompile(`^\w+\(|^\w+\s*\(\s*\w?\s*\)|^\w*\d\w*\s*:|^\d+[.:)]?\s+(?:int|bool|class|while|do|void|public)|--|//|:\s*(?i:bool|int|array|natural|constant|\d+\s*\.\.)`)
	// decoration matches fences, rules and the lines that wrap a listing.
	decoration = regexp.MustCompile("^(?:(?:```|~~~)[\\w+]*|[-=_+|:─━═┼┬┴ ]*[-=_─━═]{3}[-=_+|:─━═┼┬┴ ]*|</?(?:pre|code)>|\\\\(?:begin|end)\\{\\w+\\})$")

	codeWords = setOf(`process thread task procedure def function class struct enum typedef type var import package
		using initially description source claim bound invariant wait exit shared global local parbegin cobegin`)
)

// rows returns the lines that hold code. The title and other prose before the
// first of them are set aside, as is prose between two fenced blocks.
func (r *reading) rows() []row {
	var rows []row
	fenced := -1 // how many rows there were at the last fence
	for i, line := range r.lines {
		line = strings.Map(plainSpace, line)
		text := strings.TrimFunc(line, isBlank)
		switch {
		case text == "":
		case decoration.MatchString(text):
			if text[0] == '`' || text[0] == '~' {
				if fenced >= 0 {
					rows = r.dropProse(rows, fenced)
				}
				fenced = len(rows)
			}
		default:
			rows = append(rows, row{Pos: Pos{i + 1, 1}, text: line})
		}
	}
	start := 0
	for start < len(rows) && isLineComment(rows[start].text) {
		start++
	}
	end := start
	for ; end < len(rows)-1; end++ {
		text := strings.TrimFunc(rows[end].text, isBlank)
		m := numberedTitle.FindStringSubmatch(text)
		switch {
		case m != nil && r.Title == "" && !startsQuoted(text):
			if r.Title = printable(strings.TrimRight(m[1], ";:{ ")); r.Title == "" {
				r.Title = printable(text)
			}
			continue
		case !isProse(text, rows[end+1].text):
		case r.Title == "" && !strings.HasSuffix(text, ":"):
			r.Title = printable(text)
			r.assume("Line %d is taken as the title.", rows[end].Line)
			continue
		default:
			r.assume("Line %d, %s, is taken as prose and left out.", rows[end].Line, quote(shorten(text)))
			continue
		}
		break
	}
	return append(rows[:start], rows[end:]...)
}

// plainSpace turns a no-break space and the like into a space.
func plainSpace(r rune) rune {
	if r > unicode.MaxASCII && unicode.Is(unicode.Zs, r) && runeWidth(r) == 1 {
		return ' '
	}
	return r
}

var quotedTitle = regexp.MustCompile(`(?i)^algorithm\s*["“„”]`)

func startsQuoted(text string) bool { return quotedTitle.MatchString(text) }

func isLineComment(text string) bool {
	text = strings.TrimFunc(text, isBlank)
	return strings.HasPrefix(text, "//") || strings.HasPrefix(text, "# ") || strings.HasPrefix(text, "-- ") ||
		strings.HasPrefix(text, "/*") && strings.Index(text, "*/") == len(text)-2
}

// dropProse removes rows[start:] if all of them are prose.
func (r *reading) dropProse(rows []row, start int) []row {
	for _, row := range rows[start:] {
		text := strings.TrimFunc(row.text, isBlank)
		if !isProse(text, "") || strings.HasSuffix(text, ":") {
			return rows
		}
	}
	for _, row := range rows[start:] {
		r.assume("Line %d, %s, is taken as prose and left out.", row.Line, quote(shorten(strings.TrimSpace(row.text))))
	}
	return rows[:start]
}

// isProse reports whether text, before the line next, is no code.
func isProse(text, next string) bool {
	if len(text) > 300 || !prose.MatchString(text) || codeLike.MatchString(text) || headerCells(text) != nil {
		return false
	}
	if _, ok := sectionNamed(text); ok && !startsDeclaration(next) {
		return false
	}
	words := strings.Fields(strings.ToLower(text))
	if first := firstWord(text); reserved[first] || codeWords[first] || typeWords[first] != nil || modifiers[first] {
		return false
	}
	if len(words) == 1 {
		return len(words[0]) > 3 && !strings.HasSuffix(text, ":") && startsDeclaration(next)
	}
	// "integr turn" is a misspelt declaration, not a title.
	return unicode.IsUpper([]rune(text)[0]) || len(words) > 2 || suggestion(words[0], statementWords) == ""
}

func firstWord(text string) string {
	text = strings.TrimLeftFunc(text, isBlank)
	return strings.ToLower(text[:span(text, isNameRune)])
}

func startsDeclaration(text string) bool {
	first := firstWord(text)
	return typeWords[first] != nil || modifiers[first] || first == "var"
}
