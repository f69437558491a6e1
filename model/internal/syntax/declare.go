package syntax

import (
	"slices"
	"strings"
)

var (
	typeWords = func() map[string]*Var {
		types := map[string]*Var{"temporary": {Type: Temporary}}
		for w := range setOf("boolean bool _bool atomicboolean atomic_bool atomic_flag") {
			types[w] = &Var{Type: Boolean}
		}
		for w := range setOf(`integer int long short char byte bit unsigned signed natural positive size_t intptr_t uint
			int32_t uint32_t int64_t uint64_t uint8_t atomicinteger atomic_int sig_atomic_t`) {
			types[w] = &Var{Type: Integer}
		}
		return types
	}()
	modifiers = setOf("const constant final static volatile private public protected extern register shared global local _atomic")
)

// declared reports whether key names a variable so far.
func (p *parser) declared(key string) bool { return p.variable(key) != nil }

func (p *parser) variable(key string) *Var {
	if p.draft != nil && p.draft.locals[key] != nil {
		return p.draft.locals[key]
	}
	return p.shared[key]
}

func (p *parser) isArray(key string) bool {
	v := p.variable(key)
	return v != nil && v.Low != nil
}

func (p *parser) typeNamed(t *token) *Var {
	if t.kind != word {
		return nil
	}
	if v := p.types[t.key]; v != nil {
		return v
	}
	return typeWords[t.key]
}

func (p *parser) atDeclaration() bool {
	t, after := p.peek(), p.ahead(1)
	switch {
	case t.is("#define"):
		return true
	case t.kind != word || after.first && !t.is("var", "const"):
		return false
	case t.is("var", "const", "typedef", "enum"), t.is("type", "subtype") && p.ahead(2).is("is", "="):
		return !isAssignment(after)
	case modifiers.has(t), t.is("struct"):
		return after.kind == word
	case p.typeNamed(t) != nil:
		if after.is("[") {
			return p.nameFollowsGroup()
		}
		return after.kind == word || after.is("*", ":")
	}
	n := 0
	for p.ahead(n).kind == word && p.ahead(n+1).is(",") && n < 200 {
		n += 2
	}
	return p.ahead(n).kind == word && p.ahead(n+1).is(":") && startsType(p.tokens[p.at+n+2:])
}

// A declarer says where and how the names of one declaration are declared.
type declarer struct {
	constant, shared, local bool
	braces                  bool   // the last initial value was a list in braces
	steps                   []Stmt // the initial values that are assignments
}

// declaration = {MODIFIER} TYPE declarator {"," declarator} | NAME {"," NAME} ":" TYPE ["←" value]
//
//	| "const" NAME "=" expr | "#define" NAME expr | type
func (p *parser) declaration() []Stmt {
	t := p.peek()
	switch {
	case p.accept("#define"):
		p.define()
		return nil
	case t.is("type", "subtype", "typedef"):
		p.typeDeclaration()
		return nil
	}
	d := &declarer{local: p.atTop() && (t.local || p.headsBody())}
	if d.local {
		p.assume("The declaration on line %d is taken as local to each process.", t.Line)
	}
	for p.peek().is("var", "const") || modifiers.has(p.peek()) && p.ahead(1).kind == word {
		m := p.next()
		d.constant = d.constant || m.is("const", "constant", "final")
		d.shared = d.shared || m.is("shared", "global", "static")
		d.local = d.local || m.is("local")
	}
	if p.accept("struct") && p.types[p.peek().key] == nil {
		p.fail(t.Pos, "records are not supported; declare each field as a variable")
	}
	switch pattern := p.typeNamed(p.peek()); {
	case p.peek().is("enum"):
		p.enumeration()
		if !p.atStatementEnd() {
			p.declarators(d, Var{})
		}
	case pattern == record:
		p.next()
		p.accept("*")
		if name := p.name("a name"); p.instance != "" && p.instance != name.text || !p.atStatementEnd() {
			p.fail(name.Pos, "only one plain variable of a struct type is supported; declare each field as a variable")
		} else {
			p.instance = name.text
		}
	case pattern != nil && !p.ahead(1).is("=", "←", ",") && (!p.ahead(1).is(":") || !t.is("var")):
		d.constant = d.constant || p.ahead(1).is("const")
		p.declarators(d, p.leadingType())
	case p.ahead(1).is(":", ","):
		p.trailingType(d)
	case d.constant || t.is("var") || d.shared || d.local:
		if after := p.ahead(1); after.kind == word && !after.first {
			p.fail(p.peek().Pos, "unknown type %s%s", p.peek().describe(), suggestion(p.peek().text, []string{"integer", "boolean", "int", "bool"}))
		}
		p.declarators(d, Var{Type: inferred})
	default:
		p.expected("a type such as integer or boolean")
	}
	// "Local variables:" holds for the lines that follow without a gap.
	if c := p.cursor; t.local && t.captioned {
		c.accept(";")
		c.peek().local = c.peek().Line <= c.ahead(-1).Line+1 && !c.peek().captioned
		c.peek().captioned = true
	}
	return d.steps
}

