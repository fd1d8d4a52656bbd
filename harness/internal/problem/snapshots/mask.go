package snapshots

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/document"
)

// A fill is the value that marks an entry as missing, beside NaN. Without one, both are NaN.
type fill struct {
	value  float64
	single float64 // as a file in single precision keeps it
}

func readFill(r *document.Reader, t *document.Value) fill {
	value := r.Number(t, "missing", math.NaN(), func(float64) string { return "" })
	if math.Abs(value) > math.MaxFloat32*(1+1e-8) { // which is mostly written rounded up
		return fill{value, value}
	}
	return fill{value, float64(float32(max(-math.MaxFloat32, min(value, math.MaxFloat32))))}
}

func (m fill) given() bool { return !math.IsNaN(m.value) }

func (m fill) digests() []string {
	if !m.given() {
		return nil
	}
	return []string{fmt.Sprint("missing ", m.value)}
}

func (m fill) marks(v float64) bool { return math.IsNaN(v) || v == m.value || v == m.single }

// A cell is an entry of a state in a piece, with its value.
type cell struct {
	piece
	at    int // among the numbers of the piece
	value float64
}

// subscripts returns those of the cell in its file, counted from 0.
func (c cell) subscripts() []int {
	subscripts := make([]int, len(c.Shape))
	rest := c.at
	for _, axis := range slices.Backward(c.axes) {
		if axis == c.points {
			subscripts[axis] = c.index
			continue
		}
		subscripts[axis] = rest % c.Shape[axis]
		rest /= c.Shape[axis]
	}
	return subscripts
}

func (c cell) String() string {
	var numbers []string
	for _, subscript := range c.subscripts() {
		numbers = append(numbers, fmt.Sprint(subscript+1))
	}
	return "entry (" + strings.Join(numbers, ", ") + ")"
}

// scan reads all states once, to find the entries that are missing and whether any other is complex.
// It refuses an infinity, and an entry that only some states lack.
func (f *field) scan(missing fill) error {
	re := make([]float64, f.pieces[0].states()*f.entries)
	var im, first []float64
	var lacks []bool
	for _, p := range f.pieces {
		if p.Complex && im == nil {
			im = make([]float64, len(re))
		}
		if err := p.Read(p.index, p.axes, re, im); err != nil {
			return err
		}
		if p.Complex {
			f.foldImaginary(re, im, missing)
		}
		if first == nil {
			first = slices.Clone(re[:f.entries])
			for _, v := range first {
				lacks = append(lacks, missing.marks(v))
			}
		}
		for start := 0; start < len(re); start += f.entries {
			for k, v := range re[start:][:f.entries] {
				if missing.marks(v) != lacks[k] || math.IsInf(v, 0) && !lacks[k] {
					return errEntry(cell{p, start + k, v}, cell{f.pieces[0], k, first[k]}, missing)
				}
			}
		}
	}
	return f.leaveOut(lacks)
}

// foldImaginary notes whether an entry is complex. An imaginary part that is not finite takes the place of its real part.
func (f *field) foldImaginary(re, im []float64, missing fill) {
	for k, v := range im {
		switch {
		case missing.marks(re[k]):
		case !input.Finite(v):
			re[k] = v
		case v != 0:
			f.complex = true
		}
	}
}

// errEntry explains a cell that is infinite, or of which only it or its like in the first state is missing.
func errEntry(c, first cell, missing fill) error {
	if math.IsInf(c.value, 0) && !missing.marks(c.value) {
		return c.Place(c.subscripts()).Errorf("%v is %v, which is not finite; mend the export, or remove that solution", c, c.value)
	}
	absent, present := c, first
	if missing.marks(first.value) {
		absent, present = first, c
	}
	other := present.String()
	if present.block != absent.block {
		other += " of " + present.Source.String()
	}
	return absent.Place(absent.subscripts()).Errorf("%v is %v, but %s, the same place in another solution or at another time, is %v; "+
		"an entry is left out only if it is missing in all, so mark it in all, fill it in, or remove a solution that failed",
		absent, absent.value, other, present.value)
}

// leaveOut keeps the entries that the states do not lack.
func (f *field) leaveOut(lacks []bool) error {
	if !slices.Contains(lacks, true) {
		return nil
	}
	for k, lacking := range lacks {
		if !lacking {
			f.kept = append(f.kept, k)
		}
	}
	if f.kept == nil {
		return f.pieces[0].Source.Errorf("all entries of all solutions are missing; check the export, and the key missing")
	}
	return nil
}

// noticeMissing says how many entries are left out, or that the value which should mark some marks none.
func (s *dataset) noticeMissing(missing fill) {
	entries := 0
	kept := 0
	for _, f := range s.fields {
		entries += f.entries
		kept += f.unknowns()
	}
	switch {
	case kept < entries:
		s.notice("%d of the %d entries are missing in every solution, and are left out", entries-kept, entries)
	case missing.given():
		s.notice("missing = %v, but no entry has that value; give it with all its digits", missing.value)
	}
}
