package syntax

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

func checkRoundTrip(t *testing.T, f *File) {
	t.Helper()
	text := Format(f)
	again := mustParse(t, text, nil)
	if len(again.Assumptions) > 0 {
		t.Fatalf("the tidy form needs the assumptions %q:\n%s", again.Assumptions, text)
	}
	again.Assumptions = f.Assumptions
	if diff := cmp.Diff(f, again, cmpopts.IgnoreTypes(Pos{}), cmpopts.IgnoreUnexported(File{}), cmpopts.EquateEmpty()); diff != "" {
		t.Fatalf("-printed +read:\n%s\nin:\n%s", diff, text)
	}
}

// A generator makes random trees of the kind that Parse returns.
type generator struct {
	*rand.Rand
	loops int
}

func pick[T any](g *generator, list ...T) T { return list[g.IntN(len(list))] }

func (g *generator) ref(depth int) *Ref {
	if depth > 0 && g.IntN(3) == 0 {
		return &Ref{Name: "a", Index: g.expr(depth - 1)}
	}
	return &Ref{Name: pick(g, "x", "y", "t")}
}

func (g *generator) expr(depth int) Expr {
	switch n := g.IntN(9); {
	case depth == 0 || n == 0:
		return pick[Expr](g, &Number{Value: g.IntN(7) - 3}, &Bool{Value: n%2 == 0}, g.ref(depth), &Ref{Name: "i"})
	case n == 1:
		return &Unary{Op: Not, X: g.expr(depth - 1)}
	case n == 2:
		return &Unary{Op: Sub, X: pick[Expr](g, g.ref(depth), &Number{Value: -1}, &Unary{Op: Sub, X: g.ref(0)})}
	case n == 3:
		return &Extreme{Op: pick(g, Max, Min), Args: []Expr{g.expr(depth - 1), g.ref(0)}}
	}
	return join(pick(g, Or, And, Eq, Ne, Lt, Le, Gt, Ge, Add, Sub, Mul, Div, Mod), g.expr(depth-1), g.expr(depth-1))
}

func (g *generator) block(depth int, atomic bool) []Stmt {
	body := make([]Stmt, 1+g.IntN(3))
	for i := range body {
		body[i] = g.statement(depth, atomic)
	}
	return body
}

func (g *generator) statement(depth int, atomic bool) Stmt {
	branch := func(atomic, whole bool) Stmt {
		s := &If{Cond: g.expr(2), Then: g.block(depth-1, atomic), Atomic: whole}
		if g.IntN(2) == 0 {
			s.Else = g.block(depth-1, atomic)
		}
		return s
	}
	switch n := g.IntN(14); {
	case depth == 0 || n > 7:
		return pick[Stmt](g,
			&Assign{Target: g.ref(2), Value: g.expr(3)}, &Assert{Cond: g.expr(3)}, &Goto{Target: "p1"},
			&Skip{Text: pick(g, "", `a "b" \`, "critical section", "// x")},
			&Call{Primitive: Exchange, Args: []Expr{g.ref(1), g.ref(1)}},
			&Call{Primitive: CompareAndSwap, Result: pick(g, g.ref(1), nil), Args: []Expr{g.ref(1), g.expr(1), g.expr(1)}})
	case n == 0:
		return branch(atomic, false)
	case n == 1:
		g.loops++
		s := &For{Var: fmt.Sprint("k", g.loops), Others: g.IntN(2) == 0, Body: g.block(depth-1, atomic)}
		if !s.Others {
			s.Low, s.High = &Number{Value: -1}, &Binary{Op: Sub, X: &Ref{Name: "N"}, Y: &Number{Value: g.IntN(3) - 1}}
		}
		return s
	case atomic:
		return &Skip{}
	case n == 2:
		return branch(true, true)
	case n == 3:
		return &Atomic{Body: append([]Stmt{&Await{Cond: g.expr(1)}}[:g.IntN(2)], g.block(depth-1, true)...)}
	case n == 4:
		return &While{Cond: g.expr(2), Body: g.block(depth-1, false)}
	case n == 5:
		return &Repeat{Cond: g.expr(2), Body: g.block(depth-1, false)}
	case n == 6:
		return &Loop{Body: append(g.block(depth-1, false), &If{Cond: g.expr(1), Then: []Stmt{&Break{}}, Else: []Stmt{&Continue{}}})}
	}
	return &Await{Cond: g.expr(3)}
}

func TestPrintedTreesReadBack(t *testing.T) {
	for seed := range uint64(200) {
		g := &generator{Rand: rand.New(rand.NewPCG(seed, 1))}
		body := slices.Concat([]Stmt{&Section{}}, g.block(3, false), []Stmt{&Section{Critical: true}}, g.block(2, false))
		p := &Process{
			Name: "p", Index: "i", Low: &Number{}, High: &Ref{Name: "N"},
			Vars: []*Var{{Type: Temporary, Name: "t"}}, Body: []Stmt{&Loop{Body: body}},
		}
		(&labeller{draft: &draft{Process: p, aliases: map[string]string{}}, prefix: "p"}).number()
		Walk(p.Body, func(s Stmt) {
			if jump, ok := s.(*Goto); ok {
				jump.Target = "p1"
			}
		})
		checkRoundTrip(t, &File{
			Consts: []*Const{{Name: "N", Value: &Number{Value: 2}}},
			Vars: []*Var{
				{Name: "x", Init: []Expr{&Number{Value: -1}}}, {Type: Boolean, Name: "y"},
				{Name: "a", Low: &Number{}, High: &Number{Value: 1}, Init: []Expr{&Number{}, &Number{Value: 1}}, List: true},
			},
			Processes: []*Process{p},
		})
	}
}

func TestStepText(t *testing.T) {
	f := mustParse(t, `integer x, l
process p
  p1: if x = 1 then x ← 0 else {x ← 1; l ← 1}
  p2: ⟨await x = 0; x ← 1⟩
  repeat
    p3: l ← load-linked(x)
  p4: until l = 0
  p5: while x > 1 or x = 0 and l = 1
    p6: if x
      p7: skip`, nil)
	var got []string
	Walk(f.Processes[0].Body, func(s Stmt) {
		if s.Heading().Label != "" {
			got = append(got, StepText(s))
		}
	})
	want := []string{
		"if x = 1 then x ← 0 else {x ← 1; l ← 1}", "⟨await x = 0; x ← 1⟩", "l ← load-linked(x)", "until l = 0",
		"while x > 1 or (x = 0 and l = 1)", "if x", "skip",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
}