// headsBody reports whether the declaration at the cursor is indented, unlike
// those before it, to line up with the body that follows.
func (p *parser) headsBody() bool {
	t := p.peek()
	if p.inSetup || !t.first || len(p.Vars) == 0 || t.Column <= p.tokens[0].Column || p.tokens[0].is("var") || p.draft.statements > 0 {
		return false
	}
	c := p.cursor
	for range 5 {
		if c.skipLine(); c.peek().is("loop", "while", "do", "repeat") {
			return c.peek().x == t.x && (p.ahead(-1).indent < t.indent || len(p.draft.Vars) > 0)
		}
	}
	return false
}

// inferred is the type of a variable that takes it from its initial value.
const inferred Type = -1

// record is the type of the one struct.
var record = &Var{}

// define = "#define" NAME expr
func (p *parser) define() {
	if t := p.peek(); t.is("true", "false") {
		p.next()
		if value, ok := truth(p.expr()); ok && value != t.is("true") {
			p.fail(t.Pos, "%s cannot be given another meaning", t.text)
		}
		return
	}
	name := p.name("a name")
	if t := p.peek(); t.is("(") && !t.spaced || t.first {
		p.fail(name.Pos, "#define can only name a number; write a function instead")
	}
	if pattern := p.typeNamed(p.peek()); pattern != nil {
		p.next()
		p.types[name.key] = pattern
		return
	}
	p.Consts = append(p.Consts, &Const{name.Pos, name.text, p.plain(p.expr())})
}

// declarators = NAME [dimension] ["←" value] {"," …}
func (p *parser) declarators(d *declarer, pattern Var) {
	for more := true; more; more = p.acceptHere(",") {
		if p.accept("initially"); p.typeNamed(p.peek()) != nil && p.ahead(1).kind == word && !p.ahead(1).first && !p.ahead(1).is("initially") {
			pattern = p.leadingType()
		}
		p.accept("*")
		name := p.name("the name of a variable")
		v := p.copyVar(pattern)
		if p.peek().is("[") && !p.peek().first {
			p.dimension(&v)
		}
		p.initialValue(d, &v)
		p.declare(d, name, v)
	}
}

// trailingType = NAME {"," NAME} ":" ["constant"] TYPE ["←" value]
func (p *parser) trailingType(d *declarer) {
	var names []*token
	for more := true; more; more = p.accept(",") {
		names = append(names, p.name("the name of a variable"))
	}
	p.expect(":")
	d.constant = p.accept("constant") || d.constant
	v := p.pascalType()
	if !v.List {
		v.Low, v.High = nil, nil // a range of values, not of indexes
	}
	v.List = false
	p.initialValue(d, &v)
	for _, name := range names {
		p.declare(d, name, p.copyVar(v))
	}
}

func (p *parser) copyVar(v Var) Var {
	v.Low, v.High, v.Init = p.copy(v.Low), p.copy(v.High), slices.Clone(v.Init)
	for i, e := range v.Init {
		v.Init[i] = p.copy(e)
	}
	return v
}

// initialValue = [("←" | "initially") (expr | "[" list "]" | "{" list "}" | "(others => " expr ")" | "new" …)]
func (p *parser) initialValue(d *declarer, v *Var) {
	if p.peek().is("(", ",") && p.ahead(1).is("initially") && !p.ahead(3).is("=", "←", "[") {
		if p.next().is("(") {
			defer p.expect(")")
		}
	}
	if !p.acceptHere("←", "=", "initially") {
		return
	}
	if p.accept("new") {
		if p.typeNamed(p.peek()) == nil {
			p.expected("a type such as int")
		}
		if p.next(); p.peek().is("(") {
			v.Init = p.list(")")
			return
		}
		if v.Low = nil; !p.peek().is("[") {
			p.expected(`"["`)
		}
		if p.dimension(v); !p.peek().is("{") {
			return
		}
	}
	switch t := p.peek(); {
	case t.is("(") && p.ahead(1).is("others"):
		p.at += 2
		p.expect("=>")
		v.Init = []Expr{p.expr()}
		p.expect(")")
	case t.is("[", "{"), t.is("(") && v.Low != nil && p.ahead(2).is(","):
		v.Init, v.List = p.list(map[string]string{"[": "]", "{": "}", "(": ")"}[t.key]), true
		d.braces = t.is("{")
		p.settleList(t, v)
	default:
		v.Init = []Expr{p.expr()}
	}
}

