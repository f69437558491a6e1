package main

import (
	"bytes"

	"interleave/internal/export"
)

type exportCmd struct {
	Spec        string `arg:"" help:"A file, - for standard input, or a catalogue name."`
	To          string `required:"" enum:"json,promela" placeholder:"json|promela" help:"json for the state graph, promela for a model that Spin can check."`
	Abbreviated bool   `help:"Use the abbreviated algorithm."`
	Output      string `short:"o" placeholder:"FILE" help:"Write to this file."`
	specFlags
}

func (*exportCmd) Help() string {
	return `Examples:

	interleave export peterson --to json --abbreviated
	interleave export filter -D N=6 --to promela -o filter.pml`
}

func (c *exportCmd) Run(e *env) error {
	spec, err := c.load(e, c.Spec)
	if err != nil {
		return err
	}
	a, err := form(spec.Algorithm, c.Abbreviated)
	if err != nil {
		return err
	}
	if c.To == "promela" {
		text, err := a.Promela(e.ctx)
		if err != nil {
			return err
		}
		return e.write(c.Output, []byte(text))
	}
	g, err := e.states(a)
	if err != nil {
		return err
	}
	e.limited(spec.Name, g)
	if c.Output == "" {
		return export.Graph(e.stdout, spec.Name, g, export.All(g))
	}
	var text bytes.Buffer
	if err := export.Graph(&text, spec.Name, g, export.All(g)); err != nil {
		return err
	}
	return e.write(c.Output, text.Bytes())
}
