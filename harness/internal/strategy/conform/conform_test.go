package conform

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/internal/near"
	"github.com/rombench/rombench/shared/ladder"
)

func ending(name string, vital bool, err error) check {
	return check{name, vital, func(context.Context) error { return err }}
}

func TestTheReportGoesOnUnlessAVitalCheckFails(t *testing.T) {
	passing := ending("last", false, nil)
	for name, test := range map[string]struct {
		first        check
		text, reason string
	}{
		"passing":        {ending("a", true, nil), "ok    a\nok    last\n", "<nil>"},
		"a warning":      {ending("a", false, warning("slow")), "WARN  a\n      slow\nok    last\n", "<nil>"},
		"not applicable": {ending("a", false, skip("no bound")), "n/a   a: no bound\nok    last\n", "<nil>"},
		"a failure":      {ending("a", false, errors.New("bad")), "FAIL  a\n      bad\nok    last\n", "1 of 2 checks failed"},
		"a vital one":    {ending("a", true, errors.New("bad")), "FAIL  a\n      bad\n", "the other checks need this one"},
		"a vital skip":   {ending("a", true, skip("never")), "FAIL  a\n      never\n", "the other checks need this one"},
		"the user's":     {ending("a", false, input.Errorf("no such option")), "", "no such option"},
	} {
		var text strings.Builder
		err := new(suite).report(t.Context(), &text, slices.Values([]check{test.first, passing}))
		if text.String() != test.text || !strings.Contains(fmt.Sprint(err), test.reason) {
			t.Errorf("%s: got %v and\n%s", name, err, &text)
		}
	}
}

func ellipticTrial(t *testing.T, box fem.Box) *trial {
	t.Helper()
	tr, err := newTrial(t.Context(), box, ladder.Elliptic)
	if err != nil {
		t.Fatal(err)
	}
	return tr
}

// The check of another box rests on this.
func TestBothBoxesHaveTheSameSolutions(t *testing.T) {
	unit := ellipticTrial(t, unitBox).samples
	other := ellipticTrial(t, otherBox).samples
	if !slices.EqualFunc(unit.Norms, other.Norms, func(a, b float64) bool { return near.Relative(a, b, 1e-9) }) {
		t.Errorf("the norms are %g and %g", unit.Norms[:3], other.Norms[:3])
	}
}

// At the centre the rod is -u″ + 30u = 1, whose energy is the integral of u: (1 - tanh(k/2)/(k/2))/k², with k² = 30.
func TestTheRodHasItsKnownEnergy(t *testing.T) {
	samples := ellipticTrial(t, unitBox).samples
	centre := slices.IndexFunc(samples.Points, func(y []float64) bool { return slices.Equal(y, unitBox.Centre()) })
	k := math.Sqrt(30)
	want := math.Sqrt((1 - math.Tanh(k/2)/(k/2)) / 30)
	if got := samples.Norms[centre]; !near.Relative(got, want, 1e-3) {
		t.Errorf("got %g, want %g", got, want)
	}
}

func TestAModelMustDoFarBetterThanAnsweringZero(t *testing.T) {
	tr := ellipticTrial(t, unitBox)
	for share, passes := range map[float64]bool{0.4: true, 0.6: false, math.Inf(1): false, math.NaN(): false} {
		err := accurate(&outcome{errors: []float64{0, share * tr.samples.Size()}}, tr)
		if (err == nil) != passes {
			t.Errorf("with an error of %g of the norm: got %v", share, err)
		}
	}
}

func TestABoundMustLieAboveTheError(t *testing.T) {
	s := &suite{unit: ellipticTrial(t, unitBox)}
	count := len(s.unit.samples.Points)
	s.first = &outcome{errors: slices.Repeat([]float64{1e-3}, count)}
	if err := s.bound(t.Context()); !isSkip(err) {
		t.Errorf("without a bound: got %v", err)
	}
	s.first.bounds = slices.Repeat([]float64{2e-3}, count)
	if err := s.bound(t.Context()); err != nil {
		t.Error(err)
	}
	s.first.bounds[7] = 0.25e-3
	if err := s.bound(t.Context()); !strings.Contains(fmt.Sprint(err), "at 1 points, by a factor of up to 4;") {
		t.Errorf("got %v", err)
	}
}

func TestErrorsAreAlikeOnlyWithinRounding(t *testing.T) {
	for other, want := range map[float64]bool{1 + 1e-7: true, 1 + 1e-5: false, math.NaN(): false} {
		if alike([]float64{1}, []float64{other}) != want {
			t.Errorf("1 and %g: want %v", other, want)
		}
	}
}
