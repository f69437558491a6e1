package syntax

import (
	"fmt"
	"maps"
	"strings"
)

// stepsOf returns the steps of body in the order in which they are numbered.
func stepsOf(body []Stmt) (steps []Stmt) {
	for _, s := range body {
		if repeat, ok := s.(*Repeat); ok {
			steps = append(steps, stepsOf(repeat.Body)...)
		}
		if isStep(s) {
			steps = append(steps, s)
		}
		if branch, ok := s.(*If); ok && branch.Atomic || is[*Atomic](s) || is[*Repeat](s) {
			continue
		}
		for _, b := range Blocks(s) {
			steps = append(steps, stepsOf(*b)...)
		}
	}
	return steps
}

// markNumberedTargets lets a process without labels say goto p2, by writing that
// label where the numbering will put it.
func (l *labeller) markNumberedTargets() {
	if contains(l.Body, is[*mark]) {
		return
	}
	targets, marks := set{}, map[Stmt]*mark{}
	Walk(l.Body, func(s Stmt) {
		if g, ok := s.(*Goto); ok {
			targets[g.Target] = true
		}
	})
	for i, s := range stepsOf(l.Body) {
		if label := fmt.Sprint(l.prefix, i+1); targets[label] {
			marks[s], l.byNumber = &mark{Head{s.Position(), label}, true}, true
		}
	}
	l.Body = rewrite(l.Body, func(s Stmt) []Stmt {
		if repeat, ok := s.(*Repeat); ok && marks[s] != nil {
			repeat.Body = append(repeat.Body, marks[s])
		} else if marks[s] != nil {
			return []Stmt{marks[s], s}
		}
		return []Stmt{s}
	})
}

// number gives every step its final label, and points the gotos at them.
func (l *labeller) number() {
	steps := stepsOf(l.Body)
	if l.labelled {
		l.keepLabels(steps)
	} else {
		for i, s := range steps {
			s.Heading().Label = fmt.Sprint(l.prefix, i+1)
		}
	}
	final := map[string]string{}
	for _, s := range steps {
		l.aliases[s.Heading().Label] = s.Heading().Label
		for _, m := range l.written[s] {
			final[m.Label] = s.Heading().Label
			if isDigit(rune(m.Label[0])) {
				l.assume("The numbers before the lines are taken as line numbers, so each statement and each test is a step of its own.")
			}
		}
	}
	maps.Copy(l.aliases, final)
	Walk(l.Body, func(s Stmt) {
		if g, ok := s.(*Goto); ok {
			if l.byNumber && final[g.Target] != g.Target {
				l.fail(g.Pos, "%s could count the non-critical section that is added, or only the steps that are written; put a label on the step that is meant", g.Target)
			}
			g.Target = final[g.Target]
		}
	})
}

// keepLabels labels the steps as the text does. One that it leaves out is named
// after the step before it, as p4a, or is p0 at the start.
func (l *labeller) keepLabels(steps []Stmt) {
	used, previous := set{}, ""
	for _, s := range steps {
		for _, m := range l.written[s] {
			used[m.Label] = true
		}
		if m := l.own(s); m != nil && previous == "" && hasDigit(m.Label) {
			previous = m.Label[:strings.IndexFunc(m.Label, isDigit)] + "0"
		}
	}
	if previous == "" {
		previous = l.prefix + "0"
	}
	next := 0
	for _, s := range steps {
		if m := l.own(s); m != nil {
			if s.Heading().Label = m.Label; hasDigit(m.Label) {
				previous, next = m.Label, 0
			}
			continue
		}
		name := previous
		for ; used[name]; next++ {
			name = previous + Letters(next)
		}
		s.Heading().Label, used[name] = name, true
		if s != l.added {
			l.assume("%s on line %d has no label, and is taken as a step of its own, %s.", quote(shorten(StepText(s))), s.Position().Line, name)
		}
	}
}
