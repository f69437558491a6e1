package program

import (
	"fmt"
	"slices"

	"interleave/model/internal/syntax"
)

// A compiler holds what is known so far. It keeps the first error and carries
// on with harmless values, so that callers need not test after every name.
type compiler struct {
	file    *syntax.File
	prog    *Program
	global  *scope
	members []member
	err     error

	statements, operands int // spent so far, against the limits
	texts                map[syntax.Stmt]string
}

// A member is a process, with the scope of its index, constants and locals.
type member struct {
	decl  *syntax.Process
	index int
	scope *scope
}

// A scope binds names to constants and variables.
type scope struct {
	parent *scope
	consts map[string]Const
	vars   map[string]*Variable
}

func newScope(parent *scope) *scope {
	return &scope{parent: parent, consts: map[string]Const{}, vars: map[string]*Variable{}}
}

// Compile builds the program of a parsed file.
func Compile(file *syntax.File) (*Program, error) {
	c := &compiler{
		file:   file,
		prog:   &Program{File: file, Constants: map[string]int{}},
		global: newScope(nil),
		texts:  map[syntax.Stmt]string{},
	}
	stages := []func(){c.declareProcesses, c.declareVariables, c.applyBounds, c.buildProcesses, c.compileInvariants, c.finish}
	for _, stage := range stages {
		if stage(); c.err != nil {
			return nil, c.err
		}
	}
	return c.prog, nil
}

func (c *compiler) errorf(pos syntax.Pos, format string, args ...any) {
	if c.err == nil {
		c.err = c.file.Errorf(pos, format, args...)
	}
}

func (c *compiler) declareConsts(consts []*syntax.Const, in *scope) {
	for _, k := range consts {
		in.consts[k.Name] = Const(c.constant(k.Value, in, "the value of "+k.Name))
	}
}

func (c *compiler) declareProcesses() {
	c.declareConsts(c.file.Consts, c.global)
	for name, value := range c.global.consts {
		c.prog.Constants[name] = int(value)
	}
	for _, decl := range c.file.Processes {
		if decl.Index == "" {
			c.addMember(decl, decl.Name, 0)
			continue
		}
		low := c.constant(decl.Low, c.global, "the first index of a family")
		high := c.constant(decl.High, c.global, "the last index of a family")
		if high < low {
			c.errorf(decl.Pos, "the family %s has no members: its range is %d..%d", decl.Name, low, high)
		}
		for i := low; i <= high && c.err == nil; i++ {
			c.addMember(decl, fmt.Sprintf("%s[%d]", decl.Name, i), i)
		}
	}
	if len(c.members) == 0 {
		c.errorf(syntax.Pos{Line: 1, Column: 1}, "there is no process")
	}
	c.prog.Initial = make(State, len(c.members))
}

func (c *compiler) addMember(decl *syntax.Process, name string, index int) {
	if len(c.members) == MaxProcesses {
		c.errorf(decl.Pos, "too many processes: the limit is %d", MaxProcesses)
		return
	}
	in := newScope(c.global)
	if decl.Index != "" {
		in.consts[decl.Index] = Const(index)
	}
	c.declareConsts(decl.Consts, in)
	c.prog.Movers = append(c.prog.Movers, len(c.members))
	c.members = append(c.members, member{decl, index, in})
	c.prog.Processes = append(c.prog.Processes, Process{Name: name, Decl: decl})
}

func (c *compiler) declareVariables() {
	for _, decl := range c.file.Vars {
		c.declare(decl, Shared, c.global)
	}
	for p, m := range c.members {
		for _, decl := range m.decl.Vars {
			c.declare(decl, p, m.scope)
		}
	}
}

