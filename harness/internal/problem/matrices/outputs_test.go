package matrices

import (
	"fmt"
	"math/cmplx"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/problem"
)

// withOutputs gives a model the key outputs, in which MEAN and SOURCE stand for the files of those vectors.
func withOutputs(t *testing.T, m model, outputs string) model {
	for name, g := range map[string]grid{"MEAN": mean, "SOURCE": source} {
		var text strings.Builder
		for _, row := range g {
			fmt.Fprintln(&text, real(row[0]))
		}
		path := filepath.Join(t.TempDir(), "c.txt")
		must(0, os.WriteFile(path, []byte(text.String()), 0o644))
		outputs = strings.ReplaceAll(outputs, name, fmt.Sprintf("%q", path))
	}
	m.output = nil
	m.keys += "\noutputs = " + outputs
	return m
}

// checkOutputs compares a problem's outputs with what want makes of a, b and the model's two functionals.
func checkOutputs(t *testing.T, in *problem.Instance, m model, want func(a, b, mean, source complex128) []complex128) {
	t.Helper()
	_, figures := snapshots(t, in)
	for k, y := range in.Points() {
		var ofMean, ofSource complex128
		for i, v := range m.solve(y) {
			ofMean += mean[i][0] * v
			ofSource += source[i][0] * v
		}
		wanted := want(complex(y[0], 0), complex(y[1], 0), ofMean, ofSource)
		got := figures[k].Outputs
		if len(got) != in.Width()*len(wanted) {
			t.Fatalf("got %v, want %v", got, wanted)
		}
		for j, w := range wanted {
			z := complex(got[j], 0)
			if in.Complex {
				z = complex(got[2*j], got[2*j+1])
			}
			if !(cmplx.Abs(z-w) <= 1e-8*cmplx.Abs(w)) {
				t.Errorf("output %d at %v is %v, want %v", j+1, y, z, w)
			}
		}
	}
}

func TestOutputsWithCoefficients(t *testing.T) {
	const (
		realOutputs = `[MEAN, { vector = MEAN, coefficient = "-2*b" }, { constant = 3 },
			[{ vector = MEAN, coefficient = "1/a" }, SOURCE, { constant = "b^2" }]]`
		complexOutput = `[[{ vector = SOURCE, coefficient = "exp(i*a)" }, { constant = "i*b" }]]`
	)
	cases := map[string]func(a, b, mean, source complex128) []complex128{
		realOutputs: func(a, b, mean, source complex128) []complex128 {
			return []complex128{mean, -2 * b * mean, 3, mean/a + source + b*b}
		},
		complexOutput: func(a, b, _, source complex128) []complex128 { return []complex128{cmplx.Exp(1i*a)*source + 1i*b} },
	}
	for name, m := range map[string]model{
		"plain": plain, "lifted": clearedRows, "pinned": penalised(1e30, values), "weak": penalised(1e6, values),
		"complex": clearedRows.plus(piece{identity.cleared(), "2i*b"}),
	} {
		for outputs, want := range cases {
			t.Run(name, func(t *testing.T) {
				m := m
				if outputs == complexOutput {
					m.keys = general
				}
				in := must(withOutputs(t, m, outputs).open(t))
				checkOutputs(t, in, m, want)

				folder := must(output.Open(t.TempDir()))
				defer folder.Close()
				keys := must(Export(in, must(in.Assemble()), folder, "1"))
				checkOutputs(t, must(open(folder.Path, keys)), m, want)
			})
		}
	}
}

func TestOutputsThatAreRefused(t *testing.T) {
	two := filepath.Join(t.TempDir(), "two.txt")
	must(0, os.WriteFile(two, []byte(strings.Repeat("1 2\n", nodes)), 0o644))
	for outputs, want := range map[string]string{
		`[{ coefficient = "a" }]`:                        "vector is missing",
		`[{ vector = MEAN, coeficient = "a" }]`:          "coeficient",
		`[{ vector = MEAN, coefficient = "c" }]`:         `study.toml…coefficient "c"`,
		`[{ vector = MEAN, constant = 1 }]`:              "constant…vector",
		`[{ vector = MEAN, coefficient = "i*a" }]`:       "study.toml…set general = true",
		`[[MEAN, { constant = "i" }]]`:                   "study.toml…set general = true",
		`[{ vector = MEAN, coefficient = "log(b-5)" }]`:  "study.toml…not finite at a sample",
		`[[MEAN, { constant = "1/0" }]]`:                 "study.toml…not finite",
		`[{ vector = SOURCE, coefficient = "1.7e308" }]`: "not finite",
		`[[]]`:                           "a sum of 1 to",
		`[[[MEAN]]]`:                     "a file or a table",
		`[1]`:                            "a file or a table",
		fmt.Sprintf("[[MEAN, %q]]", two): "two.txt…2 vectors",
	} {
		_, err := withOutputs(t, plain, outputs).open(t)
		refused(t, err, want)
	}
}

func TestTheHashTellsOutputsApart(t *testing.T) {
	hash := func(outputs string) string {
		return must(must(withOutputs(t, plain, outputs).open(t)).Definition.Hash())
	}
	if hash(`MEAN`) != hash(`[{ vector = MEAN }]`) {
		t.Error("a table without a coefficient has another hash than its file")
	}
	seen := map[string]string{}
	for _, outputs := range []string{
		`MEAN`, `[MEAN, SOURCE]`, `[[MEAN, SOURCE]]`, `{ vector = MEAN, coefficient = "a" }`,
		`{ vector = MEAN, coefficient = "b" }`, `{ constant = "a" }`, `{ constant = 1 }`,
	} {
		h := hash(outputs)
		if other, ok := seen[h]; ok {
			t.Errorf("%s has the hash of %s", outputs, other)
		}
		seen[h] = outputs
	}
}

func TestATriangularComplexMatrixGetsOneNotice(t *testing.T) {
	lower := wind.with(func(i, j int, v complex128) complex128 { return (1 + 1i) * v * indicator(j < i) })
	m := model{terms: []piece{{identity, "a"}, {lower, "b"}}, loads: loads(source), keys: general}
	if notices := strings.Join(must(m.open(t)).Notices, "\n"); strings.Count(notices, "is triangular") != 1 {
		t.Errorf("got %s", notices)
	}
}
