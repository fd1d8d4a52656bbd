//go:build generate

package main

import "fmt"

// The kernels along rows wait for memory, not for arithmetic, so registers of four numbers serve every processor.
const along = 4

// forwardVector advances AX, DX and CX to the corner of each tile. Register r holds the tile's unknown r.
func forwardVector(s shape) {
	s.loadOne()
	s.tiles(func(rows int) {
		pointAtTile("AX")
		for r := range rows {
			op("VMOVSD %d(DX), X%d", 8*r, r)
		}
		for r := range rows {
			divideOne(r, entry(r, 8*r))
			for c := r + 1; c < rows; c++ {
				op("VFNMADD231SD %s, X%d, X%d", entry(r, 8*c), r, c)
			}
			op("VMOVSD X%d, %d(DX)", r, 8*r)
			op("VBROADCASTSD X%[1]d, Y%[1]d", r)
		}
		columns, test := fmt.Sprint("columns", rows), fmt.Sprint("test", rows)
		op("IMUL3Q $%d, BX, R11", rows)
		op("LEAQ %d(AX)(R11*1), R14", lookAhead)
		op("MOVQ $%d, DI", rows)
		op("JMP %s", s.at(test))
		s.label(columns)
		op("VMOVUPD (DX)(DI*8), Y15")
		for r := range rows {
			op("VFNMADD231PD %s, Y%d, Y15", entry(r, 8*rows), r)
		}
		op("VMOVUPD Y15, (DX)(DI*8)")
		nextColumns(rows, 1)
		s.label(test)
		op("CMPQ DI, CX")
		op("JLT %s", s.at(columns))
		op("LEAQ %d(AX)(R11*1), AX", 8*rows)
		op("ADDQ $%d, DX", 8*rows)
		op("SUBQ $%d, CX", rows)
	})
}

// backwardVector goes up through the tiles. R11 points at a tile's corner, and register r sums along its row r.
func backwardVector(s shape) {
	s.loadOne()
	s.tiles(func(rows int) {
		op("MOVQ R12, R11")
		op("IMULQ BX, R11")
		op("ADDQ AX, R11")
		op("LEAQ -%d(R11), R14", lookAhead)
		op("LEAQ (R11)(R12*8), R11")
		pointAtTile("R11")
		zero(rows)
		columns, test := fmt.Sprint("columns", rows), fmt.Sprint("test", rows)
		op("LEAQ %d(R12), DI", rows+along) // the end of the next columns
		op("JMP %s", s.at(test))
		s.label(columns)
		op("VMOVUPD %d(DX)(DI*8), Y15", -8*along)
		for r := range rows {
			op("VFMADD231PD %s, Y15, Y%d", entry(r, 8*rows), r)
		}
		nextColumns(rows, -1)
		s.label(test)
		op("CMPQ DI, CX")
		op("JLE %s", s.at(columns))

		// The last columns are masked, since what lies beyond a row need not be finite.
		op("MOVQ DI, R10")
		op("SUBQ CX, R10")
		op("MOVQ $%d, R13", 1<<along-1)
		op("XCHGQ R10, CX")
		op("SHRQ CX, R13")
		op("MOVQ R10, CX")
		op("SHLQ $6, R13")
		op("VMOVUPD 32(SI)(R13*1), Y13")
		op("VMASKMOVPD %d(DX)(DI*8), Y13, Y15", -8*along)
		for r := range rows {
			addLastColumns(r, entry(r, 8*rows))
			op("VMOVSD %d(DX)(R12*8), X12", 8*r)
			op("VSUBSD X%[1]d, X12, X%[1]d", r)
		}

		pointAtTile("R11")
		for c := rows - 1; c >= 0; c-- {
			divideOne(c, entry(c, 8*c))
			for r := range c {
				op("VFNMADD231SD %s, X%d, X%d", entry(r, 8*c), c, r)
			}
			op("VMOVSD X%d, %d(DX)(R12*8)", c, 8*c)
		}
	})
}

// addLastColumns adds to a register the products of register 15 with the numbers at an
// address that register 13 selects. It leaves the sum of the register in its lowest number.
func addLastColumns(register int, address string) {
	op("VMASKMOVPD %s, Y13, Y12", address)
	op("VFMADD231PD Y12, Y15, Y%d", register)
	op("VEXTRACTF128 $1, Y%d, X12", register)
	op("VADDPD X12, X%[1]d, X%[1]d", register)
	op("VUNPCKHPD X%[1]d, X%[1]d, X12", register)
	op("VADDSD X12, X%[1]d, X%[1]d", register)
}

// pointAtTile prepares entry for the tile whose corner is at a register.
func pointAtTile(corner string) {
	op("MOVQ %s, R8", corner)
	op("LEAQ (R8)(BX*2), R9")
	op("ADDQ BX, R9")
}

// divideOne divides the lowest number of a register by that at an address. The division does not wait for the register.
func divideOne(register int, address string) {
	op("VDIVSD %s, X14, X15", address)
	op("VMULSD X15, X%[1]d, X%[1]d", register)
}

// nextColumns also fetches as much of the factor as the last ones took, at R14, which moves in the given direction.
func nextColumns(rows, direction int) {
	for line := 0; line < 8*along*(rows+2); line += 64 {
		op("PREFETCHT0 (R14)")
		op("ADDQ $%d, R14", 64*direction)
	}
	op("ADDQ $%d, R8", 8*along)
	op("ADDQ $%d, R9", 8*along)
	op("ADDQ $%d, DI", along)
}

const spreadArguments = "lo:R12 hi:R11 places:SI windows:BX c:DI ldc shift a:AX lda choices:DX"

// addSpread has the row in R12, and in BX the first window to add: of an upper triangle, that which holds
// the diagonal. A window without a mask ends the list.
func addSpread(s shape, upper bool) {
	const window = 12 // bytes
	op("ADDQ shift+56(FP), DI")
	if upper {
		op("JMP %s", s.at("row"))
		s.label("skip")
		op("ADDQ $%d, BX", window)
	}
	s.label("row")
	if upper {
		op("CMPL R12, %d(BX)", window)
		op("JGE %s", s.at("skip"))
	}
	op("MOVL (SI)(R12*4), R13")
	op("IMULQ ldc+48(FP), R13")
	op("ADDQ DI, R13")
	op("MOVQ BX, CX")
	op("MOVL 8(CX), R10")
	s.label("window")
	op("MOVL (CX), R8")
	op("MOVL 4(CX), R9")
	op("SHLQ $6, R10")
	op("VMOVUPD (DX)(R10*1), Y1")
	op("VPERMPS (AX)(R8*8), Y1, Y0")
	op("VANDPD 32(DX)(R10*1), Y0, Y0")
	op("VADDPD (R13)(R9*8), Y0, Y0")
	op("VMOVUPD Y0, (R13)(R9*8)")
	op("ADDQ $%d, CX", window)
	op("MOVL 8(CX), R10")
	op("TESTQ R10, R10")
	op("JNE %s", s.at("window"))
	op("ADDQ lda+72(FP), AX")
	op("INCQ R12")
	op("CMPQ R12, R11")
	op("JLT %s", s.at("row"))
}

// rowRoutines emits the kernels of rows.go.
func rowRoutines() {
	narrow := shapes[:1]
	routineFor(narrow, "forwardVectorAsm", "rows:R12 n:CX u:AX ld:BX x:DX", forwardVector)
	routineFor(narrow, "backwardVectorAsm", "rows:R12 n:CX u:AX ld:BX x:DX choices:SI", backwardVector)
	routineFor(narrow, "addUpperAsm", spreadArguments, func(s shape) { addSpread(s, true) })
}
