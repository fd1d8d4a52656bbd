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

// An Operation is one of the four of arithmetic.
type Operation int

// The operations, in the order of gen/columns.go.
const (
	Add Operation = iota
	Subtract
	Multiply
	Divide
)

// Apply sets y[i] to a[i] op b[i]. An operand with one number stands for a column of that,
// if the other is a column. Each may be the same as y, but must not otherwise overlap it.
func (op Operation) Apply(y, a, b []float64) {
	switch {
	case len(a) == 1 && len(y) > 1:
		op.apply(y, a, b[:len(y)])
	case len(b) == 1 && len(y) > 1:
		op.apply(y, a[:len(y)], b)
	default:
		op.apply(y, a[:len(y)], b[:len(y)])
	}
}

func (op Operation) portableApply(y, a, b []float64) {
	// The index of an operand with one number stays at 0.
	stepA, stepB := min(len(a)-1, 1), min(len(b)-1, 1)
	switch op {
	case Add:
		for i := range y {
			y[i] = a[i*stepA] + b[i*stepB]
		}
	case Subtract:
		for i := range y {
			y[i] = a[i*stepA] - b[i*stepB]
		}
	case Multiply:
		for i := range y {
			y[i] = a[i*stepA] * b[i*stepB]
		}
	case Divide:
		for i := range y {
			y[i] = a[i*stepA] / b[i*stepB]
		}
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
	for op := range Divide + 1 {
		op.Apply(y.Data, y.Data, numbers(len(y.Data)))
	}
	return y.Data
}
