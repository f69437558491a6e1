package grade

import (
	"context"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"interleave/internal/grade/internal/answer"
	"interleave/internal/spell"
	"interleave/internal/table"
	"interleave/internal/verdict"
	"interleave/internal/words"
	"interleave/model"
)

// A term is a student's name for a property. A fault, such as "deadlock", is
// present when its property is violated.
type term struct {
	property model.Property
	fault    bool
}

// A quantity is something that a student may have counted.
type quantity string

const (
	states            quantity = "states"
	possibleStates    quantity = "possible states"
	transitions       quantity = "transitions"
	abbreviatedStates quantity = "states of the abbreviated graph"
	fullStates        quantity = "states of the full graph"
	overtakings       quantity = "overtakings"
)

var (
	terms      = allTerms()
	quantities = map[string]quantity{
		"states": states, "reachablestates": states, "reachable": states, "statecount": states, "accessiblestates": states,
		"possiblestates": possibleStates, "possible": possibleStates, "totalstates": possibleStates,
		"transitions": transitions, "edges": transitions, "overtakings": overtakings,
		"abbreviatedstates": abbreviatedStates, "statesabbreviated": abbreviatedStates, "fullstates": fullStates, "statesfull": fullStates,
	}
)

func allTerms() map[string]term {
	all := map[string]term{
		"mutex": {property: model.MutualExclusion}, "me": {property: model.MutualExclusion},
		"looselyconnected": {property: model.LooseConnection}, "boundedwait": {property: model.BoundedWaiting},
		"invariant": {property: model.Invariants}, "assertion": {property: model.Assertions},
	}
	for _, p := range model.Properties() {
		all[squeeze(string(p))] = term{property: p}
		if fault, ok := strings.CutSuffix(string(p), "-freedom"); ok {
			all[fault] = term{p, true}
			for _, name := range []string{fault + "free", "no" + fault, "freefrom" + fault, "freeof" + fault, "freedomfrom" + fault, "absenceof" + fault} {
				all[name] = term{property: p}
			}
		}
	}
	return all
}

var (
	// A name and then its value, with or without something between them.
	verdictLine = regexp.MustCompile(`(?i)^\|?\s*(\pL[\pL\s()-]*?)\s*(?:[:=?|,;\t—]+|\s-+|\s)\s*(?:(?:is|are)\s+)?"?(` +
		`(?:does not hold|doesn't hold|not satisfied|not guaranteed|not possible|impossible|possible|holds?|satisfied|guaranteed|violated|fails?|yes|no|true|false|ok|none|[ynft])\b|[✓✔✗✘×]|\d+(?:,\d{3})*)(.*)$`)
	countFirst = regexp.MustCompile(`(?i)^(\d+(?:,\d{3})*)(\s+(?:out )?of\s+[\d,]+)?\s+((?:\pL+ )?(?:states|transitions))\.?$`)
	outOf      = regexp.MustCompile(`(?i)^\s*(?:(?:out )?of|/)\s*(\d+(?:,\d{3})*)`)
	anyKey     = regexp.MustCompile(`^\|?\s*"?(\pL[\pL\s()-]*?)"?\s*[:=|,;\t]+\s*(\S.*)$`)
	padding    = regexp.MustCompile(`^(?:numberof|is|doesithave|has|satisfies)|property$`)
	denial     = regexp.MustCompile(`(?i)^(?:does|not|imposs|viol|fail|no|false|[nf]$|[✗✘×])`)
	ofProperty = regexp.MustCompile(`(?i)hold|satisf|guarant|viol|fail|ok|[✓✔✗✘×]`)
)

// A statement is one verdict or count in an answer.
type statement struct {
	line     int
	property model.Property
	holds    bool
	quantity quantity
	number   string
}

func key(name string) string {
	if name = squeeze(name); terms[name].property != "" {
		return name
	}
	return padding.ReplaceAllString(name, "")
}

func readStatements(lines []string) (all []statement, err error) {
	for k, raw := range lines {
		line := strings.ReplaceAll(answer.Plain(answer.Unnumbered(raw)), `"`, "")
		if m := countFirst.FindStringSubmatch(line); m != nil {
			line = m[3] + ": " + m[1] + m[2]
		}
		found, err := readStatement(line, k+1)
		if err != nil {
			return nil, err
		}
		all = append(all, found...)
	}
	return all, nil
}

