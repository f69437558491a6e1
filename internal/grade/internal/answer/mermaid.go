package answer

import (
	"regexp"
	"strings"
)

var (
	mermaidSkip   = regexp.MustCompile(`^(?:%%|(?:classDef|class|style|linkStyle|click|subgraph|end|direction|note|accTitle|accDescr)\b)`)
	mermaidEntity = regexp.MustCompile(`#(\d+;)|#([a-z]+;)`)
	// A node: its id, perhaps its text in one of the shapes, perhaps a class.
	mermaidNode = regexp.MustCompile(`^\s*([\pL\pN_,.]+)(?:[(\[{]+"([^"]*)"[)\]}]+|\(\[(.*?)\]\)|\(\((.*?)\)\)|\[\[(.*?)\]\]|\(((?:[^()]|\([^()]*\))*)\)|\[((?:[^\[\]]|\[[^\[\]]*\])*)\]|\{([^{}]*)\})?(?::::[\w-]+)?\s*`)
	// A link, with its label in the middle or between bars.
	mermaidLink  = regexp.MustCompile(`^(?:(?:-{2,}|={2,}|-\.+-)[>ox]|(?:--|==|-\.)\s*"?([^"]*?)"?\s*(?:-{2,}|={2,}|\.-)>)\s*(?:\|"?([^|]*?)"?\|)?`)
	stateNamed   = regexp.MustCompile(`^state\s+"(.*)"\s+as\s+(\S+)$`)
	stateLink    = regexp.MustCompile(`^(\S+?)\s*-->\s*([^\s:]+)\s*(?::(.*))?$`)
	stateMeaning = regexp.MustCompile(`^([^\s:]+)\s*:(.*)$`)
)

func mermaidText(text string) string {
	return Plain(mermaidEntity.ReplaceAllStringFunc(strings.ReplaceAll(text, `\n`, "\n"), func(entity string) string {
		if entity[1] <= '9' {
			return "&" + entity
		}
		return "&" + entity[1:]
	}))
}

// readMermaid reads a flowchart or a state diagram whose first line is lines[first].
func readMermaid(lines []string, first int) (*Drawing, error) {
	d := &Drawing{Declared: true}
	read := d.flowchartLine
	if strings.Contains(lines[first], "stateDiagram") {
		read = d.stateLine
	}
	for k := first; k < len(lines); k++ {
		line := strings.TrimSpace(lines[k])
		if k == first {
			line = strings.TrimSpace(mermaidStart.ReplaceAllString(line, ""))
		}
		if strings.HasPrefix(line, "```") || strings.HasPrefix(line, "~~~") {
			break
		}
		if line != "" && !mermaidSkip.MatchString(line) {
			if err := read(line, k+1); err != nil {
				return nil, err
			}
		}
	}
	return d, nil
}

func (d *Drawing) stateLine(text string, line int) error {
	if m := stateNamed.FindStringSubmatch(text); m != nil {
		d.node(m[2], line).Label = mermaidText(m[1])
	} else if m := stateLink.FindStringSubmatch(text); m != nil {
		return d.connect([]*Node{d.node(m[1], line)}, []*Node{d.node(m[2], line)}, mermaidText(m[3]), line)
	} else if m := stateMeaning.FindStringSubmatch(text); m != nil {
		n := d.node(m[1], line)
		n.Label = strings.TrimSpace(n.Label + "\n" + mermaidText(m[2]))
	} else {
		d.node(text, line)
	}
	return nil
}

// flowchartLine = nodes {link nodes} {";" …}, where nodes = node {"&" node}.
func (d *Drawing) flowchartLine(text string, line int) error {
	var from, group []*Node
	label := ""
	for text != "" {
		m := mermaidNode.FindStringSubmatch(text)
		if m == nil {
			return Errorf(line, "Mermaid has a node here, such as A[\"p1,q1,1\"], but this has %.20q", text)
		}
		n := d.node(m[1], line)
		if shown := strings.Join(m[2:], ""); shown != "" {
			n.Label = mermaidText(shown)
			n.Point = n.Label == ""
		}
		group, text = append(group, n), text[len(m[0]):]
		var more bool
		if text, more = strings.CutPrefix(text, "&"); more {
			continue
		}
		if err := d.connect(from, group, label, line); err != nil {
			return err
		}
		from, group = group, nil
		if link := mermaidLink.FindStringSubmatch(text); link != nil {
			label, text = mermaidText(link[1]+link[2]), text[len(link[0]):]
		} else if text, more = strings.CutPrefix(text, ";"); more || text == "" {
			from, text = nil, strings.TrimSpace(text)
		} else {
			return Errorf(line, "Mermaid has an arrow here, such as -->, but this has %.20q", text)
		}
	}
	return nil
}
