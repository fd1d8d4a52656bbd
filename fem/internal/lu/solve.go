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
	colScale, rowScale := f.scales[:p.n], f.scales[p.n:]
	for at, i := range f.order {
		for part := range p.parts {
			to := b.row(at)
			scale := rowScale[i]
			for l, value := range v.Row(part*p.n + int(i)) {
				to[l*p.parts+part] = value * scale
			}
		}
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
	for at, i := range f.order {
		for part := range p.parts {
			from := x.row(at)
			scale := colScale[i]
			to := v.Row(part*p.n + int(i))
			for l := range to {
				to[l] = from[l*p.parts+part] * scale
			}
		}
	}
}
