package builtin

import (
	"fmt"
	"slices"
	"testing"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/internal/near"
)

// These values come from a model that was written independently, with SciPy. They are for the first three samples.
var trajectories = []struct {
	kind string
	mesh int
	// Of each sample, these have the norm of the trajectory and the output at the last time.
	norms, last []float64
	// series has the output of the first sample at each stored time.
	series []float64
}{
	{
		kind: "heat", mesh: 8,
		norms: []float64{0.7825892531941564, 2.130893904552312, 2.0736672990225715},
		last:  []float64{0.09937689870908928, 0.44757094909789247, 0.4042441249756951},
		series: []float64{
			0.049169929127454985, 0.09765624478940627, 0.12344037280823021, 0.11764929136361876,
			0.09346057802952894, 0.07656106264484488, 0.08551869138836805, 0.11758191037750944,
			0.15107003022698343, 0.16251224247610094, 0.14514559032714006, 0.11431365314462616,
			0.095550566765157, 0.10467626869564746, 0.13547619847253836, 0.16460524226493492,
			0.16988240977720004, 0.14766814104175197, 0.11573330729203006, 0.09937689870908928,
		},
	},
	{
		kind: "heat", mesh: 64,
		norms: []float64{0.8023018932423417, 2.216683990725443, 2.162296697542452},
		last:  []float64{0.10270038186203524, 0.4618231474323081, 0.41575005248707314},
	},
	{
		kind: "wave", mesh: 12,
		norms: []float64{0.11692025692252057, 0.12024028866442563, 0.23352482256875576},
		last:  []float64{0.04245968991592993, -0.044699600423164156, -0.11164217580436091},
		series: []float64{
			-2.222674659782971e-12, -2.3295042634853033e-11, 1.7430115287552268e-10, -4.131866111690379e-10,
			-1.9243886709760422e-08, 3.6702437602427666e-07, -2.590680817797752e-06, 4.585204430919369e-06,
			4.4394235202747804e-05, -0.00019831391971692288, -0.0003289708944322609, 0.002004365548241582,
			0.004447845304293551, -0.006766966260364436, -0.038343630010073716, -0.05496442589948681,
			-0.003768800702753377, 0.09648958744814796, 0.14736973547826676, 0.08453799867386715,
			-0.03480987425283207, -0.09062011802026614, -0.04132687108923557, 0.03629641320332827,
			0.03963642931810893, -0.04841761535462083, -0.13616559757162416, -0.1279113009358719,
			-0.034490801265690374, 0.04245968991592993,
		},
	},
	{
		kind: "wave", mesh: 64,
		norms: []float64{0.12124762915263711, 0.12544377456486774, 0.24171106490802802},
		last:  []float64{-0.08120200828366855, -0.0364437870264881, -0.1623769804886373},
	},
}

func TestHeatAndWaveAgreeWithAnIndependentModel(t *testing.T) {
	for _, c := range trajectories {
		t.Run(fmt.Sprint(c.kind, c.mesh), func(t *testing.T) {
			if c.series == nil && testing.Short() {
				t.Skip("the default mesh takes seconds")
			}
			in, solver := opened(t, c.kind, c.mesh, 3)
			if offers := truth.Offers(solver); offers != in.Offers {
				t.Errorf("the outline offers %v, and the truth %v", in.Offers, offers)
			}
			space := solver.Space()
			points := in.Points()
			u := dense.New(len(points), space.Length())
			if _, err := solver.Snapshots(t.Context(), u, points); err != nil {
				t.Fatal(err)
			}
			for i := range points {
				states := space.States(u[i])
				norm := truth.RMS(space.Inner.Norms(states))
				series := slices.Concat(space.Outputs.At(space.Times.Points(points[i:i+1]), states)...)
				if !near.Relative(norm, c.norms[i], 1e-10) || !near.Relative(series[len(series)-1], c.last[i], 1e-10) {
					t.Errorf("sample %d has the norm %v and the outputs %v", i, norm, series)
				}
				// The receiver is silent at first, so the series is held against the size of the solution.
				agree := func(got, want float64) bool { return near.Relative(norm+got, norm+want, 1e-10) }
				if i == 0 && c.series != nil && !slices.EqualFunc(series, c.series, agree) {
					t.Errorf("got the series %v, want %v", series, c.series)
				}
			}
		})
	}
}
