package graph

import (
	"context"
	"runtime"
	"slices"
	"sync"

	"interleave/model/internal/program"
)

// Options control a search.
type Options struct {
	MaxStates int
	KeepEdges bool             // store the transitions, which properties of runs need
	Progress  func(states int) // called now and then, if set
	Workers   int              // 0 means one for each core; the graph is the same for any number
}

const (
	// maxBytes caps what states and edges may take, so that a program with very
	// large states stops at the limit instead of exhausting memory.
	maxBytes = 4 << 30

	batchWords    = 1 << 15 // successors that a worker holds at a time
	minShare      = 256     // fewer states than this are not worth a goroutine
	progressEvery = 1 << 16
)

// A search takes the queue of states a batch at a time. Workers compute the
// successors of their shares and look them up, which only reads the store. Then
// one goroutine adds the new states in order, so that their numbers are those of
// a plain breadth-first search.
type search struct {
	*Graph
	Options
	workers []*worker
}

// Search builds the graph of p. It fails only when ctx is cancelled.
func Search(ctx context.Context, p *program.Program, opts Options) (*Graph, error) {
	s := &search{Options: opts, Graph: &Graph{
		Program: p,
		states:  newStore(initialLayout(p)),
		parents: newRows[ID](1),
		edges:   newRows[Edge](len(p.Movers)),
		unknown: slices.Repeat([]Edge{Cut}, len(p.Movers)),
	}}
	if s.Workers == 0 {
		s.Workers = runtime.GOMAXPROCS(0)
	}
	for range s.Workers {
		s.workers = append(s.workers, &worker{machine: p.NewMachine(), store: s.states, moves: len(p.Movers)})
	}

	initial := make([]uint64, s.states.layout.words)
	s.states.layout.pack(p.Initial, initial)
	s.states.add(s.states.probe(initial, hash(initial)), initial, hash(initial))
	s.parents.grow()

	for reported := 0; !s.Complete(); {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if !s.batch() {
			break
		}
		if s.Progress != nil && s.Len()-reported >= progressEvery {
			reported = s.Len()
			s.Progress(reported)
		}
	}
	return s.Graph, nil
}

// batch expands the next states in the queue, and reports whether the search may go on.
func (s *search) batch() bool {
	queued := s.Len() - s.Expanded
	workers := s.workers[:min(len(s.workers), 1+queued/(2*minShare))]
	share := min((queued+len(workers)-1)/len(workers), 1+batchWords/(len(s.Program.Movers)*s.states.layout.words))
	for k, w := range workers {
		w.from = ID(min(s.Expanded+k*share, s.Len()))
		w.to = ID(min(int(w.from)+share, s.Len()))
	}
	if len(workers) == 1 {
		workers[0].run()
	} else {
		var wg sync.WaitGroup
		for _, w := range workers[1:] {
			wg.Go(w.run)
		}
		workers[0].run()
		wg.Wait()
	}
	for _, w := range workers {
		if !s.commit(w) {
			return false
		}
		if w.misfit != nil {
			wider := s.states.layout.widened(s.Program, w.misfit.slot, w.misfit.value)
			if s.Len() > s.limit(wider) {
				return false
			}
			s.states.relayout(wider)
			break // what the other workers packed is out of date
		}
	}
	return true
}

func (s *search) limit(l layout) int {
	const indexAndParent = 16
	return min(s.MaxStates, int(maxBytes/int64(8*l.words+4*len(s.Program.Movers)+indexAndParent)))
}

// commit adds what a worker found, and reports whether all of it was within the limit.
func (s *search) commit(w *worker) bool {
	store, limit := s.states, s.limit(s.states.layout)
	store.reserve(len(w.successors))
	next := 0
	for from := w.from; from < w.to; from++ {
		first := int(from-w.from) * w.moves
		for ; next < len(w.successors) && int(w.successors[next].edge) < first+w.moves; next++ {
			found := &w.successors[next]
			words := w.words(found)
			entry := store.probe(words, found.hash)
			if *entry == 0 {
				if store.len() >= limit {
					return false
				}
				store.add(entry, words, found.hash)
				s.parents.grow()[0] = from
			}
			w.edges[found.edge] |= Edge(store.number(*entry))
		}
		s.record(from, w.edges[first:first+w.moves])
		if w.faulty && w.fault == from && !s.Faulty {
			s.Fault, s.Faulty = from, true
		}
	}
	return true
}

func (s *search) record(from ID, edges []Edge) {
	for _, e := range edges {
		if e.Exists() {
			s.Transitions++
		} else if e == Cut {
			s.Cuts++
		}
	}
	if s.KeepEdges {
		copy(s.edges.grow(), edges)
	}
	s.Expanded = int(from) + 1
}
