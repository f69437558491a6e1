package grade

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"interleave/diagram"
	"interleave/internal/grade/internal/answer"
	"interleave/internal/words"
	"interleave/model"
)

// maxDiagram is the most states of a graph that anybody is asked to draw.
const maxDiagram = 5000

// A comparison sets a student's diagram beside the graph.
type comparison struct {
	*reader
	graph  *model.Graph
	states []model.State
	sketch diagram.Sketch

	boxOfNode  map[*answer.Node]int
	boxOfState map[int]int
	boxOfText  map[string]int // for the unreachable ones
	stateOfBox map[int]int
	drawn      map[[2]int]bool // steps, from state to state

	unreachable, missing, wrong, undrawn []string
	selfLoops, twice                     int
	hint                                 string // on the first mistake
	line                                 int
}

func (g *Grader) diagram(ctx context.Context, r *reader, d *answer.Drawing) (Grade, error) {
	graph, err := g.graph(ctx, r.Algorithm)
	if err != nil {
		return Grade{}, err
	}
	if !graph.Complete() {
		return undecided(Diagram, graph), nil
	}
	if graph.Len() > maxDiagram {
		return Grade{}, answer.Errorf(0, "the graph has %s, and diagrams are compared up to %s", words.Count(graph.Len(), "state"), words.Number(maxDiagram))
	}
	c := &comparison{
		reader: r, graph: graph, sketch: diagram.Sketch{Processes: r.headings()[:len(r.Processes)]},
		boxOfNode: map[*answer.Node]int{}, boxOfState: map[int]int{}, boxOfText: map[string]int{}, stateOfBox: map[int]int{}, drawn: map[[2]int]bool{},
	}
	for s := range graph.Len() {
		c.states = append(c.states, graph.State(s))
	}
	if err := c.readNodes(d); err != nil {
		return Grade{}, err
	}
	for _, a := range d.Arrows {
		c.readArrow(a)
	}
	c.findOmissions(!g.Hint)
	return c.grade(), nil
}

func (c *comparison) tuple(state int) string { return "(" + c.Tuple(c.states[state]) + ")" }

func (c *comparison) note(line int, hint string) {
	if c.hint == "" {
		c.hint, c.line = hint, line
	}
}

func (c *comparison) addBox(box diagram.Box) int {
	c.sketch.Boxes = append(c.sketch.Boxes, box)
	return len(c.sketch.Boxes) - 1
}

func (c *comparison) addState(state int, mark diagram.Mark) {
	box := c.addBox(diagram.Box{Text: c.Tuple(c.states[state]), Initial: state == 0, Mark: mark})
	c.boxOfState[state], c.stateOfBox[box] = box, state
}

func (c *comparison) readNodes(d *answer.Drawing) error {
	connected := map[*answer.Node]bool{}
	for _, a := range d.Arrows {
		connected[a.From], connected[a.To] = true, true
	}
	if len(d.Nodes) > 2*maxDiagram {
		return answer.Errorf(0, "too many states: the limit is %s", words.Number(2*maxDiagram))
	}
	for _, n := range d.Nodes {
		entries, ok := c.state(n.Text())
		if !ok && n.Label != "" {
			entries, ok = c.state(n.ID)
		}
		switch {
		case ok:
			if err := c.readNode(n, entries); err != nil {
				return err
			}
		case connected[n] && !n.IsEntry():
			return c.notAState(n)
		}
		// What is left is a title, a legend, or the source of the entry arrow.
	}
	if len(c.sketch.Boxes) == 0 {
		return answer.Errorf(0, "this diagram has no states")
	}
	return nil
}

func (c *comparison) readNode(n *answer.Node, entries []entry) error {
	var fits []int
	for s, state := range c.states {
		if !slices.ContainsFunc(entries, func(e entry) bool { return !c.fits(e, state) }) {
			fits = append(fits, s)
		}
	}
	switch len(fits) {
	case 0:
		var parts []string
		for _, e := range entries {
			parts = append(parts, e.text)
		}
		text := strings.Join(parts, ",")
		if _, ok := c.boxOfText[text]; !ok {
			c.boxOfText[text] = c.addBox(diagram.Box{Text: text, Mark: diagram.Unreachable})
			c.unreachable = append(c.unreachable, "("+text+")")
			c.note(n.Line, fmt.Sprintf("The first mistake is the state (%s), on line %d.", text, n.Line))
		}
		c.boxOfNode[n] = c.boxOfText[text]
	case 1:
		if _, ok := c.boxOfState[fits[0]]; ok && n.Label != "" {
			c.twice++
		} else if !ok {
			c.addState(fits[0], "")
		}
		c.boxOfNode[n] = c.boxOfState[fits[0]]
	default:
		return answer.Errorf(n.Line, "%.60q could be %s or %s; give the values of its variables", n.Text(), c.tuple(fits[0]), c.tuple(fits[1]))
	}
	return nil
}

