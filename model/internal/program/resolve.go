package program

import (
	"interleave/model/internal/syntax"
)

// expr resolves the names in e and folds what is constant.
func (c *compiler) expr(e syntax.Expr, in *scope) Expr {
	if !c.spendOperand(e.Position()) {
		return Const(0)
	}
	switch e := e.(type) {
	case *syntax.Number:
		return Const(e.Value)
	case *syntax.Bool:
		return Const(truth(e.Value))
	case *syntax.Ref:
		return c.ref(e, in)
	case *syntax.Member:
		return c.memberRef(e, in)
	case *syntax.Unary:
		x := c.expr(e.X, in)
		if e.Op == syntax.Sub {
			return fold(syntax.Sub, Const(0), x)
		}
		if k, ok := x.(Const); ok {
			return Const(truth(k == 0))
		}
		return Not{x}
	case *syntax.Binary:
		return fold(e.Op, c.expr(e.X, in), c.expr(e.Y, in))
	case *syntax.Extreme:
		return c.extreme(e, in)
	}
	return Const(0)
}

func (c *compiler) spendOperand(pos syntax.Pos) bool {
	if c.operands++; c.operands > maxOperands {
		c.errorf(pos, "the expressions are too large once loops are unrolled: the limit is %d operands in all", maxOperands)
	}
	return c.err == nil
}

// fold leaves an operation that would fail for run time: it may never be run.
func fold(op syntax.Op, x, y Expr) Expr {
	a, xConst := x.(Const)
	b, yConst := y.(Const)
	switch {
	case xConst && op == syntax.And && a == 0:
		return Const(0)
	case xConst && op == syntax.Or && a != 0:
		return Const(1)
	case xConst && yConst:
		if value, kind := apply(op, int32(a), int32(b)); kind == noFault {
			return Const(value)
		}
	}
	return Binary{op, x, y}
}

// constant evaluates e, which must not depend on the state.
func (c *compiler) constant(e syntax.Expr, in *scope, what string) int {
	known := true
	syntax.WalkExpr(e, func(e syntax.Expr) {
		if ref, ok := e.(*syntax.Ref); ok && known {
			if _, _, isConst := in.lookup(ref.Name); !isConst {
				c.errorf(ref.Pos, "%s must be constant, and %s is not a constant declared before it", what, ref.Name)
				known = false
			}
		}
	})
	k, ok := c.expr(e, in).(Const)
	if !ok {
		c.errorf(e.Position(), "%s cannot be computed: it divides by zero or does not fit in 32 bits", what)
	}
	return int(k)
}

func (s *scope) lookup(name string) (v *Variable, k Const, isConst bool) {
	for ; s != nil; s = s.parent {
		if k, ok := s.consts[name]; ok {
			return nil, k, true
		}
		if v, ok := s.vars[name]; ok {
			return v, 0, false
		}
	}
	return nil, 0, false
}

func (c *compiler) ref(e *syntax.Ref, in *scope) Expr {
	v, k, isConst := in.lookup(e.Name)
	switch {
	case v != nil:
		return c.element(v, e, in)
	case e.Index != nil:
		c.errorf(e.Pos, "%s is not an array", e.Name)
		return Const(0)
	case isConst:
		return k
	}
	// What is left is a name in an invariant: a label, true when any process is at it.
	var some Expr
	for p := range c.members {
		at, ok := c.atLabel(p, e)
		switch {
		case ok && some == nil:
			some = at
		case ok:
			some = Binary{syntax.Or, some, at}
		}
	}
	if some == nil || in != c.global {
		c.errorf(e.Pos, "%s is not a variable here; a label can be tested only in an invariant, and a local there is written p.%s", e.Name, e.Name)
		return Const(0)
	}
	return some
}

func (c *compiler) element(v *Variable, e *syntax.Ref, in *scope) Place {
	switch {
	case v.Array && e.Index == nil:
		c.errorf(e.Pos, "%s is an array: say which element, as in %s[%d]", e.Name, e.Name, v.Low)
	case !v.Array && e.Index != nil:
		c.errorf(e.Pos, "%s is not an array", e.Name)
	case v.Array:
		return Place{v, c.expr(e.Index, in)}
	}
	return Place{Variable: v}
}

// place resolves something that a statement writes to.
func (c *compiler) place(e syntax.Expr, in *scope) Place {
	ref, ok := e.(*syntax.Ref)
	if !ok {
		c.errorf(e.Position(), "this must be a variable, since it is written to")
		return Place{Variable: &Variable{}}
	}
	v, _, _ := in.lookup(ref.Name)
	if v == nil {
		c.errorf(ref.Pos, "%s cannot be changed: constants, process indexes and the variables of for loops are fixed", ref.Name)
		return Place{Variable: &Variable{}}
	}
	return c.element(v, ref, in)
}

func (c *compiler) atLabel(p int, label *syntax.Ref) (AtLabel, bool) {
	at, declared := AtLabel{Process: p}, false
	// A label in a loop of no rounds has no location, and is simply never true.
	syntax.Walk(c.members[p].decl.Body, func(s syntax.Stmt) {
		declared = c.spendOperand(label.Pos) && (declared || s.Heading().Label == label.Name)
	})
	for k := range c.prog.Processes[p].Locations {
		if l := &c.prog.Processes[p].Locations[k]; c.spendOperand(label.Pos) && !l.Ended() && l.Label() == label.Name {
			at.Locations = append(at.Locations, k)
		}
	}
	return at, declared
}

func (c *compiler) memberRef(e *syntax.Member, in *scope) Expr {
	if in != c.global {
		c.errorf(e.Pos, "only an invariant can look inside a process")
		return Const(0)
	}
	index := 0
	if e.Which != nil {
		index = c.constant(e.Which, in, "the index of a process")
	}
	for p, m := range c.members {
		if m.decl.Name != e.Process || m.index != index || (m.decl.Index == "") != (e.Which == nil) {
			continue
		}
		if v, ok := m.scope.vars[e.Ref.Name]; ok {
			return c.element(v, e.Ref, in)
		}
		if k, ok := m.scope.consts[e.Ref.Name]; ok {
			return k
		}
		if at, ok := c.atLabel(p, e.Ref); ok {
			return at
		}
		c.errorf(e.Ref.Pos, "%s has no local or label %s", e.Process, e.Ref.Name)
	}
	if e.Which == nil {
		c.errorf(e.Pos, "%s is a family: say which member, as in %s[0].%s", e.Process, e.Process, e.Ref.Name)
	} else {
		c.errorf(e.Pos, "there is no process %s[%d]", e.Process, index)
	}
	return Const(0)
}

func (c *compiler) extreme(e *syntax.Extreme, in *scope) Expr {
	var args []Expr
	for _, arg := range e.Args {
		var whole *Variable
		if ref, ok := arg.(*syntax.Ref); ok && ref.Index == nil {
			whole, _, _ = in.lookup(ref.Name)
		}
		if whole == nil || !whole.Array {
			args = append(args, c.expr(arg, in))
			continue
		}
		for k := 0; k < whole.Len && c.spendOperand(e.Pos); k++ {
			args = append(args, Place{whole, Const(whole.Low + k)})
		}
	}
	if len(args) == 0 {
		c.errorf(e.Pos, "%s needs at least one value", e.Op)
		return Const(0)
	}
	return foldAll(e.Op, args)
}

// foldAll builds a balanced tree, so that a long array makes no deep recursion.
func foldAll(op syntax.Op, args []Expr) Expr {
	if len(args) == 1 {
		return args[0]
	}
	half := len(args) / 2
	return fold(op, foldAll(op, args[:half]), foldAll(op, args[half:]))
}
