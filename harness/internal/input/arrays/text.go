package arrays

import (
	"cmp"
	"io"

	"github.com/rombench/rombench/harness/internal/input/tabular"
)

// text is what an array that was read from text knows of its file.
type text struct {
	tabular.Notes
	table bool // the file has no banner to say what it holds
}

func (a *array) isTable() bool { return a.text != nil && a.text.table }

// readText reads a Matrix Market file of the given size in bytes or, if plain allows it, a table.
func readText(r io.Reader, size int, plain bool) (a *array, err error) {
	lines := tabular.NewLines(r)
	words := banner(lines.Current)
	switch {
	case words != nil:
		a, err = readMarket(lines, words)
	case plain:
		a, err = readTable(lines, size)
	default:
		// A file that is no text at all has an error of its own.
		return nil, cmp.Or(lines.Finish(nil), ErrText)
	}
	if err := lines.Finish(err); err != nil {
		return nil, err
	}
	a.text = &text{Notes: lines.Notes, table: words == nil}
	return a, nil
}

// readTable returns the rows of a table. If the last is short, it returns one column of all the numbers.
func readTable(lines *tabular.Lines, size int) (*array, error) {
	var all values
	expected := 0
	keep := func(row []complex128) {
		if count := len(all.re) + len(row); count > cap(all.re) {
			// The rest of the file is likely to hold as many numbers per byte as the part that has been read.
			estimate := 1.05 * float64(count) * float64(size) / float64(lines.Consumed())
			expected = int(min(estimate, MaxEntries))
		}
		for _, v := range row {
			all.push(v, expected)
		}
	}
	options := tabular.MatrixOptions{MaxSide: MaxSide, MaxEntries: MaxEntries, Formats: ErrText.Error()}
	rows, cols, err := lines.ReadMatrix(options, keep)
	if err != nil {
		return nil, err
	}
	if lines.Ragged != nil {
		rows, cols = len(all.re), 1
	}
	a := &array{rows: rows, cols: cols}
	return a, a.fill(all, false)
}
