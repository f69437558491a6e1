// Package syntax reads an algorithm as a textbook or a slide prints it, and
// prints it in the tidy notation.
//
// There is one grammar for all styles, since people mix them. Text passes
// through these stages, and later ones know nothing of the earlier forms:
//
//	columns   set processes that stand side by side one below the other
//	scan      cut the text into tokens, with one key for all spellings
//	sections, headings, layout
//	          find the sections, processes, labels and nesting of the lines
//	units     cut the tokens into declarations, processes and functions
//	parse     build statements; inline functions and primitives
//	family    work out what one body with i and j means
//	resolve   check every name
//	labels    add the outer loop and non-critical section, and label every step
//
// Whatever a stage reads into the text goes into File.Assumptions. Text that
// has two sensible readings is refused with both.
package syntax

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"interleave/internal/charset"
)

// Limits on the text. They bound the time, memory and stack of every stage.
const (
	maxBytes       = 1 << 20
	maxLines       = 50_000
	maxTokens      = 100_000 // also after functions are inlined
	maxName        = 100
	maxNesting     = 100  // of blocks, and of parentheses
	maxOperators   = 1000 // in one expression
	maxColumns     = 8
	maxColumnLines = 1000
	maxColumnWidth = 1000 // bytes in a line that has columns
	maxUnits       = 128  // processes and functions as written
)

// A reading is one attempt to understand a text.
type reading struct {
	*File
	defines map[string]int
	tab     int     // the distance between tab stops
	closing closing // how far "end if" and the like are trusted over indentation

	assumed    set
	hasClosers bool
	inColumns  int   // lines
	overruled  []Pos // of comments that would mark a critical section, if no statement did
	mentions   []Pos // of comments that speak of a critical section but mark none
}

func (r *reading) assume(format string, args ...any) {
	if text := printable(fmt.Sprintf(format, args...)); !r.assumed[text] {
		r.assumed[text] = true
		r.Assumptions = append(r.Assumptions, text)
	}
}

// Parse reads the algorithm in src; name is for messages. Each of defines
// replaces the top-level constant of its name, or supplies one that the text
// uses without declaring it. An error is always an *Error.
func Parse(name string, src []byte, defines map[string]int) (*File, error) {
	base := File{name: name}
	if len(src) > maxBytes {
		return nil, base.Errorf(Pos{}, "the file is too large: the limit is 1 MiB")
	}
	text, err := charset.Decode(src)
	if err != nil {
		return nil, base.Errorf(Pos{}, "%v", err)
	}
	base.lines = charset.Lines(text)
	if len(base.lines) > maxLines {
		return nil, base.Errorf(Pos{}, "the file is too long: the limit is %d lines", maxLines)
	}
	f, failure := readTabs(base, defines)
	if failure != nil {
		if charset.Detect(src).Guessed() && len(failure.Text) > utf8.RuneCountInString(failure.Text) {
			failure.Message += " (the file is not in UTF-8 and was read as Windows-1252; if this line looks wrong, save it as UTF-8)"
		}
		return nil, failure
	}
	return f, nil
}

// readTabs reads a text whose nesting may depend on the width of a tab.
func readTabs(base File, defines map[string]int) (*File, *Error) {
	wide, err := readBlocks(base, defines, 8)
	line := mixedIndentation(base.lines)
	if line == 0 {
		return wide, err
	}
	narrow, _ := readBlocks(base, defines, 4)
	switch {
	case narrow == nil && wide == nil:
		return nil, err
	case narrow == nil:
		wide.Assumptions = append(wide.Assumptions, "A tab is taken to be 8 columns wide.")
		return wide, nil
	case wide == nil:
		narrow.Assumptions = append(narrow.Assumptions, "A tab is taken to be 4 columns wide.")
	case Format(wide) != Format(narrow):
		return nil, base.Errorf(Pos{line, 1},
			"tabs and spaces are mixed, and the statements nest one way if a tab is 4 columns wide and another if it is 8; indent with spaces only")
	}
	return narrow, nil
}

