package symbolic

import (
	"math"

	"github.com/rombench/rombench/fem/formula"
)

// Interval is the numbers from Lo to Hi.
type Interval struct{ Lo, Hi float64 }

// Unbounded holds all numbers.
var Unbounded = Interval{math.Inf(-1), math.Inf(1)}

// Point returns the interval that holds v alone.
func Point(v float64) Interval { return Interval{v, v} }

// Plus returns the interval of the sums.
func (s Interval) Plus(t Interval) Interval { return Interval{s.Lo + t.Lo, s.Hi + t.Hi} }

// Times returns the interval of the products.
func (s Interval) Times(t Interval) Interval {
	times := func(u, v float64) float64 {
		if u == 0 || v == 0 { // an infinite end is never reached
			return 0
		}
		return u * v
	}
	a, b := times(s.Lo, t.Lo), times(s.Lo, t.Hi)
	c, d := times(s.Hi, t.Lo), times(s.Hi, t.Hi)
	return Interval{min(a, b, c, d), max(a, b, c, d)}
}

// Hull returns the smallest interval that holds both.
func (s Interval) Hull(t Interval) Interval { return Interval{min(s.Lo, t.Lo), max(s.Hi, t.Hi)} }

// monotone returns the interval of the values of a monotone function.
func (s Interval) monotone(f func(float64) float64) Interval {
	return Point(f(s.Lo)).Hull(Point(f(s.Hi)))
}

func (s Interval) abs() Interval { return Interval{max(s.Lo, -s.Hi, 0), max(-s.Lo, s.Hi)} }

func (s Interval) power(p float64) Interval {
	switch {
	case whole(p / 2):
		s = s.abs()
	case !whole(p):
		s = Interval{max(s.Lo, 0), max(s.Hi, 0)}
	case p < 0 && s.Lo <= 0 && s.Hi >= 0:
		return Unbounded
	}
	return s.monotone(func(v float64) float64 { return math.Pow(v, p) })
}

// bound returns an interval that holds the values of n, from those of its parts.
func (n *Node) bound() Interval {
	if n.complex {
		return Unbounded
	}
	bounds := n.realBound()
	if math.IsNaN(bounds.Lo) || math.IsNaN(bounds.Hi) {
		return Unbounded
	}
	return bounds
}

func (n *Node) realBound() Interval {
	switch n.op {
	case formula.Parameter:
		return n.bounds
	case formula.Constant, formula.Add:
		sum := Point(real(n.number))
		for _, p := range n.parts {
			sum = sum.Plus(p.bounds.Times(Point(real(p.scale))))
		}
		return sum
	case formula.Mul:
		product := Point(1)
		for _, p := range n.parts {
			product = product.Times(p.bounds.power(real(p.scale)))
		}
		return product
	}
	s := n.parts[0].bounds
	t := n.parts[len(n.parts)-1].bounds
	switch n.op {
	case formula.Sin:
		return sine(s)
	case formula.Cos:
		return sine(s.Plus(Point(math.Pi / 2)))
	case formula.Exp:
		return s.monotone(math.Exp)
	case formula.Log:
		return s.monotone(math.Log)
	case formula.Log10:
		return s.monotone(math.Log10)
	case formula.Tanh:
		return s.monotone(math.Tanh)
	case formula.Abs:
		return s.abs()
	case formula.Sign:
		return Interval{-1, 1}
	case formula.Step:
		return Interval{0, 1}
	case formula.Min:
		return Interval{min(s.Lo, t.Lo), min(s.Hi, t.Hi)}
	case formula.Max:
		return Interval{max(s.Lo, t.Lo), max(s.Hi, t.Hi)}
	case formula.Pow:
		if s.Lo > 0 {
			return s.monotone(math.Log).Times(t).monotone(math.Exp)
		}
	}
	return Unbounded
}

func sine(s Interval) Interval {
	// reaches reports whether s holds the angle, or one that is whole turns away from it.
	reaches := func(angle float64) bool {
		return math.Ceil((s.Lo-angle)/(2*math.Pi)) <= (s.Hi-angle)/(2*math.Pi)
	}
	values := s.monotone(math.Sin)
	if reaches(math.Pi / 2) {
		values.Hi = 1
	}
	if reaches(-math.Pi / 2) {
		values.Lo = -1
	}
	return values
}
