package dense

import (
	"sync"

	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/parallel"
)

// C is computed in tiles of tileRows × tileCols, each a task of its own, and
// the sum over k advances by depth. A depth × 16 panel of B then fits in the
// first-level cache, and a tileRows × depth piece of A in the second.
const (
	tileRows = 252
	tileCols = 1024
	depth    = 128
	// panelRows apart, the panels of B do not compete for the same sets of the cache.
	panelRows = depth + 1
	// Up to skinny rows of A are not worth packing B for.
	skinny = 2
)

var inOrder = lanes.Sequence(max(tileRows, depth))

type tileBuffers struct {
	a, b, c lanes.Block
}

var buffers = sync.Pool{New: func() any { return new(tileBuffers) }}

// Mul returns A·B: row i combines the rows of b with the coefficients a[i].
func Mul(a, b [][]float64) [][]float64 {
	c := New(len(a), columns(b))
	AddMul(c, 1, a, b)
	return c
}

// AddMul adds alpha·A·B to C. Only the first len(b) columns of a are read.
func AddMul(c [][]float64, alpha float64, a, b [][]float64) {
	if len(c) != len(a) || len(b) > 0 && len(c) > 0 && columns(b) != columns(c) {
		panic("dense: mismatched shapes")
	}
	if len(a) <= skinny {
		for i, row := range a {
			for k, v := range b {
				AddScaled(c[i], alpha*row[k], v)
			}
		}
		return
	}
	multiply(c, alpha, a, len(b), func(panels lanes.Block, k0, k1, j0, j1 int) {
		for k := k0; k < k1; k++ {
			lanes.Prefetch(b[min(k+2, k1-1)][j0:min(j1, j0+depth)])
			for j, at := j0, k-k0; j < j1; j, at = j+lanes.Wide, at+panelRows {
				panels.SetRow(at, b[k][j:j1])
			}
		}
	})
}

// MulTrans returns A·Bᵀ: entry (i, j) is the dot product of a[i] and b[j].
func MulTrans(a, b [][]float64) [][]float64 {
	if len(a) > 0 && len(b) > 0 && columns(a) != columns(b) {
		panic("dense: mismatched shapes")
	}
	c := New(len(a), len(b))
	if min(len(a), len(b)) <= skinny {
		for i, x := range a {
			for j, y := range b {
				c[i][j] = Dot(x, y)
			}
		}
		return c
	}
	multiply(c, 1, a, columns(a), func(panels lanes.Block, k0, k1, j0, j1 int) {
		var pieces [lanes.Wide][]float64
		for j, at := j0, 0; j < j1; j, at = j+lanes.Wide, at+panelRows {
			count := min(lanes.Wide, j1-j)
			for l := range count {
				pieces[l] = b[j+l][k0:k1]
			}
			panels.Rows(at, at+k1-k0).Load(pieces[:count], inOrder[:k1-k0])
		}
	})
	return c
}

// A packer copies B[k0:k1, j0:j1] into panels of 16 columns, which start panelRows apart.
type packer func(panels lanes.Block, k0, k1, j0, j1 int)

func multiply(c [][]float64, alpha float64, a [][]float64, inner int, pack packer) {
	m := len(c)
	n := columns(c)
	across := (n + tileCols - 1) / tileCols
	down := (m + tileRows - 1) / tileRows
	parallel.For(down*across, func(t int) {
		i0, i1 := t/across*m/down, (t/across+1)*m/down
		j0 := t % across * tileCols
		buf := buffers.Get().(*tileBuffers)
		defer buffers.Put(buf)
		buf.multiply(c[i0:i1], j0, min(n, j0+tileCols), alpha, a[i0:i1], inner, pack)
	})
}

// multiply updates the columns of c from j0 up to j1.
func (buf *tileBuffers) multiply(c [][]float64, j0, j1 int, alpha float64, a [][]float64, inner int, pack packer) {
	wide := lanes.WidthFor(j1 - j0)
	m := len(c)
	panels := (j1 - j0 + wide - 1) / wide
	w := lanes.Splat(alpha)
	buf.c.Resize(m, panels*wide+lanes.Wide/2) // not a power of two, so that the rows spread over the cache
	gather(buf.c, c, j0, j1)
	for k0 := 0; k0 < inner; k0 += depth {
		k := min(depth, inner-k0)
		buf.a.Resize(m, k)
		gather(buf.a, a, k0, k0+k)
		buf.b.Resize(panels*panelRows, wide)
		pack(buf.b, k0, k0+k, j0, j1)
		for p := range panels {
			lanes.Product(buf.c.Data[p*wide:], buf.c.Width, inOrder[:m], &w,
				lanes.Strided{Data: buf.a.Data, Row: k, Col: 1}, buf.b.Rows(p*panelRows, p*panelRows+k), inOrder[:k])
		}
	}
	for i, row := range c {
		copy(row[j0:j1], buf.c.Row(i))
	}
}

// gather copies the columns from lo up to hi. The pieces are too short for the hardware to fetch ahead.
func gather(tile lanes.Block, a [][]float64, lo, hi int) {
	for i, row := range a {
		lanes.Prefetch(a[min(i+2, len(a)-1)][lo:min(hi, lo+depth)])
		copied := copy(tile.Row(i), row[lo:hi])
		clear(tile.Row(i)[copied:])
	}
}
