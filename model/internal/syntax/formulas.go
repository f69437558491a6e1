package syntax

import (
	"slices"
	"strings"
)

// adoptFormulas moves "int j = 1 - i" from the top of the file into d.
func (p *parser) adoptFormulas(d *draft) {
	if len(p.drafts) > 1 || p.shared[strings.ToLower(d.Index)] != nil {
		return
	}
	var consts []*Const
	p.Consts = slices.DeleteFunc(p.Consts, func(c *Const) bool {
		if mentions(c.Value, d.Index) {
			consts = append(consts, c)
			return true
		}
		return false
	})
	d.Consts = append(consts, d.Consts...)
	var steps []Stmt
	p.dropShared(func(v *Var) bool {
		if v.Low != nil || len(v.Init) != 1 || !mentions(v.Init[0], d.Index) {
			return false
		}
		s := &Assign{Head{Pos: v.Pos}, &Ref{Pos: v.Pos, Name: v.Name}, v.Init[0]}
		d.local(v.Pos, v.Name, v.Type)
		d.initials[s], steps = false, append(steps, s)
		return true
	})
	d.Body = append(steps, d.Body...)
}

// extractConstants makes a constant of each local that is set to one formula
// of the index, such as j = 1 - i, before anything reads it.
func (p *parser) extractConstants(d *draft) {
	formulas, spoilt := map[string]*Assign{}, set{}
	var order []string
	outer := map[Stmt]bool{} // the statements that every round runs
	for _, s := range d.Body {
		outer[s] = true
		if loop, ok := s.(*Loop); ok {
			for _, s := range loop.Body {
				outer[s] = true
			}
		}
	}
	var last Stmt
	Walk(d.Body, func(s Stmt) {
		labelled := last != nil && is[*mark](last) && !isDigit(rune(last.Heading().Label[0]))
		last = s
		if a, ok := s.(*Assign); ok && a.Target.Index == nil && !labelled {
			name := a.Target.Name
			if first := formulas[name]; first != nil && ExprText(first.Value) == ExprText(a.Value) {
				return
			} else if first == nil && outer[s] && !spoilt[name] && p.isFormula(d, a, formulas) {
				formulas[name], order = a, append(order, name)
				return
			}
		}
		for _, e := range operands(s) {
			eachRef(e, func(r *Ref) { spoilt[r.Name] = spoilt[r.Name] || formulas[r.Name] == nil })
		}
		for _, r := range targets(s) {
			spoilt[r.Name] = true
		}
		if s, ok := s.(*For); ok {
			spoilt[s.Var] = true
		}
	})
	for _, name := range order {
		a := formulas[name]
		eachRef(a.Value, func(r *Ref) { spoilt[name] = spoilt[name] || spoilt[r.Name] && formulas[r.Name] != nil })
		if !spoilt[name] {
			d.Consts = append(d.Consts, &Const{a.Pos, name, a.Value})
			p.assume("%s = %s is a constant of each process, and takes no step.", name, ExprText(a.Value))
		}
	}
	constant := func(name string) bool { return formulas[name] != nil && !spoilt[name] }
	d.dropVars(func(v *Var) bool { return constant(v.Name) })
	p.dropShared(func(v *Var) bool { return constant(v.Name) })
	d.Body = rewrite(d.Body, func(s Stmt) []Stmt {
		if a, ok := s.(*Assign); ok && constant(a.Target.Name) {
			return nil
		}
		return []Stmt{s}
	})
}

// isFormula reports whether a gives a local a value that only the index decides.
func (p *parser) isFormula(d *draft, a *Assign, formulas map[string]*Assign) bool {
	key := strings.ToLower(a.Target.Name)
	conventional := slices.Contains(otherList, key) || indexNames[key]
	switch {
	case a.Target.Name == d.Index, d.ranged && !d.informal && p.declared(key):
		return false
	case d.locals[key] == nil && (!conventional || p.shared[key] != nil && (len(p.drafts) > 1 || p.saidShared[p.shared[key]])):
		return false
	}
	indexed, fixed := false, true
	eachRef(a.Value, func(r *Ref) {
		if r.Name == d.Index || formulas[r.Name] != nil {
			indexed = true
		} else if _, ok := p.values.value(r); !ok {
			fixed = false
		}
	})
	return indexed && fixed
}

// settleInitials turns the assignments that came from the declarations at the
// head of d back into initial values, where they are constant.
func (p *parser) settleInitials(d *draft) {
	n := 0
	for ; n < len(d.Body); n++ {
		if _, ok := d.initials[d.Body[n]]; !ok && !is[*mark](d.Body[n]) {
			break
		}
	}
	rest := d.Body[n:]
	// In C, a fragment without a loop repeats as a whole, declarations and all.
	repeats, written := contains(rest, isCritical) && !hasOuterLoop(rest), writtenNames(rest)
	var kept []Stmt
	for _, s := range d.Body[:n] {
		a, ok := s.(*Assign)
		if ok {
			eachRef(a.Value, func(r *Ref) { ok = ok && !p.declared(strings.ToLower(r.Name)) })
		}
		if !ok || d.initials[s] && repeats && written[a.Target.Name] {
			kept = append(kept, s)
		} else if v := d.locals[strings.ToLower(a.Target.Name)]; v != nil {
			v.Init = []Expr{a.Value}
		}
	}
	if d.Body = slices.Concat(kept, rest); isEmpty(d.Body) {
		p.fail(d.Pos, "process %s has no statements", d.Name)
	}
}
