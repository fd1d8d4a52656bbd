package formula

import "math"

// An instruction is a node whose arguments are earlier instructions. Equal instructions have equal values.
type instruction struct {
	op   Op
	a, b int    // the arguments; an operation with one has it twice
	bits uint64 // of a constant
	// index is that of a parameter.
	index int
	// inComplex says that an argument is complex, and isComplex that the result is.
	inComplex, isComplex bool
}

// A compiler lists the distinct nodes of some formulas, each after its arguments.
type compiler struct {
	code  []instruction
	known map[instruction]int
}

// Compile returns a program for the real parts of the formulas, which must pass Check.
// Parts that are equal, within a formula or between them, are worked out once.
func Compile(formulas ...Expr) *Program {
	c := compiler{known: map[instruction]int{}}
	var results []int
	// One walk over all the formulas visits what they share only once.
	const list Op = "list"
	Fold(list.Of(formulas...), func(e Expr, args []int) int {
		if e.Op == list {
			results = args
			return 0
		}
		return c.node(e, args)
	})
	registers, count := allocate(c.code, results)
	p := Program{code: c.code, results: results, registers: registers, registerCount: count}
	return p.Clone()
}

func (c *compiler) node(e Expr, args []int) int {
	switch e.Op {
	case Constant:
		return c.constant(e.Value)
	case Parameter:
		return c.emit(instruction{op: Parameter, index: e.Index})
	case Imaginary:
		return c.emit(instruction{op: Imaginary, isComplex: true})
	}
	return c.apply(e.Op, args[0], args[len(args)-1])
}

func (c *compiler) emit(in instruction) int {
	k, ok := c.known[in]
	if !ok {
		k = len(c.code)
		c.known[in] = k
		c.code = append(c.code, in)
	}
	return k
}

func (c *compiler) constant(v float64) int {
	return c.emit(instruction{op: Constant, bits: math.Float64bits(v)})
}

// maxProductPower is the largest exponent that is multiplied out. Rounding errors grow with it.
const maxProductPower = 16

func (c *compiler) apply(op Op, a, b int) int {
	left, right := c.code[a], c.code[b]
	inComplex := left.isComplex || right.isComplex
	v := math.Float64frombits(right.bits)
	switch {
	case left.op == Constant && right.op == Constant:
		return c.constant(op.inReals(math.Float64frombits(left.bits), v))
	case op == Pow && !inComplex && right.op == Constant && v == math.Trunc(v) && math.Abs(v) <= maxProductPower:
		return c.power(a, int(v))
	case (op == Add || op == Mul) && a > b:
		a, b = b, a
	}
	return c.emit(instruction{op: op, a: a, b: b, inComplex: inComplex, isComplex: inComplex && !op.realValued()})
}

func (c *compiler) power(base, n int) int {
	switch {
	case n < 0:
		return c.apply(Div, c.constant(1), c.power(base, -n))
	case n == 0:
		return c.constant(1)
	case n == 1:
		return base
	case n%2 == 1:
		return c.apply(Mul, c.power(base, n-1), base)
	}
	root := c.power(base, n/2)
	return c.apply(Mul, root, root)
}

// allocate gives each operation a register for its values, and returns how many there
// are. A register is used again once nothing needs its values, which keeps all in the cache.
func allocate(code []instruction, results []int) (registers []int, count int) {
	lastUse := make([]int, len(code))
	for k, in := range code {
		if in.op.Arity() > 0 {
			lastUse[in.a] = k
			lastUse[in.b] = k
		}
	}
	for _, k := range results {
		lastUse[k] = len(code)
	}
	registers = make([]int, len(code))
	var free []int
	release := func(arg, k int) {
		if lastUse[arg] == k && code[arg].op.Arity() > 0 {
			free = append(free, registers[arg])
		}
	}
	for k, in := range code {
		if in.op.Arity() == 0 {
			continue
		}
		release(in.a, k)
		if in.b != in.a {
			release(in.b, k)
		}
		if len(free) == 0 {
			free = append(free, count)
			count++
		}
		registers[k] = free[len(free)-1]
		free = free[:len(free)-1]
	}
	return registers, count
}
