package syntax

import (
	"fmt"
	"slices"
	"strings"
)

var (
	// indexList has the usual names for a process's own number, the likeliest first.
	indexList  = strings.Fields("i id me self pid tid myid my_id threadid thread_id this_id")
	indexNames = setOf(strings.Join(indexList, " "))
	otherList  = []string{"j", "other"}
	// scratchList has the locals that textbooks use without declaring them.
	scratchList = []string{"j", "k", "key", "other"}
)

// freeNames returns the first use of each name that no for loop binds.
func freeNames(body []Stmt) map[string]*Ref {
	free, bound := map[string]*Ref{}, map[string]int{}
	var visit func([]Stmt)
	visit = func(body []Stmt) {
		for _, s := range body {
			for _, e := range operands(s) {
				eachRef(e, func(r *Ref) {
					if bound[r.Name] == 0 && free[r.Name] == nil {
						free[r.Name] = r
					}
				})
			}
			loop, _ := s.(*For)
			if loop != nil {
				bound[loop.Var]++
			}
			for _, b := range Blocks(s) {
				visit(*b)
			}
			if loop != nil {
				bound[loop.Var]--
			}
		}
	}
	visit(body)
	return free
}

func writtenNames(body []Stmt) set {
	written := set{}
	Walk(body, func(s Stmt) {
		for _, r := range targets(s) {
			written[r.Name] = true
		}
	})
	return written
}

func mentions(e Expr, name string) bool {
	found := false
	eachRef(e, func(r *Ref) { found = found || r.Name == name })
	return found
}

// isConstant reports whether name is a constant of the file or of d.
func (p *parser) isConstant(d *draft, name string) bool {
	named := func(c *Const) bool { return strings.EqualFold(c.Name, name) }
	return slices.ContainsFunc(p.Consts, named) || slices.ContainsFunc(d.Consts, named)
}

func (p *parser) isUndeclared(d *draft, name string) bool {
	p.draft = d
	return name != d.Index && !p.declared(strings.ToLower(name)) && !p.isConstant(d, name)
}

// settleFamily decides how many processes run d, and what i and j mean in it.
func (p *parser) settleFamily(d *draft) {
	p.draft = d
	sole := len(p.drafts) == 1
	if !d.ranged {
		p.findIndex(d, sole)
	}
	if d.Index != "" {
		p.adoptFormulas(d)
		p.extractConstants(d)
	}
	p.settleInitials(d)
	p.settleLoops(d)
	written := writtenNames(d.Body)
	free := freeNames(d.Body)
	for _, name := range scratchList {
		if written[name] && free[name] != nil && free[name].Index == nil && !p.isConstant(d, name) && (p.isUndeclared(d, name) || d.unnamed) {
			p.makeLocal(d, free[name].Pos, name)
		}
	}
	if d.loose && d.Index != "" {
		p.findLocals(d)
	}
	switch {
	case d.Index == "":
		p.namedPair(d, free)
	case !d.ranged:
		p.countMembers(d)
	}
	if d.Index != "" {
		p.defineOther(d, free, written)
	}
	for _, r := range d.selves {
		if r.Name != d.Index {
			p.fail(r.Pos, "only the index of the process can be left out here, and %s is not that", r.Name)
		}
	}
}

// findLocals looks above a body without a heading, where the place of a
// declaration says nothing, for variables that only make sense as locals.
func (p *parser) findLocals(d *draft) {
	const most = 20
	Walk(d.Body, func(s Stmt) {
		call, _ := s.(*Call)
		for _, r := range targets(s) {
			key := strings.ToLower(r.Name)
			receives := call != nil && (r == call.Result || call.Primitive != Exchange && Expr(r) != call.Args[0])
			if v := p.shared[key]; v != nil && v.Low == nil && len(d.Vars) < most && (receives || strings.HasPrefix(key, "my") || strings.HasPrefix(key, "local")) {
				p.makeLocal(d, r.Pos, r.Name)
			}
		}
	})
}

// makeLocal declares a scratch variable in d, or moves it there from the top
// of a text that has only this body.
func (p *parser) makeLocal(d *draft, pos Pos, name string) {
	key := strings.ToLower(name)
	v := p.shared[key]
	switch {
	case d.locals[key] != nil, v != nil && (len(p.drafts) > 1 || p.saidShared[v]):
		return
	case v != nil:
		p.dropShared(func(old *Var) bool { return old == v })
		d.locals[key], d.Vars = v, append(d.Vars, v)
	default:
		d.local(pos, name, Integer)
	}
	p.assume("%s is taken as a local variable of each process.", name)
}

