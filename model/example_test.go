package model_test

import (
	"context"
	"fmt"

	"interleave/model"
)

func Example() {
	const text = `
boolean want[0..1] ← false
process p[i in 0..1]
  loop forever
    non-critical section
    want[i] ← true
    await not want[1 - i]
    critical section
    want[i] ← false
`
	a, err := model.Parse("lock.alg", []byte(text), model.Options{})
	if err != nil {
		panic(err)
	}
	g, err := a.Explore(context.Background(), model.MutualExclusion, model.DeadlockFreedom)
	if err != nil {
		panic(err)
	}
	for _, r := range g.Results {
		fmt.Println(r.Property, r.Verdict)
		if r.Scenario != nil {
			fmt.Println("ends in", a.Tuple(r.Scenario.States[len(r.Scenario.Moves)]))
		}
	}
	// Output:
	// mutual-exclusion holds
	// deadlock-freedom violated
	// ends in p3,p3,T,T
}
