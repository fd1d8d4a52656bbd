package expression

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/fem/formula"
)

func TestAParameterMayHaveTheNameOfAFunction(t *testing.T) {
	for text, want := range map[string]float64{
		"step*step(sign) + sign*sign(-step)": -1, "step(0) + sign(0)": 0, "tanh(log(step))": 0.6, "log10(50*step)": 2,
	} {
		e, err := Parse(text, []string{"step", "sign"})
		if err != nil {
			t.Fatal(err)
		}
		if got := e.At([]float64{2, 3}); !(math.Abs(got-want) <= 1e-15) {
			t.Errorf("%s is %v, want %v", text, got, want)
		}
	}
	if _, err := Parse("step(i)", nil); !strings.Contains(fmt.Sprint(err), "cannot compare") {
		t.Errorf("got %v", err)
	}
}

func TestDefinedNamesShareTheirTrees(t *testing.T) {
	e := formula.Y(0)
	scope := Scope{Defined: []string{"last"}, Resolve: func(string) (formula.Expr, error) { return e, nil }}
	for range 100 {
		var err error
		if e, err = scope.Parse("last + last"); err != nil {
			t.Fatal(err)
		}
	}
	_, im := Split(formula.Mul.Of(Unit, e))
	number, _ := Factor(formula.Neg.Of(im))
	if c := Affine(im, 1); !slices.Equal(c, []float64{0, 0x1p100}) || number != -1 || Uses(e, 1) || Size(e) < 0x1p100 {
		t.Errorf("got the coefficients %v and the factor %v", c, number)
	}
}

func TestFaultsOfDefinedNames(t *testing.T) {
	circular := errors.New("circular")
	scope := Scope{Defined: []string{"speed"}, Resolve: func(string) (formula.Expr, error) { return Zero, circular }}
	if _, err := scope.Parse("2*speed"); !errors.Is(err, circular) {
		t.Errorf("got %v", err)
	}
	if _, err := scope.Parse("2*sped"); !strings.Contains(fmt.Sprint(err), `did you mean "speed"?`) {
		t.Errorf("got %v", err)
	}
}
