//go:build generate

package main

import (
	"fmt"
	"strings"
)

// The arm64 kernels take the same arguments as those for amd64. A register holds
// two lanes, and they are loaded and stored in pairs. The arguments after the
// body selector are in R0, R1, ..., and the last two vector registers are scratch.
const (
	neonBytes = 16
	scratch   = 30
)

// The order is that of body in cpu_arm64.go.
var (
	neonShapes       = []shape{{"narrow", "V", neonBytes, 2, 6, 5, 8}, {"wide", "V", neonBytes, 8, 3, 7, 8}}
	neonSingleShapes = []shape{{"narrow", "V", neonBytes, 1, 6, 4, 4}, {"wide", "V", neonBytes, 4, 6, 6, 4}}
)

// arrangement names the lanes of a register.
func (s shape) arrangement() string { return fmt.Sprint(s.precision(), neonBytes/s.number) }

// neonRoutine emits a function with a body for each shape.
func neonRoutine[S interface{ at(string) string }](name, arguments string, shapes []S, body func(S)) {
	args := strings.Fields(arguments)
	fmt.Fprintf(&out, "\nTEXT ·%s(SB), NOSPLIT, $0-%d\n", name, 8*(len(args)+1))
	for i, arg := range args {
		op("MOVD %s+%d(FP), R%d", arg, 8*(i+1), i)
	}
	op("MOVD body+0(FP), R26")
	op("CBNZ R26, %s", shapes[1].at("entry"))
	body(shapes[0])
	op("RET")
	fmt.Fprintf(&out, "\n%s:\n", shapes[1].at("entry"))
	body(shapes[1])
	op("RET")
}

// load and store move one register or an even count, from the first, at an offset from an address.
func load(first, count, offset int, address string) {
	if count == 1 {
		op("FMOVQ %d(%s), F%d", offset, address, first)
	}
	for v := 0; v+1 < count; v += 2 {
		op("FLDPQ %d(%s), (F%d, F%d)", offset+v*neonBytes, address, first+v, first+v+1)
	}
}

func store(first, count, offset int, address string) {
	if count == 1 {
		op("FMOVQ F%d, %d(%s)", first, offset, address)
	}
	for v := 0; v+1 < count; v += 2 {
		op("FSTPQ (F%d, F%d), %d(%s)", first+v, first+v+1, offset+v*neonBytes, address)
	}
}

func clearVectors(count int) {
	for v := range count {
		op("VEOR V%[1]d.B16, V%[1]d.B16, V%[1]d.B16", v)
	}
}

// fmla adds a·b to the register c, and fmls subtracts it.
func fmla(c, a, b int) { op("VFMLA V%d.D2, V%d.D2, V%d.D2", a, b, c) }
func fmls(c, a, b int) { op("VFMLS V%d.D2, V%d.D2, V%d.D2", a, b, c) }

// These set c to a + b, a·b and a/b. Go's assembler has no names for them.
func (s shape) fadd(c, a, b int) { s.encode("FADD", 0x4e20d400, c, a, b) }
func (s shape) fmul(c, a, b int) { s.encode("FMUL", 0x6e20dc00, c, a, b) }
func (s shape) fdiv(c, a, b int) { s.encode("FDIV", 0x6e20fc00, c, a, b) }

func (s shape) encode(name string, code, c, a, b int) {
	op("WORD $%#x // %s V%d.%[6]s, V%[4]d.%[6]s, V%[5]d.%[6]s", code|s.number/8<<22|b<<16|a<<5|c, name, c, a, b, s.arrangement())
}

// fcvtn rounds a to the lower or the upper half of c, and fcvtl widens that half of a to c.
func fcvtn(c, a, half int) {
	op("WORD $%#x // FCVTN V%d, half %d, V%d", 0x0e616800|half<<30|a<<5|c, c, half, a)
}
func fcvtl(c, a, half int) {
	op("WORD $%#x // FCVTL V%d, V%d, half %d", 0x0e617800|half<<30|a<<5|c, c, a, half)
}

// ones fills a register with 1.0.
func (s shape) ones(v int) {
	op("FMOV%s $1.0, F%d", s.precision(), v)
	op("VDUP V%[1]d.%[2]s[0], V%[1]d.%[3]s", v, s.precision(), s.arrangement())
}

