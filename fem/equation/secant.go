package equation

import "github.com/rombench/rombench/fem/dense"

// A Jacobian that serves again is improved by Broyden's update, which makes it agree with the change of the residual over
// each whole step. That needs only the corrections since the factorisation, and no solve.

// mostSecants is the most corrections that are kept. Then the Jacobian is renewed.
const mostSecants = 24

// A secant is a correction that was taken whole.
type secant struct {
	d    []float64
	size float64
}

// improve turns a correction by the factorised Jacobian into that by the updated one, which also gave n.at.d.
func (n *newton) improve(d []float64) {
	for k, s := range n.secants {
		next := n.at.d
		if k+1 < len(n.secants) {
			next = n.secants[k+1].d
		}
		dense.AddScaled(d, n.share(d, s), next)
	}
}

// update takes the whole step from n.at to n.trial into the Jacobian, and adjusts the correction on trial to that.
func (n *newton) update() {
	count := len(n.secants)
	if count == cap(n.secants) {
		n.secants = append(n.secants, secant{})
	}
	n.secants = n.secants[:count+1]
	last := &n.secants[count]
	last.d = append(last.d[:0], n.at.d...)
	last.size = n.at.size
	stretch := 1 / (1 - n.share(n.trial.d, *last))
	dense.Scale(n.trial.d, stretch)
	n.trial.size *= stretch
}

// share returns the multiple of a secant that is nearest to d, or 0 if that is out of the range of numbers.
func (n *newton) share(d []float64, s secant) float64 {
	if s.size < 1e-140 || s.size > 1e140 {
		return 0
	}
	product := 0.0
	if n.units == nil {
		product = dense.Dot(d, s.d)
	}
	for i, unit := range n.units {
		product += (d[i] / unit) * (s.d[i] / unit)
	}
	return product / (s.size * s.size)
}
