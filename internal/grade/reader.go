package grade

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"interleave/model"
)

// A reader understands what students write for one algorithm's processes,
// statements and values.
type reader struct {
	*model.Algorithm
	statements [][]string // the canonical text of each location
	columns    map[string][]int
	places     map[placeKey]place
}

type placeKey struct {
	process int
	text    string
}

func newReader(a *model.Algorithm) *reader {
	r := &reader{Algorithm: a, columns: map[string][]int{}, places: map[placeKey]place{}}
	name := func(column int, spellings ...string) {
		for _, s := range spellings {
			if s = squeeze(s); !slices.Contains(r.columns[s], column) {
				r.columns[s] = append(r.columns[s], column)
			}
		}
	}
	for p, process := range a.Processes {
		var texts []string
		for _, l := range process.Locations {
			texts = append(texts, canonical(l.Text))
		}
		r.statements = append(r.statements, texts)
		name(p, process.Name, "process"+process.Name, "thread"+process.Name, "pc"+process.Name)
		if _, index, ok := strings.Cut(process.Name, "["); ok {
			name(p, "process"+index, "thread"+index, "proc"+index)
		}
	}
	for v, variable := range a.Variables {
		name(len(a.Processes)+v, variable.Name)
		if variable.Owner != model.Shared {
			owner := a.Processes[variable.Owner].Name
			own := strings.TrimPrefix(variable.Name, owner+".")
			_, index, _ := strings.Cut(owner, "[")
			name(len(a.Processes)+v, owner+own, own+owner, own+index)
		}
	}
	return r
}

var notWord = regexp.MustCompile(`[^\pL\pN]+`)

// squeeze keeps only letters and digits, in lower case.
func squeeze(text string) string { return strings.ToLower(notWord.ReplaceAllString(text, "")) }

// headings names the columns: the processes, and then the variables.
func (r *reader) headings() (names []string) {
	for _, p := range r.Processes {
		names = append(names, p.Name)
	}
	for _, v := range r.Variables {
		names = append(names, v.Name)
	}
	return names
}

// column returns the column that a heading names, if it names just one.
func (r *reader) column(heading string) (int, bool) {
	found := r.columns[squeeze(heading)]
	if len(found) > 1 {
		all := r.headings()
		found = slices.DeleteFunc(slices.Clone(found), func(c int) bool { return all[c] != heading })
	}
	if len(found) != 1 {
		return 0, false
	}
	return found[0], true
}

var (
	operators = strings.NewReplacer(
		"<-", "=", ":=", "=", "←", "=", "==", "=", "!=", "≠", "/=", "≠", "<>", "≠", "<=", "≤", ">=", "≥",
		"&&", "and", "∧", "and", "||", "or", "∨", "or", "!", "not", "¬", "not", "%", "mod",
		" ", "", "\t", "", "(", "", ")", "", ";", "", "⟨", "", "⟩", "", "_", "")
	sections   = strings.NewReplacer("non-criticalsection", "ncs", "noncriticalsection", "ncs", "remaindersection", "ncs", "criticalsection", "cs", "non-cs", "ncs", "ended", "end")
	isFalse    = regexp.MustCompile(`(await|while|until|if|or|and)([\pL\pN\[\]]+?)=false`)
	tests      = regexp.MustCompile(`^(?:await|while|until|if)`)
	constants  = regexp.MustCompile(`=-?(?:\d+|true|false)\b`)
	labelFirst = regexp.MustCompile(`^([\pL_][\pL\pN_]*(?:\.-?\d+)*)\s*[:.)]?\s*(?s:(.*))$`)
	loopValues = regexp.MustCompile(`\s*\(((?:\pL\w*\s*=\s*-?\d+[,\s]*)+)\)$`)
)

// canonical spells a statement so that its usual spellings come out the same.
func canonical(text string) string {
	text = sections.Replace(operators.Replace(strings.ToLower(text)))
	if tests.MatchString(text) {
		text = isFalse.ReplaceAllString(strings.ReplaceAll(text, "=true", ""), "${1}not$2")
	}
	return text
}

