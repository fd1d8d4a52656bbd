package matrices

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/problem"
)

const general = "general = true"

// units measures every third unknown in small units, and every third in large ones.
func units(factor float64, m model) model {
	d := func(i int) complex128 { return complex(math.Pow(factor, float64(i%3-1)), 0) }
	scaled := func(g grid) grid {
		return g.with(func(i, j int, v complex128) complex128 {
			if len(g[0]) > 1 {
				v *= d(j)
			}
			return v * d(i)
		})
	}
	m.terms = slices.Clone(m.terms)
	m.loads = slices.Clone(m.loads)
	m.output = scaled(mean)
	for _, pieces := range [][]piece{m.terms, m.loads} {
		for q := range pieces {
			pieces[q].grid = scaled(pieces[q].grid)
		}
	}
	return m
}

func penalised(p complex128, g grid) model {
	return model{terms: []piece{{pin.times(p), "1"}, {left, "a"}, {right, "b"}}, loads: []piece{{source.plus(g.times(p)), "1"}}}
}

func (m model) but(change func(m *model)) model {
	m.terms = slices.Clone(m.terms)
	change(&m)
	return m
}

func (m model) plus(p piece) model {
	return m.but(func(m *model) {
		m.terms = append(m.terms, p)
		m.keys = general
	})
}

func loads(vectors ...grid) (pieces []piece) {
	for r, text := range []string{"1", "cos(b)"}[:len(vectors)] {
		pieces = append(pieces, piece{vectors[r], text})
	}
	return pieces
}

var (
	l, r, f     = left.eliminated(), right.eliminated(), source.cleared()
	plain       = model{terms: []piece{{pin, "1"}, {l, "a"}, {r, "b"}}, loads: loads(f)}
	clearedRows = model{terms: []piece{{pin, "1"}, {left.cleared(), "a"}, {right.cleared(), "b"}}, loads: loads(f.plus(values))}
	floating    = model{terms: []piece{{left, "a"}, {right, "b"}}, loads: loads(source)}
	// own keeps the diagonal of the held rows, and loads them with it times the boundary value.
	ownDiagonal = func(g grid) grid {
		return g.cleared().plus(g.with(func(i, j int, v complex128) complex128 { return v * pin[i][j] }))
	}
	ownLoad = func(g grid) grid { return values.with(func(i, _ int, v complex128) complex128 { return v * g[i][i] }) }
)

