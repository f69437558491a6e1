package syntax

import (
	"regexp"
	"slices"
	"strings"
)

var (
	entryNames = setOf(`lock acquire enter entry enterregion entercritical entercriticalsection entercriticalregion entercs
		mutexbegin mutexlock requestcs request acquirelock lockacquire getlock spinlock entrysection entryprotocol preprotocol`)
	exitNames = setOf(`unlock release leave exit leaveregion leavecritical leavecriticalsection leavecriticalregion leavecs
		exitregion exitcritical exitcriticalsection exitcs mutexend mutexunlock releasecs releaselock lockrelease spinunlock
		exitsection exitprotocol postprotocol`)
	setupName = regexp.MustCompile(`^main$|^setup$|init$|^initiali[sz]e$`)
)

// A draft is a process while it is being read.
type draft struct {
	*Process
	informal bool // it has no "process" heading
	ranged   bool // its heading gave the range of the family
	unnamed  bool // it is code that any number of threads may run
	loose    bool // it has no heading and is no function
	lastLine int

	statements int
	locals     map[string]*Var   // by name in lower case
	owners     map[string]*frame // the inlined function that declared a local
	initials   map[Stmt]bool     // assignments from declarations; true in C's style
	exits      map[*If]bool      // written "exit when"
	counted    map[*For]bool     // written with a counter, as in C or Pascal
	hinted     []Pos             // of critical sections that only a comment names
	selves     []*Ref            // names that must be the index
	aliases    map[string]string // from labels as written to final ones
}

func newDraft(pos Pos, name string) *draft {
	return &draft{
		Process: &Process{Pos: pos, Name: name},
		locals:  map[string]*Var{}, owners: map[string]*frame{}, initials: map[Stmt]bool{},
		exits: map[*If]bool{}, counted: map[*For]bool{}, aliases: map[string]string{},
	}
}

// index returns the name of the index, which becomes name if there is none yet.
func (d *draft) index(name string) string {
	if d.Index == "" {
		d.Index = name
	}
	return d.Index
}

// local declares a variable unless the process has it.
func (d *draft) local(pos Pos, name string, t Type) {
	if key := strings.ToLower(name); d.locals[key] == nil {
		d.locals[key] = &Var{Pos: pos, Type: t, Name: name}
		d.Vars = append(d.Vars, d.locals[key])
	}
}

func (d *draft) dropVars(drop func(*Var) bool) {
	d.Vars = slices.DeleteFunc(d.Vars, func(v *Var) bool {
		if drop(v) {
			delete(d.locals, strings.ToLower(v.Name))
			return true
		}
		return false
	})
}

func (p *parser) dropShared(drop func(*Var) bool) {
	p.Vars = slices.DeleteFunc(p.Vars, func(v *Var) bool {
		if drop(v) {
			delete(p.shared, strings.ToLower(v.Name))
			return true
		}
		return false
	})
}

// atTop reports whether a declaration here stands outside every process.
func (p *parser) atTop() bool { return p.unit == nil && p.depth <= 1 }

func hasCritical(tokens []token) bool {
	return slices.ContainsFunc(tokens, func(t token) bool { return t.kind == section && t.key == "cs" })
}

