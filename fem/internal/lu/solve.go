package lu

import (
	"github.com/rombench/rombench/fem/internal/lanes"
)

// Workspace is memory that solves can reuse. The zero value is ready.
type Workspace struct {
	multiplier
	b, x     lanes.Block
	lockstep []float64
}

// Solve overwrites v with A(θ)⁻¹v. No lane affects another. A single vector may come as a block of width 1.
func (f *Factor) Solve(v lanes.Block, w *Workspace) {
	p, width := f.pencil, f.pencil.parts*v.Width
	w.parts = p.parts
	w.single = width == 1
	w.b.Resize(p.n+1, width)
	w.x.Resize(p.n+1, width)
	clear(w.x.Data)
	b := matrix{w.b.Data, width}
	x := matrix{w.x.Data, width}
	for part := range p.parts {
		f.load(b.data[part:], v.Data[part*p.n*v.Width:], v.Width)
	}
	for r := range f.records {
		steps := f.records[r].steps
		for k := range steps {
			s := &steps[k]
			w.add(x, s.cols[:s.pivots], &lanes.One, s.inverse, b, s.rows[:s.pivots], width)
			w.add(b, s.rows[s.pivots:], &lanes.MinusOne, s.lower, x, s.cols[:s.pivots], width)
		}
	}
	for r := len(f.records) - 1; r >= 0; r-- {
		steps := f.records[r].steps
		for k := len(steps) - 1; k >= 0; k-- {
			s := &steps[k]
			w.add(x, s.cols[:s.pivots], &lanes.MinusOne, s.upper, x, s.cols[s.pivots:], width)
		}
	}
	for part := range p.parts {
		f.store(v.Data[part*p.n*v.Width:], x.data[part:], v.Width)
	}
}

// load scales one part of so many right-hand sides, and copies it in the order of elimination.
func (f *Factor) load(b, v []float64, width int) {
	parts := f.pencil.parts
	rowScales := f.scales[f.pencil.n:]
	for at, i := range f.order {
		for l := range width {
			b[(at*width+l)*parts] = v[int(i)*width+l] * rowScales[i]
		}
	}
}

// store is the reverse of load, for solutions.
func (f *Factor) store(v, x []float64, width int) {
	parts := f.pencil.parts
	colScales := f.scales[:f.pencil.n]
	for at, i := range f.order {
		for l := range width {
			v[int(i)*width+l] = x[(at*width+l)*parts] * colScales[i]
		}
	}
}