// readStatement passes over a line such as a title or a name. It fails on one that
// is meant as a verdict and cannot be read, which must not count as right.
func readStatement(text string, line int) ([]statement, error) {
	if m := verdictLine.FindStringSubmatch(text); m != nil {
		name, said, isNumber := key(m[1]), m[2], m[2][0] <= '9'
		if q, ok := quantities[name]; ok && isNumber {
			found := []statement{{line: line, quantity: q, number: said}}
			if total := outOf.FindStringSubmatch(m[3]); total != nil && q == states {
				found = append(found, statement{line: line, quantity: possibleStates, number: total[1]})
			}
			return found, nil
		}
		if t, ok := terms[name]; ok && (!isNumber || said == "0" || said == "1") {
			if t.fault && ofProperty.MatchString(said) {
				return nil, answer.Errorf(line, "%q could mean that there is %s, or that the algorithm is free of it; write %s-free: yes or no", text, name, name)
			}
			return []statement{{line: line, property: t.property, holds: (denial.MatchString(said) || said == "0") == t.fault}}, nil
		}
	}
	m := anyKey.FindStringSubmatch(text)
	if m == nil {
		return nil, nil
	}
	names := slices.Sorted(maps.Keys(terms))
	names = append(names, slices.Sorted(maps.Keys(quantities))...)
	if name := key(m[1]); slices.Contains(names, name) {
		return nil, answer.Errorf(line, "%.40q is no answer to %s: write yes, no or a number", m[2], m[1])
	} else if near := spell.Nearest(name, names); near != "" && len(name) > 5 {
		if t, ok := terms[near]; ok {
			near = string(t.property)
		}
		return nil, answer.Errorf(line, "%.40q is no property and no count; did you mean %s?", m[1], near)
	}
	return nil, nil
}

// verdicts grades a list of verdicts and counts. The grade has no Kind if the
// lines hold none.
func (g *Grader) verdicts(ctx context.Context, a *model.Algorithm, lines []string) (Grade, error) {
	statements, err := readStatements(lines)
	if err != nil || len(statements) == 0 {
		return Grade{}, err
	}
	grade := Grade{Kind: Verdicts, Outcome: Right, Summary: "All " + words.Number(len(statements)) + " are right."}
	if len(statements) == 1 {
		grade.Summary = "The one answer is right."
	}
	var wrong []string
	var limited *model.Graph
	for _, s := range statements {
		graph, err := g.graph(ctx, g.source(a, s))
		if err != nil {
			return Grade{}, err
		}
		if s.quantity == overtakings {
			s.property = model.BoundedWaiting
		}
		r, ok := graph.Result(s.property)
		if s.property != "" && !ok {
			return Grade{}, answer.Errorf(s.line, "%s does not apply, since no process has a critical section", s.property)
		}
		if !graph.Complete() && r.Verdict != model.Violated {
			limited = graph
			continue
		}
		name, feedback := judge(graph, r, s)
		if feedback == nil {
			continue
		}
		if wrong == nil {
			grade.Line, grade.hint = s.line, fmt.Sprintf("The first mistake is on line %d.", s.line)
		}
		if !slices.Contains(wrong, name) {
			wrong, grade.Feedback = append(wrong, name), append(grade.Feedback, feedback...)
		}
	}
	if wrong != nil {
		grade.Outcome, grade.Summary = Wrong, fmt.Sprintf("Wrong, of %d: %s.", len(statements), words.List(wrong, "and"))
	} else if limited != nil {
		return undecided(Verdicts, limited), nil
	}
	return grade, nil
}

// source returns the form of the algorithm that a statement is about. Verdicts
// always come from the full one.
func (g *Grader) source(asked *model.Algorithm, s statement) *model.Algorithm {
	switch s.quantity {
	case states, possibleStates, transitions:
		return asked
	case abbreviatedStates:
		return g.short
	}
	return g.full
}

// judge returns no feedback for a statement that is right.
func judge(graph *model.Graph, r model.Result, s statement) (name string, feedback []string) {
	if s.quantity != "" {
		right := words.Number(graph.Len())
		switch {
		case s.quantity == possibleStates:
			right = words.Grouped(graph.Possible().String())
		case s.quantity == transitions:
			right = words.Number(graph.Transitions())
		case s.quantity == overtakings && r.Verdict == model.Violated:
			right = "unlimited"
		case s.quantity == overtakings:
			right = words.Number(r.Overtakings)
		}
		if squeeze(right) != squeeze(s.number) {
			feedback = []string{fmt.Sprintf("Line %d: the number of %s is %s, not %.20s.", s.line, s.quantity, right, s.number)}
		}
		return "the count of " + string(s.quantity), feedback
	}

	name = strings.ToLower(r.Property.Title())
	switch {
	case s.holds == (r.Verdict != model.Violated):
		return name, nil
	case s.holds:
		feedback = []string{fmt.Sprintf("Line %d: %s. %s", s.line, strings.ToLower(verdict.Says(r.Property, false)), r.Explanation), counterexample(graph, r)}
	default:
		feedback = []string{fmt.Sprintf("Line %d: %s %s. %s", s.line, name, verdict.Words(r.Verdict), r.Explanation)}
	}
	if starvation, _ := graph.Result(model.StarvationFreedom); r.Property == model.BoundedWaiting && s.holds == (starvation.Verdict != model.Violated) {
		feedback = append(feedback, "Some courses say bounded waiting for starvation freedom, and of that your answer is right.")
	}
	return name, feedback
}

func counterexample(graph *model.Graph, r model.Result) string {
	if note := table.TooLong(r.Scenario); note != "" {
		return note
	}
	return table.Scenario{Algorithm: graph.Algorithm, Scenario: r.Scenario}.In(table.Text)
}
