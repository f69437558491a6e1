package model_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"interleave/model"
)

// program lets a test write an algorithm on one line, with / for a line end.
func program(text string) string { return strings.ReplaceAll(text, " / ", "\n") + "\n" }

func TestSteps(t *testing.T) {
	for name, test := range map[string]struct{ text, moves, want string }{
		"arithmetic":     {"integer a, b, c / process p /  ⟨a ← -7/2; b ← -7 mod 3; c ← min(a, b, 0) * 2⟩", "p", "end,-3,2,-6"},
		"booleans":       {"boolean b / integer n / process p /  b ← 5 /  n ← b + true", "p p", "end,T,2"},
		"short circuit":  {"integer a[0..1], k ← 2 / process p /  await k > 1 or a[k] = 0", "p", "end,0,0,2"},
		"whole array":    {"integer array[1..3] a ← [4, 9, 2] / integer m / process p /  m ← max(a) - min(a)", "p", "end,4,9,2,7"},
		"exchange":       {"integer a[0..1] ← [1, 7] / integer k / process p /  exchange(k, a[k])", "p", "end,0,7,1"},
		"fetch-and-add":  {"integer c ← 3, l ← 2 / process p /  fetch-and-add(c, l, l)", "p", "end,5,3"},
		"swap fails":     {"integer c ← 3, old / process p /  old ← compare-and-swap(c, old, 9)", "p", "end,3,3"},
		"reservation":    {"integer c, l, ok / process p /  l ← load-linked(c) /  ok ← store-conditional(c, 5)", "p p", "end,5,0,1,F"},
		"any write":      {"integer c, l, ok / process p /  l ← load-linked(c) /  ok ← store-conditional(c, 5) / process q /  c ← 0", "p q p", "end,end,0,0,0,F"},
		"other cell":     {"integer c[0..1], l / process p /  l ← load-linked(c[l]) / process q /  c[1] ← 1", "p q", "end,end,0,1,0,T,F"},
		"for is no step": {"integer n / process p /  for j in 1..3 /   n ← n * 10 + j", "p p", "p1.3,12"},
		"empty for":      {"integer n / process p /  for j in 1..0 /   n ← 1 /  n ← 2", "p", "end,2"},
		"break":          {"integer n / process p /  for j in 1..3 /   p1: n ← j /   p2: if j = 2 /    break /  p3: skip", "p p p p", "p3,2"},
		"goto its round": {"integer n / process p /  for j in 1..2 /   p1: n ← n + 1 /   p2: if n = 2 /    goto p1", "p p p p", "p1.2,2"},
		"goto a number":  {"integer n / process p /  skip /  repeat /   n ← n + 1 /  until true /  if n = 1 /   goto p3 /  goto p2", "p p p p p", "p3,1"},
		"temporary":      {"integer n ← 4 / process p /  temporary t /  t ← n /  skip /  n ← t + 1", "p p p", "end,5,0"},
		"maybe written":  {"integer n / process p /  temporary t /  p1: t ← 4 /  p2: if n = 1 /   t ← 6 /  p3: n ← t", "p p p", "end,4,0"},
		"atomic await":   {"integer s / process p /  ⟨await s > 0; s ← s - 1⟩", "p p", "p1,0"},
	} {
		a := parse(t, program(test.text), model.Options{})
		s, err := a.ParseScenario(test.moves)
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := a.Tuple(s.States[len(s.Moves)]); got != test.want {
			t.Errorf("%s: got %s, want %s", name, got, test.want)
		}
	}
}