// Each model has its class, its number of matrices, and a word of its notices, or "" if it is to have none.
var models = map[string]struct {
	model
	class    string
	matrices int
	notice   string
}{
	"plain": {plain, "elliptic", 3, ""},
	"affine coefficients": {
		model{
			terms: []piece{{pin, "1"}, {l, "11 - a"}, {r, "(a+b)/2"}, {r.times(-1), "-2*b"}},
			loads: loads(f),
			keys:  general,
		}, "elliptic", 3, "",
	},
	"halves of one term": {
		plain.plus(piece{wind.eliminated(), "a"}).plus(piece{wind.eliminated().times(-1), "a"}), "elliptic", 3, "",
	},
	"unused parameter":   {model{terms: []piece{{pin, "1"}, {l.plus(r), "a"}}, loads: loads(f)}, "elliptic", 3, "parameter b"},
	"other coefficients": {plain.but(func(m *model) { m.terms[1].text = "1/a" }), "definite", 3, ""},
	"parametric load":    {plain.but(func(m *model) { m.loads = loads(f, mean.cleared()) }), "definite", 3, ""},
	"unsymmetric":        {plain.plus(piece{wind.eliminated(), "cos(b)"}), "general", 4, ""},
	"barely unsymmetric": {plain.plus(piece{wind.eliminated().times(1e-5), "a"}), "general", 3, ""},
	"indefinite in part": {plain.plus(piece{identity.eliminated().times(0.1), "-b^2"}), "general", 4, ""},
	"indefinite, affine": {plain.plus(piece{identity.eliminated(), "-2*b"}), "general", 3, ""},
	"triangular": {
		model{
			terms: []piece{
				{identity, "a"}, {wind.with(func(i, j int, v complex128) complex128 { return v * indicator(j < i) }), "b"},
			},
			loads: loads(source),
			keys:  general,
		}, "general", 3, "triangular",
	},

	"complex coefficient": {plain.plus(piece{identity, "2i*b"}), "general", 3, ""},
	"complex files": {plain.plus(piece{l.times(1 + 2i), "exp(i*a)"}).but(func(m *model) {
		m.loads = loads(f.times(1i), f)
		m.output = mean.times(2 - 1i)
	}), "general", 5, ""},
	"complex f(y)·u": {
		plain.plus(piece{l, "2i*b"}).but(func(m *model) { m.loads = []piece{{f.times(3 + 1i), "exp(i*a)"}} }), "general", 3, "",
	},
	"complex output": {plain.but(func(m *model) {
		m.keys = general
		m.output = mean.times(1i)
	}), "elliptic", 3, ""},
	"Hermitian": {
		plain.plus(piece{wind.eliminated().times(0.01i), "1"}).but(func(m *model) {
			m.inner = identity.plus(wind.times(0.2i))
		}), "elliptic", 3, "",
	},

	"cleared rows":            {clearedRows, "definite", 3, ""},
	"cleared, varying values": {clearedRows.but(func(m *model) { m.loads = loads(f, values) }), "definite", 3, ""},
	"cleared, tiny terms": {clearedRows.but(func(m *model) {
		m.terms[1].grid, m.terms[2].grid, m.loads = m.terms[1].times(1e-11), m.terms[2].times(1e-11), loads(values)
	}), "definite", 3, "scaled down"},
	"cleared, unsymmetric": {clearedRows.plus(piece{wind.cleared(), "1"}), "general", 3, ""},
	"cleared in the constant": {
		model{
			terms: []piece{{left.plus(right).cleared().plus(pin.times(-3)), "1"}, {l, "a"}, {r, "b"}},
			loads: clearedRows.loads,
		}, "elliptic", 3, "",
	},
	"cleared, own diagonals": {model{terms: []piece{{ownDiagonal(left), "a"}, {ownDiagonal(right.plus(identity)), "b"}},
		loads: []piece{{f, "1"}, {ownLoad(left), "a"}, {ownLoad(right.plus(identity)), "b"}}}, "definite", 3, ""},

	"penalty":              {penalised(1e30, values), "definite", 3, "pinned"},
	"penalty, zero values": {penalised(1e30, values.times(0)), "elliptic", 3, "pinned"},
	"penalty of 1e16":      {penalised(1e16, values), "definite", 3, "pinned"},
	"penalty of 1e200":     {penalised(1e200, values), "definite", 3, "pinned"},
	"penalty of 1e12":      {penalised(1e12, values), "definite", 3, "moves the solution"},
	"penalty of 1e8":       {penalised(1e8, values), "elliptic", 3, "too weakly"},
	"weak, varying values": {
		penalised(1e8, values).but(func(m *model) { m.loads = loads(source, values.times(1e8)) }), "definite", 3, "too weakly",
	},
	"penalty in the norm": {
		penalised(1e30, values).but(func(m *model) { m.inner = left.plus(right).plus(pin.times(1e30)) }), "definite", 3, "pinned",
	},
	"penalty in a mass": {clearedRows.but(func(m *model) { m.inner = identity.plus(pin.times(1e30)) }), "definite", 3, ""},
	"penalty, eliminated": {
		penalised(1e30, values).but(func(m *model) { m.terms[1].grid, m.terms[2].grid = l, r }), "elliptic", 3, "pinned",
	},
	"penalty, negative":    {penalised(-1e30, values), "definite", 3, "pinned"},
	"penalty, unsymmetric": {penalised(1e30, values).plus(piece{wind, "1"}), "general", 3, "pinned"},
	"penalty, complex": {
		penalised(1e30, values.times(1+1i)).plus(piece{identity.plus(pin.times(1e30)), "2i*b"}), "general", 3, "varies with y",
	},
	"penalty in every term": {floating.but(func(m *model) {
		*m = penalised(1e30, values)
		m.terms = []piece{{left.plus(pin.times(1e30)), "a"}, {right.plus(pin.times(1e30)), "b"}}
	}), "definite", 3, "varies with y"},
	"weak, unsymmetric": {penalised(1e8, values).plus(piece{wind, "1"}), "general", 3, "too weakly"},
	"stiff inclusion": {
		plain.but(func(m *model) {
			m.terms[0].grid = pin.plus(springs(func(i int) bool { return i == 6 }).times(1e6))
		}), "elliptic", 3, "",
	},
	"a reaction is read": {penalised(1e30, values.times(0)).but(func(m *model) {
		m.keys = general
		m.output = values.times(1e30)
	}), "general", 3, ""},

	"mixed units":              {units(1e12, plain), "elliptic", 3, ""},
	"mixed units, unsymmetric": {units(1e12, plain.plus(piece{wind.eliminated(), "1"})), "general", 3, ""},
	"mixed units, cleared":     {units(1e9, clearedRows), "definite", 3, ""},
	"mixed units, penalty":     {units(1e3, penalised(1e30, values)), "definite", 3, "pinned"},
}

func class(in *problem.Instance) string {
	switch p := must(in.Assemble()); {
	case p.General == nil:
		return in.Offers.Rung().String()
	case p.General.Definite:
		return "definite"
	}
	return "general"
}

func complexVector(u []float64, isComplex bool) (z []complex128) {
	for i, v := range u {
		if isComplex && i >= len(u)/2 {
			z[i-len(u)/2] += complex(0, v)
		} else {
			z = append(z, complex(v, 0))
		}
	}
	return z
}

func TestTheSystemIsSolvedAsStated(t *testing.T) {
	for name, m := range models {
		t.Run(name, func(t *testing.T) {
			in, err := m.open(t)
			if err != nil {
				t.Fatal(err)
			}
			notices := strings.Join(in.Notices, "\n")
			matrices := len(must(in.Assemble()).Affine().Matrices)
			if class(in) != m.class || matrices != m.matrices || !strings.Contains(notices, m.notice) ||
				m.notice == "" && notices != "" {
				t.Errorf("it is %s, with %d matrices and the notices %q", class(in), matrices, notices)
			}
			u, figures := snapshots(t, in)
			for k, y := range in.Points() {
				functional := m.output
				penalty := strings.Contains(notices, "penalty")
				if functional == nil && penalty { // the load of rows that are cleared to a unit diagonal
					d := at(m.terms, in.Domain.Centre())
					functional = at(m.loads, y).with(func(i, _ int, v complex128) complex128 {
						if held(i) {
							v /= complex(math.Copysign(cmplx.Abs(d[i][i]), real(d[i][i])), 0)
						}
						return v
					})
				} else if functional == nil {
					functional = at(m.loads, y)
				}
				got := complexVector(u[k], in.Complex)
				output := complex128(0)
				for i, want := range m.solve(y) {
					output += functional[i][0] * want
					if !(cmplx.Abs(got[i]-want) <= 1e-9*cmplx.Abs(want)+1e-25*real(indicator(held(i)))) {
						t.Fatalf("at %v, unknown %d is %v, want %v", y, i, got[i], want)
					}
				}
				if got := complexVector(figures[k].Outputs, in.Complex); len(got) != 1 ||
					!(cmplx.Abs(got[0]-output) <= 1e-9*cmplx.Abs(output)) {
					t.Errorf("at %v the output is %v, want %v", y, got, output)
				}
				if norm := figures[k].Norm; !(norm < 1e3) && !strings.Contains(name, "units") && name != "triangular" {
					t.Errorf("at %v the norm is %g", y, norm)
				}
			}
		})
	}
}

func TestAPenaltyIntegratedAlongTheBoundary(t *testing.T) {
	mass := pin.times(4).plus(newGrid(nodes, func(i, j int) complex128 {
		return indicator(held(i) && (j == i+side || j == i-side))
	}))
	load := values.with(func(i, _ int, _ complex128) (sum complex128) {
		for j, v := range mass[i] {
			sum += v * values[j][0]
		}
		return sum
	})
	for p, notice := range map[complex128]string{1e8: "too weakly", 1e13: "pinned", 1e30: "pinned", -1e30: "pinned"} {
		m := penalised(p, load).but(func(m *model) { m.terms[0].grid = mass.times(p) })
		in := must(m.open(t))
		u, figures := snapshots(t, in)
		for k, y := range in.Points() {
			if !cmplxs.EqualApprox(complexVector(u[k], false), m.solve(y), 1e-10) || !(figures[k].Norm <= 1e3) ||
				!strings.Contains(fmt.Sprint(in.Notices), notice) {
				t.Errorf("penalty %g at %v: norm %g, notices %q, solution %v", p, y, figures[k].Norm, in.Notices, u[k])
			}
		}
	}
}

func TestAWeakPenaltyDoesNotSwampAResidual(t *testing.T) {
	if load := must(must(models["weak, unsymmetric"].open(t)).Assemble()).General.Loads[0]; !(floats.Norm(load, 2) <= 100) {
		t.Errorf("the load is %v", load)
	}
}

// In mixed units the rows of a floating system do not add up to zero, as for a rotation.
func TestRoundingHidesNoSingularSystem(t *testing.T) {
	for digits := 4; digits <= 9; digits++ {
		for _, keys := range []string{"", general} {
			round := func(m *model) {
				m.keys = keys
				m.digits = fmt.Sprintf("%%.%de", digits)
			}
			_, err := units(math.Pi, floating).but(round).open(t)
			refused(t, err, "singular…unknown")
			if in, err := units(math.Pi, plain).but(round).open(t); err != nil || in.Notices != nil {
				t.Errorf("with its boundary conditions, and %d decimals: %+v, %v", digits, in, err)
			}
		}
	}
}

