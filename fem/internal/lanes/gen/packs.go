//go:build generate

package main

import "fmt"

// A packShape says how a number of eight lanes is held in registers.
type packShape struct {
	shape
	parts  int   // packs in a number
	widths []int // columns of the product's tiles, whose four rows must fit in the registers
}

// The order is that of packBody in cpu_amd64.go.
var packShapes = []packShape{
	{shape{name: "avx2", class: "Y", bytes: 32}, 1, []int{3, 2, 1}},
	{shape{name: "avx2_complex", class: "Y", bytes: 32}, 2, []int{1}},
	{shape{name: "avx512", class: "Z", bytes: 64}, 1, []int{6, 3, 2, 1}},
	{shape{name: "avx512_complex", class: "Z", bytes: 64}, 2, []int{3, 2, 1}},
}

const packBytes = 64

// each calls f with the offset of every register in so many packs.
func (s packShape) each(packs int, f func(offset int)) {
	for offset := 0; offset < packs*packBytes; offset += s.bytes {
		f(offset)
	}
}

// subtractProduct covers C with tiles, the largest first. R10 is the offset of a tile in its rows.
func subtractProduct(s packShape) {
	op("LEAQ (BX)(BX*2), R14")
	for _, rows := range []int{4, 2, 1} {
		strip := fmt.Sprint("rows", rows)
		s.label(strip)
		op("CMPQ R9, $%d", rows)
		op("JLT %s", s.at(strip+"_done"))
		op("XORQ R10, R10")
		for _, cols := range s.widths {
			tile := fmt.Sprint(strip, "_cols", cols)
			s.label(tile)
			op("LEAQ %d(R10), R11", cols*s.parts*packBytes)
			op("CMPQ R11, width+16(FP)")
			op("JGT %s", s.at(tile+"_done"))
			packTile(s, tile, rows, cols)
			op("ADDQ $%d, R10", cols*s.parts*packBytes)
			op("JMP %s", s.at(tile))
			s.label(tile + "_done")
		}
		op("LEAQ (AX)(BX*%d), AX", rows)
		op("LEAQ (DI)(R8*%d), DI", rows)
		op("SUBQ $%d, R9", rows)
		op("JMP %s", s.at(strip))
		s.label(strip + "_done")
	}
}

// packTile keeps a tile of C in registers for the whole sum. With short registers it runs once for each half of the lanes.
func packTile(s packShape, name string, rows, cols int) {
	width := cols * s.parts
	c := func(r, j int) string { return s.reg(r*width + j) }
	b := func(j int) string { return c(rows, j) }
	a := func(part int) string { return c(rows+1, part) }
	move := func(format string) {
		op("LEAQ (DI)(R10*1), R15")
		for r := range rows {
			for j := range width {
				op(format, j*packBytes, c(r, j))
			}
			op("ADDQ R8, R15")
		}
	}
	s.label(name + "_half")
	move("VMOVUPD %d(R15), %s")
	op("MOVQ R10, R12")
	op("ANDQ $32, R12")
	op("ADDQ AX, R12")
	op("LEAQ (DX)(R10*1), R13")
	op("MOVQ k+24(FP), R11")
	s.label(name + "_sum")
	for j := range width {
		op("VMOVUPD %d(R13), %s", j*packBytes, b(j))
	}
	for r := range rows {
		for part := range s.parts {
			op("VMOVUPD %d%s, %s", part*packBytes, []string{"(R12)", "(R12)(BX*1)", "(R12)(BX*2)", "(R12)(R14*1)"}[r], a(part))
		}
		for j := range width {
			op("VFNMADD231PD %s, %s, %s", a(0), b(j), c(r, j))
		}
		for j := 0; s.parts == 2 && j < width; j += 2 {
			op("VFMADD231PD %s, %s, %s", a(1), b(j+1), c(r, j))
			op("VFNMADD231PD %s, %s, %s", a(1), b(j), c(r, j+1))
		}
	}
	op("ADDQ CX, R12")
	op("ADDQ SI, R13")
	op("DECQ R11")
	op("JNE %s", s.at(name+"_sum"))
	move("VMOVUPD %[2]s, %[1]d(R15)")
	if s.bytes < packBytes {
		op("XORQ $32, R10")
		op("TESTQ $32, R10")
		op("JNE %s", s.at(name+"_half"))
	}
}

