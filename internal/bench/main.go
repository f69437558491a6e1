//go:build unix

// Bench times interleave beside Spin and Graphviz, as whole processes, and prints
// the table of docs/performance.md. It needs spin, gcc and dot.
//
//	go run ./internal/bench [-runs 5] path/to/interleave
package main

import (
	_ "embed"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"

	"interleave/specs"
)

// filterModel is the filter lock written by hand for Spin, with the same states.
//
//go:embed filter.pml
var filterModel []byte

func main() {
	log.SetFlags(0)
	runs := flag.Int("runs", 5, "the number of runs whose median is taken")
	if flag.Parse(); flag.NArg() != 1 || *runs < 1 {
		log.Fatal("usage: bench [-runs N] path/to/interleave")
	}
	if err := run(flag.Arg(0), *runs); err != nil {
		log.Fatal(err)
	}
}

func run(program string, runs int) error {
	program, err := filepath.Abs(program)
	if err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "interleave-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir) //nolint:errcheck // scratch files
	b := &bench{dir: dir, program: program, runs: runs}
	b.err = os.WriteFile(filepath.Join(dir, "filter.pml"), filterModel, 0o666)

	fmt.Printf("Medians of %d runs, on %d cores.\n\n| Work | interleave | Baseline | Ratio | Goal |\n|---|---|---|---|---|\n", runs, runtime.NumCPU())
	for _, measure := range []func(){b.filter, b.dekker, b.figures, b.growth} {
		if measure(); b.err != nil {
			return b.err
		}
	}
	return nil
}

func (b *bench) row(work, unit string, ours, theirs, goal float64) {
	if b.err != nil {
		return
	}
	result := "met"
	if ours/theirs > goal {
		result = "**missed**"
	}
	amount := func(x float64) string {
		if unit == "s" {
			return fmt.Sprintf("%.2f s", x)
		}
		return fmt.Sprintf("%.0f %s", x, unit)
	}
	fmt.Printf("| %s | %s | %s | %.2f | %g, %s |\n", work, amount(ours), amount(theirs), ours/theirs, goal, result)
}

func (b *bench) number(pattern, output string) float64 {
	match := regexp.MustCompile(pattern).FindStringSubmatch(output)
	if match == nil {
		b.fail(fmt.Errorf("no %q in:\n%s", pattern, output))
		return 0
	}
	n, _ := strconv.Atoi(match[1])
	return float64(n)
}

// sameStates makes sure that both tools did the same work.
func (b *bench) sameStates(ours, pan sample) {
	if a, c := b.number(`"states": (\d+)`, ours.output), b.number(`(\d+) states, stored`, pan.output); a != c {
		b.fail(fmt.Errorf("interleave finds %.0f states, and pan %.0f", a, c))
	}
}

func (b *bench) filter() {
	b.once(job{"spin -o2 -DN=5 -a filter.pml", "gcc -O2 -DSAFETY -DNOREDUCE -DBFS -o pan pan.c"})
	times := b.compare(job{"./pan -w23"}, job{"interleave check filter -D N=5 --property mutual-exclusion --json"}, job{"interleave check filter -D N=5 --json"})
	pan, safety, all := times[0], times[1], times[2]
	b.sameStates(safety, pan)
	b.row("Filter lock, N=5, mutual exclusion: time against pan", "s", safety.seconds, pan.seconds, 0.5)
	b.row("The same: memory", "MB", safety.megabytes, pan.megabytes, 0.5)
	b.row("Filter lock, N=5, all seven properties: time against pan", "s", all.seconds, pan.seconds, 3)
	b.row("The same: memory against 1 GB", "MB", all.megabytes, 1000, 1)
}

func (b *bench) dekker() {
	b.once(job{"interleave export dekker --to promela -o dekker.pml"})
	times := b.compare(job{"interleave check dekker --json"},
		job{"spin -o2 -a dekker.pml", "gcc -O2 -DSAFETY -DNOCLAIM -DNOREDUCE -DBFS -o pan pan.c", "./pan"})
	b.sameStates(times[0], times[1])
	b.row("Dekker, against Spin's generate, compile and run", "s", times[0].seconds, times[1].seconds, 0.2)
}

// figures gives dot each layered graph and fragment of the reports. The grids and
// the figure sets, which interleave also draws, are left out in dot's favour.
func (b *bench) figures() {
	b.once(job{"interleave figures -o site"})
	var dot job
	for _, name := range specs.Names() {
		images, _ := filepath.Glob(filepath.Join(b.dir, "site", name, "*.svg")) // the pattern is valid
		for _, image := range images {
			view := strings.TrimSuffix(filepath.Base(image), ".svg")
			flags, known := map[string]string{"full": "", "abbreviated": "--abbreviated"}[view]
			if strings.HasSuffix(view, "-grid") {
				continue
			} else if !known {
				flags = "--fragment --property " + view
			}
			file := name + "-" + view + ".dot"
			b.once(job{"interleave draw " + name + " -o " + file + " " + flags})
			dot = append(dot, "dot -Tsvg -O "+file)
		}
	}
	times := b.compare(job{"rm -r site", "interleave figures -o site"}, dot)
	b.row(fmt.Sprintf("The whole catalogue, against `dot -Tsvg` on %d of its graphs", len(dot)), "s", times[0].seconds, times[1].seconds, 1)
}

// growth would flatter us if it stopped at whole processes, since starting up is
// most of the smaller run. So it also times the search alone, in this process.
func (b *bench) growth() {
	times := b.compare(job{"interleave check filter -D N=4 --json"}, job{"interleave check filter -D N=5 --json"})
	each := func(s sample) float64 { return s.seconds * 1e9 / b.number(`"transitions": (\d+)`, s.output) }
	b.row("Time per transition, N=5 against N=4", "ns", each(times[1]), each(times[0]), 2)
	b.row("The same without start-up", "ns", b.perTransition(5), b.perTransition(4), 2)
	b.row("The same without start-up, mutual exclusion only", "ns", b.perTransition(5, "mutual-exclusion"), b.perTransition(4, "mutual-exclusion"), 2)
}
