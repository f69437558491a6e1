package model

import (
	"slices"
	"strconv"
	"strings"

	"interleave/model/internal/program"
)

// A State is every process's location and every variable's value.
type State struct {
	At     []int // for each process, an index into its Locations
	Values []int // for each of the algorithm's Variables; booleans are 0 and 1
}

// Equal reports whether s and t are the same state.
func (s State) Equal(t State) bool {
	return slices.Equal(s.At, t.At) && slices.Equal(s.Values, t.Values)
}

// A Step is one statement run by one process.
type Step struct {
	Process int
	To      State
	Enters  bool   // it brings the process into its critical section
	Blocked bool   // it is an await on a false condition, and so a self-loop
	Fault   string // the false assertion or run-time error, if there is one
}

// Initial returns the state in which the algorithm starts.
func (a *Algorithm) Initial() State { return a.state(a.prog.Initial) }

// Next returns the steps that a process can take from s. There is none if it has
// ended or a bound cuts its step. No statement has more than one outcome today,
// but callers should allow for several.
func (a *Algorithm) Next(s State, process int) []Step {
	var steps []Step
	for move, mover := range a.prog.Movers {
		if mover != process {
			continue
		}
		m := a.prog.NewMachine()
		m.State = slots(s)
		if outcome, enters := m.Step(move); outcome != program.Cut && outcome != program.Ended {
			steps = append(steps, Step{
				Process: process, To: a.state(m.State),
				Enters: enters, Blocked: outcome == program.Blocked, Fault: m.Fault.String(),
			})
		}
	}
	return steps
}

// Location returns where a process stands in s.
func (a *Algorithm) Location(s State, process int) Location {
	return a.Processes[process].Locations[s.At[process]]
}

// Value spells the value of a variable in s: true, false or a number.
func (a *Algorithm) Value(s State, variable int) string {
	if a.Variables[variable].Boolean {
		return strconv.FormatBool(s.Values[variable] != 0)
	}
	return strconv.Itoa(s.Values[variable])
}

// Tuple spells a state as the book does, with T and F for booleans: p2,q1,T,1.
func (a *Algorithm) Tuple(s State) string {
	parts := make([]string, 0, len(s.At)+len(s.Values))
	for p := range a.Processes {
		parts = append(parts, a.Location(s, p).Name)
	}
	for k, v := range a.Variables {
		value := a.Value(s, k)
		if v.Boolean {
			value = strings.ToUpper(value[:1])
		}
		parts = append(parts, value)
	}
	return strings.Join(parts, ",")
}

func (a *Algorithm) state(slots program.State) State {
	all := make([]int, len(slots))
	for k, value := range slots {
		all[k] = int(value)
	}
	n := len(a.Processes)
	return State{At: all[:n:n], Values: all[n:]}
}

func slots(s State) program.State {
	all := make(program.State, 0, len(s.At)+len(s.Values))
	for _, value := range slices.Concat(s.At, s.Values) {
		all = append(all, int32(value))
	}
	return all
}
