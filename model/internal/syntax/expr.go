package syntax

import (
	"math"
	"strconv"
)

// These expressions live only inside the parser; see hoist.
type (
	// invocation is a call of a primitive or a function.
	invocation struct {
		Pos
		name string
		args []Expr
	}

	// tuple is (a, b), on one side of a comparison.
	tuple struct {
		Pos
		items []Expr
	}

	// quantifier is (∃k ≠ i) cond, or the same with ∀.
	quantifier struct {
		Pos
		exists bool
		name   string
		cond   Expr
	}
)

func (*invocation) expr() {}
func (*tuple) expr()      {}
func (*quantifier) expr() {}

var binaryOps = map[string]Op{
	"or": Or, "|": Or, "and": And, "&": And,
	"=": Eq, "==": Eq, "≠": Ne, "<": Lt, "≤": Le, ">": Gt, "≥": Ge, "<<": Lt,
	"+": Add, "-": Sub, "^": Sub, "*": Mul, "/": Div, "div": Div, "%": Mod, "mod": Mod,
}

// expr reads a whole expression.
func (p *parser) expr() Expr {
	if p.nesting == 0 {
		p.operators = 0
	}
	e := p.binary(precOr)
	if t := p.peek(); !t.first || p.brackets > 0 {
		switch {
		case t.is("?"):
			return p.choice(e)
		case t.is("++", "--"):
			p.failIncrement(t)
		}
	}
	return e
}

// choice reads the one use of C's "?" that course notes make: i == 0 ? 1 : 0.
func (p *parser) choice(cond Expr) Expr {
	t := p.next()
	text := ExprText(p.unary())
	if p.accept(":") {
		text += ExprText(p.unary())
	}
	if b, ok := cond.(*Binary); ok && b.Op == Eq && isRef(b.X) {
		if shape := ExprText(b.Y) + text; shape == "010" || shape == "101" {
			p.assume(`The "?" on line %d is read as "1 - %s", which is right for 0 and 1.`, t.Line, ExprText(b.X))
			return &Binary{b.Pos, Sub, &Number{b.Pos, 1}, b.X}
		}
	}
	p.fail(t.Pos, `"c ? a : b" is not supported; write it with if and else`)
	return nil
}

func (p *parser) failIncrement(t *token) {
	p.fail(t.Pos, "%s inside an expression could be one step with it or a step of its own; write it as a statement, in ⟨…⟩ if it is one step", t.describe())
}

// operator returns the binary operator that comes next, if any.
func (p *parser) operator() (Op, bool) {
	t := p.peek()
	if t.is("←") && t.text == "<-" && !t.first && !p.ahead(1).spaced {
		return Lt, true // x<-1
	}
	op, ok := binaryOps[t.key]
	switch {
	case !ok || t.kind != word && t.kind != symbol:
		return "", false
	case p.brackets > 0:
	case t.first && (t.is("<", "<<") || t.label != nil && !isDigit(rune(t.label.name[0]))),
		t.is("*") && t.spaced && !p.ahead(1).spaced && (t.first || p.ahead(-1).is(")") && isAssignment(p.ahead(2))):
		return "", false // the next statement starts here
	}
	return op, true
}

// binary = unary {OPERATOR unary}, for operators that bind at least as tightly as least.
func (p *parser) binary(least int) Expr {
	x := p.unary()
	compared := false
	for {
		op, ok := p.operator()
		if !ok || precedence[op] < least {
			return x
		}
		t := p.next()
		if p.operators++; p.operators > maxOperators {
			p.fail(t.Pos, "this expression is too long: the limit is %d operators", maxOperators)
		}
		switch {
		case t.is("and"):
			p.acceptHere("then")
		case t.is("or"):
			p.acceptHere("else")
		case t.is("←"):
			p.at--
			minus := *t
			t.key, t.text = "-", "-"
			defer func() { *t = minus }()
		}
		if precedence[op] == precCompare && compared {
			p.fail(t.Pos, `"a < b < c" could mean "a < b and b < c", or compare the truth of "a < b" with c; write "and" or add parentheses`)
		}
		compared = precedence[op] == precCompare
		x = p.combine(t, op, x, p.binary(precedence[op]+1))
	}
}

