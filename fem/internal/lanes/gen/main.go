//go:build generate

// Command gen writes the assembly kernels of package lanes.
//
// A kernel is described once for each architecture and emitted for several register
// shapes, so the AVX-512 code differs from the AVX2 code only in the width of its registers.
package main

import (
	"bytes"
	"flag"
	"fmt"
	"log"
	"os"
	"strings"
)

// A shape says how one row of a block is held in registers.
type shape struct {
	name    string
	class   string // Y or Z
	bytes   int    // of one register
	vectors int    // registers a row
	strip   int    // rows of C that the product kernel holds at once
	shift   int    // log2 of the bytes in a row
	number  int    // the bytes of a lane
}

// The order is that of the body constants in cpu_amd64.go.
var (
	shapes = []shape{
		{"narrow", "Y", 32, 1, 6, 5, 8},
		{"avx2", "Y", 32, 4, 3, 7, 8},
		{"avx512", "Z", 64, 2, 6, 7, 8},
	}
	singleShapes = []shape{
		{"narrow", "X", 16, 1, 6, 4, 4},
		{"avx2", "Y", 32, 2, 6, 6, 4},
		{"avx512", "Z", 64, 1, 6, 6, 4},
	}
)

// precision returns the letter by which instructions know the shape's numbers.
func (s shape) precision() string {
	if s.number == 4 {
		return "S"
	}
	return "D"
}

var out bytes.Buffer

func op(format string, args ...any) { fmt.Fprintf(&out, "\t"+format+"\n", args...) }

func (s shape) label(name string)     { fmt.Fprintf(&out, "\n%s:\n", s.at(name)) }
func (s shape) at(name string) string { return s.name + "_" + name }
func (s shape) reg(i int) string      { return fmt.Sprint(s.class, i) }

// zero clears the first n registers; a VEX instruction also clears their upper halves.
func zero(n int) {
	for i := range n {
		op("VXORPD Y%[1]d, Y%[1]d, Y%[1]d", i)
	}
}

// routine emits a function whose arguments, given as name:register, follow the body selector.
func routine(name, arguments string, body func(shape)) { routineFor(shapes, name, arguments, body) }

// routineFor is routine with a body for each of the given shapes.
func routineFor[S interface {
	at(name string) string
	label(name string)
}](shapes []S, name, arguments string, body func(S)) {
	args := strings.Fields(arguments)
	fmt.Fprintf(&out, "\nTEXT ·%s(SB), NOSPLIT, $0-%d\n", name, 8*(len(args)+1))
	for i, a := range args {
		if arg, register, ok := strings.Cut(a, ":"); ok {
			op("MOVQ %s+%d(FP), %s", arg, 8*(i+1), register)
		}
	}
	for i, s := range shapes[1:] {
		op("CMPQ body+0(FP), $%d", i+1)
		op("JEQ %s", s.at("entry"))
	}
	for i, s := range shapes {
		if i > 0 {
			s.label("entry")
		}
		body(s)
		op("VZEROUPPER")
		op("RET")
	}
}

// addWeighted adds the weights at (w) times the row in the registers from first to memory.
func (s shape) addWeighted(first int, w, address string) {
	for v := range s.vectors {
		op("VMOVUPD %d%s, %s", v*s.bytes, address, s.reg(15))
		op("VFMADD231PD %d(%s), %s, %s", v*s.bytes, w, s.reg(first+v), s.reg(15))
		op("VMOVUPD %s, %d%s", s.reg(15), v*s.bytes, address)
	}
}

// unrolled is the number of steps in one pass of the packed product's loop.
const unrolled = 4

