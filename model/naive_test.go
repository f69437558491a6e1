package model_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"interleave/model"
)

// A naive is the graph of a toy, with each property read off its definition by
// brute force: no components, no packing, no order.
type naive struct {
	*toy
	states []naiveState
	steps  [][]naiveStep
	cut    [][]bool // by state and process
}

type naiveState struct {
	at [3]int
	memory
}

type naiveStep struct {
	from, to, process int
	enters, blocked   bool
}

func newNaive(t *toy) *naive {
	n := &naive{toy: t, states: []naiveState{{}}}
	for s := 0; s < len(n.states); s++ {
		n.steps, n.cut = append(n.steps, nil), append(n.cut, make([]bool, len(t.code)))
		for p := range t.code {
			in, to := n.instruction(s, p), n.states[s]
			if in.next == nil {
				continue
			}
			passes := in.cond == nil || in.cond(to.memory)
			if passes {
				to.at[p] = in.next.resolve()
				if in.effect != nil {
					in.effect(&to.memory)
				}
			} else if !in.await {
				to.at[p] = in.alt.resolve()
			}
			if n.cut[s][p] = t.bound > 0 && to.memory[2] > t.bound; n.cut[s][p] {
				continue
			}
			if !slices.Contains(n.states, to) {
				n.states = append(n.states, to)
			}
			k := slices.Index(n.states, to)
			n.steps[s] = append(n.steps[s], naiveStep{s, k, p, n.instruction(k, p).critical, !passes && in.await})
		}
	}
	return n
}

func (n *naive) instruction(s, p int) *instruction {
	if at := n.states[s].at[p]; at < len(n.code[p]) {
		return n.code[p][at]
	}
	return &instruction{} // ended
}

func (n *naive) trying(s, p int) bool {
	seen := map[int]bool{}
	var leads func(*target) bool
	leads = func(t *target) bool {
		if t == nil || t.resolve() == len(n.code[p]) || seen[t.resolve()] {
			return false
		}
		seen[t.resolve()] = true
		in := n.code[p][t.resolve()]
		return in.critical || !in.resting && (leads(in.next) || leads(in.alt))
	}
	return !n.instruction(s, p).critical && leads(&target{at: n.states[s].at[p]})
}

func (n *naive) anyProcess(test func(p int) bool) bool {
	return slices.ContainsFunc([]int{0, 1, 2}[:len(n.code)], test)
}

func (n *naive) anyState(test func(s int) bool) bool {
	for s := range n.states {
		if test(s) {
			return true
		}
	}
	return false
}

func (n *naive) someoneTrying(s int) bool {
	return n.anyProcess(func(p int) bool { return n.trying(s, p) })
}

// reach returns the states and steps that lie ahead of s along allowed steps.
func (n *naive) reach(s int, allowed func(naiveStep) bool) (seen []bool, steps []naiveStep) {
	seen = make([]bool, len(n.states))
	seen[s] = true
	for queue := []int{s}; len(queue) > 0; queue = queue[1:] {
		for _, step := range n.steps[queue[0]] {
			if allowed(step) {
				if steps = append(steps, step); !seen[step.to] {
					seen[step.to], queue = true, append(queue, step.to)
				}
			}
		}
	}
	return seen, steps
}

// enters says whether a wanted process can enter from s while only some may
// move, and whether one of those can come to a cut step.
func (n *naive) enters(s int, wanted, moves func(p int) bool) (can, cut bool) {
	seen, steps := n.reach(s, func(step naiveStep) bool { return moves(step.process) })
	return slices.ContainsFunc(steps, func(step naiveStep) bool { return step.enters && wanted(step.process) }),
		n.anyState(func(t int) bool { return seen[t] && n.anyProcess(func(p int) bool { return moves(p) && n.cut[t][p] }) })
}

func everyone(int) bool { return true }

// fairRun reports whether a fair run can keep to the allowed steps for ever. It
// tries every state as one that recurs, and under strong fairness every set of
// processes as those that stay at an await.
func (n *naive) fairRun(allowed func(naiveStep) bool, mayRest, strong bool) bool {
	for parked := range 1 << len(n.code) {
		if parked != 0 && !strong {
			break
		}
		usable := make([][3]bool, len(n.states))
		for s, steps := range n.steps {
			passes := n.anyProcess(func(p int) bool {
				return parked>>p&1 == 1 && !slices.ContainsFunc(steps, func(step naiveStep) bool { return step.process == p && step.blocked })
			})
			for _, step := range steps {
				usable[s][step.process] = !passes && allowed(step)
			}
		}
		seen, ahead := make([][]bool, len(n.states)), make([][]naiveStep, len(n.states))
		for s := range n.states {
			seen[s], ahead[s] = n.reach(s, func(step naiveStep) bool { return usable[step.from][step.process] })
		}
		if n.anyState(func(s int) bool {
			recurring := slices.DeleteFunc(ahead[s], func(step naiveStep) bool { return !seen[step.to][s] })
			return len(recurring) > 0 && !n.anyProcess(func(p int) bool {
				in := n.instruction(s, p)
				return in.next != nil && (!mayRest || !in.resting) && !slices.ContainsFunc(recurring, func(step naiveStep) bool {
					return step.process == p && (!strong || !step.blocked || parked>>p&1 == 1)
				})
			})
		}) {
			return true
		}
	}
	return false
}

