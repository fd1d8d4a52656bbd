//go:build (amd64 || arm64) && !purego

package lanes

// The assembly takes its strides in bytes.
const size = 8

//go:noescape
func productAsm(body, m, k int, w *Weights, a *float64, rs, cs int, b *float64, bi *int32, c *float64, ci *int32, ldc int)

//go:noescape
func packedAsm(body, m, k int, w *Weights, a *float64, rs, cs int, b *float64, bi *int32, c *float64, ci *int32, ldc int)

//go:noescape
func forwardAsm(body, rows, n int, u *float64, ld int, index *int32, x *float64)

//go:noescape
func backwardAsm(body, rows, n int, u *float64, ld int, index *int32, x *float64)

//go:noescape
func sparseAsm(body, m int, w *Weights, rows, start, col *int32, val, x, y *float64)

//go:noescape
func bundleAsm(body, m int, w *[Bundle]Weights, rows, start, col *int32, val0, val1, val2, val3, x, y *float64, ahead *int32)

//go:noescape
func roundAsm(body, n int, e, x *float64, z *float32)

//go:noescape
func widenAsm(body, n int, e, x *float64, z *float32)

//go:noescape
func forwardSingleAsm(body, rows, n int, u *float32, ld int, index *int32, x *float32)

//go:noescape
func backwardSingleAsm(body, rows, n int, u *float32, ld int, index *int32, x *float32)

//go:noescape
func dotAsm(body, n int, x, y *float64, sum *Weights)

//go:noescape
func updateAsm(body, n int, a *Weights, x *float64, b *Weights, y *float64)

//go:noescape
func prefetchAsm(body, n int, x *float64)

// Prefetch starts loading x into the cache, from its end.
func Prefetch(x []float64) {
	if active != portable && len(x) > 0 {
		prefetchAsm(body(Narrow), size*len(x), &x[0])
	}
}

func product(c []float64, ldc int, ci []int32, w *Weights, a Strided, b Block, bi []int32) {
	if active == portable {
		portableProduct(c, ldc, ci, w, strided[float64](a), b.Data, b.Width, bi)
		return
	}
	// A list ascends, so this one has no gaps. The packed kernel rounds alike, in fewer instructions.
	if k := len(bi); a.Col == 1 && k%4 == 0 && int(bi[k-1]-bi[0]) == k-1 {
		packedAsm(body(b.Width), len(ci), k, w, &a.Data[0], size*a.Row, size, &b.Data[int(bi[0])*b.Width], &bi[0], &c[0], &ci[0],
			size*ldc)
		return
	}
	productAsm(body(b.Width), len(ci), len(bi), w, &a.Data[0], size*a.Row, size*a.Col, &b.Data[0], &bi[0], &c[0], &ci[0],
		size*ldc)
}

func forward(u []float64, ld, rows int, index []int32, x Block) {
	if active == portable {
		portableForward(u, ld, rows, index, x.Data, x.Width)
		return
	}
	forwardAsm(body(x.Width), rows, len(index), &u[0], size*ld, &index[0], &x.Data[0])
}

func backward(u []float64, ld, rows int, index []int32, x Block) {
	if active == portable {
		portableBackward(u, ld, rows, index, x.Data, x.Width)
		return
	}
	backwardAsm(body(x.Width), rows, len(index), &u[0], size*ld, &index[0], &x.Data[0])
}

func sparseProduct(y Block, w *Weights, a *Sparse, x Block) {
	if active == portable {
		portableSparseProduct(y, w, a, x)
		return
	}
	sparseAsm(body(x.Width), len(a.Rows), w, &a.Rows[0], &a.Start[0], &a.Col[0], &a.Val[0], &x.Data[0], &y.Data[0])
}

func dot(sum *Weights, x, y Block) {
	if active == portable {
		portableDot(sum, x, y)
		return
	}
	dotAsm(body(x.Width), size*len(x.Data), &x.Data[0], &y.Data[0], sum)
}

func update(a *Weights, x Block, b *Weights, y Block) {
	if active == portable {
		portableUpdate(a, x, b, y)
		return
	}
	updateAsm(body(x.Width), size*len(x.Data), a, &x.Data[0], b, &y.Data[0])
}

func bundleProduct(y Block, w *[Bundle]Weights, a *Sparse, values *[Bundle][]float64, x Block) {
	if active == portable {
		portableBundleProduct(y, w, a, values, x)
		return
	}
	const lookAhead = 32 // entries
	ahead := a.Col[min(lookAhead, len(a.Col)-int(a.Start[len(a.Rows)])):]
	bundleAsm(body(x.Width), len(a.Rows), w, &a.Rows[0], &a.Start[0], &a.Col[0],
		&values[0][0], &values[1][0], &values[2][0], &values[3][0], &x.Data[0], &y.Data[0], &ahead[0])
}

func round(z Single, e, x []float64) {
	if active == portable {
		portableRound(z, e, x)
		return
	}
	roundAsm(body(z.Width), size*len(x), &e[0], &x[0], &z.Data[0])
}

func widen(x, e []float64, z Single) {
	if active == portable {
		portableWiden(x, e, z)
		return
	}
	widenAsm(body(z.Width), size*len(x), &e[0], &x[0], &z.Data[0])
}

func forwardSingle(u []float32, ld, rows int, index []int32, z Single) {
	if active == portable {
		portableForward(u, ld, rows, index, z.Data, z.Width)
		return
	}
	forwardSingleAsm(body(z.Width), rows, len(index), &u[0], size/2*ld, &index[0], &z.Data[0])
}

func backwardSingle(u []float32, ld, rows int, index []int32, z Single) {
	if active == portable {
		portableBackward(u, ld, rows, index, z.Data, z.Width)
		return
	}
	backwardSingleAsm(body(z.Width), rows, len(index), &u[0], size/2*ld, &index[0], &z.Data[0])
}
