package syntax

import (
	"slices"
	"strings"
)

var setupWords = setOf("initially initialization initialisation init")

// setup reads the code that runs before the processes start: the top of the
// file, or main or a constructor. Only initial values are taken from it.
func (p *parser) setup(top bool) {
	p.inSetup = true
	defer func() { p.inSetup = false }()
	if !top {
		p.assume("Only initial values are taken from %s on line %d.", p.unit.name, p.unit.Line)
	}
	for t := p.peek(); t.kind != endOfFile; t = p.peek() {
		switch {
		case p.accept(";", ",", ".", "{", "}", "begin", "end", "coend", "parend"):
		case t.kind == section && (t.hint || !top):
			p.next()
		case p.accept("cobegin", "parbegin"):
			for p.peek().is("(", ",", ";", "or", "...") || p.units[p.peek().key] != nil {
				p.skipGroup()
			}
		case top && p.atFileStatement():
			p.fileStatement()
			p.endLine()
		case top && p.atDeclaration():
			p.declaration()
			p.endLine()
		case top && p.atList():
			p.declarators(&declarer{}, Var{Type: inferred})
		case p.atInitially():
			p.initially()
		case t.is("for") && !p.setsShared():
			p.next()
			p.skipGroup()
		case t.is("for"):
			p.initialise(p.forStatement())
		case p.atSharedTarget() || top && t.kind == word && (p.ahead(1).is("←", "=", "[")):
			p.initialise(p.simpleStatement())
		case top:
			p.statement()
			p.fail(t.Pos, "this statement belongs to no process; only declarations and initial values can stand outside the processes")
		default:
			p.skipLine()
		}
	}
}

func (p *parser) endLine() {
	if t := p.peek(); !t.first && !t.is(";", "}", ".") && !p.atInitially() {
		p.fail(t.Pos, "expected the end of the declaration, found %s", t.describe())
	}
}

func (p *parser) atSharedTarget() bool {
	n := 0
	if p.peek().is("this", "self") || p.fields.has(p.ahead(2)) && p.ahead(1).is(".", "->") {
		n = 2
	}
	return p.ahead(n).kind == word && p.shared[p.ahead(n).key] != nil && (isAssignment(p.ahead(n+1)) || p.ahead(n+1).is("[", "."))
}

// setsShared reports whether the body of the for at the cursor starts by
// assigning to a shared variable.
func (p *parser) setsShared() bool {
	saved := p.cursor
	defer func() { p.cursor = saved }()
	if p.next(); !p.peek().is("(") {
		return true
	}
	p.skipGroup()
	p.spend(saved.peek().Pos, (p.at-saved.at)/8)
	p.accept("{")
	return p.atSharedTarget()
}

// atList reports whether "flag = [false, false]" declares an array here.
func (p *parser) atList() bool {
	return p.atTop() && p.peek().kind == word && !p.declared(p.peek().key) && p.ahead(1).is("←", "=") && p.ahead(2).is("[", "{")
}

func (p *parser) atInitially() bool {
	after := p.ahead(1)
	return setupWords.has(p.peek()) && (after.is(":", ",") || after.kind == word)
}

// initially = "initially" [":"] assignment {("," | "and" | NEWLINE) assignment}
func (p *parser) initially() {
	p.next()
	p.accept(":", ",")
	outer := p.inSetup
	p.inSetup = true
	for !p.atDeclaration() {
		p.initialise(p.simpleStatement())
		if p.accept(",", "and") {
			continue
		}
		c := p.cursor
		c.accept(";", ".")
		plain := c.ahead(1).is("←", "=") && (c.ahead(2).kind == number || c.ahead(2).is("true", "false")) || c.ahead(1).is("[") && c.ahead(2).kind == number
		if p.acceptHere("."); !plain || c.peek().Line > c.ahead(-1).Line+1 || c.peek().label != nil {
			break
		}
		p.cursor = c
	}
	p.inSetup = outer
}

// allocation reads the "new boolean[n]" that a constructor gives to target.
func (p *parser) allocation(target *Ref) []Stmt {
	v := p.shared[strings.ToLower(target.Name)]
	if v == nil {
		p.fail(target.Pos, "unknown name %q", target.Name)
	}
	p.at--
	if target.Index == nil {
		p.initialValue(&declarer{}, v)
		return nil
	}
	var element Var
	p.initialValue(&declarer{}, &element)
	if len(element.Init) != 1 {
		return nil
	}
	return p.assign(target, element.Init[0])
}

// initialise keeps stmts for applyInitials, which needs the sizes of arrays.
func (p *parser) initialise(stmts []Stmt) {
	for _, s := range stmts {
		if a, ok := s.(*Assign); ok && p.unit != nil && slices.ContainsFunc(p.unit.params, func(x param) bool { return x.name == ExprText(a.Value) }) {
			continue // this.n = n
		}
		p.initials = append(p.initials, s)
	}
}

