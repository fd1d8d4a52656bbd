package arrays

import (
	"encoding/binary"
	"io"
	"math"

	"github.com/rombench/rombench/shared/wire"
)

// A numeric is a binary type of number, in NumPy's terms: its kind is 'f', 'i' or 'u'.
type numeric struct {
	kind  byte
	size  int
	order binary.ByteOrder
}

// read returns the next count numbers. An index is exact as a float64, so that one type serves for all.
func (t numeric) read(r io.Reader, count int) ([]float64, error) {
	const piece = 8192
	var list []float64
	buffer := make([]byte, min(count, piece)*t.size)
	for len(list) < count {
		data := buffer[:min(count-len(list), piece)*t.size]
		if _, err := io.ReadFull(r, data); err != nil {
			return nil, err
		}
		list = grow(list, len(data)/t.size, count)
		if t == (numeric{'f', 8, binary.LittleEndian}) { // the bulk of large files
			for ; len(data) > 0; data = data[8:] {
				list = append(list, math.Float64frombits(binary.LittleEndian.Uint64(data)))
			}
		}
		for ; len(data) > 0; data = data[t.size:] {
			list = append(list, t.decode(data))
		}
	}
	return list, nil
}

// values returns the next count real numbers, or pairs of a real and an imaginary part.
func (t numeric) values(r io.Reader, count int, pairs bool) (v values, err error) {
	if !pairs {
		v.re, err = t.read(r, count)
		return v, err
	}
	both, err := t.read(r, 2*count)
	v = values{both[:len(both)/2], make([]float64, len(both)/2)}
	for k := range v.im {
		v.re[k], v.im[k] = both[2*k], both[2*k+1]
	}
	return v, err
}

// readAt fills a list with the numbers that start at a byte.
func (t numeric) readAt(r io.ReaderAt, at int64, list []float64) error {
	// The bytes go to the end of the list's own memory, so that each is decoded before it is overwritten.
	memory := wire.Bytes(list)
	data := memory[len(memory)-len(list)*t.size:]
	if n, err := r.ReadAt(data, at); n < len(data) {
		return err
	}
	switch t {
	case numeric{'f', 8, binary.LittleEndian}:
	case numeric{'f', 4, binary.LittleEndian}:
		for k := range list {
			list[k] = float64(math.Float32frombits(binary.LittleEndian.Uint32(data[4*k:])))
		}
	default:
		for k := range list {
			list[k] = t.decode(data[k*t.size:])
		}
	}
	return nil
}

// interleaved returns the numbers, each followed by its imaginary part if they have any.
func (v values) interleaved() []float64 {
	if v.im == nil {
		return v.re
	}
	pairs := make([]float64, 0, 2*len(v.re))
	for k, re := range v.re {
		pairs = append(pairs, re, v.im[k])
	}
	return pairs
}

// grow makes room for more elements in a list that a header says will have total. It trusts the header
// up to nine times what has arrived, in steps that end on total, so that copies cost a seventh more.
func grow[T any](list []T, more, total int) []T {
	need := len(list) + more
	if need <= cap(list) || need > total {
		return list
	}
	for total/8 >= max(need+need/8, 512) {
		total /= 8
	}
	return append(make([]T, 0, total), list...)
}

func (t numeric) decode(data []byte) float64 {
	bits := uint64(data[0])
	switch t.size {
	case 2:
		bits = uint64(t.order.Uint16(data))
	case 4:
		bits = uint64(t.order.Uint32(data))
	case 8:
		bits = t.order.Uint64(data)
	}
	spare := 64 - 8*t.size
	switch {
	case t.kind == 'u':
		return float64(bits)
	case t.kind == 'i':
		return float64(int64(bits<<spare) >> spare)
	case t.size == 2:
		return half(bits)
	case t.size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

// half decodes a number in half precision: a sign, 5 bits of exponent and 10 of fraction.
func half(bits uint64) float64 {
	sign := 1 - 2*float64(bits>>15)
	exponent := int(bits >> 10 & 31)
	fraction := float64(bits & 1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return math.Inf(int(sign))
	}
	return math.NaN()
}

// drain reads to the end, which is where a decompressor verifies its checksum.
func drain(r io.Reader) error {
	_, err := io.Copy(io.Discard, r)
	return err
}
