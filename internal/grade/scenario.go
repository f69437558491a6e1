package grade

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"interleave/internal/words"
	"interleave/model"
)

// A candidate is a state that a row may stand for. There can be several, when
// variables are left out or a statement occurs twice.
type candidate struct {
	model.State
	ways []way
}

// A way is a step to a candidate from one in the row above.
type way struct {
	from   *candidate
	movers []int // several, when each is a self-loop
}

// maxCandidates keeps a table that says almost nothing from costing much.
const maxCandidates = 512

// replay returns the candidates of each row, up to the first row that has none.
func (w *written) replay() (all [][]*candidate) {
	if len(w.misfits(w.rows[0].entries, w.Initial())) > 0 {
		return nil
	}
	all = append(all, []*candidate{{State: w.Initial()}})
	for _, r := range w.rows[1:] {
		var here []*candidate
		for _, from := range all[len(all)-1] {
			for _, step := range w.steps(from.State) {
				if (r.move == nil || r.move.allows(from.State, step.Process)) && len(w.misfits(r.entries, step.To)) == 0 {
					here = arrive(here, from, step)
				}
			}
		}
		if here == nil {
			break
		}
		all = append(all, here[:min(len(here), maxCandidates)])
	}
	return all
}

func (r *reader) steps(s model.State) (steps []model.Step) {
	for p := range r.Processes {
		steps = append(steps, r.Next(s, p)...)
	}
	return steps
}

func arrive(here []*candidate, from *candidate, step model.Step) []*candidate {
	k := slices.IndexFunc(here, func(c *candidate) bool { return c.Equal(step.To) })
	if k < 0 {
		k, here = len(here), append(here, &candidate{State: step.To})
	}
	c := here[k]
	if len(c.ways) == 0 || c.ways[len(c.ways)-1].from != from {
		c.ways = append(c.ways, way{from: from})
	}
	last := &c.ways[len(c.ways)-1]
	last.movers = append(last.movers, step.Process)
	return here
}

func (g *Grader) scenario(ctx context.Context, w *written) (Grade, error) {
	replayed := w.replay()
	if len(replayed) < len(w.rows) {
		return w.mistake(replayed), nil
	}
	steps := words.Count(len(w.rows)-1, "step")
	grade := Grade{Kind: Scenario, Outcome: Right, Summary: "A legal scenario of " + steps + ".", remarks: w.remarks(replayed)}
	if g.shows == "" {
		return grade, nil
	}
	graph, err := g.graph(ctx, w.Algorithm)
	if err != nil {
		return Grade{}, err
	}
	last := replayed[len(replayed)-1]
	shown, err := g.demonstrates(graph, w, last)
	switch {
	case err == nil:
		grade.Summary = fmt.Sprintf("A legal scenario of %s that shows %s%s.", steps, g.goal(), shown)
	case !graph.Complete():
		return undecided(Scenario, graph), nil
	default:
		grade.Outcome, grade.Row, grade.Line = Wrong, len(w.rows), w.rows[len(w.rows)-1].line
		grade.hint = fmt.Sprintf("Every step is legal, but the scenario does not show %s. Look at how it ends.", g.goal())
		grade.Summary = fmt.Sprintf("Every step is legal, but the scenario does not show %s: %v.", g.goal(), err)
		blocked := slices.ContainsFunc(w.steps(last[0].State), func(step model.Step) bool { return step.Blocked })
		grade.Feedback = g.obstacles(ctx, graph, blocked)
	}
	return grade, nil
}

// mistake names the first row that cannot follow the one above it.
func (w *written) mistake(replayed [][]*candidate) Grade {
	k := len(replayed)
	r := w.rows[k]
	grade := Grade{Kind: Scenario, Outcome: Wrong, Row: k + 1, Line: r.line}
	if k == 0 {
		e := w.misfits(r.entries, w.Initial())[0]
		grade.Column = e.heading
		grade.hint = fmt.Sprintf("The first mistake is in row 1 (line %d), in the column %s.", r.line, e.heading)
		grade.Summary = fmt.Sprintf("Row 1 (line %d), column %s: a scenario starts in the initial state, where it is %s, not %s.",
			r.line, e.heading, w.spell(e.column, w.Initial()), quote(e))
		return grade
	}

	before := replayed[k-1]
	grade.Feedback = []string{w.couldFollow(before, k)}
	if r.move != nil {
		grade.Row = k
		grade.hint = fmt.Sprintf("The first mistake is step %d (line %d).", k, r.line)
		grade.Summary = fmt.Sprintf("Step %d (line %d) cannot be %.40s: %s.", k, r.line, r.move.text, w.standing(before[0].State))
		return grade
	}
	from, step, wrong := w.nearest(before, k)
	if wrong == nil {
		grade.Summary = fmt.Sprintf("Row %d (line %d) is one too many: no process can take a step from row %d.", k+1, r.line, k)
		grade.hint, grade.Feedback = fmt.Sprintf("The first mistake is in row %d (line %d).", k+1, r.line), nil
		return grade
	}
	grade.Column = wrong[0].heading
	grade.hint = fmt.Sprintf("The first mistake is in row %d (line %d), in the column %s.", k+1, r.line, grade.Column)
	grade.Summary = fmt.Sprintf("Row %d (line %d), column %s: %s.", k+1, r.line, grade.Column, w.correction(wrong[0], from, step))
	return grade
}

