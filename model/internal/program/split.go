package program

import (
	"slices"
	"strconv"

	"interleave/model/internal/syntax"
)

// Split rewrites the algorithm so that no statement makes more than one shared
// access. Reads go left to right into temporaries, and the pieces of p4 are
// labelled p4a, p4b and so on. The result is ordinary notation, so it can be
// printed and read back.
func (p *Program) Split() (*Program, error) {
	file := *p.File
	file.Processes, file.Invariants = nil, nil
	pieces := map[string]map[string][]string{} // process, label
	for _, decl := range p.File.Processes {
		s := newSplitter(p, decl)
		file.Processes = append(file.Processes, s.process())
		pieces[decl.Name] = s.pieces
		if s.steps > MaxStatements {
			return nil, file.Errorf(decl.Pos, "too many statements once they are split: the limit is %d", MaxStatements)
		}
	}
	for _, inv := range p.File.Invariants {
		file.Invariants = append(file.Invariants, &syntax.Invariant{Pos: inv.Pos, Cond: atAnyPiece(inv.Cond, p.File, pieces)})
	}
	return Compile(&file)
}

// A splitter rewrites one process.
type splitter struct {
	*counter
	decl   *syntax.Process
	taken  map[string]bool     // names and labels
	pieces map[string][]string // the new labels for each old one
	steps  int

	temporaries []*syntax.Var
	inUse       int            // temporaries, by the statement at hand
	heads       []*syntax.Head // pieces of the statement at hand
	pos         syntax.Pos
}

func newSplitter(p *Program, decl *syntax.Process) *splitter {
	s := &splitter{counter: newCounter(p, decl), decl: decl, taken: map[string]bool{decl.Index: true}, pieces: map[string][]string{}}
	for _, v := range p.Variables {
		s.taken[v.Name] = true
	}
	for _, k := range slices.Concat(p.File.Consts, decl.Consts) {
		s.taken[k.Name] = true
	}
	for _, other := range p.File.Processes {
		s.taken[other.Name] = true
		syntax.Walk(other.Body, func(stmt syntax.Stmt) {
			s.taken[stmt.Heading().Label] = true
			if loop, ok := stmt.(*syntax.For); ok {
				s.taken[loop.Var] = true
			}
		})
	}
	return s
}

func (s *splitter) process() *syntax.Process {
	split := *s.decl
	split.Body = s.block(copyWithout(s.decl.Body, nil))
	split.Vars = slices.Concat(split.Vars, s.temporaries)
	syntax.Walk(split.Body, func(stmt syntax.Stmt) {
		if jump, ok := stmt.(*syntax.Goto); ok && s.pieces[jump.Target] != nil {
			jump.Target = s.pieces[jump.Target][0]
		}
	})
	return &split
}

func (s *splitter) block(body []syntax.Stmt) (out []syntax.Stmt) {
	for _, stmt := range body {
		if !isWhole(stmt) {
			s.inside(stmt, func(block *[]syntax.Stmt) { *block = s.block(*block) })
		}
		if s.ofStep(stmt) <= 1 {
			out = append(out, stmt)
			continue
		}
		label := stmt.Heading().Label
		s.heads = nil
		out = append(out, s.step(stmt)...)
		s.label(label)
		if repeat, ok := stmt.(*syntax.Repeat); ok {
			s.redirect(repeat.Body, label, false)
		}
	}
	return out
}

