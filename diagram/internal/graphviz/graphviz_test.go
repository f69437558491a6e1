package graphviz

import (
	"math"
	"os"
	"os/exec"
	"strings"
	"testing"
)

func TestNodesOfALayerKeepApart(t *testing.T) {
	xs, err := Arrange(t.Context(), []float64{40, 100, 60}, []Edge{{0, 1, 1}, {0, 2, 1}})
	if err != nil {
		t.Fatal(err)
	}
	if apart := math.Abs(xs[1] - xs[2]); apart < 80 || apart > 85 {
		t.Errorf("the centres are %v", xs)
	}
}

func TestTemporaryFolderIsPutBack(t *testing.T) {
	const wantVariable = "INTERLEAVE_TEST_WANT_TEMP"
	if want := os.Getenv(wantVariable); want != "" {
		if got := os.TempDir(); got != want {
			t.Fatalf("the temporary folder is %s, want %s", got, want)
		}
		return
	}
	dir := t.TempDir()
	cmd := exec.Command(os.Args[0], "-test.v", "-test.run=^"+t.Name()+"$")
	cmd.Env = append(os.Environ(), "TMPDIR="+dir, "TMP="+dir, wantVariable+"="+dir)
	if out, err := cmd.CombinedOutput(); err != nil || !strings.Contains(string(out), "--- PASS") {
		t.Errorf("%v\n%s", err, out)
	}
}
