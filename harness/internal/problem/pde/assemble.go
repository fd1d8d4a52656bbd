package pde

import (
	"math"
	"slices"
	"sync"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/assembly"
	"github.com/rombench/rombench/fem/mesh"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/problem/affine"
	"github.com/rombench/rombench/harness/internal/problem/pde/symbolic"
)

// A share is an integral whose coefficient is scale times a real function, and times i if it is imaginary.
type share struct {
	integral
	realFunction
}

// assemble returns the sum of some integrals. Those over one patch with proportional coefficients are integrated together.
func (c *compiler) assemble(
	integrals []integral, integrate func(assembly.Domain, []assembly.Product) *fem.Sparse,
) (affine.Sum, error) {
	var shares []share
	for _, in := range integrals {
		for _, f := range c.realFunctions(in.Coefficient) {
			shares = append(shares, share{in, f})
		}
	}
	type key struct {
		over *assembly.Domain
		coefficientKey
	}
	var terms []affine.Term
	var fault notFinite
	for _, group := range groupBy(shares, func(s share) key { return key{s.over, s.coefficientKey} }) {
		var products []assembly.Product
		for _, s := range group {
			products = append(products, assembly.Product{
				Test:   s.test,
				Trial:  s.trial,
				Scale:  s.scale,
				Weight: c.weight(s.integral, &fault),
			})
		}
		first := group[0]
		terms = append(terms, affine.Term{
			Sparse:      integrate(*first.over, products),
			Coefficient: first.function.Expr(),
			Imaginary:   first.imaginary,
			Origin:      first.origin.Place,
		})
		if err := fault.error(c.body); err != nil {
			return nil, err
		}
	}
	return gather(terms), nil
}

// matrices returns the sum of the integrals of a bilinear form.
func (c *compiler) matrices(integrals []integral) (affine.Sum, error) {
	return c.assemble(integrals, func(d assembly.Domain, products []assembly.Product) *fem.Sparse {
		return c.space.Matrix(d, products...)
	})
}

// vectors returns the sum of the integrals of a linear form.
func (c *compiler) vectors(integrals []integral) (affine.Sum, error) {
	return c.assemble(integrals, func(d assembly.Domain, products []assembly.Product) *fem.Sparse {
		sources := make([]assembly.Source, len(products))
		for k, p := range products {
			sources[k] = assembly.Source{Test: p.Test, Scale: p.Scale, Weight: p.Weight}
		}
		return affine.Column(c.space.Vector(d, sources...))
	})
}

// weight returns the weight of an integral as the assembler takes it.
func (c *compiler) weight(in integral, fault *notFinite) assembly.Weight {
	if in.Weight == c.One {
		return nil
	}
	evaluate := c.evaluator(in.Weight)
	return func(at *assembly.Points, values []float64) {
		copy(values, evaluate(nil, at)[0])
		fault.check(in.origin, at.At, values)
	}
}

// notFinite keeps a point at which a formula is not finite. It is the least, so that the order of the checks does not matter.
type notFinite struct {
	sync.Mutex
	origin *typed // nil while all is finite
	at     mesh.Point
}

func (f *notFinite) check(origin typed, points []mesh.Point, values []float64) {
	k := slices.IndexFunc(values, func(v float64) bool { return !input.Finite(v) })
	if k < 0 {
		return
	}
	f.Lock()
	defer f.Unlock()
	if f.origin == nil || slices.Compare(points[k][:], f.at[:]) < 0 {
		f.origin = &origin
		f.at = points[k]
	}
}

func (f *notFinite) error(b *body) error {
	if f.origin == nil {
		return nil
	}
	return f.origin.errorf("is not finite at %s; "+
		"look for a division by zero, or the root or logarithm of a negative number", b.describePoint(f.at))
}

// fieldOfUnknowns returns the field that each unknown is a value of.
func (c *compiler) fieldOfUnknowns() []uint8 {
	fieldOf := make([]uint8, c.space.Unknowns())
	for node := range int32(len(c.space.Nodes())) {
		for field := range c.fields {
			if i := c.space.Unknown(field, node); i != assembly.None {
				fieldOf[i] = uint8(field)
			}
		}
	}
	return fieldOf
}

// freeField returns a field to which a constant can be added without changing the product with a sum of matrices, or -1.
// It passes over the fields that something else may hold.
func (c *compiler) freeField(sum affine.Sum, held func(field int) bool) int {
	const rounding = 1e-13
	n := c.space.Unknowns()
	fieldOf := c.fieldOfUnknowns()
	for field := range c.fields {
		if held(field) {
			continue
		}
		// The real parts of the rows come first, and then the imaginary ones.
		totals := make([]float64, 2*n)
		sizes := make([]float64, 2*n)
		for _, t := range sum {
			weight := t.Coefficient.At(c.box.Domain.Centre())
			offset := 0
			if t.Imaginary {
				offset = n
			}
			for e := range t.All() {
				if int(fieldOf[e.Col]) == field {
					totals[offset+int(e.Row)] += weight * e.Value
					sizes[offset+int(e.Row)] += math.Abs(weight * e.Value)
				}
			}
		}
		if slices.Contains(fieldOf, uint8(field)) && slices.EqualFunc(totals, sizes, func(total, size float64) bool {
			return math.Abs(total) <= rounding*size
		}) {
			return field
		}
	}
	return -1
}

// real returns the node of a real number.
func (c *compiler) real(v float64) *symbolic.Node { return c.Number(complex(v, 0)) }
