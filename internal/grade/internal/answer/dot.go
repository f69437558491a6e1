package answer

import (
	"regexp"
	"strings"
)

// dotToken matches what DOT skips, or one token. An HTML label is scanned by hand,
// since its brackets nest.
var dotToken = regexp.MustCompile(`\A(?:(\s+|//.*|#.*|/\*(?s:.*?)(?:\*/|\z))|"(?s:\\.|[^"\\])*"|->|--|-?[\pL\pN_.]+|(?s:.))`)

var dotEscapes = strings.NewReplacer(`\n`, "\n", `\l`, "\n", `\r`, "\n", `\"`, `"`, `\\`, `\`, "\\\n", "")

// A dotReader reads the statements of a digraph.
type dotReader struct {
	Drawing
	rest string
	line int

	token  string // the one at hand; empty at the end
	isName bool
}

func readDOT(body string, line int) (*Drawing, error) {
	r := &dotReader{Drawing: Drawing{Declared: true}, rest: body, line: line}
	r.next()
	_, err := r.statements(0)
	return &r.Drawing, err
}

func (r *dotReader) take(n int) string {
	text := r.rest[:n]
	r.rest, r.line = r.rest[n:], r.line+strings.Count(text, "\n")
	return text
}

func (r *dotReader) next() {
	for r.token, r.isName = "", false; r.rest != ""; {
		at := dotToken.FindStringSubmatchIndex(r.rest)
		if at[2] >= 0 {
			r.take(at[1])
			continue
		}
		switch r.token = r.take(at[1]); {
		case r.token == "<":
			r.token, r.isName = r.htmlLabel(), true
		case len(r.token) > 1 && r.token[0] == '"':
			r.token, r.isName = dotEscapes.Replace(r.token[1:len(r.token)-1]), true
		default:
			r.isName = !strings.ContainsAny(r.token, `{}[];,=:">`) && r.token != "--"
		}
		return
	}
}

func (r *dotReader) htmlLabel() string {
	depth := 1
	end := strings.IndexFunc(r.rest, func(c rune) bool {
		switch c {
		case '<':
			depth++
		case '>':
			depth--
		}
		return depth == 0
	})
	if end < 0 {
		return r.take(len(r.rest))
	}
	return r.take(end + 1)[:end]
}

func (r *dotReader) accept(mark string) bool {
	if r.isName || r.token != mark {
		return false
	}
	r.next()
	return true
}

// statements reads up to the closing brace, and returns the nodes that it met.
func (r *dotReader) statements(depth int) (nodes []*Node, err error) {
	const maxDepth = 64
	for !r.accept("}") {
		switch {
		case depth > maxDepth:
			return nil, Errorf(r.line, "subgraphs are nested too deeply: the limit is %d", maxDepth)
		case r.token == "" && !r.isName:
			return nil, Errorf(r.line, "the digraph is never closed: a } is missing")
		case r.accept(";") || r.accept(","):
		default:
			met, err := r.statement(depth)
			if err != nil {
				return nil, err
			}
			nodes = append(nodes, met...)
		}
	}
	return nodes, nil
}

// statement = name "=" name | ("graph" | "node" | "edge") attributes | end {"->" end} [attributes]
func (r *dotReader) statement(depth int) (met []*Node, err error) {
	if word := strings.ToLower(r.token); r.isName && (word == "graph" || word == "node" || word == "edge") {
		r.next()
		r.attributes()
		return nil, nil
	}
	if r.isName && strings.HasPrefix(strings.TrimLeft(r.rest, " \t"), "=") {
		r.next()
		r.next()
		r.next()
		return nil, nil
	}
	var ends [][]*Node
	line := r.line
	for more := true; more; more = r.accept("->") {
		end, err := r.end(depth)
		if err != nil {
			return nil, err
		}
		ends, met = append(ends, end), append(met, end...)
	}
	attributes := r.attributes()
	label, labelled := attributes["label"]
	invisible := strings.Contains(attributes["style"], "invis")
	for k := 1; k < len(ends) && !invisible; k++ {
		from, to := ends[k-1], ends[k]
		if attributes["dir"] == "back" {
			from, to = to, from
		}
		err = r.connect(from, to, Plain(label), line)
		if err == nil && attributes["dir"] == "both" {
			err = r.connect(to, from, "", line)
		}
		if err != nil {
			return nil, err
		}
	}
	if len(ends) == 1 && len(attributes) > 0 {
		for _, n := range met {
			if labelled && label != `\N` {
				n.Label = Plain(label)
			}
			n.Point = n.Point || invisible || attributes["shape"] == "point" || labelled && n.Label == "" && label != `\N`
		}
	}
	return met, nil
}

// end = name {":" port} | ["subgraph" [name]] "{" statements "}"
func (r *dotReader) end(depth int) ([]*Node, error) {
	if r.isName && strings.EqualFold(r.token, "subgraph") {
		if r.next(); r.isName {
			r.next()
		}
	}
	if r.accept("{") {
		return r.statements(depth + 1)
	}
	if !r.isName {
		return nil, Errorf(r.line, "DOT does not allow %q here; a state such as p1,q1,1 needs double quotes, and an arrow is ->", r.token)
	}
	n := r.node(r.token, r.line)
	for r.next(); r.accept(":"); {
		r.next()
	}
	return []*Node{n}, nil
}

func (r *dotReader) attributes() map[string]string {
	found := map[string]string{}
	for r.accept("[") {
		for !r.accept("]") && (r.token != "" || r.isName) {
			name := r.token
			if r.next(); r.accept("=") {
				found[name] = r.token
				r.next()
			}
		}
	}
	return found
}