// stream passes count registers' worth of memory through the scratch registers.
func stream(count int, address string, use func(v, register int)) {
	for v := 0; v < count; v += 2 {
		load(scratch, 2, v*neonBytes, address)
		use(v, scratch)
		use(v+1, scratch+1)
	}
}

// modify is stream, and writes the registers back after change has seen the pair from v.
func modify(count int, address string, change func(v int)) {
	for v := 0; v < count; v += 2 {
		load(scratch, 2, v*neonBytes, address)
		change(v)
		store(scratch, 2, v*neonBytes, address)
	}
}

// repeat closes a loop that runs as often as the register says.
func (s shape) repeat(register, label string) {
	op("SUBS $1, %s", register)
	op("BNE %s", s.at(label))
}

// neonAddWeighted adds the weights at w times the row in the registers from first to memory.
func (s shape) neonAddWeighted(first int, w, address string) {
	modify(s.vectors, address, func(v int) {
		load(scratch-2, 2, v*neonBytes, w)
		fmla(scratch, scratch-2, first+v)
		fmla(scratch+1, scratch-1, first+v+1)
	})
}

// neonProduct works through C in strips, like product. Up to 24 registers
// accumulate, the next ones hold a column of A, and R19, R20, ... point to it.
func neonProduct(s shape, packed bool) {
	for rows := s.strip; rows > 0; rows-- {
		strip, loop := fmt.Sprint("strip", rows), fmt.Sprint("loop", rows)
		s.label(strip)
		op("CMP $%d, R0", rows)
		op("BLT %s", s.at(fmt.Sprint("strip", rows-1)))
		clearVectors(rows * s.vectors)
		for r := range rows {
			op("MOVD R3, R%d", 19+r)
			op("ADD R4, R3")
		}
		op("MOVD R1, R11")
		op("MOVD R6, R12")
		op("MOVD R7, R13")
		s.label(loop)
		if !packed {
			op("MOVWU.P 4(R13), R12")
			op("ADD R12<<%d, R6, R12", s.shift)
		}
		for r := range rows {
			op("VLD1R (R%d), [V%d.D2]", 19+r, 24+r)
			op("ADD R5, R%d", 19+r)
		}
		stream(s.vectors, "R12", func(v, b int) {
			for r := range rows {
				fmla(r*s.vectors+v, 24+r, b)
			}
		})
		if packed {
			op("ADD $%d, R12", 1<<s.shift)
		}
		s.repeat("R11", loop)
		for r := range rows {
			op("MOVWU.P 4(R9), R12")
			op("MADD R10, R8, R12, R12")
			s.neonAddWeighted(r*s.vectors, "R2", "R12")
		}
		op("SUB $%d, R0", rows)
		op("B %s", s.at(strip))
	}
	s.label("strip0")
}

// neonSparse runs through the entries R8 to R9 of each row.
func neonSparse(s shape) {
	s.label("row")
	clearVectors(s.vectors)
	op("MOVWU.P 4(R3), R8")
	op("MOVWU (R3), R9")
	s.label("column")
	op("CMP R9, R8")
	op("BGE %s", s.at("sum"))
	op("MOVWU (R4)(R8<<2), R10")
	op("ADD R10<<%d, R6, R10", s.shift)
	op("ADD R8<<3, R5, R11")
	op("VLD1R (R11), [V24.D2]")
	stream(s.vectors, "R10", func(v, x int) { fmla(v, 24, x) })
	op("ADD $1, R8")
	op("B %s", s.at("column"))
	s.label("sum")
	op("MOVWU.P 4(R2), R10")
	op("ADD R10<<%d, R7, R10", s.shift)
	s.neonAddWeighted(0, "R1", "R10")
	s.repeat("R0", "row")
}

