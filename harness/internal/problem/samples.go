package problem

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/input/sheet"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/shared/sampling"
)

// MaxSamples is the most test samples that a study may have.
const MaxSamples = 1_000_000

// Samples says where the test samples come from.
type Samples struct {
	Count     int
	Seed      uint32
	Generator string
	File      *arrays.Source // if set, in place of the others
}

// Record identifies the samples. The count of those in a file is left 0.
func (s Samples) Record() (record.Samples, error) {
	if s.File == nil {
		return record.Samples{Count: s.Count, Seed: s.Seed, Generator: s.Generator, Hash: record.Hash(s.Generator, fmt.Sprint(s.Count, s.Seed))}, nil
	}
	var files Digests
	hash := record.Hash(files.File(s.File.Path), s.File.Variable)
	return record.Samples{File: filepath.Base(s.File.String()), Hash: hash}, files.Err
}

// Count returns the number of samples.
func (in *Instance) Count() int { return in.samples.Count }

// Points returns the test samples.
func (in *Instance) Points() [][]float64 {
	if in.TestPoints != nil {
		return in.TestPoints
	}
	stream := sampling.LibStdCxx(in.samples.Seed)
	if in.samples.Generator == "numpy" {
		stream = sampling.NumPy(in.samples.Seed)
	}
	return stream.Draw(in.samples.Count, in.Domain.Box, in.Domain.Log)
}

// readPoints returns the samples in a file, which must lie in the box.
func (in *Instance) readPoints(source arrays.Source) ([][]float64, error) {
	table, err := readTable(source, in.Domain.Dim())
	if err != nil {
		return nil, err
	}
	if table.Counting && !in.Domain.Contains(table.Rows[0]) && in.Domain.Dim() > 1 {
		table.Rows, table.Lines = table.Rows[1:], table.Lines[1:]
	} else if table.Counting && in.Domain.Dim() > 1 {
		return nil, input.Place{File: source.Path, Line: table.Lines[0]}.Errorf("this line may be a sample, or the header that pandas writes; remove it, or write 0.0 if it is a sample")
	}
	for i, y := range table.Rows {
		for j, v := range y {
			// A script that computes the end of a range may miss it by a rounding error.
			if y[j] = min(max(v, in.Domain.Lo[j]), in.Domain.Hi[j]); math.Abs(v-y[j]) <= 1e-14*math.Abs(v) {
				continue
			}
			place, which := input.Place{File: source.String()}, fmt.Sprint("row ", i+1)
			if table.Lines != nil {
				place.Line, which = table.Lines[i], "this sample"
			}
			return nil, place.Errorf("%s is outside the box of %s: parameter %d is %v, and its range is [%v, %v]; correct the sample, or widen the range",
				which, in.Name, j+1, v, in.Domain.Lo[j], in.Domain.Hi[j])
		}
	}
	return table.Rows, nil
}

func readTable(source arrays.Source, columns int) (table *sheet.Table, err error) {
	tooMany := source.Errorf("there are more than the limit of %d samples or %d numbers; use fewer", MaxSamples, arrays.MaxEntries)
	m, err := arrays.Read(source)
	if errors.Is(err, arrays.ErrText) {
		if table, err = sheet.Read(source.Path, columns); err == nil && len(table.Rows) > MaxSamples {
			err = tooMany
		}
		return table, err
	} else if err != nil {
		return nil, err
	}
	if m.Cols != columns && m.Rows == columns {
		m.Transpose()
	}
	switch {
	case m.Cols != columns || m.Rows == 0:
		return nil, source.Errorf("the array is %d × %d; it needs one row for each sample and %d columns, one for each parameter", m.Rows, m.Cols, columns)
	case m.Rows > MaxSamples || m.Rows*m.Cols > arrays.MaxEntries:
		return nil, tooMany
	}
	return &sheet.Table{Rows: m.Dense()}, nil
}
