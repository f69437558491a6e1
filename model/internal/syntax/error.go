package syntax

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"interleave/internal/spell"
)

// An Error is a mistake in the text. Line is 0 if it concerns the whole file.
type Error struct {
	File string
	Pos
	Message string
	Text    string // the source line
}

// Errorf returns an error at pos in the text that f was read from.
func (f *File) Errorf(pos Pos, format string, args ...any) *Error {
	e := &Error{File: f.name, Pos: pos, Message: fmt.Sprintf(format, args...)}
	if pos.Line >= 1 && pos.Line <= len(f.lines) {
		e.Text = f.lines[pos.Line-1]
	}
	return e
}

// Error gives file:line:column: message, the line, and a caret under the column.
func (e *Error) Error() string {
	if e.Line == 0 {
		return printable(e.File + ": " + e.Message)
	}
	head := printable(fmt.Sprintf("%s:%d:%d: %s", e.File, e.Line, e.Column, e.Message))
	if strings.TrimSpace(e.Text) == "" {
		return head
	}
	const before, after = 70, 50
	text := []rune(e.Text)
	at := min(max(e.Column-1, 0), len(text))
	left, right := string(text[:at]), string(text[at:])
	if at > before {
		left = "…" + string(text[at-before:at])
	}
	if len(text)-at > after {
		right = string(text[at:at+after]) + "…"
	}
	left = printable(left)
	indent := 0
	for _, r := range left {
		indent += runeWidth(r)
	}
	return head + "\n  " + strings.TrimRight(left+printable(right), " ") + "\n  " + strings.Repeat(" ", indent) + "^"
}

// printable replaces whatever a terminal would act on instead of showing.
func printable(s string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case unicode.IsControl(r), unicode.Is(unicode.Bidi_Control, r):
			return unicode.ReplacementChar
		}
		return r
	}, strings.ReplaceAll(s, "\t", "    "))
}

// runeWidth is the number of cells that r takes on a terminal.
func runeWidth(r rune) int {
	if r < 0x300 {
		return 1
	}
	if unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf) {
		return 0
	}
	if k := width.LookupRune(r).Kind(); k == width.EastAsianWide || k == width.EastAsianFullwidth {
		return 2
	}
	return 1
}

// fail abandons the reading of f; try recovers the error.
func (f *File) fail(pos Pos, format string, args ...any) {
	panic(f.Errorf(pos, format, args...))
}

// try runs read and returns the error that it failed with, if any.
func try(read func()) (err *Error) {
	defer func() {
		if r := recover(); r != nil {
			var ok bool
			if err, ok = r.(*Error); !ok {
				panic(r)
			}
		}
	}()
	read()
	return nil
}

// suggestion returns the end of a message about a misspelt word, or "".
func suggestion(word string, candidates []string) string {
	if near := spell.Nearest(word, candidates); near != "" {
		return fmt.Sprintf("; did you mean %q?", near)
	}
	return ""
}

// shorten keeps a quotation from the text to a readable length.
func shorten(s string) string {
	const most = 60
	if r := []rune(s); len(r) > most {
		return string(r[:most]) + "…"
	}
	return s
}