func (p *parser) combine(t *token, op Op, x, y Expr) Expr {
	left, _ := x.(*tuple)
	right, _ := y.(*tuple)
	switch {
	case left != nil && right != nil && precedence[op] == precCompare:
		return p.compareTuples(t.Pos, op, left.items, right.items)
	case t.is("<<") && isRef(x) && isRef(y) && x.(*Ref).Index != nil && y.(*Ref).Index != nil && x.(*Ref).Name == y.(*Ref).Name:
		p.assume("On line %d, %s compares the values, and the indexes if the values are equal.", t.Line, t.describe())
		return p.compareTuples(t.Pos, Lt, []Expr{x, p.copy(x.(*Ref).Index)}, []Expr{y, p.copy(y.(*Ref).Index)})
	case t.is("<<"):
		p.fail(t.Pos, `"<<" compares only pairs, as in (a, b) << (c, d); shifts are not supported`)
	case t.is("^"):
		if n, ok := y.(*Number); !ok || n.Value != 1 {
			p.fail(t.Pos, `"^" is not supported; write "and" for a conjunction, or "≠" for an exclusive or`)
		}
		p.assume(`On line %d, "%s ^ 1" is read as "1 - %[2]s", which is right for 0 and 1.`, t.Line, ExprText(x))
		x, y = y, x
	case t.is("&", "|"):
		if isArithmetic(x) || isArithmetic(y) {
			p.fail(t.Pos, "%s could work on bits or on truth values; bits are not supported, and for truth values write %q", t.describe(), op)
		}
		p.assume("%s is read as %q.", t.describe(), op)
	case t.is("%") && mayBeNegative(x):
		p.assume(`On line %d, "%%" is read as mod, which unlike C's and Java's "%%" is never negative for a positive divisor.`, t.Line)
	}
	return join(op, x, y)
}

// join returns x op y. A chain of and or of or always leans to the left.
func join(op Op, x, y Expr) Expr {
	if b, ok := y.(*Binary); ok && b.Op == op && (op == And || op == Or) {
		b.Pos, b.X = x.Position(), join(op, x, b.X)
		return b
	}
	return &Binary{x.Position(), op, x, y}
}

func isArithmetic(e Expr) bool {
	_, literal := e.(*Number)
	return literal || binding(e) == precSum || binding(e) == precProduct
}

func mayBeNegative(e Expr) bool {
	if b, ok := e.(*Binary); ok {
		return b.Op == Sub || mayBeNegative(b.X) || mayBeNegative(b.Y)
	}
	return binding(e) == precSign
}

// compareTuples spells out the comparison of a dictionary's order.
func (p *parser) compareTuples(pos Pos, op Op, xs, ys []Expr) Expr {
	const most = 8
	if len(xs) != len(ys) || len(xs) > most {
		p.fail(pos, "both sides must have the same number of parts, and at most %d", most)
	}
	if len(xs) == 1 {
		return join(op, xs[0], ys[0])
	}
	rest := p.compareTuples(pos, op, xs[1:], ys[1:])
	switch op {
	case Eq:
		return join(And, join(Eq, xs[0], ys[0]), rest)
	case Ne:
		return join(Or, join(Ne, xs[0], ys[0]), rest)
	case Le:
		op = Lt
	case Ge:
		op = Gt
	}
	return join(Or, join(op, xs[0], ys[0]), join(And, join(Eq, p.copy(xs[0]), p.copy(ys[0])), rest))
}

// copy clones e and counts it against the limit on the size of the text.
func (p *parser) copy(e Expr) Expr {
	WalkExpr(e, func(Expr) { p.spend(e.Position(), 1) })
	return clone(e)
}

// unary = ("not" | "!" | "-" | "+") unary | operand
func (p *parser) unary() Expr {
	t := p.peek()
	if p.nesting++; p.nesting > maxNesting {
		p.fail(t.Pos, "this expression is nested too deeply: the limit is %d levels", maxNesting)
	}
	defer func() { p.nesting-- }()
	switch {
	case p.accept("not"):
		return &Unary{t.Pos, Not, p.binary(precCompare)}
	case p.accept("!"):
		return &Unary{t.Pos, Not, p.unary()}
	case p.accept("-"):
		if p.peek().kind == number {
			return p.number(t.Pos, "-")
		}
		x := p.unary()
		if n, ok := x.(*Number); ok && n.Value >= 0 {
			return &Number{t.Pos, -n.Value}
		}
		return &Unary{t.Pos, Sub, x}
	case p.accept("+", "&", "*"): // a pointer is the variable that it points to
		return p.unary()
	case t.is("++", "--"):
		p.failIncrement(t)
	}
	return p.operand()
}

func (p *parser) number(pos Pos, sign string) Expr {
	t := p.next()
	n, err := strconv.ParseInt(sign+t.key, 10, 32)
	if err != nil {
		p.fail(t.Pos, "%s does not fit in 32 bits: integers run from %d to %d", shorten(sign+t.key), math.MinInt32, math.MaxInt32)
	}
	if after := p.peek(); !after.spaced && (after.kind == word && !reserved[after.key] || after.is(".") && p.ahead(1).kind == number && !p.ahead(1).spaced) {
		p.fail(t.Pos, "only whole decimal numbers are supported")
	}
	return &Number{pos, int(n)}
}