// overtakings follows every path with a count in hand. A count beyond the number
// of states has gone round a cycle.
func (n *naive) overtakings() (most int, unlimited bool) {
	type walker struct {
		state, count int
		waits        bool
	}
	for p := range n.code {
		trying := make([]bool, len(n.states))
		for s := range trying {
			trying[s] = n.trying(s, p)
		}
		seen := map[walker]bool{{}: true}
		for stack := []walker{{}}; len(stack) > 0; {
			w := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			if most = max(most, w.count); most > len(n.states) {
				return 0, true
			}
			for _, step := range n.steps[w.state] {
				next := walker{state: step.to, waits: trying[step.to] && (w.waits || n.instruction(step.to, p).waits)}
				if next.waits && w.waits {
					if next.count = w.count; step.enters {
						next.count++
					}
				}
				if !seen[next] {
					seen[next], stack = true, append(stack, next)
				}
			}
		}
	}
	return most, false
}

func (n *naive) violations(opts model.Options) map[model.Property]bool {
	someoneTrying := make([]bool, len(n.states))
	for s := range n.states {
		someoneTrying[s] = n.someoneTrying(s)
	}
	noEntry := func(step naiveStep) bool { return someoneTrying[step.from] && !step.enters }
	_, unlimited := n.overtakings()
	return map[model.Property]bool{
		model.MutualExclusion: n.anyState(func(s int) bool {
			return n.anyProcess(func(p int) bool {
				return n.anyProcess(func(q int) bool { return p != q && n.instruction(s, p).critical && n.instruction(s, q).critical })
			})
		}),
		model.DeadlockFreedom: n.anyState(func(s int) bool {
			can, cut := n.enters(s, everyone, everyone)
			return someoneTrying[s] && !can && !cut
		}),
		model.LivelockFreedom: n.fairRun(noEntry, false, opts.StrongFairness),
		model.Progress:        n.fairRun(noEntry, !opts.NCSProgress, opts.StrongFairness),
		model.StarvationFreedom: n.anyProcess(func(p int) bool {
			return n.fairRun(func(step naiveStep) bool { return n.trying(step.from, p) }, !opts.NCSProgress, opts.StrongFairness)
		}),
		model.LooseConnection: n.anyState(func(s int) bool {
			return n.anyProcess(func(p int) bool {
				itself := func(q int) bool { return q == p }
				can, _ := n.enters(s, itself, everyone)
				alone, cut := n.enters(s, itself, func(q int) bool { return !n.instruction(s, q).resting })
				return n.trying(s, p) && can && !alone && !cut
			})
		}),
		model.BoundedWaiting: unlimited,
	}
}

func TestCheckerAgreesWithTheDefinitions(t *testing.T) {
	const programs, mostStates = 1200, 160
	outcomes := map[string]int{}
	for seed := range uint64(programs) {
		toy := newToy(seed)
		opts := model.Options{NCSProgress: seed%4 == 1, StrongFairness: seed%3 == 1}
		g := explore(t, parse(t, toy.text.String(), opts))
		confirmAll(t, fmt.Sprint("seed ", seed), g)
		if g.Len() > mostStates {
			continue
		}
		n := newNaive(toy)
		holds := model.Holds
		if n.anyState(func(s int) bool { return slices.Contains(n.cut[s], true) }) {
			holds = model.HoldsWithinBound
		}
		want := map[model.Property]model.Verdict{}
		for p, violated := range n.violations(opts) {
			if want[p] = holds; violated {
				want[p] = model.Violated
			}
			outcomes[fmt.Sprint(p, " ", want[p])]++
		}
		most, _ := n.overtakings()
		for s, state := range n.states {
			if s >= g.Len() || !slices.Equal(g.State(s).At, state.at[:len(n.code)]) || !slices.Equal(g.State(s).Values, state.memory[:]) {
				t.Fatalf("seed %d: state %d should be %v\n%s", seed, s, state, &toy.text)
			}
		}
		if diff := cmp.Diff(want, verdicts(g)); diff != "" || g.Len() != len(n.states) ||
			g.Transitions() != len(slices.Concat(n.steps...)) || result(t, g, model.BoundedWaiting).Overtakings != most {
			t.Fatalf("seed %d, %+v: want %d states and %d overtakings; -naive +checker:\n%s\n%s", seed, opts, len(n.states), most, diff, &toy.text)
		}
	}
	for _, p := range model.Properties()[:7] {
		for _, v := range []model.Verdict{model.Holds, model.HoldsWithinBound, model.Violated} {
			if outcomes[fmt.Sprint(p, " ", v)] < 5 {
				t.Errorf("too few programs where %s is %s: %v", p, v, outcomes)
			}
		}
	}
}

// A search that stops early may know less, but never anything false.
func TestViolationsBeforeTheLimitAreReal(t *testing.T) {
	for seed := range uint64(400) {
		text := newToy(seed).text.String()
		whole := explore(t, parse(t, text, model.Options{}))
		part := explore(t, parse(t, text, model.Options{MaxStates: max(1, whole.Len()*2/3)}))
		confirmAll(t, fmt.Sprint("seed ", seed), part)
		for _, r := range part.Results {
			if r.Verdict != model.Unknown && (r.Verdict != model.Violated || result(t, whole, r.Property).Verdict != model.Violated) {
				t.Fatalf("seed %d: %s is %s after %d of %d states\n%s", seed, r.Property, r.Verdict, part.Len(), whole.Len(), text)
			}
		}
	}
}
