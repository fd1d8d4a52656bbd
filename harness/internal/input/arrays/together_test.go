package arrays

import (
	"encoding/binary"
	"testing"
)

func TestAPatternTakesTheArraysOfAnArchiveTogether(t *testing.T) {
	little := binary.LittleEndian
	dir := t.TempDir()
	put(t, dir, "f", string(npz(map[string][]byte{
		"arr_10": npy("<f8", "True", "2, 2", pack(little, 5.0, 7, 6, 8)),
		"arr_2":  npy("<f8", "False", "2, 1, 2", pack(little, 1.0, 2, 3, 4)),
		"t":      npy("<f8", "False", "3,", pack(little, 1.0, 2, 3)),
	})))
	expectStack(t, dir, "f:arr_*", "[2 2 2] [1 2 3 4 5 6 7 8]")
	expectStack(t, dir, "f:*", "!array 1 is 2 × 2, and array 3 is 3")
	expectStack(t, dir, "f:u*", "!there is no variable")
}

func TestTheCellsOfACellArrayAreTakenTogether(t *testing.T) {
	m := mat{binary.LittleEndian}
	dir := t.TempDir()
	column := m.array(6, "", m.ints(3, 1), m.doubles(1, 2, 3))
	row := m.array(6, "", m.ints(1, 3), m.doubles(4, 5, 6))
	put(t, dir, "f", string(m.file(
		m.compressed(m.array(mxCell, "S", m.ints(1, 2), column, row)),
		m.array(mxCell, "K", m.ints(1, 2), column, m.sparse("")),
	)))
	expectStack(t, dir, "f:S{*}", "[3 2] [1 4 2 5 3 6]")
	expectStack(t, dir, "f:S{*}(:,2)", "[3 1] [4 5 6]")
	expectStack(t, dir, "f:K{*}", "!cannot be taken together")
	expectStack(t, dir, "f:S", "!all as in {*}")
}

func TestARangeChoosesFromAVector(t *testing.T) {
	dir := t.TempDir()
	put(t, dir, "column", "1.5\n2.5\n3.5\n4.5\n")
	put(t, dir, "row", "1.5 2.5 3.5 4.5\n")
	put(t, dir, "matrix", "u(1),u(2)\n1.5,2.5\n3.5,4.5\n")
	for text, want := range map[string]string{
		"column(1:3)":       "[3 1] [1.5 2.5 3.5]",
		"column(1:end-1)":   "[3 1] [1.5 2.5 3.5]",
		"row(2:2:end)":      "[1 2] [2.5 4.5]",
		"matrix(end - 1,:)": "[1 2] [1.5 2.5]",
		"matrix:u(2)":       "[2 1] [2.5 4.5]",
		"matrix(1:2)":       "!only from a vector",
		"column(1:end-4)":   "!out of range",
	} {
		expectStack(t, dir, text, want)
	}
}

func TestHalfPrecision(t *testing.T) {
	dir := t.TempDir()
	put(t, dir, "f", string(npy(">f2", "False", "1, 6", pack[uint16](binary.BigEndian, 0x3c00, 0xc100, 0x7bff, 1, 0xfc00, 0x7e00))))
	expectStack(t, dir, "f", "[1 6] [1 -2.5 65504 5.960464477539063e-08 -Inf NaN]")
}
