//go:build !purego

package lanes

import "math"

//go:noescape
func expAsm(body, n int, y, x *float64, constants *[Narrow]float64)

//go:noescape
func arithmeticAsm(body, n int, y, a, b *float64)

//go:noescape
func mulEachAsm(body, rows, cols int, y, a *float64, rs, cs int, x *float64, ld int)

// expConstants holds each constant of expAsm in a whole register, in the order in which gen/columns.go names them.
var expConstants = func() (all [][Narrow]float64) {
	const (
		// Beyond these arguments the result is zero or infinite.
		lowest, highest = -746, 710
		// Adding this rounds to a whole number k, and leaves the exponent field of 2^k in the last bits.
		rounder = 0x1.8p52 + 1023
		// The head of ln 2 is so short that its multiples are exact.
		head   = 0x1.62e42feep-1
		degree = 13
	)
	constants := []float64{lowest, highest, math.Log2E, rounder, head, math.Ln2 - head, 0.5}
	factorial := 1.0
	for k := range degree + 1 {
		factorial *= float64(max(k, 1))
		constants = append(constants, 1/factorial)
	}
	for _, c := range constants {
		all = append(all, [Narrow]float64{c, c, c, c})
	}
	return all
}()

func exp(y, x []float64) {
	if active == portable {
		portableExp(y, x)
	} else if len(y) > 0 {
		expAsm(bodyNarrow, len(y), &y[0], &x[0], &expConstants[0])
	}
}

func (op Operation) apply(y, a, b []float64) {
	if active == portable || len(y) < Narrow {
		op.portableApply(y, a, b)
		return
	}
	// Each operation has three bodies: for two columns, for a number on the left, and for one on the right.
	body := 3 * int(op)
	if len(a) == 1 {
		body++
	} else if len(b) == 1 {
		body += 2
	}
	arithmeticAsm(body, len(y), &y[0], &a[0], &b[0])
}

func mulEach(y Block, a Strided, x Block, rows, cols int) {
	done := 0
	for active != portable && x.Width-done >= Narrow {
		strip := Narrow
		if x.Width-done >= Wide {
			strip = Wide
		}
		mulEachAsm(body(strip), rows, cols, &y.Data[done], &a.Data[done], size*a.Row, size*a.Col, &x.Data[done], size*x.Width)
		done += strip
	}
	if done < x.Width {
		portableMulEach(y, a, x, rows, cols, done)
	}
}