// file reads the whole text. Its processes are the units that nothing calls,
// or an entry and an exit function, or the statements outside all units.
func (p *parser) file(tokens []token) {
	top, units := p.cut(tokens)
	for _, u := range units {
		if key := strings.ToLower(u.name); u.isFunction() && p.units[key] != nil && key != "run" && !strings.EqualFold(u.name, u.class) {
			p.fail(u.Pos, "%s is already defined on line %d", u.name, p.units[key].Line)
		} else if u.isFunction() {
			p.units[key] = u
		}
	}
	loose := len(units) == 0 || slices.ContainsFunc(top, func(t token) bool { return t.kind == section && t.key == "cs" && !t.hint }) ||
		hasCritical(top) && slices.ContainsFunc(top, func(t token) bool { return p.units[t.key] != nil && t.kind == word })
	r := p.assignRoles(top, units, loose)

	p.cursor, p.draft = cursor{tokens: top}, newDraft(Pos{1, 1}, "p")
	if loose && len(r.processes) == 0 {
		p.looseProcess()
	} else {
		p.setup(true)
	}
	for _, u := range r.setups {
		p.draft = newDraft(u.Pos, u.name)
		p.within(&frame{unit: u}, u.Pos, func() { p.setup(false) })
	}
	for _, u := range r.processes {
		p.process(u, len(r.processes) == 1)
	}
	if len(p.drafts) == 0 && r.entry != nil && r.exit != nil {
		p.lockProcess(r.entry, r.exit)
	}
	for _, u := range units {
		if _, section := sectionNamed(u.name); !u.read && !section {
			p.assume("%s on line %d is left out, since no process calls it.", u.name, u.Line)
		}
	}
	if len(p.drafts) == 0 {
		p.fail(top[len(top)-1].Pos, `the text has no statements; a process starts with a line such as "process p"`)
	}
}

type roles struct {
	processes, setups []*unit
	entry, exit       *unit
}

func (p *parser) assignRoles(top []token, units []*unit, loose bool) (r roles) {
	isSetup := func(u *unit) bool {
		return u.isFunction() && (setupName.MatchString(squash(u.name)) || u.name == u.class) && !hasCritical(u.tokens)
	}
	called := set{}
	note := func(tokens []token) {
		for i := range tokens[1:] {
			if after := &tokens[i+1]; tokens[i].kind == word && (after.is("(", ";") || after.first) {
				called[tokens[i].key] = true
			}
		}
	}
	if loose {
		note(top)
	}
	critical := loose
	for _, u := range units {
		if !isSetup(u) {
			note(u.tokens)
			critical = critical || hasCritical(u.tokens)
		}
	}
	var spare []*unit
	for _, u := range units {
		name := squash(u.name)
		_, section := sectionNamed(u.name)
		switch {
		case !u.isFunction():
			r.processes = append(r.processes, u)
		case called[strings.ToLower(u.name)] && !hasCritical(u.tokens), section, primitives[name] != "":
		case isSetup(u):
			r.setups = append(r.setups, u)
		case called[strings.ToLower(u.name)] && !slices.ContainsFunc(u.tokens, func(t token) bool { return t.text == u.name }):
		case hasCritical(u.tokens) || u.name == "run":
			r.processes = append(r.processes, u)
		case entryNames[name] || strings.HasSuffix(name, "lock") && !strings.HasSuffix(name, "unlock") && !exitNames[name] && !strings.HasPrefix(name, "try"):
			r.entry = u
		case exitNames[name] || strings.HasSuffix(name, "unlock"):
			r.exit = u
		default:
			spare = append(spare, u)
		}
	}
	if !critical && r.entry == nil {
		r.processes = append(r.processes, spare...)
		slices.SortStableFunc(r.processes, func(a, b *unit) int { return a.Line - b.Line })
	}
	if len(r.processes) == 0 && !loose && r.entry != nil && r.exit == nil {
		p.fail(r.entry.Pos, "%s looks like an entry protocol, but nothing calls it and there is no unlock or release to go with it", r.entry.name)
	}
	return r
}

// unitBody reads all the tokens of the current unit.
func (p *parser) unitBody() []Stmt {
	body := p.sequence(nil)
	if p.unit != nil && p.peek().is("end") {
		for p.next(); p.accept(";", "."); {
			continue
		}
	}
	if p.peek().kind != endOfFile {
		p.failStray()
	}
	return body
}

// looseProcess reads a file whose statements have no heading.
func (p *parser) looseProcess() {
	d := p.draft
	d.informal, d.unnamed, d.loose, d.lastLine = true, true, true, len(p.lines)
	if d.Body = p.dropReturns(p.unitBody(), labelSuffix); isEmpty(d.Body) {
		return
	}
	d.Pos = d.Body[0].Position()
	p.drafts = append(p.drafts, d)
	p.leadingSetup(d)
}

