package formula_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	. "github.com/rombench/rombench/fem/formula" //nolint:revive // the trees are unreadable otherwise
)

// everyOperation returns formulas in three parameters that apply each operation to real and to complex arguments.
func everyOperation() (formulas []Expr) {
	a := Add.Of(Mul.Of(Y(0), Y(1)), Number(0.25))
	b := Sub.Of(Y(2), Mul.Of(Number(0.3), Y(0)))
	operands := []Expr{a, b, Y(1), Number(1.5), Add.Of(a, Mul.Of(i, b))}
	for _, x := range operands {
		for _, op := range []Op{Neg, Sin, Cos, Tan, Tanh, Exp, Log, Log10, Sqrt, Abs, Re, Im, Sign, Step} {
			formulas = append(formulas, op.Of(x), Im.Of(op.Of(x)))
		}
		for _, op := range []Op{Add, Sub, Mul, Div, Pow, Min, Max} {
			for _, other := range operands {
				formulas = append(formulas, op.Of(x, other), Im.Of(op.Of(x, other)))
			}
		}
		for _, n := range []float64{-3, 0, 1, 2, 7, 17} {
			formulas = append(formulas, Pow.Of(x, Number(n)))
		}
	}
	return append(formulas, Abs.Of(Neg.Of(a)), Pow.Of(Neg.Of(a), Mul.Of(i, b)), Y(2), Number(3))
}

func near(got, want, tolerance float64) bool {
	return got == want || math.Abs(got-want) <= tolerance*(1+math.Abs(want))
}

func TestDerivativesMatchDifferences(t *testing.T) {
	const h = 1e-6
	for _, e := range everyOperation() {
		for j := range 3 {
			y := []float64{0.7, 0.9, 1.3}
			d := Derivative(e, j)
			got := d.At(y)
			y[j] += h
			above := e.At(y)
			y[j] -= 2 * h
			if want := (above - e.At(y)) / (2 * h); !near(got, want, 1e-7) || d.Complex() && !e.Complex() {
				t.Errorf("%v by %d: got %v, want %v", e, j, got, want)
			}
		}
	}
}

func TestDerivativesAreSimplified(t *testing.T) {
	for _, c := range [][2]Expr{
		{Add.Of(Mul.Of(Y(1), Y(0)), Sin.Of(Y(1))), Y(1)},
		{Pow.Of(Y(0), Number(2)), Mul.Of(Number(2), Y(0))},
		{Div.Of(Neg.Of(Y(0)), Number(4)), Number(-0.25)},
		{Mul.Of(Y(1), Step.Of(Y(0))), Number(0)},
		{Max.Of(Y(0), Number(0)), Step.Of(Y(0))},
	} {
		if got := Derivative(c[0], 0); !reflect.DeepEqual(got, c[1]) {
			t.Errorf("%v: got %v, want %v", c[0], got, c[1])
		}
	}
}

func TestDerivativesAtKinksAreOneSided(t *testing.T) {
	twice := Mul.Of(Number(2), Y(0))
	for _, c := range []struct {
		e    Expr
		want float64
	}{{Abs.Of(Y(0)), -1}, {Max.Of(Y(0), twice), 2}, {Min.Of(twice, Y(0)), 1}, {Sign.Of(Y(0)), 0}} {
		if got := new(Derivative(c.e, 0)).At([]float64{0}); got != c.want {
			t.Errorf("%v: got %v, want %v", c.e, got, c.want)
		}
	}
}

func columns(count, points int, random *rand.Rand) [][]float64 {
	all := make([][]float64, count)
	for j := range all {
		for range points {
			all[j] = append(all[j], 0.5+random.Float64())
		}
	}
	return all
}

func TestAProgramAgreesWithItsFormulas(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	formulas := everyOperation()
	program := Compile(formulas...)
	for _, points := range []int{257, 0, 1, 10, 300} {
		for fixed := range 8 { // its bits say which inputs are one number
			inputs := columns(3, points, random)
			for j := range inputs {
				if fixed>>j&1 == 1 {
					inputs[j] = []float64{0.5 + random.Float64()}
				}
			}
			outputs := columns(len(formulas), points, random)
			program.Run(outputs, inputs)
			for k := range points {
				var y []float64
				for _, input := range inputs {
					y = append(y, input[k%len(input)])
				}
				for q, want := range Values(nil, formulas, y) {
					if !near(outputs[q][k], want, 1e-14) {
						t.Fatalf("%v at %v: got %v, want %v", formulas[q], y, outputs[q][k], want)
					}
				}
			}
		}
	}
}

func TestEvaluationAllocatesNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	formulas := everyOperation()
	program := Compile(formulas...).Clone()
	inputs := columns(3, 10, random)
	outputs := columns(len(formulas), 10, random)
	values := make([]float64, len(formulas))
	allocations := testing.AllocsPerRun(3, func() {
		program.Run(outputs, inputs)
		Values(values, formulas, inputs[0])
	})
	if allocations != 0 {
		t.Errorf("got %v allocations", allocations)
	}
}

func TestSharedSubtreesAreVisitedOnce(t *testing.T) {
	e := Y(0)
	for range 100 {
		e = Add.Of(e, e)
	}
	y := []float64{3}
	outputs := [][]float64{{0}, {0}}
	Compile(e, Derivative(Mul.Of(e, e), 0)).Run(outputs, [][]float64{y})
	if e.Check(1) != nil || e.Complex() || e.At(y) != 0x3p100 || outputs[0][0] != 0x3p100 || outputs[1][0] != 0x6p200 {
		t.Errorf("got %v and %v", e.At(y), outputs)
	}
}

func BenchmarkProgram(b *testing.B) {
	// A cubic reaction and its derivative, with a rate that depends on a parameter alone.
	reaction := Mul.Of(Exp.Of(Y(0)), Sub.Of(Pow.Of(Y(1), Number(3)), Mul.Of(Y(1), Y(2))))
	program := Compile(reaction, Derivative(reaction, 1))
	random := rand.New(rand.NewPCG(1, 2))
	for _, points := range []int{10, 1_000_000} {
		inputs := columns(3, points, random)
		inputs[0] = inputs[0][:1]
		outputs := columns(2, points, random)
		b.Run(fmt.Sprint(points), func(b *testing.B) {
			for b.Loop() {
				program.Run(outputs, inputs)
			}
		})
	}
}
