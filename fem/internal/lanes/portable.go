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

// separateProducts is BundleProduct by the kernel for one matrix, which rounds alike.
func separateProducts(y Block, w *[Bundle]Weights, a *Sparse, values *[Bundle][]float64, x Block) {
	for t := range w {
		if w[t] != (Weights{}) {
			sparseProduct(y, &w[t], &Sparse{a.Rows, a.Start, a.Col, values[t]}, x)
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

// portableSubstitute solves a lower triangular system of order n whose entry
// (i, k) is t[origin+i*rs+k*cs] and whose unknown i is row first+i*step of x.
func portableSubstitute(t []float64, origin, rs, cs int, x Block, first, step, n int) {
	for i := range n {
		xi := x.Row(first + i*step)
		for k := range i {
			v := t[origin+i*rs+k*cs]
			for l, xk := range x.Row(first + k*step) {
				xi[l] -= v * xk
			}
		}
		inverse := 1 / t[origin+i*(rs+cs)]
		for l := range xi {
			xi[l] *= inverse
		}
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
