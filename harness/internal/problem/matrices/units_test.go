package matrices

import (
	"math"
	"math/cmplx"
	"testing"
)

// norm returns that of u in the model's inner product, as it is stated.
func (m model) norm(u []complex128) float64 {
	var square complex128
	for i, row := range m.inner {
		for j, weight := range row {
			square += cmplx.Conj(u[i]) * weight * u[j]
		}
	}
	return math.Sqrt(real(square))
}

func near(got, want complex128) bool { return cmplx.Abs(got-want) <= 1e-9*cmplx.Abs(want) }

// The held nodes stand for a second field c, with an equation such as size·a·c = T.
func TestASmallFieldIsNoPenalty(t *testing.T) {
	driving := newGrid(nodes, func(i, j int) complex128 { return -indicator(held(i) && j == i/side*side+2) })
	for _, size := range []complex128{1e6, 1e10, 1e13, 1e20} {
		field := func(coupling, load grid) model {
			return model{
				terms: []piece{{l.plus(r).plus(coupling), "1"}, {pin.times(size), "a"}, {l, "b"}},
				loads: loads(load), keys: general,
			}
		}
		weighted := func(m *model) { m.inner = identity.cleared().plus(pin.times(size * size)) }
		follower := field(driving, f)
		coupled := field(driving.plus(wind.cleared().times(0.1)), f)
		uncoupled := field(driving.times(0), source)
		for name, m := range map[string]model{
			"a follower":             follower,
			"a weighted follower":    follower.but(weighted),
			"coupled both ways":      coupled.but(weighted),
			"in a norm of 1e-30":     coupled.but(weighted).but(func(m *model) { m.inner = m.inner.times(1e-30) }),
			"uncoupled and weighted": uncoupled.but(weighted),
			"uncoupled and read":     uncoupled.but(func(m *model) { m.output = values.times(size) }),
		} {
			in := must(m.open(t))
			u, figures := snapshots(t, in)
			for k, y := range in.Points() {
				want := m.solve(y)
				for i, got := range complexVector(u[k], false) {
					if !near(got, want[i]) {
						t.Errorf("%s, size %g: unknown %d is %v, want %v", name, real(size), i, got, want[i])
						break
					}
				}
				if m.inner != nil && !near(complex(figures[k].Norm, 0), complex(m.norm(want), 0)) {
					t.Errorf("%s, size %g: the norm is %g, want %g", name, real(size), figures[k].Norm, m.norm(want))
				}
			}
		}
	}
}

func TestAGivenNormScalesWithItsUnits(t *testing.T) {
	times := func(pieces []piece, c complex128) (scaled []piece) {
		for _, p := range pieces {
			scaled = append(scaled, piece{p.times(c), p.text})
		}
		return scaled
	}
	for _, p := range []complex128{1e8, 1e16, 1e30} {
		m := penalised(p, values).but(func(m *model) { m.inner = left.plus(right).plus(pin.times(p)) })
		_, want := snapshots(t, must(m.open(t)))
		for _, c := range []complex128{1e-12, 1e-6, 1e6} {
			for name, change := range map[string]struct {
				apply  func(m *model)
				factor complex128 // of the norm
			}{
				"load":          {func(m *model) { m.loads = times(m.loads, c) }, c},
				"matrices":      {func(m *model) { m.terms = times(m.terms, c) }, 1 / c},
				"inner product": {func(m *model) { m.inner = m.inner.times(c) }, cmplx.Sqrt(c)},
			} {
				_, got := snapshots(t, must(m.but(change.apply).open(t)))
				if !near(complex(got[0].Norm, 0)/change.factor, complex(want[0].Norm, 0)) {
					t.Errorf("penalty %g, %s times %g: the norm is %g, and was %g",
						real(p), name, real(c), got[0].Norm, want[0].Norm)
				}
			}
		}
	}
}
