package hyper

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/fem/parallel"
	"github.com/rombench/rombench/shared"
)

// A training is what the points of one model are fitted to.
type training struct {
	task     *shared.Task
	basis    [][]float64
	examples []Example
}

// accuracy returns how well a sample should give a term: to a tenth of the relative error that the task allows.
func (t training) accuracy() float64 {
	const coarsest = 1e-2
	relative := t.task.RelativeTolerance
	if relative == 0 {
		largest := 0.0
		for _, example := range t.examples {
			for _, state := range example.States {
				largest = max(largest, floats.Norm(state[:len(t.basis)], 2))
			}
		}
		relative = t.task.Tolerance / max(largest, math.SmallestNonzeroFloat64)
	}
	return min(relative/10, coarsest)
}

// A moment is one state of an example.
type moment struct {
	*Example
	state int
}

// moments returns those at which a term is evaluated. If they are too many, it spreads so many evenly over them.
func (t training) moments(term equation.Term, most int) []moment {
	var all []moment
	for i := range t.examples {
		example := &t.examples[i]
		if term.IsInitial {
			all = append(all, moment{Example: example})
			continue
		}
		for state := term.Order; state < len(example.States); state++ {
			all = append(all, moment{Example: example, state: state})
		}
	}
	if len(all) <= most {
		return all
	}
	some := make([]moment, most)
	for i := range some {
		// Equal strides could meet every trajectory at the same times.
		_, offset := math.Modf(float64(i) * math.Phi)
		some[i] = all[int((float64(i)+offset)*float64(len(all))/float64(most))]
	}
	return some
}

// argument returns the coefficients on which a term acts: those of the state, or a difference that stands for a derivative.
func (m moment) argument(order, dimension int) []float64 {
	differences := [][]float64{{1}, {1, -1}, {1, -2, 1}}
	x := make([]float64, dimension)
	for back, factor := range differences[order] {
		dense.AddScaled(x, factor, m.States[m.state-back])
	}
	return x
}

// snapshots returns at most so many weighted snapshots of the values of a term, on the projected examples.
// It leaves out those that are not finite.
func (t training) snapshots(term equation.Term, most int) [][]float64 {
	const mostNumbers, fewest = 1 << 25, 100
	points := term.Points()
	length := len(term.Values) * points
	moments := t.moments(term, min(most, max(mostNumbers/max(length, 1), fewest)))
	var reads [][][]float64
	for _, input := range term.Inputs {
		reads = append(reads, term.Maps[input].ApplyToEach(t.basis))
	}
	compiled := equation.NewEvaluator(term.Pointwise, t.task.Equation.Parameters)
	snapshots := dense.New(len(moments), length)
	parallel.Ranges(len(moments), 32, func(lo, hi int) {
		var arguments [][]float64
		for _, m := range moments[lo:hi] {
			arguments = append(arguments, m.argument(term.Order, len(t.basis)))
		}
		inputs := make([][][]float64, len(reads))
		for j, read := range reads {
			inputs[j] = dense.Mul(arguments, read)
		}
		evaluator := compiled.Clone()
		for i, m := range moments[lo:hi] {
			for j := range inputs {
				evaluator.Inputs[j] = inputs[j][i]
			}
			evaluator.Evaluate(m.Point, t.time(term, m))
			for k, values := range evaluator.Values {
				dense.AddScaled(snapshots[lo+i][k*points:][:points], m.Weight, values)
			}
		}
	})
	return slices.DeleteFunc(snapshots, func(snapshot []float64) bool { return !dense.Finite(snapshot) })
}

// time returns that at which a term is evaluated in a moment.
func (t training) time(term equation.Term, m moment) float64 {
	if term.IsInitial || t.task.Times == nil {
		return 0
	}
	return t.task.Equation.Time.At(m.First + m.state)
}
