package grade

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"interleave/internal/grade/internal/answer"
	"interleave/internal/verdict"
	"interleave/internal/words"
	"interleave/model"
)

// primitives are the names that Options.Allow may hold.
var primitives = []string{"atomic", "compare-and-swap", "exchange", "fetch-and-add", "load-linked", "store-conditional", "test-and-set", "none"}

// algorithm grades a student's own solution to the critical-section problem.
func (g *Grader) algorithm(ctx context.Context, file string, data []byte) (Grade, error) {
	if g.shows != "" {
		return Grade{}, answer.Errorf(0, "this is an algorithm, but a scenario was asked for")
	}
	a, err := model.Parse(file, data, g.full.Options)
	if err != nil {
		return Grade{}, err
	}
	grade := Grade{Kind: Algorithm, Outcome: Wrong}
	for _, assumption := range a.Assumptions {
		grade.remarks = append(grade.remarks, "Assumed: "+assumption)
	}
	if grade.Summary = g.refusal(a); grade.Summary != "" {
		grade.hint = grade.Summary
		return grade, nil
	}
	required, err := g.required(ctx)
	if err != nil {
		return Grade{}, err
	}
	graph, err := a.Explore(ctx, append(slices.Clip(required), model.Invariants, model.Assertions)...)
	if err != nil {
		return Grade{}, err
	}

	var violated []string
	for _, r := range graph.Results {
		if r.Verdict == model.Violated {
			violated = append(violated, strings.ToLower(r.Property.Title()))
			grade.Feedback = append(grade.Feedback, verdict.Says(r.Property, false)+". "+r.Explanation, counterexample(graph, r))
		}
	}
	switch {
	case violated != nil:
		grade.Summary, grade.hint = "The algorithm violates "+words.List(violated, "and")+".", "The algorithm violates "+violated[0]+"."
	case !graph.Complete():
		return undecided(Algorithm, graph), nil
	case !allEnter(graph):
		grade.Summary = "There is no run on which every process enters its critical section, so the properties hold only because nothing happens."
		if graph.Cuts() > 0 {
			grade.Summary += " Raise the bound."
		}
		grade.hint = grade.Summary
	default:
		grade.Outcome, grade.Summary = Right, "The algorithm has "+titles(required)+"."
		if graph.Cuts() > 0 {
			grade.Summary = "Within its bound, the algorithm has " + titles(required) + "."
		}
		grade.remarks = append(grade.remarks, whenSplit(ctx, file, data, a, required)...)
	}
	return grade, nil
}

func titles(properties []model.Property) string {
	var names []string
	for _, p := range properties {
		names = append(names, strings.ToLower(p.Title()))
	}
	return words.List(names, "and")
}

// required returns what a solution must satisfy. By default it must be as good as
// the exercise's own algorithm.
func (g *Grader) required(ctx context.Context) ([]model.Property, error) {
	if g.Requires != nil {
		return g.Requires, nil
	}
	own, err := g.graph(ctx, g.full)
	if err != nil {
		return nil, err
	}
	required := []model.Property{model.MutualExclusion, model.DeadlockFreedom}
	for _, p := range []model.Property{model.Progress, model.StarvationFreedom} {
		if r, _ := own.Result(p); r.Verdict != model.Violated {
			required = append(required, p)
		}
	}
	return required, nil
}

// refusal says why an algorithm is no attempt at the exercise, if it is none.
func (g *Grader) refusal(a *model.Algorithm) string {
	contenders := 0
	for _, p := range a.Processes {
		if hasCritical(p) {
			contenders++
		}
	}
	switch contenders {
	case 0:
		return "This is no solution: it has no critical section."
	case 1:
		return "This is no solution: only a single process has a critical section, and the problem needs two or more."
	}

	allowed := g.Allow
	if allowed == nil {
		allowed = g.full.Primitives()
	}
	allowed = slices.DeleteFunc(slices.Clone(allowed), func(name string) bool { return name == "none" })
	offer := words.List(append([]string{"loads", "stores"}, allowed...), "and")
	for _, name := range a.Primitives() {
		if !slices.Contains(allowed, name) {
			if name == "atomic" {
				name = "an atomic block, or an if that is one step"
			}
			return fmt.Sprintf("The algorithm uses %s, but the exercise allows only %s.", name, offer)
		}
	}
	if len(allowed) > 0 && len(a.Primitives()) == 0 && !slices.Contains(g.Allow, "none") {
		return fmt.Sprintf("The exercise asks for a solution that uses %s, and this one does not.", words.List(allowed, "or"))
	}
	return ""
}

func hasCritical(p model.Process) bool {
	return slices.ContainsFunc(p.Locations, func(l model.Location) bool { return l.Critical })
}

// allEnter looks for a run on which each process that has a critical section
// gets there, one after another.
func allEnter(graph *model.Graph) bool {
	var contenders []int
	for p, process := range graph.Algorithm.Processes {
		if hasCritical(process) {
			contenders = append(contenders, p)
		}
	}
	type node struct {
		state   int
		entered uint32
	}
	var goal uint32
	for _, p := range contenders {
		goal |= 1 << p
	}
	seen := map[node]bool{{}: true}
	for stack := []node{{}}; len(stack) > 0; {
		n := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for _, e := range graph.Edges(n.state) {
			next := node{e.To, n.entered}
			if e.Enters {
				next.entered |= 1 << e.Process
			}
			if next.entered == goal {
				return true
			}
			if !seen[next] {
				seen[next], stack = true, append(stack, next)
			}
		}
	}
	return false
}

// whenSplit remarks on a solution that leans on a statement with several shared
// accesses being one step, which is a primitive in disguise.
func whenSplit(ctx context.Context, file string, data []byte, a *model.Algorithm, required []model.Property) []string {
	opts := a.Options
	opts.Split, opts.MaxStates = true, min(opts.MaxStates, 1_000_000)
	split, err := model.Parse(file, data, opts)
	if err != nil || split.String() == a.String() {
		return nil
	}
	graph, err := split.Explore(ctx, required...)
	if err != nil {
		return nil
	}
	for _, r := range graph.Results {
		if r.Verdict == model.Violated {
			return []string{fmt.Sprintf("With one shared access a step, as on a real machine, it would violate %s; --split grades it so.", strings.ToLower(r.Property.Title()))}
		}
	}
	return nil
}