func TestInvariants(t *testing.T) {
	const body = " / process p[i in 0..1] /  integer l /  p1: l ← i + 1 /  p2: n ← n + l"
	for invariant, want := range map[string]string{
		"n ≤ 3":                       "Every invariant is true in every reachable state.",
		"n ≠ 2":                       "After 2 steps, the invariant n ≠ 2 is false, with n = 2.",
		"p[0].l ≥ p[1].l":             "After 1 step, the invariant p[0].l ≥ p[1].l is false, with p[0].l = 0 and p[1].l = 2.",
		"not (p[0].p2 and p[1].p2)":   "After 2 steps, the invariant not (p[0].p2 and p[1].p2) is false.",
		"p1 or p2":                    "After 4 steps, the invariant p1 or p2 is false.",
		"1 / n = 1":                   "From the start, the invariant 1 / n = 1 cannot be evaluated: it divides by zero.",
		"p[0].p1 or p[0].p2 or n > 0": "Every invariant is true in every reachable state.",
	} {
		text := "integer n\ninvariant " + invariant + program(body)
		if got := result(t, explore(t, parse(t, text, model.Options{})), model.Invariants).Explanation; got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
	// Once p2 is split, the label stands for each of its pieces.
	text := "integer n\ninvariant p[0].p1 or p[0].p2 or n > 0" + program(body)
	if r := result(t, explore(t, parse(t, text, model.Options{Split: true})), model.Invariants); r.Verdict != model.Holds {
		t.Error(r.Explanation)
	}
}

func TestRunTimeErrorsViolateAssertions(t *testing.T) {
	for text, want := range map[string]string{
		"integer n ← 1 / process p /  loop forever /   n ← n * 2":               "After 30 steps, the next statement of p, p1 (n ← n * 2), fails: the result does not fit in 32 bits.",
		"integer n ← -2147483647 / process p /  n ← n - 1 /  n ← -n":            "After 1 step",
		"integer n / process p /  n ← 1 mod n":                                  "it divides by zero",
		"boolean b[1..2] / process p[i in 0..1] /  b[i] ← true":                 "the index 0 is outside b[1..2]",
		"integer n / process p /  n ← 1 / process q /  assert n = 0 /  n ← 2\n": "the assertion n = 0 is false",
	} {
		g := explore(t, parse(t, program(text), model.Options{}))
		if r := result(t, g, model.Assertions); r.Verdict != model.Violated || !strings.Contains(r.Explanation, want) {
			t.Errorf("got %s: %s\nwant %s", r.Verdict, r.Explanation, want)
		}
		confirmAll(t, text, g)
	}
}

func TestMistakesThatOnlyTheCompilerSees(t *testing.T) {
	for text, want := range map[string]string{
		"integer a[0..1] / process p /  a ← 1":                                "3:2: a is an array",
		"integer n / process p /  await n[0] = 1":                             "n is not an array",
		"integer m / process p /  for j in 0..m /   m ← j":                    "must be constant",
		"const N = 1/0 / process p /  skip":                                   "divides by zero",
		"process p[i in 1..0] /  skip":                                        "has no members",
		"process p[i in 0..2000000000] /  skip":                               "too many processes",
		"integer a[0..2000000000] / process p /  skip":                        "the limit is 4096",
		"process p /  for j in 0..2000000000 /   skip":                        "too many statements",
		"process p /  for j in 0..999 /   for k in 0..999 /    skip":          "too many statements",
		"integer a[1..4096], m / process p /  for j in 0..999 /   m ← max(a)": "too large",
		"integer n ← 5 / bound n ≤ 2 / process p /  skip":                     "starts above its bound",
		"process p /  for all other processes j /   skip":                     "needs a family",
		"process p /  loop forever /   for j in 1..0 /    skip":               "without taking a step",
		"process p /  p1: goto p2 /  for j in 0..1 /   p2: skip":              "into a for loop",
		"claim \"A\" fairness holds / process p /  skip":                      "no property \"fairness\"",
		"invariant p[7].p1 / process p[i in 0..1] /  p1: skip":                "no process p[7]",
		"integer a[0..2] ← [1, 2] / process p /  skip":                        "initial values",
	} {
		_, err := model.Parse("test.alg", []byte(program(text)), model.Options{})
		if mistake, ok := errors.AsType[*model.Error](err); !ok || mistake.Line == 0 || !strings.Contains(err.Error(), want) {
			t.Errorf("for %q got %v, want %q", text, err, want)
		}
	}
}

func TestAStepThatAlwaysJumpsDoesNotFlowOn(t *testing.T) {
	text := "integer x / process p /  loop forever /   p1: NCS /   p2: if x = 0 /    goto p1 /   else /    goto p2 /   p3: CS"
	if p2 := parse(t, program(text), model.Options{}).Processes[0].Locations[1]; p2.Trying {
		t.Errorf("%s cannot reach the critical section, but counts as trying", p2)
	}
}

func TestAbbreviation(t *testing.T) {
	for text, want := range map[string]string{
		"NCS / await x = 0 / CS / x ← 1":                             "p1: await x = 0, p2: x ← 1 (critical)",
		"NCS / await x = 0 / CS":                                     "p1: await x = 0, p2: critical section (critical)",
		"NCS / if x = 0 /  CS / x ← 1":                               "p1: if x = 0, p2: critical section (critical), p3: x ← 1",
		"NCS / CS / while x = 1 /  x ← 0":                            "p1: critical section (critical), p2: while x = 1, p3: x ← 0",
		"NCS / CS / for j in 0..1 /  x ← j":                          "p1: x ← j (j=0) (critical), p1: x ← j (j=1)",
		"p1: NCS / p2: if x = 1 /  p3: goto p1 / p4: CS / p5: x ← 0": "p1: if x = 1, p2: goto p1, p3: x ← 0 (critical)",
		"await x = 0 / CS / x ← 1 / NCS":                             "p1: await x = 0, p2: x ← 1 (critical)",
		"NCS / again: skip / if x = 1 /  goto again / CS / x ← 0":    "p1: skip, p2: if x = 1, p3: goto p1, p4: x ← 0 (critical)",
	} {
		body := strings.ReplaceAll("\n"+program(text), "\n", "\n    ")
		var got []string
		for _, l := range abbreviated(t, parse(t, "integer x\nprocess p\n  loop forever"+body, model.Options{})).Processes[0].Locations {
			if got = append(got, l.String()); l.Critical {
				got[len(got)-1] += " (critical)"
			}
		}
		if strings.Join(got, ", ") != want {
			t.Errorf("%s\ngot  %s\nwant %s", text, strings.Join(got, ", "), want)
		}
	}
}

// settled returns the states in which no process is part of the way through a
// split statement, without the temporaries.
func settled(g *model.Graph, variables int) (states []string) {
	a := g.Algorithm
	for id := range g.Len() {
		s, text := g.State(id), ""
		for p := range a.Processes {
			text += strings.TrimSuffix(a.Location(s, p).Label, "a") + ","
		}
		if !slices.ContainsFunc(s.Values[variables:], func(v int) bool { return v != 0 }) {
			states = append(states, fmt.Sprint(text, s.Values[:variables]))
		}
	}
	return states
}

// Splitting only adds interleavings, and leaves no statement with two accesses.
func TestSplitKeepsEveryBehaviour(t *testing.T) {
	for seed := range uint64(300) {
		text := newToy(seed).text.String()
		whole, split := explore(t, parse(t, text, model.Options{})), explore(t, parse(t, text, model.Options{Split: true}))
		reached := settled(split, 3)
		for _, s := range settled(whole, 3) {
			if !slices.Contains(reached, s) {
				t.Fatalf("seed %d: the split program cannot reach %s\n%s", seed, s, split.Algorithm)
			}
		}
		for _, column := range split.Algorithm.Listing().Columns {
			if slices.ContainsFunc(column.Lines, func(l model.Line) bool { return l.Accesses > 0 }) {
				t.Fatalf("seed %d: a statement is still to be split\n%s", seed, split.Algorithm)
			}
		}
	}
}

// Alone, a process computes the same whether or not its statements are split.
func TestSplitComputesTheSame(t *testing.T) {
	for _, body := range []string{
		"a[k] ← a[a[k]] + max(a) * k",
		"k ← (k > 2 and a[k + 5] = a[k]) + (k or a[0] - a[1]) + (a[2] and k + k)",
		"while a[k] + k < 6 /  a[k] ← a[k] + 1 /  if a[k] = k + 2 /   continue /  a[0] ← a[0] + 1",
		"repeat /  a[0] ← a[0] + 1 /  if a[0] < 4 /   continue /  a[2] ← a[2] + 1 / until a[0] + k > 5",
		"p1: if a[0] = a[1] - k /  k ← k + a[2] /  for j in 0..1 /   a[j] ← a[j + 1] / else /  k ← 9",
	} {
		text := "integer a[0..2] ← [1, 2, 3], k ← 1\nprocess p" + strings.ReplaceAll("\n"+program(body), "\n", "\n  ")
		final := func(opts model.Options) []int {
			g := explore(t, parse(t, text, opts))
			if len(g.Final()) != 1 {
				t.Fatalf("it does not end:\n%s", g.Algorithm)
			}
			return g.State(g.Final()[0]).Values[:4]
		}
		if diff := cmp.Diff(final(model.Options{}), final(model.Options{Split: true})); diff != "" {
			t.Errorf("%s\n%s", body, diff)
		}
	}
}
