package meshfile

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/rombench/rombench/harness/internal/input"
)

// maxLine is the length in bytes of the longest line that is read.
const maxLine = 4 << 20

// saveAgain is the cure for a damaged file.
const saveAgain = "save the mesh again from Gmsh"

// A scanner reads the numbers of a Gmsh file, which come in rows: lines in a text file, and runs of bytes in a binary one.
// It keeps its first error, after which every number is 0.
type scanner struct {
	path    string
	r       *bufio.Reader
	section string // the one that is being read, without its $
	err     error

	order     binary.ByteOrder // nil in a text file
	sizeBytes int              // the width of a count in a binary file

	line   int    // the number of the current line
	offset int    // the count of bytes read
	rest   []byte // what is left of the current line
	buffer []byte
	// unfinished says that the file ends in the current line, and before its section does.
	unfinished bool
}

// position is the current line of a text file, or byte of a binary one.
func (s *scanner) position() int {
	if s.order != nil {
		return s.offset
	}
	return s.line
}

// errorAt returns an error at a position.
func (s *scanner) errorAt(position int, message string) error {
	if s.order != nil {
		return input.Place{File: s.path}.Errorf("at byte %d: %s", position, message)
	}
	return input.Place{File: s.path, Line: position}.Errorf("%s", message)
}

// failf notes a fault. In a last line that has lost its end, the fault is that the file was cut.
func (s *scanner) failf(format string, args ...any) {
	if s.unfinished {
		s.failTruncated()
	}
	s.fail(fmt.Sprintf(format, args...))
}

func (s *scanner) fail(message string) {
	if s.err == nil {
		s.err = s.errorAt(s.position(), message)
	}
}

func (s *scanner) failTruncated() {
	s.fail(fmt.Sprintf("the file ends inside $%s, so it is truncated; copy it again, or %s", s.section, saveAgain))
}

// failDamaged notes a fault that Gmsh would not have made.
func (s *scanner) failDamaged(fault string) { s.failf("%s in $%s; %s", fault, s.section, saveAgain) }

// failRead notes why a read came up short.
func (s *scanner) failRead(err error) {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		s.failTruncated()
	}
	s.failf("%v", err)
}

// peek returns the next byte. It reports false at the end of the file.
func (s *scanner) peek() (byte, bool) {
	next, err := s.r.Peek(1)
	if err != nil {
		if !errors.Is(err, io.EOF) {
			s.failRead(err)
		}
		return 0, false
	}
	return next[0], true
}

// nextLine moves to the next line that is not blank. It reports false at the end of the file.
func (s *scanner) nextLine() bool {
	for s.rest = nil; len(s.rest) == 0; s.rest = bytes.Trim(s.buffer, " \t\x1a") {
		if _, more := s.peek(); !more || s.err != nil {
			return false
		}
		s.readLine()
	}
	return s.err == nil
}

// readLine fills the buffer with a line, which may end as on any system.
func (s *scanner) readLine() {
	s.line++
	s.buffer = s.buffer[:0]
	for len(s.buffer) <= maxLine {
		b, err := s.r.ReadByte()
		if err != nil {
			s.unfinished = string(s.buffer) != "$End"+s.section
			return
		}
		s.offset++
		if b == '\n' {
			return
		}
		if b == '\r' {
			if next, _ := s.peek(); next != '\n' {
				return
			}
			continue
		}
		s.buffer = append(s.buffer, b)
	}
	s.failf("a line is longer than the limit of %d MiB; is this a Gmsh mesh?", maxLine>>20)
}

// textRow starts a row that is text in a binary file too.
func (s *scanner) textRow() {
	if len(s.rest) == 0 && !s.nextLine() {
		s.failTruncated()
	}
}

// row starts a row.
func (s *scanner) row() {
	if s.order == nil {
		s.textRow()
	}
}

