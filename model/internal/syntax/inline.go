package syntax

import (
	"fmt"
	"slices"
	"strings"
)

// A frame is the state of reading one unit. A function is read anew for each
// call, with its parameters bound to the arguments.
type frame struct {
	unit     *unit
	caller   *frame
	bindings map[string]Expr
	own      set    // the function's own variables, among the bindings
	taken    set    // the names in the arguments
	suffix   string // keeps the labels of this call apart
	result   *Ref
	atomic   bool

	openIf     *header // the if whose then is being read, unless braces came since
	marked     *token  // the end of a block, whose labels are taken
	indented   bool    // indentation has shown some nesting
	closerList set
}

// A leave is a return, on its way out of the tree.
type leave struct{ Head }

// bound returns what the name t stands for.
func (p *parser) bound(t *token) Expr {
	e, ok := p.bindings[t.text]
	if !ok {
		return &Ref{Pos: t.Pos, Name: t.text}
	}
	e = p.copy(e)
	if ref, ok := e.(*Ref); ok && ref.Line == 0 {
		ref.Pos = t.Pos
	}
	return e
}

// within runs read on the tokens of f's unit.
func (p *parser) within(f *frame, pos Pos, read func()) {
	for outer := p.frame; outer != nil; outer = outer.caller {
		if outer.unit == f.unit {
			p.fail(pos, "%s calls itself, and recursion is not supported", f.unit.name)
		}
	}
	if f.unit.read {
		p.spend(pos, len(f.unit.tokens))
	}
	f.unit.read = true
	saved, brackets := p.cursor, p.brackets
	f.caller, p.frame, p.cursor, p.brackets = p.frame, f, cursor{tokens: f.unit.tokens}, 0
	read()
	p.frame, p.cursor, p.brackets = f.caller, saved, brackets
}

func (p *parser) newFrame(u *unit, call *invocation) *frame {
	if len(call.args) != len(u.params) {
		p.fail(call.Pos, "%s has %d parameters on line %d, but gets %d arguments", u.name, len(u.params), u.Line, len(call.args))
	}
	f := &frame{unit: u, bindings: map[string]Expr{}, own: set{}, taken: set{}}
	f.atomic = p.atomic || u.atomic || primitives[squash(u.name)] != "" && squash(u.name) != "set" && squash(u.name) != "store"
	for i, arg := range call.args {
		f.bindings[u.params[i].name] = arg
		eachRef(arg, func(r *Ref) { f.taken[r.Name] = true })
	}
	return f
}

// formula returns the value of a call of a function that is only "return e",
// if e calls nothing. Otherwise it returns nil.
func (p *parser) formula(call *invocation) Expr {
	u := p.units[strings.ToLower(call.name)]
	if u == nil || !u.tokens[0].is("return") {
		return nil
	}
	var value Expr
	p.within(p.newFrame(u, call), call.Pos, func() {
		p.next()
		value = p.expr()
	})
	simple := true
	WalkExpr(value, func(e Expr) {
		p.checkOrdinary(e)
		_, calls := e.(*invocation)
		simple = simple && !calls
	})
	if !simple {
		return nil
	}
	return value
}

// inline returns the body of u for one call.
func (p *parser) inline(u *unit, call *invocation, result *Ref) []Stmt {
	f := p.newFrame(u, call)
	f.result = result
	p.counters[""]++
	f.suffix = fmt.Sprint(labelSuffix, p.counters[""])
	var body []Stmt
	for i, param := range u.params {
		arg := call.args[i]
		if f.atomic || param.reference || !p.isVariableValue(arg) && !u.assigns(param.name) {
			continue
		}
		copied := p.temporary(call.Pos)
		body = append(body, &Assign{Head{Pos: call.Pos}, copied, arg})
		f.bindings[param.name] = copied
	}
	p.within(f, call.Pos, func() { body = append(body, p.unitBody()...) })
	if result != nil && !contains(body, is[*leave]) {
		p.fail(call.Pos, "%s returns no value", u.name)
	}
	body = p.dropReturns(body, f.suffix)
	if f.atomic && !p.atomic && !isEmpty(body) {
		p.assume("%s runs as one step, as it is defined on line %d.", u.name, u.Line)
		return []Stmt{&Atomic{Head{Pos: call.Pos}, body}}
	}
	return body
}