// leadingSetup takes "turn = 0" before a body without a heading as an initial
// value, where it cannot well be the first step of every process.
func (p *parser) leadingSetup(d *draft) {
	n, elements := 0, false
	for ; n < len(d.Body); n++ {
		a, ok := d.Body[n].(*Assign)
		if !ok || d.locals[strings.ToLower(a.Target.Name)] != nil {
			break
		}
		_, fixed := truth(a.Target.Index)
		if _, literal := truth(a.Value); !literal || a.Target.Index != nil && !fixed {
			break
		}
		elements = elements || fixed
	}
	if rest := d.Body[n:]; n > 0 && contains(rest, isCritical) && (elements || hasOuterLoop(rest)) {
		p.initialise(d.Body[:n])
		d.Body = rest
	}
}

// maxElements is the size of the largest array.
const maxElements = 4096

// applyInitials turns the assignments of the setup code into initial values.
func (p *parser) applyInitials(c constants) {
	elements := map[*Var][]Expr{}
	var apply func(s Stmt)
	apply = func(s Stmt) {
		p.spend(s.Position(), 1)
		switch s := s.(type) {
		case *mark:
		case *For:
			low, ok1 := c.value(s.Low)
			high, ok2 := c.value(s.High)
			if _, hides := c[s.Var]; !ok1 || !ok2 || hides {
				p.fail(s.Pos, "a loop that gives initial values needs a constant range")
			}
			for c[s.Var] = low; c[s.Var] <= high; c[s.Var]++ {
				for _, inner := range s.Body {
					apply(inner)
				}
			}
			delete(c, s.Var)
		case *Assign:
			p.applyInitial(s, c, elements)
		default:
			p.fail(s.Position(), "only assignments can give initial values")
		}
	}
	p.declareInitialised(c)
	for _, s := range p.initials {
		apply(s)
	}
	for v, values := range elements {
		v.Init = values
		if v.List = slices.ContainsFunc(values, func(e Expr) bool { return ExprText(e) != ExprText(values[0]) }); !v.List {
			v.Init = values[:1]
		}
	}
}

// declareInitialised declares the variables that have only an initial value.
func (p *parser) declareInitialised(c constants) {
	implied, declared := set{}, p.sharedNames()
	declared = declared[:min(len(declared), 20)]
	for _, s := range p.initials {
		a, ok := s.(*Assign)
		if !ok {
			continue
		}
		key := strings.ToLower(a.Target.Name)
		if p.shared[key] == nil {
			if hint := suggestion(a.Target.Name, declared); hint != "" {
				p.fail(a.Pos, "unknown name %q%s", a.Target.Name, hint)
			}
			implied[key] = true
			p.shared[key] = &Var{Pos: a.Pos, Name: a.Target.Name, Type: typeOf([]Expr{a.Value})}
			p.Vars = append(p.Vars, p.shared[key])
			p.assume("%s is not declared, and is taken as a shared variable.", a.Target.Name)
		}
		if at, ok := c.value(a.Target.Index); ok && implied[key] {
			v := p.shared[key]
			low, high := at, at
			if v.Low != nil {
				low, high = min(at, v.Low.(*Number).Value), max(at, v.High.(*Number).Value)
			}
			v.Low, v.High = &Number{a.Pos, low}, &Number{a.Pos, high}
		}
	}
}

func (p *parser) sharedNames() []string {
	names := make([]string, len(p.Vars))
	for i, v := range p.Vars {
		names[i] = v.Name
	}
	return names
}

func (p *parser) applyInitial(a *Assign, c constants, elements map[*Var][]Expr) {
	v := p.shared[strings.ToLower(a.Target.Name)]
	if v == nil {
		p.fail(a.Pos, "unknown name %q%s", a.Target.Name, suggestion(a.Target.Name, p.sharedNames()))
	}
	if _, ok := c.value(a.Value); !ok {
		p.fail(a.Value.Position(), "an initial value must be a constant")
	}
	p.assume("Line %d gives %s its initial value, and is no step.", a.Line, v.Name)
	low, size, sized := c.extent(v)
	if a.Target.Index == nil {
		delete(elements, v)
		v.Init, v.List = []Expr{a.Value}, false
		return
	}
	at, ok := c.value(a.Target.Index)
	if !ok || !sized || at < low || at >= low+size {
		p.fail(a.Pos, "%s is not one element of an array of at most %d", ExprText(a.Target), maxElements)
	}
	if elements[v] == nil {
		p.spend(a.Pos, size)
		for i := range size {
			switch {
			case v.List && i < len(v.Init):
				elements[v] = append(elements[v], v.Init[i])
			case !v.List && len(v.Init) == 1:
				elements[v] = append(elements[v], p.copy(v.Init[0]))
			default:
				elements[v] = append(elements[v], zero(v))
			}
		}
	}
	elements[v][at-low] = p.copy(a.Value)
}

func zero(v *Var) Expr {
	if v.Type == Boolean || typeOf(v.Init) == Boolean {
		return &Bool{Pos: v.Pos}
	}
	return &Number{Pos: v.Pos}
}
