package model_test

import (
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"interleave/model"
)

// FuzzParse checks that any text is either refused with an Error, or gives an
// algorithm that can be explored and whose tidy form means the same.
func FuzzParse(f *testing.F) {
	for _, file := range typedVariants(f) {
		f.Add(file.Data)
	}
	names, _ := filepath.Glob("testdata/typed/*-*")
	for _, name := range names {
		f.Add([]byte(typedFile(f, filepath.Base(name))))
	}
	for _, name := range []string{"bakery", "memory-reservation", "producer-consumer", "self-modifying-lock"} {
		f.Add([]byte(catalogue(f, name, model.Options{}).String()))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		for _, split := range []bool{false, true} {
			a, err := model.Parse("fuzz.alg", text, model.Options{Split: split, MaxStates: 40})
			if err != nil {
				if e := new(*model.Error); !errors.As(err, e) || strings.ContainsAny(err.Error(), "\x00\x1b\r") {
					t.Fatalf("bad error %q", err)
				}
				return
			}
			again := parse(t, a.String(), model.Options{MaxStates: 40})
			if again.String() != a.String() || len(again.Assumptions) > 0 {
				t.Fatalf("%s\nreads back, assuming %q, as\n%s", a, again.Assumptions, again)
			}
			if !slices.Equal(tuples(explore(t, a)), tuples(explore(t, again, model.DeadlockFreedom))) {
				t.Fatalf("the tidy form has other states:\n%s", a)
			}
		}
	})
}