// isVariableValue reports whether e reads a shared variable, which could
// change while a function runs.
func (p *parser) isVariableValue(e Expr) bool {
	reads := false
	eachRef(e, func(r *Ref) {
		key := strings.ToLower(r.Name)
		reads = reads || p.shared[key] != nil && !indexNames[key] && (r.Index != nil || !p.isArray(key))
	})
	return reads
}

// assigns reports whether u assigns to the name.
func (u *unit) assigns(name string) bool {
	for i, t := range u.tokens {
		if t.kind != word || t.text != name {
			continue
		}
		if after := &u.tokens[i+1]; i > 0 && u.tokens[i-1].is("++", "--") ||
			isAssignment(after) && (i == 0 || startsStatement(&u.tokens[i-1], &t)) {
			return true
		}
	}
	return false
}

// returnStatement = "return" [expr]
func (p *parser) returnStatement() []Stmt {
	t := p.next()
	var steps []Stmt
	switch {
	case p.atStatementEnd():
	case p.result != nil:
		steps = p.assign(p.copy(p.result).(*Ref), p.expr())
	default:
		steps, _ = p.hoist(p.expr())
	}
	return append(steps, &leave{Head{Pos: t.Pos}})
}

// labelSuffix starts the part of a label that the parser added.
const labelSuffix = "\x00"

// dropReturns removes the returns from the body of a function. What follows an
// if that returns moves into its other branch, and any other return jumps.
func (p *parser) dropReturns(body []Stmt, suffix string) []Stmt {
	var tail func(list []Stmt, depth int) []Stmt
	returns := func(list []Stmt) bool { return slices.ContainsFunc(list, is[*leave]) }
	tail = func(list []Stmt, depth int) []Stmt {
		for i, s := range list {
			branch, _ := s.(*If)
			switch rest := list[i+1:]; {
			case is[*leave](s) && isEmpty(rest):
				return append(list[:i], rest...)
			case branch == nil || depth > maxNesting/4:
			case isEmpty(rest), returns(branch.Then) && !returns(branch.Else):
				branch.Then, branch.Else = tail(branch.Then, depth+1), tail(append(branch.Else, rest...), depth+1)
				if isEmpty(branch.Else) {
					branch.Else = nil
				}
				if isEmpty(branch.Then) && branch.Else != nil {
					branch.Cond, branch.Then, branch.Else = negate(branch.Cond), branch.Else, nil
				} else if isEmpty(branch.Then) {
					branch.Then = append(branch.Then, &Skip{Head: branch.Head})
				}
				return list[:i+1]
			}
		}
		return list
	}
	if !contains(body, is[*leave]) {
		return body
	}
	var end *mark
	body = rewrite(tail(body, 0), func(s Stmt) []Stmt {
		if !is[*leave](s) {
			return []Stmt{s}
		}
		end = &mark{Head{s.Position(), "return" + suffix}, true}
		return []Stmt{&Goto{Head{Pos: s.Position()}, end.Label}}
	})
	if end != nil {
		body = append(body, end)
	}
	return body
}

// ownIndexCalls are the ways in which a thread asks for its number.
var ownIndexCalls = [][]string{
	{"threadid", ".", "get", "(", ")"},
	{"omp_get_thread_num", "(", ")"},
	{"get_thread_id", "(", ")"},
	{"getid", "(", ")"},
	{"getpid", "(", ")"},
}

// atOwnIndex returns the length of such a call at the cursor.
func (p *parser) atOwnIndex() int {
	for _, call := range ownIndexCalls {
		n := 0
		for n < len(call) && p.ahead(n).is(call[n]) {
			n++
		}
		if n == len(call) && p.draft != nil {
			return n
		}
	}
	return 0
}
