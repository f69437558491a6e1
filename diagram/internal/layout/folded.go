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
			gap = geom.Pt(max(gap.X, roundUp(badgeSize(a.Badge.Text).X+36)), 9*pitch)
		}
	}
	shape := 2.3
	if wide {
		shape = 7
	}
	seats := wind(v, int(math.Round(math.Sqrt(float64(len(v.States))*shape*(size.Y+gap.Y)/(size.X+gap.X)))))
	heights := make([]float64, slices.MaxFunc(seats, func(a, b seat) int { return a.row - b.row }).row+1)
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
			sideways, upOrDown := towards(from, to)
			if from.Centre().X == to.Centre().X {
				sideways = upOrDown
			} else if from.Centre().Y == to.Centre().Y {
				upOrDown = sideways
			}
			m.route(i, from, to, sideways, upOrDown)
		}
		return m, nil
	})
}

// towards returns the way from one box to another along each axis.
func towards(from, to geom.Rect) (sideways, upOrDown heading) {
	sideways, upOrDown = east, south
	d := to.Centre().Sub(from.Centre())
	if d.X < 0 {
		sideways = west
	}
	if d.Y < 0 {
		upOrDown = north
	}
	return sideways, upOrDown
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

// wind seats the states in rows of about this many, from the top left. A cycle
// at the end is a ring that starts right under the state before it.
func wind(v *view.View, columns int) []seat {
	columns = max(columns, 3)
	even := func(n int) int { return ceilDiv(n, max(ceilDiv(n, columns), 1)) }
	lead := slices.IndexFunc(v.States, func(s view.State) bool { return s.Cycle })
	if lead < 0 || len(v.States)-lead < 3 {
		return serpentine(len(v.States), even(len(v.States)))
	}
	length := len(v.States) - lead
	rows := 2 * ceilDiv(length, 2*(columns+1))
	width := ceilDiv(length, rows)
	seats := serpentine(lead, max(width, even(lead)))
	above := seat{0, -1}
	if lead > 0 {
		above = seats[lead-1]
	}
	left := max(above.column-width+1, 0)
	round := ring(length, rows, width)
	for i := range round {
		s := round[(i+above.column-left)%length]
		seats = append(seats, seat{left + s.column, above.row + 1 + s.row})
	}
	return seats
}

// ring seats n states in an even number of rows: along the first, to and fro
// down the others, and back up the first column, where any seats stay empty.
func ring(n, rows, width int) []seat {
	seats := []seat{{0, 0}}
	for _, s := range serpentine(rows*(width-1), width-1) {
		seats = append(seats, seat{s.column + 1, s.row})
	}
	for row := n - len(seats); row > 0; row-- {
		seats = append(seats, seat{0, row})
	}
	return seats
}

// serpentine seats n states in rows that run right and left in turn.
func serpentine(n, columns int) []seat {
	seats := make([]seat, n)
	for i := range seats {
		row, column := i/columns, i%columns
		if row%2 == 1 {
			column = columns - 1 - column
		}
		seats[i] = seat{column, row}
	}
	return seats
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }
