package tabular

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
)

// maxLine is the length of the longest line, which may be a whole solution.
const maxLine = 512 << 20

// keptWords is how many of the last numbers are kept as they were written. They show how many digits
// the file was printed with, and whether its last number is cut short.
const keptWords = 200

// Notes are what a text file shows beside its numbers.
type Notes struct {
	Columns   Columns  // a table's own, with those that hold no values
	Heading   []string // the names of a table's columns of values, or nil
	Recent    []string // the last values, as they are written
	Ragged    error    // describes a last line that is short, which only a vector wrapped over lines may have
	NotFinite int      // the first line with a number that is not finite, or 0
}

// Lines reads a large text in blocks, each of which becomes one string, so that no line and no field is copied.
type Lines struct {
	Notes
	Current string   // the line
	Fields  []string // of the current line, once it is split

	blocks  *bufio.Scanner
	read    int    // the bytes of the blocks so far
	rest    string // of the block
	line    int    // the number of the current line
	open    bool   // nothing follows the current line, not even a line break
	unended bool   // the file ends in the last of the recent values
}

// NewLines starts to read a text, and moves to its first line that is not blank.
func NewLines(r io.Reader) *Lines {
	l := &Lines{blocks: bufio.NewScanner(filling{input.Decode(r)})}
	l.blocks.Buffer(make([]byte, 16<<10), maxLine)
	l.blocks.Split(scanBlocks)
	for l.Next() && strings.TrimSpace(l.Current) == "" {
		continue
	}
	return l
}

// Consumed returns the number of bytes up to the end of the current line.
func (l *Lines) Consumed() int { return l.read - len(l.rest) }

// Finish takes the error with which reading stopped, which may be nil, and returns the one to show, with its line.
func (l *Lines) Finish(err error) error {
	// A failed read comes first, since it may have cut short the line that err is about.
	broken := l.blocks.Err()
	if errors.Is(broken, bufio.ErrTooLong) {
		return fmt.Errorf("a line is longer than the limit of %d MiB; save the numbers as .npy", maxLine>>20)
	}
	if broken != nil {
		return broken
	}
	here := input.Place{Line: l.line}
	if err == nil && l.unended {
		last := len(l.Recent) - 1
		return here.CheckEnd(l.Recent[last], l.Recent[:last])
	}
	if _, placed := errors.AsType[*input.Error](err); placed || err == nil {
		return err
	}
	return here.Errorf("%v", err)
}

// filling reads until its buffer is full, so that a long line is not scanned again for each piece that gzip yields.
type filling struct{ io.Reader }

func (f filling) Read(buffer []byte) (n int, err error) {
	for n < len(buffer) && err == nil {
		var more int
		more, err = f.Reader.Read(buffer[n:])
		n += more
	}
	return n, err
}

// scanBlocks splits after the last line break that cannot be the start of a longer one.
func scanBlocks(data []byte, atEOF bool) (advance int, block []byte, err error) {
	if bytes.IndexByte(data, 0) >= 0 {
		return 0, nil, errors.New("this is neither text nor a MATLAB, PETSc, NumPy, HDF5, NetCDF or VTK file, or it is damaged; " +
			"export it again in one of those")
	}
	advance = len(data)
	if !atEOF {
		advance = bytes.LastIndexAny(bytes.TrimRight(data, "\r"), "\r\n") + 1
	}
	if advance == 0 {
		return 0, nil, nil
	}
	return advance, data[:advance], nil
}

// Next moves to the next line, and reports whether there is one.
func (l *Lines) Next() bool {
	for l.rest == "" {
		if !l.blocks.Scan() {
			return false
		}
		l.rest = input.PlainSpaces(input.Tidy(l.blocks.Text()))
		l.read += len(l.blocks.Bytes())
	}
	var ended bool
	l.Current, l.rest, ended = strings.Cut(l.rest, "\n")
	l.line++
	l.open = !ended
	return true
}

// unread goes back to before an earlier line. The text has that and those after it, each with its line break.
func (l *Lines) unread(line int, text string) {
	if l.open {
		text = strings.TrimSuffix(text, "\n")
	}
	l.rest = text + l.rest
	l.line = line - 1
}

// NextFields moves to the next line that has fields outside a comment, and splits it at its blanks.
func (l *Lines) NextFields() bool {
	for l.Next() {
		l.split(' ')
		if len(l.Fields) > 0 {
			return true
		}
	}
	return false
}

// split finds the fields before any comment. Blanks part them, and so does the separator. It reports whether
// that is all there is to the line: no empty cell between separators, and no blank within a cell.
func (l *Lines) split(separator byte) (simple bool) {
	line := l.Current
	separators := 0
	l.Fields = l.Fields[:0]
	simple = true
	for k := 0; k < len(line) && line[k] != '%' && line[k] != '#'; k++ {
		if line[k] == separator {
			separators++
		}
		start := k
		for k < len(line) && inField(line[k], separator) {
			k++
		}
		if k > start {
			simple = simple && (separator == ' ' || separators == len(l.Fields))
			l.Fields = append(l.Fields, line[start:k])
			k--
		}
	}
	return simple
}

// inField reports whether a character continues a field.
func inField(c, separator byte) bool {
	numeric := '-' <= c && c <= ':' // Nearly all characters pass this quick test.
	return numeric || c > ' ' && c != separator && c != '%'
}

// Number reads a field of the current line.
func (l *Lines) Number(field string) (float64, error) {
	v, ok := input.Number(field)
	if !ok {
		return 0, input.NotNumber(field, "write it with a decimal point, and separate numbers by spaces")
	}
	if !input.Finite(v) && l.NotFinite == 0 {
		l.NotFinite = l.line
	}
	return v, nil
}

// Remember keeps a value of the current line among the recent ones.
func (l *Lines) Remember(field string) {
	if len(l.Recent) == 2*keptWords {
		l.Recent = append(l.Recent[:0], l.Recent[keptWords:]...)
	}
	l.Recent = append(l.Recent, field)
	l.unended = l.open && strings.HasSuffix(l.Current, field)
}
