package syntax

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
)

var stepLabel = regexp.MustCompile(`^\D+\d+[a-z]*$`)

// A labeller gives each step of one process its label.
type labeller struct {
	*reading
	*draft
	added    Stmt // the non-critical section that the text lacks
	prefix   string
	jumps    set              // the labels that gotos name, in lower case
	written  map[Stmt][]*mark // the labels on each step
	labelled bool             // the text labels the steps, so its labels stay
	byNumber bool             // it has no labels, and its gotos count the steps
}

func (p *parser) labelProcesses() {
	prefixes := p.prefixes()
	for i, d := range p.drafts {
		l := &labeller{reading: p.reading, draft: d, prefix: prefixes[i], jumps: set{}, written: map[Stmt][]*mark{}}
		l.markNumberedTargets()
		l.checkLabels()
		d.Body = l.bind(d.Body)
		l.labelled = !l.byNumber && l.isLabelled()
		l.findAtomicIfs(d.Body)
		l.checkFlow(d.Body, false)
		l.completeLoop()
		l.number()
	}
}

// prefixes returns the start of each process's labels: its initial, or its
// name, or else a, b, c, whichever keeps them apart from all other names.
func (p *parser) prefixes() []string {
	taken := set{}
	take := func(name string) {
		if stem := strings.TrimRightFunc(name, isDigit); stem != name {
			taken[strings.ToLower(stem)] = true
		}
	}
	for _, d := range p.drafts {
		take(d.Name)
	}
	for _, c := range p.Consts {
		take(c.Name)
	}
	for _, v := range p.Vars {
		take(v.Name)
	}
	styles := []func(i int, name string) string{
		func(_ int, name string) string { return string(unicode.ToLower([]rune(name)[0])) },
		func(_ int, name string) string { return strings.ToLower(name) },
		func(i int, _ string) string { return Letters(i) },
	}
	for attempt := 0; ; attempt++ {
		var list []string
		seen := set{}
		for i, d := range p.drafts {
			prefix := styles[min(attempt, 2)](i+max(attempt-2, 0), d.Name)
			if taken[prefix] || seen[prefix] || isDigit(rune(prefix[len(prefix)-1])) || len(prefix) > 8 {
				break
			}
			seen[prefix], list = true, append(list, prefix)
		}
		if len(list) == len(p.drafts) {
			return list
		}
	}
}

// Letters returns a, b, … z, aa, ab, ….
func Letters(n int) string {
	if n < 26 {
		return string(rune('a' + n))
	}
	return Letters(n/26-1) + Letters(n%26)
}

// typedLabel returns a label without what inlining added.
func typedLabel(name string) string {
	name, _, _ = strings.Cut(name, labelSuffix)
	return name
}

// checkLabels refuses a label that stands twice, and a goto without a target.
func (l *labeller) checkLabels() {
	names := newScope(nil)
	first := ""
	Walk(l.Body, func(s Stmt) {
		m, ok := s.(*mark)
		if !ok {
			return
		}
		if old, ok := names.place(m.Label); !ok {
			names.add(m.Label, m.Pos)
		} else if !isDigit(rune(m.Label[0])) {
			l.fail(m.Pos, "the label %s is already used on line %d", typedLabel(m.Label), old.Line)
		}
		if l.unnamed && (m.Label == "p1" || m.Label == "q1") {
			if first != "" {
				l.fail(m.Pos, `%s could start a second process or go on with that of %s; put a line such as "process %s" above each process`, m.Label, first, m.Label[:1])
			}
			first = m.Label
		}
	})
	Walk(l.Body, func(s Stmt) {
		if g, ok := s.(*Goto); ok {
			matches := names.matches(g.Target)
			if len(matches) != 1 {
				l.fail(g.Pos, "process %s has no label %q%s", l.Name, typedLabel(g.Target), suggestion(g.Target, names.names()))
			}
			g.Target = matches[0]
			l.jumps[g.Target] = true
		}
	})
}

