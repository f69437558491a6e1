package syntax

// A Pos is a place in the source. Both numbers start at 1, and columns count
// characters, not bytes.
type Pos struct{ Line, Column int }

// Position returns p, so that every node that embeds a Pos can report it.
func (p Pos) Position() Pos { return p }

// A File is one algorithm. In a File that Parse returns, every step has a
// label that is unique in its process, every name is declared and spelt as
// declared, and any missing outer loop or non-critical section has been added.
type File struct {
	Title       string
	Description string
	Sources     []Source
	Claims      []Claim
	Consts      []*Const
	Vars        []*Var
	Bounds      []*Bound
	Invariants  []*Invariant
	Processes   []*Process

	// Assumptions says, a sentence each, what was read into the text.
	Assumptions []string

	name  string   // of the file, for errors
	lines []string // the decoded text, for errors
}

// A Source names a text that prints the algorithm:
//
//	source "Ben-Ari" "Algorithm 3.2"
type Source struct{ Who, Where string }

// A Claim records what a source says of the algorithm:
//
//	claim "Kelliher" starvation-freedom holds as "bounded waiting" under fairness strong note "…"
type Claim struct {
	Pos
	Who            string
	Property       string // not checked here: the parser knows no properties
	Holds          bool
	Term           string // the source's own word for the property
	NCSProgress    bool   // under ncs progress
	StrongFairness bool   // under fairness strong
	Note           string
}

// A Const is a named constant. Inside a process it may use the member's index.
type Const struct {
	Pos
	Name  string
	Value Expr
}

// A Type says what a variable holds.
type Type int

// The types of variables.
const (
	Integer Type = iota
	Boolean
	// Temporary is a local integer that goes back to 0 as soon as its value
	// can no longer be read, so that it adds no states of its own.
	Temporary
)

// A Var declares a variable, or an array when Low and High are set.
type Var struct {
	Pos
	Type      Type
	Name      string
	Low, High Expr
	Init      []Expr // none: 0 or false; without List, one value for every element
	List      bool   // Init was written [a, b, c], a value for each element
}

// A Bound cuts every step that would store more than Limit in one of Names.
// A name is that of a shared variable, or of a local in any process.
type Bound struct {
	Pos
	Names []string
	Limit Expr
}

// An Invariant must be true in every reachable state.
type Invariant struct {
	Pos
	Cond Expr
}

// A Process is one process, or a family p[Index in Low..High].
type Process struct {
	Pos
	Name      string
	Index     string
	Low, High Expr
	Consts    []*Const
	Vars      []*Var
	Body      []Stmt
}

// A Stmt is a statement.
type Stmt interface {
	Position() Pos
	Heading() *Head
}

// A Head is what all statements have. Label is empty for a statement that is
// no step of its own: a Loop, For, Break or Continue, and anything inside an
// Atomic or an atomic If.
type Head struct {
	Pos
	Label string
}

// Heading returns h.
func (h *Head) Heading() *Head { return h }

type (
	// Assign is x ← e.
	Assign struct {
		Head
		Target *Ref
		Value  Expr
	}

	// Await is await e. A while loop with an empty body is read as one.
	Await struct {
		Head
		Cond Expr
	}

	// Assert is assert e.
	Assert struct {
		Head
		Cond Expr
	}

	// Skip is skip, or skip "what it stands for".
	Skip struct {
		Head
		Text string
	}

	// Goto is goto p2.
	Goto struct {
		Head
		Target string
	}

	// Break leaves the innermost loop, and takes no step.
	Break struct{ Head }

	// Continue starts the next round of the innermost loop, and takes no step.
	Continue struct{ Head }

	// Section is critical section or non-critical section.
	Section struct {
		Head
		Critical bool
	}

	// If is if e … else …. When Atomic, the test and the branch are one step,
	// and the branches hold only what an Atomic may hold, but no Await.
	If struct {
		Head
		Cond       Expr
		Then, Else []Stmt
		Atomic     bool
	}

	// While is while e ….
	While struct {
		Head
		Cond Expr
		Body []Stmt
	}

	// Repeat is repeat … until e. Its Head is that of the until.
	Repeat struct {
		Head
		Body []Stmt
		Cond Expr
	}

	// Loop is loop forever ….
	Loop struct {
		Head
		Body []Stmt
	}

	// For is for j in Low..High, or for all other processes j when Others.
	For struct {
		Head
		Var       string
		Low, High Expr
		Others    bool
		Body      []Stmt
	}

	// Atomic is one step made of Assign, Assert, Skip, Call, If, For, Goto,
	// Break and Continue statements. An Await may stand first.
	Atomic struct {
		Head
		Body []Stmt
	}

	// Call runs a primitive. Arguments that it writes to are *Ref.
	Call struct {
		Head
		Primitive Primitive
		Result    *Ref // nil for the first three primitives; optional for the rest
		Args      []Expr
	}
)

// A Primitive is an atomic instruction of the hardware.
type Primitive string

// The primitives, with their arguments.
const (
	TestAndSet       Primitive = "test-and-set"      // (common, local)
	Exchange         Primitive = "exchange"          // (a, b)
	FetchAndAdd      Primitive = "fetch-and-add"     // (common, local, x)
	CompareAndSwap   Primitive = "compare-and-swap"  // old ← (common, expected, new)
	LoadLinked       Primitive = "load-linked"       // l ← (c)
	StoreConditional Primitive = "store-conditional" // ok ← (c, v)
)

// An Expr is an expression. Parentheses leave no node.
type Expr interface {
	Position() Pos
	expr()
}

type (
	// Number is an integer literal.
	Number struct {
		Pos
		Value int
	}

	// Bool is true or false.
	Bool struct {
		Pos
		Value bool
	}

	// Ref names a variable, a constant, a loop variable or an array element.
	// In an invariant it may also name a label.
	Ref struct {
		Pos
		Name  string
		Index Expr
	}

	// Member is p.local, p[0].local or p[0].p3, in an invariant.
	Member struct {
		Pos
		Process string
		Which   Expr // nil unless Process is a family
		Ref     *Ref
	}

	// Unary is not x or -x.
	Unary struct {
		Pos
		Op Op
		X  Expr
	}

	// Binary is x op y.
	Binary struct {
		Pos
		Op   Op
		X, Y Expr
	}

	// Extreme is max(…) or min(…). An argument may be a whole array.
	Extreme struct {
		Pos
		Op   Op
		Args []Expr
	}
)

func (*Number) expr()  {}
func (*Bool) expr()    {}
func (*Ref) expr()     {}
func (*Member) expr()  {}
func (*Unary) expr()   {}
func (*Binary) expr()  {}
func (*Extreme) expr() {}

// An Op is an operator, spelt as the tidy notation spells it.
type Op string

// The operators. Sub is also the unary minus.
const (
	Or  Op = "or"
	And Op = "and"
	Not Op = "not"
	Eq  Op = "="
	Ne  Op = "≠"
	Lt  Op = "<"
	Le  Op = "≤"
	Gt  Op = ">"
	Ge  Op = "≥"
	Add Op = "+"
	Sub Op = "-"
	Mul Op = "*"
	Div Op = "/"
	Mod Op = "mod"
	Max Op = "max"
	Min Op = "min"
)
