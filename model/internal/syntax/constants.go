package syntax

import (
	"slices"
	"strings"
)

// constants holds the values of the top-level constants, as far as the parser
// needs them for sizes. The compiler evaluates them in earnest.
type constants map[string]int

func (c constants) value(e Expr) (int, bool) {
	switch e := e.(type) {
	case *Number:
		return e.Value, true
	case *Bool:
		if e.Value {
			return 1, true
		}
		return 0, true
	case *Ref:
		n, ok := c[e.Name]
		if !ok {
			n, ok = c[strings.ToUpper(e.Name)]
		}
		if !ok {
			n, ok = c[strings.ToLower(e.Name)]
		}
		return n, ok && e.Index == nil
	case *Unary:
		n, ok := c.value(e.X)
		return -n, ok && e.Op == Sub
	case *Binary:
		x, ok1 := c.value(e.X)
		y, ok2 := c.value(e.Y)
		n, ok := map[Op]int{Add: x + y, Sub: x - y, Mul: x * y}[e.Op]
		return n, ok && ok1 && ok2 && n == int(int32(n))
	}
	return 0, false
}

// extent returns the first index and the size of the array v.
func (c constants) extent(v *Var) (low, size int, ok bool) {
	low, ok1 := c.value(v.Low)
	high, ok2 := c.value(v.High)
	return low, high - low + 1, ok1 && ok2 && high >= low && high-low < maxElements
}

// countNames are the usual names for the number of processes, squashed.
var countNames = setOf("n nprocs nproc nprocesses nthreads numthreads numprocs numprocesses numberofprocesses threads processes nooftasks")

// eachExpr visits the expressions of the file. Those in constant places, such
// as the size of an array, are visited with fixed set.
func (p *parser) eachExpr(visit func(e Expr, fixed bool)) {
	declarations := func(consts []*Const, vars []*Var) {
		for _, c := range consts {
			visit(c.Value, true)
		}
		for _, v := range vars {
			visit(v.Low, true)
			visit(v.High, true)
			for _, e := range v.Init {
				visit(e, false)
			}
		}
	}
	statement := func(s Stmt) {
		for _, e := range operands(s) {
			visit(e, is[*For](s))
		}
	}
	declarations(p.Consts, p.Vars)
	for _, b := range p.Bounds {
		visit(b.Limit, true)
	}
	for _, inv := range p.Invariants {
		visit(inv.Cond, false)
	}
	Walk(p.initials, statement)
	for _, d := range p.drafts {
		visit(d.Low, true)
		visit(d.High, true)
		declarations(d.Consts, d.Vars)
		Walk(d.Body, statement)
	}
}

// settleConstants gives every constant its value and every array its size.
func (p *parser) settleConstants() {
	p.promoteSizes()
	p.supplyConstants()
	p.values = constants{}
	for _, c := range p.Consts {
		if n, ok := p.defines[c.Name]; ok {
			c.Value = p.defined(c.Pos, c.Name, n)
		}
		if n, ok := p.values.value(c.Value); ok {
			p.values[c.Name] = n
		}
	}
	for _, v := range p.unsized {
		if v.High == nil {
			p.fail(v.Pos, "the array %s needs a size, as in %[1]s[2] or %[1]s[0..N-1]", v.Name)
		}
	}
	for _, v := range p.Vars {
		p.fillList(v)
	}
	for _, d := range p.drafts {
		for _, v := range d.Vars {
			p.fillList(v)
		}
	}
	p.applyInitials(p.values)
}

func (p *parser) defined(pos Pos, name string, n int) Expr {
	if n != int(int32(n)) {
		p.fail(Pos{}, "-D %s=%d does not fit in 32 bits", name, n)
	}
	return &Number{pos, n}
}

// promoteSizes makes constants of variables such as "int n = 2", which give a
// size and never change. One that has no value is left to supplyConstants.
func (p *parser) promoteSizes() {
	sizes, written := set{}, writtenNames(p.initials)
	p.eachExpr(func(e Expr, fixed bool) {
		eachRef(e, func(r *Ref) { sizes[r.Name] = sizes[r.Name] || fixed })
	})
	for _, d := range p.drafts {
		for name := range writtenNames(d.Body) {
			written[name] = true
		}
	}
	var promoted []*Const
	p.dropShared(func(v *Var) bool {
		if !sizes[v.Name] || written[v.Name] || v.Low != nil || len(v.Init) == 0 && !countNames[squash(v.Name)] {
			return false
		}
		if len(v.Init) > 0 {
			if _, literal := v.Init[0].(*Number); !literal {
				return false
			}
			promoted = append(promoted, &Const{v.Pos, v.Name, v.Init[0]})
			p.assume("%s never changes, and is taken as a constant.", v.Name)
		}
		return true
	})
	p.Consts = append(promoted, p.Consts...)
}

// supplyConstants declares the names that the text uses and -D gives. An
// undeclared N is 2.
func (p *parser) supplyConstants() {
	known := set{}
	for _, c := range p.Consts {
		known[strings.ToLower(c.Name)] = true
	}
	for _, d := range p.drafts {
		known[strings.ToLower(d.Index)] = true
		for key := range d.locals {
			known[key] = true
		}
		for _, c := range d.Consts {
			known[strings.ToLower(c.Name)] = true
		}
		Walk(d.Body, func(s Stmt) {
			if s, ok := s.(*For); ok {
				known[strings.ToLower(s.Var)] = true
			}
			for _, r := range targets(s) {
				known[strings.ToLower(r.Name)] = true
			}
		})
	}
	var supplied []*Const
	p.eachExpr(func(e Expr, _ bool) {
		eachRef(e, func(r *Ref) {
			key, name := strings.ToLower(r.Name), r.Name
			if known[key] || p.shared[key] != nil || r.Index != nil {
				return
			}
			if _, ok := p.defines["N"]; ok && key == "n" {
				name = "N"
			}
			if _, ok := p.defines[name]; !ok && key != "n" {
				return
			} else if !ok {
				p.assume("%s is not given, and is taken to be 2; -D %[1]s=3 changes that.", name)
			}
			known[key] = true
			supplied = append(supplied, &Const{r.Pos, name, &Number{r.Pos, 2}})
		})
	})
	p.Consts = append(supplied, p.Consts...)
}

// fillList completes a C initialiser that has fewer values than the array.
func (p *parser) fillList(v *Var) {
	if !v.List || !p.partial[v] {
		return
	}
	_, size, ok := p.values.extent(v)
	nonzero := slices.ContainsFunc(v.Init, func(e Expr) bool {
		n, ok := p.values.value(e)
		return !ok || n != 0
	})
	switch {
	case ok && len(v.Init) >= size:
	case !nonzero:
		v.Init, v.List = v.Init[:1], false
	case ok && len(v.Init) == 1:
		p.fail(v.Init[0].Position(), "this value could be for every element of %s or, as in C, only for the first; list all %d values, or leave out the braces to give it to all", v.Name, size)
	case ok:
		p.assume("The elements of %s that have no initial value start at 0, as in C.", v.Name)
		p.spend(v.Pos, size)
		for len(v.Init) < size {
			v.Init = append(v.Init, zero(v))
		}
	}
}
