package input

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestNumber(t *testing.T) {
	for word, want := range map[string]float64{
		"12": 12, "+1.5": 1.5, "2.5D-01": 0.25, "2.5d1": 25, "-.25D+001": -2.5, "1.Q0": 1, "1.0-100": 1e-100, "-0.5+101": -0.5e101, "1e999": math.Inf(1), "12345678901": 12345678901,
	} {
		if v, ok := Number(word); !ok || v != want {
			t.Errorf("%s: got %v, %v", word, v, ok)
		}
	}
	for _, word := range []string{"", "-", "1_000", "1,5", "1.5-2", "2024-101", "1.0D", "1.0e-", "D+01", "1d2d3", "odd12"} {
		if v, ok := Number(word); ok {
			t.Errorf("%q gives %v", word, v)
		}
	}
	if v, ok := Number("-nan(ind)"); !ok || v == v {
		t.Errorf("got %v, %v", v, ok)
	}
}

func TestWholeFilesNeedNoLineBreak(t *testing.T) {
	for _, column := range []string{
		"0.25 0.75 0.5", "2 -1 2 -1 1", "1e-05 2e-05 0.001", "0.166667 0.333333 0.5", "1e-10 1e-11 1e-9", "0.25 4 2.6666666666666665 2", "1.0 2.0 3", "100 1000 10",
		"1 0.3333333333333333 0.6666666666666666 0.1111111111111111 0.015625", "0 0.027778 0.027778 0.027778 0",
	} {
		words := strings.Fields(column)
		if err := (Place{}).CheckEnd(words[len(words)-1], words[:len(words)-1]); err != nil {
			t.Errorf("%s: %v", column, err)
		}
	}
	rng := rand.New(rand.NewPCG(1, 2))
	for _, format := range []string{"%.16e", "%.6e", "%.6f", "%.3f", "%g", "%.6g", "%.17g", "%.8G"} {
		for range 300 {
			words, scale := make([]string, 3+rng.IntN(60)), math.Pow10(rng.IntN(12)-8)
			for k := range words {
				words[k] = fmt.Sprintf(format, scale*rng.NormFloat64())
			}
			if err := (Place{}).CheckEnd(words[0], words[1:]); err != nil {
				t.Errorf("%s: %v", format, err)
			}
		}
	}
}

func TestEveryCutOfARegularFormatIsSeen(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, format := range []string{"%.16e", "%.4E", "%.8f"} {
		for _, scale := range []float64{1e-3, 1, 1e12} {
			words := make([]string, 60)
			for k := range words {
				words[k] = fmt.Sprintf(format, scale*(1+rng.Float64()))
			}
			for end := 1; end < len(words[0]); end++ {
				if _, ok := Number(words[0][:end]); ok && (Place{}).CheckEnd(words[0][:end], words[1:]) == nil {
					t.Errorf("%s passes for %s", words[0][:end], words[0])
				}
			}
		}
	}
	// In the shortest spelling, a number that was there before gives the cut away.
	others := strings.Fields("2.6666666666666665 -0.3333333333333333 -0.16666666666666666 2.6666666666666665")
	for end := 1; end < len(others[0]); end++ {
		if (Place{}).CheckEnd(others[0][:end], others) == nil {
			t.Errorf("%s passes", others[0][:end])
		}
	}
}
