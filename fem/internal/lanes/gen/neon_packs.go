//go:build generate

package main

import "fmt"

// The order is that of packBody in cpu_arm64.go. A pair of registers is as long
// as one of AVX2, and so the tiles are the same.
var neonPackShapes = []packShape{
	{shape{name: "real", number: 8}, 1, []int{3, 2, 1}},
	{shape{name: "complex", number: 8}, 2, []int{1}},
}

const packVectors = packBytes / neonBytes

// neonSubtractProduct covers C with tiles, the largest first. R10 is the offset of a tile in its rows.
func neonSubtractProduct(s packShape) {
	for _, rows := range []int{4, 2, 1} {
		strip := fmt.Sprint("rows", rows)
		s.label(strip)
		op("CMP $%d, R0", rows)
		op("BLT %s", s.at(strip+"_done"))
		op("MOVD $0, R10")
		for _, cols := range s.widths {
			tile := fmt.Sprint(strip, "_cols", cols)
			s.label(tile)
			op("ADD $%d, R10, R19", cols*s.parts*packBytes)
			op("CMP R1, R19")
			op("BGT %s", s.at(tile+"_done"))
			neonPackTile(s, tile, rows, cols*s.parts)
			op("MOVD R19, R10")
			op("B %s", s.at(tile))
			s.label(tile + "_done")
		}
		op("ADD R6<<%d, R5", rows/2)
		op("ADD R4<<%d, R3", rows/2)
		op("SUB $%d, R0", rows)
		op("B %s", s.at(strip))
		s.label(strip + "_done")
	}
}

// neonPackTile keeps a tile of C in registers for the whole sum, once for each half of the lanes.
func neonPackTile(s packShape, name string, rows, width int) {
	c := func(r, j int) int { return 2 * (r*width + j) }
	b := func(j int) int { return c(rows, j) }
	a := func(part int) int { return c(rows+1, part) }
	move := func(pair func(first, count, offset int, address string)) {
		op("ADD R10, R3, R14")
		for r := range rows {
			for j := range width {
				pair(c(r, j), 2, j*packBytes, "R14")
			}
			op("ADD R4, R14")
		}
	}
	s.label(name + "_half")
	move(load)
	op("AND $32, R10, R12")
	op("ADD R5, R12")
	op("ADD R10, R8, R13")
	op("MOVD R2, R11")
	s.label(name + "_sum")
	for j := range width {
		load(b(j), 2, j*packBytes, "R13")
	}
	op("MOVD R12, R14")
	for r := range rows {
		for part := range s.parts {
			load(a(part), 2, part*packBytes, "R14")
		}
		op("ADD R6, R14")
		for v := range 2 * width {
			fmls(c(r, 0)+v, a(0)+v%2, b(0)+v)
		}
		for v := 0; s.parts == 2 && v < 2; v++ {
			fmla(c(r, 0)+v, a(1)+v, b(1)+v)
			fmls(c(r, 1)+v, a(1)+v, b(0)+v)
		}
	}
	op("ADD R7, R12")
	op("ADD R9, R13")
	s.repeat("R11", name+"_sum")
	move(store)
	op("EOR $32, R10")
	op("TBNZ $5, R10, %s", s.at(name+"_half"))
}

// neonDivideRow keeps the pivot's inverse, or its conjugate, in the first registers.
func neonDivideRow(s packShape) {
	const im, number, quotient = packVectors, 8, 16
	count := s.parts * packVectors
	s.ones(scratch)
	load(0, count, 0, "R2")
	for v := range packVectors {
		if s.parts == 1 {
			s.fdiv(v, scratch, v)
			continue
		}
		s.fmul(scratch, v, v)
		fmla(scratch, im+v, im+v)
		s.fdiv(v, v, scratch)
		s.fdiv(im+v, im+v, scratch)
	}
	s.label("number")
	op("ADD $%d, R2", s.parts*packBytes)
	load(number, count, 0, "R2")
	for v := range count {
		s.fmul(quotient+v, number+v, v%packVectors)
	}
	for v := 0; s.parts == 2 && v < packVectors; v++ {
		fmla(quotient+v, number+im+v, im+v)
		fmls(quotient+im+v, number+v, im+v)
	}
	store(quotient, count, 0, "R1")
	op("ADD $%d, R1", s.parts*packBytes)
	s.repeat("R0", "number")
}

// neonExtendAdd has the row in R8, its first column in R9, and the column in R10.
func neonExtendAdd(s packShape) {
	shift, count := 5+s.parts, s.parts*packVectors
	op("MOVD $0, R8")
	op("MOVD $0, R9")
	s.label("row")
	op("MOVWU (R3)(R8<<2), R11")
	op("MADD R5, R4, R11, R11")
	op("MOVD R9, R10")
	s.label("number")
	op("ADD R10<<%d, R6, R12", shift)
	load(0, count, 0, "R12")
	op("MOVWU (R3)(R10<<2), R12")
	op("ADD R12<<%d, R11, R12", shift)
	stream(count, "R12", func(v, c int) { s.fadd(v, v, c) })
	store(0, count, 0, "R12")
	op("ADD $1, R10")
	op("CMP R1, R10")
	op("BLT %s", s.at("number"))
	op("ADD R7, R6")
	op("ADD R2, R9")
	op("ADD $1, R8")
	s.repeat("R0", "row")
}

func neonAddMultiples(s packShape) {
	s.label("multiple")
	op("LDPW.P 8(R2), (R4, R5)")
	op("VLD1R.P 8(R2), [V24.D2]")
	op("ADD R4<<6, R1, R4")
	op("ADD R5<<6, R3, R5")
	load(0, packVectors, 0, "R4")
	stream(packVectors, "R5", func(v, x int) { fmla(v, 24, x) })
	store(0, packVectors, 0, "R4")
	s.repeat("R0", "multiple")
}

func neonPackRoutines() {
	neonRoutine("subtractProductAsm", "m width k c ldc a rs cs b ldb", neonPackShapes, neonSubtractProduct)
	neonRoutine("divideRowAsm", "n dst row", neonPackShapes, neonDivideRow)
	neonRoutine("extendAddAsm", "m n slope at c ldc a lda", neonPackShapes, neonExtendAdd)
	neonRoutine("addMultiplesAsm", "n c multiples x", neonPackShapes, neonAddMultiples)
}
