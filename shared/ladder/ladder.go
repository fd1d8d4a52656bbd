// Package ladder says how much of a problem a strategy may rely on. A problem
// offers one rung, with all those below it; a strategy names the lowest that it needs.
package ladder

// Rung is a step of the ladder. The zero Rung is the highest.
type Rung int

// The rungs, from the top.
const (
	// Elliptic problems have A(y) linear in y and positive definite, a fixed load, and the weights Rho.
	Elliptic Rung = iota
	// Operators can be seen and solved with: A(y) = Σ θ_q(y) A_q and f(y) = Σ φ_r(y) f_r.
	Operators
	// Snapshots gives u(y) at any point.
	Snapshots
	// Data gives u(y) at the training points alone.
	Data
)

// Serves reports whether a problem that offers r will do for a strategy that needs the other.
func (r Rung) Serves(need Rung) bool { return r <= need }

func (r Rung) String() string {
	if r < Elliptic || r > Data {
		return "unknown"
	}
	return [...]string{"elliptic", "operators", "snapshots", "data"}[r]
}
