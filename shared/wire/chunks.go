package wire

import (
	"bufio"
	"errors"
	"io"
	"slices"
	"unsafe"
)

// chunkSize is well below gRPC's limit on a message.
const chunkSize = 256 << 10

// Errors of a stream whose length does not match the shape of its array.
var (
	ErrShort = errors.New("fewer numbers than the shape calls for")
	ErrLong  = errors.New("more numbers than the shape calls for")
)

// Number is an element type of an array.
type Number interface{ float64 | int32 }

// Bytes returns the memory of v. That is its wire format, as rombench builds for little-endian processors only.
func Bytes[T Number](v []T) []byte {
	var zero T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(v))), len(v)*int(unsafe.Sizeof(zero)))
}

type sender func(*Chunk) error

func (send sender) Write(data []byte) (int, error) {
	for piece := range slices.Chunk(data, chunkSize) {
		if err := send(&Chunk{Data: piece}); err != nil {
			return 0, err
		}
	}
	return len(data), nil
}

// Send writes the rows one after the other as chunks.
func Send[T Number](send func(*Chunk) error, rows ...[]T) error {
	total := 0
	for _, row := range rows {
		total += len(Bytes(row))
	}
	w := bufio.NewWriterSize(sender(send), min(total, chunkSize))
	for _, row := range rows {
		if _, err := w.Write(Bytes(row)); err != nil {
			return err
		}
	}
	return w.Flush()
}

// Receiver reads a stream of chunks as one run of bytes.
type Receiver struct {
	// Recv returns the next chunk, or io.EOF.
	Recv func() (*Chunk, error)
	rest []byte
}

// Read implements io.Reader.
func (r *Receiver) Read(dst []byte) (int, error) {
	for empty := 0; len(r.rest) == 0; empty++ {
		if empty == 1000 {
			return 0, errors.New("empty chunks without end")
		}
		chunk, err := r.Recv()
		if err != nil {
			return 0, err
		}
		r.rest = chunk.GetData()
	}
	n := copy(dst, r.rest)
	r.rest = r.rest[n:]
	return n, nil
}

// Fill reads the next bytes into each of the arrays.
func (r *Receiver) Fill(arrays ...[]byte) error {
	for _, array := range arrays {
		if _, err := io.ReadFull(r, array); errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return ErrShort
		} else if err != nil {
			return err
		}
	}
	return nil
}

// Receive fills the rows with the rest of the stream, which must then end.
// It never reads further, so a stream without end costs no memory.
func (r *Receiver) Receive(rows ...[]float64) error {
	for _, row := range rows {
		if err := r.Fill(Bytes(row)); err != nil {
			return err
		}
	}
	switch _, err := r.Read(make([]byte, 1)); {
	case err == nil:
		return ErrLong
	case errors.Is(err, io.EOF):
		return nil
	default:
		return err
	}
}