// findIndex looks for the name by which one body tells its processes apart.
func (p *parser) findIndex(d *draft, sole bool) {
	free, written := freeNames(d.Body), writtenNames(d.Body)
	uses := func(e Expr) {
		eachRef(e, func(r *Ref) { free[r.Name] = r })
	}
	for _, c := range slices.Concat(p.Consts, d.Consts) {
		uses(c.Value)
	}
	for _, v := range p.Vars {
		if v.Low == nil && len(v.Init) == 1 {
			uses(v.Init[0])
		}
	}
	byKey := map[string]*Ref{}
	for name, r := range free {
		if key := strings.ToLower(name); indexNames[key] && (byKey[key] == nil || name > byKey[key].Name) {
			byKey[key] = r
		}
	}
	for _, key := range indexList {
		r := byKey[key]
		if r == nil || !sole || d.Index != "" || r.Index != nil || written[r.Name] || p.isConstant(d, r.Name) {
			continue
		}
		switch v := p.variable(key); {
		case v == nil, d.informal && len(v.Init) == 0:
			d.Index = r.Name
		case d.unnamed && contains(d.Body, isCritical) && !p.dependsOnIndex(v.Init[0]):
			p.fail(v.Pos, "%s could be the number of each process, or a variable that is %s for all of them; leave out this declaration if it is the number", v.Name, ExprText(v.Init[0]))
		}
	}
	if d.Index == "" && sole && d.unnamed && (contains(d.Body, isCritical) || contains(d.Body, func(s Stmt) bool { return is[*For](s) && s.(*For).Others })) {
		p.checkAnonymous(d, free, written)
		d.Index = p.fresh("i")
	}
	if d.Index == "" && sole && d.informal && contains(d.Body, isCritical) {
		p.assume("%s is the only process, so nothing can clash with it.", d.Name)
	}
	isIndex := func(v *Var) bool { return v.Name == d.Index && !written[v.Name] && v.Low == nil }
	d.dropVars(isIndex)
	if sole {
		p.dropShared(isIndex)
	}
}

// checkAnonymous refuses a body without an index that is not made to be run by
// all: it waits on a variable that only some other body could change.
func (p *parser) checkAnonymous(d *draft, free map[string]*Ref, written set) {
	for _, v := range p.Vars {
		if r := free[v.Name]; r != nil && (!written[v.Name] || isLiteral(r.Index)) {
			p.fail(r.Pos, `this body could be the code of all processes, or of one whose partner is missing; write it with i and j, or give each process a heading such as "process %s"`, d.Name)
		}
	}
}

func (p *parser) dependsOnIndex(e Expr) bool {
	found := false
	eachRef(e, func(r *Ref) { found = found || indexNames[strings.ToLower(r.Name)] })
	return found
}

// namedPair gives i and j their values in a text with processes Pi and Pj.
func (p *parser) namedPair(d *draft, free map[string]*Ref) {
	if len(p.drafts) != 2 || !strings.HasSuffix(p.drafts[0].Name, "i") || !strings.HasSuffix(p.drafts[1].Name, "j") {
		return
	}
	for value, name := range []string{"i", "j"} {
		if r := free[name]; r != nil && p.isUndeclared(d, name) {
			d.Consts = append(d.Consts, &Const{r.Pos, name, &Number{r.Pos, value}})
			p.assume("i is taken to be 0 and j to be 1.")
		}
	}
}

