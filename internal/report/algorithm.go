package report

import (
	"context"
	"fmt"
	"slices"

	"interleave/diagram"
	"interleave/internal/load"
	"interleave/internal/markdown"
	"interleave/internal/output"
	"interleave/internal/verdict"
	"interleave/internal/words"
	"interleave/model"
)

// Page is the name of the Markdown file of every folder.
const Page = "README.md"

// A Report is the files of one algorithm's folder, and what the index needs of it.
type Report struct {
	Spec   *load.Spec
	Folder string
	Files  []output.File
	Advice string // set if the search reached its limit

	states   string
	verdicts []cell
	claims   []judgement
}

type cell struct {
	property model.Property
	words    string
	violated bool
}

// Algorithm checks an algorithm and writes its report.
func Algorithm(ctx context.Context, spec *load.Spec, folder string) (*Report, error) {
	a := spec.Algorithm
	full, short, err := Graphs(ctx, a)
	if err != nil {
		return nil, err
	}
	r := &Report{Spec: spec, Folder: folder, Advice: full.Advice(), states: reachable(full)}
	if r.claims, err = judge(ctx, full); err != nil {
		return nil, err
	}
	var properties []model.Property
	for _, result := range full.Results {
		properties = append(properties, result.Property)
		r.verdicts = append(r.verdicts, cell{result.Property, verdictWords(full, result), result.Scenario != nil})
	}

	w := &Writer{}
	w.Heading(1, spec.Title())
	w.Text(a.Description)
	w.Heading(2, "Verdicts")
	w.verdicts(full, nil, true)
	w.Assumptions(a)
	w.finalValues(full)
	w.sources(a, r.claims)
	w.listings(a, short.Algorithm)
	w.Heading(2, "States")
	w.Counts(full, short)
	if err := w.diagrams(ctx, spec.Title(), full, short); err != nil {
		return nil, err
	}
	if err := w.counterexamples(ctx, full); err != nil {
		return nil, err
	}
	w.definitions(properties, a)
	w.Add(markdown.Link("All algorithms", "../"+Page, ""))
	r.Files = w.Files(Page, spec.Title())
	return r, nil
}

// Graphs explores an algorithm and its abbreviated form.
func Graphs(ctx context.Context, a *model.Algorithm) (full, short *model.Graph, err error) {
	if full, err = a.Explore(ctx); err != nil {
		return nil, nil, err
	}
	abbreviated, err := a.Abbreviated()
	if err != nil {
		return nil, nil, err
	}
	short, err = abbreviated.Explore(ctx)
	return full, short, err
}

func reachable(g *model.Graph) string {
	if !g.Complete() {
		return "over " + words.Number(g.Len())
	}
	return words.Number(g.Len())
}

func (w *Writer) finalValues(g *model.Graph) {
	variables, states := verdict.Finals(g)
	if g.Algorithm.HasCriticalSection() || len(variables) == 0 {
		return
	}
	w.Heading(2, "Final values")
	if len(states) == 0 {
		w.Text("No run ends" + verdict.Searched(g) + ", so there are no final values.")
		return
	}
	w.Text("The program can end with " + words.Count(len(states), "set") + " of values" + verdict.Searched(g) + ".")
	rows := [][]string{nil}
	for _, v := range variables {
		rows[0] = append(rows[0], markdown.Text(g.Algorithm.Variables[v].Name))
	}
	for _, s := range states[:min(len(states), verdict.MaxFinals)] {
		var row []string
		for _, v := range variables {
			row = append(row, g.Algorithm.Value(s, v))
		}
		rows = append(rows, row)
	}
	w.Add(markdown.Table(rows))
	if len(states) > verdict.MaxFinals {
		w.Text(fmt.Sprintf("These are the lowest %d.", verdict.MaxFinals))
	}
}

// lines returns the lines of a listing that pass a test, each as it is to be named.
func lines(a *model.Algorithm, name func(model.Line) string) (names []string) {
	for _, column := range a.Listing().Columns {
		for _, line := range column.Lines {
			if text := name(line); text != "" {
				names = append(names, text)
			}
		}
	}
	return names
}

