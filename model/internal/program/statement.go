package program

import (
	"slices"

	"interleave/model/internal/syntax"
)

// A translation collects the Ops and exits of one step.
type translation struct {
	*builder
	location Location
	exits    []*point
}

// step adds the location of a statement that runs as a whole.
func (b *builder) step(s syntax.Stmt, at, next *point, r region) {
	t := &translation{builder: b, location: Location{Stmt: s}, exits: []*point{next}}
	code := t.ops(s, r)
	if alwaysJumps(code) {
		t.exits[0] = t.exits[1] // or it would seem to flow on as well
	}
	if len(code) > 0 {
		_, t.location.Await = code[0].(Guard)
	}
	if section, ok := s.(*syntax.Section); ok {
		t.location.Critical, t.location.NonCritical = section.Critical, !section.Critical
		b.prog.HasCritical = b.prog.HasCritical || section.Critical
	}
	t.location.Code = code
	b.add(t.location, at, t.exits, r)
}

func (t *translation) all(body []syntax.Stmt, r region) (code []Op) {
	for _, s := range body {
		if t.spendStatement(s.Position()) {
			code = append(code, t.ops(s, r)...)
		}
	}
	return code
}

func (t *translation) ops(s syntax.Stmt, r region) (code []Op) {
	switch s := s.(type) {
	case *syntax.Assign:
		return []Op{assignment(t.place(s.Target, r.scope), t.expr(s.Value, r.scope))}
	case *syntax.Await:
		if !startsWith(t.location.Stmt, s) {
			t.errorf(s.Pos, "within one step, an await can only stand first in an atomic block")
		}
		return []Op{Guard{t.expr(s.Cond, r.scope)}}
	case *syntax.Assert:
		t.prog.HasAsserts = true
		return []Op{Check{t.expr(s.Cond, r.scope), syntax.ExprText(s.Cond)}}
	case *syntax.Call:
		return t.primitive(s, r.scope)
	case *syntax.Atomic:
		return t.all(s.Body, r)
	case *syntax.If:
		return []Op{Branch{t.expr(s.Cond, r.scope), t.all(s.Then, r), t.all(s.Else, r)}}
	case *syntax.For:
		r.leave, r.again = nil, nil
		t.rounds(s, r, func(round region) { code = append(code, t.all(s.Body, round)...) })
		return code
	case *syntax.Goto, *syntax.Break, *syntax.Continue:
		if _, ok := s.(*syntax.Goto); ok {
			t.location.Waits = true
		}
		t.exits = append(t.exits, t.target(s, r))
		return []Op{Leave{len(t.exits) - 1}}
	case *syntax.Skip:
		return nil
	}
	if s != t.location.Stmt {
		t.errorf(s.Position(), "loops and sections cannot be part of one atomic step")
	}
	return nil
}

func alwaysJumps(code []Op) bool {
	return slices.ContainsFunc(code, func(op Op) bool {
		branch, _ := op.(Branch)
		_, jumps := op.(Leave)
		return jumps || alwaysJumps(branch.Then) && alwaysJumps(branch.Else)
	})
}

func startsWith(step syntax.Stmt, first *syntax.Await) bool {
	if block, ok := step.(*syntax.Atomic); ok && len(block.Body) > 0 {
		return startsWith(block.Body[0], first)
	}
	return step == syntax.Stmt(first)
}

func assignment(target Place, value Expr) Store {
	if counts(value) {
		target.Variable.Counts = true
	}
	return Store{[]Place{target}, []Expr{value}}
}

func counts(e Expr) bool {
	b, ok := e.(Binary)
	if !ok {
		return false
	}
	switch b.Op {
	case syntax.Add, syntax.Sub, syntax.Mul:
		return true
	case syntax.Max, syntax.Min:
		return counts(b.X) || counts(b.Y)
	}
	return false
}

// arguments names what each primitive takes.
var arguments = map[syntax.Primitive][]string{
	syntax.TestAndSet:       {"common", "local"},
	syntax.Exchange:         {"a", "b"},
	syntax.FetchAndAdd:      {"common", "local", "x"},
	syntax.CompareAndSwap:   {"common", "expected", "new"},
	syntax.LoadLinked:       {"cell"},
	syntax.StoreConditional: {"cell", "value"},
}

// primitive spells out an atomic instruction, as section 3.10 of Ben-Ari's
// Principles of Concurrent and Distributed Programming defines the first four.
func (t *translation) primitive(s *syntax.Call, in *scope) []Op {
	if want := arguments[s.Primitive]; len(s.Args) != len(want) {
		t.errorf(s.Pos, "%s takes %d arguments, %v", s.Primitive, len(want), want)
		return nil
	}
	cell := t.place(s.Args[0], in)
	// yield stores the result, if it is wanted, together with any other store.
	yield := func(result Expr, with Store) []Op {
		if s.Result != nil {
			with = Store{append(with.Targets, t.place(s.Result, in)), append(with.Values, result)}
		}
		if len(with.Targets) == 0 {
			return nil
		}
		return []Op{with}
	}
	switch s.Primitive {
	case syntax.TestAndSet:
		return []Op{Store{[]Place{t.place(s.Args[1], in), cell}, []Expr{cell, Const(1)}}}
	case syntax.Exchange:
		other := t.place(s.Args[1], in)
		return []Op{Store{[]Place{cell, other}, []Expr{other, cell}}}
	case syntax.FetchAndAdd:
		cell.Variable.Counts = true
		sum := Binary{syntax.Add, cell, t.expr(s.Args[2], in)}
		return []Op{Store{[]Place{t.place(s.Args[1], in), cell}, []Expr{cell, sum}}}
	case syntax.CompareAndSwap:
		matches := Binary{syntax.Eq, cell, t.expr(s.Args[1], in)}
		swap := assignment(cell, t.expr(s.Args[2], in))
		return []Op{Branch{matches, yield(cell, swap), yield(cell, Store{})}}
	case syntax.LoadLinked:
		return append([]Op{Reserve{t.reservation(cell, s.Pos)}}, yield(cell, Store{})...)
	default:
		store := assignment(cell, t.expr(s.Args[1], in))
		return []Op{Branch{t.reservation(cell, s.Pos), yield(Const(1), store), yield(Const(0), Store{})}}
	}
}

// reservation returns this process's flag for a cell, which its first use declares.
func (t *translation) reservation(cell Place, pos syntax.Pos) Place {
	v := cell.Variable
	k := slices.IndexFunc(v.Reservations, func(flag *Variable) bool { return flag.Owner == t.self })
	if k < 0 {
		flag := &Variable{
			Name: "reserved(" + v.Name + ")", Type: syntax.Boolean, Owner: t.self,
			Array: v.Array, Low: v.Low, Len: v.Len, Bound: NoBound,
		}
		t.allocate(flag, pos)
		k, v.Reservations = len(v.Reservations), append(v.Reservations, flag)
	}
	return Place{v.Reservations[k], cell.Index}
}