// product works through C in full strips, then in one shorter strip. If it is
// packed, the rows of A and the list of B's rows are both consecutive.
func product(s shape, packed bool) {
	op("MOVQ k+16(FP), DI")
	op("LEAQ (SI)(DI*4), SI")
	for rows := s.strip; rows > 0; rows-- {
		s.label(fmt.Sprint("strip", rows))
		op("CMPQ R12, $%d", rows)
		op("JLT %s", s.at(fmt.Sprint("strip", rows-1)))
		productStrip(s, rows, packed)
		op("SUBQ $%d, R12", rows)
		if rows == s.strip {
			op("IMUL3Q $%d, BX, R10", rows)
			op("ADDQ R10, AX")
			op("ADDQ $%d, R11", 4*rows)
			op("JMP %s", s.at(fmt.Sprint("strip", rows)))
		}
	}
	s.label("strip0")
}

// outerProduct adds a column of A, at an offset from the current one, times a row of B.
func outerProduct(s shape, rows, offset int, b func(bytes int) string) {
	fma := func(a, b, r, v int) { op("VFMADD231PD %s, %s, %s", s.reg(a), s.reg(b), s.reg(r*s.vectors+v)) }
	// Twelve registers accumulate. Of the other four, three keep the shorter
	// side of the outer product and one streams the longer side.
	if s.vectors > s.strip {
		for r := range rows {
			op("VBROADCASTSD %s, %s", entry(r, offset), s.reg(12+r))
		}
		for v := range s.vectors {
			op("VMOVUPD %s, %s", b(v*s.bytes), s.reg(15))
			for r := range rows {
				fma(12+r, 15, r, v)
			}
		}
		return
	}
	for v := range s.vectors {
		op("VMOVUPD %s, %s", b(v*s.bytes), s.reg(12+v))
	}
	for r := range rows {
		op("VBROADCASTSD %s, %s", entry(r, offset), s.reg(15))
		for v := range s.vectors {
			fma(15, 12+v, r, v)
		}
	}
}

func productStrip(s shape, rows int, packed bool) {
	loop := fmt.Sprint("loop", rows)
	zero(rows * s.vectors)
	for r := 0; packed && r < rows; r++ { // a large C comes from far away, and has the whole loop to arrive
		op("MOVL %d(R11), R10", 4*r)
		op("IMULQ ldc+88(FP), R10")
		for line := 0; line < 1<<s.shift; line += 64 {
			op("PREFETCHT0 %d(R13)(R10*1)", line)
		}
	}
	op("MOVQ AX, R8")
	if rows > 3 {
		op("LEAQ (AX)(BX*2), R9")
		op("ADDQ BX, R9")
	}
	op("MOVQ k+16(FP), DI")
	op("NEGQ DI")
	op("MOVQ DX, R10")
	op("PCALIGN $32")
	s.label(loop)
	steps, advance := 1, "CX"
	if packed {
		steps = unrolled
		advance = fmt.Sprint("$", 8*unrolled)
		for k := range steps {
			outerProduct(s, rows, 8*k, func(bytes int) string { return fmt.Sprintf("%d(R10)", k<<s.shift+bytes) })
		}
		op("ADDQ $%d, R10", steps<<s.shift)
	} else {
		op("MOVL (SI)(DI*4), R10")
		op("SHLQ $%d, R10", s.shift)
		outerProduct(s, rows, 0, func(bytes int) string { return fmt.Sprintf("%d(DX)(R10*1)", bytes) })
		// A transposed A is read in more streams than the hardware can follow.
		op("PREFETCHT0 128(R8)")
	}
	op("ADDQ %s, R8", advance)
	if rows > 3 {
		op("ADDQ %s, R9", advance)
	}
	op("ADDQ $%d, DI", steps)
	op("JNE %s", s.at(loop))

	op("MOVQ w+24(FP), R8")
	for r := range rows {
		op("MOVL %d(R11), R10", 4*r)
		op("IMULQ ldc+88(FP), R10")
		s.addWeighted(r*s.vectors, "R8", "(R13)(R10*1)")
	}
}

