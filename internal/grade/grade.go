// Package grade marks answers to exercises: scenario tables, state diagrams,
// verdicts and algorithms. It tells the kind from the content.
//
// No answer is compared with a model answer. A scenario is replayed with the
// step function, and a diagram is compared with the graph, so any right answer
// passes.
package grade

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"interleave/diagram"
	"interleave/internal/charset"
	"interleave/internal/grade/internal/answer"
	"interleave/internal/words"
	"interleave/model"
)

// An Outcome is the mark of one answer.
type Outcome string

// The outcomes.
const (
	Right      Outcome = "right"
	Wrong      Outcome = "wrong"
	Unreadable Outcome = "unreadable"
	Undecided  Outcome = "undecided" // a search reached its limit
)

// A Kind is what an answer turned out to be.
type Kind string

// The kinds.
const (
	Scenario  Kind = "scenario"
	Diagram   Kind = "diagram"
	Verdicts  Kind = "verdicts"
	Algorithm Kind = "algorithm"
)

// A Grade is the mark of one answer, and the reasons for it.
type Grade struct {
	File     string   `json:"file"`
	Kind     Kind     `json:"kind,omitempty"`
	Outcome  Outcome  `json:"result"`
	Summary  string   `json:"summary"`
	Feedback []string `json:"feedback,omitempty"` // paragraphs; one with several lines is a table

	// Where the first mistake is, as far as that applies. Rows count states from 1.
	Line   int    `json:"line,omitempty"`
	Row    int    `json:"row,omitempty"`
	Column string `json:"column,omitempty"`

	// Sketch is the student's diagram with its mistakes marked.
	Sketch *diagram.Sketch `json:"-"`

	hint    string   // the summary, without the solution
	remarks []string // feedback that gives nothing away
}

// WithEntries is what a scenario shows when one process starves while another
// keeps entering. That is what tells starvation from livelock.
const WithEntries = "starvation-while-others-enter"

// Options say what was asked of the students.
type Options struct {
	Abbreviated bool
	Shows       string // a property or WithEntries, for scenarios
	Hint        bool   // say where the first mistake is, and no more

	// For algorithms. Nil means what the exercise's own algorithm has and uses.
	Requires []model.Property
	Allow    []string
}

// A Grader marks answers to one exercise.
type Grader struct {
	Options
	full, short *model.Algorithm
	shows       model.Property
	graphs      map[*model.Algorithm]*model.Graph
}

// New returns a grader for an exercise about an algorithm.
func New(a *model.Algorithm, opts Options) (*Grader, error) {
	short, err := a.Abbreviated()
	if err != nil {
		return nil, err
	}
	g := &Grader{Options: opts, full: a, short: short, graphs: map[*model.Algorithm]*model.Graph{}}
	if opts.Shows == WithEntries {
		g.shows = model.StarvationFreedom
	} else if opts.Shows != "" {
		if g.shows, err = model.ParseProperty(opts.Shows); err != nil {
			return nil, fmt.Errorf("--shows: %w", err)
		}
	}
	if g.shows != "" && !a.HasCriticalSection() && g.shows != model.DeadlockFreedom && g.shows != model.Invariants && g.shows != model.Assertions {
		return nil, fmt.Errorf("--shows: %s does not apply, since no process has a critical section", g.shows)
	}
	for _, name := range opts.Allow {
		if !slices.Contains(primitives, name) {
			return nil, fmt.Errorf("--allow: %q is not one of %s", name, words.List(primitives, "or"))
		}
	}
	return g, nil
}

// forms returns the algorithm that the exercise is about, and its other form.
func (g *Grader) forms() (asked, other *model.Algorithm) {
	if g.Abbreviated {
		return g.short, g.full
	}
	return g.full, g.short
}

// graph explores on first use: replaying a scenario needs no graph.
func (g *Grader) graph(ctx context.Context, a *model.Algorithm) (*model.Graph, error) {
	if g.graphs[a] == nil {
		properties := []model.Property{model.DeadlockFreedom, model.Invariants, model.Assertions}
		if a.HasCriticalSection() {
			properties = model.Properties()
		}
		graph, err := a.Explore(ctx, properties...)
		if err != nil {
			return nil, err
		}
		g.graphs[a] = graph
	}
	return g.graphs[a], nil
}

// Limits on an answer, far above what anybody writes by hand.
const (
	maxBytes = 1 << 20
	maxLine  = 16 << 10
	maxLines = 20_000 // and as many moves
)

// Unread returns the grade of an answer that could not be read.
func Unread(file string, err error) Grade {
	grade := Grade{File: file, Outcome: Unreadable, Summary: err.Error()}
	if e, ok := errors.AsType[*answer.Error](err); ok {
		grade.Line, grade.Summary = e.Line, fmt.Sprintf("%s:%d: %s", file, max(e.Line, 1), e.Message)
	} else if e, ok := errors.AsType[*model.Error](err); ok {
		first, caret, _ := strings.Cut(e.Error(), "\n")
		grade.Kind, grade.Line, grade.Summary, grade.Feedback = Algorithm, e.Line, first, []string{caret + "\n"}
	}
	return grade
}

