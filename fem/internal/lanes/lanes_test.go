package lanes

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// eachKernel runs f with every kernel set that this processor has, at both widths.
func eachKernel(t *testing.T, f func(t *testing.T, rng *rand.Rand, width int)) {
	defer func(k kernelSet) { active = k }(active)
	for _, active = range supported() {
		t.Run(active.String(), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(1, 2))
			for range 40 {
				f(t, rng, Narrow)
				f(t, rng, Wide)
			}
		})
	}
}

func random(rng *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = rng.NormFloat64()
	}
	return v
}

func pick(rng *rand.Rand, count, of int) []int32 {
	rows := Sequence(of)
	rng.Shuffle(of, func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
	return rows[:count]
}

func TestProduct(t *testing.T) {
	eachKernel(t, func(t *testing.T, rng *rand.Rand, width int) {
		const n = 20
		m := 1 + rng.IntN(n)
		k := 1 + rng.IntN(n)
		ldc := width + rng.IntN(3)
		a := Strided{random(rng, m*k), k, 1}
		if rng.IntN(2) == 0 {
			a.Row, a.Col = 1, m
		}
		b := Block{width, random(rng, n*width)}
		c := random(rng, n*ldc)
		w := (*Weights)(random(rng, Wide))
		ci := pick(rng, m, n)
		bi := slices.Sorted(slices.Values(pick(rng, k, n)))
		if rng.IntN(2) == 0 { // for the packed kernel
			bi = Sequence(n)[n-k:]
		}
		want := slices.Clone(c)
		for i, row := range ci {
			for j, from := range bi {
				for l := range width {
					want[int(row)*ldc+l] += w[l] * a.Data[i*a.Row+j*a.Col] * b.Row(int(from))[l]
				}
			}
		}
		Product(c, ldc, ci, w, a, b, bi)
		if !floats.EqualApprox(c, want, 1e-13) {
			t.Fatalf("%d×%d at width %d is wrong", m, k, width)
		}
	})
}

// A panel is the first rows of a triangular matrix whose other rows are the identity's.
func TestTheSweepsInvertAPanel(t *testing.T) {
	eachKernel(t, func(t *testing.T, rng *rand.Rand, width int) {
		rows := 1 + rng.IntN(15)
		rest := rng.IntN(6)
		n := rows + rest
		ld := rows + rest + rng.IntN(3)
		panel := random(rng, rows*ld)
		index := Sequence(1 + n)[1:]
		u := mat.NewTriDense(n, mat.Upper, nil)
		for i := range n {
			if i >= rows {
				u.SetTri(i, i, 1)
				index[i] += int32(i - rows + 1)
				continue
			}
			panel[i*ld+i] += 8
			for j := i; j < n; j++ {
				u.SetTri(i, j, panel[i*ld+j])
			}
		}
		want := mat.NewDense(n, width, random(rng, n*width))
		x := Block{width, make([]float64, (1+n+rest)*width)}
		var b mat.Dense
		b.Product(u.T(), u, want)
		for i, row := range index {
			x.SetRow(int(row), b.RawRowView(i))
		}
		rough := solveInSingle(rng, panel, ld, rows, index, x)
		Forward(panel, ld, rows, index, x)
		Backward(panel, ld, rows, index, x)
		for i, row := range index {
			if !floats.EqualApprox(x.Row(int(row)), want.RawRowView(i), 1e-12) {
				t.Fatalf("%d rows of %d at width %d are wrong", rows, n, width)
			}
		}
		if !floats.EqualApprox(rough.Data, x.Data, 1e-4) {
			t.Fatalf("%d rows of %d at width %d are wrong in single precision", rows, n, width)
		}
	})
}

// solveInSingle returns what both sweeps make of b, which it scales on the way in and back on the way out.
func solveInSingle(rng *rand.Rand, panel []float64, ld, rows int, index []int32, b Block) Block {
	rounded := make([]float32, len(panel))
	z := Single{b.Width, make([]float32, len(b.Data))}
	for k, v := range panel {
		rounded[k] = float32(v)
	}
	in := Block{b.Width, make([]float64, len(b.Data))}
	out := Block{b.Width, make([]float64, len(b.Data))}
	scales := random(rng, b.Width)
	for k := range in.Data {
		in.Data[k] = scales[k%b.Width]
		out.Data[k] = 1 / scales[k%b.Width]
	}
	Round(z, in, b)
	ForwardSingle(rounded, ld, rows, index, z)
	BackwardSingle(rounded, ld, rows, index, z)
	Widen(out, out, z)
	return out
}

func TestEveryKernelSetAgreesWithThePortableOne(t *testing.T) {
	defer func(k kernelSet) { active = k }(active)
	active = portable
	want := exercise()
	for _, active = range supported() {
		if !floats.EqualApprox(exercise(), want, 1e-12) {
			t.Errorf("%v differs", active)
		}
	}
}

func TestLoadStoreDotUpdate(t *testing.T) {
	eachKernel(t, func(t *testing.T, rng *rand.Rand, width int) {
		n := 1 + rng.IntN(300)
		count := 1 + rng.IntN(width)
		vectors, tripled := make([][]float64, count), make([][]float64, count)
		for l := range vectors {
			vectors[l] = random(rng, n)
			tripled[l] = make([]float64, n)
		}
		x := Block{width, random(rng, n*width)}
		at := pick(rng, n, n)
		two := Splat(2)
		x.Load(vectors, at)
		squares := Dot(x, x)
		Update(&two, x, &One, x)
		x.Store(tripled, at)
		for l, v := range vectors {
			if !floats.EqualApprox(squares[l:l+1], []float64{floats.Dot(v, v)}, 1e-13) ||
				!floats.EqualApprox(tripled[l], floats.ScaleTo(make([]float64, n), 3, v), 1e-15) {
				t.Fatalf("lane %d of %d is wrong", l, count)
			}
		}
		if floats.Sum(squares[count:]) != 0 {
			t.Fatal("unused lanes are not zero")
		}
	})
}

func TestBundleProduct(t *testing.T) {
	eachKernel(t, func(t *testing.T, rng *rand.Rand, width int) {
		const n = 9
		a := Sparse{Rows: []int32{0, 3, 8}, Start: []int32{0, 1, 6, n}, Col: pick(rng, n, n)}
		x := Block{width, random(rng, n*width)}
		y := Block{width, random(rng, n*width)}
		var w [Bundle]Weights
		var values [Bundle][]float64
		want := slices.Clone(y.Data)
		for k := range Bundle {
			w[k] = Weights(random(rng, Wide))
			values[k] = random(rng, n)
			for r, row := range a.Rows {
				for e := a.Start[r]; e < a.Start[r+1]; e++ {
					for l, v := range x.Row(int(a.Col[e])) {
						want[int(row)*width+l] += w[k][l] * values[k][e] * v
					}
				}
			}
		}
		BundleProduct(y, &w, &a, &values, x)
		if !floats.EqualApprox(y.Data, want, 1e-13) {
			t.Fatalf("width %d is wrong", width)
		}
	})
}

func TestTheSweepsOfOneVectorAgreeWithThoseOfABlock(t *testing.T) {
	eachKernel(t, func(t *testing.T, rng *rand.Rand, width int) {
		rows := 1 + rng.IntN(15)
		n := rows + rng.IntN(11)
		// Nothing outside the upper triangle may be used.
		panel := slices.Repeat([]float64{math.NaN()}, rows*n+Along)
		for i := range rows {
			copy(panel[i*n+i:], random(rng, n-i))
			panel[i*n+i] = 3 + rng.Float64()
		}
		x := random(rng, n+Along)[:n]
		block := Block{width, make([]float64, n*width)}
		block.Broadcast(x)
		want := make([]float64, n)
		ForwardVector(panel, rows, x)
		Forward(panel, n, rows, Sequence(n), block)
		block.Store([][]float64{want}, Sequence(n))
		if !floats.EqualApprox(x, want, 1e-12) {
			t.Fatalf("forward over %d×%d gives %v, want %v", rows, n, x, want)
		}
		BackwardVector(panel, rows, x)
		Backward(panel, n, rows, Sequence(n), block)
		block.Store([][]float64{want}, Sequence(n))
		if !floats.EqualApprox(x, want, 1e-12) {
			t.Fatalf("backward over %d×%d gives %v, want %v", rows, n, x, want)
		}
	})
}

func TestASpreadAddsAnUpperTriangleOnEitherSideOfItsBorder(t *testing.T) {
	eachKernel(t, func(t *testing.T, rng *rand.Rand, _ int) {
		const order = 23
		n := 1 + rng.IntN(order)
		border := 1 + rng.IntN(order-1)
		rest := order - border
		places := slices.Sorted(slices.Values(pick(rng, n, order)))
		a := random(rng, n*n+Along)
		above := make([]float64, border*order+Along)
		below := make([]float64, rest*rest+Along)
		spread := NewSpread(places, int32(border))
		first, _ := slices.BinarySearch(places, int32(border))
		spread.AddUpper(above, order, 0, a, 0, first)
		spread.AddUpper(below, rest, border, a, first, n)

		want := mat.NewDense(order, order, nil)
		for i, row := range places {
			for j, col := range places {
				want.Set(int(row), int(col), a[i*n+j])
			}
		}
		for i := range order {
			var got []float64
			if i < border {
				got = above[i*order:][i:order]
			} else {
				got = below[(i-border)*rest:][i-border : rest]
			}
			if !slices.Equal(got, want.RawRowView(i)[i:]) {
				t.Fatalf("row %d of the spread to %v, with the border %d, is %v", i, places, border, got)
			}
		}
	})
}