func sparse(s shape) {
	s.label("row")
	zero(s.vectors)
	op("MOVL (BX), DI")
	op("MOVL 4(BX), R9")
	op("JMP %s", s.at("test"))
	s.label("entry_loop")
	op("MOVL (CX)(DI*4), R10")
	op("SHLQ $%d, R10", s.shift)
	op("VBROADCASTSD (SI)(DI*8), %s", s.reg(15))
	for v := range s.vectors {
		op("VFMADD231PD %d(DX)(R10*1), %s, %s", v*s.bytes, s.reg(15), s.reg(v))
	}
	op("INCQ DI")
	s.label("test")
	op("CMPQ DI, R9")
	op("JLT %s", s.at("entry_loop"))
	op("MOVL (AX), R10")
	op("SHLQ $%d, R10", s.shift)
	s.addWeighted(0, "R8", "(R13)(R10*1)")
	op("ADDQ $4, AX")
	op("ADDQ $4, BX")
	op("DECQ R12")
	op("JNE %s", s.at("row"))
}

// bundle is sparse for four matrices. Their sums fill eight registers, so a long row takes two passes.
// For each entry it prefetches the row of x that the same entry of ahead names.
func bundle(s shape) {
	values := []string{"SI", "R11", "R14", "R15"}
	vectors := min(s.vectors, 2)
	s.label("row")
	for first := 0; first < s.vectors; first += vectors {
		loop, test := fmt.Sprint("loop", first), fmt.Sprint("test", first)
		zero(len(values) * vectors)
		op("MOVL (BX), DI")
		op("MOVL 4(BX), R9")
		op("JMP %s", s.at(test))
		s.label(loop)
		op("MOVQ ahead+96(FP), R10")
		op("MOVL (R10)(DI*4), R10")
		op("SHLQ $%d, R10", s.shift)
		for line := 0; line < vectors*s.bytes; line += 64 {
			op("PREFETCHT0 %d(DX)(R10*1)", first*s.bytes+line)
		}
		op("MOVL (CX)(DI*4), R10")
		op("SHLQ $%d, R10", s.shift)
		for v := range vectors {
			op("VMOVUPD %d(DX)(R10*1), %s", (first+v)*s.bytes, s.reg(12+v))
		}
		for t, base := range values {
			op("VBROADCASTSD (%s)(DI*8), %s", base, s.reg(15))
			for v := range vectors {
				op("VFMADD231PD %s, %s, %s", s.reg(12+v), s.reg(15), s.reg(t*vectors+v))
			}
		}
		op("INCQ DI")
		s.label(test)
		op("CMPQ DI, R9")
		op("JLT %s", s.at(loop))
		op("MOVL (AX), R10")
		op("SHLQ $%d, R10", s.shift)
		for v := range vectors {
			offset := (first + v) * s.bytes
			op("VMOVUPD %d(R13)(R10*1), %s", offset, s.reg(15))
			for t := range values {
				op("VFMADD231PD %d(R8), %s, %s", 128*t+offset, s.reg(t*vectors+v), s.reg(15))
			}
			op("VMOVUPD %s, %d(R13)(R10*1)", s.reg(15), offset)
		}
	}
	op("ADDQ $4, AX")
	op("ADDQ $4, BX")
	op("DECQ R12")
	op("JNE %s", s.at("row"))
}

// sweep emits a loop over the CX bytes of two blocks; DI is the offset of the row.
func (s shape) sweep(each func(v int)) {
	op("XORQ DI, DI")
	s.label("row")
	for v := range s.vectors {
		each(v)
	}
	op("ADDQ $%d, DI", 1<<s.shift)
	op("CMPQ DI, CX")
	op("JLT %s", s.at("row"))
}

func dot(s shape) {
	zero(s.vectors)
	s.sweep(func(v int) {
		op("VMOVUPD %d(AX)(DI*1), %s", v*s.bytes, s.reg(15))
		op("VFMADD231PD %d(BX)(DI*1), %s, %s", v*s.bytes, s.reg(15), s.reg(v))
	})
	for v := range s.vectors {
		op("VMOVUPD %s, %d(DX)", s.reg(v), v*s.bytes)
	}
}

