package syntax

import "strings"

type kind uint8

const (
	endOfFile kind = iota
	word
	number
	quoted
	symbol
	comment
	section // a whole phrase such as "critical section"; key is "cs" or "ncs"
	heading // the start of a process; see headings.go
)

// A token is a word, a number, a symbol or a comment.
type token struct {
	Pos
	text   string // as typed
	key    string // a word in lower case, or the usual spelling of a symbol
	label  *label // the label that stands before it
	row    int32  // its line, when side-by-side columns are set one below the other
	x      int32  // the cell in which it starts, with tabs expanded
	indent int32  // how deeply its line is nested; see layout.go
	kind   kind
	first  bool // no code stands before it on its line
	spaced bool // white space stands before it
	hint   bool // a section that only a comment or a label names

	local        bool // a comment calls its line local
	captioned    bool // a caption or a comment stands above it
	declaredType bool // a word that "type … is" defines
}

// A label is a name or number before a statement.
type label struct {
	Pos
	name       string
	start, end int32  // cells
	alone      bool   // its statement is on a later line
	outer      *label // another label of the same statement
}

// is reports whether t is a word or symbol with one of the given keys.
func (t *token) is(keys ...string) bool {
	if t.kind != word && t.kind != symbol {
		return false
	}
	for _, key := range keys {
		if t.key == key {
			return true
		}
	}
	return false
}

// describe names t for a message.
func (t *token) describe() string {
	switch t.kind {
	case endOfFile:
		return "the end of the file"
	case heading:
		return "the next process"
	}
	return quote(shorten(t.text))
}

// A set holds words.
type set map[string]bool

func setOf(words string) set {
	s := set{}
	for w := range strings.FieldsSeq(words) {
		s[w] = true
	}
	return s
}

// has reports whether t is a word of s.
func (s set) has(t *token) bool { return t.kind == word && s[t.key] }

// spellings maps each spelling of a symbol to its key. The keys "==" and "!"
// stay apart from "=" and "not" since they assign and bind differently.
var spellings = table(map[string]string{
	"←":   `← <- <-- := ≔ ⟵ ⇐ ⬅ \leftarrow \gets \longleftarrow \Leftarrow \coloneqq \larr ` + "\uF0DF \uF0AC",
	"=":   `= ＝`,
	"==":  `== === ≡ ⩵ \equiv`,
	"≠":   `≠ != !== /= <> ~= =/= ¬= \neq \ne \not= ` + "=\u0338",
	"≤":   `≤ <= =< ⩽ ≦ \leq \le \leqslant`,
	"≥":   `≥ >= ⩾ ≧ \geq \ge \geqslant`,
	"<":   `< \lt \textless`,
	">":   `> \gt \textgreater`,
	"and": `&& ∧ ⋀ /\ \land \wedge \&\& \AND \And`,
	"or":  `|| ∨ ⋁ \/ \lor \vee \| \OR \Or`,
	"not": `¬ \neg \lnot \NOT \Not`,
	"!":   `! ~`,
	"-":   `- − – — ‐ ‑ ‒`,
	"*":   `* × · ∗ ⋅ \times \cdot`,
	"/":   `/ ÷ \div`,
	"%":   `% \%`,
	"mod": `\bmod \mod`,
	"⟨":   "⟨ \u2329 \u3008 ‹ « \\langle",
	"⟩":   "⟩ \u232A \u3009 › » \\rangle",
	"..":  `.. ‥`,
	"...": `... … ⋯ \ldots \dots \cdots`,
	"∃":   `∃ \exists`,
	"∀":   `∀ \forall`,
	"in":  `∈ \in`,
	"max": `\max`, "min": `\min`,
	"{": `{ \{ ｛`, "}": `} \} ｝`, "(": `( （`, ")": `) ）`, "[": `[ ［`, "]": `] ］`,
	";": `; ；`, ":": `: ：`, ",": `, ，`,
	"+": "+", "++": "++", "--": "--", "+=": "+=", "-=": "-= −= –=", "*=": "*=", "%=": "%=",
	".": ".", "->": "->", "=>": "=>", "&": "&", "|": "|", "^": "^", "?": "?", "::": "::", "@": "@",
	"<<": `<< ≪ \ll`, ">>": ">>",
})

func table(byKey map[string]string) map[string]string {
	t := map[string]string{}
	for key, list := range byKey {
		for spelling := range strings.FieldsSeq(list) {
			t[spelling] = key
		}
	}
	return t
}

// reserved words cannot name a variable or a process.
var reserved = setOf(`and or not mod div true false if then else elif elsif elseif while do until repeat
	loop forever for await assert skip goto break continue atomic begin end const integer boolean temporary
	int bool return initially`)

// statementWords are offered for a misspelt first word of a line.
var statementWords = strings.Fields(`await while if else until repeat loop for goto skip assert atomic break continue
	process integer boolean const bound invariant algorithm description source claim temporary end
	test-and-set exchange fetch-and-add compare-and-swap load-linked store-conditional`)

// squash drops case and whatever joins the words of a name, so that
// TestAndSet, test_and_set and test-and-set are one.
func squash(name string) string {
	return strings.Map(func(r rune) rune {
		if r == '_' || r == '-' || r == ' ' {
			return -1
		}
		return r
	}, strings.ToLower(name))
}
