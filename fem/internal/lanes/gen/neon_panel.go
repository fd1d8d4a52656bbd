//go:build generate

package main

import (
	"fmt"
	"math/bits"
)

// In the sweeps for arm64, 24 registers hold the tile, those from neonColumn
// another row of x, and R19, R20, ... point into the tile's rows of the factor.
const (
	neonColumn = 24
	neonOnes   = 29
)

// neonTiles is tiles for the R0 rows that are left.
func (s shape) neonTiles(tile func(rows int)) {
	s.ones(neonOnes)
	for rows := tileRows; rows > 0; rows-- {
		s.label(fmt.Sprint("tile", rows))
		op("CMP $%d, R0", rows)
		op("BLT %s", s.at(fmt.Sprint("tile", rows-1)))
		op("SUB $%d, R0", rows)
		tile(rows)
		op("B %s", s.at(fmt.Sprint("tile", rows)))
	}
	s.label("tile0")
}

// neonLocate sets a register to the address of the row of x that an entry of the index names.
func (s shape) neonLocate(address, register string) {
	op("MOVWU %s, %s", address, register)
	op("ADD %[1]s<<%[2]d, R5, %[1]s", register, s.shift)
}

// neonPoint aims the pointers at the rows from the one at a register.
func (p pass) neonPoint(register string) {
	op("MOVD %s, R19", register)
	for r := 1; r < p.rows; r++ {
		op("ADD R3, R%d, R%d", 18+r, 19+r)
	}
}

// neonMove loads or stores the tile's rows of x, which are at R6.
func (p pass) neonMove(move func(first, count, offset int, address string)) {
	for r := range p.rows {
		move(p.held(r, 0), p.count, r<<p.shift+p.offset(0), "R6")
	}
}

// neonEntry broadcasts entry c, counted from its pointer, of row r.
func (p pass) neonEntry(r, c int) {
	op("ADD $%d, R%d, R9", p.number*c, 19+r)
	op("VLD1R (R9), [V%d.%s]", scratch, p.arrangement())
}

func (p pass) neonSubtract(target, source int) {
	for v := range p.count {
		op("VFMLS V%[2]d.%[1]s, V%[3]d.%[1]s, V%[4]d.%[1]s", p.arrangement(), scratch, source+v, target+v)
	}
}

func (p pass) neonDivide(r int) {
	p.fdiv(scratch, neonOnes, scratch)
	for v := range p.count {
		p.fmul(p.held(r, v), p.held(r, v), scratch)
	}
}

func neonForward(s shape) {
	s.neonTiles(func(rows int) {
		s.neonLocate("(R4)", "R6")
		s.passes(rows, 4, func(p pass) {
			p.neonPoint("R2")
			p.neonMove(load)
			for r := range rows {
				p.neonEntry(r, r)
				p.neonDivide(r)
				for c := r + 1; c < rows; c++ {
					p.neonEntry(r, c)
					p.neonSubtract(p.held(c, 0), p.held(r, 0))
				}
				op("ADD $%d, R%d", s.number*rows, 19+r)
			}
			p.neonMove(store)
			op("MOVD $%d, R7", rows)
			op("B %s", s.at(p.name("test")))
			s.label(p.name("column"))
			s.neonLocate("(R4)(R7<<2)", "R8")
			load(neonColumn, p.count, p.offset(0), "R8")
			for r := range rows {
				op("VLD1R.P %d(R%d), [V%d.%s]", s.number, 19+r, scratch, s.arrangement())
				p.neonSubtract(neonColumn, p.held(r, 0))
			}
			store(neonColumn, p.count, p.offset(0), "R8")
			op("ADD $1, R7")
			s.label(p.name("test"))
			op("CMP R1, R7")
			op("BLT %s", s.at(p.name("column")))
		})
		op("MOVD $%d, R7", rows)
		op("MADD R3, R2, R7, R2")
		op("ADD $%d, R2", s.number*rows)
		op("ADD $%d, R4", 4*rows)
		op("SUB $%d, R1", rows)
	})
}

func neonBackward(s shape) {
	s.neonTiles(func(rows int) {
		s.neonLocate("(R4)(R0<<2)", "R6")
		op("ADD $%d, R0, R10", rows)
		op("MADD R3, R2, R0, R11")
		op("ADD R1<<%d, R11", bits.TrailingZeros(uint(s.number)))
		s.passes(rows, 4, func(p pass) {
			p.neonPoint("R11")
			p.neonMove(load)
			op("MOVD R1, R7")
			op("B %s", s.at(p.name("test")))
			s.label(p.name("column"))
			op("SUB $1, R7")
			s.neonLocate("(R4)(R7<<2)", "R8")
			load(neonColumn, p.count, p.offset(0), "R8")
			for r := range rows {
				op("SUB $%d, R%d", s.number, 19+r)
				op("VLD1R (R%d), [V%d.%s]", 19+r, scratch, s.arrangement())
				p.neonSubtract(p.held(r, 0), neonColumn)
			}
			s.label(p.name("test"))
			op("CMP R10, R7")
			op("BGT %s", s.at(p.name("column")))
			for c := rows - 1; c >= 0; c-- {
				p.neonEntry(c, c-rows)
				p.neonDivide(c)
				for r := range c {
					p.neonEntry(r, c-rows)
					p.neonSubtract(p.held(r, 0), p.held(c, 0))
				}
			}
			p.neonMove(store)
		})
	})
}
