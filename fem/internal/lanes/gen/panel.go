//go:build generate

package main

import (
	"fmt"
	"math"
)

// The sweeps work through a panel in tiles of up to tileRows rows, whose part of
// the solution stays in registers while the columns go by. If those do not hold
// all the lanes, a tile takes several passes.
const tileRows = 6

// lookAhead is how many bytes beyond the next tile the factor is fetched.
const lookAhead = 2048

// A pass is one run over a tile, for some of the lanes.
type pass struct {
	shape
	rows, first, count int // the rows of the tile; the registers of a row that the pass holds
}

func (p pass) name(what string) string { return fmt.Sprint(what, p.rows, "_", p.first) }
func (p pass) held(r, v int) int       { return r*p.count + v }
func (p pass) offset(v int) int        { return (p.first + v) * p.bytes }

// passes calls f for each pass over a tile, which has room for so many registers a row.
func (s shape) passes(rows, room int, f func(pass)) {
	for first := 0; first < s.vectors; first += room {
		f(pass{s, rows, first, min(room, s.vectors)})
	}
}

// tiles emits tile for each height, in a loop over the R12 rows that are left.
func (s shape) tiles(tile func(rows int)) {
	for rows := tileRows; rows > 0; rows-- {
		s.label(fmt.Sprint("tile", rows))
		op("CMPQ R12, $%d", rows)
		op("JLT %s", s.at(fmt.Sprint("tile", rows-1)))
		op("SUBQ $%d, R12", rows)
		tile(rows)
		op("JMP %s", s.at(fmt.Sprint("tile", rows)))
	}
	s.label("tile0")
}

// entry addresses row r of a matrix whose rows 0 and 3 are at R8 and R9, and BX apart.
func entry(r, offset int) string {
	return fmt.Sprint(offset, []string{"(R8)", "(R8)(BX*1)", "(R8)(BX*2)", "(R9)", "(R9)(BX*1)", "(R9)(BX*2)"}[r])
}

// move loads or stores the tile's rows of x, which are at R13.
func (p pass) move(format string) {
	for r := range p.rows {
		for v := range p.count {
			op(format, r<<p.shift+p.offset(v), p.reg(p.held(r, v)))
		}
	}
}

// subtract takes the number at an address times the registers from source away from those from target.
func (p pass) subtract(target int, address string, source int) {
	op("VBROADCASTS%s %s, %s", p.precision(), address, p.reg(15))
	for v := range p.count {
		op("VFNMADD231P%s %s, %s, %s", p.precision(), p.reg(15), p.reg(source+v), p.reg(target+v))
	}
}

// divide divides row r by the number at an address.
func (p pass) divide(r int, address string) {
	op("VDIVS%s %s, X14, X15", p.precision(), address)
	op("VBROADCASTS%s X15, %s", p.precision(), p.reg(15))
	for v := range p.count {
		op("VMULP%s %s, %[3]s, %[3]s", p.precision(), p.reg(15), p.reg(p.held(r, v)))
	}
}

// column loads or stores the row of x at R10 in the registers from 12.
func (p pass) column(format string) {
	for v := range p.count {
		op(format, p.offset(v), p.reg(12+v))
	}
}

// locate sets a register to the offset in x of the row that an entry of the index names.
func (s shape) locate(address, register string) {
	op("MOVL %s, %s", address, register)
	op("SHLQ $%d, %s", s.shift, register)
}

func (s shape) loadOne() {
	one := math.Float64bits(1)
	if s.number == 4 {
		one = uint64(math.Float32bits(1))
	}
	op("MOVQ $%#x, R8", one)
	op("VMOVQ R8, X14")
}

// forward advances AX, SI and CX to the corner of each tile.
func forward(s shape) {
	s.loadOne()
	s.tiles(func(rows int) {
		s.locate("(SI)", "R13")
		op("IMUL3Q $%d, BX, R11", rows)
		op("LEAQ %d(AX)(R11*1), R14", lookAhead)
		s.passes(rows, 2, func(p pass) {
			op("MOVQ AX, R8")
			op("LEAQ (AX)(BX*2), R9")
			op("ADDQ BX, R9")
			p.move("VMOVUPD %d(DX)(R13*1), %s")
			for r := range rows {
				p.divide(r, entry(r, s.number*r))
				for c := r + 1; c < rows; c++ {
					p.subtract(p.held(c, 0), entry(r, s.number*c), p.held(r, 0))
				}
			}
			p.move("VMOVUPD %[2]s, %[1]d(DX)(R13*1)")
			op("MOVQ $%d, DI", rows)
			op("JMP %s", s.at(p.name("test")))
			s.label(p.name("column"))
			s.locate("(SI)(DI*4)", "R10")
			p.column("VMOVUPD %d(DX)(R10*1), %s")
			for r := range rows {
				p.subtract(12, entry(r, s.number*rows), p.held(r, 0))
			}
			p.column("VMOVUPD %[2]s, %[1]d(DX)(R10*1)")
			if p.first == 0 {
				op("PREFETCHT1 (R14)")
				op("ADDQ $%d, R14", s.number*rows)
			}
			op("ADDQ $%d, R8", s.number)
			op("ADDQ $%d, R9", s.number)
			op("INCQ DI")
			s.label(p.name("test"))
			op("CMPQ DI, CX")
			op("JLT %s", s.at(p.name("column")))
		})
		op("LEAQ %d(AX)(R11*1), AX", s.number*rows)
		op("ADDQ $%d, SI", 4*rows)
		op("SUBQ $%d, CX", rows)
	})
}

// backward goes up through the tiles, and left through the columns until R15. The tile's first row is at R11.
func backward(s shape) {
	s.loadOne()
	s.tiles(func(rows int) {
		s.locate("(SI)(R12*4)", "R13")
		op("LEAQ %d(R12), R15", rows)
		op("MOVQ R12, R11")
		op("IMULQ BX, R11")
		op("ADDQ AX, R11")
		op("LEAQ -%d(R11), R14", lookAhead)
		s.passes(rows, 2, func(p pass) {
			op("LEAQ (R11)(CX*%d), R8", s.number)
			op("LEAQ (R8)(BX*2), R9")
			op("ADDQ BX, R9")
			p.move("VMOVUPD %d(DX)(R13*1), %s")
			op("MOVQ CX, DI")
			op("JMP %s", s.at(p.name("test")))
			s.label(p.name("column"))
			op("DECQ DI")
			op("SUBQ $%d, R8", s.number)
			op("SUBQ $%d, R9", s.number)
			s.locate("(SI)(DI*4)", "R10")
			p.column("VMOVUPD %d(DX)(R10*1), %s")
			for r := range rows {
				p.subtract(p.held(r, 0), entry(r, 0), 12)
			}
			if p.first == 0 {
				op("PREFETCHT1 (R14)")
				op("SUBQ $%d, R14", s.number*rows)
			}
			s.label(p.name("test"))
			op("CMPQ DI, R15")
			op("JGT %s", s.at(p.name("column")))
			for c := rows - 1; c >= 0; c-- {
				p.divide(c, entry(c, s.number*(c-rows)))
				for r := range c {
					p.subtract(p.held(r, 0), entry(r, s.number*(c-rows)), p.held(c, 0))
				}
			}
			p.move("VMOVUPD %[2]s, %[1]d(DX)(R13*1)")
		})
	})
}
