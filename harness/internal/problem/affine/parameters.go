package affine

import (
	"fmt"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/expression"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

// Parameters are the variables of a problem's coefficients: its own parameters, and then t if it has time.
type Parameters struct {
	Domain fem.Domain // a Rho that is 0 or absent is to be derived
	Names  []string   // nil if they have none
	Time   problem.Stepping
	own    *Parameters // nil without time
}

// NewParameters returns the variables of a problem with the given parameters, of which one with time may have none.
func NewParameters(domain fem.Domain, names []string, time problem.Stepping) Parameters {
	if time.Steady() {
		return Parameters{Domain: domain, Names: names}
	}
	if domain.Dim() == 0 {
		domain = fem.Domain{Box: fem.Box{Lo: []float64{0}, Hi: []float64{0}}, Log: []bool{false}}
	}
	p := Parameters{Time: time, own: &Parameters{Domain: domain, Names: names}}
	p.Domain = fem.Domain{
		Box: fem.Box{Lo: append(slices.Clip(domain.Lo), 0), Hi: append(slices.Clip(domain.Hi), time.End)},
		Log: append(slices.Clip(domain.Log), false),
		Rho: domain.Rho,
	}
	for j := range domain.Dim() {
		p.Names = append(p.Names, expression.Format(formula.Y(j), names))
	}
	p.Names = append(p.Names, "t")
	return p
}

// Own returns the parameters without t.
func (p Parameters) Own() Parameters {
	if p.own == nil {
		return p
	}
	return *p.own
}

func (p Parameters) timeIndex() int { return p.Own().Domain.Dim() }

// UsesTime reports whether a coefficient depends on t.
func (p Parameters) UsesTime(e formula.Expr) bool { return expression.Uses(e, p.timeIndex()) }

// Placeholder reports whether the user gave no parameters, so that the one there is has a single value.
func (p Parameters) Placeholder() bool { return p.own != nil && truth.IsPlaceholder(p.own.Domain.Box) }

// Describe words a point.
func (p Parameters) Describe(y []float64) string {
	if p.own != nil {
		time := fmt.Sprint("t = ", y[p.timeIndex()])
		if p.Placeholder() {
			return time
		}
		return p.own.Describe(y[:p.timeIndex()]) + " and " + time
	}
	text := "y = " + input.Shorten(fmt.Sprint(y))
	corner := true
	for j, v := range y {
		corner = corner && (v == p.Domain.Lo[j] || v == p.Domain.Hi[j])
	}
	if corner {
		text = "the corner " + text
	}
	if p.Names != nil {
		text += " (" + input.Shorten(input.List(p.Names)) + ")"
	}
	return text
}
