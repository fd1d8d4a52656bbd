package pde

import (
	"io"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/assembly"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/input/expression"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/affine"
	"github.com/rombench/rombench/harness/internal/problem/pde/symbolic"
	"github.com/rombench/rombench/harness/internal/problem/raster"
)

// A norm of derivatives alone does not see a constant, so its matrix is singular for a field that is nowhere zero.
// A small term in u² would leave it nearly singular, and spoil the norm of a wall at 300 K. So the unknowns of such
// a field are counted from its value at one fixed node. That changes no derivative, and the constant is gone.

// A datum is the fixed value from which the unknowns of a field are counted. The zero datum is none.
type datum struct {
	value   *symbolic.Node // a function of the parameters and t
	unknown int32          // that has this value, and so is zero in every state
}

// chooseData finds a datum for each field that needs one under a norm, and returns the fixed values g as counted from them.
func (c *compiler) chooseData(inner []integral, g nodalValues) (nodalValues, error) {
	fieldOf := c.fieldOfUnknowns()
	for field, f := range c.fields {
		seen := slices.ContainsFunc(inner, func(in integral) bool { return in.test == assembly.Factor{Field: field} })
		pinned := slices.DeleteFunc(slices.Clone(c.pinned), func(i int32) bool { return int(fieldOf[i]) != field })
		if seen || c.heldAtZero[field] || len(pinned) == 0 {
			continue
		}
		slices.Sort(pinned)
		pinned = slices.Compact(pinned)
		d := c.calmest(pinned, g)
		if c.roughInTime(d.value.Expr()) {
			return g, c.norm.errorf(`does not see a constant, and all fixed values of %s vary in time, `+
				`with a kink or a jump; use "h1" or "l2", or add a term in %s^2`, f.name, f.name)
		}
		lowered := func(by float64) *fem.Sparse {
			level := make([]float64, len(fieldOf))
			for _, i := range pinned {
				level[i] = -by
			}
			return affine.Column(level)
		}
		terms := slices.Concat(g.sum, c.terms(c.restAt(g, d.unknown), lowered(1), f.Place))
		for _, t := range g.sum {
			t.Sparse = lowered(t.At(d.unknown, 0))
			terms = append(terms, t)
		}
		g.sum = gather(terms)
		c.data[field] = d
		c.notef("the norm does not see a constant, so the unknowns of %s are counted from its fixed value %s",
			f.name, expression.Format(d.value.Expr(), c.box.Names))
	}
	return g, nil
}

// calmest returns the datum of the first of some pinned unknowns whose value is free of t, or else of the first.
func (c *compiler) calmest(pinned []int32, g nodalValues) datum {
	whole := func(i int32) *symbolic.Node { return c.Add(c.node(valueOf(g.sum, i)), c.restAt(g, i)) }
	calm := slices.IndexFunc(pinned, func(i int32) bool { return !c.box.UsesTime(whole(i).Expr()) })
	i := pinned[max(calm, 0)]
	return datum{value: whole(i), unknown: i}
}

// restAt returns the part of one fixed value that is not in the affine sum, as a function of the parameters and t.
func (c *compiler) restAt(g nodalValues, unknown int32) *symbolic.Node {
	for _, r := range g.rests {
		for _, n := range r.nodes {
			if c.space.Unknown(r.test.Field, n.node) == unknown {
				return c.atPoint(r.formula, c.space.Nodes()[n.node], n.cell)
			}
		}
	}
	return c.Zero
}

// roughInTime reports whether a formula may have a kink or a jump in t, which its derivatives would miss.
func (c *compiler) roughInTime(e formula.Expr) bool {
	switches := []formula.Op{formula.Step, formula.Sign, formula.Abs, formula.Min, formula.Max}
	return formula.Fold(e, func(e formula.Expr, args []bool) bool {
		return slices.Contains(args, true) || slices.Contains(switches, e.Op) && c.box.UsesTime(e)
	})
}

// valueOf returns one entry of a vector, without the terms that are zero there.
func valueOf(g affine.Sum, i int32) formula.Expr {
	return slices.DeleteFunc(slices.Clone(g), func(t affine.Term) bool { return t.At(i, 0) == 0 }).Entry(i, 0)
}

// level returns a derivative in time of the value from which a field is counted.
func (c *compiler) level(field, derivative int) *symbolic.Node {
	if c.data[field].value == nil {
		return c.Zero
	}
	return c.inTime(c.data[field].value, derivative)
}

// grounded returns the matrix of the norm, made definite by more weight on the unknowns that are zero in every state.
func (c *compiler) grounded(inner affine.Sum) affine.Sum {
	n := c.space.Unknowns()
	var entries []fem.Entry
	for _, d := range c.data {
		if d.value != nil {
			weight := inner.Part(expression.One, n).At(d.unknown, d.unknown)
			entries = append(entries, fem.Entry{Row: d.unknown, Col: d.unknown, Value: weight})
		}
	}
	return gather(append(inner, c.terms(c.One, fem.NewSparse(n, entries), c.norm.Place)...))
}

func (c *compiler) hasData() bool {
	return slices.ContainsFunc(c.data, func(d datum) bool { return d.value != nil })
}

// levelled is a Painter that adds to each field the value from which it is counted.
type levelled struct {
	problem.Painter
	fieldOf []uint8
	levels  []formula.Expr // for each field
}

func (c *compiler) levelled(painter problem.Painter) problem.Painter {
	l := levelled{Painter: painter, fieldOf: c.fieldOfUnknowns()}
	for field := range c.fields {
		l.levels = append(l.levels, c.level(field, 0).Expr())
	}
	return l
}

func (l levelled) Paint(y, u, difference []float64) *raster.Fields {
	return l.Painter.Paint(y, l.whole(y, u), difference)
}

func (l levelled) WriteVTK(w io.Writer, points, solutions [][]float64) {
	whole := make([][]float64, len(solutions))
	for i, u := range solutions {
		whole[i] = l.whole(points[i], u)
	}
	l.Painter.WriteVTK(w, points, whole)
}

// whole returns the values of the fields, given the unknowns.
func (l levelled) whole(y, u []float64) []float64 {
	levels := make([]complex128, len(l.levels))
	for field, e := range l.levels {
		levels[field] = expression.Value(e, y)
	}
	values := slices.Clone(u)
	n := len(l.fieldOf)
	for i, field := range l.fieldOf {
		values[i] += real(levels[field])
		if len(u) > n {
			values[n+i] += imag(levels[field])
		}
	}
	return values
}