// bind takes the marks out of body, and records each with its step. A label on
// a loop belongs to the first step inside it.
func (l *labeller) bind(body []Stmt) []Stmt {
	var out, pending []Stmt
	settle := func(step Stmt) {
		for _, s := range pending {
			m := s.(*mark)
			if step == nil && l.jumps[m.Label] {
				step = &Skip{Head: Head{Pos: m.Pos}}
				out = append(out, step)
				l.assume("A goto needs a step to go to, so a skip is added on line %d.", m.Line)
			}
			if step != nil {
				l.written[step] = append(l.written[step], m)
			}
		}
		pending = nil
	}
	for _, s := range body {
		switch s := s.(type) {
		case *mark:
			pending = append(pending, s)
			continue
		case *Loop:
			s.Body, pending = append(weaken(pending), s.Body...), nil
		case *Repeat:
			end := len(s.Body)
			for is[*mark](s.Body[end-1]) {
				end--
			}
			inner := append(weaken(pending), s.Body[:end]...)
			pending = s.Body[end:]
			s.Body = inner
		}
		if isStep(s) {
			settle(s)
		} else {
			settle(nil)
		}
		for _, b := range Blocks(s) {
			*b = l.bind(*b)
		}
		out = append(out, s)
	}
	settle(nil)
	return out
}

func weaken(marks []Stmt) []Stmt {
	for _, m := range marks {
		m.(*mark).weak = true
	}
	return marks
}

// own returns the label that s keeps in a labelled process, or nil. Line
// numbers and the labels inside functions are never kept.
func (l *labeller) own(s Stmt) *mark {
	var best *mark
	for _, m := range l.written[s] {
		if !isDigit(rune(m.Label[0])) && !strings.Contains(m.Label, labelSuffix) && (best == nil || hasDigit(m.Label) || !hasDigit(best.Label)) {
			best = m
		}
	}
	return best
}

func hasDigit(name string) bool { return strings.ContainsFunc(name, isDigit) }

// isLabelled reports whether the labels name the steps, and are not just
// there for gotos.
func (l *labeller) isLabelled() bool {
	numbered, all := false, true
	var visit func(body []Stmt, branch bool)
	visit = func(body []Stmt, branch bool) {
		for _, s := range body {
			m := l.own(s)
			numbered = numbered || m != nil && stepLabel.MatchString(m.Label) && !l.jumps[m.Label]
			all = all && (m != nil || branch || !isStep(s))
			for _, b := range Blocks(s) {
				visit(*b, branch || is[*If](s) || is[*Atomic](s))
			}
		}
	}
	visit(l.Body, false)
	return numbered || all
}

// notAtomic returns the first statement of body that cannot be part of a step.
func notAtomic(body []Stmt) (found Stmt) {
	Walk(body, func(s Stmt) {
		switch s.(type) {
		case *Await, *While, *Repeat, *Loop, *Section:
			if found == nil {
				found = s
			}
		}
	})
	return found
}

func (l *labeller) findAtomicIfs(body []Stmt) {
	for i, s := range body {
		m := l.own(s)
		if i > 0 && m == nil && isStep(s) && l.labelled && !is[*Repeat](s) {
			if before := l.own(body[i-1]); before != nil && before.Line == s.Position().Line && s.Position() != body[i-1].Position() && is[*Assign](body[i-1]) {
				l.fail(s.Position(), "the statements after %s could be one step or several; put them in ⟨…⟩, or give each a label", before.Label)
			}
		}
		switch s := s.(type) {
		case *Atomic:
			s.Body = l.atomicBody(s.Body, true)
			continue
		case *If:
			both := slices.Concat(s.Then, s.Else)
			if l.labelled && m != nil && !m.weak && hasDigit(m.Label) && contains(both, isStep) && notAtomic(both) == nil &&
				!contains(both, func(s Stmt) bool { return l.own(s) != nil }) {
				s.Atomic, s.Then, s.Else = true, l.atomicBody(s.Then, false), l.atomicBody(s.Else, false)
				continue
			}
		}
		for _, b := range Blocks(s) {
			l.findAtomicIfs(*b)
		}
	}
}

// atomicBody checks the parts of one step, and opens the atomic blocks in it.
func (l *labeller) atomicBody(body []Stmt, mayWait bool) []Stmt {
	Walk(body, func(s Stmt) {
		for _, m := range l.written[s] {
			if l.jumps[m.Label] || !isDigit(rune(m.Label[0])) {
				l.fail(m.Pos, "an atomic block is one step, so nothing inside it can have a label")
			}
		}
	})
	body = rewrite(body, func(s Stmt) []Stmt {
		if inner, ok := s.(*Atomic); ok {
			return inner.Body
		}
		return []Stmt{s}
	})
	rest := body
	if mayWait && is[*Await](body[0]) {
		rest = body[1:]
	}
	switch s := notAtomic(rest); {
	case s == nil:
	case is[*Await](s):
		l.fail(s.Position(), "an await can stand only first in an atomic block")
	default:
		l.fail(s.Position(), "an atomic block is one step, so it cannot hold a section or a loop other than for")
	}
	return body
}