// step returns the single accesses that do what stmt does.
func (s *splitter) step(stmt syntax.Stmt) (out []syntax.Stmt) {
	s.inUse, s.pos = 0, stmt.Position()
	switch stmt := stmt.(type) {
	case *syntax.Assign:
		target := clone(stmt.Target)
		if target.Index != nil {
			target.Index = s.reduce(target.Index, &out)
			if s.isShared(target.Name) || s.of(stmt.Value) > 0 {
				target.Index = s.settle(target.Index, &out)
			}
		}
		stmt.Target, stmt.Value = target, s.reduce(stmt.Value, &out)
		if s.isShared(target.Name) {
			stmt.Value = s.settle(stmt.Value, &out)
		}
	case *syntax.Await:
		until := &syntax.Repeat{Head: stmt.Head}
		until.Cond = s.reduce(stmt.Cond, &until.Body)
		return []syntax.Stmt{s.piece(until)}
	case *syntax.Repeat:
		stmt.Cond = s.reduce(stmt.Cond, &stmt.Body)
		return []syntax.Stmt{s.piece(stmt)}
	case *syntax.While:
		done := &syntax.Unary{Pos: s.pos, Op: syntax.Not, X: s.reduce(stmt.Cond, &out)}
		leave := &syntax.If{Head: stmt.Head, Cond: done, Then: []syntax.Stmt{&syntax.Break{Head: s.head()}}, Atomic: true}
		return []syntax.Stmt{&syntax.Loop{Head: s.head(), Body: slices.Concat(out, []syntax.Stmt{s.piece(leave)}, stmt.Body)}}
	case *syntax.If:
		stmt.Cond = s.reduce(stmt.Cond, &out)
		out = append(out, s.piece(stmt))
		if stmt.Atomic {
			stmt.Atomic, stmt.Then, stmt.Else = false, s.unpack(stmt.Then), s.unpack(stmt.Else)
		}
		return out
	case *syntax.For:
		s.inside(stmt, func(block *[]syntax.Stmt) { *block = s.unpack(*block) })
		return []syntax.Stmt{stmt}
	case *syntax.Break, *syntax.Continue:
		return []syntax.Stmt{stmt}
	}
	return append(out, s.piece(stmt))
}

// unpack makes steps of the statements in a branch of a labelled if.
func (s *splitter) unpack(body []syntax.Stmt) (out []syntax.Stmt) {
	for _, stmt := range body {
		if branch, ok := stmt.(*syntax.If); ok {
			branch.Atomic = true
		}
		out = append(out, s.step(stmt)...)
	}
	return out
}

// redirect turns each continue of a repeat loop into a jump to its until, which
// now begins with reads that continue would skip.
func (s *splitter) redirect(body []syntax.Stmt, until string, atomic bool) {
	for k, stmt := range body {
		switch stmt := stmt.(type) {
		case *syntax.Continue:
			jump := &syntax.Goto{Head: stmt.Head, Target: until}
			if !atomic {
				jump.Label = s.freshLabel(until)
			}
			body[k] = jump
		case *syntax.If, *syntax.Atomic:
			for _, block := range syntax.Blocks(stmt) {
				s.redirect(*block, until, atomic || isWhole(stmt))
			}
		}
	}
}

// reduce emits all of e's shared reads but the last, and returns what is left.
func (s *splitter) reduce(e syntax.Expr, out *[]syntax.Stmt) syntax.Expr {
	if s.of(e) <= 1 || s.steps > MaxStatements {
		return e
	}
	switch e := e.(type) {
	case *syntax.Ref:
		index := s.reduce(e.Index, out)
		if s.isShared(e.Name) {
			index = s.settle(index, out)
		}
		return &syntax.Ref{Pos: e.Pos, Name: e.Name, Index: index}
	case *syntax.Unary:
		return &syntax.Unary{Pos: e.Pos, Op: e.Op, X: s.reduce(e.X, out)}
	case *syntax.Binary:
		if (e.Op == syntax.And || e.Op == syntax.Or) && s.of(e.Y) > 1 {
			return s.shortCircuit(e, out)
		}
		x, y := s.inOrder(s.reduce(e.X, out), e.Y, out)
		return &syntax.Binary{Pos: e.Pos, Op: e.Op, X: x, Y: y}
	case *syntax.Extreme:
		args := s.elements(e.Args)
		sofar := s.reduce(args[0], out)
		for _, arg := range args[1:] {
			x, y := s.inOrder(sofar, arg, out)
			sofar = &syntax.Extreme{Pos: e.Pos, Op: e.Op, Args: []syntax.Expr{x, y}}
		}
		return sofar
	}
	return e
}

// inOrder finishes reading x, which is reduced, before it reads anything of y.
func (s *splitter) inOrder(x, y syntax.Expr, out *[]syntax.Stmt) (_, _ syntax.Expr) {
	if s.of(y) > 0 {
		x = s.settle(x, out)
	}
	return x, s.reduce(y, out)
}

