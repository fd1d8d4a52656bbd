package lanes

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// exactExp sums the series at x/2¹⁶ with many digits, and squares the sum sixteen times.
func exactExp(x float64) float64 {
	number := func(v float64) *big.Float { return big.NewFloat(v).SetPrec(128) }
	sum, term := number(1), number(1)
	for k := 1.0; k < 16; k++ {
		term.Mul(term, number(x/(1<<16)))
		sum.Add(sum, term.Quo(term, number(k)))
	}
	for range 16 {
		sum.Mul(sum, sum)
	}
	rounded, _ := sum.Float64()
	return rounded
}

func TestExpIsAccurateAndTheSameInEveryPlace(t *testing.T) {
	eachKernel(t, func(t *testing.T, rng *rand.Rand, count int) {
		x := random(rng, count+rng.IntN(Narrow))
		x[0] = 700 * (2*rng.Float64() - 1)
		x[1] = -708 - 38*rng.Float64() // the result is subnormal
		x[2] *= 1e-9
		y := slices.Clone(x)
		Exp(y, y)
		for i, got := range y {
			alone := []float64{0}
			Exp(alone, x[i:])
			want := exactExp(x[i])
			ulp := math.Nextafter(want, math.Inf(1)) - want
			if active == portable { // Go's own is a little less accurate
				ulp *= 2
			}
			if !(math.Abs(got-want) <= ulp) || got != alone[0] {
				t.Fatalf("exp(%v) is %v, and %v alone, but should be %v", x[i], got, alone[0], want)
			}
		}
	})
}

func TestExpAtTheEndsOfItsRange(t *testing.T) {
	inf := math.Inf(1)
	eachKernel(t, func(t *testing.T, _ *rand.Rand, _ int) {
		x := []float64{0, math.NaN(), inf, -inf, 709.8, 1e300, -745.2, -1e300, math.NaN()}
		want := []float64{1, math.NaN(), inf, 0, inf, inf, 0, 0, math.NaN()}
		Exp(x, x)
		if !floats.Same(x, want) {
			t.Fatalf("got %v, want %v", x, want)
		}
	})
}

func TestMulEach(t *testing.T) {
	eachKernel(t, func(t *testing.T, rng *rand.Rand, _ int) {
		rows, cols := rng.IntN(5), rng.IntN(5)
		width := 1 + rng.IntN(3*Wide)
		a := Strided{random(rng, rows*cols*width), cols * width, width}
		if rng.IntN(2) == 0 {
			a.Row, a.Col = width, rows*width
		}
		x := Block{width, random(rng, cols*width)}
		y := Block{width, random(rng, rows*width)}
		want := slices.Clone(y.Data)
		for at := range want {
			i, l := at/width, at%width
			for k := range cols {
				want[at] += a.Data[i*a.Row+k*a.Col+l] * x.Row(k)[l]
			}
		}
		MulEach(y, a, x)
		if !floats.EqualApprox(y.Data, want, 1e-13) {
			t.Fatalf("%d×%d at width %d is wrong", rows, cols, width)
		}
	})
}

func TestArithmeticOnColumnsAndNumbers(t *testing.T) {
	eachKernel(t, func(t *testing.T, rng *rand.Rand, longest int) {
		n := rng.IntN(longest)
		for _, lengths := range [][2]int{{n, n}, {1, n}, {n, 1}} {
			a, b := random(rng, lengths[0]), random(rng, lengths[1])
			for op := range Divide + 1 {
				y := make([]float64, n+1)
				op.Apply(y[:n], a, b)
				want := make([]float64, n+1)
				for i := range n {
					left, right := a[i%len(a)], b[i%len(b)]
					want[i] = [...]float64{Add: left + right, Subtract: left - right, Multiply: left * right, Divide: left / right}[op]
				}
				if !slices.Equal(y, want) {
					t.Fatalf("operation %d on %v and %v gave %v", op, a, b, y)
				}
			}
		}
	})
}
