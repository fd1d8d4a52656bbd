package arrays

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

// text is what a text file shows beside its numbers.
type text struct {
	table     bool     // it has no banner
	heading   []string // the names of a table's columns, or nil
	recent    []string // the last values, as they are written
	ragged    error    // for a last line that is short; the table is then one column of all its numbers
	notFinite int      // the first line with such a number
}

// lines reads text in blocks, each of which becomes one string, so that no line and no field is copied.
type lines struct {
	text
	blocks     *bufio.Scanner
	size, read int    // the bytes of the file, and of the blocks so far
	rest       string // of the block
	current    string
	line       int
	fields     []string
	open       bool // nothing follows the current line, not even a line break
	unended    bool // the file ends in the last of the recent values
}

// readText reads a Matrix Market file or, if it is wanted, a plain table.
func readText(r io.Reader, size int, plain bool) (a *array, err error) {
	l := &lines{blocks: bufio.NewScanner(filling{input.Decode(r)}), size: size}
	l.blocks.Buffer(make([]byte, 16<<10), maxLine)
	l.blocks.Split(scanBlocks)
	for l.next() && strings.TrimSpace(l.current) == "" {
		continue
	}
	if words := banner(l.current); words != nil {
		a, err = readMarket(l, words)
	} else if l.table = true; plain {
		a, err = readTable(l)
	} else {
		err = ErrText
	}
	if err == nil && l.unended {
		err = input.Place{Line: l.line}.CheckEnd(l.recent[len(l.recent)-1], l.recent[:len(l.recent)-1])
	}
	// A line that a failed read cut short is not the cause.
	_, placed := errors.AsType[*input.Error](err)
	switch broken := l.blocks.Err(); {
	case errors.Is(broken, bufio.ErrTooLong):
		return nil, fmt.Errorf("a line is longer than the limit of %d MiB; save the numbers as .npy", maxLine>>20)
	case broken != nil:
		return nil, broken
	case placed || errors.Is(err, ErrText):
		return nil, err
	case err != nil:
		return nil, input.Place{Line: l.line}.Errorf("%v", err)
	}
	a.text = new(l.text)
	return a, nil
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
		return 0, nil, errors.New("this is neither text nor a MATLAB (v5 to v7), PETSc, .npy or .npz file, or it is damaged; " +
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

// next moves to the next line.
func (l *lines) next() bool {
	for l.rest == "" {
		if !l.blocks.Scan() {
			return false
		}
		l.rest = input.PlainSpaces(input.Tidy(l.blocks.Text()))
		l.read += len(l.blocks.Bytes())
	}
	var ended bool
	l.current, l.rest, ended = strings.Cut(l.rest, "\n")
	l.line, l.open = l.line+1, !ended
	return true
}

// split finds the fields before any comment. Blanks part them, and so does the separator. It reports whether
// that is all there is to the line: no empty cell between separators, and no blank within a cell.
func (l *lines) split(separator byte) (simple bool) {
	line, separators := l.current, 0
	l.fields = l.fields[:0]
	simple = true
	for k := 0; k < len(line) && line[k] != '%' && line[k] != '#'; k++ {
		if line[k] == separator {
			separators++
		}
		start := k
		for k < len(line) && (line[k]-'-' < ';'-'-' || line[k] > ' ' && line[k] != separator &&
			line[k] != '%') { // digits pass the first test
			k++
		}
		if k > start {
			simple = simple && (separator == ' ' || separators == len(l.fields))
			l.fields = append(l.fields, line[start:k])
			k--
		}
	}
	return simple
}

func (l *lines) number(field string) (float64, error) {
	v, ok := input.Number(field)
	if !ok {
		return 0, input.NotNumber(field, "write it with a decimal point, and separate numbers by spaces")
	}
	if v-v != 0 && l.notFinite == 0 {
		l.notFinite = l.line
	}
	return v, nil
}

// remember keeps a value of the current line among the recent ones.
func (l *lines) remember(field string) {
	const kept = 200
	if len(l.recent) == 2*kept {
		l.recent = append(l.recent[:0], l.recent[kept:]...)
	}
	l.recent = append(l.recent, field)
	l.unended = l.open && strings.HasSuffix(l.current, field)
}
