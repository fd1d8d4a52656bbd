//go:build generate

package main

import "fmt"

// addColumns works through y in strips that fill twelve registers, and then in one shorter strip.
func addColumns(s shape) {
	most := 12 / s.vectors
	for pieces := most; pieces > 0; pieces-- {
		s.label(fmt.Sprint("strip", pieces))
		op("CMPQ R12, $%d", pieces)
		op("JLT %s", s.at(fmt.Sprint("strip", pieces-1)))
		columnsStrip(s, pieces*s.vectors)
		op("SUBQ $%d, R12", pieces)
		if pieces == most {
			op("ADDQ $%d, AX", pieces<<s.shift)
			op("ADDQ $%d, DX", pieces<<s.shift)
			op("JMP %s", s.at(fmt.Sprint("strip", pieces)))
		}
	}
	s.label("strip0")
}

// columnsStrip keeps a strip of y in registers while it goes through the columns.
func columnsStrip(s shape, registers int) {
	loop := fmt.Sprint("column", registers)
	for v := range registers {
		op("VMOVUPD %d(DX), %s", v*s.bytes, s.reg(v))
	}
	op("MOVQ AX, R8")
	op("XORQ DI, DI")
	s.label(loop)
	op("VBROADCASTSD (SI)(DI*8), %s", s.reg(15))
	for v := range registers {
		op("VFMADD231PD %d(R8), %s, %s", v*s.bytes, s.reg(15), s.reg(v))
	}
	op("ADDQ BX, R8")
	op("INCQ DI")
	op("CMPQ DI, CX")
	op("JLT %s", s.at(loop))
	for v := range registers {
		op("VMOVUPD %s, %d(DX)", s.reg(v), v*s.bytes)
	}
}

// combineRoutines emits the kernel of combine.go.
func combineRoutines() {
	routineFor(shapes[1:], "addColumnsAsm", "pieces:R12 n:CX a:AX ld:BX x:SI y:DX", addColumns)
}