func quote(e entry) string {
	if e.ditto && e.text != "" {
		return fmt.Sprintf("%.60q (the cell is empty, so it repeats the one above)", e.text)
	}
	return fmt.Sprintf("%.60q", e.text)
}

// nearest returns the step that the student most likely meant, the one whose
// result differs least from row k, and the cells that differ. The locations count
// for more than the values, since they say who moved.
func (w *written) nearest(before []*candidate, k int) (from model.State, best model.Step, wrong []entry) {
	least := -1
	for _, c := range before {
		for _, step := range w.steps(c.State) {
			misfits, cost := w.misfits(w.rows[k].entries, step.To), 0
			for _, e := range misfits {
				if cost += 4; e.column < len(w.Processes) {
					cost++
				}
			}
			if step.Process != w.rows[k-1].next {
				cost += 2
			}
			if least < 0 || cost < least {
				least, from, best, wrong = cost, c.State, step, misfits
			}
		}
	}
	return from, best, wrong
}

func (w *written) correction(e entry, from model.State, step model.Step) string {
	mover := w.Processes[step.Process].Name
	ran := w.Location(from, step.Process)
	switch {
	case e.column >= len(w.Processes):
		return fmt.Sprintf("after %s runs %s, %s is %s, not %s", mover, ran, w.headings()[e.column], w.spell(e.column, step.To), quote(e))
	case e.column != step.Process:
		return fmt.Sprintf("%s is still at %s, not at %s; only one process moves in a step, and here it is %s",
			w.Processes[e.column].Name, w.spell(e.column, step.To), quote(e), mover)
	case step.Blocked:
		return fmt.Sprintf("%s is still at %s, whose condition is false, not at %s", mover, ran, quote(e))
	}
	return fmt.Sprintf("after %s runs %s, it is at %s, not at %s", mover, ran.Name, w.spell(e.column, step.To), quote(e))
}

// standing says what each process could do next.
func (w *written) standing(s model.State) string {
	var parts []string
	for p, process := range w.Processes {
		switch l := w.Location(s, p); {
		case l.Ended:
			parts = append(parts, process.Name+" has ended")
		case len(w.Next(s, p)) == 0:
			parts = append(parts, process.Name+" is at "+l.Name+", which would exceed a bound")
		default:
			parts = append(parts, process.Name+" is at "+l.Name)
		}
	}
	return words.List(parts, "and")
}

// couldFollow sets the rows that could stand at index k.
func (w *written) couldFollow(before []*candidate, k int) string {
	const most = 12
	headings := w.headings()
	rows := [][]string{append([]string{""}, headings...)}
	for _, c := range before {
		for _, step := range w.steps(c.State) {
			row := []string{"if " + w.Processes[step.Process].Name + " moves:"}
			for column := range headings {
				row = append(row, w.spell(column, step.To))
			}
			rows = append(rows, row)
		}
	}
	title := fmt.Sprintf("The rows that could follow row %d:", k)
	if w.isMoves {
		title = fmt.Sprintf("The states that step %d could lead to:", k)
	}
	return title + "\n" + strings.Join(words.Columns(rows[:min(len(rows), most+1)], "  "), "\n") + "\n"
}

// remarks points out slips that do not make a scenario wrong.
func (w *written) remarks(replayed [][]*candidate) (remarks []string) {
	for k, r := range w.rows {
		e := slices.IndexFunc(r.entries, func(e entry) bool { return e.column < len(w.Processes) && w.place(e.column, e.text).unsure })
		if e >= 0 {
			remarks = append(remarks, fmt.Sprintf("Row %d: %s is not spelt as in the listing, so only its label was checked.", k+1, quote(r.entries[e])))
			break
		}
	}
	for k, r := range w.rows[:len(w.rows)-1] {
		moved := func(c *candidate) bool {
			return slices.ContainsFunc(c.ways, func(w way) bool { return slices.Contains(w.movers, r.next) })
		}
		if r.next != nobody && !slices.ContainsFunc(replayed[k+1], moved) {
			return append(remarks, fmt.Sprintf("Row %d marks %s as moving next, but another process moves.", k+1, w.Processes[r.next].Name))
		}
	}
	return remarks
}
