package builtin

import (
	"fmt"
	"os"
	"testing"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/problem/capability"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/internal/near"
)

// These values come from a model that was written independently, with SciPy. They are for the first three samples.
var steadyStates = []struct {
	kind           string
	mesh, points   int
	norms, outputs []float64
}{
	{
		kind: "reaction", mesh: 8, points: 4 * 8 * 8,
		norms:   []float64{4.56416730213731, 4.712619707262442, 4.93910026116771},
		outputs: []float64{0.16399425751646685, 0.21953220471051504, 0.4180466919338349},
	},
	{
		kind: "reaction", mesh: 64, points: 4 * 64 * 64,
		norms:   []float64{4.665730601903304, 4.809981917741519, 5.03898987859852},
		outputs: []float64{0.1717629851567227, 0.22755043245315165, 0.43795445369557523},
	},
	{
		kind: "inclusion", mesh: 8, points: 4 * 8 * 8,
		norms:   []float64{0.15278927342194498, 0.1734876092084472, 0.1565380333321419},
		outputs: []float64{0.027547912488338433, 0.03167330105028354, 0.02828808400628596},
	},
	{
		kind: "inclusion", mesh: 64, points: 4 * 64 * 64,
		norms:   []float64{0.1591372123527618, 0.17746482686491433, 0.16234862328694435},
		outputs: []float64{0.028994293404225352, 0.0328118143135316, 0.029676778772080352},
	},
	{
		kind: "cavity", mesh: 8, points: 9 * 8 * 8,
		norms:   []float64{0.17884273126961656, 0.1776445555038785, 0.2247120374069882},
		outputs: []float64{0.21222794424106392, 0.20464905138379436, 0.17598644070019764},
	},
	{
		kind: "cavity", mesh: 32, points: 9 * 32 * 32,
		norms:   []float64{0.1728693818267022, 0.17682145994467285, 0.22323278879765635},
		outputs: []float64{0.20125855729653436, 0.2055488568807439, 0.17140503898162743},
	},
}

func TestTheSteadyPointwiseProblemsAgreeWithAnIndependentModel(t *testing.T) {
	for _, c := range steadyStates {
		t.Run(fmt.Sprint(c.kind, c.mesh), func(t *testing.T) {
			if c.mesh > 8 && os.Getenv("ROMBENCH_TEST_FULL") == "" {
				t.Skip("the default mesh needs ROMBENCH_TEST_FULL")
			}
			in, solver := opened(t, c.kind, c.mesh, 3)
			if offers := truth.Offers(solver); offers != in.Offers || !offers.Has(capability.Pointwise) {
				t.Fatalf("the outline offers %v, and the truth %v", in.Offers, offers)
			}
			if e := solver.(truth.Solved).Equation(); len(e.Stiffness.Pointwise) != 1 || e.Points() != c.points {
				t.Errorf("there are %d pointwise terms, with %d points", len(e.Stiffness.Pointwise), e.Points())
			}
			space := solver.Space()
			u := dense.New(3, space.Length())
			if _, err := solver.Snapshots(t.Context(), u, in.Points()); err != nil {
				t.Fatal(err)
			}
			outputs := space.Outputs.At(in.Points(), u)
			for i, norm := range space.Inner.Norms(u) {
				if !near.Relative(norm, c.norms[i], 1e-9) || !near.Relative(outputs[i][0], c.outputs[i], 1e-9) {
					t.Errorf("sample %d has the norm %v and the output %v", i, norm, outputs[i])
				}
			}
		})
	}
}
