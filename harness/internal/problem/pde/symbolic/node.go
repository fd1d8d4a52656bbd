// Package symbolic expands formulas into sums of products of a function of the parameters, a function of the
// position, and the state.
//
// An Algebra holds each formula once, in a normal form, so that equal formulas are equal pointers, and work on a
// shared part is done once. Sums are not multiplied out until Separate needs it, and then only those that mix roles.
// So a factor cancels against its reciprocal, and (x - 1)^20 keeps its accuracy.
package symbolic

import (
	"cmp"
	"errors"
	"fmt"
	"math/cmplx"
	"strconv"

	"github.com/rombench/rombench/fem/formula"
)

// The limits on a formula: its operations, once every name is written out, and the products that it expands into.
const (
	MaxSize  = 100_000
	MaxTerms = 2000
)

// The faults of a formula.
var (
	ErrTooLarge  = fmt.Errorf("has more than the limit of %d operations once its names are written out; simplify it", MaxSize)
	ErrNotFinite = errors.New("is not finite; look for a division by zero, or the root or logarithm of a negative number")
)

// errTooMany stops an expansion. It is no fault, since the formula can stay as it is.
var errTooMany = errors.New("too many terms")

// Role is a set of the kinds of variable.
type Role uint8

// The roles. Time counts as a parameter.
const (
	Parameter Role = 1 << iota
	Position
	State
)

// A Node is a formula in normal form. It is one of:
//
//   - a constant, which is number;
//   - a variable;
//   - a sum, number + Σ scale·part, in which no part is a constant or a sum;
//   - a product, Π part^scale, with real exponents, in which a sum with a whole exponent is monic;
//   - a function of its parts.
type Node struct {
	id     int
	op     formula.Op // Constant, Parameter, Add, Mul, or that of the function
	index  int        // of a variable
	number complex128
	parts  []part

	roles   Role
	complex bool
	bounds  Interval // of a real node
	size    int      // of the tree that it stands for
	expr    *formula.Expr
}

type part struct {
	*Node
	scale complex128
}

// Roles returns the kinds of variable that n depends on.
func (n *Node) Roles() Role { return n.roles }

// Complex reports whether n may have an imaginary part.
func (n *Node) Complex() bool { return n.complex }

// Bounds returns an interval that holds all values of a real n.
func (n *Node) Bounds() Interval { return n.bounds }

// Number returns the value of n, if it is a constant.
func (n *Node) Number() (complex128, bool) { return n.number, n.op == formula.Constant }

// Variable returns the index of n, if it is a variable.
func (n *Node) Variable() (int, bool) { return n.index, n.op == formula.Parameter }

// only reports whether n depends on nothing but variables of the given roles.
func (n *Node) only(roles Role) bool { return n.roles&^roles == 0 }

// An Algebra makes nodes. It keeps the first fault in Err, after which its results mean nothing.
// It is not safe for concurrent use.
type Algebra struct {
	Zero, One *Node
	Err       error

	nodes    map[string]*Node
	expanded map[*Node][]Term
}

// New returns an algebra without variables.
func New() *Algebra {
	a := &Algebra{nodes: map[string]*Node{}, expanded: map[*Node][]Term{}}
	a.Zero = a.Number(0)
	a.One = a.Number(1)
	return a
}

// Number returns the constant z.
func (a *Algebra) Number(z complex128) *Node {
	return a.intern(Node{op: formula.Constant, number: z})
}

// Real returns a real variable that stays within the bounds. Its index is the one that it has in a formula.Expr.
func (a *Algebra) Real(index int, role Role, bounds Interval) *Node {
	return a.intern(Node{op: formula.Parameter, index: index, roles: role, bounds: bounds})
}

// Complex returns a complex variable.
func (a *Algebra) Complex(index int, role Role) *Node {
	return a.intern(Node{op: formula.Parameter, index: index, roles: role, bounds: Unbounded, complex: true})
}

func (a *Algebra) fail(err error) *Node {
	a.Err = cmp.Or(a.Err, err)
	return a.Zero
}

// intern returns the one node that equals n, whose parts are in normal form.
func (a *Algebra) intern(n Node) *Node {
	key := n.key()
	if known := a.nodes[key]; known != nil {
		return known
	}
	n.id = len(a.nodes)
	n.size = 1
	n.complex = n.complex || imag(n.number) != 0
	finite := isFinite(n.number)
	for _, p := range n.parts {
		n.roles |= p.roles
		n.size += p.size
		n.complex = n.complex || p.complex || imag(p.scale) != 0
		finite = finite && isFinite(p.scale)
	}
	switch {
	case !finite:
		return a.fail(ErrNotFinite)
	case n.size > MaxSize:
		return a.fail(ErrTooLarge)
	}
	switch n.op {
	case formula.Abs, formula.Re, formula.Im, formula.Min, formula.Max, formula.Sign, formula.Step:
		n.complex = false
	}
	n.bounds = n.bound()
	a.nodes[key] = &n
	return &n
}

func isFinite(z complex128) bool { return !cmplx.IsInf(z) && !cmplx.IsNaN(z) }

// key identifies a node. The numbers of a sum count to 15 digits, since making it monic rounds them.
func (n *Node) key() string {
	digits := -1
	if n.op == formula.Add {
		digits = 14
	}
	key := append([]byte(n.op), ' ')
	number := func(z complex128) {
		key = strconv.AppendFloat(append(key, ' '), real(z)+0, 'e', digits, 64) // adding zero turns -0 into 0
		if imag(z) != 0 {
			key = strconv.AppendFloat(append(key, 'i'), imag(z), 'e', digits, 64)
		}
	}
	key = strconv.AppendInt(key, int64(n.index), 10)
	key = strconv.AppendBool(key, n.complex)
	number(n.number)
	for _, p := range n.parts {
		key = strconv.AppendInt(append(key, ';'), int64(p.id), 10)
		number(p.scale)
	}
	return string(key)
}
