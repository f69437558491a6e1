package syntax

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
)

var (
	headingCell = regexp.MustCompile(`^(?:(?i:process|thread|task|procedure)\s?_?[\pL\d_]+(?:\s?[\[(].*[\])])?|[A-Za-z]|[PpTt]_?(?:[\d₀-₉]+|[ijᵢⱼ])|(?i:producer|consumer)|(?:void )?\w+ ?\(\s?(?:void)?\s?\)\s?\{|void \w+ ?\(\))\s?[:;{]?$|^[A-Za-z]\w*:$`)
	commentCell = regexp.MustCompile(`^(?://|/\*|#|--)\s*(.*?)\s*(?:\*/)?$`)
	cellGap     = regexp.MustCompile(`\s*(?:\|\|?|│|║|┃)\s*| *\t\s*| {2,}`)
	firstLabels = regexp.MustCompile(`(?:^|[\s|│])([a-z])1:`)
	labelStart  = regexp.MustCompile(`^[A-Za-z]_?\d+[a-z]?:`)
	onlyLabel   = regexp.MustCompile(`^\s*(?:[A-Za-z]_?\d+[a-z]?:|\d+[.:]?)$`)
)

// headerCells returns the headings on a line that has several, or nil.
func headerCells(text string) []string {
	if len(text) > maxColumnWidth || !strings.ContainsAny(strings.TrimSpace(text), "\t|│║┃") && !strings.Contains(strings.TrimSpace(text), "  ") {
		return nil
	}
	cells := cellGap.Split(strings.TrimFunc(text, func(r rune) bool { return isBlank(r) || isBar(r) }), -1)
	if len(cells) < 2 {
		return nil
	}
	comments := commentCell.MatchString(cells[0])
	for i, cell := range cells {
		m := commentCell.FindStringSubmatch(cell)
		if (m != nil) != comments || slices.Contains(cells[:i], cell) {
			return nil
		}
		if comments {
			cell = m[1]
		}
		if !headingCell.MatchString(cell) || reserved[strings.ToLower(strings.TrimSuffix(cell, ":"))] {
			return nil
		}
	}
	if strings.HasSuffix(cells[0], ":") != strings.HasSuffix(cells[1], ":") && labelStart.MatchString(cells[0]) {
		return nil
	}
	return cells
}

func isBar(r rune) bool { return r == '|' || r == '│' || r == '║' || r == '┃' }

// columns sets processes that stand side by side one below the other.
func (r *reading) columns(rows []row) []row {
	rows = addHeadings(rows)
	var out []row
	for i := 0; i < len(rows); {
		headings := headerCells(rows[i].text)
		if headings == nil || i > 0 && strings.HasSuffix(strings.TrimSpace(rows[i-1].text), "||") {
			out = append(out, rows[i])
			i++
			continue
		}
		end := i + 1
		for end < len(rows) && headerCells(rows[end].text) == nil && !endsColumns(rows[end].text) {
			end++
		}
		rest := rows[i:end]
		if r.inColumns += len(rest); len(headings) > maxColumns || r.inColumns > maxColumnLines ||
			slices.ContainsFunc(rest, func(r row) bool { return len(r.text) > maxColumnWidth }) {
			r.fail(rows[i].Pos, "these columns are too large: the limit is %d columns, and %d lines of %d bytes; put the processes one below the other",
				maxColumns, maxColumnLines, maxColumnWidth)
		}
		for range headings[1:] {
			var left []row
			if left, rest = r.peel(rest); len(rest) == 0 || rest[0].Line != rows[i].Line {
				r.failColumns(rows[i].Pos)
			}
			out = append(out, left...)
		}
		for _, row := range rest {
			if strings.ContainsFunc(rows[i].text, isBar) {
				row.text = strings.TrimRightFunc(row.text, func(r rune) bool { return isBlank(r) || isBar(r) && endsWithBar(rows[i].text) })
			}
			out = append(out, row)
		}
		i = end
	}
	return out
}

func (r *reading) failColumns(pos Pos) {
	r.fail(pos, `the columns cannot be told apart; put a "|" between them on every line`)
}

func endsWithBar(text string) bool {
	runes := []rune(strings.TrimRightFunc(text, isBlank))
	return isBar(runes[len(runes)-1])
}

var afterColumns = regexp.MustCompile(`^\s*(?:(?:invariant|bound)\s+[\pL_(¬!]|(?:claim|source|description) "|(?:void|int) main\b)`)

func endsColumns(text string) bool { return afterColumns.MatchString(text) }