func atomicIfs(a *model.Algorithm) string {
	labels := lines(a, func(l model.Line) string {
		if l.AtomicIf {
			return l.Label
		}
		return ""
	})
	if len(labels) == 0 {
		return ""
	}
	return "At " + words.List(labels, "and") + " the if and its branches are one atomic step, since the branches have no labels."
}

func (w *Writer) listings(full, short *model.Algorithm) {
	w.Heading(2, "Listing")
	w.Listing(full)
	accesses := lines(full, func(l model.Line) string {
		if l.Accesses == 0 {
			return ""
		}
		return markdown.Text(fmt.Sprintf("%s: %s (%d accesses)", l.Label, l.Text, l.Accesses))
	})
	if len(accesses) > 0 {
		w.Add("A real machine reads or writes one shared variable at a time. These statements do more in one step; `--split` checks the algorithm with each access a step of its own.")
		w.bullets(accesses)
	} else {
		w.Text("Apart from any atomic blocks and instructions, no statement makes more than one shared access.")
	}

	w.Heading(3, "Abbreviated")
	var critical []string
	for _, p := range short.Processes {
		for _, l := range p.Locations {
			if l.Critical && !slices.Contains(critical, l.Label) {
				critical = append(critical, l.Label)
			}
		}
	}
	if len(critical) == 0 {
		w.Text("There is no critical section to drop, so this is much the same algorithm.")
	} else {
		w.Text("Without the section statements, a process is critical at " + words.List(critical, "or") +
			". This form cannot show a process resting in its non-critical section, so the verdicts come from the full one.")
	}
	w.Listing(short)
}

// Counts adds the numbers of states of the full and the abbreviated graph.
func (w *Writer) Counts(full, short *model.Graph) {
	rows := [][]string{{"Graph", "Reachable of possible states", "Transitions"}}
	for k, g := range []*model.Graph{full, short} {
		name := []string{"Full", "Abbreviated"}[k]
		if !g.Complete() {
			rows = append(rows, []string{name, reachable(g), "over " + words.Number(g.Transitions())})
			continue
		}
		const readableDigits = 18
		possible := g.Possible().String()
		if len(possible) > readableDigits {
			possible = fmt.Sprintf("about %c.%ce%d", possible[0], possible[1], len(possible)-1)
		} else {
			possible = words.Grouped(possible)
		}
		rows = append(rows, []string{name, reachable(g) + " of " + possible, words.Number(g.Transitions())})
	}
	w.Add(markdown.Table(rows))
	w.Text("The possible states are all tuples of a statement for each process and a value for each variable. An integer counts with the values that it takes.")
}

// gridStates is the most states for which a report offers the grid too.
const gridStates = 200

func (w *Writer) diagrams(ctx context.Context, title string, full, short *model.Graph) error {
	w.Heading(2, "Diagrams")
	w.Stepper(full)
	for _, view := range []struct {
		name  string
		graph *model.Graph
	}{{"full", full}, {"abbreviated", short}} {
		g, caption := view.graph, fmt.Sprintf("%s: the %s state diagram", title, view.name)
		if err := w.Figure(ctx, view.name+".svg", caption+".", g, diagram.Options{}); err != nil {
			return err
		}
		if processes := g.Algorithm.Processes; len(processes) == 2 && g.Len() <= gridStates {
			caption += fmt.Sprintf(" as a grid, in which %s moves down and %s across.", processes[0].Name, processes[1].Name)
			if err := w.Figure(ctx, view.name+"-grid.svg", caption, g, diagram.Options{Layout: diagram.Grid}); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w *Writer) counterexamples(ctx context.Context, g *model.Graph) error {
	first := true
	for _, r := range g.Results {
		if r.Scenario == nil {
			continue
		}
		if first {
			w.Heading(2, "Counterexamples")
			w.Text("Each row of a table is a state. The statement in bold runs next.")
			first = false
		}
		w.Heading(3, r.Property.Title())
		w.Text(r.Explanation)
		w.Scenario(g, r.Scenario, NoBlanks)
		caption := r.Property.Title() + ": the part of the state diagram that the scenario passes through."
		if err := w.Figure(ctx, string(r.Property)+".svg", caption, g, diagram.Options{Property: r.Property, Fragment: true}); err != nil {
			return err
		}
	}
	return nil
}