// divideRow keeps the pivot's inverse in the registers from 8.
func divideRow(s packShape) {
	inverse := func(offset int) string { return s.reg(8 + offset/s.bytes) }
	op("MOVQ $0x3ff0000000000000, R8") // 1.0
	op("VMOVQ R8, X7")
	op("VBROADCASTSD X7, %s", s.reg(7))
	s.each(1, func(re int) {
		if s.parts == 1 {
			op("VDIVPD %d(AX), %s, %s", re, s.reg(7), inverse(re))
			return
		}
		op("VMOVUPD %d(AX), %s", re, s.reg(0))
		op("VMOVUPD %d(AX), %s", re+packBytes, s.reg(1))
		op("VMULPD %[1]s, %[1]s, %s", s.reg(0), s.reg(2))
		op("VFMADD231PD %[1]s, %[1]s, %s", s.reg(1), s.reg(2))
		op("VDIVPD %s, %s, %s", s.reg(2), s.reg(0), inverse(re))
		op("VDIVPD %s, %s, %s", s.reg(2), s.reg(1), inverse(re+packBytes)) // the conjugate's
	})
	s.label("number")
	op("ADDQ $%d, AX", s.parts*packBytes)
	s.each(s.parts, func(at int) {
		op("VMULPD %d(AX), %s, %s", at, inverse(at%packBytes), s.reg(0))
		if s.parts == 2 {
			op("%s %d(AX), %s, %s", []string{"VFMADD231PD", "VFNMADD231PD"}[at/packBytes], at^packBytes, inverse(at|packBytes),
				s.reg(0))
		}
		op("VMOVUPD %s, %d(DI)", s.reg(0), at)
	})
	op("ADDQ $%d, DI", s.parts*packBytes)
	op("DECQ CX")
	op("JNE %s", s.at("number"))
}

// extendAdd has the row in R10, its first column in R11, and the column in R12.
func extendAdd(s packShape) {
	shift := 5 + s.parts
	op("XORQ R10, R10")
	op("XORQ R11, R11")
	s.label("row")
	op("MOVL (SI)(R10*4), R13")
	op("IMULQ R8, R13")
	op("ADDQ DI, R13")
	op("MOVQ R11, R12")
	op("MOVQ R11, R14")
	op("SHLQ $%d, R14", shift)
	op("ADDQ AX, R14")
	s.label("number")
	op("MOVL (SI)(R12*4), R15")
	op("SHLQ $%d, R15", shift)
	s.each(s.parts, func(at int) {
		op("VMOVUPD %d(R14), %s", at, s.reg(0))
		op("VADDPD %d(R13)(R15*1), %[2]s, %[2]s", at, s.reg(0))
		op("VMOVUPD %s, %d(R13)(R15*1)", s.reg(0), at)
	})
	op("ADDQ $%d, R14", 1<<shift)
	op("INCQ R12")
	op("CMPQ R12, CX")
	op("JLT %s", s.at("number"))
	op("ADDQ BX, AX")
	op("ADDQ DX, R11")
	op("INCQ R10")
	op("CMPQ R10, R9")
	op("JLT %s", s.at("row"))
}

func addMultiples(s packShape) {
	s.label("multiple")
	op("MOVL (SI), R8")
	op("MOVL 4(SI), R9")
	op("SHLQ $6, R8")
	op("SHLQ $6, R9")
	op("VBROADCASTSD 8(SI), %s", s.reg(1))
	s.each(1, func(at int) {
		op("VMOVUPD %d(DI)(R8*1), %s", at, s.reg(0))
		op("VFMADD231PD %d(AX)(R9*1), %s, %s", at, s.reg(1), s.reg(0))
		op("VMOVUPD %s, %d(DI)(R8*1)", s.reg(0), at)
	})
	op("ADDQ $16, SI")
	op("DECQ CX")
	op("JNE %s", s.at("multiple"))
}

// packRoutines emits the kernels of packs.go.
func packRoutines() {
	routineFor(packShapes, "subtractProductAsm", "m:R9 width k c:DI ldc:R8 a:AX rs:BX cs:CX b:DX ldb:SI", subtractProduct)
	routineFor(packShapes, "divideRowAsm", "n:CX dst:DI row:AX", divideRow)
	routineFor(packShapes, "extendAddAsm", "m:R9 n:CX slope:DX at:SI c:DI ldc:R8 a:AX lda:BX", extendAdd)
	routineFor(packShapes, "addMultiplesAsm", "n:CX c:DI multiples:SI x:AX", addMultiples)
}
