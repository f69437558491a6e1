package text

import (
	"math/rand/v2"
	"strings"
	"testing"

	"interleave/diagram/internal/ink"
)

func TestWrap(t *testing.T) {
	for _, c := range []struct {
		text  string
		width float64
		want  string
	}{
		{"wantp = true, wantq = false", 100, "wantp = true,\nwantq = false"},
		{"await wantp = false or last = 1", 120, "await wantp = false\nor last = 1"},
		{"p1,q1,1000,2000", 50, "p1,q1,\n1000,2000"},
		{" a\t\n\x00b ", 100, "a b"},
		{"one two three four five six", 40, "one two\nthree…"},
		{"", 40, ""},
	} {
		if got := Plain(c.text, ink.Text).Wrap(c.width, 2).String(); got != c.want {
			t.Errorf("%q wraps as %q, want %q", c.text, got, c.want)
		}
	}
}

func TestWrappedTextFitsAndLosesNothingSilently(t *testing.T) {
	alphabet := []rune("aW ,i←中")
	random := rand.New(rand.NewPCG(5, 6))
	bare := strings.NewReplacer(" ", "", "\n", "").Replace
	for range 2000 {
		line := make(Line, 2)
		for range random.IntN(60) {
			line[random.IntN(2)].Text += string(alphabet[random.IntN(len(alphabet))])
		}
		line[1].Bold = true
		width, lines := 25+80*random.Float64(), 1+random.IntN(5)
		block := line.Wrap(width, lines)
		kept, cut := strings.CutSuffix(bare(block.String()), "…")
		whole := bare(line.String())
		if block.Size().X > width+1e-9 || len(block) > lines || !strings.HasPrefix(whole, kept) || !cut && kept != whole {
			t.Fatalf("%q wraps to %.1f in %d lines as %q", line, width, lines, block)
		}
	}
}
