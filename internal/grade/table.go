package grade

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"interleave/internal/grade/internal/answer"
	"interleave/internal/spell"
	"interleave/model"
)

// A written scenario is what a table or a list of moves says of each state.
type written struct {
	*reader
	rows       []row
	isMoves    bool
	cycleStart int // the row that is marked as the cycle's start, from 0, or NoCycle
}

// A row says something of a state, or of the step that leads to it.
type row struct {
	line    int
	entries []entry
	next    int   // the process marked as moving next, or nobody
	move    *move // in a list of moves
}

const nobody = -1

// Columns that hold no part of the state.
const (
	asideColumn = -1
	moverColumn = -2
)

var (
	asides = []string{"", "row", "step", "line", "no", "nr", "n", "t", "time", "state", "index", "comment", "comments", "note", "notes", "remark", "remarks", "explanation", "cycle"}
	movers = []string{"movesnext", "next", "mover", "moves", "move", "process", "who"}

	cycleMark = regexp.MustCompile(`(?i)(?:cycle|loop)\s*(?:start|begin)|start\w* of (?:the )?(?:cycle|loop)|^(?:cycle|loop|↻)$`)
	cycleBack = regexp.MustCompile(`(?i)\b(?:back|go ?to|return|repeat|continue|cycle|loop|same)\w*\b.*?\b(?:row|step|line|to|as) (\d+)`)
	ditto     = regexp.MustCompile(`^(?:"+|〃|''|”|)$`)
)

// A layout is a table's header, and what each of its columns holds.
type layout struct {
	answer.Reading
	header   int // an index into Rows; -1 if there is none
	headings []string
	columns  []int
	unknown  []int // the columns whose headings name nothing
	score    int
}

// table reads the lines as a table, in whichever way fits best. It returns nil
// if they are none.
func (r *reader) table(lines []string) (*written, error) {
	var best *layout
	for reading := range answer.Readings(lines) {
		if l := r.layout(reading); l != nil && (best == nil || l.score > best.score) {
			best = l
		}
	}
	if best == nil {
		return nil, nil
	}
	if err := r.checkHeader(best); err != nil {
		return nil, err
	}
	w := &written{reader: r, cycleStart: model.NoCycle}
	for _, cells := range best.Rows[best.header+1:] {
		if err := w.addRow(best, cells); err != nil {
			return nil, err
		}
	}
	if len(w.rows) == 0 {
		return nil, answer.Errorf(best.Rows[0].Line, "the table has a header, but no rows")
	}
	return w, nil
}

// layout finds the header. The score counts its known headings, and then the rows
// that have as many cells.
func (r *reader) layout(reading answer.Reading) *layout {
	const searched, perHeading = 200, 1 << 20
	var best *layout
	for k, candidate := range reading.Rows[:min(searched, len(reading.Rows))] {
		l := r.asHeader(candidate)
		if l == nil && best == nil {
			if l = r.asFirstRow(candidate); l != nil {
				k--
			}
		}
		if l == nil {
			continue
		}
		l.Reading, l.header, l.score = reading, k, l.score*perHeading
		for _, row := range reading.Rows[k+1:] {
			if len(row.Cells) == len(l.columns) && r.namesAPlace(l.columns, row) {
				l.score++
			}
		}
		// A list of moves such as p q looks like a header, but has no rows under it.
		hasRows := l.score%perHeading > 0 || slices.Max(l.columns) >= len(r.Processes)
		if hasRows && (best == nil || l.score > best.score) {
			best = l
		}
	}
	return best
}

func (r *reader) namesAPlace(columns []int, row answer.Row) bool {
	for k, column := range columns {
		if column >= 0 && column < len(r.Processes) && k < len(row.Cells) && r.place(column, row.Cells[k].Text).known {
			return true
		}
	}
	return false
}

func (r *reader) asHeader(row answer.Row) *layout {
	l, processes := &layout{}, 0
	for _, cell := range row.Cells {
		column, ok := r.column(cell.Text)
		switch {
		case ok && slices.Contains(l.columns, column):
			return nil
		case ok:
			if l.score += 2; column < len(r.Processes) {
				processes++
			}
		case slices.Contains(movers, squeeze(cell.Text)):
			column = moverColumn
		default:
			if column = asideColumn; !slices.Contains(asides, squeeze(cell.Text)) {
				l.unknown = append(l.unknown, len(l.columns))
			}
		}
		l.columns, l.headings = append(l.columns, column), append(l.headings, cell.Text)
	}
	// Unknown words count against it, so that a sentence about p and q is no header.
	if l.score -= min(len(l.unknown), 1); processes == 0 || l.score < 3 && len(r.headings()) > 1 {
		return nil
	}
	return l
}

