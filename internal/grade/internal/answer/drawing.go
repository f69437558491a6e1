package answer

import (
	"regexp"
	"strings"
)

// A Drawing is nodes and arrows, as the student named them.
type Drawing struct {
	Nodes  []*Node
	Arrows []Arrow
	// Declared says that the text calls itself a graph, as DOT and Mermaid do.
	Declared bool

	byID map[string]*Node
}

// A Node is a box of a Drawing.
type Node struct {
	ID, Label string
	Line      int
	Point     bool // a dot or an invisible node, from which the entry arrow comes
}

// Text returns what the box shows.
func (n *Node) Text() string {
	if n.Label != "" {
		return n.Label
	}
	return n.ID
}

// An Arrow is an edge of a Drawing.
type Arrow struct {
	From, To *Node
	Label    string
	Line     int
}

// maxArrows keeps {…} -> {…} from multiplying without end.
const maxArrows = 20_000

func (d *Drawing) node(id string, line int) *Node {
	if d.byID == nil {
		d.byID = map[string]*Node{}
	}
	if d.byID[id] == nil {
		d.byID[id] = &Node{ID: id, Line: line}
		d.Nodes = append(d.Nodes, d.byID[id])
	}
	return d.byID[id]
}

func (d *Drawing) connect(from, to []*Node, label string, line int) error {
	if len(d.Arrows)+len(from)*len(to) > maxArrows {
		return Errorf(line, "too many arrows: the limit is %d", maxArrows)
	}
	for _, f := range from {
		for _, t := range to {
			d.Arrows = append(d.Arrows, Arrow{f, t, label, line})
		}
	}
	return nil
}

var (
	dotStart     = regexp.MustCompile(`(?im)^[ \t]*(?:strict\s+)?digraph\b[^{\n]*\s*\{`)
	mermaidStart = regexp.MustCompile(`^\s*(?:(?:graph|flowchart)(?:\s+(?:TD|TB|LR|RL|BT))?\s*(?:;|$)|stateDiagram(?:-v2)?\s*$)`)
)

// ReadDrawing reads DOT, Mermaid or a list of edges. It returns nil if the text
// is none of these.
func ReadDrawing(lines []string) (*Drawing, error) {
	text := strings.Join(lines, "\n")
	if at := dotStart.FindStringIndex(text); at != nil {
		return readDOT(text[at[1]:], 1+strings.Count(text[:at[1]], "\n"))
	}
	for k, line := range lines {
		if mermaidStart.MatchString(line) {
			return readMermaid(lines, k)
		}
	}
	return readEdges(lines)
}

var (
	edgeArrow = regexp.MustCompile(`\s*(?:-+\s*\(?(\pL[\w\[\].]*)\)?\s*-+>|-+>|=+>|[→⟶⇒])\s*`)
	// A label after the last state, as in (p1,q1,1) -> (p2,q1,1) [p].
	edgeLabel = regexp.MustCompile(`^(.*[)"⟩])\s*(?::|\[|\(|by |via |\s)\s*(?:label\s*=\s*)?"?(\pL[\w.]*(?:\[\d+\])?)"?\s*[\])]?$|^(.*\S)\s+\[(\pL\w*)\]$`)
	edgePair  = regexp.MustCompile(`^(\([^()]*,[^()]*\)|"[^"]*,[^"]*")[\s,;]*(\([^()]*,[^()]*\)|"[^"]*,[^"]*")(?:[\s,;]+(\pL[\w\[\]]*))?$`)
	remark    = regexp.MustCompile(`(?:^|\s)(?:#|//).*$`)
	entry     = regexp.MustCompile(`(?i)^(?:start|init|initial|begin|\[\*\]|•|)$`)
	enclosed  = regexp.MustCompile(`^(?:\([^()]*\)[\s,;]*)+$`)
	oneState  = regexp.MustCompile(`\([^()]*\)`)
)

// IsEntry reports whether a node only shows where the initial state is.
func (n *Node) IsEntry() bool { return n.Point || entry.MatchString(n.Text()) }

// readEdges takes a line for an edge when it has an arrow and a state of several
// parts. Arrows between single words are a list of moves.
func readEdges(lines []string) (*Drawing, error) {
	d := &Drawing{}
	for k, raw := range lines {
		line := strings.TrimRight(Plain(remark.ReplaceAllString(Unnumbered(raw), "")), "; ")
		if pair := edgePair.FindStringSubmatch(line); pair != nil {
			line = pair[1] + " -> " + pair[2] + " " + pair[3]
		}
		arrows := edgeArrow.FindAllStringSubmatch(line, -1)
		ends := edgeArrow.Split(strings.TrimSpace(line), -1)
		if len(arrows) == 0 || !strings.ContainsAny(strings.Join(ends, ""), ", _") || strings.Contains(line, "|") {
			continue
		}
		if last := edgeLabel.FindStringSubmatch(ends[len(arrows)]); last != nil {
			ends[len(arrows)], arrows[len(arrows)-1][1] = last[1]+last[3], last[2]+last[4]
		}
		for e, arrow := range arrows {
			if err := d.connect(d.group(ends[e], k+1), d.group(ends[e+1], k+1), arrow[1], k+1); err != nil {
				return nil, err
			}
		}
	}
	if len(d.Arrows) == 0 {
		return nil, nil
	}
	return d, nil
}

// group reads one end of an arrow, which may be several states in parentheses.
func (d *Drawing) group(text string, line int) (nodes []*Node) {
	states := []string{text}
	if enclosed.MatchString(text) {
		states = oneState.FindAllString(text, -1)
	}
	for _, state := range states {
		nodes = append(nodes, d.node(Unwrap(state), line))
	}
	return nodes
}
