// Package capability says what a problem offers and what a strategy needs, as sets.
// A strategy applies to a problem if it needs nothing that the problem lacks.
package capability

import (
	"fmt"

	"github.com/rombench/rombench/shared/ladder"
)

// A Set is a union of the capabilities below.
type Set uint

// The capabilities.
const (
	// Data is the solutions at the training points.
	Data Set = 1 << iota
	// Snapshots is the solution at any point.
	Snapshots
	// Equation is the discrete equation, which the harness solves itself.
	Equation
	// Operators says that the equation is linear, steady and affine, and that strategies may solve with A(y).
	Operators
	// Elliptic says that A(y) is linear in y and positive definite, with known bounds, and that the load is fixed.
	Elliptic
	// Time says that a solution is a trajectory. A strategy that does not know of it sees less: see Seen.
	Time
	// Pointwise says that the equation has pointwise terms. A strategy that does not know of them cannot have it.
	Pointwise
)

// Seen returns what is left of a problem's set for a strategy that knows of some of its traits, such as Time.
// Without a notion of time it gets the states as data, with t as a parameter.
func (s Set) Seen(knows Set) Set {
	if s.Has(Time) && !knows.Has(Time) {
		return Data
	}
	if s.Has(Pointwise) && !knows.Has(Pointwise) {
		return s &^ (Equation | Pointwise)
	}
	return s
}

// Needs returns what a strategy needs of a problem, if it names a rung and knows of some traits.
// Where it knows all that keeps the problem from having operators, the equation takes their place.
func Needs(rung ladder.Rung, knows, offered Set) Set {
	traits := offered & (Time | Pointwise)
	if rung == ladder.Operators && traits != 0 && knows.Has(traits) {
		return Data | Snapshots | Equation
	}
	return OfRung(rung)
}

// Explain says why a strategy that names a rung, and knows of some traits, does not apply to a problem.
// It returns "" if it does.
func Explain(rung ladder.Rung, knows, offered Set) string {
	needed := Needs(rung, knows, offered)
	switch {
	case offered.Seen(knows).Has(needed):
		return ""
	case offered.Has(Time) && !knows.Has(Time):
		return fmt.Sprintf("the problem has time, and the strategy is written for steady problems. "+
			"Such a strategy can have only the stored states as data, but this one needs %s", describe(needed))
	case offered.Has(Pointwise) && !knows.Has(Pointwise):
		return fmt.Sprintf("the problem has pointwise terms, which are nonlinear or not affine in the parameters, "+
			"and the strategy is written for problems without them: it needs %s", describe(needed))
	}
	return Mismatch(needed, offered)
}

// meanings words the capabilities for a user. Of those that a problem lacks, the first explains the most.
var meanings = []struct {
	Set
	text string
}{
	{Elliptic, "an elliptic problem (one with a fixed load, and a matrix that is positive definite and linear in the parameters)"},
	{Operators, "the matrices of a linear system that is affine in the parameters"},
	{Equation, "the discrete equation"},
	{Snapshots, "solutions at parameters that the strategy chooses"},
	{Data, "solutions at a fixed set of parameters"},
}

// rungs has the set that each rung of the ladder names.
var rungs = [...]Set{
	ladder.Elliptic:  Data | Snapshots | Equation | Operators | Elliptic,
	ladder.Operators: Data | Snapshots | Equation | Operators,
	ladder.Snapshots: Data | Snapshots,
	ladder.Data:      Data,
}

// OfRung returns the set that a rung names.
func OfRung(rung ladder.Rung) Set { return rungs[rung] }

// Has reports whether s has all of other.
func (s Set) Has(other Set) bool { return s&other == other }

// Rung returns the highest rung that the set serves, which is how plugins and stored results know it.
func (s Set) Rung() ladder.Rung {
	for _, rung := range []ladder.Rung{ladder.Elliptic, ladder.Operators, ladder.Snapshots} {
		if s.Has(OfRung(rung)) {
			return rung
		}
	}
	return ladder.Data
}

// Mismatch says why a strategy does not apply to a problem, or returns "" if it does.
func Mismatch(needed, offered Set) string {
	if offered.Has(needed) {
		return ""
	}
	return fmt.Sprintf("the strategy needs %s, and this problem offers only %s", describe(needed&^offered), describe(offered))
}

// describe words the strongest capability of a set.
func describe(s Set) string {
	for _, meaning := range meanings {
		if s.Has(meaning.Set) {
			return meaning.text
		}
	}
	return "nothing"
}