// asFirstRow takes a table with no header to have its columns in the order of the
// book's tuples. It must have values, or it would be a list of moves.
func (r *reader) asFirstRow(row answer.Row) *layout {
	if len(row.Cells) <= len(r.Processes) || !r.isWidth(len(row.Cells)-len(r.Processes)) {
		return nil
	}
	l := &layout{headings: r.headings()[:len(row.Cells)]}
	for k, cell := range row.Cells {
		if _, isValue := value(cell.Text); k >= len(r.Processes) && !isValue || k < len(r.Processes) && !r.place(k, cell.Text).known {
			return nil
		}
		l.columns = append(l.columns, k)
	}
	return l
}

// isWidth reports whether so many values without names are all the variables, or
// all the shared ones.
func (r *reader) isWidth(values int) bool {
	return values == len(r.Variables) || values == slices.IndexFunc(r.Variables, func(v model.Variable) bool { return v.Owner != model.Shared })
}

// holdsValues reports whether a column looks like a variable's: its cells are
// numbers or truth values, and do not just count the rows.
func (l *layout) holdsValues(column int) bool {
	var values []int
	for _, row := range l.Rows[l.header+1:] {
		if column < len(row.Cells) && !strings.Contains(row.Cells[column].Text, "=") {
			if v, ok := value(row.Cells[column].Text); ok {
				values = append(values, v)
			}
		}
	}
	for k, v := range values {
		if v != values[0]+k || len(values) == 1 {
			return true
		}
	}
	return false
}

// checkHeader refuses a column of values that it would have to pass over unchecked.
func (r *reader) checkHeader(l *layout) error {
	line := l.Rows[max(l.header, 0)].Line
	for _, column := range l.unknown {
		heading := l.headings[column]
		if near := spell.Nearest(heading, r.headings()); near != "" && len(near) > 2 {
			return answer.Errorf(line, "the column %.40q names nothing in the algorithm; did you mean %s?", heading, near)
		}
		if l.holdsValues(column) {
			return answer.Errorf(line, "the column %.40q names nothing in the algorithm, which has %s; call it Comment to have it passed over",
				heading, strings.Join(r.headings(), ", "))
		}
	}
	for p, process := range r.Processes {
		if !slices.Contains(l.columns, p) {
			return answer.Errorf(line, "the table has no column for process %s", process.Name)
		}
	}
	return nil
}

func (w *written) addRow(l *layout, cells answer.Row) error {
	if l.Aligned && l.header >= 0 && len(cells.Cells) < len(l.columns) {
		cells, _ = cells.Under(l.Rows[l.header])
	}
	filled := slices.DeleteFunc(slices.Clone(cells.Cells), func(c answer.Cell) bool { return c.Text == "" })
	if !w.namesAPlace(l.columns, cells) && !hasValue(l, cells, len(w.Processes)) && (len(filled) == 1 || len(cells.Cells) != len(l.columns)) {
		// Prose around the table, which may say where the cycle starts.
		if m := cycleBack.FindStringSubmatch(cells.Raw); m != nil {
			if n, err := strconv.Atoi(m[1]); err == nil && n >= 1 && n <= len(w.rows) {
				w.cycleStart = n - 1
			}
		}
		return nil
	}
	if len(cells.Cells) < len(l.columns) && slices.Max(l.columns[len(cells.Cells):]) >= 0 {
		return answer.Errorf(cells.Line, "this row has %d cells, but the table has %d columns", len(cells.Cells), len(l.columns))
	}

	r := row{line: cells.Line, next: nobody}
	for k, cell := range cells.Cells {
		column := asideColumn // anything past the last column is a remark
		if k < len(l.columns) {
			column = l.columns[k]
		} else if _, isValue := value(cell.Text); isValue {
			return answer.Errorf(cells.Line, "this row has %d cells, but the table has %d columns", len(cells.Cells), len(l.columns))
		}
		switch column {
		case asideColumn:
			if cycleMark.MatchString(cell.Text) && w.cycleStart == model.NoCycle {
				w.cycleStart = len(w.rows)
			}
		case moverColumn:
			if p, ok := w.column(cell.Text); ok && p < len(w.Processes) {
				r.next = p
			}
		default:
			e := entry{column: column, heading: l.headings[k], text: cell.Text, ditto: ditto.MatchString(cell.Text)}
			if e.ditto && len(w.rows) > 0 {
				e.text = w.rows[len(w.rows)-1].entries[len(r.entries)].text
			}
			if r.entries = append(r.entries, e); cell.Bold && column < len(w.Processes) {
				r.next = column
			}
		}
	}
	w.rows = append(w.rows, r)
	return nil
}

func hasValue(l *layout, row answer.Row, processes int) bool {
	for k, column := range l.columns {
		if column >= processes && len(row.Cells) == len(l.columns) {
			if _, ok := value(row.Cells[k].Text); ok {
				return true
			}
		}
	}
	return false
}
