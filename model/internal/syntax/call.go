package syntax

import (
	"maps"
	"slices"
	"strings"
)

// A signature says how the tidy notation calls a primitive.
type signature struct {
	args      int
	variables int // how many of the first arguments are variables
	usage     string
}

var signatures = map[Primitive]signature{
	TestAndSet:       {2, 2, "test-and-set(common, local)"},
	Exchange:         {2, 2, "exchange(a, b)"},
	FetchAndAdd:      {3, 2, "fetch-and-add(common, local, x)"},
	CompareAndSwap:   {3, 1, "old ← compare-and-swap(common, expected, new)"},
	LoadLinked:       {1, 1, "l ← load-linked(c)"},
	StoreConditional: {2, 1, "ok ← store-conditional(c, v)"},
}

// These stand for primitives that the tidy notation writes in another way.
const (
	fetchAndIncrement Primitive = "fetch-and-increment"
	compareAndSet     Primitive = "compare-and-set" // says whether it swapped
	store             Primitive = "store"
)

// primitives maps the squashed names of primitives to their meaning.
var primitives = table(map[string]string{
	string(TestAndSet):        "testandset tas ts tsl testset testandsetlock synclocktestandset atomicflagtestandset",
	string(Exchange):          "exchange swap xchg atomicexchange atomicswap getandset fetchandstore fas",
	string(FetchAndAdd):       "fetchandadd faa fetchadd atomicfetchadd getandadd syncfetchandadd",
	string(fetchAndIncrement): "fetchandincrement fetchandinc fai getandincrement",
	string(CompareAndSwap):    "compareandswap cas syncvalcompareandswap",
	string(compareAndSet):     "compareandset syncboolcompareandswap",
	string(LoadLinked):        "loadlinked loadlink ll",
	string(StoreConditional):  "storeconditional sc",
	string(store):             "set store atomicstore",
})

// plain returns e, which stands where no step can be added before it.
func (p *parser) plain(e Expr) Expr {
	WalkExpr(e, func(e Expr) {
		if call, ok := e.(*invocation); ok {
			p.checkKnown(call)
			p.fail(call.Pos, "%s cannot be called here; assign its result to a variable first", call.name)
		}
		p.checkOrdinary(e)
	})
	return e
}

func (p *parser) checkOrdinary(e Expr) {
	switch e := e.(type) {
	case *tuple:
		p.fail(e.Pos, "a pair can only be compared with another pair, as in (a, b) < (c, d)")
	case *quantifier:
		p.fail(e.Pos, `a quantifier must be the whole condition of a wait, as in "await ∀k ≠ i: …" or "while (∃k ≠ i) …;"`)
	case *Ref:
		if e.Name == ellipsis {
			p.fail(e.Pos, `"..." can stand only in max(a[0], ..., a[n-1]) and in a list of equal initial values`)
		}
	}
}

// hoist takes the calls out of e: each becomes steps that leave its result in
// a temporary.
func (p *parser) hoist(e Expr) (before []Stmt, rest Expr) {
	var visit func(place *Expr, conditional bool)
	visit = func(place *Expr, conditional bool) {
		if *place == nil {
			return
		}
		p.checkOrdinary(*place)
		if call, ok := (*place).(*invocation); ok {
			p.checkKnown(call)
			if value := p.formula(call); value != nil {
				*place = value
				return
			}
			if conditional {
				p.fail(call.Pos, `%s would run only if the condition gets this far; test it in an if of its own, or assign its result to a variable first`, call.name)
			}
			result := p.temporary(call.Pos)
			p.assume("On line %d, %s takes a step of its own, and %s holds its result.", call.Line, call.name, result.Name)
			before = append(before, p.invoke(call, result, true)...)
			*place = clone(result)
			return
		}
		p.checkSwapTest(*place)
		b, _ := (*place).(*Binary)
		for i, part := range parts(*place) {
			visit(part, conditional || i == 1 && b != nil && (b.Op == And || b.Op == Or))
		}
	}
	p.checkSwapTest(&Unary{Op: Not, X: e})
	visit(&e, false)
	return before, e
}

// checkSwapTest refuses a compare-and-swap that e uses as a truth value.
func (p *parser) checkSwapTest(e Expr) {
	b, _ := e.(*Binary)
	for i, part := range parts(e) {
		call, ok := (*part).(*invocation)
		if !ok || p.units[strings.ToLower(call.name)] != nil || primitives[squash(call.name)] != string(CompareAndSwap) {
			continue
		}
		tested := binding(e) <= precNot
		if b != nil && binding(e) == precCompare {
			_, tested = (*parts(b)[1-i]).(*Bool)
			if len(call.args) == 3 {
				_, holdsBool := call.args[1].(*Bool)
				tested = tested && !holdsBool
			}
		}
		if tested {
			p.fail(call.Pos, "%s could return the old value, as in the textbooks, or whether it swapped; compare it with the expected value, or write compare_and_set", call.name)
		}
	}
}

