package grade

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"interleave/model"
)

// A run is one sequence of states that a table may stand for.
type run struct {
	states []model.State
	movers [][]int // those who could have taken each step
}

// maxRuns and maxStarts cap the readings of an ambiguous table that are tried.
const (
	maxRuns   = 32
	maxStarts = 32
)

// runs follows the ways back from the last row.
func runs(last []*candidate) (all []run) {
	for _, end := range last {
		// choice picks among the ways at each fork, as the digits of a number.
		for choice := 0; len(all) < maxRuns; choice++ {
			r, digits := run{states: []model.State{end.State}}, choice
			for c := end; len(c.ways) > 0; {
				w := c.ways[digits%len(c.ways)]
				digits, c = digits/len(c.ways), w.from
				r.states, r.movers = append(r.states, c.State), append(r.movers, w.movers)
			}
			if digits > 0 {
				break
			}
			slices.Reverse(r.states)
			slices.Reverse(r.movers)
			all = append(all, r)
		}
	}
	return all
}

func (g *Grader) goal() string {
	if g.Shows == WithEntries {
		return "one process starving while another keeps entering"
	}
	return "a violation of " + strings.ToLower(g.shows.Title())
}

// demonstrates gives the student the benefit of every doubt: it accepts any
// reading that shows the violation. It returns a few words on the cycle, if there
// is one, or else why the first reading fails.
func (g *Grader) demonstrates(graph *model.Graph, w *written, last []*candidate) (string, error) {
	var first error
	for _, r := range runs(last) {
		for _, s := range g.readings(w, r) {
			err := graph.Shows(g.shows, s)
			if err == nil && g.Shows == WithEntries && !hasEntry(w.Algorithm, s) {
				err = errors.New("nobody enters in the cycle, so it is a livelock")
			}
			switch {
			case err != nil && first == nil:
				first = err
			case err != nil:
			case s.CycleStart == model.NoCycle:
				return "", nil
			default:
				return cycleWords(g.shows, len(s.States) == len(w.rows), s.CycleStart), nil
			}
		}
	}
	return "", first
}

func cycleWords(p model.Property, repeated bool, start int) string {
	text := fmt.Sprintf(": the last row leads back to row %d", start+1)
	if repeated {
		text = fmt.Sprintf(": the last row repeats row %d", start+1)
	}
	if p == model.BoundedWaiting {
		return text
	}
	return text + ", and the cycle is fair"
}

// readings returns a scenario for each place at which the run's cycle may start.
func (g *Grader) readings(w *written, r run) (all []*model.Scenario) {
	if !g.shows.OfRuns() {
		return []*model.Scenario{w.choose(r, model.NoCycle)}
	}
	end := len(r.movers)
	if start := w.cycleStart; start != model.NoCycle && (start == end || !r.states[start].Equal(r.states[end])) {
		// The student marked the cycle's start instead of writing that row again.
		var movers []int
		for _, step := range w.steps(r.states[end]) {
			if step.To.Equal(r.states[start]) {
				movers = append(movers, step.Process)
			}
		}
		if movers != nil {
			all = append(all, w.choose(run{append(slices.Clip(r.states), r.states[start]), append(slices.Clip(r.movers), movers)}, start))
		}
	}
	for start := 0; start < end && len(all) < maxStarts; start++ {
		if r.states[start].Equal(r.states[end]) {
			all = append(all, w.choose(r, start))
		}
	}
	if all == nil {
		return []*model.Scenario{w.choose(r, model.NoCycle)}
	}
	return all
}

// choose decides who takes each self-loop. A mark in the table decides; otherwise
// it is a process that would take no other step in the cycle, so that the cycle is
// fair if it can be.
func (w *written) choose(r run, cycleStart int) *model.Scenario {
	s := &model.Scenario{States: r.states, CycleStart: cycleStart}
	options := slices.Clone(r.movers)
	for k, movers := range options {
		if slices.Contains(movers, w.rows[k].next) {
			options[k] = []int{w.rows[k].next}
		}
		s.Moves = append(s.Moves, options[k][0])
	}
	// Match processes to steps, moving an earlier match aside where it has another.
	matched := map[int]int{} // step to process
	var match func(p int, tried map[int]bool) bool
	match = func(p int, tried map[int]bool) bool {
		for k := max(cycleStart, 0); k < len(options); k++ {
			if tried[k] || !slices.Contains(options[k], p) {
				continue
			}
			tried[k] = true
			if other, taken := matched[k]; !taken || match(other, tried) {
				matched[k], s.Moves[k] = p, p
				return true
			}
		}
		return false
	}
	for p := range w.Processes {
		match(p, map[int]bool{})
	}
	return s
}

func hasEntry(a *model.Algorithm, s *model.Scenario) bool {
	for k := s.CycleStart; k < len(s.Moves); k++ {
		if p := s.Moves[k]; a.Location(s.States[k+1], p).Critical && !a.Location(s.States[k], p).Critical {
			return true
		}
	}
	return false
}

// obstacles adds what else a student should know whose scenario shows nothing.
func (g *Grader) obstacles(ctx context.Context, graph *model.Graph, blocked bool) []string {
	if r, _ := graph.Result(g.shows); r.Verdict == model.Violated {
		if blocked && g.shows.OfRuns() {
			return []string{"A test that fails at an await is a step too: write it as a row that repeats the one above."}
		}
		return nil
	}
	if full, err := g.graph(ctx, g.full); err == nil {
		if r, _ := full.Result(g.shows); r.Verdict == model.Violated {
			return []string{"No scenario of the abbreviated algorithm can show this violation; it takes the full one."}
		}
	}
	return []string{"No scenario can show it: the algorithm has this property."}
}
