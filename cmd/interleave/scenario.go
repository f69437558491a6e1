package main

import (
	"errors"
	"fmt"

	"interleave/internal/table"
	"interleave/model"
)

type scenarioCmd struct {
	Spec        string       `arg:"" help:"A file, - for standard input, or a catalogue name."`
	Property    string       `xor:"what" placeholder:"NAME" help:"Print the counterexample to this property."`
	Steps       *string      `xor:"what" placeholder:"p,q,p" help:"Print these steps. Steps in parentheses at the end are a cycle."`
	Abbreviated bool         `help:"Use the abbreviated algorithm."`
	Format      table.Format `enum:"text,md,html,latex,csv" default:"text" help:"text, md, html, latex or csv."`
	Output      string       `short:"o" placeholder:"FILE" help:"Write to this file."`
	specFlags
}

func (*scenarioCmd) Help() string {
	return `Examples:

	interleave scenario third-attempt --property deadlock-freedom
	interleave scenario second-attempt --abbreviated --steps p,q,p,q --format latex
	interleave scenario fourth-attempt --steps 'p,p,q,q,(q,p,q,p,q,p)' --format md`
}

func (c *scenarioCmd) Run(e *env) error {
	if c.Property == "" && c.Steps == nil {
		return errors.New("say which scenario: --property NAME or --steps p,q,p")
	}
	spec, err := c.load(e, c.Spec, false)
	if err != nil {
		return err
	}
	t := table.Scenario{Algorithm: spec.Algorithm}
	if c.Abbreviated {
		if t.Algorithm, err = spec.Algorithm.Abbreviated(); err != nil {
			return err
		}
	}
	if c.Steps != nil {
		t.Scenario, err = t.Algorithm.ParseScenario(*c.Steps)
	} else {
		t.Scenario, err = c.counterexample(e, spec.Name, spec.Algorithm, t.Algorithm)
	}
	if t.Scenario == nil {
		return err
	}
	return e.write(c.Output, []byte(t.In(c.Format)))
}

// counterexample returns nothing at all when the search reached its limit first.
func (c *scenarioCmd) counterexample(e *env, name string, full, shown *model.Algorithm) (*model.Scenario, error) {
	property, err := model.ParseProperty(c.Property)
	if err != nil {
		return nil, err
	}
	g, err := e.explore(full, property)
	if err != nil {
		return nil, err
	}
	switch verdict := g.Results[0].Verdict; verdict {
	case model.Unknown:
		e.limited(name, g)
		return nil, nil
	case model.Holds, model.HoldsWithinBound:
		return nil, fmt.Errorf("%s: the verdict on %s is %q, so there is no counterexample", name, property, verdict)
	}
	if shown != full {
		if g, err = e.explore(shown, property); err != nil {
			return nil, err
		}
	}
	if g.Results[0].Scenario == nil {
		return nil, fmt.Errorf("%s: %s is violated, but only the full algorithm can show it; leave out --abbreviated", name, property)
	}
	return g.Results[0].Scenario, nil
}
