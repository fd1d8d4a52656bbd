package input

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

func TestNumber(t *testing.T) {
	for word, want := range map[string]float64{
		"12": 12, "+1.5": 1.5, "2.5D-01": 0.25, "2.5d1": 25, "-.25D+001": -2.5, "1.Q0": 1, "1.0-100": 1e-100,
		"-0.5+101": -0.5e101, "1e999": math.Inf(1), "12345678901": 12345678901,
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

func agree(t *testing.T, word string) {
	if got, ok := usual(word); ok {
		if want, err := strconv.ParseFloat(strings.NewReplacer("d", "e", "D", "e").Replace(word), 64); err != nil ||
			math.Float64bits(got) != math.Float64bits(want) {
			t.Fatalf("%s: got %v, want %v, %v", word, got, want, err)
		}
	}
}

func TestTheQuickWayGivesTheSameBits(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for range 30_000 {
		v := rng.NormFloat64() * math.Pow10(rng.IntN(120)-60)
		halfway := new(big.Float).SetPrec(100).SetFloat64(v)
		halfway.Add(halfway, big.NewFloat((math.Nextafter(v, 0)-v)/2))
		tie := (1<<53 + rng.Uint64N(1<<52)*2 + 1) << rng.IntN(10)
		for _, word := range []string{
			fmt.Sprint(v), fmt.Sprintf("%.*e", rng.IntN(21), v), fmt.Sprintf("%.*f", rng.IntN(30), v), halfway.Text('e', 18),
			fmt.Sprint(tie),
		} {
			agree(t, word)
		}
	}
}

func FuzzNumber(f *testing.F) {
	for _, word := range []string{"-0", "0.", ".0", "0.000", "00.01D+3", "9999999999999999999", "4503599627370497.5", "1e23"} {
		f.Add(word)
	}
	f.Fuzz(agree)
}

func TestWholeFilesNeedNoLineBreak(t *testing.T) {
	for _, column := range []string{
		"0.25 0.75 0.5", "2 -1 2 -1 1", "1e-05 2e-05 0.001", "0.166667 0.333333 0.5", "1e-10 1e-11 1e-9",
		"0.25 4 2.6666666666666665 2", "1.0 2.0 3", "100 1000 10",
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
			words := make([]string, 3+rng.IntN(60))
			scale := math.Pow10(rng.IntN(12) - 8)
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