func (c *comparison) readArrow(a answer.Arrow) {
	fromBox, fromDrawn := c.boxOfNode[a.From]
	toBox, toDrawn := c.boxOfNode[a.To]
	from, fromReal := c.stateOfBox[fromBox]
	to, toReal := c.stateOfBox[toBox]
	if !fromDrawn && toDrawn && toReal && to != 0 {
		c.wrong = append(c.wrong, fmt.Sprintf("the entry arrow points at %s, which is not the initial state", c.tuple(to)))
		c.note(a.Line, fmt.Sprintf("The first mistake is the arrow on line %d.", a.Line))
	}
	if !fromDrawn || !toDrawn {
		return
	}
	arrow, said := diagram.Arrow{From: fromBox, To: toBox, Mark: diagram.Wrong}, c.mover(a.Label)
	if said != nobody {
		arrow.Process = c.Processes[said].Name
	}
	defer func() { c.sketch.Arrows = append(c.sketch.Arrows, arrow) }()
	if !fromReal || !toReal {
		return // the state is the mistake
	}
	var movers []int
	for _, e := range c.graph.Edges(from) {
		if e.To == to {
			movers = append(movers, e.Process)
		}
	}
	c.drawn[[2]int{from, to}] = true
	switch {
	case movers == nil:
		c.wrong = append(c.wrong, fmt.Sprintf("no step leads from %s to %s", c.tuple(from), c.tuple(to)))
	case said != nobody && !slices.Contains(movers, said):
		c.wrong = append(c.wrong, fmt.Sprintf("the step from %s to %s is %s's, not %s's", c.tuple(from), c.tuple(to), c.Processes[movers[0]].Name, arrow.Process))
	default:
		if arrow.Mark = ""; said == nobody {
			arrow.Process = c.Processes[movers[0]].Name
		}
		return
	}
	c.note(a.Line, fmt.Sprintf("The first mistake is the arrow from %s to %s, on line %d.", c.tuple(from), c.tuple(to), a.Line))
}

// findOmissions lists what the diagram lacks, and adds it to the sketch if that
// may give it away.
func (c *comparison) findOmissions(reveal bool) {
	absent := map[int]bool{}
	for s := range c.states {
		if _, ok := c.boxOfState[s]; !ok {
			if absent[s], c.missing = true, append(c.missing, c.tuple(s)); reveal {
				c.addState(s, diagram.Missing)
			}
		}
	}
	if absent[0] {
		c.note(0, "The first mistake is that the initial state is not there.")
	}
	for s := range c.states {
		for _, e := range c.graph.Edges(s) {
			process := c.Processes[e.Process].Name
			switch {
			case c.drawn[[2]int{s, e.To}] || absent[s] && e.To == s:
				continue
			case e.To == s:
				c.selfLoops++
				continue
			case !absent[s] && !absent[e.To]:
				c.undrawn = append(c.undrawn, fmt.Sprintf("%s to %s, by %s", c.tuple(s), c.tuple(e.To), process))
			}
			if !absent[s] {
				c.note(0, fmt.Sprintf("The first mistake is among the steps out of %s: one is not there.", c.tuple(s)))
			}
			if reveal {
				c.sketch.Arrows = append(c.sketch.Arrows, diagram.Arrow{From: c.boxOfState[s], To: c.boxOfState[e.To], Process: process, Mark: diagram.Missing})
			}
		}
	}
}

func (c *comparison) grade() Grade {
	grade := Grade{Kind: Diagram, Outcome: Right, Sketch: &c.sketch, Line: c.line, hint: c.hint}
	if c.selfLoops > 0 {
		grade.remarks = append(grade.remarks, fmt.Sprintf("The diagram leaves out %s: an await on a false condition is a step that leads back to its state.", words.Count(c.selfLoops, "self-loop")))
	}
	if c.twice > 0 {
		grade.remarks = append(grade.remarks, "A state is drawn more than once; point the arrow at the box that is already there.")
	}
	var summary []string
	for _, list := range []struct {
		items                 []string
		heading, noun, format string
	}{
		{c.unreachable, "Unreachable states", "unreachable state", "%s is unreachable"},
		{c.missing, "Missing states", "missing state", "%s is missing"},
		{c.wrong, "Wrongly connected states", "wrong arrow", "%s"},
		{c.undrawn, "Missing steps", "missing step", "the step from %s, is missing"},
	} {
		if len(list.items) == 0 {
			continue
		}
		if summary = append(summary, words.Count(len(list.items), list.noun)); len(list.items) == 1 {
			summary[len(summary)-1] = fmt.Sprintf(list.format, list.items[0])
		}
		grade.Feedback = append(grade.Feedback, list.heading+":\n  "+strings.Join(list.items, "\n  ")+"\n")
	}
	if grade.Summary = "All " + words.Count(len(c.states), "state") + " are there, rightly connected."; summary != nil {
		grade.Outcome, grade.Summary = Wrong, "In this diagram: "+strings.Join(summary, "; ")+"."
	}
	return grade
}