// A place is what a cell says of where a process is.
type place struct {
	at     []int // the locations that fit; none if the cell contradicts itself
	known  bool  // it names a label or a statement of the process
	unsure bool  // the label was taken, and the statement after it not recognised
}

// place reads a label, a statement or both.
func (r *reader) place(p int, text string) place {
	key := placeKey{p, text}
	if _, ok := r.places[key]; !ok {
		r.places[key] = r.readPlace(p, text)
	}
	return r.places[key]
}

func (r *reader) readPlace(p int, text string) place {
	locations := r.Processes[p].Locations
	where := func(test func(k int) bool) (at []int) {
		for k := range locations {
			if test(k) {
				at = append(at, k)
			}
		}
		return at
	}
	round := func(int) bool { return true }
	if m := loopValues.FindStringSubmatch(text); m != nil && slices.ContainsFunc(locations, func(l model.Location) bool { return squeeze(l.Where) == squeeze(m[1]) }) {
		text = strings.TrimSuffix(text, m[0])
		round = func(k int) bool { return squeeze(locations[k].Where) == squeeze(m[1]) }
	}
	saying := func(statement string) []int {
		said := canonical(statement)
		return where(func(k int) bool { return r.statements[p][k] == said && round(k) })
	}

	var labelled []int
	m := labelFirst.FindStringSubmatch(text)
	if m != nil {
		labelled = where(func(k int) bool {
			return round(k) && (strings.EqualFold(locations[k].Name, m[1]) || strings.EqualFold(locations[k].Label, m[1]))
		})
	}
	if labelled == nil {
		at := saying(text)
		return place{at: at, known: at != nil}
	}
	own, said := r.statements[p][labelled[0]], canonical(m[2])
	switch {
	case said == "" || said == own:
		return place{at: labelled, known: true}
	case saying(m[2]) != nil, differsInAConstant(own, said):
		return place{known: true}
	}
	return place{at: labelled, known: true, unsure: true}
}

// differsInAConstant tells a wrong statement from another spelling of the right one.
func differsInAConstant(own, said string) bool {
	digits := strings.NewReplacer("true", "1", "false", "0")
	return constants.ReplaceAllString(own, "=") == constants.ReplaceAllString(said, "=") && digits.Replace(own) != digits.Replace(said)
}

var truths = map[string]int{"true": 1, "t": 1, "yes": 1, "y": 1, "⊤": 1, "false": 0, "f": 0, "no": 0, "n": 0, "⊥": 0}

var wholeNumber = regexp.MustCompile(`^'?([-+]?\d+)(?:[.,]0+)?$`)

// value reads a number or a truth value, perhaps after "name =".
func value(text string) (int, bool) {
	text = strings.ToLower(strings.TrimSpace(text[strings.LastIndex(text, "=")+1:]))
	if v, ok := truths[text]; ok {
		return v, true
	}
	m := wholeNumber.FindStringSubmatch(text)
	if m == nil {
		return 0, false
	}
	v, err := strconv.Atoi(m[1])
	return v, err == nil
}

// An entry is one cell of a state, as it was written.
type entry struct {
	column  int // a process, or the number of processes plus a variable
	heading string
	text    string
	ditto   bool // the cell is empty, and stands for the one above
}

// fits reports whether an entry is true of a state.
func (r *reader) fits(e entry, s model.State) bool {
	if e.column < len(r.Processes) {
		return slices.Contains(r.place(e.column, e.text).at, s.At[e.column])
	}
	if e.ditto && e.text == "" {
		return true // no value has been given yet, so the variable is left out
	}
	v, ok := value(e.text)
	return ok && v == s.Values[e.column-len(r.Processes)]
}

// misfits returns the entries that are not true of a state.
func (r *reader) misfits(entries []entry, s model.State) (wrong []entry) {
	for _, e := range entries {
		if !r.fits(e, s) {
			wrong = append(wrong, e)
		}
	}
	return wrong
}

// spell gives what a column holds in a state.
func (r *reader) spell(column int, s model.State) string {
	if column < len(r.Processes) {
		return r.Location(s, column).String()
	}
	return r.Value(s, column-len(r.Processes))
}
