package burgers

import (
	"bytes"
	"fmt"
	"io"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/problem/raster"
)

// length is that of the whole line.
const length = 100

// volumes is a mesh of so many equal cells. It is a problem.Painter.
type volumes int

func (n volumes) width() float64 { return length / float64(n) }

func (n volumes) constant(value float64) []float64 { return slices.Repeat([]float64{value}, int(n)) }

func (n volumes) lengths() []float64 { return n.constant(n.width()) }

func (n volumes) centres() []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = (float64(i) + 0.5) * n.width()
	}
	return x
}

func (n volumes) inlet() []float64 {
	first := make([]float64, n)
	first[0] = 1
	return first
}

func (n volumes) mass() *fem.Sparse {
	var diagonal []fem.Entry
	for i := range int32(n) {
		diagonal = append(diagonal, fem.Entry{Row: i, Col: i, Value: n.width()})
	}
	return fem.NewSparse(int(n), diagonal)
}

// faces returns a row for the right face of each cell, with 1 for the cell behind it and -1 for the one ahead.
func (n volumes) faces() (entries []fem.Entry) {
	for i := range int32(n) {
		entries = append(entries, fem.Entry{Row: i, Col: i, Value: 1})
		if i+1 < int32(n) {
			entries = append(entries, fem.Entry{Row: i, Col: i + 1, Value: -1})
		}
	}
	return entries
}

// Files returns the problem as a study of kind "matrices" with the files that it reads. The keys are their names.
func Files() map[string][]byte {
	n := volumes(defaultCells)
	var mass, faces bytes.Buffer
	arrays.WriteSymmetric(&mass, n.mass())
	into := &arrays.Matrix{Rows: defaultCells, Cols: defaultCells, Entries: n.faces()}
	into.Transpose()
	arrays.WriteReal(&faces, into)
	vector := func(v []float64) []byte {
		var file bytes.Buffer
		arrays.WriteColumns(&file, v)
		return file.Bytes()
	}
	return map[string][]byte{
		"study.toml":  []byte(study),
		"volumes.mtx": mass.Bytes(),
		"faces.mtx":   faces.Bytes(),
		"centres.mtx": vector(n.centres()),
		"inlet.mtx":   vector(n.inlet()),
		"lengths.mtx": vector(n.lengths()),
		"ones.mtx":    vector(n.constant(1)),
	}
}

// Paint draws the state and the error as curves.
func (n volumes) Paint(_, u, difference []float64) *raster.Fields {
	return &raster.Fields{Solution: curve(u), Error: curve(difference), Interval: [2]float64{0, length}}
}

// curve samples the cells' values at equal distances. Where several cells fall to one place it takes the
// value of the largest modulus, since the error at a shock may be a single cell wide.
func curve(cells []float64) raster.Field {
	values := make([]float64, raster.MaxSide)
	for k := range values {
		first := k * len(cells) / len(values)
		end := max((k+1)*len(cells)/len(values), first+1)
		for _, v := range cells[first:end] {
			if !(v*v <= values[k]*values[k]) {
				values[k] = v
			}
		}
	}
	return raster.NewField(len(values), values)
}

// WriteVTK writes each solution as a value in each cell.
func (n volumes) WriteVTK(w io.Writer, _, solutions [][]float64) {
	var fields []arrays.Field
	for i, u := range solutions {
		fields = append(fields, arrays.Field{Name: fmt.Sprint("u_", i), Values: u})
	}
	grid := arrays.UniformGrid{Points: [3]int{int(n) + 1, 1, 1}, Spacing: [3]float64{n.width(), 1, 1}}
	arrays.WriteVTK(w, grid, nil, fields)
}
