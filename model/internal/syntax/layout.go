package syntax

// layout sets the indent of every token to the nesting depth of its line.
//
// Labels make that more than counting spaces. They may move right with the
// nesting, as in the tidy notation, or stay in a gutter at the left; and p10:
// may push its statement one column further than p9: or may not.
func layout(tokens []token) {
	var lines, labelled []*token
	for i := range tokens {
		if t := &tokens[i]; t.first && t.kind != endOfFile {
			t.indent = t.x
			lines = append(lines, t)
			if gutterLabel(t) != nil {
				labelled = append(labelled, t)
			}
		}
	}
	if len(labelled) > 0 {
		layoutLabelled(lines, labelled)
	}
	for i := 1; i < len(tokens); i++ {
		if !tokens[i].first {
			tokens[i].indent = tokens[i-1].indent
		}
	}
}

// gutterLabel returns the first label on the line that t starts.
func gutterLabel(t *token) *label {
	var first *label
	for l := t.label; l != nil && !l.alone; l = l.outer {
		first = l
	}
	return first
}

func (l *label) width() int32 { return l.end - l.start }

func layoutLabelled(lines, labelled []*token) {
	first := gutterLabel(labelled[0])
	narrowest, margin := first.width(), first.start
	sameStart, sameEnd := true, true
	for _, t := range labelled {
		l := gutterLabel(t)
		narrowest, margin = min(narrowest, l.width()), min(margin, l.start)
		sameStart, sameEnd = sameStart && l.start == first.start, sameEnd && l.end == first.end && isDigit(rune(l.name[len(l.name)-1]))
	}
	if !sameStart && !sameEnd {
		// The labels are indented. Spaces after one count too, beyond those
		// that line it up with a wider label.
		gap := int32(1 << 30)
		for _, t := range labelled {
			gap = min(gap, t.x-gutterLabel(t).end)
		}
		for _, t := range labelled {
			l := gutterLabel(t)
			t.indent = l.start
			if extra := t.x - l.end - gap; extra > 1 && l.start == margin {
				t.indent += extra
			}
		}
		return
	}

	ragged := sameStart && isRagged(labelled, narrowest)
	base := int32(1 << 30)
	for _, t := range labelled {
		if ragged {
			t.indent -= gutterLabel(t).width() - narrowest
		}
		base = min(base, t.indent)
	}
	// A run of lines without labels is measured either from the labels or
	// from the statements, as its first line shows.
	var above *token
	shift := int32(0)
	for i, t := range lines {
		switch {
		case gutterLabel(t) != nil:
			above = t
			continue
		case i > 0 && lines[i-1] != above && (above != nil || t.x < base):
		case t.x <= margin:
			shift = base - margin
		case above == nil:
			shift = 0
		case above.is("if", "atomic") && (t.x < base || t.x == above.x && !t.is("else")),
			t.x < base && !headsLabels(lines[i:]):
			shift = above.indent - margin
		default:
			shift = 0
		}
		t.indent = t.x + shift
	}
}

// headsLabels reports whether lines start with a loop around labelled lines.
// Books let such a line hang between the labels and the statements.
func headsLabels(lines []*token) bool {
	for _, t := range lines[:min(len(lines), 5)] {
		if !t.is("loop", "for", "repeat", "do") || gutterLabel(t) != nil {
			return gutterLabel(t) != nil
		}
	}
	return false
}

// slack is how far the indents of two lines may differ only because their
// labels differ in width.
func slack(a, b *token) int32 {
	x, y := gutterLabel(a), gutterLabel(b)
	if x == nil || y == nil {
		return 0
	}
	return max(x.width()-y.width(), y.width()-x.width())
}

// isRagged reports whether wide labels push their statements to the right.
func isRagged(labelled []*token, narrowest int32) bool {
	columns := map[int32]bool{}
	tight := false
	for _, t := range labelled {
		if l := gutterLabel(t); l.width() == narrowest {
			columns[t.x] = true
			tight = tight || t.x-l.end <= 1
		}
	}
	votes := 0
	for _, t := range labelled {
		if columns[t.x-(gutterLabel(t).width()-narrowest)] {
			votes++
		}
		if columns[t.x] {
			votes--
		}
	}
	return votes > 0 || votes == 0 && tight
}
