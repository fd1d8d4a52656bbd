//go:build generate

package main

import "fmt"

// The constants of the exponential, in the order of expConstants. The coefficients of its Taylor series come last.
const (
	expLowest = iota
	expHighest
	expLog2E
	expRounder
	expLn2Head
	expLn2Tail
	expHalf
	expSeries

	expDegree = 13
)

// alongColumn loops over CX numbers with the index DI: first by whole registers, and then singly, where the same
// instructions round alike. The body is given the instruction that loads and stores, and the class of its registers.
func alongColumn(s shape, body func(move, class string)) {
	op("XORQ DI, DI")
	for _, pass := range []struct {
		count       int
		move, class string
	}{{along, "VMOVUPD", "Y"}, {1, "VMOVSD", "X"}} {
		loop, test := fmt.Sprint("loop", pass.count), fmt.Sprint("test", pass.count)
		op("JMP %s", s.at(test))
		s.label(loop)
		body(pass.move, pass.class)
		op("ADDQ $%d, DI", pass.count)
		op("SUBQ $%d, CX", pass.count)
		s.label(test)
		op("CMPQ CX, $%d", pass.count)
		op("JGE %s", s.at(loop))
	}
}

// An operation is one body of the kernel for arithmetic.
type operation struct {
	shape
	instruction string
	number      int // the operand that is one number, or -1
}

func operations() (all []operation) {
	for _, instruction := range []string{"VADDPD", "VSUBPD", "VMULPD", "VDIVPD"} {
		for number := -1; number <= 1; number++ {
			all = append(all, operation{shape{name: fmt.Sprint("body", len(all))}, instruction, number})
		}
	}
	return all
}

// arithmetic holds the operands in the registers 0 and 1.
func arithmetic(o operation) {
	operands := []string{"AX", "DX"}
	if o.number >= 0 {
		op("VBROADCASTSD (%s), Y%d", operands[o.number], o.number)
	}
	alongColumn(o.shape, func(move, class string) {
		for k, operand := range operands {
			if k != o.number {
				op("%s (%s)(DI*8), %s%d", move, operand, class, k)
			}
		}
		op("%s Y1, Y0, Y2", o.instruction)
		op("%s %s2, (BX)(DI*8)", move, class)
	})
}

func exp(s shape) {
	op("VMOVUPD %s, Y13", expConstant(expLowest))
	op("VMOVUPD %s, Y14", expConstant(expHighest))
	op("VMOVUPD %s, Y15", expConstant(expRounder))
	alongColumn(s, func(move, class string) {
		op("%s (AX)(DI*8), %s0", move, class)
		expOfRegister()
		op("%s %s0, (BX)(DI*8)", move, class)
	})
}

func expConstant(k int) string { return fmt.Sprintf("%d(DX)", 8*along*k) }

// expOfRegister overwrites x, in Y0, with 2^k·exp(r), where x = k·ln 2 + r and k is the nearest whole number.
func expOfRegister() {
	// With the operands in this order, a NaN passes through.
	op("VMAXPD Y0, Y13, Y0")
	op("VMINPD Y0, Y14, Y0")
	op("VMOVAPD Y15, Y1")
	op("VFMADD231PD %s, Y0, Y1", expConstant(expLog2E))
	op("VSUBPD Y15, Y1, Y2") // k
	op("VFNMADD231PD %s, Y2, Y0", expConstant(expLn2Head))
	op("VFNMADD231PD %s, Y2, Y0", expConstant(expLn2Tail))

	// The even and the odd terms from r² on are summed apart, so that they do not wait for each other.
	op("VMULPD Y0, Y0, Y3")
	op("VMOVUPD %s, Y4", expConstant(expSeries+expDegree-1))
	op("VMOVUPD %s, Y5", expConstant(expSeries+expDegree))
	for k := expDegree - 3; k >= 2; k -= 2 {
		op("VFMADD213PD %s, Y3, Y4", expConstant(expSeries+k))
		op("VFMADD213PD %s, Y3, Y5", expConstant(expSeries+k+1))
	}
	op("VFMADD231PD Y0, Y5, Y4")
	op("VFMADD231PD Y3, Y4, Y0")
	op("VADDPD %s, Y0, Y0", expConstant(expSeries))

	// The power is applied in two halves, since it may be out of range where the result is not.
	op("VFMADD132PD %s, Y15, Y2", expConstant(expHalf))
	op("VSUBPD Y15, Y2, Y3")
	op("VSUBPD Y3, Y1, Y1")
	for _, half := range []string{"Y1", "Y2"} {
		op("VPSLLQ $52, %[1]s, %[1]s", half)
		op("VMULPD %s, Y0, Y0", half)
	}
}

// mulEach sums one row of y at a time, in the first registers. R8 and R9 run along the row of A and down x.
func mulEach(s shape) {
	s.label("row")
	for v := range s.vectors {
		op("VMOVUPD %d(DI), %s", v*s.bytes, s.reg(v))
	}
	op("MOVQ AX, R8")
	op("MOVQ DX, R9")
	op("MOVQ R11, R10")
	s.label("column")
	for v := range s.vectors {
		op("VMOVUPD %d(R8), %s", v*s.bytes, s.reg(15))
		op("VFMADD231PD %d(R9), %s, %s", v*s.bytes, s.reg(15), s.reg(v))
	}
	op("ADDQ CX, R8")
	op("ADDQ SI, R9")
	op("DECQ R10")
	op("JNE %s", s.at("column"))
	for v := range s.vectors {
		op("VMOVUPD %s, %d(DI)", s.reg(v), v*s.bytes)
	}
	op("ADDQ BX, AX")
	op("ADDQ SI, DI")
	op("DECQ R12")
	op("JNE %s", s.at("row"))
}

// columnRoutines emits the kernels of columns.go.
func columnRoutines() {
	routineFor(shapes[:1], "expAsm", "n:CX y:BX x:AX constants:DX", exp)
	routineFor(operations(), "arithmeticAsm", "n:CX y:BX a:AX b:DX", arithmetic)
	routine("mulEachAsm", "rows:R12 cols:R11 y:DI a:AX rs:BX cs:CX x:DX ld:SI", mulEach)
}
