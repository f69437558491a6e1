package syntax

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// A scope holds names, and finds them in another case if that is unambiguous.
type scope struct {
	outer  *scope
	places map[string]Pos
	folded map[string][]string
}

func newScope(outer *scope) *scope {
	return &scope{outer, map[string]Pos{}, map[string][]string{}}
}

func (s *scope) add(name string, pos Pos) {
	s.places[name] = pos
	key := strings.ToLower(name)
	s.folded[key] = append(s.folded[key], name)
}

func (s *scope) place(name string) (Pos, bool) {
	for ; s != nil; s = s.outer {
		if pos, ok := s.places[name]; ok {
			return pos, true
		}
	}
	return Pos{}, false
}

// matches returns the names that name may stand for.
func (s *scope) matches(name string) []string {
	if _, ok := s.place(name); ok {
		return []string{name}
	}
	var names []string
	for key := strings.ToLower(name); s != nil; s = s.outer {
		names = append(names, s.folded[key]...)
	}
	return names
}

func (s *scope) names() []string {
	var names []string
	for ; s != nil; s = s.outer {
		names = append(names, slices.Sorted(maps.Keys(s.places))...)
	}
	return names
}

// A resolver checks that every name is declared, and spells it as declared.
type resolver struct {
	*reading
	globals, processes *scope
	locals             map[string]*scope // by process
}

func (r *resolver) declare(s *scope, name string, pos Pos) {
	if reserved[strings.ToLower(name)] {
		r.fail(pos, "%q is a keyword, and cannot be a name", name)
	}
	if old, ok := s.place(name); ok {
		if pos.Line < old.Line {
			old, pos = pos, old
		}
		r.fail(pos, "%s is already declared on line %d", name, old.Line)
	}
	s.add(name, pos)
}

// lookup returns name as s declares it, or "".
func (r *resolver) lookup(s *scope, name string, pos Pos) string {
	names := s.matches(name)
	switch {
	case len(names) == 0:
		return ""
	case len(names) > 1:
		r.fail(pos, "%q could mean %q or %q; spell it as it is declared", name, names[0], names[1])
	case names[0] != name:
		r.assume("%q is read as %q.", name, names[0])
	}
	return names[0]
}

func (p *parser) resolve() *resolver {
	r := &resolver{p.reading, newScope(nil), newScope(nil), map[string]*scope{}}
	r.declarations(r.globals, p.Consts, p.Vars)
	variables := newScope(nil)
	for _, v := range p.Vars {
		variables.add(v.Name, v.Pos)
	}
	for _, process := range p.Processes {
		r.declare(r.processes, process.Name, process.Pos)
		s := newScope(r.globals)
		r.locals[process.Name] = s
		r.expr(r.globals, process.Low)
		r.expr(r.globals, process.High)
		if process.Index != "" {
			r.declare(s, process.Index, process.Pos)
		}
		r.declarations(s, process.Consts, process.Vars)
		for _, v := range process.Vars {
			if _, ok := variables.place(v.Name); !ok {
				variables.add(v.Name, v.Pos)
			}
		}
	}
	for _, process := range p.Processes {
		r.block(r.locals[process.Name], process.Body)
	}
	for _, b := range p.Bounds {
		for i, name := range b.Names {
			if b.Names[i] = r.lookup(variables, name, b.Pos); b.Names[i] == "" {
				r.fail(b.Pos, "unknown variable %q%s", name, suggestion(name, variables.names()))
			}
		}
		r.expr(r.globals, b.Limit)
	}
	return r
}

func (r *resolver) declarations(s *scope, consts []*Const, vars []*Var) {
	for _, c := range consts {
		r.declare(s, c.Name, c.Pos)
	}
	for _, v := range vars {
		r.declare(s, v.Name, v.Pos)
	}
	for _, c := range consts {
		r.expr(s, c.Value)
	}
	for _, v := range vars {
		for _, e := range append([]Expr{v.Low, v.High}, v.Init...) {
			r.expr(s, e)
		}
	}
}

func (r *resolver) block(s *scope, body []Stmt) {
	for _, stmt := range body {
		inner := s
		if loop, ok := stmt.(*For); ok {
			inner = newScope(s)
			r.declare(inner, loop.Var, loop.Pos)
		}
		if repeat, ok := stmt.(*Repeat); ok {
			r.block(s, repeat.Body)
			r.expr(s, repeat.Cond)
			continue
		}
		for _, e := range operands(stmt) {
			r.expr(s, e)
		}
		for _, b := range Blocks(stmt) {
			r.block(inner, *b)
		}
	}
}

