package symbolic

import (
	"slices"

	"github.com/rombench/rombench/fem/formula"
)

// Side is the branch that a switch takes. A switch is one of step, sign, abs, min and max.
type Side uint8

// The sides, by the sign of the switch's decider.
const (
	Undecided Side = iota
	Below
	At // which only sign tells from Below
	Above
)

// Decider returns the real function whose sign chooses the branch of n, or nil if n is no switch.
func (a *Algebra) Decider(n *Node) *Node {
	var decider *Node
	switch n.op {
	case formula.Step, formula.Sign, formula.Abs:
		decider = n.parts[0].Node
	case formula.Min, formula.Max:
		decider = a.Sub(n.parts[0].Node, n.parts[1].Node)
	}
	if decider == nil || decider.complex {
		return nil
	}
	return decider
}

// Side returns the branch that a switch takes while its decider stays in the interval.
func (n *Node) Side(decider Interval) Side {
	continuous := n.op != formula.Step && n.op != formula.Sign
	switch {
	case decider.Lo > 0, decider.Lo == 0 && continuous:
		return Above
	case decider.Hi < 0, decider.Hi == 0 && n.op != formula.Sign:
		return Below
	case decider.Lo == 0 && decider.Hi == 0:
		return At
	}
	return Undecided
}

// Branch returns what a switch is on one side.
func (a *Algebra) Branch(n *Node, side Side) *Node {
	sign := complex(float64(side)-float64(At), 0)
	switch n.op {
	case formula.Step:
		return a.Number(complex(max(real(sign), 0), 0))
	case formula.Sign:
		return a.Number(sign)
	case formula.Abs:
		return a.Scale(sign, n.parts[0].Node)
	}
	if (n.op == formula.Max) == (side == Above) {
		return n.parts[0].Node
	}
	return n.parts[1].Node
}

// Switch returns an innermost switch of the formulas that depends on the position and not on the state, or nil.
// It passes over the given ones.
func (a *Algebra) Switch(formulas, passed []*Node) *Node {
	seen := map[*Node]bool{}
	var search func(n *Node) *Node
	search = func(n *Node) *Node {
		if seen[n] || n.roles&Position == 0 {
			return nil
		}
		seen[n] = true
		for _, p := range n.parts {
			if found := search(p.Node); found != nil {
				return found
			}
		}
		if n.roles&State == 0 && a.Decider(n) != nil && !slices.Contains(passed, n) {
			return n
		}
		return nil
	}
	for _, n := range formulas {
		if found := search(n); found != nil {
			return found
		}
	}
	return nil
}
