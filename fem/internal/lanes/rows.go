package lanes

// The kernels of this file have no lanes. They serve one matrix or one vector, and run along its rows.

// Along is the number of entries of a row that these kernels take at once, and by which they may overrun it.
const Along = 4

// ForwardVector is Forward for one vector, whose entry k belongs to column k of the panel.
// The panel's rows are len(x) long. It and x must have room for Along more numbers.
func ForwardVector(panel []float64, rows int, x []float64) {
	_ = panel[rows*len(x)+Along-1]
	_ = x[:len(x)+Along]
	_ = x[rows-1]
	forwardVector(panel, rows, x)
}

// BackwardVector is the transpose of ForwardVector.
func BackwardVector(panel []float64, rows int, x []float64) {
	_ = panel[rows*len(x)-1]
	_ = x[rows-1]
	backwardVector(panel, rows, x)
}

func portableForwardVector(panel []float64, rows int, x []float64) {
	for i := range rows {
		row := panel[i*len(x):][i:len(x)]
		rest := x[i:]
		known := rest[0] / row[0]
		for j, v := range row {
			rest[j] -= v * known
		}
		rest[0] = known
	}
}

func portableBackwardVector(panel []float64, rows int, x []float64) {
	for i := rows - 1; i >= 0; i-- {
		row := panel[i*len(x):][i:len(x)]
		rest := x[i:]
		// Two sums do not wait for each other.
		var even, odd float64
		j := 1
		for ; j+1 < len(row); j += 2 {
			odd += row[j] * rest[j]
			even += row[j+1] * rest[j+1]
		}
		if j < len(row) {
			odd += row[j] * rest[j]
		}
		rest[0] = (rest[0] - even - odd) / row[0]
	}
}

// A Spread says where the rows and columns of a matrix lie in a larger one.
type Spread struct {
	Places  []int32 // ascending, for AddUpper
	windows []window
}

// A window is Along neighbouring columns of the larger matrix. Bit k of its mask says that
// column to + k takes a column of the smaller one. Those are the columns from the given one on.
type window struct{ from, to, mask int32 }

// NewSpread returns the spread to the given places. It is cut at the place border, for AddUpper to start there.
func NewSpread(places []int32, border int32) Spread {
	s := Spread{windows: make([]window, 0, len(places)/2+2)}
	s.Reset(places, border)
	return s
}

// Reset is NewSpread in the memory of s.
func (s *Spread) Reset(places []int32, border int32) {
	windows := s.windows[:0]
	end := int32(0)
	for k, place := range places {
		if place >= end || place < places[k-1] {
			windows = append(windows, window{from: int32(k), to: place})
			end = place + Along
			if place < border {
				end = min(end, border)
			}
		}
		last := &windows[len(windows)-1]
		last.mask |= 1 << (place - last.to)
	}
	*s = Spread{places, append(windows, window{from: int32(len(places))})}
}

// AddUpper adds the rows lo to hi of the upper triangle of a, which is square, to a matrix c with rows of length ld.
// Entry (i, j) goes to row Places[i] - corner and column Places[j] - corner, where corner is 0 or the border.
//
// Entries just left of the diagonal may be added too. Both matrices must have room for Along more numbers.
func (s *Spread) AddUpper(c []float64, ld, corner int, a []float64, lo, hi int) {
	if lo < hi {
		n := len(s.Places)
		_ = a[hi*n+Along-1]
		_ = c[(int(s.Places[hi-1])-corner)*ld+int(s.Places[n-1])-corner+Along-1]
		s.addUpper(c, ld, corner, a, lo, hi)
	}
}

func (s *Spread) portableAddUpper(c []float64, ld, corner int, a []float64, lo, hi int) {
	n := len(s.Places)
	for i := lo; i < hi; i++ {
		shift := (int(s.Places[i])-corner)*ld - corner
		values := a[i*n:][i:n]
		for j, place := range s.Places[i:] {
			c[shift+int(place)] += values[j]
		}
	}
}

// exerciseRows is the part of exercise that runs these kernels.
func exerciseRows(numbers func(count int) []float64) (out []float64) {
	const n = 11
	panel := numbers(n*n + Along)
	for rows := 6; rows <= n; rows++ {
		x := numbers(n + Along)[:n]
		ForwardVector(panel, rows, x)
		BackwardVector(panel, rows, x)
		out = append(out, x...)
	}
	spread := NewSpread([]int32{0, 2, 3, 4, 5, 6, 7, 10}, 0)
	spread.AddUpper(panel, n, 0, numbers(n*n), 0, len(spread.Places))
	for i := range n {
		out = append(out, panel[i*n:][i:n]...)
	}
	return out
}
