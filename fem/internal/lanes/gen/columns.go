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

// exp takes whole registers, and then single numbers by the same instructions, so that all round alike.
func exp(s shape) {
	op("VMOVUPD %s, Y13", expConstant(expLowest))
	op("VMOVUPD %s, Y14", expConstant(expHighest))
	op("VMOVUPD %s, Y15", expConstant(expRounder))
	for _, pass := range []struct {
		count          int
		move, register string
	}{{along, "VMOVUPD", "Y0"}, {1, "VMOVSD", "X0"}} {
		loop, test := fmt.Sprint("loop", pass.count), fmt.Sprint("test", pass.count)
		op("JMP %s", s.at(test))
		s.label(loop)
		op("%s (AX), %s", pass.move, pass.register)
		expOfRegister()
		op("%s %s, (BX)", pass.move, pass.register)
		op("ADDQ $%d, AX", 8*pass.count)
		op("ADDQ $%d, BX", 8*pass.count)
		op("SUBQ $%d, CX", pass.count)
		s.label(test)
		op("CMPQ CX, $%d", pass.count)
		op("JGE %s", s.at(loop))
	}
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
	routine("mulEachAsm", "rows:R12 cols:R11 y:DI a:AX rs:BX cs:CX x:DX ld:SI", mulEach)
}
