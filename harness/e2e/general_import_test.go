package e2e

import (
	"fmt"
	"math/cmplx"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/results/record"
)

// oscillator is two damped masses in a row, of which the first is driven at the frequency w.
func (u *user) oscillator(points, damping string) {
	u.write("K", market("2 -1; -1 2"))
	u.write("B", market("1 0; 0 1"))
	u.write("points", points)
	u.write("study.toml", `samples.file = "points"
[[problem]]
general = true
parameters = [{ name = "w", range = [0.25, 2] }]
terms = [{ matrix = "K" }, { identity = true, coefficient = "`+damping+` - w^2" }]
rhs = [{ vector = "B(:,1)", coefficient = "2*w" }]
outputs = "B(2,:)"
`)
}

func TestAFrequencyResponse(t *testing.T) {
	u := newUser(t)
	u.oscillator("w\n0.5\n1\n", "0.1i*w")
	var want []float64
	for _, w := range []complex128{0.5, 1} {
		d := 2 + 0.1i*w - w*w
		want = append(want, real(2*w/(d*d-1)), imag(2*w/(d*d-1)))
	}
	u.rombench(0, "export", "study.toml", "--out", "exported")
	for _, study := range []string{"study.toml", "exported/study.toml"} {
		if got := u.outputs(study); !allNear(got, want, 1e-12) {
			t.Errorf("%s: got %v, want %v", study, got, want)
		}
	}
}

func TestAFaultAtOneSampleNamesIt(t *testing.T) {
	for damping, want := range map[string]string{"0": "singular", "1/(w - 1)": "not finite"} {
		t.Run(want, func(t *testing.T) {
			u := newUser(t)
			u.oscillator("0.5\n1\n", damping)
			u.write("study.toml", u.read("study.toml")+strategy("greedy", ""))
			for _, command := range []string{"truth", "run"} {
				_, stderr := u.rombench(2, command, "study.toml", "--out", command)
				u.contains(stderr, want, "y = [1]")
			}
			if _, stderr := u.rombench(2, "truth", "study.toml", "--out", "fields", "--fields"); strings.Contains(stderr,
				"cannot write") {
				u.Errorf("a file is blamed: %s", stderr)
			}
		})
	}
}

func TestTheSuiteExportedAndReadBack(t *testing.T) {
	for kind, mesh := range map[string]int{"thermal-block": 6, "advection": 8, "helmholtz": 8, "beam": 2} {
		t.Run(kind, func(t *testing.T) {
			u := newUser(t)
			u.write("study.toml", fmt.Sprintf("samples.count = 4\n[[problem]]\nkind = %q\nmesh = %d\n", kind, mesh))
			u.rombench(0, "export", "study.toml", "--out", "exported")
			if before, after := u.outputs("study.toml"), u.outputs("exported/study.toml"); len(before) < 4 ||
				!allNear(after, before, 1e-9) {
				t.Errorf("before: %v\nafter: %v", before, after)
			}
		})
	}
}

// exampleModel writes the study of an example, with the path of its file, and returns that path.
func (u *user) exampleModel(name, file, more string) string {
	path := outside(u.T, filepath.Join(name, file))
	study := string(must(os.ReadFile(filepath.Join(checkout, "examples", name, "study.toml"))))
	u.write("study.toml", more+strings.ReplaceAll(study, `"`+file, `"`+path))
	return path
}

// reduces runs the study's greedy alone.
func (u *user) reduces(most int) {
	study, _, _ := strings.Cut(u.read("study.toml"), "[[strategy]]")
	if row := u.run(0, study+strategy("greedy", "")).Rows[0]; row.Status != record.OK || row.Dimension > most {
		u.Errorf("greedy is %s at dimension %d", row.Status, row.Dimension)
	}
}

func TestTheElectrochemistryModel(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.exampleModel("electrochemistry", "SECM.mat", "samples.file = 'mu.csv'\n")
	u.write("mu.csv", "mu2,mu1\n4.288178,1\n1.5,7\n")
	// From a direct solve in SciPy.
	want := []float64{
		-0.8240607973, -0.8197061240, -0.9881585303, -0.8109307315, -0.6775218788, -0.2324492357, -0.2137595750, -0.9479155184,
		-0.1765541255, -2.956302454,
	}
	if got := u.outputs("study.toml"); !allNear(got, want, 1e-8) {
		t.Errorf("got %v", got)
	}
	u.reduces(30)
}

func TestTheCDPlayer(t *testing.T) {
	slow(t)
	u := newUser(t)
	path := u.exampleModel("cd-player", "CDplayer.mat", fmt.Sprintf("samples.file = %q\n", outside(t, "cd-player/CDplayer.mat")+
		":w"))
	outputs := u.outputs("study.toml")
	// The collection's own answer.
	for k, magnitudes := range must(arrays.Read(arrays.Source{Path: path, Variable: "mag"})).Dense() {
		z := outputs[4*k:]
		if got := []float64{cmplx.Abs(complex(z[0], z[1])), cmplx.Abs(complex(z[2], z[3]))}; !allNear(got, magnitudes[:2], 1e-7) {
			t.Errorf("frequency %d: got %v, want %v", k+1, got, magnitudes[:2])
		}
	}
	u.reduces(160) // of 240
}