func (p *parser) startProcess(pos Pos, name string) *draft {
	d := newDraft(pos, name)
	p.draft, p.drafts = d, append(p.drafts, d)
	for _, pattern := range p.everyones {
		p.spend(pos, 1)
		v := p.copyVar(*pattern)
		d.locals[strings.ToLower(v.Name)], d.Vars = &v, append(d.Vars, &v)
	}
	return d
}

var indexedName = regexp.MustCompile(`^([PpTt]|[Pp]rocess|[Tt]hread)_?i$`)

func (p *parser) process(u *unit, sole bool) {
	d := p.startProcess(u.Pos, u.name)
	d.informal, d.lastLine = u.keyword != "process", u.lastLine
	d.unnamed = sole && (u.isFunction() || u.keyword == "task") && !hasDigit(u.name)
	switch m := indexedName.FindStringSubmatch(u.name); {
	case slices.ContainsFunc(u.header, func(t token) bool { return t.is("..", "to", "...", "in") }):
		saved := p.cursor
		p.cursor = cursor{tokens: u.header}
		p.familyRange(d)
		p.cursor = saved
	case len(u.params) > 0 && (!u.params[0].reference || sole && u.params[0].typeName == "void"):
		d.Index = u.params[0].name
		if t := p.types[u.params[0].typeName]; t != nil && t.High != nil {
			d.Low, d.High, d.ranged = p.copy(t.Low), p.copy(t.High), true
		}
	case len(u.header) > 3 && u.header[1].kind == number:
		d.Name += u.header[1].text // P[0] and P[1]
	case sole && m != nil:
		d.Name, d.Index = m[1], "i"
	case sole && u.name == "i":
		d.Name, d.Index = "p", "i"
	}
	if !sole && u.name == "run" && u.class != "" {
		d.Name = u.class
	} else if sole && !d.ranged && setOf("run main process thread")[strings.ToLower(d.Name)] && (d.informal || d.Index != "") {
		d.Name = "p"
	}
	p.within(&frame{unit: u}, u.Pos, func() { d.Body = p.dropReturns(p.unitBody(), labelSuffix) })
	if isEmpty(d.Body) {
		p.fail(u.Pos, "process %s has no statements", u.name)
	}
}

// familyRange = "[" [NAME ("in" | "=" | ":")] expr (".." | "to") expr "]"
func (p *parser) familyRange(d *draft) {
	open := p.next()
	if p.typeNamed(p.peek()) != nil && p.ahead(1).kind == word && !p.ahead(1).is("in") {
		p.next()
	}
	d.Index, d.ranged = "i", true
	if p.ahead(1).is("in", "=", "←", ":") {
		d.Index = p.name("the name of the index").text
		p.next()
	}
	d.Low = p.plain(p.expr())
	p.expect("..", "to", "...")
	d.High = p.plain(p.expr())
	p.closeBracket(open, map[string]string{"(": ")", "[": "]"}[open.key])
}

// lockProcess makes the process that uses a lock.
func (p *parser) lockProcess(entry, exit *unit) {
	d := p.startProcess(entry.Pos, "p")
	d.informal, d.unnamed = true, true
	call := func(u *unit) []Stmt {
		c := &invocation{Pos: u.Pos, name: u.name}
		for i, param := range u.params {
			name := param.name
			switch {
			case p.types[param.typeName] == record, p.declared(strings.ToLower(name)) && param.reference:
			case param.reference:
				p.fail(u.Pos, "nothing calls %s, so it is not known what %s points to; declare a shared variable of that name", u.name, name)
			case i > 0 && !u.params[0].reference:
			case d.Index == "" && headingWords[name]:
				name = d.index(p.fresh("i"))
			default:
				name = d.index(name)
			}
			c.args = append(c.args, &Ref{Name: name})
		}
		return p.inline(u, c, nil)
	}
	p.assume("Each process calls %s, runs its critical section, and calls %s.", entry.name, exit.name)
	p.depth++ // the functions' declarations run in every round
	d.Body = slices.Concat(call(entry), []Stmt{&Section{Head{Pos: exit.Pos}, true}}, call(exit))
	p.depth--
}
