package equation

import (
	"slices"

	"github.com/rombench/rombench/fem"
)

// terms lists the matrices and vectors of an equation in the order in which a step weighs them.
//
// A row in which neither M nor E has an entry is a constraint, and holds at the new time alone. So the old time
// has its own A and f, without those rows.
type terms struct {
	// matrices holds the terms of M, of E, of A, and of A at the old time.
	matrices []*fem.Sparse
	// loads holds the terms of f, and of f at the old time.
	loads [][]float64
}

// terms returns those of e. A matrix that is the same at both times is listed twice.
func (e *Equation) terms() terms {
	t := terms{
		matrices: slices.Concat(e.Acceleration.Matrices, e.Rate.Matrices, e.Stiffness.Matrices),
		loads:    slices.Clone(e.Load.Vectors),
	}
	evolves := e.evolvingRows()
	for _, a := range e.Stiffness.Matrices {
		t.matrices = append(t.matrices, scaleRows(a, evolves))
	}
	for _, f := range e.Load.Vectors {
		t.loads = append(t.loads, scaleEntries(f, evolves))
	}
	return t
}

// evolvingRows returns 1 for each row that has a time derivative, and 0 for each constraint.
func (e *Equation) evolvingRows() []float64 {
	evolves := make([]float64, e.Unknowns)
	for _, a := range slices.Concat(e.Acceleration.Matrices, e.Rate.Matrices) {
		for entry := range a.All() {
			if entry.Value != 0 {
				evolves[entry.Row] = 1
			}
		}
	}
	markRows(evolves, slices.Concat(e.Acceleration.Pointwise, e.Rate.Pointwise))
	return evolves
}

// markRows sets marks[i] to 1 for each row i to which one of the terms adds.
func markRows(marks []float64, terms []Pointwise) {
	for _, term := range terms {
		for _, into := range term.Into {
			m := term.Maps[into]
			for k, row := range m.Col {
				if m.Val[k] != 0 {
					marks[row] = 1
				}
			}
		}
	}
}

// fixedUnknowns reports for each unknown whether its row is a constraint with only a diagonal entry, which fixes its value.
func (e *Equation) fixedUnknowns() []bool {
	fixed := make([]bool, e.Unknowns)
	free := e.evolvingRows()
	markRows(free, slices.DeleteFunc(slices.Clone(e.Stiffness.Pointwise), func(p Pointwise) bool { return len(p.Inputs) == 0 }))
	for i, mark := range free {
		fixed[i] = mark == 0
	}
	for _, a := range e.Stiffness.Matrices {
		for entry := range a.All() {
			if entry.Row != entry.Col {
				fixed[entry.Row] = false
			}
		}
	}
	return fixed
}

// uncouple returns the matrices without the entries by which fixed unknowns act on the others, and the unknowns that had some.
// Their values are known before a step is solved. What is left is symmetric if the problem is, and so much cheaper to solve with.
func uncouple(matrices []*fem.Sparse, fixed []bool) (uncoupled []*fem.Sparse, coupled []int32) {
	for _, a := range matrices {
		entries := make([]fem.Entry, 0, a.Len())
		for entry := range a.All() {
			if fixed[entry.Col] && entry.Row != entry.Col {
				coupled = append(coupled, entry.Col)
			} else {
				entries = append(entries, entry)
			}
		}
		if len(entries) < a.Len() {
			a = fem.NewSparse(a.Order(), entries)
		}
		uncoupled = append(uncoupled, a)
	}
	slices.Sort(coupled)
	return uncoupled, slices.Compact(coupled)
}

// scaleRows returns a with row i multiplied by scales[i]. If that changes nothing, it returns a itself.
func scaleRows(a *fem.Sparse, scales []float64) *fem.Sparse {
	if !slices.ContainsFunc(a.Compressed().Rows, func(i int32) bool { return scales[i] != 1 }) {
		return a
	}
	entries := make([]fem.Entry, 0, a.Len())
	for entry := range a.All() {
		entry.Value *= scales[entry.Row]
		entries = append(entries, entry)
	}
	return fem.NewSparse(a.Order(), entries)
}

func scaleEntries(x, scales []float64) []float64 {
	scaled := make([]float64, len(x))
	for i, v := range x {
		scaled[i] = scales[i] * v
	}
	return scaled
}