// settleList reads [0, ..., 0] and {} as one value for all, and takes the size
// of an array that has none from its values.
func (p *parser) settleList(open *token, v *Var) {
	isDots := func(e Expr) bool { return isRef(e) && e.(*Ref).Name == ellipsis }
	if values := slices.DeleteFunc(slices.Clone(v.Init), isDots); len(values) < len(v.Init) || len(values) == 0 {
		for _, e := range values {
			if ExprText(e) != ExprText(values[0]) {
				p.fail(e.Position(), `the values around "..." must all be the same`)
			}
		}
		v.Init, v.List = values[:min(len(values), 1)], false
	}
	if v.Low == nil {
		v.Low = &Number{Pos: open.Pos}
	}
	if v.High == nil && v.List {
		v.High = &Number{open.Pos, len(v.Init) - 1}
	}
}

// declare adds v to the file or to the process being read.
func (p *parser) declare(d *declarer, name *token, v Var) {
	v.Pos, v.Name = name.Pos, name.text
	if v.Type == inferred {
		v.Type = typeOf(v.Init)
	}
	shared := p.atTop() && !d.local || d.shared
	if d.constant && v.Low == nil && !p.ahead(-1).is(")") || d.constant && v.Low == nil && len(v.Init) == 1 && !p.words["new"] {
		if len(v.Init) == 1 {
			c := &Const{v.Pos, v.Name, p.plain(v.Init[0])}
			if shared {
				p.Consts = append(p.Consts, c)
			} else {
				p.draft.Consts = append(p.draft.Consts, p.localConstant(c)...)
			}
			return
		}
		if !p.words["final"] {
			p.expected(`"=" and the value of ` + v.Name)
		}
	}
	if shared && !d.shared && !p.inSetup && p.draft.statements > 0 && v.Low == nil && len(v.Init) > 0 {
		shared = false
		p.assume("%s is declared among the statements, and is taken as a local variable.", v.Name)
	}
	switch {
	case !shared && p.inSetup:
		p.everyones = append(p.everyones, &v)
	case !shared:
		d.steps = append(d.steps, p.declareLocal(&v)...)
	default:
		p.shared[strings.ToLower(v.Name)] = &v
		p.Vars, p.saidShared[&v] = append(p.Vars, &v), d.shared
	}
	for _, e := range v.Init {
		p.plain(e)
	}
	p.partial[&v] = d.braces
	if v.Low != nil && v.High == nil {
		p.unsized = append(p.unsized, &v)
	}
}

// localConstant returns c, unless it is the index or an inlined function has
// declared it before.
func (p *parser) localConstant(c *Const) []*Const {
	if c.Name == p.draft.Index && ExprText(c.Value) == c.Name {
		return nil
	}
	if p.bindings != nil {
		for _, old := range p.draft.Consts[max(len(p.draft.Consts)-100, 0):] {
			if old.Name == c.Name && ExprText(old.Value) == ExprText(c.Value) {
				return nil
			}
		}
	}
	return []*Const{c}
}

// declareLocal declares v in the current process. Its initial value comes back
// as an assignment, which settleInitials may turn into an initial value again.
func (p *parser) declareLocal(v *Var) []Stmt {
	d, typed := p.draft, v.Name
	if p.bindings != nil {
		key := strings.ToLower(typed)
		if len(v.Init) == 1 && isRef(v.Init[0]) && ExprText(v.Init[0]) == d.Index && p.ahead(-1).is(")") {
			p.bindings[typed], v.Init = &Ref{Name: d.Index}, nil
			return nil
		}
		if p.shared[key] != nil || p.taken[typed] || typed == d.Index || d.owners[key] != nil && p.isActive(d.owners[key]) || d.locals[key] != nil && d.owners[key] == nil {
			v.Name = p.fresh(typed)
		}
		if p.atomic && v.Low == nil {
			v.Type = Temporary
		}
		p.bindings[typed], p.own[typed] = &Ref{Name: v.Name}, true
		d.owners[strings.ToLower(v.Name)] = p.frame
	}
	key := strings.ToLower(v.Name)
	// C lets each block and each function declare a variable of the same name.
	if old := d.locals[key]; old == nil || old.Name != v.Name || old.Low != nil || v.Low != nil || p.depth <= 1 {
		d.locals[key] = v
		d.Vars = append(d.Vars, v)
	}
	if v.Low != nil || len(v.Init) != 1 {
		return nil
	}
	steps := p.assign(&Ref{Pos: v.Pos, Name: v.Name}, v.Init[0])
	v.Init = nil
	if len(steps) == 1 && p.depth <= 1 {
		d.initials[steps[0]] = p.peek().is(";")
	}
	return steps
}

// isActive reports whether f is a function that has called the current one.
func (p *parser) isActive(f *frame) bool {
	for outer := p.caller; outer != nil; outer = outer.caller {
		if outer == f {
			return true
		}
	}
	return false
}