func update(s shape) {
	for v := range s.vectors {
		op("VMOVUPD %d(R8), %s", v*s.bytes, s.reg(v))
		op("VMOVUPD %d(R9), %s", v*s.bytes, s.reg(4+v))
	}
	s.sweep(func(v int) {
		op("VMULPD %d(BX)(DI*1), %s, %s", v*s.bytes, s.reg(4+v), s.reg(15))
		op("VFMADD231PD %d(AX)(DI*1), %s, %s", v*s.bytes, s.reg(v), s.reg(15))
		op("VMOVUPD %s, %d(BX)(DI*1)", s.reg(15), v*s.bytes)
	})
}

func round(s shape) {
	convert, half := "VCVTPD2PSY", "X15"
	if s.class == "Z" {
		convert, half = "VCVTPD2PS", "Y15"
	}
	s.sweep(func(v int) {
		op("VMOVUPD %d(AX)(DI*1), %s", v*s.bytes, s.reg(15))
		op("VMULPD %d(BX)(DI*1), %[2]s, %[2]s", v*s.bytes, s.reg(15))
		op("%s %s, %s", convert, s.reg(15), half)
		op("VMOVUPS %s, (DX)", half)
		op("ADDQ $%d, DX", s.bytes/2)
	})
}

func widen(s shape) {
	s.sweep(func(v int) {
		op("VCVTPS2PD (DX), %s", s.reg(15))
		op("VMULPD %d(AX)(DI*1), %[2]s, %[2]s", v*s.bytes, s.reg(15))
		op("VMOVUPD %s, %d(BX)(DI*1)", s.reg(15), v*s.bytes)
		op("ADDQ $%d, DX", s.bytes/2)
	})
}

func prefetch(s shape) {
	s.label("line")
	op("PREFETCHT0 -64(AX)(CX*1)")
	op("SUBQ $64, CX")
	op("JGT %s", s.at("line"))
}

func amd64Routines() {
	const productArguments = "m:R12 k w a:AX rs:BX cs:CX b:DX bi:SI c:R13 ci:R11 ldc"
	routine("productAsm", productArguments, func(s shape) { product(s, false) })
	routine("packedAsm", productArguments, func(s shape) { product(s, true) })
	const panelArguments = "rows:R12 n:CX u:AX ld:BX index:SI x:DX"
	routine("forwardAsm", panelArguments, forward)
	routine("backwardAsm", panelArguments, backward)
	routineFor(singleShapes, "forwardSingleAsm", panelArguments, forward)
	routineFor(singleShapes, "backwardSingleAsm", panelArguments, backward)
	routine("sparseAsm", "m:R12 w:R8 rows:AX start:BX col:CX val:SI x:DX y:R13", sparse)
	routine("bundleAsm", "m:R12 w:R8 rows:AX start:BX col:CX val0:SI val1:R11 val2:R14 val3:R15 x:DX y:R13 ahead", bundle)
	routine("roundAsm", "n:CX e:AX x:BX z:DX", round)
	routine("widenAsm", "n:CX e:AX x:BX z:DX", widen)
	routine("dotAsm", "n:CX x:AX y:BX sum:DX", dot)
	routine("updateAsm", "n:CX a:R8 x:AX b:R9 y:BX", update)
	routine("prefetchAsm", "n:CX x:AX", prefetch)
	packRoutines()
	rowRoutines()
	combineRoutines()
	frontRoutines()
	columnRoutines()
}

func main() {
	arch := flag.String("arch", "amd64", "amd64 or arm64")
	path := flag.String("out", "", "file to write")
	flag.Parse()
	out.WriteString("// Code generated by gen/main.go. DO NOT EDIT.\n\n//go:build !purego\n\n#include \"textflag.h\"\n")
	switch *arch {
	case "amd64":
		amd64Routines()
	case "arm64":
		neonRoutines()
	default:
		log.Fatalf("there are no kernels for -arch %q", *arch)
	}
	if err := os.WriteFile(*path, out.Bytes(), 0o644); err != nil {
		log.Fatal(err)
	}
}
