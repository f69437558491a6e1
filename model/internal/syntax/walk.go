package syntax

// Walk visits every statement of body, nested ones too, in source order. A
// Repeat is visited after its body, where its until stands.
func Walk(body []Stmt, visit func(Stmt)) {
	for _, s := range body {
		if r, ok := s.(*Repeat); ok {
			Walk(r.Body, visit)
			visit(s)
			continue
		}
		visit(s)
		for _, b := range Blocks(s) {
			Walk(*b, visit)
		}
	}
}

// WalkExpr visits e and then its parts, left to right; e may be nil. The Ref
// of a Member is not visited, since it names nothing outside its process, but
// its index is.
func WalkExpr(e Expr, visit func(Expr)) {
	if e == nil {
		return
	}
	visit(e)
	for _, part := range parts(e) {
		WalkExpr(*part, visit)
	}
}

// Blocks returns the statement lists directly inside s.
func Blocks(s Stmt) []*[]Stmt {
	switch s := s.(type) {
	case *If:
		return []*[]Stmt{&s.Then, &s.Else}
	case *While:
		return []*[]Stmt{&s.Body}
	case *Repeat:
		return []*[]Stmt{&s.Body}
	case *Loop:
		return []*[]Stmt{&s.Body}
	case *For:
		return []*[]Stmt{&s.Body}
	case *Atomic:
		return []*[]Stmt{&s.Body}
	}
	return nil
}

// parts returns the places of the expressions directly inside e. Some hold nil.
func parts(e Expr) []*Expr {
	switch e := e.(type) {
	case *Ref:
		return []*Expr{&e.Index}
	case *Member:
		return []*Expr{&e.Which, &e.Ref.Index}
	case *Unary:
		return []*Expr{&e.X}
	case *Binary:
		return []*Expr{&e.X, &e.Y}
	case *Extreme:
		return places(e.Args)
	case *invocation:
		return places(e.args)
	case *tuple:
		return places(e.items)
	case *quantifier:
		return []*Expr{&e.cond}
	}
	return nil
}

func places(list []Expr) []*Expr {
	out := make([]*Expr, len(list))
	for i := range list {
		out[i] = &list[i]
	}
	return out
}

// operands returns the expressions of s itself, targets included. Some are nil.
func operands(s Stmt) []Expr {
	switch s := s.(type) {
	case *Assign:
		return []Expr{s.Target, s.Value}
	case *Await:
		return []Expr{s.Cond}
	case *Assert:
		return []Expr{s.Cond}
	case *If:
		return []Expr{s.Cond}
	case *While:
		return []Expr{s.Cond}
	case *Repeat:
		return []Expr{s.Cond}
	case *For:
		return []Expr{s.Low, s.High}
	case *Call:
		if s.Result != nil {
			return append([]Expr{s.Result}, s.Args...)
		}
		return s.Args
	}
	return nil
}

// targets returns the variables that s itself writes.
func targets(s Stmt) []*Ref {
	switch s := s.(type) {
	case *Assign:
		return []*Ref{s.Target}
	case *Call:
		var refs []*Ref
		if s.Result != nil {
			refs = append(refs, s.Result)
		}
		for _, arg := range s.Args[:signatures[s.Primitive].variables] {
			refs = append(refs, arg.(*Ref))
		}
		return refs
	}
	return nil
}

// eachRef visits the names in e.
func eachRef(e Expr, visit func(*Ref)) {
	WalkExpr(e, func(e Expr) {
		if r, ok := e.(*Ref); ok {
			visit(r)
		}
	})
}

// contains reports whether any statement of body, nested or not, passes test.
func contains(body []Stmt, test func(Stmt) bool) bool {
	found := false
	Walk(body, func(s Stmt) { found = found || test(s) })
	return found
}

// rewrite replaces each statement, innermost first, by what change returns.
func rewrite(body []Stmt, change func(Stmt) []Stmt) []Stmt {
	var out []Stmt
	for _, s := range body {
		for _, b := range Blocks(s) {
			*b = rewrite(*b, change)
		}
		out = append(out, change(s)...)
	}
	return out
}

// clone returns a copy of e that shares no node with it.
func clone(e Expr) Expr {
	var c Expr
	switch e := e.(type) {
	case *Number:
		c = new(*e)
	case *Bool:
		c = new(*e)
	case *Ref:
		c = new(*e)
	case *Member:
		c = &Member{e.Pos, e.Process, e.Which, new(*e.Ref)}
	case *Unary:
		c = new(*e)
	case *Binary:
		c = new(*e)
	case *Extreme:
		c = &Extreme{e.Pos, e.Op, append([]Expr(nil), e.Args...)}
	case *invocation:
		c = &invocation{e.Pos, e.name, append([]Expr(nil), e.args...)}
	case *tuple:
		c = &tuple{e.Pos, append([]Expr(nil), e.items...)}
	case *quantifier:
		c = new(*e)
	}
	for _, part := range parts(c) {
		*part = clone(*part)
	}
	return c
}

// isStep reports whether s is a step of its own, when nothing atomic holds it.
func isStep(s Stmt) bool {
	switch s.(type) {
	case *Loop, *For, *Break, *Continue:
		return false
	}
	return true
}

func isCritical(s Stmt) bool {
	section, ok := s.(*Section)
	return ok && section.Critical
}

func isNonCritical(s Stmt) bool {
	section, ok := s.(*Section)
	return ok && !section.Critical
}

func is[T Stmt](s Stmt) bool {
	_, ok := s.(T)
	return ok
}
