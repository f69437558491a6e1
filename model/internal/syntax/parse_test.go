package syntax

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/rogpeppe/go-internal/txtar"
)

func mustParse(tb testing.TB, text string, defines map[string]int) *File {
	tb.Helper()
	f, err := Parse("test.alg", []byte(text), defines)
	if err != nil {
		tb.Fatalf("%v\nin:\n%s", err, text)
	}
	return f
}

func parseError(tb testing.TB, text string) *Error {
	tb.Helper()
	f, err := Parse("test.alg", []byte(text), nil)
	var e *Error
	if !errors.As(err, &e) {
		tb.Fatalf("no error; read as:\n%.2000s", Format(f))
	}
	return e
}

func TestErrors(t *testing.T) {
	data, err := os.ReadFile("testdata/errors.txt")
	if err != nil {
		t.Fatal(err)
	}
	for _, part := range strings.Split(strings.ReplaceAll(string(data), "\r", ""), "\n---\n")[1:] {
		before, after, _ := strings.Cut(part, " ### ")
		want, rest, _ := strings.Cut(after, "\n")
		t.Run(want, func(t *testing.T) {
			e := parseError(t, before+"\n"+rest)
			if line := strings.Count(before, "\n") + 1; e.Line != line || !strings.Contains(e.Message, want) {
				t.Errorf("want an error on line %d, got %v", line, e)
			}
		})
	}
}

func TestReadings(t *testing.T) {
	archive, err := txtar.ParseFile("testdata/readings.txtar")
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range archive.Files {
		t.Run(file.Name, func(t *testing.T) {
			text, rest, _ := strings.Cut(string(file.Data), "=>\n")
			want, assumed, _ := strings.Cut(rest, "assumes:\n")
			f := mustParse(t, text, nil)
			if diff := cmp.Diff(want, Format(f)); diff != "" {
				t.Errorf("-want +got:\n%s", diff)
			}
			pieces := strings.FieldsFunc(assumed, func(r rune) bool { return r == '\n' })
			if !slices.EqualFunc(f.Assumptions, pieces, strings.Contains) {
				t.Errorf("assumptions are %q, want %q", f.Assumptions, pieces)
			}
			checkRoundTrip(t, f)
		})
	}
}

func TestDefines(t *testing.T) {
	for _, test := range []struct{ name, text, want string }{
		{"replaces", "const N = 2\ninteger a[N]\nprocess p\n a[0] ← 1", "const N = 4; integer a[0..N-1]"},
		{"supplies", "integer a[SIZE]\nprocess p\n a[0] ← 1", "const SIZE = 5; integer a[0..SIZE-1]"},
		{"counts the members", "integer a\na ← i\nCS", "const N = 4; integer a"},
		{"in another case", "integer a[n]\na[i] ← 1\nCS", "const N = 4; integer a[0..N-1]"},
		{"is ignored", "integer N\nprocess p\n N ← 1", "integer N"},
	} {
		f := mustParse(t, test.text, map[string]int{"N": 4, "SIZE": 5})
		if got := strings.Join(Declarations(f), "; "); got != test.want {
			t.Errorf("%s: got %s, want %s", test.name, got, test.want)
		}
	}
}

func TestPositionsInColumns(t *testing.T) {
	for _, text := range []string{
		"integer turn\np            q\nturn ← 1     trun ← 2\n",
		"integer turn\np          | q\nturn ← 1   | trun ← 2\n",
		"integer turn\n| p | q |\n| turn ← 1 | trun ← 2 |\n",
		"integer turn\np\tq\nturn ← 1 + 2\ttrun ← 2\n",
	} {
		if e := parseError(t, text); e.Pos != (Pos{3, 14}) {
			t.Errorf("want 3:14, got %v", e)
		}
	}
}

func TestOtherCodePage(t *testing.T) {
	if e := parseError(t, "integer turn \xA1\xFB 1"); !strings.Contains(e.Message, "save it as UTF-8") {
		t.Errorf("the message does not name the encoding: %v", e)
	}
}

func TestErrorText(t *testing.T) {
	f := &File{name: "a\x1b.alg", lines: []string{"\t请求 x\x1b[2J", strings.Repeat("a", 500)}}
	if got, want := new(*f).Errorf(Pos{1, 5}, "bad %s", "x\a").Error(), "a�.alg:1:5: bad x�\n      请求 x�[2J\n           ^"; got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	want := "\n  …" + strings.Repeat("a", 120) + "…\n  " + strings.Repeat(" ", 71) + "^"
	if got := f.Errorf(Pos{2, 200}, "long").Error(); !strings.HasSuffix(got, want) {
		t.Errorf("got\n%s\nwant it to end in%s", got, want)
	}
}

// oversized holds texts beyond each limit, by a piece of their message.
func oversized() map[string]string {
	const head = "integer x\nprocess p\n"
	doubling := "int x;\nvoid f0() { x = 1; }\n"
	for i := range 40 {
		doubling += fmt.Sprintf("void f%d() { f%d(); f%[2]d(); }\n", i+1, i)
	}
	return map[string]string{
		"1 MiB":                           strings.Repeat(" ", maxBytes+1),
		"50000 lines":                     strings.Repeat("\n", maxBytes),
		"text is too long":                head + strings.Repeat(";", maxBytes/2),
		"name is too long":                head + strings.Repeat("x", 200) + " ← 1",
		"blocks are nested too deeply":    head + strings.Repeat("if x then ", 30_000) + "skip",
		"expression is nested too deeply": head + "x ← " + strings.Repeat("(", 90_000),
		"1000 operators":                  head + "x ← x" + strings.Repeat("+x", 40_000),
		"too many processes":              strings.Repeat(head+"skip\n", 1000),
		"grows too long":                  doubling + "void P0() { f40(); CS; }",
		"binary data":                     "\x7fELF\x02\x01\x01\x00\x00\x00",
	}
}

func TestLimits(t *testing.T) {
	for want, text := range oversized() {
		if e := parseError(t, text); !strings.Contains(e.Message, want) {
			t.Errorf("got %q, want %q", e.Message, want)
		}
	}
}

func BenchmarkRefusals(b *testing.B) {
	for name, text := range oversized() {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				_ = parseError(b, text)
			}
		})
	}
}