// Grade marks one answer.
func (g *Grader) Grade(ctx context.Context, file string, data []byte) Grade {
	grade, err := g.mark(ctx, file, data)
	if err != nil {
		return Unread(file, err)
	}
	if grade.File = file; g.Hint && grade.Outcome == Wrong {
		grade.Summary, grade.Feedback = grade.hint, nil
	}
	grade.Feedback = append(grade.Feedback, grade.remarks...)
	return grade
}

var declaration = regexp.MustCompile(`(?im)^[ \t]*(?:(?:private|public|static|volatile|shared)\s+)*` +
	`(?:(?:integer|int|boolean|bool|const|void)(?:\[\])?\s+\pL[\w\[\].+-]*\s*(?:$|[←=;,(]|<-|:=|\\)|algorithm\s+"|#define\s|loop forever\b)`)

func (g *Grader) mark(ctx context.Context, file string, data []byte) (Grade, error) {
	lines, err := decode(data)
	if err != nil {
		return Grade{}, err
	}
	if slices.ContainsFunc(lines, declaration.MatchString) {
		return g.algorithm(ctx, file, data)
	}
	asked, other := g.forms()
	grade, err := g.markAs(ctx, asked, lines)
	if grade.Outcome != Right && (grade.Kind == Scenario || grade.Kind == Diagram || err != nil) {
		// A failure here only means that the answer does not fit the other form either.
		if second, _ := g.markAs(ctx, other, lines); second.Outcome == Right {
			return g.otherForm(grade, second.Kind), nil
		}
	}
	if err != nil || grade.Kind != "" {
		return grade, err
	}
	if _, err := model.Parse(file, data, g.full.Options); err == nil {
		return g.algorithm(ctx, file, data)
	}
	return Grade{}, answer.Errorf(0, "this is no scenario table, list of moves, state diagram, list of verdicts or algorithm; "+
		"a table needs a header that names its columns, such as %s", strings.Join(newReader(asked).headings(), ", "))
}

// otherForm adds to a grade that the answer is right for the form of the algorithm
// that the exercise is not about. There is no grade yet if it was unreadable.
func (g *Grader) otherForm(grade Grade, kind Kind) Grade {
	note := "It would be right for the abbreviated algorithm; if that is what the exercise is about, grade it with --abbreviated."
	if g.Abbreviated {
		note = "It would be right for the full algorithm, but the exercise is about the abbreviated one."
	}
	if grade.Kind == "" {
		return Grade{Kind: kind, Outcome: Wrong, Summary: note, hint: note}
	}
	grade.remarks = append(grade.remarks, note)
	return grade
}

func decode(data []byte) ([]string, error) {
	if len(data) > maxBytes {
		return nil, answer.Errorf(0, "the file is too large: the limit for an answer is %d MiB", maxBytes>>20)
	}
	text, err := charset.Decode(data)
	if err != nil {
		return nil, answer.Errorf(0, "%v", err)
	}
	if strings.TrimSpace(text) == "" {
		return nil, answer.Errorf(0, "the file is empty")
	}
	lines := charset.Lines(text)
	if len(lines) > maxLines {
		return nil, answer.Errorf(maxLines+1, "too many lines: the limit is %s", words.Number(maxLines))
	}
	if k := slices.IndexFunc(lines, func(line string) bool { return len(line) > maxLine }); k >= 0 {
		return nil, answer.Errorf(k+1, "the line is too long: the limit is %d KiB", maxLine>>10)
	}
	return lines, nil
}

// markAs tries each kind of answer in turn. The grade has no Kind if none fits.
func (g *Grader) markAs(ctx context.Context, a *model.Algorithm, lines []string) (Grade, error) {
	r := newReader(a)
	drawing, err := answer.ReadDrawing(lines)
	if err != nil {
		return Grade{}, err
	}
	if drawing != nil && r.hasStates(drawing) {
		if g.shows == "" {
			return g.diagram(ctx, r, drawing)
		}
		chain, err := r.chain(drawing)
		if err != nil {
			return Grade{}, err
		}
		return g.scenario(ctx, chain)
	}
	for _, read := range []func([]string) (*written, error){r.table, r.moves} {
		if w, err := read(lines); err != nil {
			return Grade{}, err
		} else if w != nil {
			return g.scenario(ctx, w)
		}
	}
	if g.shows != "" {
		return Grade{}, nil
	}
	return g.verdicts(ctx, a, lines)
}

func undecided(kind Kind, graph *model.Graph) Grade {
	return Grade{Kind: kind, Outcome: Undecided, Summary: graph.Advice()}
}
