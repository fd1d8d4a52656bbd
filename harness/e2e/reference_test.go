package e2e

import (
	"encoding/csv"
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/internal/near"
)

// All values in this file are from an independent SciPy model.

// At s = 2 and a_min = 0.01, for the first three samples.
var referenceTruth = []struct {
	mesh, degree   int
	norm, integral [3]float64
}{
	{
		32, 1, [3]float64{0.18549982094467357, 0.1917353742905735, 0.1894239824637655}, [3]float64{0.034728537268658335,
			0.03579775629581642, 0.03538552954208362},
	},
	{
		128, 1, [3]float64{0.18563347319932072, 0.1919309721987886, 0.18960660901166373}, [3]float64{0.03477697975898568,
			0.03585222219882979, 0.03543864307538776},
	},
	{
		32, 2, [3]float64{0.18564200534223238, 0.19193979476180373, 0.18961544593351964}, [3]float64{0.03478015099035457,
			0.035855513907580475, 0.035441907229115936},
	},
}

func TestTruthMatchesTheReference(t *testing.T) {
	u := newUser(t)
	for _, want := range referenceTruth {
		u.write("study.toml", fmt.Sprintf("samples.count = 3\n[[problem]]\ns = 2\na_min = 0.01\nmesh = %d\ndegree = %d",
			want.mesh, want.degree))
		u.rombench(0, "truth", "study.toml", "--out", "out")
		lines := must(csv.NewReader(strings.NewReader(u.read("out/truth.csv"))).ReadAll())
		if header := strings.Join(lines[0], ","); header != "problem,sample,norm,residual,output_1" || len(lines) != 4 {
			t.Fatalf("%d lines under %s", len(lines), header)
		}
		for i, line := range lines[1:] {
			number := func(k int) float64 { return must(strconv.ParseFloat(line[k], 64)) }
			if !near.Relative(number(2), want.norm[i], 1e-10) || !near.Relative(number(4), want.integral[i], 1e-10) ||
				!(number(3) > 0 && number(3) < 1e-9) {
				t.Errorf("got %v, want %+v", line, want)
			}
		}
	}
}

// At mesh 32. The arrays are for adaptive Taylor on 1, 3, 8 and 10 cells.
var referenceCases = []struct {
	s, aMin    float64
	aPriori    int // 0: not reached with 1000 terms
	dimensions [4]int
	errors     [4]float64
	errorAt10  float64 // on one cell
}{
	{2, 0.1, 662, [4]int{98, 27, 20, 19}, [4]float64{9.19698e-05, 9.90479e-05, 9.75061e-05, 9.95845e-05}, 0.0102913},
	{3, 0.1, 258, [4]int{63, 13, 9, 9}, [4]float64{9.94034e-05, 7.50615e-05, 8.1725e-05, 5.59629e-05}, 0.0102595},
	{4, 0.1, 59, [4]int{59, 9, 5, 4}, [4]float64{9.72774e-05, 9.73212e-05, 8.80847e-05, 9.11045e-05}, 0.00920398},
	{2, 0.05, 0, [4]int{180, 33, 22, 21}, [4]float64{9.5743e-05, 9.65156e-05, 9.69313e-05, 9.52896e-05}, 0.0324295},
	{3, 0.05, 532, [4]int{134, 16, 10, 10}, [4]float64{9.7993e-05, 7.61599e-05, 5.93129e-05, 5.57236e-05}, 0.0324182},
	{4, 0.05, 138, [4]int{124, 13, 5, 5}, [4]float64{9.73001e-05, 7.47032e-05, 9.36472e-05, 9.94693e-05}, 0.030703},
	{2, 0.01, 0, [4]int{658, 49, 25, 23}, [4]float64{9.99978e-05, 8.26267e-05, 9.34278e-05, 9.96803e-05}, 0.19127},
	{3, 0.01, 0, [4]int{607, 30, 12, 11}, [4]float64{9.87848e-05, 7.54642e-05, 8.25915e-05, 6.04026e-05}, 0.188784},
	{4, 0.01, 662, [4]int{596, 26, 8, 7}, [4]float64{9.91507e-05, 7.47652e-05, 9.4583e-05, 7.28297e-05}, 0.188784},
}

func TestDimensionsMatchTheReference(t *testing.T) {
	slow(t)
	greedyLimits := map[[2]float64]int{{2, 0.1}: 33, {4, 0.1}: 9, {2, 0.01}: 35}
	for _, want := range referenceCases {
		if !fullSize && want.aMin != 0.1 {
			continue // a higher contrast takes many hundreds of Taylor terms
		}
		t.Run(fmt.Sprintf("s=%g,a_min=%g", want.s, want.aMin), func(t *testing.T) {
			study := "diagnostics = false\n" + board(want.s, want.aMin, referenceMesh) +
				strategy("taylor-adaptive", "") + strategy("piecewise", "cells = [3, 8, 10]") + strategy("taylor-apriori", "")
			limit, hasLimit := greedyLimits[[2]float64{want.s, want.aMin}]
			if hasLimit {
				study += strategy("greedy", "")
			}
			rows := newUser(t).run(0, study).Rows
			for i, row := range rows[:4] {
				if row.Status != record.OK || row.Dimension != want.dimensions[i] ||
					!near.Relative(float64(row.MaxError), want.errors[i], 1e-5) {
					t.Errorf("%s: dimension %d, error %g; want %d, %g",
						row.Strategy, row.Dimension, row.MaxError, want.dimensions[i], want.errors[i])
				}
			}
			if p := rows[0].Curve[9]; p.Dimension != 10 || !near.Relative(p.MaxError, want.errorAt10, 1e-5) {
				t.Errorf("the curve has %+v, want %g at 10", p, want.errorAt10)
			}
			if row := rows[4]; (want.aPriori == 0) != (row.Status == record.NotReached) ||
				want.aPriori > 0 && !near.Relative(float64(row.Dimension), float64(want.aPriori), 0.05) {
				t.Errorf("a priori: %s with dimension %d, want %d", row.Status, row.Dimension, want.aPriori)
			}
			if hasLimit && (rows[5].Status != record.OK || rows[5].Dimension > limit) {
				t.Errorf("greedy: %s with dimension %d, want at most %d", rows[5].Status, rows[5].Dimension, limit)
			}
		})
	}
}
