package affine

import (
	"fmt"
	"slices"

	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/fem/parallel"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/expression"
)

// Part is the part of an equation that a pointwise term belongs to.
type Part int

// The parts. Each of the first three is the number of the derivative in time that it acts on.
const (
	InStiffness Part = iota
	InRate
	InAcceleration
	InInitial
	InInitialRate
)

// Pointwise is a pointwise term of a system, with what messages need. The term is as strategies see it: that of a
// complex system acts on [Re u; Im u]. Its formulas number t after the parameters, even in a steady system.
type Pointwise struct {
	equation.Pointwise
	Part Part
	// Origins says where each of Values was written, and how.
	Origins []Origin
	// Locate words a point, as in "the point [0.5 0.25] of the mesh". If it is nil, a point is known by its number from 1.
	Locate func(point int) string
}

// An Origin is a formula as the user stated it.
type Origin struct {
	input.Place
	// Name is the subject of a sentence, such as `source = "u^2"`.
	Name string
}

// pointwiseIn returns the pointwise terms of one part.
func (s *System) pointwiseIn(part Part) (terms []equation.Pointwise) {
	for _, p := range s.Pointwise {
		if p.Part == part {
			terms = append(terms, p.Pointwise)
		}
	}
	return terms
}

// Order returns the highest derivative in time that any term acts on.
func (s *System) Order() int {
	order := s.A.Order()
	for _, p := range s.Pointwise {
		if p.Part <= InAcceleration {
			order = max(order, int(p.Part))
		}
	}
	return order
}

// MatricesSuffice reports whether A is the whole left side, so that the system is singular if A is.
func (s *System) MatricesSuffice() bool {
	return !slices.ContainsFunc(s.Pointwise, func(p Pointwise) bool { return len(p.Inputs) > 0 })
}

// PointwiseBytes estimates the memory of a term with so many points, so many matrices and lists of data, and so many entries
// in its matrices. The solver takes about as much again as the term itself, and so does the copy that a plugin is sent.
func PointwiseBytes(points, lists, entries int) uint64 {
	const copies = 3
	return copies * (8*uint64(points)*uint64(1+lists) + 12*uint64(entries))
}

func (p *Pointwise) bytes() uint64 {
	entries := 0
	for _, m := range p.Maps {
		entries += len(m.Val)
	}
	return PointwiseBytes(p.Points(), len(p.Maps)+len(p.Data), entries)
}

func (p *Pointwise) uses(parameter int) bool {
	return slices.ContainsFunc(p.Values, func(e formula.Expr) bool { return expression.Uses(e, parameter) })
}

func (p *Pointwise) locate(point int) string {
	if p.Locate == nil {
		return fmt.Sprintf("point %d of %d", point+1, p.Points())
	}
	return p.Locate(point)
}

// knownParts returns the largest parts of a formula that are free of the inputs, and so are known before any solve.
// The first input is the variable with the given index.
func (p *Pointwise) knownParts(e formula.Expr, first int) (parts []formula.Expr) {
	keep := func(e formula.Expr) {
		if len(e.Args) > 0 {
			parts = append(parts, e)
		}
	}
	known := formula.Fold(e, func(e formula.Expr, args []bool) bool {
		if !slices.Contains(args, false) {
			return e.Op != formula.Parameter || e.Index < first || e.Index >= first+len(p.Inputs)
		}
		for k, arg := range e.Args {
			if args[k] {
				keep(arg)
			}
		}
		return false
	})
	if known {
		keep(e)
	}
	return parts
}

// checkPointwise refuses a term if what is known of it before any solve is not finite at one of the samples.
// With time it tries the first and the last step. The solver itself reports a formula that fails in between.
func (p Parameters) checkPointwise(term *Pointwise, samples [][]float64) error {
	times := []float64{0}
	if !p.Time.Steady() && term.Part < InInitial {
		times = []float64{p.Time.At(1)}
		if term.uses(p.timeIndex()) {
			times = append(times, p.Time.End)
		}
	}
	for k, value := range term.Values {
		known := term.knownParts(value, p.timeIndex()+1)
		program := formula.Compile(known...)
		faults := make([]error, len(samples))
		parallel.Ranges(len(samples), 16, func(lo, hi int) {
			own := program.Clone()
			for i := lo; i < hi; i++ {
				for _, t := range times {
					y := append(slices.Clip(samples[i]), t)
					if point := term.firstNotFinite(own, len(known), y); point >= 0 {
						faults[i] = term.Origins[k].Errorf("%s is not finite at %s, for the sample %s; narrow the ranges, "+
							"or look for a division by zero, or the root or logarithm of a negative number",
							term.Origins[k].Name, term.locate(point), p.Describe(y[:p.Domain.Dim()]))
						return
					}
				}
			}
		})
		if i := slices.IndexFunc(faults, func(err error) bool { return err != nil }); i >= 0 {
			return faults[i]
		}
	}
	return nil
}

// firstNotFinite returns a point at which one of the formulas of a program is not finite, or -1. Y ends with t.
func (p *Pointwise) firstNotFinite(program *formula.Program, formulas int, y []float64) int {
	const chunk = 1024
	variables := make([][]float64, len(y)+len(p.Inputs)+len(p.Data))
	for j := range y {
		variables[j] = y[j : j+1]
	}
	room := make([]float64, formulas*chunk)
	values := make([][]float64, formulas)
	for lo := 0; lo < p.Points(); lo += chunk {
		hi := min(lo+chunk, p.Points())
		for d, data := range p.Data {
			variables[len(y)+len(p.Inputs)+d] = data[lo:hi]
		}
		for q := range values {
			values[q] = room[q*chunk:][:hi-lo]
		}
		program.Run(values, variables)
		for _, column := range values {
			if k := slices.IndexFunc(column, func(v float64) bool { return !input.Finite(v) }); k >= 0 {
				return lo + k
			}
		}
	}
	return -1
}