func TestAnExportIsTheSameProblem(t *testing.T) {
	for name, m := range models {
		t.Run(name, func(t *testing.T) {
			before, folder := must(m.open(t)), must(output.Open(t.TempDir()))
			defer folder.Close()
			text := must(Export(before, must(before.Assemble()), folder, "1"))
			after, err := open(folder.Path, text)
			if err != nil || class(after) != class(before) || after.Complex != before.Complex ||
				!slices.Equal(after.Names, before.Names) {
				t.Fatalf("it changed its class or form (%v):\n%s", err, text)
			}
			u, want := snapshots(t, before)
			v, got := snapshots(t, after)
			for k := range u {
				if !floats.EqualApprox(slices.Concat(v[k], got[k].Outputs, []float64{got[k].Norm}),
					slices.Concat(u[k], want[k].Outputs, []float64{want[k].Norm}), 1e-10) {
					t.Errorf("got %v, want %v from\n%s", got[k], want[k], text)
				}
			}
		})
	}
}

func refused(t *testing.T, err error, want string) {
	t.Helper()
	_, isInput := errors.AsType[*input.Error](err)
	for part := range strings.SplitSeq(want, "…") {
		if !isInput || !strings.Contains(err.Error(), part) {
			t.Errorf("got %v, want %s", err, want)
			return
		}
	}
}

func TestSystemsThatAreRefused(t *testing.T) {
	strict := func(m model) model { m.keys = ""; return m }
	lower := func(g grid) grid {
		return g.with(func(i, j int, v complex128) complex128 { return v * indicator(j <= i) })
	}
	loose := func(g grid) grid { // without unknown 13
		return g.with(func(i, j int, v complex128) complex128 { return v * indicator(i != 12 && j != 12) })
	}
	redBlack := func(g grid) grid { // the triangle in which the even nodes come first
		order := func(i int) int { return 2 * i % nodes }
		return lower(g.with(func(i, j int, _ complex128) complex128 { return g[order(i)][order(j)] }))
	}
	for want, m := range map[string]model{
		"not symmetric: entry…general = true":  strict(models["unsymmetric"].model),
		"mtx: the matrix is not symmetric":     strict(models["barely unsymmetric"].model),
		"y = [0.1 4] (a, b)…general = true":    strict(models["indefinite in part"].model),
		"not positive definite…general = true": strict(models["indefinite, affine"].model),
		"4.mtx: …complex; set general = true":  strict(models["complex coefficient"].model),
		"complex; set general = true":          strict(models["complex output"].model),
		"1.mtx: …one triangle only": {
			terms: []piece{{lower(left.plus(identity)), "a"}, {lower(right), "b"}},
			loads: loads(source),
		},
		"one triangle only": {
			terms: []piece{{redBlack(left.plus(identity)), "a"}, {redBlack(right), "b"}},
			loads: loads(source),
		},
		"must be symmetric, or Hermitian": plain.but(func(m *model) {
			m.keys = general
			m.inner = identity.times(1 + 1i)
		}),
		"singular…unknown 1 ":                  floating,
		"singular…unknown 1 (":                 floating.but(func(m *model) { m.digits = "%.6e" }),
		"singular: nothing determines":         floating.plus(piece{left, "2i*b"}),
		"singular: nothing determines unknown": units(1e3, floating).plus(piece{units(1e3, floating).terms[0].times(1i), "1"}),
		"singular: the row of unknown 13":      {terms: []piece{{pin, "1"}, {loose(l), "a"}, {loose(r), "b"}}, loads: loads(f)},
		"unknown 13 (counted from 1) is empty": {
			terms: []piece{{pin, "1"}, {loose(l), "a"}, {loose(r), "b"}},
			loads: loads(loose(f)),
			keys:  general,
		},
		"by its penalty…general = true": strict(models["a reaction is read"].model),
		"the load is zero":              plain.but(func(m *model) { m.loads = []piece{{f, "a"}, {f.times(-1), "a"}} }),
	} {
		_, err := m.open(t)
		refused(t, err, want)
	}
}

func TestRoundedFilesAreSymmetric(t *testing.T) {
	for digits, noise := range map[string]float64{"%.6e": 2e-7, "%v": 1e-7} {
		m := plain.but(func(m *model) {
			m.digits = digits
			m.terms[1].grid = l.with(func(i, j int, v complex128) complex128 {
				return complex(float64(float32(real(v)*(1+noise*math.Sin(float64(3*i+j))))), 0)
			})
		})
		if in, err := m.open(t); err != nil || class(in) != "elliptic" || !strings.Contains(fmt.Sprint(in.Notices), "averaged") {
			t.Errorf("%s: got %+v, %v", digits, in, err)
		}
	}
}
