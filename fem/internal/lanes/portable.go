package lanes

// The portable kernels define what the assembly must compute. They advance four
// lanes at a time, so that the sums stay in registers.

func portableProduct(c []float64, ldc int, ci []int32, w *Weights, a Strided, b Block, bi []int32) {
	for i, row := range ci {
		for l := 0; l < b.Width; l += 4 {
			var s0, s1, s2, s3 float64
			for k, r := range bi {
				v, x := a.Data[i*a.Row+k*a.Col], (*[4]float64)(b.Data[int(r)*b.Width+l:])
				s0, s1, s2, s3 = s0+v*x[0], s1+v*x[1], s2+v*x[2], s3+v*x[3]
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
				v, x := a.Val[e], (*[4]float64)(b.Data[int(a.Col[e])*b.Width+l:])
				s0, s1, s2, s3 = s0+v*x[0], s1+v*x[1], s2+v*x[2], s3+v*x[3]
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

func portableMultiply(z Block, x, y []float64) {
	for i := range z.Data {
		z.Data[i] = x[i] * y[i]
	}
}

func addWeighted(y, w []float64, s0, s1, s2, s3 float64) {
	y[3] += w[3] * s3
	y[2] += w[2] * s2
	y[1] += w[1] * s1
	y[0] += w[0] * s0
}

// portableTile is the order of the triangles that are solved by substitution. The rest of a panel is a product.
const portableTile = 12

func portableForward(u []float64, ld, rows int, index []int32, x Block) {
	for lo := 0; lo < rows; lo += portableTile {
		hi := min(lo+portableTile, rows)
		for i := lo; i < hi; i++ {
			portableSubstitute(x, index[i], Strided{u[lo*ld+i:], 0, ld}, index[lo:i], u[i*ld+i])
		}
		portableProduct(x.Data, x.Width, index[hi:], &MinusOne, Strided{u[lo*ld+hi:], 1, ld}, x, index[lo:hi])
	}
}

func portableBackward(u []float64, ld, rows int, index []int32, x Block) {
	for i := rows - 1; i >= 0; i-- {
		portableSubstitute(x, index[i], Strided{u[i*ld+i+1:], 0, 1}, index[i+1:], u[i*ld+i])
	}
}

// portableSubstitute takes a combination of the known rows of x away from one row, and divides that by its pivot.
func portableSubstitute(x Block, row int32, a Strided, known []int32, pivot float64) {
	portableProduct(x.Data, x.Width, []int32{row}, &MinusOne, a, x, known)
	inverse, xi := 1/pivot, x.Row(int(row))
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
