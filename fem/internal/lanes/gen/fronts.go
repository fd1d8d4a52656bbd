//go:build generate

package main

import "fmt"

// mulVector sums along row r of a tile in register r. The columns from CX on are masked by register 13.
func mulVector(s shape) {
	op("VMOVUPD (SI), Y13")
	s.tiles(func(rows int) {
		pointAtTile("AX")
		op("IMUL3Q $%d, BX, R11", rows)
		op("ADDQ R11, AX")
		op("LEAQ %d(AX), R14", lookAhead)
		zero(rows)
		columns, test := fmt.Sprint("columns", rows), fmt.Sprint("test", rows)
		op("XORQ DI, DI")
		op("JMP %s", s.at(test))
		s.label(columns)
		op("VMOVUPD (DX)(DI*8), Y15")
		for r := range rows {
			op("VFMADD231PD %s, Y15, Y%d", entry(r, 0), r)
		}
		nextColumns(rows, 1)
		s.label(test)
		op("CMPQ DI, CX")
		op("JLT %s", s.at(columns))

		op("VMASKMOVPD (DX)(DI*8), Y13, Y15")
		for r := range rows {
			addLastColumns(r, entry(r, 0))
			op("VMOVSD X%d, %d(R13)", r, 8*r)
		}
		nextColumns(rows, 1)
		op("ADDQ $%d, R13", 8*rows)
	})
}

// An outerShape is the body of subtractOuter for an A of so many columns.
type outerShape struct {
	shape
	rank int
}

// subtractOuter keeps a tile's rows of A in the first registers, and columns of B in those from 12 on.
func subtractOuter(s outerShape) {
	s.tiles(func(rows int) {
		for k := range rows * s.rank {
			op("VBROADCASTSD %d(SI), Y%d", 8*k, k)
		}
		pointAtTile("AX")
		op("MOVQ DX, DI")
		op("LEAQ (DX)(BX*1), CX")
		columns := fmt.Sprint("columns", rows)
		s.label(columns)
		op("VMOVUPD (DI), Y12")
		if s.rank == 2 {
			op("VMOVUPD (DI)(BX*1), Y13")
		}
		for r := range rows {
			op("VMOVUPD %s, Y15", entry(r, 0))
			for k := range s.rank {
				op("VFNMADD231PD Y%d, Y%d, Y15", 12+k, r*s.rank+k)
			}
			op("VMOVUPD Y15, %s", entry(r, 0))
		}
		for _, register := range []string{"R8", "R9", "DI"} {
			op("ADDQ $%d, %s", 8*along, register)
		}
		op("CMPQ DI, CX")
		op("JCS %s", s.at(columns))
		op("IMUL3Q $%d, BX, R11", rows)
		op("ADDQ R11, AX")
		op("ADDQ $%d, SI", 8*rows*s.rank)
	})
}

// frontRoutines emits the kernels of fronts.go.
func frontRoutines() {
	narrow := shapes[:1]
	routineFor(narrow, "mulVectorAsm", "rows:R12 n:CX a:AX ld:BX x:DX y:R13 tail:SI", mulVector)
	ranks := []outerShape{{shape{name: "rank1"}, 1}, {shape{name: "rank2"}, 2}}
	routineFor(ranks, "subtractOuterAsm", "rows:R12 c:AX ld:BX a:SI b:DX", subtractOuter)
	routineFor(narrow, "addRowsAsm", spreadArguments, func(s shape) { addSpread(s, false) })
}