func (c *compiler) declare(decl *syntax.Var, owner int, in *scope) {
	v := &Variable{Name: decl.Name, Type: decl.Type, Owner: owner, Len: 1, Bound: NoBound, Decl: decl}
	if decl.Low != nil {
		v.Array = true
		v.Low = c.constant(decl.Low, in, "the first index of an array")
		high := c.constant(decl.High, in, "the last index of an array")
		// An empty range is fine: last[1..N-1] is empty for N = 1.
		if v.Len = high - v.Low + 1; v.Len < 0 {
			c.errorf(decl.Pos, "the range %d..%d of %s runs backwards", v.Low, high, v.Name)
		} else if v.Len > MaxArray {
			c.errorf(decl.Pos, "%s has %d elements: the limit is %d", v.Name, v.Len, MaxArray)
		}
	}
	if decl.Type == syntax.Temporary && (v.Array || owner == Shared || len(decl.Init) > 0) {
		c.errorf(decl.Pos, "a temporary is a single local value that starts at 0")
	}
	if !c.allocate(v, decl.Pos) {
		return
	}
	in.vars[v.Name] = v
	c.initialise(v, in)
}

// allocate gives v its slots, which start at 0.
func (c *compiler) allocate(v *Variable, pos syntax.Pos) bool {
	if len(c.prog.Cells)+v.Len > MaxCells {
		c.errorf(pos, "too many variables: the limit is %d values in a state", MaxCells)
	}
	if c.err != nil {
		return false
	}
	v.Slot = len(c.prog.Initial)
	c.prog.Variables = append(c.prog.Variables, v)
	for k := range v.Len {
		name := v.Name
		if v.Array {
			name = fmt.Sprintf("%s[%d]", name, v.Low+k)
		}
		c.prog.Cells = append(c.prog.Cells, Cell{name, v})
		c.prog.Initial = append(c.prog.Initial, 0)
	}
	return true
}

func (c *compiler) initialise(v *Variable, in *scope) {
	decl := v.Decl
	values := make([]int32, len(decl.Init))
	for k, e := range decl.Init {
		values[k] = int32(c.constant(e, in, "an initial value"))
		if v.Type == syntax.Boolean {
			values[k] = truth(values[k] != 0)
		}
	}
	cells := c.prog.Initial[v.Slot:]
	switch {
	case decl.List && !v.Array:
		c.errorf(decl.Pos, "%s is not an array, but has a list of initial values", v.Name)
	case decl.List && len(values) != v.Len:
		c.errorf(decl.Pos, "%s has %d elements but %d initial values; a single value, as in ← 0, fills an array of any size",
			v.Name, v.Len, len(values))
	case decl.List:
		copy(cells, values)
	case len(values) > 0:
		for k := range cells {
			cells[k] = values[0]
		}
	}
}

func (c *compiler) applyBounds() {
	named := map[string][]*Variable{}
	for _, v := range c.prog.Variables {
		named[v.Name] = append(named[v.Name], v)
	}
	for _, b := range c.file.Bounds {
		limit := int32(c.constant(b.Limit, c.global, "a bound"))
		for _, name := range b.Names {
			if len(named[name]) == 0 {
				c.errorf(b.Pos, "%s is not a variable, so it can have no bound", name)
			}
			for _, v := range named[name] {
				if limit >= v.Bound {
					continue
				}
				v.Bound = limit
				if slices.ContainsFunc(c.prog.Initial[v.Slot:][:v.Len], func(x int32) bool { return x > limit }) {
					c.errorf(b.Pos, "%s starts above its bound of %d", name, limit)
					return
				}
			}
		}
	}
}

func (c *compiler) compileInvariants() {
	for _, inv := range c.file.Invariants {
		cond := c.expr(inv.Cond, c.global)
		c.prog.Invariants = append(c.prog.Invariants, Invariant{Text: syntax.ExprText(inv.Cond), Cond: cond})
	}
}

// finish makes the closures, now that every reservation has its slot, and puts
// the owner's name before each local that shares its name with another variable.
func (c *compiler) finish() {
	for _, p := range c.prog.Processes {
		for k := range p.Locations {
			p.Locations[k].run = compileOps(p.Locations[k].Code)
		}
	}
	for k := range c.prog.Invariants {
		c.prog.Invariants[k].eval = compileExpr(c.prog.Invariants[k].Cond)
	}
	uses := map[string]int{}
	for _, v := range c.prog.Variables {
		uses[v.Name]++
	}
	for k, cell := range c.prog.Cells {
		if v := cell.Variable; v.Owner != Shared && uses[v.Name] > 1 {
			c.prog.Cells[k].Name = c.prog.Processes[v.Owner].Name + "." + cell.Name
		}
	}
}