// endRow checks that nothing is left of a row.
func (s *scanner) endRow() {
	if len(s.rest) > 0 {
		s.failf("the line should end before %q, so it or a count in $%s is wrong; %s", s.quote(), s.section, saveAgain)
	}
}

// quote returns the rest of the line for a message.
func (s *scanner) quote() string { return input.Shorten(string(s.rest)) }

// word returns the next word of the line.
func (s *scanner) word() []byte {
	if len(s.rest) == 0 {
		s.failDamaged("a number is missing from the line")
		return nil
	}
	end := 0
	for end < len(s.rest) && s.rest[end] != ' ' && s.rest[end] != '\t' {
		end++
	}
	word := s.rest[:end]
	if word[0] == '$' {
		s.failf("$%s ends here, and has fewer entries than it announces; %s", s.section, saveAgain)
	}
	s.rest = bytes.TrimLeft(s.rest[end:], " \t")
	return word
}

// next returns the next n bytes, of which there may be 8.
func (s *scanner) next(n int) []byte {
	s.buffer = append(s.buffer[:0], make([]byte, n)...)
	if s.err != nil {
		return s.buffer
	}
	got, err := io.ReadFull(s.r, s.buffer)
	s.offset += got
	if err != nil {
		s.failRead(err)
		clear(s.buffer)
	}
	return s.buffer
}

// textInt reads an integer that is text in a binary file too.
func (s *scanner) textInt() int {
	word := s.word()
	if s.err != nil {
		return 0
	}
	n, err := strconv.Atoi(string(word))
	if err != nil {
		s.failDamaged(fmt.Sprintf("%q should be a whole number", input.Shorten(string(word))))
		return 0
	}
	return n
}

// int reads what Gmsh's manual calls an int.
func (s *scanner) int() int {
	if s.order == nil {
		return s.textInt()
	}
	return int(int32(s.order.Uint32(s.next(4))))
}

// size reads what Gmsh's manual calls a size_t.
func (s *scanner) size() int {
	if s.order == nil || s.sizeBytes == 4 {
		return s.int()
	}
	return int(s.order.Uint64(s.next(8)))
}

func (s *scanner) float() float64 {
	if s.order != nil {
		return math.Float64frombits(s.order.Uint64(s.next(8)))
	}
	word := s.word()
	if s.err != nil {
		return 0
	}
	v, ok := input.Number(string(word))
	if !ok {
		s.failDamaged(fmt.Sprintf("%q should be a number", input.Shorten(string(word))))
		return 0
	}
	return v
}

// count checks a number of things that the file announces. No memory is set aside on its word.
func (s *scanner) count(n int, things string) int {
	if n < 0 || n > MaxEntries {
		s.failf("the file announces %d %s, and the limit is %d; use a coarser mesh or, if the count is wrong, %s",
			n, things, MaxEntries, saveAgain)
		return 0
	}
	return n
}

// times yields n times, or until there is an error.
func (s *scanner) times(n int) func(yield func() bool) {
	return func(yield func() bool) {
		for range n {
			if s.err != nil || !yield() {
				return
			}
		}
	}
}

// endSection checks that the section has no more than it announced.
func (s *scanner) endSection() {
	s.endRow()
	s.textRow()
	end := "$End" + s.section
	if s.err == nil && string(s.rest) != end {
		s.failDamaged(fmt.Sprintf("%s should stand in place of %q, so a count is wrong", end, s.quote()))
	}
	s.rest = nil
}

// skipSection passes over a section, which may be binary and so have lines of any length.
func (s *scanner) skipSection() {
	end := "$End" + s.section
	for matched := 0; matched < len(end); {
		b, err := s.r.ReadByte()
		if err != nil {
			s.failRead(err)
			return
		}
		s.offset++
		if b == '\n' {
			s.line++
		}
		switch b {
		case end[matched]:
			matched++
		case '$':
			matched = 1
		default:
			matched = 0
		}
	}
	s.readLine()
	s.rest = nil
	s.unfinished = false
}
