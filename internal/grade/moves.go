package grade

import (
	"regexp"
	"slices"
	"strings"

	"interleave/internal/grade/internal/answer"
	"interleave/internal/words"
	"interleave/model"
)

// A move is one item of a list of moves.
type move struct {
	text string
	// from has, for each process that the item may mean, the locations from
	// which it may move; nil stands for any.
	from map[int][]int
}

func (m *move) allows(s model.State, p int) bool {
	at, ok := m.from[p]
	return ok && (at == nil || slices.Contains(at, s.At[p]))
}

var (
	moveItem  = regexp.MustCompile(`[()]|[^\s,;()]+`)
	moveArrow = strings.NewReplacer("-->", " ", "->", " ", "→", " ", "=>", " ")
	// A list may start with "Steps:", and its cycle with "cycle:".
	moveLead   = regexp.MustCompile(`(?i)^(?:steps|moves|scenario|answer|path|prefix|then|and|forever|\.\.\.|…|\^?[ω*]|):?$`)
	moveCycle  = regexp.MustCompile(`(?i)^(?:\(|cycle|repeat|loop):?$`)
	ownedLabel = regexp.MustCompile(`^(.+?)[:.](\pL.*)$`)
	labelShape = regexp.MustCompile(`^\pL\d+[a-z]?$`)
)

// move reads a process's name, a label, or both, as in p[0]:p2.
func (r *reader) move(text string) *move {
	m := &move{text: text, from: map[int][]int{}}
	label, owner := strings.TrimRight(text, ":."), nobody
	if parts := ownedLabel.FindStringSubmatch(text); parts != nil {
		if p, ok := r.column(parts[1]); ok && p < len(r.Processes) {
			label, owner = parts[2], p
		}
	}
	for p, process := range r.Processes {
		if strings.EqualFold(process.Name, label) || strings.HasSuffix(process.Name, "["+label+"]") {
			return &move{text, map[int][]int{p: nil}}
		}
		if at := r.place(p, label).at; at != nil && (owner == nobody || owner == p) {
			m.from[p] = at
		}
	}
	if len(m.from) == 0 {
		return nil
	}
	return m
}

// moves reads a list such as p1 q1 p2 or p, q, p, or one statement to a line. It
// returns nil if the lines are no such list.
func (r *reader) moves(lines []string) (*written, error) {
	w := &written{reader: r, isMoves: true, cycleStart: model.NoCycle, rows: []row{{next: nobody}}}
	for k, raw := range lines {
		line := moveArrow.Replace(answer.Plain(answer.Unnumbered(raw)))
		items := moveItem.FindAllString(line, -1)
		if len(items) > 1 && strings.HasSuffix(items[0], ":") && r.move(line) != nil && !labelShape.MatchString(items[1]) {
			items = []string{line}
		}
		if !r.mostlyMoves(items) {
			continue // a title, or a remark
		}
		for _, item := range items {
			m := r.move(item)
			switch {
			case m != nil:
			case moveCycle.MatchString(item):
				w.cycleStart = len(w.rows) - 1
				continue
			case item == ")" || moveLead.MatchString(item):
				continue
			case labelShape.MatchString(item):
				m = &move{text: item} // no process can make it
			default:
				return nil, answer.Errorf(k+1, "%.40q is no process and no label", item)
			}
			w.rows = append(w.rows, row{line: k + 1, next: nobody, move: m})
		}
		if len(w.rows) > maxLines {
			return nil, answer.Errorf(k+1, "too many moves: the limit is %s", words.Number(maxLines))
		}
	}
	if len(w.rows) == 1 {
		return nil, nil
	}
	return w, nil
}

func (r *reader) mostlyMoves(items []string) bool {
	known, unknown := 0, 0
	for _, item := range items {
		if r.move(item) != nil || labelShape.MatchString(item) {
			known++
		} else if item != ")" && !moveCycle.MatchString(item) && !moveLead.MatchString(item) {
			unknown++
		}
	}
	return known > unknown || unknown == 0
}
