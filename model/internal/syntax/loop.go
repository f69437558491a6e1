package syntax

import "slices"

func isLoop(s Stmt) bool { return is[*Loop](s) || is[*While](s) || is[*Repeat](s) || is[*For](s) }

// outerLoop returns the outermost loop around a critical section of body.
func outerLoop(body []Stmt) Stmt {
	for _, s := range body {
		if isLoop(s) {
			if contains(*Blocks(s)[0], isCritical) {
				return s
			}
			continue
		}
		for _, b := range Blocks(s) {
			if loop := outerLoop(*b); loop != nil {
				return loop
			}
		}
	}
	return nil
}

func hasOuterLoop(body []Stmt) bool {
	return outerLoop(body) != nil || len(body) > 0 && is[*Goto](body[len(body)-1])
}

// jumpsBack returns the gotos after the critical section that lead to it or
// above it, and the highest step that they lead to.
func (l *labeller) jumpsBack() (gotos []*Goto, top Stmt) {
	above := map[string]int{}
	var steps []Stmt
	passed, highest := false, 0
	Walk(l.Body, func(s Stmt) {
		if g, ok := s.(*Goto); ok && passed {
			if at, ok := above[g.Target]; ok && (top == nil || at <= highest) {
				if top == nil || at < highest {
					gotos = nil
				}
				gotos, top, highest = append(gotos, g), steps[at], at
			}
		}
		if !passed {
			for _, m := range l.written[s] {
				above[m.Label] = len(steps)
			}
			steps, passed = append(steps, s), isCritical(s)
		}
	})
	return gotos, top
}

// completeLoop adds the outer loop and the non-critical section, if a process
// with a critical section lacks them.
func (l *labeller) completeLoop() {
	if !contains(l.Body, isCritical) {
		return
	}
	loop := outerLoop(l.Body)
	gotos, top := l.jumpsBack()
	if loop == nil && top == nil {
		loop = &Loop{Head{Pos: l.Body[0].Position()}, l.Body}
		l.Body = []Stmt{loop}
		l.assume("Process %s has no outer loop, so it is put in a loop forever.", l.Name)
	}
	if contains(l.Body, isNonCritical) {
		return
	}
	l.assume("Process %s has no non-critical section, so one is added at the top of its loop.", l.Name)
	if loop != nil && (top == nil || contains([]Stmt{loop}, func(s Stmt) bool { return s == Stmt(gotos[0]) })) {
		l.added = &Section{Head: Head{Pos: loop.Position()}}
		body := Blocks(loop)[0]
		*body = slices.Insert(*body, 0, l.added)
		if !is[*Loop](loop) || top != firstStep((*body)[1:]) {
			return
		}
	} else {
		l.added = &Section{Head: Head{Pos: top.Position()}}
		l.Body = insertBefore(l.Body, top, l.added)
	}
	// The gotos that start a new round now go through the new section.
	m := &mark{Head{l.added.Position(), "round" + labelSuffix}, true}
	l.written[l.added] = []*mark{m}
	for _, g := range gotos {
		g.Target = m.Label
	}
}

// firstStep returns the step that body starts with.
func firstStep(body []Stmt) Stmt {
	if len(body) == 0 {
		return nil
	}
	if s := body[0]; is[*Loop](s) || is[*Repeat](s) {
		return firstStep(*Blocks(s)[0])
	}
	return body[0]
}

// insertBefore puts added before step, and before the loops that start with it.
func insertBefore(body []Stmt, step, added Stmt) []Stmt {
	for i, s := range body {
		if s == step || firstStep(body[i:]) == step {
			return slices.Insert(body, i, added)
		}
		for _, b := range Blocks(s) {
			*b = insertBefore(*b, step, added)
		}
	}
	return body
}

// checkFlow refuses a break outside a loop, and a statement after an endless
// loop, which is most often a slip in the indentation.
func (l *labeller) checkFlow(body []Stmt, inLoop bool) {
	for i, s := range body {
		if (is[*Break](s) || is[*Continue](s)) && !inLoop {
			l.fail(s.Position(), "this %s stands in no loop", StepText(s))
		}
		if loop, ok := s.(*Loop); ok && i+1 < len(body) && !breaks(loop.Body) &&
			!slices.ContainsFunc(l.written[firstStep(body[i+1:])], func(m *mark) bool { return l.jumps[m.Label] }) {
			l.fail(body[i+1].Position(), "this statement stands after the endless loop of line %d, where it never runs; indent it if it belongs in the loop", loop.Line)
		}
		for _, b := range Blocks(s) {
			l.checkFlow(*b, inLoop || isLoop(s))
		}
	}
}

// breaks reports whether a break leaves the loop whose body this is.
func breaks(body []Stmt) bool {
	return slices.ContainsFunc(body, func(s Stmt) bool {
		return is[*Break](s) || !isLoop(s) && slices.ContainsFunc(Blocks(s), func(b *[]Stmt) bool { return breaks(*b) })
	})
}
