// Package testenv finds the outside programs that some tests need.
package testenv

import (
	"os"
	"os/exec"
	"testing"
)

// requireVar is set by .ci/run, which installs every tool, so that a missing
// one fails the test instead of hiding it.
const requireVar = "INTERLEAVE_REQUIRE_TOOLS"

// Tool returns the path of the first of the named programs that is installed.
// Without any, it skips the test.
func Tool(tb testing.TB, names ...string) string {
	tb.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	if os.Getenv(requireVar) != "" {
		tb.Fatalf("%s is not installed, and %s is set", names[0], requireVar)
	}
	tb.Skipf("%s is not installed", names[0])
	return ""
}