// shortCircuit reads the right operand only when the left does not decide.
func (s *splitter) shortCircuit(e *syntax.Binary, out *[]syntax.Stmt) syntax.Expr {
	result := s.save(asTruth(s.reduce(e.X, out)), out)
	test := &syntax.If{Head: s.head(), Cond: result}
	if e.Op == syntax.Or {
		test.Cond = &syntax.Unary{Pos: e.Pos, Op: syntax.Not, X: result}
	}
	*out = append(*out, s.piece(test))
	right := asTruth(s.reduce(e.Y, &test.Then))
	test.Then = append(test.Then, s.piece(&syntax.Assign{Head: s.head(), Target: result, Value: right}))
	return result
}

// asTruth makes sure that e is 0 or 1.
func asTruth(e syntax.Expr) syntax.Expr {
	switch e := e.(type) {
	case *syntax.Unary:
		if e.Op == syntax.Not {
			return e
		}
	case *syntax.Binary:
		if e.Op == syntax.And || e.Op == syntax.Or || accepted(e.Op) != 0 {
			return e
		}
	}
	return &syntax.Binary{Pos: e.Position(), Op: syntax.Ne, X: e, Y: &syntax.Number{Pos: e.Position()}}
}

// settle emits the last read of a reduced expression.
func (s *splitter) settle(e syntax.Expr, out *[]syntax.Stmt) syntax.Expr {
	if s.of(e) == 0 {
		return e
	}
	return s.save(e, out)
}

func (s *splitter) save(e syntax.Expr, out *[]syntax.Stmt) *syntax.Ref {
	for n := s.inUse + 1; s.inUse == len(s.temporaries); n++ {
		if name := "tmp" + strconv.Itoa(n); !s.taken[name] {
			s.taken[name] = true
			s.temporaries = append(s.temporaries, &syntax.Var{Pos: s.pos, Type: syntax.Temporary, Name: name})
		}
	}
	temporary := &syntax.Ref{Pos: s.pos, Name: s.temporaries[s.inUse].Name}
	s.inUse++
	*out = append(*out, s.piece(&syntax.Assign{Head: s.head(), Target: temporary, Value: e}))
	return temporary
}

func (s *splitter) head() syntax.Head { return syntax.Head{Pos: s.pos} }

func (s *splitter) piece(stmt syntax.Stmt) syntax.Stmt {
	s.steps++
	s.heads = append(s.heads, stmt.Heading())
	return stmt
}

// label names the pieces of the statement at hand.
func (s *splitter) label(old string) {
	for _, head := range s.heads {
		head.Label = s.freshLabel(old)
		s.pieces[old] = append(s.pieces[old], head.Label)
	}
}

func (s *splitter) freshLabel(old string) string {
	for n := len(s.pieces[old]); ; n++ {
		if label := old + syntax.Letters(n); !s.taken[label] {
			s.taken[label] = true
			return label
		}
	}
}

// atAnyPiece rewrites an invariant so that a label is true at each of its pieces.
func atAnyPiece(e syntax.Expr, file *syntax.File, pieces map[string]map[string][]string) syntax.Expr {
	again := func(e syntax.Expr) syntax.Expr { return atAnyPiece(e, file, pieces) }
	var labels []syntax.Expr
	switch e := e.(type) {
	case *syntax.Unary:
		return &syntax.Unary{Pos: e.Pos, Op: e.Op, X: again(e.X)}
	case *syntax.Binary:
		return &syntax.Binary{Pos: e.Pos, Op: e.Op, X: again(e.X), Y: again(e.Y)}
	case *syntax.Extreme:
		out := &syntax.Extreme{Pos: e.Pos, Op: e.Op}
		for _, arg := range e.Args {
			out.Args = append(out.Args, again(arg))
		}
		return out
	case *syntax.Member:
		for _, label := range pieces[e.Process][e.Ref.Name] {
			labels = append(labels, &syntax.Member{Pos: e.Pos, Process: e.Process, Which: e.Which, Ref: &syntax.Ref{Pos: e.Pos, Name: label}})
		}
	case *syntax.Ref:
		if e.Index != nil {
			return &syntax.Ref{Pos: e.Pos, Name: e.Name, Index: again(e.Index)}
		}
		for _, p := range file.Processes {
			for _, label := range pieces[p.Name][e.Name] {
				labels = append(labels, &syntax.Ref{Pos: e.Pos, Name: label})
			}
		}
	}
	if len(labels) == 0 {
		return e
	}
	some := labels[0]
	for _, label := range labels[1:] {
		some = &syntax.Binary{Pos: e.Position(), Op: syntax.Or, X: some, Y: label}
	}
	return some
}
