package matrices

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// The models live on a grid of side × side nodes, and are held on its first and last column.
const side, nodes = 5, side * side

func held(i int) bool { return i%side == 0 || i%side == side-1 }

func boundaryValue(i int) complex128 { return complex(1+float64(i)/7, 0) }

// A grid is a dense matrix, or a vector as one column.
type grid [][]complex128

func newGrid(cols int, entry func(i, j int) complex128) (g grid) {
	for i := range nodes {
		g = append(g, make([]complex128, cols))
		for j := range cols {
			g[i][j] = entry(i, j)
		}
	}
	return g
}

func (g grid) with(change func(i, j int, v complex128) complex128) grid {
	return newGrid(len(g[0]), func(i, j int) complex128 { return change(i, j, g[i][j]) })
}

func (g grid) times(c complex128) grid {
	return g.with(func(_, _ int, v complex128) complex128 { return c * v })
}

func (g grid) plus(h grid) grid {
	return g.with(func(i, j int, v complex128) complex128 { return v + h[i][j] })
}

// cleared returns g without the held rows.
func (g grid) cleared() grid {
	return g.with(func(i, _ int, v complex128) complex128 { return v * (1 - pin[i][i]) })
}

// eliminated returns g without the held rows and columns.
func (g grid) eliminated() grid {
	return g.cleared().with(func(_, j int, v complex128) complex128 { return v * (1 - pin[j][j]) })
}

// springs joins neighbours by springs of uneven stiffness, from the nodes that are chosen.
func springs(chosen func(i int) bool) grid {
	g := newGrid(nodes, func(int, int) complex128 { return 0 })
	for i := range nodes {
		for _, j := range []int{i + 1, i + side} {
			k := complex(1+math.Sin(float64(i*j))/2, 0)
			if chosen(i) && j < nodes && (j%side != 0 || j == i+side) {
				g[i][i], g[j][j], g[i][j], g[j][i] = g[i][i]+k, g[j][j]+k, -k, -k
			}
		}
	}
	return g
}

func indicator(b bool) complex128 {
	if b {
		return 1
	}
	return 0
}

var (
	left, right = springs(func(i int) bool { return i%side < 2 }), springs(func(i int) bool { return i%side >= 2 })
	identity    = newGrid(nodes, func(i, j int) complex128 { return indicator(i == j) })
	pin         = newGrid(nodes, func(i, j int) complex128 { return indicator(i == j && held(i)) })
	wind        = newGrid(nodes, func(i, j int) complex128 { return indicator(j == i+1) - indicator(j == i-1) })
	source      = newGrid(1, func(i, _ int) complex128 { return complex(1+math.Cos(float64(i))/2, 0) })
	values      = newGrid(1, func(i, _ int) complex128 { return indicator(held(i)) * boundaryValue(i) })
	mean        = newGrid(1, func(int, int) complex128 { return 1. / nodes })
)

// A piece is a matrix or a load, with its coefficient in a and b.
type piece struct {
	grid
	text string
}

var coefficients = map[string]func(a, b complex128) complex128{
	"1":        func(_, _ complex128) complex128 { return 1 },
	"a":        func(a, _ complex128) complex128 { return a },
	"b":        func(_, b complex128) complex128 { return b },
	"-2*b":     func(_, b complex128) complex128 { return -2 * b },
	"11 - a":   func(a, _ complex128) complex128 { return 11 - a },
	"(a+b)/2":  func(a, b complex128) complex128 { return (a + b) / 2 },
	"1/a":      func(a, _ complex128) complex128 { return 1 / a },
	"-b^2":     func(_, b complex128) complex128 { return -b * b },
	"cos(b)":   func(_, b complex128) complex128 { return cmplx.Cos(b) },
	"2i*b":     func(_, b complex128) complex128 { return 2i * b },
	"exp(i*a)": func(a, _ complex128) complex128 { return cmplx.Exp(1i * a) },
}

type model struct {
	terms, loads  []piece
	output, inner grid
	keys          string
	digits        string // the format of the numbers; all digits by default
}

