package graph

import "interleave/model/internal/program"

// A worker expands a share of a batch. Its buffers are used again for the next.
type worker struct {
	machine *program.Machine
	store   *store
	moves   int

	from, to   ID          // the share
	edges      []Edge      // for each of its states and moves
	successors []successor // whose edges still lack a target
	packed     []uint64

	fault  ID
	faulty bool
	misfit *misfit // why the share was cut short, if it was
	warm   uint32
}

type successor struct {
	hash  uint64
	edge  int32 // in worker.edges
	start int32 // in worker.packed
}

// A misfit is a value that is too wide for its field.
type misfit struct {
	slot  int
	value int32
}

func (w *worker) words(s *successor) []uint64 {
	return w.packed[s.start : int(s.start)+w.store.layout.words]
}

func (w *worker) run() {
	w.edges, w.successors, w.packed = w.edges[:0], w.successors[:0], w.packed[:0]
	w.faulty, w.misfit = false, nil
	for s := w.from; s < w.to; s++ {
		known := len(w.successors)
		if w.expand(s); w.misfit != nil {
			w.to, w.successors = s, w.successors[:known]
		}
	}
	w.lookUp()
}

// expand runs each move of a state. A successor differs from its state in a few
// slots, so it is packed by patching a copy of the state's words.
func (w *worker) expand(s ID) {
	m, l := w.machine, &w.store.layout
	source := w.store.packed.row(s)
	l.unpack(source, m.State)
	for move := range w.moves {
		outcome, enters := m.Step(move)
		if m.Fault.Occurred() && !w.faulty {
			w.fault, w.faulty = s, true
		}
		edge := edgeKind(outcome, enters)
		if edge == staying {
			edge |= Edge(s)
		}
		w.edges = append(w.edges, edge)
		if outcome != program.Moved {
			continue
		}
		start := len(w.packed)
		for _, word := range source { //nolint:staticcheck // faster than a copy for a word or two
			w.packed = append(w.packed, word)
		}
		words := w.packed[start:]
		for _, write := range m.Writes {
			if value := m.State[write.Slot]; !l.fields[write.Slot].put(words, value) {
				w.misfit = &misfit{int(write.Slot), value}
				return
			}
		}
		m.Undo()
		w.successors = append(w.successors, successor{hash(words), int32(len(w.edges) - 1), int32(start)})
	}
}

// lookUp finishes the edges that lead to known states, and keeps the rest.
func (w *worker) lookUp() {
	// Each probe is likely to miss the cache. Reading a group of entries first,
	// with nothing waiting on the values, lets those misses overlap.
	const group = 64
	all, unknown := w.successors, w.successors[:0]
	for len(all) > 0 {
		some := all[:min(group, len(all))]
		all = all[len(some):]
		var warm uint32
		for k := range some {
			warm += w.store.table[w.store.home(some[k].hash)]
		}
		w.warm = warm // so that the compiler keeps the reads
		for k := range some {
			if to, ok := w.store.find(w.words(&some[k]), some[k].hash); ok {
				w.edges[some[k].edge] |= Edge(to)
			} else {
				unknown = append(unknown, some[k])
			}
		}
	}
	w.successors = unknown
}
