package definite

import (
	"math"
	"slices"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/internal/method"
)

// Sign returns 1 if matrix t of the system is positive semidefinite up to rounding, -1 if its negative is, and otherwise 0.
func (s *Solver) Sign(t int) int {
	a := s.matrices[t]
	if len(a.Rows) == 0 {
		return 1
	}
	sign := math.Copysign(1, a.At(a.Rows[0], a.Rows[0]))
	dominant := true
	for r, row := range a.Rows {
		_, values := a.Stored(r)
		diagonal := sign * a.At(row, row)
		sum := 0.0
		if !(diagonal > 0) {
			return 0
		}
		for _, v := range values {
			sum += math.Abs(v)
		}
		dominant = dominant && sum <= (2+rounding)*diagonal
	}
	if dominant || s.semidefiniteTerm(t, sign) {
		return int(sign)
	}
	return 0
}

// checkTerms reports whether every term of A(centre) is positive semidefinite, with a weight that is not zero.
func (s *Solver) checkTerms() bool {
	for t, weight := range s.system.Centre.Theta {
		if len(s.matrices[t].Rows) > 0 && !(float64(s.Sign(t))*weight > 0) {
			return false
		}
	}
	return true
}

// semidefiniteTerm factorises sign times matrix t with its diagonal raised a little: in
// the skeleton's pattern if it fills much of that, and otherwise on its own rows.
func (s *Solver) semidefiniteTerm(t int, sign float64) bool {
	a := s.matrices[t]
	theta := make([]float64, len(s.matrices))
	theta[t] = sign
	if s.interior > 0 || 4*len(a.Rows) < a.N {
		place := slices.Repeat([]int32{-1}, a.N)
		for r, row := range a.Rows {
			place[row] = int32(r)
		}
		own := a.Renumber(place, len(a.Rows))
		dense.Scale(own.Val, sign)
		return semidefinite(own, own.Diagonal())
	}
	raised := sizes(s.diagonals, theta)
	for i, size := range raised {
		raised[i] = shift(size)
	}
	w := s.workshops.Get().(*workshop)
	defer s.workshops.Put(w)
	c := s.coefficientsAt(method.Point{Theta: theta})
	return s.skeleton.factorize(s.spareFactor(w), &c, raised, &w.fronts) == nil
}

// LooksSemidefinite reports whether matrix t of the system passes the tests that need no factorisation. No 2 × 2 minor on its
// diagonal may be negative, nor its energy in the softest motion of A(centre), which is where a mass with a wrong sign shows.
func (s *Solver) LooksSemidefinite(t int) bool {
	a := s.matrices[t]
	diagonal := a.Diagonal()
	var energy, size float64
	for e := range a.All() {
		if e.Value*e.Value > (1+rounding)*diagonal[e.Row]*diagonal[e.Col] || diagonal[e.Row] < 0 {
			return false
		}
		share := s.softest[e.Row] * e.Value * s.softest[e.Col]
		energy += share
		size += math.Abs(share)
	}
	return energy >= -rounding*size
}
