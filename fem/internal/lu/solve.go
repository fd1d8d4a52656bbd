package lu

import (
	"slices"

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
	for i, at := range p.place {
		for part := range p.parts {
			to := b.row(int(at))
			scale := f.rowScale[at]
			for l, value := range v.Row(part*p.n + i) {
				to[l*p.parts+part] = value * scale
			}
		}
	}
	for _, steps := range f.steps {
		for k := range steps {
			s := &steps[k]
			w.add(x, s.cols[:s.pivots], &lanes.One, s.upper, b, s.rows[:s.pivots], width)
			w.add(b, s.rows[s.pivots:], &lanes.MinusOne, s.lower, x, s.cols[:s.pivots], width)
		}
	}
	for _, steps := range slices.Backward(f.steps) {
		for k := range slices.Backward(steps) {
			s := &steps[k]
			w.add(x, s.cols[:s.pivots], &lanes.MinusOne, s.upper.from(0, p.parts*s.pivots), x, s.cols[s.pivots:], width)
		}
	}
	for i, at := range p.place {
		for part := range p.parts {
			from := x.row(int(at))
			scale := f.colScale[at]
			to := v.Row(part*p.n + i)
			for l := range to {
				to[l] = from[l*p.parts+part] * scale
			}
		}
	}
}
