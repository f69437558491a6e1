package report

import (
	"context"
	"fmt"

	"interleave/diagram"
	"interleave/internal/output"
	"interleave/model"
)

// suitsGrid reports whether a graph's grid is worth showing: there are two
// processes, and its states are spread over the cells.
func suitsGrid(g *model.Graph) bool {
	const mostStates, mostInACell = 200, 4
	if len(g.Algorithm.Processes) != 2 || g.Len() > mostStates {
		return false
	}
	cells := map[[2]int]int{}
	for s := range g.Len() {
		cell := [2]int(g.State(s).At)
		if cells[cell]++; cells[cell] > mostInACell {
			return false
		}
	}
	return true
}

func (w *Writer) diagrams(ctx context.Context, title string, full, short *model.Graph) error {
	w.Heading(2, "Diagrams")
	w.Stepper(full)
	for _, view := range []struct {
		name  string
		graph *model.Graph
	}{{"full", full}, {"abbreviated", short}} {
		if view.name == "abbreviated" && short == full {
			// Scripts can count on the file, but the page need not show it twice.
			w.Images = append(w.Images, output.File{Path: "abbreviated.svg", Data: w.Images[0].Data})
			break
		}
		g, caption := view.graph, fmt.Sprintf("%s: the %s state diagram", title, view.name)
		numbering := ""
		if starving, _ := g.Result(model.StarvationFreedom); g != full && starving.Scenario != nil {
			numbering = " Its cycle is numbered by the abbreviated steps; the tables below are of the full algorithm."
		}
		if err := w.Figure(ctx, view.name+".svg", caption+"."+numbering, g, diagram.Options{}); err != nil {
			return err
		}
		if processes := g.Algorithm.Processes; suitsGrid(g) {
			caption += fmt.Sprintf(" as a grid, in which %s moves down and %s across.", processes[0].Name, processes[1].Name)
			if err := w.Figure(ctx, view.name+"-grid.svg", caption+numbering, g, diagram.Options{Layout: diagram.Grid}); err != nil {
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
