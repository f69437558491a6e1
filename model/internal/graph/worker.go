package graph

import "interleave/model/internal/program"

// A worker computes the successors of a share of a batch, into buffers that it keeps.
type worker struct {
	machine *program.Machine
	moves   int
	layout  layout
	states  rows[uint64]

	from, to   ID          // the share
	edges      []Edge      // for each of its states and moves
	successors []successor // whose edges still lack a target
	hashes     []uint64    // of the successors
	packed     []uint64

	fault  ID
	faulty bool
	misfit *misfit // why the share was cut short, if it was
}

type successor struct {
	edge  int32 // in worker.edges
	start int32 // in worker.packed
}

// A misfit is a value that is too wide for its field.
type misfit struct {
	slot  int
	value int32
}

func (w *worker) words(s successor) []uint64 {
	return w.packed[s.start : int(s.start)+w.layout.words]
}

func (w *worker) run() {
	w.edges, w.successors, w.hashes, w.packed = w.edges[:0], w.successors[:0], w.hashes[:0], w.packed[:0]
	w.faulty, w.misfit = false, nil
	for s := w.from; s < w.to; s++ {
		known := len(w.successors)
		if w.expand(s); w.misfit != nil {
			w.to, w.successors = s, w.successors[:known]
		}
	}
}

// expand runs each move of a state. A successor differs from its state in a few
// slots, so it is packed by patching a copy of the state's words.
func (w *worker) expand(s ID) {
	m, l := w.machine, &w.layout
	source := w.states.row(s)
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
		w.successors = append(w.successors, successor{int32(len(w.edges) - 1), int32(start)})
		w.hashes = append(w.hashes, hash(words))
	}
}