// addHeadings heads columns that only their labels, p1: and q1:, tell apart.
func addHeadings(rows []row) []row {
	for i, line := range rows {
		if headerCells(line.text) != nil {
			break
		}
		if strings.Count(line.text, "1:") < 2 || len(line.text) > maxColumnWidth || strings.Contains(line.text, "//") {
			continue
		}
		found := firstLabels.FindAllStringSubmatchIndex(line.text, -1)
		if len(found) < 2 || strings.TrimSpace(line.text[:found[0][2]]) != "" {
			continue
		}
		heading := []rune(strings.Map(func(r rune) rune {
			if r == '\t' || isBar(r) {
				return r
			}
			return ' '
		}, line.text))
		for _, m := range found {
			heading[len([]rune(line.text[:m[2]]))] = rune(line.text[m[2]])
		}
		for i > 0 && strings.Count(strings.ToLower(rows[i-1].text), "loop") > 1 {
			i--
		}
		return slices.Insert(rows, i, row{Pos: line.Pos, text: string(heading)})
	}
	return rows
}

// A line is a row with the cell of each character.
type line struct {
	row
	runes []rune
	cells []int // one more than runes
}

func measure(r row, tab int) line {
	l := line{row: r, runes: []rune(strings.TrimRightFunc(r.text, isBlank)), cells: []int{r.x}}
	for i, c := range l.runes {
		l.cells = append(l.cells, advanceCell(l.cells[i], c, tab))
	}
	return l
}

// part returns the row of the characters from start to end.
func (l line) part(start, end int) row {
	return row{Pos{l.Line, l.Column + start}, string(l.runes[start:end]), l.cells[start]}
}

// skipBlanks returns the first place from i on that is not blank.
func (l line) skipBlanks(i int) int {
	for i < len(l.runes) && isBlank(l.runes[i]) {
		i++
	}
	return i
}

// labelBefore reports whether a label ends at i.
func (l line) labelBefore(i int) bool {
	words := strings.Fields(string(l.runes[max(i-8, 0):i]))
	return len(words) > 0 && onlyLabel.MatchString(words[len(words)-1])
}

// gaps returns where the text starts after each tab or run of spaces.
func (l line) gaps() (starts []int) {
	for i := l.skipBlanks(0); i < len(l.runes); i++ {
		if next := l.skipBlanks(i); next > i+1 || l.runes[i] == '\t' {
			starts = append(starts, next)
			i = next
		}
	}
	return starts
}

// peel splits the first column off rows, of which the first is the header.
func (r *reading) peel(rows []row) (left, right []row) {
	measureAll := func(tab int) []line {
		lines := make([]line, len(rows))
		for i, row := range rows {
			lines[i] = measure(row, tab)
		}
		return lines
	}
	lines := measureAll(r.tab)
	if slices.ContainsFunc(lines[0].runes, isBar) {
		return r.peelAtBars(lines)
	}
	if len(lines[0].gaps()) == 0 {
		r.failColumns(lines[0].Pos)
	}
	for _, tab := range []int{r.tab, 4, 8, 2} {
		lines := measureAll(tab)
		if edge := river(lines); edge > 0 {
			for _, l := range lines {
				at, _ := slices.BinarySearch(l.cells, edge)
				if at = l.skipBlanks(min(at, len(l.runes))); spansColumns(l, edge) {
					at = len(l.runes)
				}
				left, right = append(left, l.part(0, at)), append(right, l.part(at, len(l.runes)))
			}
			return left, right
		}
	}
	return r.peelRagged(lines)
}

// spansColumns reports whether l is one comment that runs across the edge.
func spansColumns(l line, edge int) bool {
	return isLineComment(l.text) && l.cells[l.skipBlanks(0)] < edge-2 && len(l.gaps()) == 0
}

// river returns the last cell before the second heading, up to which a gap
// runs down through all lines. It returns 0 if there is none.
func river(lines []line) int {
	header := lines[0]
	second := header.gaps()[0]
	limit := header.cells[second]
	if !slices.ContainsFunc(lines[1:], func(l line) bool { return l.cells[l.skipBlanks(0)] < limit }) {
		return 0
	}
	blocked := make([]bool, limit+1)
	for _, l := range lines {
		if spansColumns(l, limit) {
			continue
		}
		starts := l.gaps()
		for i := l.skipBlanks(0); i < len(l.runes) && l.cells[i] <= limit; i++ {
			if len(starts) > 0 && i > 0 && !isBlank(l.runes[i-1]) && l.skipBlanks(i) == starts[0] && !l.labelBefore(i) {
				i, starts = starts[0]-1, starts[1:]
				continue
			}
			for len(starts) > 0 && starts[0] <= i {
				starts = starts[1:]
			}
			if x := l.cells[i] + 1; x <= limit {
				blocked[x] = true
			}
		}
	}
	for x := limit; x > header.cells[header.skipBlanks(0)]+1; x-- {
		if blocked[x] {
			continue
		}
		// A gap that starts right of the heading is no river for a centred one.
		for _, l := range lines[1:] {
			if at, _ := slices.BinarySearch(l.cells, x); x < limit && l.skipBlanks(0) >= at && len(l.gaps()) > 0 && labelStart.MatchString(string(l.runes[l.gaps()[0]:])) {
				return 0
			}
		}
		return x
	}
	return 0
}

