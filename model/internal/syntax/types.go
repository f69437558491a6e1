package syntax

// typeDeclaration = "type" NAME "is" TYPE | "typedef" TYPE NAME
func (p *parser) typeDeclaration() {
	if !p.next().is("typedef") {
		name := p.name("the name of the type")
		p.expect("is", "=")
		v := p.pascalType()
		p.types[name.key] = &v
		return
	}
	pattern := &Var{}
	if p.peek().is("enum") {
		p.enumeration()
	} else if pattern = p.typeNamed(p.peek()); pattern != nil {
		pattern = new(p.leadingType())
	} else {
		p.expected("a type such as int")
	}
	if t := p.next(); typeWords[t.key] == nil {
		p.types[t.key] = pattern
	}
}

// enumeration = "enum" [NAME] ["{" NAME ["=" NUMBER] {"," …} "}"]
func (p *parser) enumeration() {
	if p.next(); p.peek().kind == word {
		p.types[p.next().key] = &Var{}
	}
	if p.accept("{") {
		p.enumerators("}")
	}
}

func (p *parser) enumerators(closer string) {
	var value Expr
	for more := true; more; more = p.accept(",") {
		if p.accept("false", "true") {
			continue
		}
		name := p.name("a name")
		switch {
		case p.accept("="):
			value = p.plain(p.expr())
		case value == nil:
			value = &Number{Pos: name.Pos}
		default:
			value = offset(p.copy(value), 1)
		}
		p.Consts = append(p.Consts, &Const{name.Pos, name.text, value})
	}
	p.expect(closer)
}

// leadingType = TYPE {TYPE} ["array"] ["[" [size] "]"] [":"]
func (p *parser) leadingType() Var {
	v := Var{Type: p.typeNamed(p.next()).Type}
	for after := p.ahead(1); (typeWords[p.peek().key] != nil || modifiers.has(p.peek())) && after.kind == word && !after.first; after = p.ahead(1) {
		p.next()
	}
	if p.peek().is("array") && (p.ahead(1).kind == word && !p.ahead(1).first || p.ahead(1).is("[") && p.nameFollowsGroup()) {
		p.next()
	}
	if p.peek().is("[") {
		p.dimension(&v)
	}
	p.accept(":")
	return v
}

// nameFollowsGroup tells the type in "bit[2] b" from the variable in "bit[i] ← 0".
func (p *parser) nameFollowsGroup() bool {
	for n := 2; n < 50 && !p.ahead(n).first; n++ {
		if after := p.ahead(n + 1); p.ahead(n).is("]") {
			return after.kind == word && !after.first
		}
	}
	return false
}

// dimension = "[" [expr [".." expr] | TYPE] "]"
func (p *parser) dimension(v *Var) {
	open := p.next()
	closer := map[string]string{"[": "]", "(": ")"}[open.key]
	if v.Low != nil {
		p.fail(open.Pos, "arrays have one dimension only")
	}
	v.Low = &Number{Pos: open.Pos}
	if index := p.types[p.peek().key]; index != nil && index.High != nil {
		p.next()
		v.Low, v.High = p.copy(index.Low), p.copy(index.High)
	} else if !p.peek().is(closer) {
		size := p.plain(p.expr())
		if p.accept("..", "...", ":", "to") {
			v.Low, v.High = size, p.plain(p.expr())
		} else {
			v.High = offset(size, -1)
		}
	}
	if p.peek().is(",") || p.ahead(1).is("[") && !p.ahead(1).first {
		p.fail(open.Pos, "arrays have one dimension only")
	}
	p.closeBracket(open, closer)
}

// pascalType = "array" dimension "of" pascalType | [TYPE] ["range"] [expr ".." expr] | "mod" expr | "(" NAME {"," NAME} ")"
//
// List marks an array here, since Low and High may also be a range of values.
func (p *parser) pascalType() Var {
	var v Var
	t := p.peek()
	switch {
	case p.accept("array"):
		if !p.peek().is("[", "(") {
			p.expected(`"["`)
		}
		p.dimension(&v)
		if p.expect("of"); p.peek().is("array") {
			p.fail(t.Pos, "arrays have one dimension only")
		}
		v.Type, v.List = p.pascalType().Type, true
		return v
	case p.accept("mod"):
		return Var{Low: &Number{Pos: t.Pos}, High: offset(p.plain(p.expr()), -1)}
	case p.accept("("):
		p.enumerators(")")
		return v
	case p.typeNamed(t) != nil:
		v = *p.typeNamed(p.next())
		if !p.peek().is("range") {
			return v
		}
	}
	p.accept("range")
	v.Low = p.plain(p.expr())
	p.expect("..")
	v.High = p.plain(p.expr())
	return v
}

// startsType reports whether tokens are the type of "name: type".
func startsType(tokens []token) bool {
	c := cursor{tokens: tokens}
	t, after := c.peek(), c.ahead(1)
	switch {
	case t.first || t.kind != word && t.kind != number:
		return false
	case t.kind == number:
		return after.is("..")
	case t.is("array", "constant"):
		return after.is("[", "(") && !c.ahead(3).is("]") || after.kind == word && !after.first
	case typeWords[t.key] != nil:
		return after.first || after.is(";", ",", "range", ")") || after.is("←", "=") && (reserved[t.key] || t.is("natural", "positive"))
	}
	return t.declaredType && (after.first || after.is(";", "←"))
}

// markTypes marks the names that "type … is" declares, so that "turn: Token"
// is not taken for a label.
func markTypes(tokens []token) {
	names := set{}
	for i := range tokens {
		t := &tokens[i]
		if t.kind == word && i > 0 && tokens[i-1].is("type", "subtype") && tokens[i+1].is("is", "=") {
			names[t.key] = true
		}
		t.declaredType = names.has(t)
	}
}

func typeOf(values []Expr) Type {
	if len(values) > 0 {
		if _, ok := values[0].(*Bool); ok {
			return Boolean
		}
	}
	return Integer
}
