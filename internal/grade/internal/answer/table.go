package answer

import (
	"encoding/csv"
	"iter"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

// A Cell is the plain text of one cell of a table.
type Cell struct {
	Text   string
	Bold   bool
	Column int // where it starts, in aligned text
}

// A Row is a line of a table that is neither empty nor a rule.
type Row struct {
	Line  int
	Cells []Cell
	Raw   string
}

// A Reading is one way to cut a text into cells.
type Reading struct {
	Rows []Row
	// Aligned says that the cells are told apart by spaces, so that an empty one
	// shows only in the positions of the others.
	Aligned bool
}

var (
	rule      = regexp.MustCompile(`^[\s|+:=_─━│┼├┤┬┴┌┐└┘-]*$|^\s*(?:\x60{3}|~{3}|sep=.\s*$|%|\\(?:hline|[a-z]+rule|begin|end|centering)\b[^&]*$)`)
	pipe      = regexp.MustCompile(`(?:\\\||\|\|\s*[!\pL]|[^|│])*(?:[|│]|$)`)
	wideCell  = regexp.MustCompile(`\S+(?: \S+)*`)
	word      = regexp.MustCompile(`(?:(?i:process|thread) |[▸►▶] )?\S+`)
	htmlRow   = regexp.MustCompile(`(?is)<tr\b.*?</tr>`)
	htmlCell  = regexp.MustCompile(`(?is)<t[dh]\b[^>]*>(.*?)</t[dh]>`)
	texRowEnd = regexp.MustCompile(`\\\\.*$`)
)

func newCell(text string, column int) Cell {
	return Cell{Plain(text), boldMark.MatchString(text), column}
}

func cellsOf(texts []string) []Cell {
	cells := make([]Cell, len(texts))
	for k, text := range texts {
		cells[k] = newCell(text, 0)
	}
	return cells
}

// Readings yields each way in which the lines might be a table. The caller knows
// what the header should say, so it can tell which one is meant.
func Readings(lines []string) iter.Seq[Reading] {
	text := strings.Join(lines, "\n")
	return func(yield func(Reading) bool) {
		if htmlRow.MatchString(text) && !yield(Reading{Rows: htmlRows(text)}) {
			return
		}
		for _, cutter := range []struct {
			needs   string
			cut     func(string) []Cell
			aligned bool
		}{
			{"|│", pipeCells, false},
			{"&", texCells, false},
			{"\t", separated('\t'), false},
			{";", separated(';'), false},
			{",", separated(','), false},
			{",", tupleCells, false},
			{" \t", matching(wideCell), true},
			{" \t", matching(word), false},
		} {
			if strings.ContainsAny(text, cutter.needs) && !yield(Reading{rows(lines, cutter.cut), cutter.aligned}) {
				return
			}
		}
	}
}

func rows(lines []string, cut func(string) []Cell) (all []Row) {
	for k, line := range lines {
		if rule.MatchString(line) {
			continue
		}
		if cells := cut(line); slices.ContainsFunc(cells, func(c Cell) bool { return c.Text != "" }) {
			all = append(all, Row{k + 1, cells, line})
		}
	}
	return all
}

func pipeCells(line string) []Cell {
	texts := pipe.FindAllString(strings.TrimSpace(line), -1)
	for k, text := range texts {
		texts[k] = strings.TrimSuffix(strings.TrimSuffix(text, "|"), "│")
	}
	if len(texts) > 0 && texts[0] == "" {
		texts = texts[1:]
	}
	return cellsOf(texts)
}

func texCells(line string) []Cell {
	return cellsOf(strings.Split(strings.ReplaceAll(texRowEnd.ReplaceAllString(line, ""), `\&`, "∧"), "&"))
}

func separated(separator rune) func(string) []Cell {
	return func(line string) []Cell {
		if !strings.Contains(line, `"`) {
			return cellsOf(strings.Split(line, string(separator)))
		}
		r := csv.NewReader(strings.NewReader(line))
		r.Comma, r.LazyQuotes, r.TrimLeadingSpace = separator, true, separator != '\t'
		fields, _ := r.Read() // with lazy quotes, what it could read is all there is
		return cellsOf(fields)
	}
}

var numbering = regexp.MustCompile(`^\s*(?:\d+[.):]|[-*•]|->|→)\s+`)

// Unnumbered takes a bullet, a number or an arrow off the start of a line.
func Unnumbered(line string) string { return numbering.ReplaceAllString(line, "") }

// tupleCells reads a state written as (p1, q1, 1), and commas inside a statement.
func tupleCells(line string) []Cell { return cellsOf(Pieces(Unwrap(Unnumbered(line)), ",")) }

func matching(cell *regexp.Regexp) func(string) []Cell {
	return func(line string) (cells []Cell) {
		column, done := 0, 0
		for _, at := range cell.FindAllStringIndex(line, -1) {
			column, done = column+utf8.RuneCountInString(line[done:at[0]]), at[0]
			cells = append(cells, newCell(line[at[0]:at[1]], column))
		}
		return cells
	}
}

func htmlRows(text string) (all []Row) {
	line, done := 1, 0
	for _, at := range htmlRow.FindAllStringIndex(text, -1) {
		line, done = line+strings.Count(text[done:at[0]], "\n"), at[0]
		row := Row{Line: line}
		for _, match := range htmlCell.FindAllStringSubmatch(text[at[0]:at[1]], -1) {
			row.Cells = append(row.Cells, newCell(match[1], 0))
		}
		if len(row.Cells) > 0 {
			all = append(all, row)
		}
	}
	return all
}

// Under spreads the cells of a short row of aligned text under the headings
// that they start nearest to. It reports whether each has one to itself.
func (r Row) Under(header Row) (Row, bool) {
	cells := make([]Cell, len(header.Cells))
	for _, c := range r.Cells {
		distance := func(k int) int { return max(c.Column-header.Cells[k].Column, header.Cells[k].Column-c.Column) }
		nearest := 0
		for k := range cells {
			if distance(k) < distance(nearest) {
				nearest = k
			}
		}
		if cells[nearest].Text != "" {
			return r, false
		}
		cells[nearest] = c
	}
	r.Cells = cells
	return r, true
}
