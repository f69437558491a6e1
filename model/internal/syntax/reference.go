package syntax

import "strings"

// reference = NAME ["[" expr "]"] ["." NAME] ["(" arguments ")"]
func (p *parser) reference() Expr {
	if p.peek().is("this", "self") && p.ahead(1).is(".") || p.ahead(1).is("->", ".") && p.fields.has(p.ahead(2)) {
		p.at += 2
	}
	if p.ahead(1).is(".") && p.peek().is("math") {
		p.at += 2
	}
	if n := p.atOwnIndex(); n > 0 {
		pos, name := p.peek().Pos, "i"
		if p.ahead(-1).is("=", "←") && p.ahead(-2).kind == word {
			name = p.ahead(-2).text
		}
		p.at += n
		return &Ref{Pos: pos, Name: p.draft.index(name)}
	}
	t := p.next()
	called := p.peek().is("(") && !p.peek().first
	if called && !p.isArray(t.key) {
		args := p.list(")")
		if t.is("max", "min", "maximum", "minimum") && p.units[t.key] == nil {
			return p.extreme(t, args)
		}
		return &invocation{t.Pos, t.text, args}
	}
	e := p.bound(t)
	if called || p.peek().is("[") && !p.peek().first {
		ref, ok := e.(*Ref)
		if !ok || ref.Index != nil {
			p.fail(t.Pos, "%s is not an array", t.text)
		}
		ref.Index = p.subscript()
	}
	if p.peek().is("->") {
		p.fail(p.peek().Pos, "pointers to records are not supported; declare each field as a variable")
	}
	if ref, ok := e.(*Ref); ok && p.peek().is(".") && !p.peek().first && p.ahead(1).kind == word && !p.ahead(1).first {
		return p.member(ref)
	}
	return e
}

func (p *parser) subscript() Expr {
	open, closer := p.peek(), "]"
	if open.is("(") {
		closer = ")"
	}
	p.next()
	p.brackets++
	index := p.expr()
	if p.accept("..") { // max(number[0..N-1])
		index = &tuple{open.Pos, []Expr{index, p.expr()}}
	}
	p.brackets--
	if p.peek().is(",") || p.peek().is(closer) && p.ahead(1).is("[") && !p.ahead(1).first {
		p.fail(open.Pos, "arrays have one dimension only")
	}
	p.closeBracket(open, closer)
	return index
}

// member reads the rest of p.local, flag.length or lock.getAndSet(true).
func (p *parser) member(owner *Ref) Expr {
	p.next()
	t := p.next()
	switch v := p.shared[strings.ToLower(owner.Name)]; {
	case p.inMembers:
		ref := &Ref{Pos: t.Pos, Name: t.text}
		if p.peek().is("[") && !p.peek().first {
			ref.Index = p.subscript()
		}
		return &Member{owner.Pos, owner.Name, owner.Index, ref}
	case t.is("get", "load") && p.peek().is("(") && p.ahead(1).is(")") && v != nil:
		p.at += 2
		return owner
	case p.peek().is("(") && p.units[t.key] != nil:
		return &invocation{t.Pos, t.text, p.list(")")}
	case p.peek().is("("):
		return &invocation{t.Pos, t.text, append([]Expr{owner}, p.list(")")...)}
	case t.is("length") && v != nil && v.High != nil:
		return offset(p.copy(v.High), 1)
	}
	p.fail(owner.Pos, "%s.%s: only an invariant may look into a process, and records are not supported", owner.Name, t.text)
	return nil
}

// extreme makes max(…), where a[0], ..., a[n-1] and a[0..n-1] are all of a.
func (p *parser) extreme(t *token, args []Expr) Expr {
	if len(args) == 0 {
		p.fail(t.Pos, "%s needs an array or some values", t.text)
	}
	first, _ := args[0].(*Ref)
	last, _ := args[len(args)-1].(*Ref)
	if first != nil && last != nil && first.Name == last.Name && first.Index != nil && last.Index != nil {
		ends, sliced := first.Index.(*tuple)
		if dots, _ := args[max(len(args)-2, 0)].(*Ref); dots != nil && dots.Name == ellipsis {
			ends, sliced = &tuple{items: []Expr{first.Index, last.Index}}, true
		}
		if v := p.shared[strings.ToLower(first.Name)]; sliced && v != nil {
			if v.High != nil && !strings.EqualFold(rangeText(v.Low, v.High), rangeText(ends.items[0], ends.items[1])) {
				p.fail(first.Pos, "%s runs over %s, and %s can take only the whole of it", v.Name, rangeText(v.Low, v.High), t.text)
			}
			args = []Expr{&Ref{Pos: first.Pos, Name: first.Name}}
		}
	}
	return &Extreme{t.Pos, Op(t.key[:3]), args}
}
