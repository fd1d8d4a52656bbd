package wire

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/fem/formula"
)

func sendAndReceive(t *testing.T, tree formula.Expr) (formula.Expr, []*Node) {
	t.Helper()
	messages := newExpressions([]formula.Expr{tree})
	trees, err := decodeExpressions(messages, 1)
	if err != nil {
		t.Fatal(err)
	}
	return trees[0], messages[0].GetNodes()
}

func TestEveryFunctionTravelsInTheFirstOperations(t *testing.T) {
	known := strings.Fields("constant parameter i + - * / ^ min max neg sin cos tan exp log sqrt abs re im")
	y := formula.Y(0)
	z := formula.Add.Of(y, formula.Imaginary.Of())
	var trees []formula.Expr
	for _, op := range []formula.Op{formula.Tanh, formula.Log10, formula.Sign, formula.Step} {
		trees = append(trees, op.Of(y), op.Of(op.Of(y)), op.Of(z), formula.Im.Of(op.Of(z)))
	}
	for _, tree := range trees {
		received, nodes := sendAndReceive(t, tree)
		for _, node := range nodes {
			if !slices.Contains(known, node.GetOp()) {
				t.Fatalf("%v is sent with %s", tree, node.GetOp())
			}
		}
		for _, size := range []float64{0, math.SmallestNonzeroFloat64, 1e-200, 1e-9, 0.3, 1, 19, 1000, math.MaxFloat64} {
			for _, point := range [][]float64{{size}, {-size}} {
				got := received.At(point)
				want := tree.At(point)
				same := got == want || math.IsNaN(got) && math.IsNaN(want)
				if !same && !(math.Abs(got-want) <= 1e-15*math.Abs(want)) {
					t.Errorf("%v at %g: got %v, want %v", tree, point, got, want)
				}
			}
		}
	}
}

func TestOnlyAHugeTreeIsSentWithRepeats(t *testing.T) {
	for doublings, want := range map[int]int{3: 15, 100: 202} {
		tree := formula.Y(0)
		for range doublings {
			tree = formula.Add.Of(tree, tree)
		}
		received, nodes := sendAndReceive(t, tree)
		if got := received.At([]float64{1}); got != math.Ldexp(1, doublings) || len(nodes) > want {
			t.Errorf("%d doublings give %g, in %d nodes", doublings, got, len(nodes))
		}
	}
}

func TestARepeatMustPointBack(t *testing.T) {
	for _, index := range []int64{-1, 1} {
		nodes := []*Node{{Op: "constant"}, {Op: repeat, Index: index}, {Op: "+"}}
		if _, err := decodeExpressions([]*Expression{{Nodes: nodes}}, 0); err == nil {
			t.Errorf("the index %d was accepted", index)
		}
	}
}
