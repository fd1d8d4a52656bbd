package lanes

import "math"

// The kernels of this file serve pointwise terms. Their lanes are points or elements, of which there may be any number.

// Exp sets y[i] to the exponential of x[i], to within one unit in the last place. A result
// does not depend on its place in the column. The two may be the same, but must not otherwise overlap.
func Exp(y, x []float64) { exp(y, x[:len(y)]) }

func portableExp(y, x []float64) {
	for i, v := range x {
		y[i] = math.Exp(v)
	}
}

// MulEach adds A·x to y in each lane, with a matrix of its own for each. Entry (i, k) of
// all the matrices is the x.Width numbers from a.Data[i*a.Row+k*a.Col]. The blocks have one width, which may be any.
func MulEach(y Block, a Strided, x Block) {
	rows, cols := y.Len(), x.Len()
	if rows > 0 && cols > 0 {
		_ = a.Data[(rows-1)*a.Row+(cols-1)*a.Col+x.Width-1]
		mulEach(y, a, x, rows, cols)
	}
}

// portableMulEach leaves out the lanes before first.
func portableMulEach(y Block, a Strided, x Block, rows, cols, first int) {
	for i := range rows {
		sums := y.Row(i)[first:]
		for k := range cols {
			entries := a.Data[i*a.Row+k*a.Col+first:][:len(sums)]
			for l, v := range x.Row(k)[first:][:len(sums)] {
				sums[l] += entries[l] * v
			}
		}
	}
}

// exerciseColumns is the part of exercise that runs these kernels.
func exerciseColumns(numbers func(count int) []float64) []float64 {
	const width = Wide + Narrow + 1
	y := Block{width, numbers(2 * width)}
	MulEach(y, Strided{numbers(6 * width), 3 * width, width}, Block{width, numbers(3 * width)})
	Exp(y.Data, y.Data)
	return y.Data
}