// neonBundle runs through the entries R11 to R12 of each row, for up to eight lanes at a time. It does not look ahead.
func neonBundle(s shape) {
	const matrices, x = 4, 16
	s.label("row")
	op("MOVWU.P 4(R2), R15")
	op("ADD R15<<%d, R10, R15", s.shift)
	s.passes(matrices, 4, func(p pass) {
		clearVectors(matrices * p.count)
		op("MOVWU (R3), R11")
		op("MOVWU 4(R3), R12")
		s.label(p.name("column"))
		op("CMP R12, R11")
		op("BGE %s", s.at(p.name("sum")))
		op("MOVWU (R4)(R11<<2), R13")
		op("ADD R13<<%d, R9, R13", s.shift)
		load(x, p.count, p.offset(0), "R13")
		for t := range matrices {
			op("ADD R11<<3, R%d, R14", 5+t)
			op("VLD1R (R14), [V%d.D2]", scratch)
			for v := range p.count {
				fmla(p.held(t, v), scratch, x+v)
			}
		}
		op("ADD $1, R11")
		op("B %s", s.at(p.name("column")))
		s.label(p.name("sum"))
		load(x, p.count, p.offset(0), "R15")
		for t := range matrices {
			load(x+4, p.count, 128*t+p.offset(0), "R1")
			for v := range p.count {
				fmla(x+v, x+4+v, p.held(t, v))
			}
		}
		store(x, p.count, p.offset(0), "R15")
	})
	op("ADD $4, R3")
	s.repeat("R0", "row")
}

// neonSweep emits a loop over the R0 bytes of two blocks, with the row of x in the registers from 16.
func (s shape) neonSweep(x, y string, row func()) {
	s.label("row")
	load(16, s.vectors, 0, x)
	row()
	op("ADD $%d, %s", 1<<s.shift, x)
	op("ADD $%d, %s", 1<<s.shift, y)
	op("SUBS $%d, R0", 1<<s.shift)
	op("BGT %s", s.at("row"))
}

func neonDot(s shape) {
	clearVectors(s.vectors)
	s.neonSweep("R1", "R2", func() { stream(s.vectors, "R2", func(v, y int) { fmla(v, 16+v, y) }) })
	store(0, s.vectors, 0, "R3")
}

func neonUpdate(s shape) {
	load(0, s.vectors, 0, "R1")
	load(8, s.vectors, 0, "R3")
	s.neonSweep("R2", "R4", func() {
		modify(s.vectors, "R4", func(v int) {
			for half := range 2 {
				s.fmul(scratch+half, scratch+half, 8+v+half)
				fmla(scratch+half, v+half, 16+v+half)
			}
		})
	})
}

func neonRound(s shape) {
	s.neonSweep("R1", "R2", func() {
		stream(s.vectors, "R2", func(v, x int) {
			s.fmul(x, 16+v, x)
			fcvtn(v/2, x, v%2)
		})
		store(0, s.vectors/2, 0, "R3")
		op("ADD $%d, R3", 1<<s.shift/2)
	})
}

func neonWiden(s shape) {
	s.neonSweep("R1", "R2", func() {
		load(0, s.vectors/2, 0, "R3")
		for v := range s.vectors {
			fcvtl(scratch, v/2, v%2)
			s.fmul(16+v, 16+v, scratch)
		}
		store(16, s.vectors, 0, "R2")
		op("ADD $%d, R3", 1<<s.shift/2)
	})
}

func neonPrefetch(s shape) {
	s.label("line")
	op("SUBS $64, R0")
	op("ADD R0, R1, R2")
	op("PRFM (R2), PLDL1KEEP")
	op("BGT %s", s.at("line"))
}

func neonRoutines() {
	const productArguments = "m k w a rs cs b bi c ci ldc"
	neonRoutine("productAsm", productArguments, neonShapes, func(s shape) { neonProduct(s, false) })
	neonRoutine("packedAsm", productArguments, neonShapes, func(s shape) { neonProduct(s, true) })
	neonRoutine("forwardAsm", "rows n u ld index x", neonShapes, neonForward)
	neonRoutine("backwardAsm", "rows n u ld index x", neonShapes, neonBackward)
	neonRoutine("forwardSingleAsm", "rows n u ld index x", neonSingleShapes, neonForward)
	neonRoutine("backwardSingleAsm", "rows n u ld index x", neonSingleShapes, neonBackward)
	neonRoutine("sparseAsm", "m w rows start col val x y", neonShapes, neonSparse)
	neonRoutine("bundleAsm", "m w rows start col val0 val1 val2 val3 x y ahead", neonShapes, neonBundle)
	neonRoutine("roundAsm", "n e x z", neonShapes, neonRound)
	neonRoutine("widenAsm", "n e x z", neonShapes, neonWiden)
	neonRoutine("dotAsm", "n x y sum", neonShapes, neonDot)
	neonRoutine("updateAsm", "n a x b y", neonShapes, neonUpdate)
	neonRoutine("prefetchAsm", "n x", neonShapes, neonPrefetch)
	neonPackRoutines()
}
