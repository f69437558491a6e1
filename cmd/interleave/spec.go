package main

import (
	"errors"
	"fmt"

	"interleave/internal/load"
	"interleave/internal/output"
	"interleave/internal/words"
	"interleave/model"
)

// specFlags are the flags of every command that reads a SPEC.
type specFlags struct {
	Define    []string `short:"D" placeholder:"NAME=VALUE" group:"Model" help:"Set a constant, as in -D N=3."`
	NCS       string   `name:"ncs" enum:"halt,progress" default:"halt" group:"Model" help:"Whether a process may stay in its non-critical section for good (halt) or not (progress)."`
	Fairness  string   `enum:"weak,strong" default:"weak" group:"Model" help:"weak, or strong: no process stays at an await that is true infinitely often."`
	Split     bool     `group:"Model" help:"Rewrite statements so that each makes one shared access."`
	MaxStates int      `default:"10000000" group:"Model" help:"Stop the search at this many states."`
}

func (f specFlags) loader(e *env) (load.Loader, error) {
	defines, err := load.Defines(f.Define)
	if err != nil {
		return load.Loader{}, fmt.Errorf("-D: %w", err)
	}
	if f.MaxStates < 1 {
		return load.Loader{}, errors.New("--max-states must be 1 or more")
	}
	return load.Loader{Stdin: e.stdin, Options: model.Options{
		Defines: defines, Split: f.Split, MaxStates: f.MaxStates,
		NCSProgress: f.NCS == "progress", StrongFairness: f.Fairness == "strong",
		Progress: func(states int) { e.progress("searching: " + words.Count(states, "state")) },
	}}, nil
}

// load reads the one SPEC of a command, in its abbreviated form if asked, and
// says on standard error what was assumed of its text.
func (f specFlags) load(e *env, arg string, abbreviated bool) (*load.Spec, error) {
	loader, err := f.loader(e)
	if err != nil {
		return nil, err
	}
	spec, err := loader.Spec(arg)
	if err != nil {
		return nil, err
	}
	if err := load.CheckDefines(loader.Options.Defines, spec); err != nil {
		return nil, fmt.Errorf("-D: %w", err)
	}
	for _, assumption := range spec.Algorithm.Assumptions {
		e.warn(spec.Name + ": assumed: " + words.Printable(assumption))
	}
	if abbreviated {
		spec.Algorithm, err = spec.Algorithm.Abbreviated()
	}
	return spec, err
}

// explore builds a graph, and takes the progress line away afterwards.
func (e *env) explore(a *model.Algorithm, properties ...model.Property) (*model.Graph, error) {
	defer e.clearProgress()
	return a.Explore(e.ctx, properties...)
}

// write puts data in the file named as the output, or on standard output.
func (e *env) write(path string, data []byte) error {
	if path == "" || path == "-" {
		_, err := e.stdout.Write(data)
		return err
	}
	return output.WriteFile(path, data)
}

func parseProperties(names []string) (properties []model.Property, err error) {
	for _, name := range names {
		p, err := model.ParseProperty(name)
		if err != nil {
			return nil, err
		}
		properties = append(properties, p)
	}
	return properties, nil
}
