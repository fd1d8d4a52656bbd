package formula

import (
	"math"

	"github.com/rombench/rombench/fem/internal/lanes"
)

// A Program evaluates some formulas at many points. It holds its own working
// memory, so each goroutine needs a Clone.
type Program struct {
	code          []instruction
	results       []int // the instruction of each formula
	registers     []int // the register of each instruction
	registerCount int

	columns []column  // the values of each instruction
	single  []float64 // for each instruction, the two parts of a value that all points share
	memory  []float64 // for each register, a chunk of real parts and one of imaginary parts
}

// chunk is the number of points that go through the instructions together.
const chunk = 256

// A column holds the values of an instruction at the points of a chunk, or one value if they do not vary.
type column struct {
	re, im []float64 // im is nil for a real instruction
	varies bool
}

// Clone returns the same program with working memory of its own.
func (p *Program) Clone() *Program {
	q := *p
	q.columns = make([]column, len(p.code))
	q.single = make([]float64, 2*len(p.code))
	q.memory = make([]float64, 2*chunk*p.registerCount)
	for k, in := range p.code {
		switch in.op {
		case Constant:
			q.columns[k].re = []float64{math.Float64frombits(in.bits)}
		case Imaginary:
			q.columns[k] = column{re: []float64{0}, im: []float64{1}}
		}
	}
	return &q
}

// Run sets outputs[q][k] to formula q at point k. The outputs must have one length, and not overlap the inputs.
//
// inputs[j] holds parameter j at each point, or else one number for all points. What depends only on
// such numbers is worked out once. An input that no formula names may be nil. Run allocates nothing.
func (p *Program) Run(outputs, inputs [][]float64) {
	if len(p.results) == 0 {
		return
	}
	points := len(outputs[0])
	for lo := 0; lo < points; lo += chunk {
		hi := min(lo+chunk, points)
		for k := range p.code {
			if lo == 0 || p.columns[k].varies {
				p.execute(k, inputs, lo, hi)
			}
		}
		for q, k := range p.results {
			spread(outputs[q][lo:hi], p.columns[k].re)
		}
	}
}

// execute works out instruction k at the points from lo to hi.
func (p *Program) execute(k int, inputs [][]float64, lo, hi int) {
	in := &p.code[k]
	c := &p.columns[k]
	switch in.op {
	case Constant, Imaginary:
		return
	case Parameter:
		c.re = inputs[in.index]
		c.varies = len(c.re) != 1
		if c.varies {
			c.re = c.re[lo:hi:len(c.re)]
		}
		return
	}
	a, b := &p.columns[in.a], &p.columns[in.b]
	c.varies = a.varies || b.varies
	n := 1
	room := p.single[2*k:]
	if c.varies {
		n = hi - lo
		room = p.memory[2*chunk*p.registers[k]:]
	}
	c.re = room[:n]
	if in.isComplex {
		c.im = room[n : 2*n]
	}
	if in.inComplex {
		in.op.overComplex(c, a, b)
	} else {
		in.op.overReals(c.re, a.re, b.re)
	}
}

// spread copies values to dst, or fills it if there is only one.
func spread(dst, values []float64) {
	if len(values) > 1 {
		copy(dst, values)
		return
	}
	for k := range dst {
		dst[k] = values[0]
	}
}

// overReals takes operands that are columns or one number. An operation with one operand has it twice.
// The cheap operations have loops of their own, in which no choice is made for each point.
func (op Op) overReals(dst, a, b []float64) {
	switch op {
	case Add:
		lanes.Add.Apply(dst, a, b)
	case Sub:
		lanes.Subtract.Apply(dst, a, b)
	case Mul:
		lanes.Multiply.Apply(dst, a, b)
	case Div:
		lanes.Divide.Apply(dst, a, b)
	case Neg:
		lanes.Multiply.Apply(dst, a, lanes.MinusOne[:1])
	case Exp:
		lanes.Exp(dst, a)
	case Abs:
		for k, v := range a {
			dst[k] = math.Abs(v)
		}
	case Sqrt:
		for k, v := range a {
			dst[k] = math.Sqrt(v)
		}
	default:
		for k := range dst {
			dst[k] = op.inReals(a[min(k, len(a)-1)], b[min(k, len(b)-1)])
		}
	}
}

func (op Op) overComplex(dst, a, b *column) {
	for k := range dst.re {
		z := op.inComplex(a.at(k), b.at(k))
		dst.re[k] = real(z)
		if dst.im != nil {
			dst.im[k] = imag(z)
		}
	}
}

func (c *column) at(k int) complex128 {
	if !c.varies {
		k = 0
	}
	if c.im == nil {
		return complex(c.re[k], 0)
	}
	return complex(c.re[k], c.im[k])
}
