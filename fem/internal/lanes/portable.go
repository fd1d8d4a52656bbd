package lanes

// The portable kernels define what the assembly must compute. They advance four
// lanes at a time, so that the sums stay in registers.

// strided is a Strided of either precision.
type strided[T number] struct {
	Data     []T
	Row, Col int
}

func portableProduct[T number](c []T, ldc int, ci []int32, w *Weights, a strided[T], b []T, width int, bi []int32) {
	for i, row := range ci {
		for l := 0; l < width; l += 4 {
			var s0, s1, s2, s3 T
			for k, r := range bi {
				v := a.Data[i*a.Row+k*a.Col]
				x := (*[4]T)(b[int(r)*width+l:])
				s0 += v * x[0]
				s1 += v * x[1]
				s2 += v * x[2]
				s3 += v * x[3]
			}
			addWeighted(c[int(row)*ldc+l:], w[l:], s0, s1, s2, s3)
		}
	}
}

func portableSparseProduct(y Block, w *Weights, a *Sparse, b Block) {
	for r, row := range a.Rows {
		for l := 0; l < b.Width; l += 4 {
			var s0, s1, s2, s3 float64
			for e := a.Start[r]; e < a.Start[r+1]; e++ {
				v := a.Val[e]
				x := (*[4]float64)(b.Data[int(a.Col[e])*b.Width+l:])
				s0 += v * x[0]
				s1 += v * x[1]
				s2 += v * x[2]
				s3 += v * x[3]
			}
			addWeighted(y.Data[int(row)*b.Width+l:], w[l:], s0, s1, s2, s3)
		}
	}
}

func portableBundleProduct(y Block, w *[Bundle]Weights, a *Sparse, values *[Bundle][]float64, x Block) {
	for t := range w {
		if w[t] != (Weights{}) {
			portableSparseProduct(y, &w[t], &Sparse{a.Rows, a.Start, a.Col, values[t]}, x)
		}
	}
}

func portableRound(z Single, e, x []float64) {
	for i := range z.Data {
		z.Data[i] = float32(e[i] * x[i])
	}
}

func portableWiden(x, e []float64, z Single) {
	for i, v := range z.Data {
		x[i] = e[i] * float64(v)
	}
}

func addWeighted[T number](y []T, w []float64, s0, s1, s2, s3 T) {
	y[3] += T(w[3]) * s3
	y[2] += T(w[2]) * s2
	y[1] += T(w[1]) * s1
	y[0] += T(w[0]) * s0
}

// portableTile is the order of the triangles that are solved by substitution. The rest of a panel is a product.
const portableTile = 12

func portableForward[T number](u []T, ld, rows int, index []int32, x []T, width int) {
	for lo := 0; lo < rows; lo += portableTile {
		hi := min(lo+portableTile, rows)
		for i := lo; i < hi; i++ {
			portableSubstitute(x, width, index[i], strided[T]{u[lo*ld+i:], 0, ld}, index[lo:i], u[i*ld+i])
		}
		portableProduct(x, width, index[hi:], &MinusOne, strided[T]{u[lo*ld+hi:], 1, ld}, x, width, index[lo:hi])
	}
}

func portableBackward[T number](u []T, ld, rows int, index []int32, x []T, width int) {
	for i := rows - 1; i >= 0; i-- {
		portableSubstitute(x, width, index[i], strided[T]{u[i*ld+i+1:], 0, 1}, index[i+1:], u[i*ld+i])
	}
}

// portableSubstitute takes a combination of the known rows of x away from one row, and divides that by its pivot.
func portableSubstitute[T number](x []T, width int, row int32, a strided[T], known []int32, pivot T) {
	portableProduct(x, width, []int32{row}, &MinusOne, a, x, width, known)
	inverse := 1 / pivot
	xi := x[int(row)*width:][:width]
	for l := range xi {
		xi[l] *= inverse
	}
}

func portableDot(sum *Weights, x, y Block) {
	mask := x.Width - 1
	for i, v := range x.Data {
		sum[i&mask] += v * y.Data[i]
	}
}

func portableUpdate(a *Weights, x Block, b *Weights, y Block) {
	mask := x.Width - 1
	for i, v := range x.Data {
		y.Data[i] = a[i&mask]*v + b[i&mask]*y.Data[i]
	}
}