// countMembers finds the range of a family whose heading gives none.
func (p *parser) countMembers(d *draft) {
	var array *Var // one with an element for each process
	fromOne, pair := false, false
	survey := func(e Expr) {
		WalkExpr(e, func(e Expr) {
			if r, ok := e.(*Ref); ok && array == nil && isRef(r.Index) && r.Index.(*Ref).Name == d.Index && p.isArray(strings.ToLower(r.Name)) {
				array = p.variable(strings.ToLower(r.Name))
			}
			if b, ok := e.(*Binary); ok && b.Op == Sub && isRef(b.Y) && b.Y.(*Ref).Name == d.Index {
				if n, ok := b.X.(*Number); ok {
					fromOne, pair = fromOne || n.Value == 3, pair || n.Value == 1 || n.Value == 3
				}
			}
		})
	}
	p.eachExpr(func(e Expr, _ bool) { survey(e) })
	count := slices.IndexFunc(p.Consts, func(c *Const) bool { return countNames[squash(c.Name)] })
	if n, ok := p.defines["N"]; ok && count < 0 && p.isUndeclared(d, "N") && (array == nil || isLiteral(array.High)) {
		count, p.values["N"] = 0, n
		p.Consts = slices.Insert(p.Consts, 0, &Const{d.Pos, "N", p.defined(d.Pos, "N", n)})
	}
	low := 0
	if fromOne {
		low = 1
	}
	if array != nil {
		if first, _, ok := p.values.extent(array); ok && !fromOne {
			low = first
		}
	}
	d.Low = &Number{d.Pos, low}
	switch {
	case array != nil && !isLiteral(array.High) && (count < 0 || ExprText(offset(array.High, 1-low)) == p.Consts[count].Name || !mentions(array.High, p.Consts[count].Name)):
		d.Low, d.High = p.copy(array.Low), p.copy(array.High)
	case count >= 0:
		d.High = &Ref{Pos: d.Pos, Name: p.Consts[count].Name}
		if low != 1 {
			d.High = offset(d.High, low-1)
		}
	case array != nil && !pair:
		d.High = p.copy(array.High)
	default:
		d.High = offset(d.Low, 1)
	}
	n, known := p.members(d)
	if known && n != 2 && pair {
		p.fail(d.Pos, "this text speaks of the other process as %d - %s, which works for two processes, but there are %d", 2*low+1, d.Index, n)
	}
	if _, size, ok := p.values.extent(orZero(array)); ok && known && size < n {
		p.fail(array.Pos, "%s has %d elements, but each of the %d processes uses its own", array.Name, size, n)
	}
	many, sharing := "", ""
	if known {
		many = fmt.Sprint(n, " ")
	}
	if len(p.Vars) > 0 && d.unnamed {
		sharing = ", which share " + shorten(strings.Join(p.sharedNames(), ", "))
	}
	p.assume("The one body is run by %sprocesses (%s in %s)%s.", many, d.Index, rangeText(d.Low, d.High), sharing)
	if !contains(d.Body, isCritical) {
		p.assume("The text names no critical section, so mutual exclusion is not checked.")
	}
}

func orZero(v *Var) *Var {
	if v == nil {
		return &Var{}
	}
	return v
}

func isLiteral(e Expr) bool {
	_, ok := truth(e)
	return ok
}

func (p *parser) members(d *draft) (n int, known bool) {
	low, ok1 := p.values.value(d.Low)
	high, ok2 := p.values.value(d.High)
	return high - low + 1, ok1 && ok2
}

// defineOther makes a j that nothing sets the other of two processes.
func (p *parser) defineOther(d *draft, free map[string]*Ref, written set) {
	for _, name := range otherList {
		r, v := free[name], p.variable(name)
		if r == nil || r.Index != nil || written[name] || name == d.Index || p.isConstant(d, name) ||
			v != nil && (d.ranged || len(v.Init) > 0 || len(p.drafts) > 1) {
			continue
		}
		if contains(d.Body, func(s Stmt) bool { return is[*For](s) && s.(*For).Var == name }) {
			p.fail(r.Pos, "%s could be the other process here, or the variable of a for loop that does not reach this far; check the indentation, or use two names", name)
		}
		n, known := p.members(d)
		if !known {
			continue // resolve reports what is missing
		}
		if n != 2 {
			p.fail(r.Pos, `with %d processes, %s could be the next process or each of the others; write "const %[2]s = …" or "for all other processes %[2]s"`, n, name)
		}
		low, _ := p.values.value(d.Low)
		value := &Binary{r.Pos, Sub, offset(&Number{r.Pos, low}, low+1), &Ref{Pos: r.Pos, Name: d.Index}}
		d.dropVars(func(old *Var) bool { return old == v })
		p.dropShared(func(old *Var) bool { return old == v })
		d.Consts = append(d.Consts, &Const{r.Pos, name, value})
		p.assume("%s is the other process: %[1]s = %s.", name, ExprText(value))
	}
}