func (r *resolver) expr(s *scope, e Expr) {
	operators := 0
	WalkExpr(e, func(part Expr) {
		switch part := part.(type) {
		case *Binary:
			if operators++; operators > maxOperators {
				r.fail(e.Position(), "this expression is too long when it is written out: the limit is %d operators", maxOperators)
			}
		case *Ref:
			name := r.lookup(s, part.Name, part.Pos)
			if name == "" {
				r.unknown(part, s.names())
			}
			part.Name = name
		}
	})
}

func (r *resolver) unknown(ref *Ref, candidates []string) {
	name := ref.Name
	hint := suggestion(name, append(candidates, "true", "false"))
	for _, p := range r.Processes {
		if s := r.locals[p.Name]; s != nil && s.places[name].Line > 0 {
			r.fail(ref.Pos, "%s is local to process %s; an invariant can name it as %s.%[1]s, and other processes only if it is declared above them all", name, p.Name, memberName(p))
		}
	}
	switch {
	case hint != "":
	case ref.Index != nil:
		hint = fmt.Sprintf(`; declare it above the code, as in "boolean %s[2]" or "integer %[1]s[0..N-1]"`, name)
	case name == strings.ToUpper(name):
		hint = fmt.Sprintf(`; if it is a constant, add "const %s = 2" or give -D %[1]s=2`, name)
	default:
		hint = fmt.Sprintf(`; declare it above the code, as in "integer %s ← 0"`, name)
	}
	r.fail(ref.Pos, "unknown name %q%s", name, hint)
}

// memberName returns p, or p[0] for a family.
func memberName(p *Process) string {
	if p.Index == "" {
		return p.Name
	}
	return p.Name + "[" + ExprText(p.Low) + "]"
}

// invariants resolves the invariants, which may name labels and locals.
func (r *resolver) invariants(drafts []*draft) {
	if len(r.Invariants) == 0 {
		return
	}
	members, byName := map[string]*scope{}, map[string]*draft{}
	labels, owners := newScope(nil), map[string][]*draft{}
	for _, d := range drafts {
		s := newScope(nil)
		for _, v := range d.Vars {
			s.add(v.Name, v.Pos)
		}
		for _, c := range d.Consts {
			s.add(c.Name, c.Pos)
		}
		for _, name := range slices.Sorted(maps.Keys(d.aliases)) {
			if _, ok := s.place(name); !ok {
				s.add(name, d.Pos)
			}
			if owners[name] = append(owners[name], d); len(owners[name]) == 1 {
				labels.add(name, d.Pos)
			}
		}
		members[d.Name], byName[d.Name] = s, d
	}
	visit := func(e Expr) {
		switch e := e.(type) {
		case *Member:
			d := byName[r.lookup(r.processes, e.Process, e.Pos)]
			if d == nil {
				r.fail(e.Pos, "unknown process %q%s", e.Process, suggestion(e.Process, r.processes.names()))
			}
			name := r.lookup(members[d.Name], e.Ref.Name, e.Ref.Pos)
			if name == "" {
				r.fail(e.Ref.Pos, "process %s has no variable or label %q%s", d.Name, e.Ref.Name, suggestion(e.Ref.Name, members[d.Name].names()))
			}
			if _, local := r.locals[d.Name].places[name]; !local {
				name = d.aliases[name]
			}
			e.Process, e.Ref.Name = d.Name, name
		case *Ref:
			if _, global := r.globals.place(e.Name); global || owners[e.Name] == nil && len(r.globals.matches(e.Name)) > 0 {
				e.Name = r.lookup(r.globals, e.Name, e.Pos)
				return
			}
			name := r.lookup(labels, e.Name, e.Pos)
			if name == "" {
				r.unknown(e, append(r.globals.names(), labels.names()...))
			}
			if ds := owners[name]; len(ds) > 1 {
				r.fail(e.Pos, "%s could be the label in %s or the one in %s; write %s.%[1]s or %[5]s.%[1]s", name, ds[0].Name, ds[1].Name, memberName(ds[0].Process), memberName(ds[1].Process))
			}
			e.Name = owners[name][0].aliases[name]
		}
	}
	for _, inv := range r.Invariants {
		WalkExpr(inv.Cond, visit)
	}
}