// mixedIndentation returns the first line that has a tab, provided that some
// line is indented with spaces. Otherwise it returns 0.
func mixedIndentation(lines []string) int {
	tabbed, spaced := 0, false
	for i, line := range lines {
		line = strings.TrimRight(line, " \t")
		if tabbed == 0 && strings.Contains(line, "\t") {
			tabbed = i + 1
		}
		spaced = spaced || strings.HasPrefix(strings.TrimLeft(line, "\t"), " ") || strings.Contains(line, ":  ")
	}
	if !spaced {
		return 0
	}
	return tabbed
}

// readBlocks trusts indentation first, and closing words if that fails. Of
// several errors it returns the one that got furthest.
func readBlocks(base File, defines map[string]int, tab int) (*File, *Error) {
	var furthest *Error
	for _, c := range []closing{byIndentation, closeBlocks, closeAll} {
		r := &reading{File: new(base), defines: defines, tab: tab, closing: c, assumed: set{}}
		parsed := false
		err := try(func() {
			p := r.parse()
			parsed = true
			p.complete()
		})
		switch {
		case err == nil:
			return r.File, nil
		case parsed:
			return nil, err
		case furthest == nil || err.Line > furthest.Line:
			furthest = err
		}
		if !r.hasClosers {
			break
		}
	}
	return nil, furthest
}

func (r *reading) parse() *parser {
	tokens := r.scan(r.columns(r.rows()))
	markTypes(tokens)
	tokens = r.findSections(stripLineNumbers(tokens))
	tokens = attachLabels(r.findHeadings(tokens))
	p := newParser(r, tokens)
	p.file(tokens)
	return p
}

// complete turns what was written into the File that Parse promises.
func (p *parser) complete() {
	p.settleConstants()
	for _, d := range p.drafts {
		p.settleFamily(d)
		p.Processes = append(p.Processes, d.Process)
	}
	p.checkSections()
	names := p.resolve()
	p.labelProcesses()
	names.invariants(p.drafts)
}

// A parser holds what is known of the text so far.
type parser struct {
	*reading
	cursor
	*frame

	units      map[string]*unit // the functions, by name in lower case
	drafts     []*draft
	draft      *draft          // the process being read; nil at the top of the file
	shared     map[string]*Var // by name in lower case
	types      map[string]*Var // declared types, as a pattern for their variables
	fields     set             // of the one struct
	words      set             // every word of the text, in lower case
	counters   map[string]int  // for fresh names
	unsized    []*Var          // arrays whose size must come from elsewhere
	partial    map[*Var]bool   // arrays initialised with braces, which may leave out zeros
	saidShared map[*Var]bool   // declared with the word "shared"
	initials   []Stmt          // the assignments that give initial values
	everyones  []*Var          // locals that are declared above the processes
	values     constants
	instance   string // the variable of the struct's type

	depth     int  // of blocks
	nesting   int  // of expressions
	brackets  int  // open ones, inside which a line end means nothing
	operators int  // in the current expression
	budget    int  // tokens that inlining and copying may still produce
	inMembers bool // p.x is allowed
	inSetup   bool // a = b = 0 is allowed
}

func newParser(r *reading, tokens []token) *parser {
	p := &parser{
		reading: r, frame: &frame{}, budget: maxTokens,
		units: map[string]*unit{}, shared: map[string]*Var{}, types: map[string]*Var{},
		fields: set{}, words: set{}, counters: map[string]int{}, partial: map[*Var]bool{}, saidShared: map[*Var]bool{},
	}
	for i := range tokens {
		if t := &tokens[i]; t.kind == word {
			p.words[t.key] = true
			r.hasClosers = r.hasClosers || closers.has(t)
		}
	}
	return p
}

// fresh returns a name that the text does not use.
func (p *parser) fresh(base string) string {
	name := base
	for p.words[strings.ToLower(name)] {
		p.counters[base]++
		name = fmt.Sprint(base, p.counters[base]+1)
	}
	p.words[strings.ToLower(name)] = true
	return name
}

func (p *parser) spend(pos Pos, tokens int) {
	if p.budget -= tokens; p.budget < 0 {
		p.fail(pos, "the text grows too long when this is written out: the limit is %d words and symbols", maxTokens)
	}
}