func (p *parser) temporary(pos Pos) *Ref {
	name := p.fresh("tmp")
	p.draft.local(pos, name, Temporary)
	return &Ref{Pos: pos, Name: name}
}

func (p *parser) checkKnown(call *invocation) {
	name := squash(call.name)
	if p.units[strings.ToLower(call.name)] != nil || primitives[name] != "" {
		return
	}
	hint := suggestion(call.name, append(slices.Sorted(maps.Keys(p.units)), append(statementWords, "max", "min", "critical_section")...))
	switch {
	case setOf("wait signal p v down up semwait sempost")[name]:
		hint = `; semaphores are not built in, but wait(s) is "⟨await s > 0; s ← s - 1⟩" and signal(s) is "s ← s + 1"`
	case p.declared(strings.ToLower(call.name)):
		hint = "; it is a variable, and an array's index goes in square brackets"
	case hint == "":
		hint = `; define it in this file, or for a step that changes nothing write: skip ` + quote(call.name)
	}
	p.fail(call.Pos, "unknown function %q%s", call.name, hint)
}

// invoke returns the steps of a call. If valued, its value goes to result.
func (p *parser) invoke(call *invocation, result *Ref, valued bool) []Stmt {
	p.checkKnown(call)
	if value := p.formula(call); value != nil && valued {
		return p.assign(result, value)
	}
	var before []Stmt
	for i, arg := range call.args {
		steps, rest := p.hoist(arg)
		before, call.args[i] = append(before, steps...), rest
	}
	if u := p.units[strings.ToLower(call.name)]; u != nil {
		return append(before, p.inline(u, call, result)...)
	}
	return append(before, p.primitive(call, result)...)
}

// primitive returns the step for a primitive, as the book or as C calls it.
func (p *parser) primitive(call *invocation, result *Ref) []Stmt {
	head, args := Head{Pos: call.Pos}, call.args
	which := Primitive(primitives[squash(call.name)])
	if len(args) == 0 || !isRef(args[0]) {
		p.fail(call.Pos, "the first argument of %s must be a variable", call.name)
	}
	common := args[0].(*Ref)
	local := func() *Ref {
		r := result
		if result = nil; r == nil {
			return p.temporary(call.Pos)
		}
		return r
	}
	one := &Number{call.Pos, 1}
	switch n := len(args); {
	case which == store && n == 2 && result == nil:
		return []Stmt{&Assign{head, common, args[1]}}
	case which == compareAndSet && n == 3:
		swapped := local()
		return []Stmt{&Atomic{head, []Stmt{&If{
			Head: head, Cond: &Binary{call.Pos, Eq, common, args[1]},
			Then: []Stmt{&Assign{head, p.copy(common).(*Ref), args[2]}, &Assign{head, swapped, &Bool{call.Pos, true}}},
			Else: []Stmt{&Assign{head, p.copy(swapped).(*Ref), &Bool{call.Pos, false}}},
		}}}}
	case which == TestAndSet && n == 1:
		if squash(call.name) == "testset" {
			p.fail(call.Pos, "%s could return the old value, or true when it took the lock; define it in this file, or write test_and_set for the old value", call.name)
		}
		args = append(args, local())
	case (which == TestAndSet || which == Exchange) && n == 2 && (result != nil || !isRef(args[1])):
		if text := ExprText(args[1]); text == "1" || text == "true" {
			which, args = TestAndSet, []Expr{common, local()}
			break
		}
		old := p.temporary(call.Pos)
		return []Stmt{&Atomic{head, []Stmt{
			&Assign{head, old, common}, &Assign{head, p.copy(common).(*Ref), args[1]}, &Assign{head, local(), clone(old)},
		}}}
	case (which == fetchAndIncrement || which == FetchAndAdd) && n == 1:
		which, args = FetchAndAdd, []Expr{common, local(), one}
	case which == FetchAndAdd && n == 2:
		args = []Expr{common, local(), args[1]}
	}
	want, ok := signatures[which]
	if !ok {
		p.fail(call.Pos, "%s does not take these arguments", call.name)
	}
	if len(args) != want.args || !isRef(args[want.variables-1]) || result != nil && want.variables == 2 {
		p.fail(call.Pos, "%s is written %s", call.name, want.usage)
	}
	return []Stmt{&Call{head, which, result, args}}
}

func isRef(e Expr) bool {
	_, ok := e.(*Ref)
	return ok
}