func (r *reading) peelAtBars(lines []line) (left, right []row) {
	header := lines[0]
	first := header.skipBlanks(0)
	framed := isBar(header.runes[first])
	if framed {
		first++
	}
	at := slices.IndexFunc(header.runes[first:], isBar) + first
	if at < first {
		r.failColumns(header.Pos)
	}
	double := at+1 < len(header.runes) && header.runes[at+1] == '|'
	edge := header.cells[at]
	for _, l := range lines {
		start := 0
		if i := l.skipBlanks(0); framed && i < len(l.runes) && isBar(l.runes[i]) {
			start = i + 1
		}
		var bars []int
		for i := start; i < len(l.runes); i++ {
			pair := l.runes[i] == '|' && i+1 < len(l.runes) && l.runes[i+1] == '|'
			if isBar(l.runes[i]) && pair == double {
				if l.cells[i] == edge {
					bars = []int{i}
					break
				}
				bars = append(bars, i)
			}
			if pair {
				i++
			}
		}
		end := len(l.runes)
		switch {
		case len(bars) > 1 && double:
			r.fail(Pos{l.Line, l.Column + bars[0]}, `this "||" could part the columns or mean "or"; line up the one that parts them`)
		case len(bars) > 0:
			end = bars[0]
		case l.cells[l.skipBlanks(start)] > edge:
			r.fail(l.part(l.skipBlanks(start), end).Pos, `this line has no "|", so it could belong to either column`)
		}
		left = append(left, rebased(l, start, end, framed))
		if end++; double {
			end++
		}
		if end < len(l.runes) {
			part := l.part(end, len(l.runes))
			part.x = 0
			right = append(right, part)
		}
	}
	if len(right) == 0 || right[0].Line != header.Line {
		r.failColumns(header.Pos)
	}
	// What follows a bar is measured from it, also by the next peel.
	if framed {
		for i := range right {
			right[i].text, right[i].Column = "|"+right[i].text, right[i].Column-1
		}
		if len(headerCells(right[0].text)) == 0 {
			for i := range right {
				right[i].text, right[i].Column = right[i].text[1:], right[i].Column+1
			}
		}
	}
	return left, right
}

func rebased(l line, start, end int, framed bool) row {
	part := l.part(start, end)
	if framed {
		part.x = 0
	}
	return part
}

// peelRagged splits columns that do not line up, as when one tab parts them
// or a long line pushes its neighbour to the right.
func (r *reading) peelRagged(lines []line) (left, right []row) {
	header := lines[0]
	second := header.gaps()[0]
	edge, tabbed := header.cells[second], header.runes[second-1] == '\t'
	for _, l := range lines {
		start, end := l.skipBlanks(0), len(l.runes)
		at := raggedSplit(l, edge)
		if tabbed && at == end && start > 0 && l.runes[0] == '\t' {
			if start > 1 && l.runes[1] == '\t' || slices.ContainsFunc(lines[:min(len(lines), 100)], func(l line) bool { return len(l.gaps()) > 0 && l.runes[0] == '\t' }) {
				r.fail(l.part(start, end).Pos, `this line could belong to either column; put a "|" between the columns on every line`)
			}
			at = start
		}
		left = append(left, l.part(0, at))
		if at == end {
			continue
		}
		part := l.part(at, end)
		gap := at
		for gap > 0 && isBlank(l.runes[gap-1]) {
			gap--
		}
		switch tab := slices.Index(l.runes[gap:at], '\t'); {
		case tabbed && tab >= 0 && (gap == 0 || !slices.Contains(l.runes[gap+tab+1:at], '\t')):
			part = l.part(gap+tab+1, end)
			part.x = 0
		case !tabbed && (gap == 0 || l.cells[gap]+2 <= edge):
			part.x = max(part.x-edge, 0)
		default:
			part.x = max(l.cells[start]-header.cells[header.skipBlanks(0)], 0)
			r.assume("The columns do not line up on line %d, so its right half is taken to be indented like its left.", l.Line)
		}
		right = append(right, part)
	}
	return left, right
}

// raggedSplit returns where the second column starts in l, or its length.
func raggedSplit(l line, edge int) int {
	start := l.skipBlanks(0)
	if l.cells[start] >= edge && !slices.Contains(l.runes[:start], '\t') {
		return start
	}
	for i := start + 1; i < len(l.runes); i++ {
		if isBlank(l.runes[i-1]) && unicode.IsLetter(l.runes[i]) && labelStart.MatchString(string(l.runes[i:min(i+8, len(l.runes))])) {
			return i
		}
	}
	for _, at := range l.gaps() {
		before, after := strings.TrimRightFunc(string(l.runes[:at]), isBlank), string(l.runes[at:min(at+3, len(l.runes))])
		if !onlyLabel.MatchString(before) && (l.cells[at] >= edge && isLineComment(l.text) || !commentCell.MatchString(after)) || headerCells(l.text) != nil {
			return at
		}
	}
	return len(l.runes)
}
