package report

import (
	"math"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/results/record"
)

func TestTruthCSVMixesRealAndComplexProblems(t *testing.T) {
	var text strings.Builder
	err := TruthCSV(&text, []*record.Truth{
		{Problem: "real", Samples: []record.TruthSample{{Norm: 1, Outputs: []float64{2, 3}}}},
		{Problem: "complex", Complex: true, Samples: []record.TruthSample{{Norm: 4, Outputs: []float64{5, 6}}}},
		{Problem: "data", Samples: []record.TruthSample{{Norm: 7, Residual: math.NaN()}}},
	})
	const want = "problem,sample,norm,residual,output_1,output_1_im,output_2\nreal,0,1,0,2,,3\ncomplex,0,4,0,5,6,\ndata,0,7,,,,\n"
	if err != nil || text.String() != want {
		t.Errorf("got %v and\n%s", err, &text)
	}
}