// operand = NUMBER | "true" | "false" | "(" expr {"," expr} ")" | quantified | reference
func (p *parser) operand() Expr {
	t := p.peek()
	switch {
	case t.first && t.label != nil && p.brackets == 0 && !isDigit(rune(t.label.name[0])):
	case t.kind == number:
		return p.number(t.Pos, "")
	case p.accept("true", "false"):
		return &Bool{t.Pos, t.key == "true"}
	case p.atQuantifier(0), t.is("(") && p.atQuantifier(1) && p.ahead(5).is(")"):
		return p.quantified()
	case t.is("(") && typeWords[p.ahead(1).key] != nil && !p.declared(p.ahead(1).key) && (p.ahead(2).is(")") || p.ahead(2).is("*") && p.ahead(3).is(")")):
		p.skipGroup() // a cast
		return p.unary()
	case t.is("("):
		items := p.list(")")
		if len(items) == 0 {
			p.fail(t.Pos, "expected a value between the parentheses")
		}
		if len(items) == 1 {
			return items[0]
		}
		return &tuple{t.Pos, items}
	case t.kind == word && !reserved[t.key], t.is("max", "min"):
		return p.reference()
	}
	p.expected("a value")
	return nil
}

// list = OPENER [expr {"," expr}] CLOSER
func (p *parser) list(closer string) []Expr {
	open := p.next()
	p.brackets++
	var items []Expr
	for more := !p.peek().is(closer); more; more = p.accept(",") {
		if len(items) > 0 && p.peek().is("...") {
			items = append(items, &Ref{Pos: p.next().Pos, Name: ellipsis})
			continue
		}
		items = append(items, p.expr())
	}
	p.brackets--
	p.closeBracket(open, closer)
	return items
}

// ellipsis is the name of the Ref that stands for "..." in a list.
const ellipsis = "..."

func (p *parser) closeBracket(open *token, closer string) {
	if t := p.peek(); !p.accept(closer) {
		if t.first {
			p.fail(open.Pos, "this %s is not closed", open.describe())
		}
		if t.is("←") {
			p.fail(t.Pos, `%s assigns, which an expression cannot do; to compare, write "="`, t.describe())
		}
		p.expected(quote(closer))
	}
}

func (p *parser) atQuantifier(n int) bool {
	return p.ahead(n).is("∃", "∀", "exists", "forall") && p.ahead(n+1).kind == word && p.ahead(n+2).is("≠")
}

// quantified = ["("] ("∃" | "∀") NAME "≠" NAME [")"] [":" | ","] expr
func (p *parser) quantified() Expr {
	enclosed := p.accept("(")
	t := p.next()
	q := &quantifier{Pos: t.Pos, exists: t.is("∃", "exists"), name: p.name("a name").text}
	p.next()
	p.excludeSelf()
	if enclosed {
		p.expect(")")
	}
	if p.accept("such") {
		p.expect("that")
	}
	p.accept(":", ",", ".", "|")
	q.cond = p.binary(precOr)
	return q
}

// excludeSelf reads the i of "k ≠ i", which must turn out to be the index.
func (p *parser) excludeSelf() {
	t := p.name("the index of the process")
	if ref, ok := p.bound(t).(*Ref); ok && p.draft != nil {
		p.draft.selves = append(p.draft.selves, ref)
	}
}

// offset returns e + n, without a needless "+ 1 - 1".
func offset(e Expr, n int) Expr {
	switch e := e.(type) {
	case *Number:
		if sum := e.Value + n; sum == int(int32(sum)) {
			return &Number{e.Pos, sum}
		}
	case *Binary:
		if y, ok := e.Y.(*Number); ok && y.Value >= 0 && y.Value < math.MaxInt16 && precedence[e.Op] == precSum {
			if e.Op == Add {
				return offset(e.X, n+y.Value)
			}
			return offset(e.X, n-y.Value)
		}
	}
	if n == 0 {
		return e
	}
	if n < 0 {
		return &Binary{e.Position(), Sub, e, &Number{e.Position(), -n}}
	}
	return &Binary{e.Position(), Add, e, &Number{e.Position(), n}}
}

var opposites = map[Op]Op{Eq: Ne, Ne: Eq, Lt: Ge, Ge: Lt, Gt: Le, Le: Gt, And: Or, Or: And}

// negate returns the opposite of the condition e, which reads the same
// variables in the same order.
func negate(e Expr) Expr {
	switch e := e.(type) {
	case *Bool:
		return &Bool{e.Pos, !e.Value}
	case *Unary:
		if e.Op == Not {
			return e.X
		}
	case *quantifier:
		return &quantifier{e.Pos, !e.exists, e.name, negate(e.cond)}
	case *Binary:
		if e.Op == And || e.Op == Or {
			return join(opposites[e.Op], negate(e.X), negate(e.Y))
		}
		if op, ok := opposites[e.Op]; ok {
			return &Binary{e.Pos, op, e.X, e.Y}
		}
	}
	return &Unary{e.Position(), Not, e}
}

// truth returns the value of a condition that is a literal.
func truth(e Expr) (value, literal bool) {
	switch e := e.(type) {
	case *Bool:
		return e.Value, true
	case *Number:
		return e.Value != 0, true
	}
	return false, false
}
