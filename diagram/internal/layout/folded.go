package layout

import (
	"cmp"
	"math"
	"slices"

	"interleave/diagram/internal/geom"
	"interleave/diagram/internal/view"
)

// A seat is a column and a row.
type seat struct{ column, row int }

// Folded winds the states, in their order, to and fro over several rows, and
// lays a cycle at the end as a ring. With wide, the rows are longer.
func Folded(v *view.View, wide bool) (*Layout, error) {
	own := fittings(v)
	var size geom.Point // of an ordinary box
	for i, s := range v.States {
		size.X = max(size.X, boxSize(s).X, float64(len(own[i]))*3*pitch)
		if s.Words == nil {
			size.Y = max(size.Y, boxSize(s).Y)
		}
	}
	gap := geom.Pt(7*pitch, 7*pitch)
	for _, a := range newLayout(v).Arrows {
		if a.Badge.Text != nil {
			gap.X = max(gap.X, roundUp(badgeSize(a.Badge.Text).X+28))
		}
	}
	shape := 1.7
	if wide {
		shape = 5
	}
	seats := wind(v, int(math.Round(math.Sqrt(float64(len(v.States))*shape*(size.Y+gap.Y)/(size.X+gap.X)))))
	heights := make([]float64, seats[len(seats)-1].row+1)
	for i, s := range v.States {
		heights[seats[i].row] = max(heights[seats[i].row], snap(boxSize(s)).Y)
	}

	return roomy(func(spare float64) (*lattice, error) {
		l := newLayout(v)
		width := snap(size).X
		middles := make([]float64, len(heights))
		for row := 1; row < len(heights); row++ {
			middles[row] = middles[row-1] + (heights[row-1]+heights[row])/2 + gap.Y + spare
		}
		for i, s := range v.States {
			centre := geom.Pt(float64(seats[i].column)*(width+gap.X+spare), middles[seats[i].row])
			l.Boxes[i] = geom.Around(centre, geom.Pt(width, snap(boxSize(s)).Y))
		}
		m, err := newLattice(l, l.Boxes, gap.X+4*pitch+spare)
		if err != nil {
			return nil, err
		}
		for i, s := range v.States {
			if s.Initial {
				m.attach(fitting{i, Entry, -1}, spot{west, 0.5}, spot{north, 0.5})
			}
			// Spurs point down at the left and up at the right, so those of two rows pass each other.
			spots := []spot{{south, 0.15}, {north, 0.85}}
			if seats[i].row == 0 && len(heights) > 1 {
				spots = spots[1:]
			}
			for _, f := range own[i] {
				m.attach(f, spots...)
			}
		}
		for _, i := range shortestFirst(v, func(i int) (from, to geom.Rect) { return l.Boxes[v.Steps[i].From], l.Boxes[v.Steps[i].To] }) {
			from, to := l.Boxes[v.Steps[i].From], l.Boxes[v.Steps[i].To]
			m.route(i, from, to, towards(from, to))
		}
		return m, nil
	})
}

func towards(from, to geom.Rect) heading {
	switch d := to.Centre().Sub(from.Centre()); {
	case d.Y > 0:
		return south
	case d.Y < 0:
		return north
	case d.X < 0:
		return west
	}
	return east
}

// shortestFirst returns the steps other than self-loops in the order in which to
// route them: those that can be straight first, then by length.
func shortestFirst(v *view.View, ends func(step int) (from, to geom.Rect)) []int {
	var steps []int
	rank := make([]float64, len(v.Steps))
	for i, s := range v.Steps {
		if s.From != s.To {
			from, to := ends(i)
			d := to.Centre().Sub(from.Centre())
			steps, rank[i] = append(steps, i), d.Len()
			if d.X != 0 && d.Y != 0 {
				rank[i] *= 3
			}
		}
	}
	slices.SortStableFunc(steps, func(a, b int) int { return cmp.Compare(rank[a], rank[b]) })
	return steps
}

// wind seats the states in rows of about this many. The way to the cycle ends
// right above its first state, and the cycle takes an even number of rows, so
// that it comes back to where it began.
func wind(v *view.View, columns int) []seat {
	columns = max(columns, 2)
	lead := slices.IndexFunc(v.States, func(s view.State) bool { return s.Cycle })
	if lead < 0 || len(v.States)-lead < 3 {
		rows := ceilDiv(len(v.States), columns)
		return serpentine(len(v.States), ceilDiv(len(v.States), rows), 0)
	}
	length := len(v.States) - lead
	rows := 2 * ceilDiv(length, 2*(columns+1))
	ring := ceilDiv(length, rows)
	columns = max(columns, ring)
	if lead > 0 {
		columns = max(ring, ceilDiv(lead, ceilDiv(lead, columns)))
	}
	leadRows := ceilDiv(lead, columns)
	seats := serpentine(lead, columns, 0)
	slices.Reverse(seats)
	for i := range seats {
		seats[i].row = leadRows - 1 - seats[i].row
	}
	seats = append(seats, serpentine(length, ring, leadRows)...)
	if leadRows%2 == 1 && lead > 1 { // reading starts from the left
		for i := range seats {
			seats[i].column = columns - 1 - seats[i].column
		}
	}
	return seats
}

// serpentine seats n states in rows that run right and left in turn.
func serpentine(n, columns, firstRow int) []seat {
	seats := make([]seat, n)
	for i := range seats {
		row, column := i/columns, i%columns
		if row%2 == 1 {
			column = columns - 1 - column
		}
		seats[i] = seat{column, firstRow + row}
	}
	return seats
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }
