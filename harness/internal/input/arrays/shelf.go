package arrays

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
)

// A Shelf keeps the numbers of stacks: in memory while there is room, and otherwise on a disk.
// What it keeps lasts as long as the stacks do. It is not safe for concurrent use, though they are.
type Shelf struct {
	Room int64 // the bytes that may still go into memory
	// Scratch returns an empty file that has no name, on a disk with room for so many bytes, or nil to use the memory after all.
	Scratch func(size int64) (*os.File, error)

	file *os.File
	end  int64 // of what is in the file
}

// A place holds the bytes of one array.
type place interface {
	io.ReaderAt
	io.WriterAt
}

// reserve returns a place for so many bytes.
func (s *Shelf) reserve(size int64) (place, error) {
	if p, err := s.onDisk(size); p != nil || err != nil {
		return p, err
	}
	return make(inMemory, size), nil
}

// onDisk returns a place in the scratch file, or nil if so many bytes go into memory.
func (s *Shelf) onDisk(size int64) (p place, err error) {
	if size > s.Room && s.file == nil {
		if s.file, err = s.Scratch(size); err != nil {
			return nil, err
		}
	}
	if size <= s.Room || s.file == nil {
		s.Room -= size
		return nil, nil
	}
	p = inScratch{io.NewSectionReader(s.file, s.end, size), io.NewOffsetWriter(s.file, s.end)}
	s.end += size
	return p, nil
}

// copy keeps the next so many bytes of a reader. A header may claim any size, so memory is taken only as they arrive.
func (s *Shelf) copy(r io.Reader, size int64) (io.ReaderAt, error) {
	p, err := s.onDisk(size)
	if err != nil {
		return nil, err
	}
	if p == nil {
		var kept bytes.Buffer
		_, err = io.CopyN(&kept, r, size)
		return inMemory(kept.Bytes()), err
	}
	_, err = io.CopyN(io.NewOffsetWriter(p, 0), r, size)
	return p, err
}

// keep takes over bytes that are in memory already.
func (s *Shelf) keep(data []byte) (io.ReaderAt, error) {
	p, err := s.onDisk(int64(len(data)))
	if p == nil {
		return inMemory(data), err
	}
	_, err = p.WriteAt(data, 0)
	return p, err
}

// Sync writes out what is in the scratch file, which the system would otherwise do while something is being timed.
func (s *Shelf) Sync() error {
	if s.file == nil {
		return nil
	}
	return s.file.Sync()
}

type inMemory []byte

func (m inMemory) ReadAt(p []byte, at int64) (int, error)  { return bytes.NewReader(m).ReadAt(p, at) }
func (m inMemory) WriteAt(p []byte, at int64) (int, error) { return copy(m[at:], p), nil }

type inScratch struct {
	io.ReaderAt
	w io.WriterAt
}

// ErrScratch is the cause of the error for numbers that the scratch file did not take.
var ErrScratch = errors.New("the array cannot be copied to a scratch file")

func (s inScratch) WriteAt(p []byte, at int64) (int, error) {
	n, err := s.w.WriteAt(p, at)
	if err != nil {
		return n, fmt.Errorf("%w (%w)", ErrScratch, err)
	}
	return n, nil
}

// inPlace is a part of the user's own file. It is opened for each read, since there may be thousands of them.
type inPlace struct {
	path  string
	info  os.FileInfo // as it was when the header was read
	start int64
}

func (f inPlace) ReadAt(p []byte, at int64) (int, error) {
	file, err := os.Open(f.path)
	if err != nil {
		return 0, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return 0, err
	}
	if info.Size() != f.info.Size() || !info.ModTime().Equal(f.info.ModTime()) {
		return 0, errors.New("the file has changed since the command began; leave it as it is until the command ends")
	}
	return file.ReadAt(p, f.start+at)
}