func at(pieces []piece, y []float64) grid {
	g := pieces[0].times(0)
	for _, p := range pieces {
		g = g.plus(p.times(coefficients[p.text](complex(y[0], 0), complex(y[1], 0))))
	}
	return g
}

// solve is the reference: Gaussian elimination on the system as it is stated, scaled to a unit diagonal.
func (m model) solve(y []float64) []complex128 {
	a, f := at(m.terms, y), at(m.loads, y)
	var scales []complex128
	for i := range a {
		scales = append(scales, cmplx.Sqrt(cmp.Or(a[i][i], 1)))
	}
	a = a.with(func(i, j int, v complex128) complex128 { return v / scales[i] / scales[j] })
	for i := range a {
		a[i] = append(a[i], f[i][0]/scales[i])
	}
	for k := range a {
		slices.SortStableFunc(a[k:], func(r, s []complex128) int { return cmp.Compare(cmplx.Abs(s[k]), cmplx.Abs(r[k])) })
		for i := range a {
			for j, c := k, a[i][k]/a[k][k]; i != k && j <= nodes; j++ {
				a[i][j] -= c * a[k][j]
			}
		}
	}
	u := make([]complex128, nodes)
	for i := range u {
		u[i] = a[i][nodes] / a[i][i] / scales[i]
	}
	return u
}

// open writes the model's files, and checks it.
func (m model) open(t *testing.T) (*problem.Instance, error) {
	dir := t.TempDir()
	files := 0
	file := func(g grid) string {
		field := "real"
		format := cmp.Or(m.digits, "%v")
		body := ""
		if slices.ContainsFunc(slices.Concat(g...), func(v complex128) bool { return imag(v) != 0 }) {
			field = "complex"
		}
		for j := range g[0] {
			for i := range g {
				body += fmt.Sprintf("\n"+format, real(g[i][j]))
				if field == "complex" {
					body += fmt.Sprintf(" "+format, imag(g[i][j]))
				}
			}
		}
		files++
		name := fmt.Sprint(files, ".mtx")
		must(0, os.WriteFile(filepath.Join(dir, name), fmt.Appendf(nil, "%%%%MatrixMarket matrix array %s general\n%d %d%s\n",
			field, nodes, len(g[0]), body), 0o644))
		return name
	}
	text := m.keys + "\nparameters = [{ name = 'a', range = [0.1, 10], spacing = 'log' }, { name = 'b', range = [0.5, 4] }]\n"
	list := func(key, field string, pieces []piece) {
		var tables []string
		for _, p := range pieces {
			tables = append(tables, fmt.Sprintf("{ %s = %q, coefficient = %q }", field, file(p.grid), p.text))
		}
		text += fmt.Sprintf("%s = [%s]\n", key, strings.Join(tables, ", "))
	}
	list("terms", "matrix", m.terms)
	list("rhs", "vector", m.loads)
	for key, g := range map[string]grid{"outputs": m.output, "inner": m.inner} {
		if g != nil {
			text += fmt.Sprintf("%s = %q\n", key, file(g))
		}
	}
	return open(dir, text)
}

func open(dir, text string) (*problem.Instance, error) {
	r := &document.Reader{Dir: dir}
	specs := read(r, must(document.Parse("study.toml", text)))
	if r.Err != nil {
		return nil, r.Err
	}
	return problem.New(specs[0], problem.Samples{Count: 3, Seed: 1}, true)
}

// snapshots solves at the samples.
func snapshots(t *testing.T, in *problem.Instance) (u [][]float64, figures []fem.Snapshot) {
	u = dense.New(in.Count(), in.Unknowns)
	figures = make([]fem.Snapshot, in.Count())
	err := truth.Each(t.Context(), must(in.Open(t.Context(), problem.Workplace{})), in.Points(),
		func(i int) []float64 { return u[i] },
		func(block []fem.Snapshot) {
			for _, s := range block {
				figures[s.Index] = s
			}
		})
	if err != nil {
		t.Fatal(err)
	}
	return u, figures
}
