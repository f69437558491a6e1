package grade

import (
	"regexp"
	"slices"
	"strings"

	"interleave/internal/grade/internal/answer"
	"interleave/model"
)

var (
	namedValue = regexp.MustCompile(`^([\pL_][^=\s]*)\s*=\s*(\S+)$`)
	// runTogether picks apart a name such as p1q1_2 or s_p1_q1_TF.
	runTogether = regexp.MustCompile(`[\pL\[\]\d]+\s*=\s*-?\w+|(?i:true|false)|[TF]|\pL\d+(?:\.\d+)*|-?\d+`)
)

// state reads the text of a box: a tuple, or statements and named values. It
// reports whether the text speaks of every process.
func (r *reader) state(text string) ([]entry, bool) {
	text = answer.Unwrap(answer.Plain(text))
	if entries, ok := r.entries(answer.Pieces(text, ",\n|")); ok {
		return entries, true
	}
	return r.entries(runTogether.FindAllString(text, -1))
}

func (r *reader) entries(pieces []string) (entries []entry, ok bool) {
	headings := r.headings()
	has := func(column int) bool {
		return slices.ContainsFunc(entries, func(e entry) bool { return e.column == column })
	}
	add := func(column int, text string) {
		entries = append(entries, entry{column: column, heading: headings[column], text: text})
	}
	var bare []string
	processes := 0
	for _, piece := range pieces {
		if p, ok := r.processOf(piece, has); ok {
			add(p, r.withoutName(p, piece))
			processes++
		} else if m := namedValue.FindStringSubmatch(piece); m != nil {
			column, ok := r.column(m[1])
			if !ok || column < len(r.Processes) {
				return nil, false
			}
			add(column, m[2])
		} else if _, isValue := value(piece); isValue {
			bare = append(bare, piece)
		}
		// Anything else is a word such as "deadlock".
	}
	if len(bare) > 0 && !r.isWidth(len(bare)) {
		return nil, false
	}
	for k, text := range bare {
		add(len(r.Processes)+k, text)
	}
	return entries, processes == len(r.Processes)
}

// processOf returns the first process, of those not yet placed, that a piece can
// speak of. A label that the process does not have still places it, nowhere.
func (r *reader) processOf(piece string, placed func(int) bool) (int, bool) {
	label, _, _ := strings.Cut(piece, ":")
	for _, strict := range []bool{true, false} {
		for p := range r.Processes {
			if !placed(p) && (r.place(p, r.withoutName(p, piece)).known || !strict && labelShape.MatchString(label)) {
				return p, true
			}
		}
	}
	return 0, false
}

// withoutName drops the name of a process from before its statement. Figures put
// it there when the label does not tell, as in a family or after the end.
func (r *reader) withoutName(p int, piece string) string {
	if rest, ok := strings.CutPrefix(piece, r.Processes[p].Name); ok && strings.IndexAny(rest, ": ") == 0 {
		return strings.TrimLeft(rest, ": ")
	}
	return piece
}

// hasStates tells a drawing of states from a table or a list that has arrows in it.
func (r *reader) hasStates(d *answer.Drawing) bool {
	return d.Declared || slices.ContainsFunc(d.Nodes, func(n *answer.Node) bool {
		entries, ok := r.state(n.Text())
		return ok && (len(entries) > 1 || len(r.Variables) == 0)
	})
}

func (r *reader) notAState(n *answer.Node) error {
	return answer.Errorf(n.Line, "%.60q is not a state: write one as (%s), which is %s",
		n.Text(), r.Tuple(r.Initial()), strings.Join(r.headings(), ", "))
}

// chain reads a drawing whose arrows follow one another as a scenario.
func (r *reader) chain(d *answer.Drawing) (*written, error) {
	arrows := slices.DeleteFunc(slices.Clone(d.Arrows), func(a answer.Arrow) bool { return a.From.IsEntry() })
	if len(arrows) == 0 {
		return nil, answer.Errorf(0, "a scenario was asked for, but this diagram has no steps")
	}
	w := &written{reader: r, cycleStart: model.NoCycle}
	add := func(n *answer.Node, line int) error {
		entries, ok := r.state(n.Text())
		if !ok {
			return r.notAState(n)
		}
		w.rows = append(w.rows, row{line: line, entries: entries, next: nobody})
		return nil
	}
	if err := add(arrows[0].From, arrows[0].Line); err != nil {
		return nil, err
	}
	for k, a := range arrows {
		if k > 0 && a.From != arrows[k-1].To {
			return nil, answer.Errorf(a.Line, "a scenario was asked for, but this arrow does not start where the one before it ends")
		}
		w.rows[k].next = r.mover(a.Label)
		if err := add(a.To, a.Line); err != nil {
			return nil, err
		}
	}
	return w, nil
}

var rowNumber = regexp.MustCompile(`^[\d, ]+:\s*`)

// mover returns the process that an arrow's label names, or nobody.
func (r *reader) mover(label string) int {
	if m := r.move(rowNumber.ReplaceAllString(label, "")); m != nil && len(m.from) == 1 {
		for p := range m.from {
			return p
		}
	}
	return nobody
}
