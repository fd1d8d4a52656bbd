package burgers

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/matrices"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/internal/near"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func builtIn(keys string) problem.Spec {
	r := &document.Reader{}
	specs := read(r, must(document.Parse("study.toml", keys)))
	return must(specs, r.Err)[0]
}

// A reference has values from a model that was written independently, with SciPy.
type reference struct {
	// Of each of the first samples, these have the norm of the trajectory and the output at the last time.
	norms, last []float64
	// series has the output of the first sample at each stored time.
	series []float64
}

var coarse = reference{
	norms: []float64{45.694102212548685, 41.5080322765019, 44.379569032241115},
	last:  []float64{578.0902847842688, 534.5562920219851, 571.2848353177465},
	series: []float64{
		116.60441372642337, 133.02702969542287, 149.24338453702373, 165.23327525401862, 180.98094131302554,
		196.47500256185344, 211.70820020881442, 226.67699800842033, 241.38110054786824, 255.82293822680177,
		270.0071576012582, 283.94014406610336, 297.6295932595773, 311.08413903330626, 324.31303958039746,
		337.325919161498, 350.1325604213937, 362.7427411083492, 375.16610869689737, 387.412086650843,
		399.48980660821724, 411.4080614583544, 423.1752750059071, 434.7994846130662, 446.28833384461313,
		457.64907269257696, 468.88856339381124, 480.01328989146367, 491.0293663234058, 501.9425182376769,
		512.7578697552685, 523.4785890790737, 534.0987571042622, 544.5716246735817, 554.6961586165719,
		563.8503577566025, 570.8821287148361, 575.0552247468679, 576.9709369454213, 577.7088623167575,
		577.9663539806952, 578.0512991607453, 578.0783232158228, 578.0866911310197, 578.089225460147,
		578.0899784927303, 578.0901984896883, 578.0902617896735, 578.0902797519543, 578.0902847842689,
	},
}

var fine = reference{
	norms: []float64{45.763531824059335, 41.58225643722368, 44.53543508569355},
	last:  []float64{576.7917786994656, 533.2941649705026, 570.6694086850416},
}

func (want reference) check(t *testing.T, spec problem.Spec) {
	t.Helper()
	in := must(problem.New(spec, problem.Samples{Count: len(want.norms), Seed: 515}, true))
	solver := must(in.Open(t.Context(), problem.Workplace{}))
	space := solver.Space()
	points := in.Points()
	u := dense.New(len(points), space.Length())
	must(solver.Snapshots(t.Context(), u, points))
	agree := func(got, want float64) bool { return near.Relative(got, want, 1e-7) }
	for i := range points {
		states := space.States(u[i])
		norm := truth.RMS(space.Inner.Norms(states))
		series := slices.Concat(space.Outputs.At(space.Times.Points(points[i:i+1]), states)...)
		if !agree(norm, want.norms[i]) || !agree(series[len(series)-1], want.last[i]) {
			t.Errorf("sample %d has the norm %v and the outputs %v", i, norm, series)
		}
		if i == 0 && want.series != nil && !slices.EqualFunc(series, want.series, agree) {
			t.Errorf("got the series %v, want %v", series, want.series)
		}
	}
}

func TestTheTruthAgreesWithAnIndependentModel(t *testing.T) {
	coarse.check(t, builtIn("mesh = 64"))
	if !testing.Short() {
		fine.check(t, builtIn(""))
	}
}

func TestTheStudyThatIsHandedOverIsTheSameProblem(t *testing.T) {
	dir := t.TempDir()
	for name, contents := range Files() {
		must(0, os.WriteFile(filepath.Join(dir, name), contents, 0o644))
	}
	r := &document.Reader{Dir: dir}
	specs := matrices.Kind.Read(r, r.Tables(must(document.Parse("study.toml", study)), "problem")[0])
	reference{norms: fine.norms[:1], last: fine.last[:1]}.check(t, must(specs, r.Err)[0])
}

func TestKeysChangeTheProblemAndItsHash(t *testing.T) {
	var hashes []string
	for _, keys := range []string{"", "mesh = 256", "train_until = 14", "time = { end = 5, steps = 10 }"} {
		hash := must(builtIn(keys).Definition.Hash())
		if slices.Contains(hashes, hash) {
			t.Errorf("the hash does not know %q", keys)
		}
		hashes = append(hashes, hash)
	}
	in := must(problem.New(builtIn("mesh = 256\ntime = { end = 5, steps = 10 }\ntrain_until = 2"), problem.Samples{Count: 1}, false))
	stated, _ := in.Prepared.(prepared).Equation()
	if in.Name != "burgers mesh=256" || stated.Points() != 256 || len(in.Times.Stored) != 10 || in.Times.Training != 4 {
		t.Errorf("%s has %d points and the times %v", in.Name, stated.Points(), in.Times)
	}
}

func TestACurveKeepsAnErrorThatIsOneCellWide(t *testing.T) {
	for _, n := range []volumes{7, 256, 1000} {
		difference := n.constant(0.25)
		difference[n-2] = -3
		f := n.Paint(nil, n.centres(), difference)
		if !f.Valid() || !f.IsCurve() || f.Error.Lo != -3 || f.Error.Hi != 0.25 || !slices.IsSorted(f.Solution.Levels) {
			t.Errorf("%d cells are drawn as %+v", n, f)
		}
	}
	var file strings.Builder
	volumes(2).WriteVTK(&file, nil, [][]float64{{4, 5}})
	if !strings.HasSuffix(file.String(), "CELL_DATA 2\nSCALARS u_0 double 1\nLOOKUP_TABLE default\n4\n5\n") {
		t.Errorf("got %s", &file)
	}
}
