package model_test

import (
	"testing"

	"interleave/model"
	"interleave/specs"
)

func parse(tb testing.TB, text string, opts model.Options) *model.Algorithm {
	tb.Helper()
	a, err := model.Parse("test.alg", []byte(text), opts)
	if err != nil {
		tb.Fatalf("%v\nin:\n%s", err, text)
	}
	return a
}

func catalogue(tb testing.TB, name string, opts model.Options) *model.Algorithm {
	tb.Helper()
	text, ok := specs.Text(name)
	if !ok {
		tb.Fatalf("the catalogue has no %s", name)
	}
	return parse(tb, string(text), opts)
}

func explore(tb testing.TB, a *model.Algorithm, properties ...model.Property) *model.Graph {
	tb.Helper()
	g, err := a.Explore(tb.Context(), properties...)
	if err != nil {
		tb.Fatal(err)
	}
	return g
}

func abbreviated(tb testing.TB, a *model.Algorithm) *model.Algorithm {
	tb.Helper()
	short, err := a.Abbreviated()
	if err != nil {
		tb.Fatalf("%v\nin:\n%s", err, a)
	}
	return short
}

func result(tb testing.TB, g *model.Graph, p model.Property) model.Result {
	tb.Helper()
	r, ok := g.Result(p)
	if !ok {
		tb.Fatalf("no result for %s", p)
	}
	return r
}

func verdicts(g *model.Graph) map[model.Property]model.Verdict {
	all := map[model.Property]model.Verdict{}
	for _, r := range g.Results {
		all[r.Property] = r.Verdict
	}
	return all
}

func tuples(g *model.Graph) (all []string) {
	for s := range g.Len() {
		all = append(all, g.Algorithm.Tuple(g.State(s)))
	}
	return all
}
