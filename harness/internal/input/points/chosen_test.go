package points

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rombench/rombench/fem"
)

func TestPointsFromChosenColumns(t *testing.T) {
	source := save(t, "run,C [m],drag,k\n7,0.5,30,2\n3,1.5,40,4\n")
	box := fem.Box{Lo: []float64{0, 0}, Hi: []float64{50, 50}}
	for choice, want := range map[string]string{
		"(:,[k 2])":    "[k C [m]] [[2 0.5] [4 1.5]]",
		"(:,[2 4])":    "[k C [m]] [[2 0.5] [4 1.5]]",
		"(2,:)":        "[k C [m]] [[4 1.5]]",
		"(:,[k drag])": "[k drag] [[2 30] [4 40]]",
		"(:,[drag k])": "in their order",
	} {
		source.Variable = choice
		s, err := Read(source, box, []string{"k", "c"})
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(s.Names, s.Rows)
		}
		if !strings.HasSuffix(got, want) {
			t.Errorf("%s: got %s, want %s", choice, got, want)
		}
	}
	source.Variable = "drag"
	if times, _, err := ReadTimes(source); fmt.Sprint(times) != "[30 40]" {
		t.Errorf("the times are %v, %v", times, err)
	}
}
