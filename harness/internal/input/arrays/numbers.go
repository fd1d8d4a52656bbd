package arrays

import (
	"encoding/binary"
	"io"
	"math"
)

// A numeric is a binary type of number, in NumPy's terms: its kind is 'f', 'i' or 'u'.
type numeric struct {
	kind  byte
	size  int
	order binary.ByteOrder
}

// read returns the next count numbers. An index is exact as a float64, so that one type serves for all.
func (t numeric) read(r io.Reader, count int) ([]float64, error) {
	const piece = 4096
	var values []float64
	buffer := make([]byte, min(count, piece)*t.size)
	for len(values) < count {
		data := buffer[:min(count-len(values), piece)*t.size]
		if _, err := io.ReadFull(r, data); err != nil {
			return nil, err
		}
		for ; len(data) > 0; data = data[t.size:] {
			values = append(values, t.decode(data))
		}
	}
	return values, nil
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
	switch spare := 64 - 8*t.size; {
	case t.kind == 'u':
		return float64(bits)
	case t.kind == 'i':
		return float64(int64(bits<<spare) >> spare)
	case t.size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

// drain reads to the end, which is where a decompressor verifies its checksum.
func drain(r io.Reader) error {
	_, err := io.Copy(io.Discard, r)
	return err
}
