// Package graphviz asks Graphviz for the one thing that it is needed for: an
// order and a position along each layer that keep edges short and crossings few.
// It is the only importer of go-graphviz, whose single global instance must be
// used by one goroutine at a time and never with a context that can end.
package graphviz

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"sync"

	"github.com/goccy/go-graphviz/cgraph"
	"github.com/goccy/go-graphviz/gvc"

	"interleave/diagram/internal/wasmcache"
)

func init() { wasmcache.Restore() }

// An Edge joins a node to one in the next layer. Heavier edges are kept straighter.
type Edge struct{ From, To, Weight int }

const pointsPerInch = 72

// Arrange returns the centre of each node along its layer, given the nodes'
// widths. Neighbours in a layer may touch, so widths include any margin.
// The context can end the wait for a turn, but not a layout that has begun.
func Arrange(ctx context.Context, widths []float64, edges []Edge) ([]float64, error) {
	// No text of the user's goes to Graphviz, only numbers.
	var source bytes.Buffer
	source.WriteString(`digraph{splines=none;nodesep=0.02;nslimit=10;node[shape=box,label=" ",fontsize=1,fixedsize=true];`)
	for i, width := range widths {
		fmt.Fprintf(&source, "%d[width=%.3f];", i, width/pointsPerInch)
	}
	for _, e := range edges {
		fmt.Fprintf(&source, "%d->%d[weight=%d];", e.From, e.To, e.Weight)
	}
	source.WriteString("}")

	select {
	case turn <- struct{}{}:
		defer func() { <-turn }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	plain, err := run(source.Bytes())
	if err != nil {
		return nil, fmt.Errorf("layout failed in Graphviz: %w", err)
	}
	return centres(plain, len(widths))
}

var (
	turn     = make(chan struct{}, 1)
	instance = sync.OnceValues(func() (*gvc.Context, error) { return gvc.NewWithPlugins(context.Background()) })
)

// run lays out a DOT graph and returns it in Graphviz's plain format.
func run(source []byte) (string, error) {
	ctx := context.Background()
	engine, err := instance()
	if err != nil {
		return "", err
	}
	graph, err := cgraph.ParseBytes(source)
	if err != nil {
		return "", err
	}
	if graph == nil {
		return "", errors.New("the graph was not read")
	}
	if err := engine.Layout(ctx, graph, "dot"); err != nil {
		return "", errors.Join(err, graph.Close())
	}
	var plain strings.Builder
	err = errors.Join(engine.RenderData(ctx, graph, "plain", &plain), engine.FreeLayout(ctx, graph), graph.Close())
	return plain.String(), err
}

// centres reads the lines "node NAME X Y …".
func centres(plain string, nodes int) ([]float64, error) {
	xs := make([]float64, 0, nodes)
	for line := range strings.Lines(plain) {
		fields := strings.SplitN(line, " ", 4)
		if len(fields) < 4 || fields[0] != "node" || fields[1] != strconv.Itoa(len(xs)) {
			continue
		}
		x, err := strconv.ParseFloat(fields[2], 64)
		if err != nil {
			return nil, fmt.Errorf("layout failed in Graphviz: %w", err)
		}
		xs = append(xs, x*pointsPerInch)
	}
	if len(xs) != nodes {
		return nil, fmt.Errorf("layout failed in Graphviz: %d of %d nodes were placed", len(xs), nodes)
	}
	return xs, nil
}
