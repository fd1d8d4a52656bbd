package lanes

// Single is a Block in single precision, which is swept in half the time. It suits a preconditioner.
type Single struct {
	Width int
	Data  []float32
}

// Resize gives z a new shape, reusing its memory. The contents are unspecified.
func (z *Single) Resize(rows, width int) {
	if cap(z.Data) < rows*width {
		z.Data = allocate[float32](rows * width)
	}
	z.Width, z.Data = width, z.Data[:rows*width]
}

// Rows returns a view of the rows from lo up to hi.
func (z Single) Rows(lo, hi int) Single { return Single{z.Width, z.Data[lo*z.Width : hi*z.Width]} }

// Round sets z to e ⊙ x, entry by entry.
func Round(z Single, e, x Block) {
	if n := len(z.Data); n > 0 {
		round(z, e.Data[:n], x.Data[:n])
	}
}

// Widen sets x to e ⊙ z, entry by entry.
func Widen(x, e Block, z Single) {
	if n := len(z.Data); n > 0 {
		widen(x.Data[:n], e.Data[:n], z)
	}
}

// ForwardSingle is Forward in single precision.
func ForwardSingle(panel []float32, ld, rows int, index []int32, z Single) {
	_ = panel[(rows-1)*ld+len(index)-1]
	_ = index[rows-1]
	forwardSingle(panel, ld, rows, index, z)
}

// BackwardSingle is Backward in single precision.
func BackwardSingle(panel []float32, ld, rows int, index []int32, z Single) {
	_ = panel[(rows-1)*ld+len(index)-1]
	_ = index[rows-1]
	backwardSingle(panel, ld, rows, index, z)
}

// exerciseSingle is exercise for these kernels. Its numbers have so few bits that nothing is rounded.
func exerciseSingle(width int) (out []float64) {
	const n = 11
	panel := make([]float32, n*n)
	rows := Sequence(n)
	for k := range panel {
		panel[k] = float32(k*k%7%3 - 1)
		if k%(n+1) == 0 {
			panel[k] = float32(2 - k/(n+1)%2*3)
		}
	}
	x := Block{width, make([]float64, n*width)}
	y := Block{width, make([]float64, n*width)}
	z := Single{width, make([]float32, n*width)}
	for k := range x.Data {
		x.Data[k] = float64(k*7%13 - 5)
	}
	for m := 6; m <= n; m++ {
		for _, sweep := range []func([]float32, int, int, []int32, Single){ForwardSingle, BackwardSingle} {
			Round(z, x, x)
			sweep(panel, n, m, rows, z)
			Widen(y, x, z)
			out = append(out, y.Data...)
		}
	}
	return out
}
